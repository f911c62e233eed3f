// Every output column from a mixture's solved state.
#include <helmflash/core/reference/mixture.hpp>
#include <helmflash/core/reference/roots.hpp>
#include <helmflash/core/reference/transport.hpp>
#include <helmflash/core/variables.hpp>

namespace helmflash::reference {
namespace {

/// The derivatives at 0 of each number that f gives, by central differences of sixth order.
template <class Function>
auto differentiate(const Function& f, double step) {
  decltype(f(0.0)) slopes{};
  constexpr std::array weights{45.0 / 60, -9.0 / 60, 1.0 / 60};
  for (int k = 1; k <= 3; ++k) {
    const auto above = f(k * step);
    const auto below = f(-k * step);
    for (std::size_t i = 0; i < slopes.size(); ++i) slopes[i] += weights[k - 1] * (above[i] - below[i]) / step;
  }
  return slopes;
}

/// Short enough that the tie line hardly changes, even where it is short or the feed nearly pure.
double step_for(const MixtureState& state) {
  double length = 0;
  for (std::size_t i = 0; i < state.phases[0].x.size(); ++i)
    length = std::max(length, std::abs(state.phases[0].x[i] - state.phases[1].x[i]));
  return 1e-3 * length * std::max(length, 0.1);
}

/// A component by itself, as a liquid, or as a dissolved gas, at that T and p: never thinner than its saturated liquid.
State<double> as_liquid(const Fluid<double>& pure, double T, double Z_rho) {
  const double thinnest = pure.saturation().at_T(std::max(T, pure.definition().T_triple)).rho_liquid;
  const double p = Z_rho * pure.definition().gas_constant * T;
  const auto excess = [&](double rho) { return pure.homogeneous(T, rho).p - p; };
  double rho = thinnest;
  while (excess(rho) < 0 && rho < 10 * thinnest) rho *= 1.05;
  return pure.homogeneous(T, rho == thinnest ? rho : bracketed_root(excess, rho / 1.05, rho).value_or(NAN));
}

}  // namespace

double Mixture::transport(const MixturePhase& phase, Property which) const {
  const bool is_mu = which == Property::mu;
  const std::size_t n = phase.x.size();
  const auto& fluids = definition_.components;
  const auto own = [&](std::size_t i, const State<double>& state) {
    return is_mu ? viscosity(fluids[i], state) : conductivity(fluids[i], state);
  };
  const auto dilute = [&](std::size_t i, double T) {
    return pure_[i].homogeneous(T, conventions::dilute_delta * fluids[i].mass_rho_reducing());
  };
  // The unit in which corresponding states have the same value.
  const auto unit = [&](double M, double T_r, double v_r) {
    return std::sqrt(is_mu ? M * T_r : T_r / M) / std::cbrt(v_r * v_r);
  };
  const double rho = phase.rho / phase.molar_mass;
  const double stiffness = 1 + 2 * phase.alphar[0][1] + phase.alphar[0][2];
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
          own(i, as_liquid(pure_[i], phase.T, phase.p / (conventions::mixture_gas_constant * phase.T)));
      of_liquids += phase.x[i] * (is_mu ? std::cbrt(value) : value * fluid.molar_mass / phase.molar_mass);
    }
    if (weight == 1) continue;
    double wilke = 0;
    for (std::size_t j = 0; j < n; ++j) {
      if (phase.x[j] < conventions::least_present) continue;
      const double masses = fluid.molar_mass / fluids[j].molar_mass;
      const double ratio = fluid.viscosity && fluids[j].viscosity
                               ? viscosity(fluid, dilute(i, phase.T)) / viscosity(fluids[j], dilute(j, phase.T))
                               : 1;
      wilke += phase.x[j] * std::pow(1 + std::sqrt(ratio) * std::pow(masses, -0.25), 2) / std::sqrt(8 * (1 + masses));
    }
    as_gas += phase.x[i] * own(i, dilute(i, phase.T)) / wilke;

    const double T =
        std::clamp(fluid.T_reducing / phase.tau, std::min(phase.T, fluid.T_triple), std::max(phase.T, fluid.T_max));
    State<double> state = pure_[i].homogeneous(T, phase.delta * fluid.mass_rho_reducing());
    state.dp_drho = std::max(state.dp_drho, stiffness * fluid.specific_gas_constant() * T);
    state.cp = state.cv + T * std::pow(state.dp_dT / state.rho, 2) / state.dp_drho;
    as_gas += phase.x[i] * (own(i, state) - own(i, dilute(i, T))) *
              unit(phase.molar_mass, phase.tau * phase.T, phase.delta / rho) /
              unit(fluid.molar_mass, fluid.T_reducing, 1 / fluid.rho_reducing);
  }
  const double value = weight * std::pow(of_liquids, is_mu ? 3 : 1) + (1 - weight) * as_gas;
  return value > 0 ? value : NAN;
}

State<double> Mixture::with_derivatives(const MixtureState& state) const {
  State<double> whole = state.whole;
  if (!whole.two_phase) return whole;
  const auto slopes = [&](double in_T, double in_p) {
    const auto near = [&](double step) -> std::array<double, 2> {
      const Found other = split(whole.T * (1 + in_T * step), whole.p * (1 + in_p * step), state.Y, state.phases[0].x,
                                state.phases[1].x);
      return {other ? 1 / other->whole.rho : NAN, other ? other->whole.h : NAN};
    };
    return differentiate(near, step_for(state) * (in_T > 0 ? 1 : 5));
  };
  const auto by_T = slopes(1, 0);
  const double dv_dT = by_T[0] / whole.T;
  const double dv_dp = slopes(0, 1)[0] / whole.p;
  whole.cp = by_T[1] / whole.T;
  whole.cv = whole.cp + whole.T * dv_dT * dv_dT / dv_dp;
  whole.dp_dT = -dv_dT / dv_dp;
  whole.dp_drho = -1 / (whole.rho * whole.rho * dv_dp);
  whole.w = std::sqrt(whole.dp_drho * whole.cp / whole.cv);
  return whole;
}

