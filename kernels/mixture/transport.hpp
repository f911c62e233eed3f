// A phase's viscosity and conductivity from its components' own correlations, for any real type.
// docs/mixture-model.md gives the rules.
#pragma once

#include <helmflash/kernels/mixture/model.hpp>
#include <helmflash/kernels/physics/transport.hpp>

namespace helmflash::detail {

/// What the rules need to know of a phase. rho is molar.
template <class Real>
struct TransportInputs {
  Real T, p, rho, tau, delta, dp_drho_reduced, x[max_components];

  HELMFLASH_INLINE Mask<Real> has(int i) const { return x[i] >= conventions::least_present; }

  /// A trace's correlations are not taken below its triple point.
  HELMFLASH_INLINE Real T_of(const Model& pure, int i) const {
    return select(x[i] > conventions::largest_trace, T, larger(T, Real(pure.T_triple)));
  }

  /// From 0 where the gas rule holds alone, to 1 where the liquid rule does.
  HELMFLASH_INLINE Real liquid_weight() const {
    constexpr double width = conventions::liquid_rule_delta - conventions::gas_rule_delta;
    const Real t = clamped((delta - conventions::gas_rule_delta) / width, 0, 1);
    return t * t * (3.0 - t * 2.0);
  }
};

template <class Real>
HELMFLASH_INLINE Real cube_root(const Real& x) {
  return select(x > 0.0, exp(log(larger(x, Real(least_positive<Real>))) / 3.0), Real(not_a_number));
}

/// The reduced dp/drho that its critical term responds to is `added`, plus its own if `keeps_own`. That is how the term
/// stays small where only the component, and not the mixture, is critical.
template <class Real>
HELMFLASH_OUTLINE Transport<Real> pure_transport(const Model& pure, const Isotherm<Real>& isotherm, const Real& delta,
                                                 bool keeps_own = true, const Real& added = 0) {
  State<Real> state;
  set_one_phase(pure, isotherm, delta * pure.rho_reducing, false, state);
  set_dp_drho(pure, keeps_own ? state.dp_drho_reduced + added : added, state);
  Isotherm<Real> scratch;
  return transport_at(pure, state, scratch);
}

template <class Real>
struct LiquidRoot {
  Real delta;
  Real added_dp_drho;  ///< The pull's.
};

/// A component by itself on its liquid's branch, where delta Z = wanted + pull (2.2 - delta)^3. The last term counts
/// only below 2.2, and holds a dissolved gas near a liquid's density. A lane that has converged stands still.
template <class Real>
HELMFLASH_INLINE LiquidRoot<Real> root_as_liquid(const Model& pure, const Isotherm<Real>& isotherm, const Real& wanted,
                                                 const Real& pull) {
  const Real& T = isotherm.T;
  LiquidRoot<Real> at{Real(conventions::liquid_rule_delta), Real(1)};
  if (any(T < pure.Tc)) {
    const Real saturated = saturated_densities(pure, larger(T, Real(pure.T_triple))).liquid * pure.v_reducing;
    at.delta = select(T < pure.Tc, larger(saturated, at.delta), at.delta);
  }
  Real low = 0;
  Real high = larger(pure.rho_high * pure.v_reducing, 4);
  Mask<Real> moving = low < high;
  for (int iteration = 0; iteration < 100 && any(moving); ++iteration) {
    Residual<Real, 2> a;
    residual<2, 2>(pure, isotherm, at.delta, a);
    const Real thinness = larger(conventions::liquid_rule_delta - at.delta, Real(0));
    const Real pull_slope = pull * thinness * thinness;
    const Real miss = at.delta * (a(0, 1) + 1.0) - wanted - pull_slope * thinness;
    const Real dp_drho_reduced = mul_add(pull_slope, Real(3), dp_drho_reduced_of(a));
    const Mask<Real> is_below = miss < 0.0 || dp_drho_reduced < 0.0;
    low = select(is_below, at.delta, low);
    high = select(is_below, high, at.delta);
    const Real next = at.delta - miss / dp_drho_reduced;
    const Mask<Real> is_inside = dp_drho_reduced > 0.0 && next >= low && next <= high;
    const Mask<Real> is_last = is_inside && abs(next - at.delta) < smaller(dp_drho_reduced, Real(1)) * 1e-7;
    at.delta = select(moving, select(is_inside, next, (low + high) * 0.5), at.delta);
    moving = moving && !is_last && high - low > 1e-14;
  }
  const Real thinness = larger(conventions::liquid_rule_delta - at.delta, Real(0));
  return {at.delta, pull * thinness * thinness * 3.0};
}

/// Viscosities by their cube roots and conductivities by mass, of the components at the same T and p.
template <class Real>
HELMFLASH_INLINE Transport<Real> liquid_rule(const MixtureModel& model, const TransportInputs<Real>& phase) {
  Transport<Real> sum{Real(0), Real(0)};
  for (int i = 0; i < model.count; ++i) {
    if (!any(phase.has(i))) continue;
    const Component& component = model.component[i];
    const Model& pure = *component.pure;
    Isotherm<Real> isotherm;
    set_temperature(pure, phase.T_of(pure, i), isotherm);
    const Real wanted = phase.p * component.reducing[of_volume] / (isotherm.T * molar_R);
    const LiquidRoot<Real> root =
        root_as_liquid(pure, isotherm, wanted, (1.0 - phase.x[i]) * conventions::dissolved_gas_pull);
    const Transport<Real> own = pure_transport(pure, isotherm, root.delta, true, root.added_dp_drho);
    sum.mu = sum.mu + select(phase.has(i), phase.x[i] * cube_root(own.mu), Real(0));
    sum.lambda = sum.lambda + select(phase.has(i), phase.x[i] * component.molar_mass * own.lambda, Real(0));
  }
  return {sum.mu * sum.mu * sum.mu, sum.lambda / molar_mass_of(model, phase.x)};
}

/// The denominator of Wilke's rule, which Mason and Saxena's shares.
template <class Real>
HELMFLASH_INLINE Real hindrance_of(const MixtureModel& model, const TransportInputs<Real>& phase,
                                   const Transport<Real>* dilute, int i) {
  Real sum = 0;
  for (int j = 0; j < model.count; ++j) {
    const double masses = model.component[i].molar_mass / model.component[j].molar_mass;
    const Real viscosities = select(dilute[i].mu > 0.0 && dilute[j].mu > 0.0, dilute[i].mu / dilute[j].mu, Real(1));
    const Real root = sqrt(viscosities / sqrt(Real(masses))) + 1.0;
    sum = sum + select(phase.has(j), phase.x[j] * root * root / sqrt(Real(8 * (1 + masses))), Real(0));
  }
  return sum;
}

/// The dilute gas, and what density adds to each component at the mixture's tau and delta.
template <class Real>
HELMFLASH_INLINE Transport<Real> gas_rule(const MixtureModel& model, const TransportInputs<Real>& phase) {
  const Real dilute_delta = conventions::dilute_delta;
  Isotherm<Real> isotherm;
  Transport<Real> dilute[max_components];
  for (int i = 0; i < model.count; ++i) {
    dilute[i] = {Real(1), Real(1)};
    if (!any(phase.has(i))) continue;
    set_temperature(*model.component[i].pure, phase.T_of(*model.component[i].pure, i), isotherm);
    dilute[i] = pure_transport(*model.component[i].pure, isotherm, dilute_delta);
  }
  Transport<Real> sum{Real(0), Real(0)};
  for (int i = 0; i < model.count; ++i) {
    if (!any(phase.has(i))) continue;
    const Component& component = model.component[i];
    const Model& pure = *component.pure;
    const Real T = smaller(larger(pure.T_reducing / phase.tau, smaller(phase.T_of(pure, i), Real(pure.T_triple))),
                           larger(phase.T, Real(pure.T_max)));
    set_temperature(pure, T, isotherm);
    const Transport<Real> dense = pure_transport(pure, isotherm, phase.delta, false, phase.dp_drho_reduced);
    const Transport<Real> thin = pure_transport(pure, isotherm, dilute_delta);
    const Real volumes = phase.rho * component.reducing[of_volume] / phase.delta;
    const Real scale = cube_root(volumes * volumes) * sqrt(phase.tau * phase.T / pure.T_reducing);
    const Real root_of_masses = sqrt(molar_mass_of(model, phase.x) / component.molar_mass);
    const Real hindrance = hindrance_of(model, phase, dilute, i);
    const Real mu = dilute[i].mu / hindrance + (dense.mu - thin.mu) * scale * root_of_masses;
    const Real lambda = dilute[i].lambda / hindrance + (dense.lambda - thin.lambda) * scale / root_of_masses;
    sum.mu = sum.mu + select(phase.has(i), phase.x[i] * mu, Real(0));
    sum.lambda = sum.lambda + select(phase.has(i), phase.x[i] * lambda, Real(0));
  }
  return sum;
}

/// NaN where a component's correlation gives no answer.
template <class Real>
HELMFLASH_OUTLINE Transport<Real> mixture_transport(const MixtureModel& model, const TransportInputs<Real>& phase) {
  const Real weight = phase.liquid_weight();
  const Transport<Real> liquid = any(weight > 0.0) ? liquid_rule(model, phase) : Transport<Real>{Real(0), Real(0)};
  const Transport<Real> gas = any(weight < 1.0) ? gas_rule(model, phase) : Transport<Real>{Real(0), Real(0)};
  const auto joined = [&](const Real& of_liquid, const Real& of_gas) HELMFLASH_LAMBDA {
    return select(weight > 0.0, weight * of_liquid, Real(0)) + select(weight < 1.0, (1.0 - weight) * of_gas, Real(0));
  };
  Transport<Real> out{joined(liquid.mu, gas.mu), joined(liquid.lambda, gas.lambda)};
  for (int i = 0; i < model.count; ++i) {
    const Hottest& hottest = model.component[i].pure->hottest;
    out.mu = select(out.mu > 0.0 && (!phase.has(i) || phase.T <= hottest.viscosity), out.mu, Real(not_a_number));
    out.lambda =
        select(out.lambda > 0.0 && (!phase.has(i) || phase.T <= hottest.conductivity), out.lambda, Real(not_a_number));
  }
  return out;
}

/// Any transport column, from its phase's two values. rho is by mass.
HELMFLASH_INLINE double transport_column(Property which, const Transport<double>& of_phase, double rho, double cp) {
  using P = Property;
  if (which == P::nu) return of_phase.mu / rho;
  if (which == P::Pr) return cp * of_phase.mu / of_phase.lambda;
  return which == P::mu || which == P::mu_liquid || which == P::mu_gas ? of_phase.mu : of_phase.lambda;
}

}  // namespace helmflash::detail
