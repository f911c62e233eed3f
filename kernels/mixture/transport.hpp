// A phase's viscosity and conductivity from its components' own correlations. docs/mixture-model.md gives the rules.
#pragma once

#include <helmflash/kernels/flash/bracketed_newton.hpp>
#include <helmflash/kernels/mixture/phase.hpp>
#include <helmflash/kernels/physics/transport.hpp>

namespace helmflash::detail {

/// `least_stiffness` keeps the critical term from diverging where the mixture is not critical.
HELMFLASH_OUTLINE inline Transport<double> pure_transport(const Model& pure, double T, double delta,
                                                          double least_stiffness = 0) {
  Isotherm<double> isotherm;
  State<double> state;
  set_temperature(pure, T, isotherm);
  set_single_phase(pure, isotherm, delta * pure.rho_reducing, false, state);
  set_stiffness(pure, larger(state.stiffness, least_stiffness), state);
  return transport_at(pure, state, isotherm);
}

/// A component by itself at T and at delta Z = `wanted`, but never thinner than its saturated liquid.
HELMFLASH_INLINE double delta_as_liquid(const Model& pure, double T, double wanted) {
  Isotherm<double> isotherm;
  set_temperature(pure, T, isotherm);
  const auto excess = [&](double delta) {
    Residual<double, 2> a;
    residual<2, 2>(pure, isotherm, delta, a);
    const double miss = delta * (1 + a(0, 1)) - wanted;
    return Probe{abs(miss) < 1e-13 * stiffness_of(a) ? 0 : miss, stiffness_of(a), 100};
  };
  const double thinnest =
      (T < pure.Tc ? saturated_densities(pure, larger(T, pure.T_triple)).liquid : pure.rhoc) * pure.v_reducing;
  double delta = thinnest;
  rising_root(excess, thinnest, larger(pure.rho_high * pure.v_reducing, 4), delta);
  return delta;
}

/// Viscosities by their cube roots and conductivities by mass, of the components at the same T and p.
template <int N>
HELMFLASH_INLINE Transport<double> liquid_rule(const MixtureModel& model, const Homogeneous<double, N>& phase,
                                               double p) {
  Transport<double> sum{0, 0};
  for (int i = 0; i < model.count; ++i) {
    if (phase.x[i] < conventions::least_present) continue;
    const Component& component = model.component[i];
    const double wanted = p * component.reducing[of_volume] / (molar_R * phase.T);
    const Transport<double> own =
        pure_transport(*component.pure, phase.T, delta_as_liquid(*component.pure, phase.T, wanted));
    sum.mu += phase.x[i] * std::cbrt(own.mu);
    sum.lambda += phase.x[i] * component.molar_mass * own.lambda;
  }
  return {sum.mu * sum.mu * sum.mu, sum.lambda / molar_mass_of(model, phase.x)};
}

/// Wilke's and Mason and Saxena's dilute gas, and what density adds to each component at the mixture's tau and delta.
template <int N>
HELMFLASH_INLINE Transport<double> gas_rule(const MixtureModel& model, const Homogeneous<double, N>& phase) {
  const auto is_present = [&](int i) { return phase.x[i] >= conventions::least_present; };
  Transport<double> dilute[N] = {};
  for (int i = 0; i < model.count; ++i) {
    if (is_present(i)) dilute[i] = pure_transport(*model.component[i].pure, phase.T, conventions::dilute_delta);
  }
  Transport<double> sum{0, 0};
  for (int i = 0; i < model.count; ++i) {
    if (!is_present(i)) continue;
    const Component& component = model.component[i];
    const Model& pure = *component.pure;
    double hindrance = 0;
    for (int j = 0; j < model.count; ++j) {
      if (!is_present(j)) continue;
      const double masses = component.molar_mass / model.component[j].molar_mass;
      const double viscosities = dilute[i].mu > 0 && dilute[j].mu > 0 ? dilute[i].mu / dilute[j].mu : 1;
      const double root = 1 + sqrt(viscosities / sqrt(masses));
      hindrance += phase.x[j] * root * root / sqrt(8 * (1 + masses));
    }
    const double T = clamped(pure.T_reducing / phase.tau, smaller(phase.T, pure.T_triple), larger(phase.T, pure.T_max));
    const Transport<double> dense = pure_transport(pure, T, phase.delta, stiffness_of(phase.a));
    const Transport<double> thin = T == phase.T ? dilute[i] : pure_transport(pure, T, conventions::dilute_delta);
    const double volumes = component.reducing[of_volume] * phase.rho / phase.delta;
    const double scale = std::cbrt(volumes * volumes) * sqrt(phase.tau * phase.T / pure.T_reducing);
    const double root_of_masses = sqrt(molar_mass_of(model, phase.x) / component.molar_mass);
    sum.mu += phase.x[i] * (dilute[i].mu / hindrance + (dense.mu - thin.mu) * scale * root_of_masses);
    sum.lambda += phase.x[i] * (dilute[i].lambda / hindrance + (dense.lambda - thin.lambda) * scale / root_of_masses);
  }
  return sum;
}

/// NaN where a component's correlation gives no answer.
template <int N>
HELMFLASH_OUTLINE Transport<double> mixture_transport(const MixtureModel& model, const Homogeneous<double, N>& phase,
                                                      double p) {
  const double t = clamped(
      (phase.delta - conventions::gas_rule_delta) / (conventions::liquid_rule_delta - conventions::gas_rule_delta), 0,
      1);
  const double weight = t * t * (3 - 2 * t);
  const Transport<double> liquid = weight > 0 ? liquid_rule(model, phase, p) : Transport<double>{0, 0};
  const Transport<double> gas = weight < 1 ? gas_rule(model, phase) : Transport<double>{0, 0};
  Transport<double> out{weight * liquid.mu + (1 - weight) * gas.mu, weight * liquid.lambda + (1 - weight) * gas.lambda};
  for (int i = 0; i < model.count; ++i) {
    if (phase.x[i] < conventions::least_present) continue;
    const Hottest& hottest = model.component[i].pure->hottest;
    if (!(out.mu > 0 && phase.T <= hottest.viscosity)) out.mu = not_a_number;
    if (!(out.lambda > 0 && phase.T <= hottest.conductivity)) out.lambda = not_a_number;
  }
  return out;
}

}  // namespace helmflash::detail
