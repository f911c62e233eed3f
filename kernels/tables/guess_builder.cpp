// Sheets are solved outward from sampled states, a few nodes into the metastable region, so that
// interpolation is as good on the saturation curve as away from it.
#include <algorithm>
#include <deque>
#include <helmflash/kernels/flash/one_state.hpp>
#include <helmflash/kernels/tables/builders.hpp>
#include <helmflash/kernels/tables/polynomial_fit.hpp>

namespace helmflash::detail {
namespace {

/// Neighbouring cells share the nodes on their common edge.
constexpr int nodes = 3 * Guesses::cells + 1;
/// Chebyshev's nodes, stretched to reach a cell's edges.
constexpr std::array<long double, 4> cell_nodes{-0.5, -0.20710678, 0.20710678, 0.5};
constexpr double far = 1e30;

// As fractions of pc and rhoc.
constexpr double dense_p_offset = 0.3;
constexpr double light_p_offset = 0.03;
constexpr double light_rho_offset = 0.02;

struct Sample {
  double x, y, T, rho;
};

/// The axis on which the values span `cells` cells.
template <class Items, class Value>
Guesses::Axis axis_over(const Items& items, int cells, const Value& value) {
  double low = far;
  double high = -far;
  for (const auto& item : items) {
    low = std::min(low, value(item));
    high = std::max(high, value(item));
  }
  return high > low ? Guesses::Axis{float(cells / (high - low)), float(-low * cells / (high - low) - 0.5)}
                    : Guesses::Axis{1, -1};
}

double coordinate_of(const Guesses::Axis& axis, int node) {
  const int cell = node / 3;
  return (cell + double(cell_nodes[node % 3]) - axis.shift) / axis.scale;
}

/// Turns the values at a sheet's nodes into each cell's bicubic.
void fit_patches(const std::vector<double>& values, float* sheet) {
  // The cubic through the nodes is linear in their values: basis[n] is the one for a 1 at node n.
  double basis[4][4];
  for (std::size_t n = 0; n < 4; ++n) {
    std::array<long double, 4> unit{};
    unit[n] = 1;
    std::ranges::copy(interpolating_polynomial(cell_nodes, unit), basis[n]);
  }
  for (int cell = 0; cell < Guesses::cells * Guesses::cells; ++cell) {
    const double* corner = &values[3 * std::size_t(cell / Guesses::cells * nodes + cell % Guesses::cells)];
    double along_b[4][4] = {};
    for (int row = 0; row < 4; ++row) {
      for (int k = 0; k < 16; ++k) along_b[row][k % 4] += corner[row * nodes + k / 4] * basis[k / 4][k % 4];
    }
    for (int k = 0; k < Guesses::patch_size; ++k) {
      double c = 0;
      for (int row = 0; row < 4; ++row) c += along_b[row][k % 4] * basis[row][k / 4];
      *sheet++ = float(c);
    }
  }
}

class GuessBuilder {
 public:
  GuessBuilder(const Model& model, Inputs inputs, Guesses& out)
      : model_(model), inputs_(inputs), given_(variables_of(inputs)), out_(out) {}

  void build() {
    out_.offset[Guesses::dense] = float(dense_p_offset * model_.pc);
    out_.offset[Guesses::light] =
        float(given_.x == Property::rho ? light_rho_offset * model_.rhoc : light_p_offset * model_.pc);
    sample_range();
    if (inputs_ != Inputs::T_p) build_bands();
    std::vector<Sample> sides[2];
    for (const Sample& s : samples_) {
      const bool light =
          inputs_ == Inputs::T_p
              ? s.T < model_.Tc ? s.rho < model_.rhoc : s.y < double(rough_saturation(model_, Float(s.T)).p)
              : is_light<Float>(model_, inputs_, Branch::equilibrium, 0,
                                band_at<Float>(out_, inputs_, s.x, s.y).lightness, s.x, s.y);
      sides[light ? 1 : 0].push_back(s);
    }
    if (given_.y != Property::s && model_.T_max > 1.6 * model_.Tc) stretch(sides);
    build_sheet(Guesses::dense, sides[0]);
    build_sheet(Guesses::light, sides[1]);
  }

 private:
  Equation equation() const { return {&model_, &out_, inputs_}; }

