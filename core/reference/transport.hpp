// Eq. (11) and (12), and the critical term of the conductivity.
#pragma once

#include <helmflash/core/conventions.hpp>
#include <helmflash/core/portability.hpp>
#include <helmflash/core/reference/formula.hpp>
#include <helmflash/core/reference/state.hpp>
#include <numbers>

namespace helmflash::reference {

/// `empty` stands in for a series that the model leaves out.
template <class Real>
HELMFLASH_OWN_COPY Real sum_of(const Series& series, Real T, Real delta, Real empty = 0) {
  if (series.terms.empty()) return empty;
  const Real theta = T / series.T_ref;
  Real sum = 0;
  for (const Monomial& term : series.terms) {
    sum += term.n * std::pow(theta, Real(term.t)) * std::pow(delta, Real(term.d)) *
           std::pow(std::log(theta), Real(term.k));
  }
  return series.scale * sum;
}

template <class Real>
HELMFLASH_OWN_COPY Real dilute_viscosity(const Viscosity& model, Real T, Real delta) {
  return sum_of(model.dilute, T, delta) /
         (sum_of(model.dilute_denominator, T, delta, Real(1)) * std::exp(sum_of(model.collision, T, delta)));
}

/// NaN past the pole of a correlation.
template <class Real>
HELMFLASH_OWN_COPY Real viscosity(const Viscosity& model, Real T, Real delta) {
  const auto sum = [&](const Series& series, Real empty = 0) { return sum_of(series, T, delta, empty); };
  Real mu = dilute_viscosity(model, T, delta) * (1 + sum(model.virial)) + sum(model.residual);
  const Real denominator = sum(model.denominator, 1);
  mu += sum(model.numerator) / denominator;
  const Real close_packed = sum(model.close_packed, 2 * delta + 1);
  mu += sum(model.free_volume) * (1 / (close_packed - delta) - 1 / close_packed);
  return mu > 0 && denominator > 0 && close_packed > delta ? mu : State<Real>::nan;
}

/// NaN where hot gas has much less of a transport property than the thin gas at that temperature.
template <class Real>
HELMFLASH_OWN_COPY Real if_physical(const FluidDefinition& fluid, Real T, Real value, Real of_thin_gas) {
  const bool is_hot = T > conventions::extrapolated_T_factor * fluid.T_max * (1 + conventions::search_margin);
  return is_hot && value < conventions::least_of_thin_gas * of_thin_gas ? State<Real>::nan : value;
}

/// In metres; 0 where the fluid is no more compressible than at the reference temperature.
template <class Real>
HELMFLASH_OWN_COPY Real correlation_length(const FluidDefinition& fluid, const CriticalEnhancement& c,
                                           const State<Real>& state) {
  const Real rho_c = fluid.mass_rho_reducing();
  const Real background = c.T_ref / state.T / homogeneous_state<Real>(fluid, c.T_ref, state.rho).dp_drho;
  const Real X = c.p_critical * state.rho / (c.Gamma * rho_c * rho_c) * (1 / state.dp_drho - background);
  return X <= 0 ? 0 : c.xi0 * std::pow(X, Real(c.exponent));
}

template <class Real>
HELMFLASH_OWN_COPY Real by_formula(const FluidDefinition& fluid, const Formula& formula, const State<Real>& a,
                                   Real mu) {
  const Real R = fluid.specific_gas_constant();
  const Real xi = formula.reads(FormulaInput::xi) ? correlation_length(fluid, *fluid.conductivity->critical, a) : 0;
  const auto [result, dilute] =
      evaluate<Real>(formula, {a.T, a.rho, a.rho / fluid.molar_mass, R, a.p, R * (1 - a.alpha0[2][0]), a.cv, a.cp,
                               a.dp_dT, a.dp_drho, R * (a.alphar[1][0] - a.alphar[0][0]), xi, mu});
  return result > 0 && result < conventions::largest_transport ? if_physical(fluid, a.T, result, dilute)
                                                               : State<Real>::nan;
}

template <class Real>
HELMFLASH_OWN_COPY Real viscosity(const FluidDefinition& fluid, const State<Real>& state) {
  if (fluid.viscosity->formula) return by_formula<Real>(fluid, *fluid.viscosity->formula, state, 0);
  const Real delta = state.rho / fluid.mass_rho_reducing();
  return if_physical(fluid, state.T, viscosity(*fluid.viscosity, state.T, delta),
                     dilute_viscosity(*fluid.viscosity, state.T, delta));
}

template <class Real>
HELMFLASH_OWN_COPY Real critical_conductivity(const FluidDefinition& fluid, const CriticalEnhancement& c,
                                              const State<Real>& state) {
  using std::numbers::pi_v;
  const Real rho_c = fluid.mass_rho_reducing();
  const Real xi = correlation_length(fluid, c, state);
  if (xi == 0) return 0;
  const Real y = xi / c.qD_inverse;
  const Real ratio = state.cv / state.cp;
  const Real omega = 2 / pi_v<Real> * ((1 - ratio) * std::atan(y) + ratio * y);
  const Real omega0 = -2 / pi_v<Real> * std::expm1(-1 / (1 / y + std::pow(y * rho_c / state.rho, Real(2)) / 3));
  const Real mu = viscosity(fluid, state);
  return state.rho * state.cp * c.R0 * conventions::boltzmann * state.T * (omega - omega0) / (6 * pi_v<Real> * mu * xi);
}

template <class Real>
HELMFLASH_OWN_COPY Real conductivity(const FluidDefinition& fluid, const State<Real>& state) {
  const Conductivity& model = *fluid.conductivity;
  const Real delta = state.rho / fluid.mass_rho_reducing();
  const Real dilute = sum_of(model.dilute, state.T, delta) / sum_of(model.dilute_denominator, state.T, delta, Real(1));
  Real lambda = if_physical(fluid, state.T, dilute + sum_of(model.residual, state.T, delta), dilute);
  if (model.formula) {
    const bool reads_mu = model.formula->reads(FormulaInput::mu);
    lambda = by_formula<Real>(fluid, *model.formula, state, reads_mu ? viscosity(fluid, state) : 0);
  }
  if (model.critical) lambda += critical_conductivity(fluid, *model.critical, state);
  return lambda > 0 ? lambda : State<Real>::nan;
}

}  // namespace helmflash::reference
