// A phase's viscosity and conductivity from its components' own correlations, for any real type.
// docs/mixture-model.md gives the rules.
#pragma once

#include <helmflash/kernels/mixture/model.hpp>
#include <helmflash/kernels/physics/transport.hpp>

namespace helmflash::detail {

/// What the rules need to know of a phase. rho is molar.
template <class R>
struct TransportInputs {
  R T, p, rho, tau, delta, stiffness, x[max_components];

  HELMFLASH_INLINE Mask<R> has(int i) const { return x[i] >= conventions::least_present; }

  /// A trace's correlations are not taken below its triple point.
  HELMFLASH_INLINE R T_of(const Model& pure, int i) const {
    return select(x[i] > conventions::largest_trace, T, larger(T, R(pure.T_triple)));
  }

  /// From 0 where the gas rule holds alone, to 1 where the liquid rule does.
  HELMFLASH_INLINE R liquid_weight() const {
    constexpr double width = conventions::liquid_rule_delta - conventions::gas_rule_delta;
    const R t = clamped((delta - conventions::gas_rule_delta) / width, 0, 1);
    return t * t * (3.0 - t * 2.0);
  }
};

template <class R>
HELMFLASH_INLINE R cube_root(const R& x) {
  return select(x > 0.0, exp(log(larger(x, R(least_positive<R>))) / 3.0), R(not_a_number));
}

/// The stiffness that its critical term responds to is `added`, plus its own if `keeps_own`. That is how the term stays
/// small where only the component, and not the mixture, is critical.
template <class R>
HELMFLASH_OUTLINE Transport<R> pure_transport(const Model& pure, const Isotherm<R>& isotherm, const R& delta,
                                              bool keeps_own = true, const R& added = 0) {
  State<R> state;
  set_single_phase(pure, isotherm, delta * pure.rho_reducing, false, state);
  set_stiffness(pure, keeps_own ? state.stiffness + added : added, state);
  Isotherm<R> scratch;
  return transport_at(pure, state, scratch);
}

template <class R>
struct LiquidRoot {
  R delta;
  R added_stiffness;  ///< The pull's.
};

/// A component by itself on its liquid's branch, where delta Z = wanted + pull (2.2 - delta)^3. The last term counts
/// only below 2.2, and holds a dissolved gas near a liquid's density. A lane that has converged stands still.
template <class R>
HELMFLASH_INLINE LiquidRoot<R> root_as_liquid(const Model& pure, const Isotherm<R>& isotherm, const R& wanted,
                                              const R& pull) {
  const R& T = isotherm.T;
  LiquidRoot<R> at{R(conventions::liquid_rule_delta), R(1)};
  if (any(T < pure.Tc)) {
    const R saturated = saturated_densities(pure, larger(T, R(pure.T_triple))).liquid * pure.v_reducing;
    at.delta = select(T < pure.Tc, larger(saturated, at.delta), at.delta);
  }
  R low = 0;
  R high = larger(pure.rho_high * pure.v_reducing, 4);
  Mask<R> moving = low < high;
  for (int iteration = 0; iteration < 100 && any(moving); ++iteration) {
    Residual<R, 2> a;
    residual<2, 2>(pure, isotherm, at.delta, a);
    const R thinness = larger(conventions::liquid_rule_delta - at.delta, R(0));
    const R pull_slope = pull * thinness * thinness;
    const R miss = at.delta * (a(0, 1) + 1.0) - wanted - pull_slope * thinness;
    const R stiffness = mul_add(pull_slope, R(3), stiffness_of(a));
    const Mask<R> is_below = miss < 0.0 || stiffness < 0.0;
    low = select(is_below, at.delta, low);
    high = select(is_below, high, at.delta);
    const R next = at.delta - miss / stiffness;
    const Mask<R> is_inside = stiffness > 0.0 && next >= low && next <= high;
    const Mask<R> is_last = is_inside && abs(next - at.delta) < smaller(stiffness, R(1)) * 1e-7;
    at.delta = select(moving, select(is_inside, next, (low + high) * 0.5), at.delta);
    moving = moving && !is_last && high - low > 1e-14;
  }
  const R thinness = larger(conventions::liquid_rule_delta - at.delta, R(0));
  return {at.delta, pull * thinness * thinness * 3.0};
}

/// Viscosities by their cube roots and conductivities by mass, of the components at the same T and p.
template <class R>
HELMFLASH_INLINE Transport<R> liquid_rule(const MixtureModel& model, const TransportInputs<R>& phase) {
  Transport<R> sum{R(0), R(0)};
  for (int i = 0; i < model.count; ++i) {
    if (!any(phase.has(i))) continue;
    const Component& component = model.component[i];
    const Model& pure = *component.pure;
    Isotherm<R> isotherm;
    set_temperature(pure, phase.T_of(pure, i), isotherm);
    const R wanted = phase.p * component.reducing[of_volume] / (isotherm.T * molar_R);
    const LiquidRoot<R> root =
        root_as_liquid(pure, isotherm, wanted, (1.0 - phase.x[i]) * conventions::dissolved_gas_pull);
    const Transport<R> own = pure_transport(pure, isotherm, root.delta, true, root.added_stiffness);
    sum.mu = sum.mu + select(phase.has(i), phase.x[i] * cube_root(own.mu), R(0));
    sum.lambda = sum.lambda + select(phase.has(i), phase.x[i] * component.molar_mass * own.lambda, R(0));
  }
  return {sum.mu * sum.mu * sum.mu, sum.lambda / molar_mass_of(model, phase.x)};
}

/// The denominator of Wilke's rule, which Mason and Saxena's shares.
template <class R>
HELMFLASH_INLINE R hindrance_of(const MixtureModel& model, const TransportInputs<R>& phase, const Transport<R>* dilute,
                                int i) {
  R sum = 0;
  for (int j = 0; j < model.count; ++j) {
    const double masses = model.component[i].molar_mass / model.component[j].molar_mass;
    const R viscosities = select(dilute[i].mu > 0.0 && dilute[j].mu > 0.0, dilute[i].mu / dilute[j].mu, R(1));
    const R root = sqrt(viscosities / sqrt(R(masses))) + 1.0;
    sum = sum + select(phase.has(j), phase.x[j] * root * root / sqrt(R(8 * (1 + masses))), R(0));
  }
  return sum;
}

/// The dilute gas, and what density adds to each component at the mixture's tau and delta.
template <class R>
HELMFLASH_INLINE Transport<R> gas_rule(const MixtureModel& model, const TransportInputs<R>& phase) {
  const R dilute_delta = conventions::dilute_delta;
  Isotherm<R> isotherm;
  Transport<R> dilute[max_components];
  for (int i = 0; i < model.count; ++i) {
    dilute[i] = {R(1), R(1)};
    if (!any(phase.has(i))) continue;
    set_temperature(*model.component[i].pure, phase.T_of(*model.component[i].pure, i), isotherm);
    dilute[i] = pure_transport(*model.component[i].pure, isotherm, dilute_delta);
  }
  Transport<R> sum{R(0), R(0)};
  for (int i = 0; i < model.count; ++i) {
    if (!any(phase.has(i))) continue;
    const Component& component = model.component[i];
    const Model& pure = *component.pure;
    const R T = smaller(larger(pure.T_reducing / phase.tau, smaller(phase.T_of(pure, i), R(pure.T_triple))),
                        larger(phase.T, R(pure.T_max)));
    set_temperature(pure, T, isotherm);
    const Transport<R> dense = pure_transport(pure, isotherm, phase.delta, false, phase.stiffness);
    const Transport<R> thin = pure_transport(pure, isotherm, dilute_delta);
    const R volumes = phase.rho * component.reducing[of_volume] / phase.delta;
    const R scale = cube_root(volumes * volumes) * sqrt(phase.tau * phase.T / pure.T_reducing);
    const R root_of_masses = sqrt(molar_mass_of(model, phase.x) / component.molar_mass);
    const R hindrance = hindrance_of(model, phase, dilute, i);
    const R mu = dilute[i].mu / hindrance + (dense.mu - thin.mu) * scale * root_of_masses;
    const R lambda = dilute[i].lambda / hindrance + (dense.lambda - thin.lambda) * scale / root_of_masses;
    sum.mu = sum.mu + select(phase.has(i), phase.x[i] * mu, R(0));
    sum.lambda = sum.lambda + select(phase.has(i), phase.x[i] * lambda, R(0));
  }
  return sum;
}

/// NaN where a component's correlation gives no answer.
template <class R>
HELMFLASH_OUTLINE Transport<R> mixture_transport(const MixtureModel& model, const TransportInputs<R>& phase) {
  const R weight = phase.liquid_weight();
  const Transport<R> liquid = any(weight > 0.0) ? liquid_rule(model, phase) : Transport<R>{R(0), R(0)};
  const Transport<R> gas = any(weight < 1.0) ? gas_rule(model, phase) : Transport<R>{R(0), R(0)};
  const auto joined = [&](const R& of_liquid, const R& of_gas) HELMFLASH_LAMBDA {
    return select(weight > 0.0, weight * of_liquid, R(0)) + select(weight < 1.0, (1.0 - weight) * of_gas, R(0));
  };
  Transport<R> out{joined(liquid.mu, gas.mu), joined(liquid.lambda, gas.lambda)};
  for (int i = 0; i < model.count; ++i) {
    const Hottest& hottest = model.component[i].pure->hottest;
    out.mu = select(out.mu > 0.0 && (!phase.has(i) || phase.T <= hottest.viscosity), out.mu, R(not_a_number));
    out.lambda =
        select(out.lambda > 0.0 && (!phase.has(i) || phase.T <= hottest.conductivity), out.lambda, R(not_a_number));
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