  /// Shifts each sheet's second coordinate, which rises with T, until its ends have the ratio of the range's.
  void stretch(const std::vector<Sample> (&sides)[2]) {
    for (const Guesses::Sheet sheet : {Guesses::dense, Guesses::light}) {
      const Guesses::Axis axis = axis_over(sides[sheet], 1, [&](const Sample& s) {
        return sheet_coordinates(equation(), inputs_, sheet == Guesses::light, s.x, s.y).b;
      });
      out_.second_offset[sheet] =
          float((axis.shift + 0.5 + model_.T_triple / (model_.T_max - model_.T_triple)) / axis.scale);
    }
    out_.is_stretched = true;
  }

  Sample sample(double T, double rho) {
    if (isotherm_.T != T) set_temperature(model_, T, isotherm_);
    set_one_phase(model_, isotherm_, rho, is_given(inputs_, Property::s), state_);
    // The saturated liquid's own pressure is noise at a low vapour pressure.
    if (T < model_.Tc && rho > model_.rhoc) state_.p = std::max(state_.p, vapour_pressure(model_, T) * (1 + 1e-9));
    return {variable(state_, given_.x), variable(state_, given_.y), T, rho};
  }

  void sample_range() {
    constexpr int isotherms = 80;
    constexpr int steps = 20;
    const double T_top = std::max(model_.T_max, 1.02 * model_.Tc);
    for (int i = 0; i <= isotherms; ++i) {
      const double T = model_.T_triple * std::pow(T_top / model_.T_triple, double(i) / isotherms);
      const Coexistence<double> saturated = saturated_densities(model_, T);
      const double densest = density_at_p_max(model_, T);
      const double gas_top = std::min(saturated.gas * (1 - 1e-6), densest);
      const double thinnest = 0.01 * model_.p_triple / (model_.R * T);
      for (int k = 0; k <= steps; ++k) {
        const double f = double(k) / steps;
        if (densest > saturated.liquid) samples_.push_back(sample(T, std::lerp(saturated.liquid, densest, f * f * f)));
        samples_.push_back(sample(T, thinnest * std::pow(gas_top / thinnest, f)));
        if (k > 0 && gas_top > 1e-3 * model_.rhoc) samples_.push_back(sample(T, gas_top * f * f));
      }
    }
  }

  /// The edge of the dome: up the bubble line and down the dew line.
  std::vector<Sample> trace_edge() {
    constexpr int steps = 1200;
    std::vector<Sample> edge(2 * steps + 1);
    for (int i = 0; i <= steps; ++i) {
      const double f = double(i) / steps;
      const double T = std::lerp(model_.Tc, model_.T_triple, f * f);
      const Coexistence<double> rho = saturated_densities(model_, T);
      edge[steps - i] = sample(T, rho.liquid);
      edge[steps + i] = sample(T, rho.gas);
    }
    return edge;
  }