double Mixture::partial_enthalpy(const MixtureState& state, bool of_first) const {
  const State<double>& whole = state.whole;
  if (whole.two_phase) {
    const auto near = [&](double step) {
      const Found other = split(whole.T, whole.p, state.Y + step, state.phases[0].x, state.phases[1].x);
      return std::array{other ? other->whole.h : NAN};
    };
    return whole.h + ((of_first ? 1 : 0) - state.Y) * differentiate(near, 1e-3 * std::min(state.Y, 1 - state.Y))[0];
  }
  // By Gibbs and Helmholtz, from the fugacities along the isobar.
  const MixturePhase& phase = state.phases[whole.Q == 1 ? 1 : 0];
  const Fractions& stream = of_first ? definition_.first : definition_.second;
  const auto near = [&](double step) {
    const auto other = phase_at(whole.T * (1 + step), whole.p, phase.x, phase.delta > 1 ? Branch::liquid : Branch::gas);
    double sum = 0;
    for (std::size_t i = 0; i < stream.size(); ++i) sum += other ? stream[i] * other->ln_phi[i] : NAN;
    return std::array{sum};
  };
  double h = conventions::mixture_gas_constant * (1 - differentiate(near, 3e-4)[0]);
  for (std::size_t i = 0; i < stream.size(); ++i)
    h += stream[i] * definition_.components[i].gas_constant * pure_[i].ideal_part(whole.T, 1)[1][0];
  return h * whole.T / definition_.molar_mass(stream);
}

Phase Mixture::phase_of(const MixturePhase& phase) const {
  double theta = 0;
  double delta = 0;
  double p = 0;
  for (std::size_t i = 0; i < phase.x.size(); ++i) {
    const auto& critical = pure_[i].saturation().critical();
    theta += phase.x[i] * critical.T / definition_.components[i].T_reducing;
    delta += phase.x[i] * critical.rho_gas / definition_.components[i].mass_rho_reducing();
    p += phase.x[i] * critical.p;
  }
  if (phase.tau * theta <= 1) return phase.p >= p ? Phase::supercritical : Phase::gas;
  return phase.delta > delta ? Phase::liquid : Phase::gas;
}

double Mixture::property(const MixtureState& state, Property which) const {
  using P = Property;
  if (!has_answer(state.status)) return NAN;
  const State<double>& whole = state.whole;
  const MixturePhase& liquid = state.phases.front();
  const MixturePhase& gas = state.phases.back();
  const auto in_two = [&](double value) { return state.phases.size() == 2 ? value : NAN; };
  const MixturePhase& only = whole.Q == 1 ? gas : liquid;
  const auto first_stream_in = [&](const MixturePhase& phase) {
    double mass = 0;
    for (std::size_t i = 0; i < phase.x.size(); ++i)
      mass += definition_.first[i] > 0 ? phase.x[i] * definition_.components[i].molar_mass : 0;
    return in_two(mass / phase.molar_mass);
  };
  if (is_of_component(which)) {
    if (first_of(which) == P::ln_phi_1) return gas.ln_phi[component_of(which)];
    return in_two((first_of(which) == P::x_liquid_1 ? liquid : gas).x[component_of(which)]);
  }
  switch (which) {
    case P::g: return whole.h - whole.T * whole.s;
    case P::phase: return double(whole.two_phase ? Phase::two_phase : phase_of(only));
    case P::mu:
    case P::lambda: return whole.two_phase ? NAN : transport(only, which);
    case P::nu: return property(state, P::mu) / whole.rho;
    case P::Pr: return whole.cp * property(state, P::mu) / property(state, P::lambda);
    case P::Z:
      return whole.p * definition_.molar_mass(definition_.mole_fractions(state.Y)) /
             (whole.rho * conventions::mixture_gas_constant * whole.T);
    case P::Y: return state.Y;
    case P::Y_liquid: return first_stream_in(liquid);
    case P::Y_gas: return first_stream_in(gas);
    case P::h_partial:
    case P::h_partial_with: return partial_enthalpy(state, which == P::h_partial);
    case P::rho_liquid: return in_two(liquid.rho);
    case P::rho_gas: return in_two(gas.rho);
    case P::mu_liquid: return in_two(transport(liquid, P::mu));
    case P::mu_gas: return in_two(transport(gas, P::mu));
    case P::lambda_liquid: return in_two(transport(liquid, P::lambda));
    case P::lambda_gas: return in_two(transport(gas, P::lambda));
    default: break;
  }
  if (which <= P::u || which == P::Q) return whole.variable(which);
  if (which >= P::ar_00 && which <= P::ar_02) return pure_[0].property(whole, which);
  if (!state.with_derivatives) state.with_derivatives = with_derivatives(state);
  const State<double>& full = *state.with_derivatives;
  switch (which) {
    case P::cv: return full.cv;
    case P::cp: return full.cp;
    case P::w: return full.w;
    case P::K_T: return full.rho * full.dp_drho;
    case P::K_s: return full.rho * full.w * full.w;
    case P::alpha_p: return full.dp_dT / (full.rho * full.dp_drho);
    case P::grueneisen: return full.dp_dT / (full.rho * full.cv);
    // Maxwell's relations are those of any fluid.
    default: return pure_[0].property(full, which == P::mu_JT ? partial(P::T, P::p, P::h) : which);
  }
}

}  // namespace helmflash::reference
