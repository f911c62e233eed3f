#include <fmt/format.h>

#include <algorithm>
#include <helmflash/core/error.hpp>
#include <helmflash/core/gauss_legendre.hpp>
#include <helmflash/kernels/tables/builders.hpp>
#include <helmflash/kernels/tables/maxwell.hpp>
#include <helmflash/kernels/tables/polynomial_fit.hpp>

namespace helmflash::detail {

using Real = MaxwellSolver::Real;

MaxwellSolver::MaxwellSolver(const FluidDefinition& fluid, const Model& model) : fluid_(fluid), model_(model) {
  find_critical_point();
  if (Tc_ <= model.T_triple) throw InputError(fluid.name + ": the equation's critical point is below T_triple");
  constexpr int steps = 400;
  spacing_ = std::pow(1 - model.T_low / Tc_, 0.25L) / steps;

  // Landau's expansion opens the dome: its half-width is sqrt(-6 p' / p''') at the critical density.
  Isotherm<Real> isotherm;
  set_temperature(model, Tc_ * (1 - std::pow(spacing_, 4)), isotherm);
  const Real h = 1e-4L;
  const Real centre = delta_c();
  const Real third = (d2p_drho2_reduced_of(in_density(isotherm, centre + h)) -
                      d2p_drho2_reduced_of(in_density(isotherm, centre - h))) /
                     (2 * h * centre);
  is_flat_ = third < 0.05;
  const Real width = std::sqrt(-6 * dp_drho_reduced_of(in_density(isotherm, centre)) / third);
  for (int i = 1; i <= steps; ++i) {
    const Real y = i * spacing_;
    const Solution next = solve_from(y, i == 1 ? Guess{centre + width, std::log(centre - width)} : first_guess(y));
    path_.push_back({next.liquid, std::log(next.gas)});
  }
}

Residual<Real, 3> MaxwellSolver::in_density(const Isotherm<Real>& isotherm, Real delta) const {
  Residual<Real, 3> r;
  residual<3, 0>(model_, isotherm, delta, r);
  return r;
}

// Newton's method on zero slope and zero curvature of the isotherm.
bool MaxwellSolver::converge_on_critical_point(Real& T, Real& delta) const {
  Isotherm<Real> isotherm;
  const auto conditions = [&](Real T, Real delta) {
    set_temperature(model_, T, isotherm);
    const auto r = in_density(isotherm, delta);
    return std::pair(dp_drho_reduced_of(r), d2p_drho2_reduced_of(r));
  };
  Real size = 1;
  for (int step = 0; step < 60 && !(size < 1e-17L); ++step) {
    const Real h = 1e-9L;
    const auto [slope, curvature] = conditions(T, delta);
    const auto [slope_T, curvature_T] = conditions(T * (1 + h), delta);
    const auto [slope_d, curvature_d] = conditions(T, delta + h);
    const Real determinant =
        ((slope_T - slope) * (curvature_d - curvature) - (slope_d - slope) * (curvature_T - curvature)) / h;
    const Real T_step = (curvature * (slope_d - slope) - slope * (curvature_d - curvature)) / determinant;
    const Real delta_step = (slope * (curvature_T - curvature) - curvature * (slope_T - slope)) / determinant;
    T *= 1 + std::clamp(T_step, -0.01L, 0.01L);
    delta += std::clamp(delta_step, -0.03L, 0.03L);
    size = std::abs(T_step) + std::abs(delta_step);
  }
  return size < 1e-12L && std::abs(T / model_.T_reducing - 1) < 0.1 && std::abs(delta - 1) < 0.3;
}

// A very flat isotherm has several inflections. The critical point is the one that leaves no density unstable.
void MaxwellSolver::find_critical_point() {
  Isotherm<Real> isotherm;
  Real T = model_.T_reducing;
  Real delta = 1;
  for (int attempt = 0;; ++attempt) {
    if (attempt == 4 || !converge_on_critical_point(T, delta))
      throw InputError(fluid_.name + ": residual: the equation has no critical point near T_reducing and rho_reducing");
    set_temperature(model_, T, isotherm);
    std::pair<Real, Real> softest{-1e-13L, delta};
    for (int k = -100; k <= 100; ++k)
      softest = std::min(softest, {dp_drho_reduced_of(in_density(isotherm, delta + 5e-4L * k)), delta + 5e-4L * k});
    if (softest.second == delta) break;
    delta = softest.second;
  }
  Tc_ = T;
  pc_ = delta * model_.rho_reducing * model_.R * T * (1 + in_density(isotherm, delta)(0, 1));
  path_.push_back({delta, std::log(delta)});
}

// A cubic through the nearest nodes of the path, which is even in y.
MaxwellSolver::Guess MaxwellSolver::first_guess(Real y) const {
  const int last = int(path_.size()) - 1;
  if (last == 1) return {4 * path_[1].liquid - 3 * path_[0].liquid, 4 * path_[1].ln_gas - 3 * path_[0].ln_gas};
  const int first = std::min(int(y / spacing_) - 1, last - 3);
  std::array<Real, 4> offset{};
  std::array<Real, 4> liquid{};
  std::array<Real, 4> ln_gas{};
  for (int k = 0; k < 4; ++k) {
    const Guess& node = path_[std::abs(first + k)];
    offset[k] = first + k - y / spacing_;
    liquid[k] = node.liquid;
    ln_gas[k] = node.ln_gas;
  }
  return {interpolating_polynomial(offset, liquid)[0], interpolating_polynomial(offset, ln_gas)[0]};
}

MaxwellSolver::Solution MaxwellSolver::solve(Real y) const { return solve_from(y, first_guess(y)); }

MaxwellSolver::Solution MaxwellSolver::solve_from(Real y, Guess guess) const {
  const Real below = y * y * y * y;
  Isotherm<Real> isotherm;
  set_temperature(model_, Tc_ * (1 - below), isotherm);
  const auto found = equal_areas(isotherm, below, is_flat_ && below < rippled ? lowest_chord(isotherm) : guess);
  if (!found) {
    throw InputError(
        fmt::format("{}: residual: the equation has no saturation state at {:.9g} K", fluid_.name, double(isotherm.T)));
  }
  return along_curve(isotherm, found->liquid, found->gas);
}

// The chord of the free energy per volume that passes lowest at the critical density, on a grid around the unstable
// stretch.
auto MaxwellSolver::lowest_chord(const Isotherm<Real>& isotherm) const -> Guess {
  const auto bend = [&](Real offset) {
    return dp_drho_reduced_of(in_density(isotherm, delta_c() + offset)) / (delta_c() + offset);
  };
  Real reach = 0.1L;
  while (reach > 1e-8L && bend(reach) > 0 && bend(-reach) > 0) reach *= 0.9L;
  constexpr int half = 64;
  const Real step = 3.5L * reach / half;
  // Only its curvature matters, so it starts level at the critical density.
  std::array<Real, half + 1> energy[2] = {};
  for (int side = 0; side < 2; ++side) {
    auto& a = energy[side];
    a[1] = bend(0) / 2;
    for (int k = 1; k < half; ++k) a[k + 1] = 2 * a[k] - a[k - 1] + bend((side == 0 ? step : -step) * k);
  }
  std::tuple<Real, int, int> lowest{1, 1, 1};
  for (int i = 1; i <= half; ++i) {
    for (int j = 1; j <= half; ++j) lowest = std::min(lowest, {(energy[0][i] * j + energy[1][j] * i) / (i + j), i, j});
  }
  return {delta_c() + step * std::get<1>(lowest), std::log(delta_c() - step * std::get<2>(lowest))};
}

auto MaxwellSolver::equal_areas(const Isotherm<Real>& isotherm, Real below, Guess guess) const
    -> std::optional<Densities> {
  const auto rough_part = [&](Real delta) {
    Residual<Real, 3> part{};
    if (model_.rare.non_analytic_count > 0)
      add_non_analytic_terms(model_.rare, isotherm.power[PowerPlan::itself], delta, part);
    return part;
  };
  Real liquid = guess.liquid;
  Real gas = std::exp(guess.ln_gas);
  for (int step = 0; step < 40 && liquid > gas; ++step) {
    const auto l = in_density(isotherm, liquid);
    const auto v = in_density(isotherm, gas);
    const Real liquid_Z = 1 + l(0, 1);
    const Real gas_Z = 1 + v(0, 1);
    Real p_gap = liquid * liquid_Z - gas * gas_Z;
    Real g_gap = l.a[0] - v.a[0] + liquid_Z - gas_Z + std::log(liquid / gas);
    if (liquid - gas < 0.6) {
      // Across a narrow dome the gaps are small differences of large numbers; their integrals are not.
      // The non-analytic terms are too small there to cancel, and too rough to integrate.
      const auto rough_l = rough_part(liquid);
      const auto rough_v = rough_part(gas);
      p_gap = liquid * rough_l(0, 1) - gas * rough_v(0, 1);
      g_gap = rough_l(0, 0) + rough_l(0, 1) - rough_v(0, 0) - rough_v(0, 1);
      for (const auto& [node, weight] : gauss_legendre()) {
        const Real delta = (liquid + gas + node * (liquid - gas)) / 2;
        const auto rough = rough_part(delta);
        const Real smooth = dp_drho_reduced_of(in_density(isotherm, delta)) - (2 * rough(0, 1) + rough(0, 2));
        const Real rise = weight * (liquid - gas) / 2 * smooth;
        p_gap += rise;
        g_gap += rise / delta;
      }
    }
    const Real liquid_step = (g_gap * gas - p_gap) / ((liquid - gas) * dp_drho_reduced_of(l));
    const Real gas_step = (g_gap * liquid - p_gap) / ((liquid - gas) * dp_drho_reduced_of(v));
    liquid += liquid * liquid_step;
    gas *= std::exp(gas_step);
    const bool converged = std::abs(liquid_step) + std::abs(gas_step) < (1e-9L + 1e-16L / below) * (liquid - gas);
    if (converged && dp_drho_reduced_of(l) > 0 && dp_drho_reduced_of(v) > 0) return Densities{liquid, gas};
  }
  return std::nullopt;
}

MaxwellSolver::Solution MaxwellSolver::along_curve(const Isotherm<Real>& isotherm, Real liquid, Real gas) const {
  const Real T = isotherm.T;
  const Real R = model_.R;
  const auto ideal = exact_ideal_energy(fluid_, T);
  struct Side {
    Real v, p, g, s, cv, v_dp_dT, dp_drho;
  };
  const auto side = [&](Real delta) {
    Residual<Real, 2> r;
    residual<2, 2>(model_, isotherm, delta, r);
    const Real v = 1 / (delta * model_.rho_reducing);
    const Real Z = 1 + r(0, 1);
    const Real alpha = r(0, 0) + std::log(delta);
    return Side{v,
                R * T * Z / v,
                ideal[0] + R * T * (alpha + Z),
                R * (r(1, 0) - alpha) - ideal[1],
                -T * ideal[2] - R * r(2, 0),
                R * (Z - r(1, 1)),
                R * T * dp_drho_reduced_of(r)};
  };
  const Side l = side(liquid);
  const Side v = side(gas);
  const Real p1 = (v.s - l.s) / (v.v - l.v);
  // The two-phase cv at either edge of the dome is T (v p'' - g'').
  const auto edge_cv = [&](const Side& s) {
    return s.cv + T * (s.v * p1 - s.v_dp_dT) * (s.v * p1 - s.v_dp_dT) / s.dp_drho;
  };
  const Real p2 = (edge_cv(v) - edge_cv(l)) / (T * (v.v - l.v));
  const Real slope = p1 / v.p;
  return {liquid,
          gas,
          {std::log(v.p / pc_), slope, p2 / v.p - slope * slope},
          {v.g, l.v * p1 - l.s, l.v * p2 - edge_cv(l) / T}};
}

}  // namespace helmflash::detail