  void build_bands() {
    constexpr int cells = Guesses::band_cells;
    const std::vector<Sample> edge = trace_edge();
    const auto coordinate = [&](const Sample& s) { return double(band_coordinate(inputs_, Float(s.x))); };
    out_.band_axis = axis_over(samples_, cells, coordinate);
    const auto position = [&](const Sample& s) { return position_on(out_.band_axis, coordinate(s)); };
    const auto cell_of = [&](const Sample& s) { return int(clamped(position(s) + 0.5, 0, cells - 1)); };
    struct Band {
      double low = -far, high = far, split = -far, slope = 0;
    };
    std::vector<Band> bands(cells);

    // The edge turns back where the first input is greatest: before that it bounds the dome from below.
    const auto turn =
        std::max_element(edge.begin(), edge.end(), [](const auto& a, const auto& b) { return a.x < b.x; });
    const int top = cell_of(*turn);
    // Calls use(cell, whether it bounds from below, local position, y, slope) at both ends of each piece of the edge
    // within a cell.
    const auto along_edge = [&](const auto& use) {
      for (auto from = edge.begin(); from + 1 != edge.end(); ++from) {
        const auto [first, last] = std::minmax({position(from[0]), position(from[1])});
        const auto [first_cell, last_cell] = std::minmax({cell_of(from[0]), cell_of(from[1])});
        const double slope = last > first ? (from[1].y - from[0].y) / (position(from[1]) - position(from[0])) : 0;
        for (int cell = first_cell; cell <= last_cell; ++cell) {
          for (const double at : {std::max(first, cell - 0.5), std::min(last, cell + 0.5)})
            use(cell, from < turn, at - cell, from->y + slope * (at - position(*from)), slope);
        }
      }
    };
    along_edge([&](int cell, bool /*below*/, double /*local*/, double /*y*/, double slope) {
      if (cell < top && bands[cell].slope == 0) bands[cell].slope = slope;
    });
    along_edge([&](int cell, bool below, double local, double y, double /*slope*/) {
      Band& band = bands[cell];
      if (below) band.low = std::max(band.low, y - band.slope * local);
      if (!below) band.high = std::min(band.high, y - band.slope * local);
      band.split = (band.low + band.high) / 2;
    });
    // Past the dome, the critical isochore parts dense from light.
    for (int i = 0, cell = top + 1; cell < cells; ++i) {
      const Sample on_isochore = sample(model_.Tc * (1 + 0.002 * i), model_.rhoc);
      const int reached = on_isochore.T < model_.T_high ? cell_of(on_isochore) : cells - 1;
      for (; cell <= reached; ++cell) bands[cell].split = on_isochore.y;
    }
    const int bottom = std::min(cell_of(edge.front()), cell_of(edge.back()));
    for (int cell = 0; cell < cells; ++cell) {
      const bool inside = cell > bottom && cell < top;
      float* row = &out_.bands[std::ptrdiff_t{4} * cell];
      // For the edge's chords and float's rounding: one phase mistaken for two costs a safeguarded flash.
      const auto margin = [&](double y) { return 0.02 * std::abs(bands[cell].slope) + 1e-6 * std::abs(y); };
      row[0] = float(inside ? bands[cell].low + margin(bands[cell].low) : far);
      row[1] = float(bands[cell].high - margin(bands[cell].high));
      row[2] = float(bands[cell].split);
      row[3] = float(bands[cell].slope);
    }
    if (has_dome_sheet(inputs_)) build_dome_sheet(edge);
  }

  void build_dome_sheet(const std::vector<Sample>& edge) {
    const auto a = out_.a[Guesses::dome] =
        axis_over(edge, Guesses::cells, [](const Sample& s) { return std::log(s.rho); });
    const auto b = out_.b[Guesses::dome] = axis_over(edge, Guesses::cells, [](const Sample& s) { return s.y; });
    for (int i = 0; i < nodes; ++i) {
      const double rho = std::exp(coordinate_of(a, i));
      double T = model_.T_low;
      for (int j = 0; j < nodes; ++j) {
        const auto f = [&](double at) {
          Vaporisation<double> curve;
          vaporisation(model_, at, curve);
          const Miss<double> miss = dome_miss(inputs_, at, curve, rho, coordinate_of(b, j));
          return Probe{miss.value, miss.slope, 1e8 * at * miss.slope};
        };
        // The tables' last cell reaches a little past the triple point, which keeps the sheet smooth there.
        rising_root(f, 0.95 * model_.T_low, model_.Tc, T);
        T_[i * nodes + j] = T;
      }
    }
    fit_patches(T_, &out_.T[std::ptrdiff_t{Guesses::dome} * Guesses::sheet_size]);
  }

  /// The inverse of `sheet_coordinates`.
  std::pair<double, double> inputs_at(Guesses::Sheet sheet, int node) const {
    const bool light = sheet == Guesses::light;
    const int row = node / nodes;
    const double a = coordinate_of(out_.a[sheet], row);
    double b = coordinate_of(out_.b[sheet], node % nodes);
    if (out_.is_stretched) b = b * b * b * b - out_.second_offset[sheet];
    if (inputs_ == Inputs::T_s || inputs_ == Inputs::h_s) return {a, b};
    const bool by_density = given_.x == Property::rho;
    const double first = by_density && !light ? a
                                              : std::max(a * a * a * a - out_.offset[sheet],
                                                         1e-12 * (by_density ? model_.rhoc : model_.pc));
    if (inputs_ == Inputs::T_p) return {b, first};
    if (inputs_ == Inputs::rho_p) return {first, b * first};
    return {first, light && given_.y == Property::s ? b - model_.R * std::log(first) : b};
  }

