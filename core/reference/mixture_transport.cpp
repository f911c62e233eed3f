// A phase's viscosity and conductivity, by the rules of docs/mixture-model.md.
#include <helmflash/core/reference/mixture.hpp>
#include <helmflash/core/reference/roots.hpp>
#include <helmflash/core/reference/transport.hpp>

namespace helmflash::reference {
namespace {

/// With another (dp/drho) / RT, which is what its critical term responds to.
State<double> with_dp_drho(State<double> state, const FluidDefinition& fluid, double dp_drho_reduced) {
  state.dp_drho = dp_drho_reduced * fluid.specific_gas_constant() * state.T;
  state.cp = state.cv + state.T * std::pow(state.dp_dT / state.rho, 2) / state.dp_drho;
  return state;
}

/// A component of mole fraction x by itself, at that T and Z rho (in mol/m3), on its liquid's branch. The other
/// components pull it toward a liquid's density.
State<double> as_liquid(const Fluid<double>& pure, double x, double T, double Z_rho) {
  const FluidDefinition& fluid = pure.definition();
  const double pull = conventions::dissolved_gas_pull * (1 - x);
  const auto thinness = [](double delta) { return std::max(conventions::liquid_rule_delta - delta, 0.0); };
  const auto at = [&](double delta) { return pure.homogeneous(T, delta * fluid.mass_rho_reducing()); };
  const auto excess = [&](double delta) {
    return delta * (1 + at(delta).alphar[0][1]) - pull * std::pow(thinness(delta), 3) - Z_rho / fluid.rho_reducing;
  };
  double delta = 3.6;
  while (excess(delta) < 0 && delta < 8) delta *= 1.03;
  while (excess(delta) > 0 && delta > 0.1) delta /= 1.03;
  delta = bracketed_root(excess, delta, delta * 1.03).value_or(NAN);
  const State<double> state = at(delta);
  return with_dp_drho(state, fluid,
                      1 + 2 * state.alphar[0][1] + state.alphar[0][2] + 3 * pull * std::pow(thinness(delta), 2));
}

}  // namespace

double Mixture::transport(const MixturePhase& phase, Property which) const {
  const bool is_mu = which == Property::mu;
  const std::size_t n = phase.x.size();
  const auto& fluids = definition_.components;
  const auto own = [&](std::size_t i, const State<double>& state) {
    return is_mu ? viscosity(fluids[i], state) : conductivity(fluids[i], state);
  };
  // A trace's correlations are not taken below its triple point.
  const auto T_of = [&](std::size_t i) {
    return phase.x[i] > conventions::largest_trace ? phase.T : std::max(phase.T, fluids[i].T_triple);
  };
  const auto dilute = [&](std::size_t i, double T) {
    return pure_[i].homogeneous(T, conventions::dilute_delta * fluids[i].mass_rho_reducing());
  };
  // The unit in which corresponding states have the same value.
  const auto unit = [&](double M, double T_r, double v_r) {
    return std::sqrt(is_mu ? M * T_r : T_r / M) / std::cbrt(v_r * v_r);
  };
  const double rho = phase.rho / phase.molar_mass;
  const double dp_drho_reduced = 1 + 2 * phase.alphar[0][1] + phase.alphar[0][2];
  const double t = std::clamp(
      (phase.delta - conventions::gas_rule_delta) / (conventions::liquid_rule_delta - conventions::gas_rule_delta), 0.0,
      1.0);
  const double weight = t * t * (3 - 2 * t);

  double as_gas = 0;
  double of_liquids = 0;
  for (std::size_t i = 0; i < n; ++i) {
    if (phase.x[i] < conventions::least_present) continue;
    const FluidDefinition& fluid = fluids[i];
    if (phase.T > (is_mu ? pure_[i].hottest().viscosity : pure_[i].hottest().conductivity)) return NAN;
    if (weight > 0) {
      const double value =
          own(i, as_liquid(pure_[i], phase.x[i], T_of(i), phase.p / (conventions::mixture_gas_constant * T_of(i))));
      of_liquids += phase.x[i] * (is_mu ? std::cbrt(value) : value * fluid.molar_mass / phase.molar_mass);
    }
    if (weight == 1) continue;
    double wilke = 0;
    for (std::size_t j = 0; j < n; ++j) {
      if (phase.x[j] < conventions::least_present) continue;
      const double masses = fluid.molar_mass / fluids[j].molar_mass;
      const double ratio = fluid.viscosity && fluids[j].viscosity
                               ? viscosity(fluid, dilute(i, T_of(i))) / viscosity(fluids[j], dilute(j, T_of(j)))
                               : 1;
      wilke += phase.x[j] * std::pow(1 + std::sqrt(ratio) * std::pow(masses, -0.25), 2) / std::sqrt(8 * (1 + masses));
    }
    as_gas += phase.x[i] * own(i, dilute(i, T_of(i))) / wilke;

    const double T =
        std::clamp(fluid.T_reducing / phase.tau, std::min(T_of(i), fluid.T_triple), std::max(phase.T, fluid.T_max));
    const State<double> state =
        with_dp_drho(pure_[i].homogeneous(T, phase.delta * fluid.mass_rho_reducing()), fluid, dp_drho_reduced);
    as_gas += phase.x[i] * (own(i, state) - own(i, dilute(i, T))) *
              unit(phase.molar_mass, phase.tau * phase.T, phase.delta / rho) /
              unit(fluid.molar_mass, fluid.T_reducing, 1 / fluid.rho_reducing);
  }
  const double value = weight * std::pow(of_liquids, is_mu ? 3 : 1) + (1 - weight) * as_gas;
  return value > 0 ? value : NAN;
}

}  // namespace helmflash::reference
