// Grows the tie lines outward from node to node, and marks where a state may split.
#include <algorithm>
#include <helmflash/core/fluid_file.hpp>
#include <helmflash/core/text.hpp>
#include <helmflash/kernels/mixture/general_flash.hpp>
#include <helmflash/kernels/tables/mixture/builders.hpp>

namespace helmflash::detail {
namespace {

int lighter_of(const MixtureModel& model) { return model.component[0].pure->Tc < model.component[1].pure->Tc ? 0 : 1; }

/// A little above the highest T at which some phase is unstable. That may be well above either critical point.
double hottest_split(const MixtureModel& model) {
  const double Tc = model.component[1 - lighter_of(model)].pure->Tc;
  for (double T = std::min(model.T_max, 1.6 * Tc); T > Tc; T *= 0.99) {
    for (double x = 0.05; x < 1; x += 0.1) {
      const double volume =
          x * model.component[0].reducing[of_volume] + (1 - x) * model.component[1].reducing[of_volume];
      for (double delta = 0.4; delta < 3; delta += 0.2) {
        Homogeneous<double, 2> phase;
        phase.ln_c[0] = std::log(x * delta / volume);
        phase.ln_c[1] = std::log((1 - x) * delta / volume);
        set_phase(model, T, phase);
        if (phase.pressure() > model.p_max) break;
        if (!is_locally_stable(model, phase)) return 1.035 * T;
      }
    }
  }
  return 1.035 * Tc;
}

class TieMapBuilder {
 public:
  TieMapBuilder(const MixtureModel& model, TieMap& map)
      : model_(model), map_(map), light_(map.light = lighter_of(model)) {
    const double knee = std::min(hottest_split(model), std::lerp(model.T_min, model.T_max, 0.95));
    map.T_min = model.T_min;
    map.close_step = (knee - model.T_min) / TieMap::close_rows;
    map.far_step = (model.T_max - knee) / (TieMap::rows - 1 - TieMap::close_rows);
    map.ln_p_step = std::log(model.p_max / TieMap::p_min) / (TieMap::columns - 1);
    for (int j = 0; j < TieMap::columns; ++j) map.p[j] = float(map.p_at(j));
  }

  void run() {
    for (int i = 0; i < TieMap::rows; ++i) {
      for (int j = 0; j < TieMap::columns; ++j) fill_node(i, j);
    }
    for (int i = 0; i + 1 < TieMap::rows; ++i) {
      for (int j = 0; j + 1 < TieMap::columns; ++j) map_.cell[i][j] = cell_at(i, j);
    }
  }

 private:
  using Binary = Equilibrium<double, 2>;

  const Model& pure(int i) const { return *model_.component[i].pure; }

  const TieNode* tied(int i, int j) const {
    const bool exists = i >= 0 && j >= 0 && i < TieMap::rows && j < TieMap::columns;
    return exists && map_.node[i][j].splits ? &map_.node[i][j] : nullptr;
  }

  /// From the two nodes before this one in a row or a column.
  bool grow(const TieNode* near, const TieNode* far, double T, double p, Binary& state) const {
    if (near == nullptr) return false;
    for (int k = 0; k < 2; ++k) {
      for (int i = 0; i < 2; ++i) {
        const double own = near->ln_c[k][i];
        (k == 0 ? state.liquid() : state.gas()).ln_c[i] = far != nullptr ? 2 * own - far->ln_c[k][i] : own;
      }
    }
    return solve_split<double, 2, 2>(model_, nullptr, {{Property::T, T}, {Property::p, p}}, 12, state, rough_step) &&
           state.liquid().x[light_] < state.gas().x[light_] &&
           std::abs(state.liquid().ln_c[1 - light_] - near->ln_c[0][1 - light_]) < 0.3;
  }

  bool seed(double w, double T, double p, Binary& state) const {
    PerComponent z = {};
    z[light_] = w;
    z[1 - light_] = 1 - w;
    AnyEquilibrium found;
    if (!IsothermalFlash(model_, T, p).run(z, Branch::equilibrium, found) || found.count != 2) return false;
    if (found.liquid().x[light_] > found.gas().x[light_]) std::swap(found.liquid(), found.gas());
    std::copy_n(found.liquid().ln_c, 2, state.liquid().ln_c);
    std::copy_n(found.gas().ln_c, 2, state.gas().ln_c);
    return solve_split<double, 2, 2>(model_, nullptr, {{Property::T, T}, {Property::p, p}}, 12, state, rough_step);
  }