  /// The inverse of `decode_density`.
  double encode_density(bool light, double x, double y, double rho) const {
    if (!is_given(inputs_, Property::p)) return std::log(rho);
    return light && given_.x != Property::rho ? rho / (inputs_ == Inputs::T_p ? y : x) : rho;
  }

  /// Newton's method from a neighbour's values, as the sheet stores them.
  bool solve_node(Guesses::Sheet sheet, int node, double T, double stored) {
    const bool light = sheet == Guesses::light;
    const auto [x, y] = inputs_at(sheet, node);
    Iterate<double> at{given_.x == Property::T ? x : T,
                       given_.x == Property::rho ? x : decode_density(inputs_, light, x, y, stored)};
    for (int iteration = 0; iteration < 12 && at.T > model_.ideal.T_low && at.T < model_.ideal.T_high; ++iteration) {
      if (isotherm_.T != at.T) set_temperature(model_, at.T, isotherm_);
      set_one_phase(model_, isotherm_, at.rho, is_given(inputs_, Property::s), state_);
      const bool off_branch =
          inputs_ == Inputs::T_p && !is_on_branch(model_, state_, light ? Branch::gas : Branch::liquid);
      if (off_branch || !(state_.cv > 0)) return false;
      const Gradient<double> step = newton_step(model_, state_, inputs_, x, y);
      at = advance(inputs_, at, step);
      if (std::abs(step.T) + std::abs(step.rho) < 1e-5) {
        T_[node] = at.T;
        density_[node] = encode_density(light, x, y, at.rho);
        return true;
      }
    }
    return false;
  }

  void build_sheet(Guesses::Sheet sheet, const std::vector<Sample>& samples) {
    const bool light = sheet == Guesses::light;
    const auto place = [&](const Sample& s) { return sheet_coordinates(equation(), inputs_, light, s.x, s.y); };
    out_.a[sheet] = axis_over(samples, Guesses::cells, [&](const Sample& s) { return place(s).a; });
    out_.b[sheet] = axis_over(samples, Guesses::cells, [&](const Sample& s) { return place(s).b; });

    std::vector<int> distance(T_.size(), -1);  // In nodes, from a sample.
    std::deque<int> front;
    for (const Sample& s : samples) {
      const auto nearest = [](const Guesses::Axis& axis, double at) {
        return int(clamped(3 * position_on(axis, at) + 2, 0, nodes - 1));
      };
      const int node = nearest(out_.a[sheet], place(s).a) * nodes + nearest(out_.b[sheet], place(s).b);
      if (distance[node] >= 0 || !solve_node(sheet, node, s.T, encode_density(light, s.x, s.y, s.rho))) continue;
      distance[node] = 0;
      front.push_back(node);
    }
    // A node that is far out, or has no solution, repeats its neighbour.
    constexpr int reach = 16;
    for (; !front.empty(); front.pop_front()) {
      const int from = front.front();
      for (const int node :
           {from - nodes, from + nodes, from % nodes > 0 ? from - 1 : -1, (from + 1) % nodes > 0 ? from + 1 : -1}) {
        if (node < 0 || node >= nodes * nodes || distance[node] >= 0) continue;
        distance[node] = distance[from] + 1;
        if (distance[node] > reach || !solve_node(sheet, node, T_[from], density_[from])) {
          T_[node] = T_[from];
          density_[node] = density_[from];
        }
        front.push_back(node);
      }
    }
    if (given_.x != Property::T) fit_patches(T_, &out_.T[std::ptrdiff_t{sheet} * Guesses::sheet_size]);
    if (given_.x != Property::rho) fit_patches(density_, &out_.density[std::ptrdiff_t{sheet} * Guesses::sheet_size]);
  }

  const Model& model_;
  Inputs inputs_;
  InputVariables given_;
  Guesses& out_;
  std::vector<Sample> samples_;
  /// At the nodes of the sheet in hand.
  std::vector<double> T_ = std::vector<double>(std::size_t{nodes} * nodes), density_ = T_;
  Isotherm<double> isotherm_{};
  State<double> state_{};
};

}  // namespace

std::unique_ptr<Guesses> build_guesses(const Model& model, Inputs inputs) {
  auto guesses = std::make_unique<Guesses>();
  GuessBuilder(model, inputs, *guesses).build();
  return guesses;
}

}  // namespace helmflash::detail
