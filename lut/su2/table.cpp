// SU2's data-driven fluid: the mesh, the start with which its iterations find the mesh's states, and the set-up lines.
#include <fmt/format.h>

#include <helmflash/core/variables.hpp>
#include <helmflash/lut/operating_point.hpp>
#include <helmflash/lut/su2/box.hpp>
#include <helmflash/lut/su2/file.hpp>
#include <helmflash/lut/su2/meter.hpp>
#include <helmflash/lut/su2/replay.hpp>
#include <helmflash/lut/tasks.hpp>

namespace helmflash::lut {
namespace {

using P = Property;
using Axes = std::array<io::Axis, 2>;

Axes mesh_axes(const Request& request) {
  Axes axes = request.axes;
  if (axes[0].variable == P::p || axes[0].variable == P::rho) std::swap(axes[0], axes[1]);
  const bool by_T = axes[0].variable == P::T && axes[1].variable == P::p;
  if (!by_T && (axes[0].variable != P::u || axes[1].variable != P::rho))
    throw InputError("--format su2 needs axes in T and p, or in rho and u");
  if (request.options.phase != Branch::equilibrium)
    throw InputError("an su2 table holds the equilibrium states of the dome; leave out --phase");
  std::ranges::for_each(axes, require_rising);
  return axes;
}

/// What is added to u and s. SU2's ideal gas has e = cv T, and its residuals are relative to h and s.
struct Offsets {
  double e, s;
};

Offsets shift_zeros(const Request& request, const OperatingPoint& point, IsochoreMesh& mesh) {
  const auto at = [&](P which) {
    return value_at(request.fluid, Inputs::T_p, point.T, point.p, which, request.options);
  };
  const double cv_T = at(P::cv) * point.T;
  const Offsets offsets{
      1e3 * std::ceil(std::max(cv_T - at(P::u), cv_T / 2 - std::ranges::min(mesh.nodes, {}, &Su2Node::e).e) / 1e3),
      1e2 * std::ceil(std::max(1e3 - std::ranges::min(mesh.nodes, {}, &Su2Node::s).s, 0.0) / 1e2)};
  for (Su2Node& node : mesh.nodes) node.e += offsets.e, node.s += offsets.s;
  return offsets;
}

/// The operating point, and then random states of the table that are in one phase.
std::vector<Su2Trial> make_trials(const Request& request, const Axes& axes, const OperatingPoint& point,
                                  const Offsets& offsets, std::size_t count) {
  const Fluid& fluid = request.fluid;
  const bool by_T = axes[0].variable == P::T;
  Uniform uniform(count);
  Vector x{by_T ? point.T : value_at(fluid, Inputs::T_p, point.T, point.p, P::rho, request.options)};
  Vector y{by_T ? point.p : value_at(fluid, Inputs::T_p, point.T, point.p, P::u, request.options)};
  while (x.size() < count) {
    const double first = uniform();
    const std::array at = place_on(axes, first, uniform());
    x.push_back(at[by_T ? 0 : 1]);
    y.push_back(at[by_T ? 1 : 0]);
  }
  const Result states =
      fluid.eval(by_T ? Inputs::T_p : Inputs::rho_u, x, y, {P::p, P::T, P::rho, P::u, P::s, P::Q}, request.options);
  Vector total_p = states[P::p];
  for (double& p : total_p) p *= 1 + uniform() / 2;
  const Result total = fluid.eval(Inputs::p_s, total_p, states[P::s], {P::p, P::T, P::rho, P::u}, request.options);
  std::vector<Su2Trial> trials;
  for (std::size_t i = 0; i < count; ++i) {
    if (!has_answer(states.status[i]) || !std::isnan(states[P::Q][i])) continue;
    const bool in_table =
        std::ranges::all_of(axes, [&](const io::Axis& axis) { return total[axis.variable][i] <= axis.last; });
    const auto place = [&](const Result& of) { return std::array{of[P::rho][i], of[P::u][i] + offsets.e}; };
    trials.push_back({states[P::p][i], states[P::T][i], place(states), place(in_table ? total : states)});
  }
  // Neighbours in turn, so that the table stays in the cache.
  if (!trials.empty()) std::ranges::sort(trials.begin() + 1, trials.end(), {}, &Su2Trial::at);
  return trials;
}

/// The operating point first. Then gases that are thinner and hotter than any state of the table, from which the
/// density only has to rise; they differ in where 8.1 starts for a given s.
std::vector<Su2Start> starts_to_try(const IsochoreMesh& mesh, const OperatingPoint& point, double rho, double e) {
  double cv = 0, hottest = 0;
  for (const Su2Node& node : mesh.nodes) {
    cv = std::max(cv, node.e * node.s_e);
    hottest = std::max(hottest, 1 / node.s_e);
  }
  const double R = cv / 3;
  return {{.R = point.p / (rho * point.T), .cv = e / point.T, .rho = rho, .T = point.T},
          {.R = R, .cv = cv, .rho = mesh.nodes.front().rho / 3, .T = hottest},
          {.R = R, .cv = cv, .rho = rho, .T = (e + point.p / rho) / (cv + R)}};
}

struct Iteration {
  std::size_t start = 0;
  double relaxation = 1;
  std::shared_ptr<const IsochoreMesh> box;
};

/// The first that finds every state; else the one that finds most, the operating point above all. Relaxation costs the
/// solver time.
Iteration choose_iteration(const Request& request, const Su2Region& region, const std::vector<Su2Start>& starts,
                           const std::vector<Su2Trial>& trials) {
  Iteration best;
  std::size_t fewest = SIZE_MAX;
  for (std::size_t start = 0; start < starts.size(); ++start) {
    const auto box = std::make_shared<const IsochoreMesh>(fill_box(region, starts[start]));
    for (const double relaxation : {1.0, 0.8, 0.6}) {
      std::size_t failed = 0;
      for (const Replay& replay : replay_su2(*box, relaxation, trials, request.options.threads)) {
        const bool misses_point = replay.failed > 0 && replay.first_failure == std::array{trials[0].p, trials[0].T};
        failed += replay.failed + (misses_point ? trials.size() : 0);
      }
      if (failed < fewest) fewest = failed, best = {start, relaxation, box};
      if (failed == 0) return best;
    }
  }
  return best;
}

/// SU2's compressible solver takes neither a table nor a polynomial for these.
std::string transport_lines(const Request& request, const OperatingPoint& point, const std::vector<Su2Trial>& trials) {
  Vector T{point.T}, p{point.p};
  for (const Su2Trial& trial : trials) T.push_back(trial.T), p.push_back(trial.p);
  const auto lines = [&](P which, std::string_view model, std::string_view constant) {
    if (!provides(request.fluid.definition(), which))
      return fmt::format("% This fluid has no {0} model. Set {0}_MODEL yourself: SU2's default is for air.\n", model);
    Vector values = request.fluid.eval(Inputs::T_p, T, p, {which}, request.options).columns[0];
    const double own = values[0];
    if (std::isnan(own))
      throw InputError(fmt::format("{} has no value at the operating point; move --operating-point", name_of(which)));
    std::erase_if(values, [](double value) { return std::isnan(value); });
    const auto [least, most] = std::ranges::minmax(values);
    return fmt::format(
        "% Across the table it is {0:.2g} to {1:.2g} times this.\n{2}_MODEL= CONSTANT_{2}\n{3}= {4:.6g}\n", least / own,
        most / own, model, constant, own);
  };
  return fmt::format("% Viscosity and conductivity at the operating point, T = {:.6g} K and p = {:.6g} Pa.\n", point.T,
                     point.p) +
         lines(P::mu, "VISCOSITY", "MU_CONSTANT") + lines(P::lambda, "CONDUCTIVITY", "THERMAL_CONDUCTIVITY_CONSTANT");
}

std::string advice_for(const Request& request, const Su2Region& region) {
  if (region.two_phase == 0) return "use more points, narrow the axes, or move --operating-point towards them";
  return fmt::format(
      "the table reaches into the dome: keep it to one phase, as above {:.4g} Pa, or narrow the axes around "
      "--operating-point",
      request.fluid.fixed_points().p_critical);
}

}  // namespace

Table make_su2_table(const Request& request) {
  Table table;
  Su2Region region;
  table.axes = choose_counts(request, mesh_axes(request), [&](const Axes& axes) {
    region = make_su2_region(request, axes);
    return table.errors = measure_su2(request, region);
  });

  const OperatingPoint point = operating_point_of(request);
  const Offsets offsets = shift_zeros(request, point, region.mesh);
  const auto at_point = [&](P which) {
    return value_at(request.fluid, Inputs::T_p, point.T, point.p, which, request.options);
  };
  const std::vector<Su2Start> starts = starts_to_try(region.mesh, point, at_point(P::rho), at_point(P::u) + offsets.e);
  const Iteration iteration =
      choose_iteration(request, region, starts, make_trials(request, table.axes, point, offsets, 3000));
  const auto box = iteration.box;
  // Fresh states, since the choice may suit those that made it.
  const std::vector<Su2Trial> trials = make_trials(request, table.axes, point, offsets, 10000);
  table.errors.replays = replay_su2(*box, iteration.relaxation, trials, request.options.threads);
  table.errors.remarks =
      iteration.start == 0
          ? "SU2's iterations start from the operating point\n"
          : "SU2's iterations start from a thin gas, from which they find more states than from the operating point\n";
  std::string warning = failure_of("SU2", table.errors);
  if (!warning.empty()) {
    table.warnings.push_back(warning + ", and not say so; " + advice_for(request, region));
    warning = "% WARNING: " + table.warnings.back() + "\n";
  }

  const std::string zeros = fmt::format("Energy = u + {} J/kg, s = entropy + {} J/(kg K)", offsets.e, offsets.s);
  table.summary =
      fmt::format("{} nodes in rho and u, {} two-phase, {} extrapolated; {} triangles; {} guide nodes around them; {}",
                  region.mesh.nodes.size(), region.two_phase, region.extrapolated, region.mesh.triangles.size(),
                  box->nodes.size() - region.mesh.nodes.size(), zeros);
  table.write = [box, zeros](io::OutputFile& file, const TableContext& context) {
    write_su2(file, *box, {context.title + "; " + zeros, context.run_tasks});
  };
  table.set_up = [=, transport = transport_lines(request, point, trials)](const std::string& path) {
    const bool is_one_word = path.find_first_of(" \t(){}:,;%=\\") == std::string::npos;
    return fmt::format(
        "{}% In the table, {}\n% It holds only within its axes. Keep SI units and dimensional values, and use Riemann "
        "or "
        "Giles boundaries.\nFLUID_MODEL= DATADRIVEN_FLUID\nINTERPOLATION_METHOD= LUT\n{}FILENAMES_INTERPOLATOR= ({})\n"
        "DATADRIVEN_NEWTON_RELAXATION= {}\n{}",
        warning, zeros,
        is_one_word ? ""
                    : "% WARNING: SU2 cannot read this path; move the table to one with no blank or punctuation.\n",
        path, iteration.relaxation, transport);
  };
  return table;
}

}  // namespace helmflash::lut