  bool find_tie(int i, int j, double T, double p, Binary& state) const {
    const auto vapour = [&](int k) { return T < pure(k).Tc ? vapour_pressure(pure(k), T) : infinity; };
    const double lowest = std::min(vapour(1 - light_), pure(1 - light_).pc);
    if (p < lowest) return false;
    if (grow(tied(i, j - 1), tied(i, j - 2), T, p, state) || grow(tied(i - 1, j), tied(i - 2, j), T, p, state))
      return true;
    for (const TieNode* near : {tied(i, j - 1), tied(i - 1, j)}) {
      if (near != nullptr && seed((near->w[0] + near->w[1]) / 2, T, p, state)) return true;
    }
    // Just past the fuel's vapour pressure, by Raoult's law.
    const bool is_first = T < pure(1 - light_).Tc && (j == 0 || map_.p_at(j - 2) < lowest);
    return is_first && seed(0.6 * (1 - lowest / p), T, p, state);
  }

  template <int N>
  void set_knot(const IdealGases<double, N>& ideal, const Homogeneous<double, N>& phase, int knot,
                TieNode& node) const {
    Linear<double, N> q;
    node.v[knot] = float(1 / phase.rho);
    set_quantity(model_, ideal, phase, Property::h, q);
    node.h[knot] = float(q.value);
    set_quantity(model_, ideal, phase, Property::s, q);
    node.s[knot] = float(q.value);
  }

  /// One phase, from the node before it where the density changes little. Returns whether it is stable to small
  /// changes.
  bool fill_knot(int i, int j, int knot, double T, double p) {
    TieNode& node = map_.node[i][j];
    PerComponent ln_x = {};
    const double w = knot / 3.0;
    ln_x[light_] = std::log(std::max(w, conventions::least_fraction));
    ln_x[1 - light_] = std::log(std::max(1 - w, conventions::least_fraction));
    const auto is_like = [&](int before) { return before >= 0 && !map_.node[i][before].splits; };
    const bool is_end = knot % 3 == 0;
    const Model& own = pure(knot == 0 ? 1 - light_ : light_);
    const bool has_boiled = is_end && j >= 2 && T < own.Tc &&
                            (vapour_pressure(own, T) - p) * (vapour_pressure(own, T) - map_.p_at(j - 2)) <= 0;
    if (j >= 2 && !has_boiled && (is_end || (is_like(j - 1) && is_like(j - 2)))) {
      const double last = map_.node[i][j - 1].v[knot];
      const double ln_rho = std::log(map_.node[i][j - 2].v[knot] / (last * last));
      Binary state;
      for (int k = 0; k < 2; ++k) state.liquid().ln_c[k] = ln_x[k] + ln_rho;
      if (solve_one_phase<double, 2, 2>(model_, {{Property::T, T}, {Property::p, p}}, 3, state, 10 * rough_step)) {
        set_knot(state.ideal, state.liquid(), knot, node);
        return is_locally_stable(model_, state.liquid());
      }
    }
    const DensitySolver densities(model_, T, p, ln_x);
    AnyEquilibrium state;
    set_ideal_gases(model_, T, state.ideal);
    // With no root the knot stays at zero, and the states near it take the general flash.
    if (!densities.set(densities.stable_root(), state.liquid())) return false;
    set_knot(state.ideal, state.liquid(), knot, node);
    return is_locally_stable(model_, state.liquid());
  }

  void fill_node(int i, int j) {
    const double T = map_.T_at(i);
    const double p = map_.p_at(j);
    TieNode& node = map_.node[i][j];
    Binary state;
    node.splits = find_tie(i, j, T, p, state);
    // An unstable knot betrays a split that no neighbour led to.
    for (int knot = 1; knot < 3 && !node.splits; ++knot)
      node.splits = !fill_knot(i, j, knot, T, p) && seed(knot / 3.0, T, p, state);
    for (int k = 0; k < 2; ++k) {
      fill_knot(i, j, 3 * k, T, p);
      const auto& phase = k == 0 ? state.liquid() : state.gas();
      node.w[k] = node.splits ? float(phase.x[light_]) : float(k + 1) / 3;
      if (!node.splits) continue;
      set_knot(state.ideal, phase, k + 1, node);
      for (int c = 0; c < 2; ++c) node.ln_c[k][c] = float(phase.ln_c[c]);
    }
  }

