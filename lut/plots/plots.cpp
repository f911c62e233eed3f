#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <helmflash/io/gnuplot.hpp>
#include <helmflash/io/readers.hpp>
#include <helmflash/lut/plots/plots.hpp>

namespace helmflash::lut {
namespace {

using P = Property;

/// Pressures are drawn in MPa, energies and entropies in kJ.
struct Scale {
  Property property;
  bool logarithmic = false;

  double factor() const { return property == P::p ? 1e-6 : unit_of(property).starts_with('J') ? 1e-3 : 1; }
  std::string label() const {
    const std::string unit = (property == P::p ? "M" : factor() < 1 ? "k" : "") + unit_of(property);
    return name_of(property) + (unit == "1" ? "" : ", " + unit);
  }
  std::string set_up(const char* axis) const {
    return fmt::format("set {}label {}\n", axis, io::gnuplot_text(label())) +
           (logarithmic ? fmt::format("set logscale {}\n", axis) : "");
  }
};

std::string block(const std::string& name, const std::string& lines) {
  return fmt::format("${} << END\n{}END\n", name, lines);
}

std::string curve(const Result& states, const Scale& x, const Scale& y) {
  std::string lines;
  for (std::size_t i = 0; i < states.status.size(); ++i)
    lines += fmt::format("{:.7g} {:.7g}\n", states[x.property][i] * x.factor(), states[y.property][i] * y.factor());
  return lines + "\n";
}

std::string quality_line(const Fluid& fluid, double Q, const Scale& x, const Scale& y) {
  const FixedPoints fixed = fluid.fixed_points();
  Vector T;
  for (int i = 200; i >= 0; --i) T.push_back(std::lerp(fixed.T_critical, fixed.T_triple, std::pow(i / 200.0, 2)));
  return curve(fluid.eval(Inputs::T_Q, T, Vector(T.size(), Q), {x.property, y.property}), x, y);
}

std::string dome(const Fluid& fluid, const Scale& x, const Scale& y) {
  return block("dome", quality_line(fluid, 0, x, y) + quality_line(fluid, 1, x, y));
}

/// Colours the cells between `edges`; the first axis is x. `colours` sets up the colour bar.
std::string cell_map(const Fluid& fluid, const std::string& title, const std::array<Scale, 2>& scales,
                     const std::array<Vector, 2>& edges, const std::function<double(std::size_t, std::size_t)>& value,
                     const std::string& colours) {
  // A fine table is drawn in blocks of cells, each with the largest of its values.
  std::array<std::size_t, 2> stride{};
  for (std::size_t k = 0; k < 2; ++k) stride[k] = edges[k].size() / 200 + 1;
  std::string lines;
  for (std::size_t i = 0; i + 1 < edges[0].size(); i += stride[0]) {
    for (std::size_t j = 0; j + 1 < edges[1].size(); j += stride[1]) {
      const std::size_t i_end = std::min(i + stride[0], edges[0].size() - 1);
      const std::size_t j_end = std::min(j + stride[1], edges[1].size() - 1);
      double highest = NAN;
      for (std::size_t k = 0; k < (i_end - i) * (j_end - j); ++k)
        highest = std::fmax(highest, value(i + k / (j_end - j), j + k % (j_end - j)));
      if (!std::isfinite(highest)) continue;
      lines += fmt::format("{:.7g} {:.7g} {:.7g} {:.7g} {:.5g}\n", edges[0][i] * scales[0].factor(),
                           edges[0][i_end] * scales[0].factor(), edges[1][j] * scales[1].factor(),
                           edges[1][j_end] * scales[1].factor(), highest);
    }
  }
  if (lines.empty()) throw InputError("no state within these axes has a value to draw");
  const auto range = [&](std::size_t k) {
    return fmt::format("[{:.9e}:{:.9e}]", edges[k].front() * scales[k].factor(), edges[k].back() * scales[k].factor());
  };
  return block("cells", lines) + dome(fluid, scales[0], scales[1]) + scales[0].set_up("x") + scales[1].set_up("y") +
         colours +
         fmt::format(
             "set title {}\nunset key\nset tics out nomirror\nset palette cubehelix start 0.5 cycles -0.75 saturation "
             "1.3 gamma 1.3\n"
             "set xrange {}\nset yrange {}\n"
             "plot $cells using 1:3:1:2:3:4:5 with boxxyerror fillstyle solid 1 linecolor palette, $dome with lines "
             "linewidth 2 linecolor 'red'\n",
             io::gnuplot_text(fluid.definition().name + ": " + title), range(0), range(1));
}

}  // namespace

std::string map_script(const Fluid& fluid, const Options& options, const std::array<io::Axis, 2>& axes,
                       Property property) {
  const std::array<Vector, 2> edges{axes[0].nodes(), axes[1].nodes()};
  std::array<Vector, 2> centres;
  for (std::size_t k = 0; k < 2; ++k) {
    for (std::size_t i = 0; i + 1 < edges[k].size(); ++i) centres[k].push_back((edges[k][i] + edges[k][i + 1]) / 2);
  }
  const std::array variables{axes[0].variable, axes[1].variable};
  const Vector values =
      sample(exact_source(fluid, variables, {property}, options), variables, centres).grid.fields.values[0];
  double low = HUGE_VAL;
  double high = 0;
  for (const double value : values) {
    low = std::min(low, value);
    high = std::max(high, value);
  }
  const Scale colour{property, low > 0 && high > 30 * low && property != P::rho};
  const std::string note =
      describe_column(fluid.definition(), property).note.empty() ? "" : " (the standard's figure for its own equation)";
  return cell_map(
      fluid, name_of(property) + note,
      {Scale{variables[0], axes[0].logarithmic}, Scale{variables[1], axes[1].logarithmic}}, edges,
      [&](std::size_t i, std::size_t j) { return values[i * centres[1].size() + j] * colour.factor(); },
      colour.set_up("cb"));
}

std::string error_map_script(const Fluid& fluid, const Table& table) {
  // Temperature goes along x, whichever way the format orders its axes.
  const std::size_t x = table.axes[1].variable == P::T ? 1 : 0;
  const auto& nodes = table.grid->grid.nodes;
  const auto scale = [&](std::size_t k) { return Scale{table.axes[k].variable, table.axes[k].logarithmic}; };
  const auto error = [&](std::size_t i, std::size_t j) {
    return std::max(table.errors.by_cell[(x == 0 ? i : j) * (nodes[1].size() - 1) + (x == 0 ? j : i)], 1e-12);
  };
  return cell_map(fluid, table.summary, {scale(x), scale(1 - x)}, {nodes[x], nodes[1 - x]}, error,
                  "set logscale cb\nset format cb '%.0e'\nset cblabel 'worst relative interpolation error'\n");
}

std::string diagram_script(const Fluid& fluid, const Options& options, bool pressure_enthalpy) {
  const FluidDefinition& definition = fluid.definition();
  const Scale x{pressure_enthalpy ? P::h : P::s};
  const Scale y{pressure_enthalpy ? P::p : P::T, pressure_enthalpy};
  const Scale held{pressure_enthalpy ? P::T : P::p};
  const double p_low = 1e-3 * fluid.fixed_points().p_critical;
  if (std::isnan(p_low))
    throw InputError("the diagram needs a critical point, and none was found for " + definition.name);
  const double T_step = std::pow(10, std::floor(std::log10((definition.T_max - definition.T_triple) / 2))) / 2;

  std::string lines;
  std::string labels;
  double level = pressure_enthalpy ? T_step * std::ceil(definition.T_triple / T_step)
                                   : std::pow(10, std::floor(std::log10(p_low)));
  while (level <= (pressure_enthalpy ? definition.T_max : definition.p_max)) {
    Vector along = pressure_enthalpy ? io::Axis{P::p, p_low, definition.p_max, 400, true, {}}.nodes()
                                     : io::Axis{P::T, definition.T_triple, definition.T_max, 400, false, {}}.nodes();
    // A node on each side of the curve makes the crossing of the dome level.
    const double crossing = value_at(fluid, pressure_enthalpy ? Inputs::T_Q : Inputs::p_Q, level, 0, y.property);
    if (crossing > along.front())
      along.insert(std::ranges::lower_bound(along, crossing), {crossing * (1 - 1e-9), crossing * (1 + 1e-9)});
    const Vector fixed(along.size(), level);
    const Result states = fluid.eval(Inputs::T_p, pressure_enthalpy ? fixed : along, pressure_enthalpy ? along : fixed,
                                     {x.property, y.property}, options);
    lines += curve(states, x, y);
    labels += fmt::format("{:.7g} {:.7g} {:g}\n", states.columns[0].back() * x.factor(), along.back() * y.factor(),
                          level * held.factor());
    level = pressure_enthalpy ? level + T_step : level * 10;
  }
  std::string qualities;
  for (const double Q : {0.2, 0.4, 0.6, 0.8}) qualities += quality_line(fluid, Q, x, y);
  return block("lines", lines) + block("labels", labels) + block("qualities", qualities) + dome(fluid, x, y) +
         x.set_up("x") + y.set_up("y") +
         (pressure_enthalpy
              ? fmt::format("set yrange [{:e}:{:e}]\n", p_low * y.factor(), 2 * definition.p_max * y.factor())
              : "set offsets 0, 0, graph 0.05, 0\n") +
         fmt::format(
             "set title {}\nset key bottom right opaque\nset grid\n"
             "plot $qualities with lines linecolor 'gray' title 'Q = 0.2 to 0.8', $lines with lines linecolor "
             "'#1f66a8' title {}, "
             "$labels using 1:2:3 with labels offset 0,0.7 notitle, $dome with lines linewidth 2 linecolor 'red' title "
             "'saturation'\n",
             io::gnuplot_text(definition.name), io::gnuplot_text("constant " + held.label()));
}

std::string mixing_script(const Mixture& mixture, const MixingLine& line, const Options& options) {
  io::InputChunk along;
  line.reader({P::Y, 0, 1, 401, false, {}})->read(along, 401);
  const Result states = mixture.eval(Inputs::p_h, along.first, along.second, along.Y, {P::Y, P::T}, options);
  const auto [coldest, hottest] = std::ranges::minmax(states[P::T]);
  const double low = std::max(coldest - 50, mixture.definition().T_min);
  const double high = hottest + 20;

  constexpr std::uint64_t count = 160;
  const double half_T = (high - low) / count / 2;
  constexpr double half_Y = 0.5 / count;
  io::InputChunk cells;
  io::grid_reader({{{P::T, low + half_T, high - half_T, count, false, {}},
                    {P::p, line.p(), line.p(), 1, false, {}},
                    {P::Y, half_Y, 1 - half_Y, count, false, {}}}})
      ->read(cells, count * count);
  const Vector Q = mixture.eval(Inputs::T_p, cells.first, cells.second, cells.Y, {P::Q}, options).columns[0];
  std::string dome;
  for (std::size_t i = 0; i < Q.size(); ++i) {
    if (std::isnan(Q[i])) continue;
    dome += fmt::format("{:.7g} {:.7g} {:.7g} {:.7g} {:.4g}\n", cells.Y[i] - half_Y, cells.Y[i] + half_Y,
                        cells.first[i] - half_T, cells.first[i] + half_T, Q[i]);
  }
  const MixtureDefinition& definition = mixture.definition();
  return block("cells", dome) + block("line", curve(states, {P::Y}, {P::T})) + Scale{P::T}.set_up("y") +
         fmt::format(
             "set title {}\nset xlabel 'Y, the mass fraction of the first stream'\nset xrange [0:1]\nset yrange "
             "[{:e}:{:e}]\n"
             "set tics out nomirror\nset cbrange [0:1]\nset cblabel 'Q, the mass fraction of gas, in two phases'\n"
             "set palette defined (0 '#1f66a8', 1 '#dcebf7')\n"
             "plot {}$line with lines linewidth 3 linecolor 'red' title 'adiabatic mixing'\n",
             io::gnuplot_text(fmt::format("{} at {:g} MPa{}", definition.name, line.p() / 1e6,
                                          definition.notes.empty() ? "" : " (estimated pair)")),
             low, high,
             dome.empty() ? ""
                          : "$cells using 1:3:1:2:3:4:5 with boxxyerror fillstyle solid 1 linecolor palette notitle, ");
}

}  // namespace helmflash::lut
