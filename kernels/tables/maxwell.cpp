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
  const Real third = (curvature_of(in_density(isotherm, centre + h)) - curvature_of(in_density(isotherm, centre - h))) /
                     (2 * h * centre);
  const Real width = std::sqrt(-6 * stiffness_of(in_density(isotherm, centre)) / third);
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

// Newton's method on zero slope and zero curvature of the isotherm, from the reducing point.
void MaxwellSolver::find_critical_point() {
  Isotherm<Real> isotherm;
  const auto conditions = [&](Real T, Real delta) {
    set_temperature(model_, T, isotherm);
    const auto r = in_density(isotherm, delta);
    return std::pair(stiffness_of(r), curvature_of(r));
  };
  Real T = model_.T_reducing;
  Real delta = 1;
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
  if (!(size < 1e-13L) || std::abs(T / model_.T_reducing - 1) > 0.1 || std::abs(delta - 1) > 0.3) {
    throw InputError(fluid_.name + ": residual: the equation has no critical point near T_reducing and rho_reducing");
  }
  set_temperature(model_, T, isotherm);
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
      p_gap = g_gap = 0;
      for (const auto& [node, weight] : gauss_legendre()) {
        const Real delta = (liquid + gas + node * (liquid - gas)) / 2;
        const Real rise = weight * (liquid - gas) / 2 * stiffness_of(in_density(isotherm, delta));
        p_gap += rise;
        g_gap += rise / delta;
      }
    }
    const Real liquid_step = (g_gap * gas - p_gap) / ((liquid - gas) * stiffness_of(l));
    const Real gas_step = (g_gap * liquid - p_gap) / ((liquid - gas) * stiffness_of(v));
    liquid += liquid * liquid_step;
    gas *= std::exp(gas_step);
    const bool converged = std::abs(liquid_step) + std::abs(gas_step) < (1e-9L + 1e-16L / below) * (liquid - gas);
    if (converged && stiffness_of(l) > 0 && stiffness_of(v) > 0) return along_curve(isotherm, liquid, gas);
  }
  if (below < 1e-7L) {
    throw InputError(fluid_.name +
                     ": residual: the critical isotherm is so flat that the critical point is not unique");
  }
  throw InputError(
      fmt::format("{}: residual: the equation has no saturation state at {:.6g} K", fluid_.name, double(isotherm.T)));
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
                R * T * stiffness_of(r)};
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