  /// Whether a component's own saturation curve, where the tie lines shrink to nothing, passes through or near a cell.
  bool meets_curve(const Model& fluid, int i, int j) const {
    if (map_.T_at(i - 1) > fluid.Tc) return false;
    const auto at = [&](int row) { return vapour_pressure(fluid, std::min(map_.T_at(row), fluid.Tc)); };
    const double margin = map_.T_at(i + 2) > fluid.Tc ? 1.3 : 1.01;
    return at(i) < map_.p_at(j + 1) * margin && at(i + 1) * margin > map_.p_at(j);
  }

  /// How many nodes within that many cells of this one are inside the map and have a tie line, or lack one.
  int count_around(int i, int j, int reach, bool splits) const {
    int count = 0;
    for (int a = std::max(i - reach, 0); a <= std::min(i + 1 + reach, TieMap::rows - 1); ++a) {
      for (int b = std::max(j - reach, 0); b <= std::min(j + 1 + reach, TieMap::columns - 1); ++b)
        count += map_.node[a][b].splits == splits ? 1 : 0;
    }
    return count;
  }

  TieCell cell_at(int i, int j) const {
    // Above this pressure the critical line turns back, and the tie lines beside it change much within a cell.
    constexpr double turning_pressure = 80e6;
    if (map_.p_at(j + 1) > turning_pressure && count_around(i, j, 3, true) > 0 && count_around(i, j, 1, false) > 0)
      return {-1, -1};
    const bool is_inner = tied(i, j) != nullptr && tied(i, j + 1) != nullptr && tied(i + 1, j) != nullptr &&
                          tied(i + 1, j + 1) != nullptr;
    const int reach = is_inner ? 0 : 1;
    // Of ln(w / (1 - w)), in the liquid and in the gas.
    double least[2] = {infinity, infinity};
    double most[2] = {-infinity, -infinity};
    for (int a = i - reach; a <= i + 1 + reach; ++a) {
      for (int b = j - reach; b <= j + 1 + reach; ++b) {
        for (int k = 0; k < 2 && tied(a, b) != nullptr; ++k) {
          const double odds = tied(a, b)->ln_c[k][light_] - tied(a, b)->ln_c[k][1 - light_];
          least[k] = std::min(least[k], odds);
          most[k] = std::max(most[k], odds);
        }
      }
    }
    const bool from_heavy = meets_curve(pure(1 - light_), i, j);
    const bool to_light = meets_curve(pure(light_), i, j);
    if (least[0] == infinity) return from_heavy || to_light ? TieCell{0, 0} : TieCell{2, 2};
    const auto margin = [&](int k) { return 0.2 * (most[k] - least[k]) + (is_inner ? 0.01 : 0.1); };
    return {from_heavy ? 0 : float(1 / (1 + std::exp(margin(0) - least[0]))),
            to_light ? 0 : float(1 / (1 + std::exp(margin(1) + most[1])))};
  }

  static constexpr double rough_step = 3e-4;
  const MixtureModel& model_;
  TieMap& map_;
  int light_;
};

}  // namespace

bool suits_tie_map(const MixtureDefinition& mixture) {
  if (!mixture.has_two_streams() || mixture.components.size() != 2) return false;
  const auto is_built_in = [](const FluidDefinition& fluid) {
    if (builtin_name_of(fluid.name).empty()) return false;
    FluidDefinition own = load_fluid(fluid.name);
    own.reference_state = fluid.reference_state;
    return format_fluid(own) == format_fluid(fluid);
  };
  const auto& [i, j, pair] = mixture.links[0];
  const auto is_shown = [&](const FluidDefinition& fuel, const FluidDefinition& gas) {
    // `scripts/sweep mixtures` goes deep on each of these.
    return gas.name == "nitrogen" &&
           is_one_of(fuel.name, "n-heptane n-octane iso-octane n-nonane n-decane n-dodecane n-tridecane");
  };
  const FluidDefinition& a = mixture.components[i];
  const FluidDefinition& b = mixture.components[j];
  if (!(is_shown(a, b) || is_shown(b, a)) || !is_built_in(a) || !is_built_in(b)) return false;
  const BinaryPair usual = pair_for(a, b, {});
  return format_pairs({&pair, 1}) == format_pairs({&usual, 1});
}

std::unique_ptr<TieMap> build_tie_map(const MixtureModel& model) {
  auto map = std::make_unique<TieMap>();
  TieMapBuilder(model, *map).run();
  return map;
}

}  // namespace helmflash::detail
