// Every output column from a mixture's solved state.
#include <helmflash/core/reference/mixture.hpp>
#include <helmflash/core/variables.hpp>

namespace helmflash::reference {
namespace {

/// The derivatives at 0 of each number that f gives, by central differences of sixth order.
template <class Function>
auto differentiate(const Function& f, double step) -> decltype(f(0.0)) {
  decltype(f(0.0)) slopes{};
  constexpr std::array weights{45.0 / 60, -9.0 / 60, 1.0 / 60};
  for (int k = 1; k <= 3; ++k) {
    const auto above = f(k * step);
    const auto below = f(-k * step);
    for (std::size_t i = 0; i < slopes.size(); ++i) slopes[i] += weights[k - 1] * (above[i] - below[i]) / step;
  }
  // Beside a critical point a step may leave the region in which f exists.
  return std::isnan(slopes[0]) && step > 1e-9 ? differentiate(f, step / 10) : slopes;
}

/// Short enough that the tie lines hardly change, even where one is short.
double step_for(const MixtureState& state, const Fractions& z) {
  double length = 1;
  for (std::size_t k = 0; k < state.phases.size(); ++k) {
    for (std::size_t other = 0; other < k; ++other)
      length = std::min(length, distance(state.phases[k], state.phases[other], z));
  }
  return 3e-4 * length * std::max(length, 0.1);
}

/// A step in the density must leave most of the gas.
double gas_volume_share(const MixtureState& state) {
  return std::max(state.whole.Q * state.whole.rho / state.phases[1].rho, 1e-6);
}

/// The first stream's share of a phase's mass.
double first_stream_in(const MixturePhase& phase, const MixtureDefinition& mixture) {
  double mass = 0;
  for (std::size_t i = 0; i < phase.x.size(); ++i)
    mass += mixture.first[i] > 0 ? phase.x[i] * mixture.components[i].molar_mass : 0;
  return mass / phase.molar_mass;
}

}  // namespace

State<double> Mixture::with_derivatives(const MixtureState& state) const {
  using P = Property;
  State<double> whole = state.whole;
  if (!whole.two_phase) return whole;
  // By T and rho, since T and p do not fix a pure end that boils, or three phases of two components.
  const Fractions z = definition_.mole_fractions(state.Y);
  const auto slopes = [&](double in_T, double in_rho) {
    const auto near = [&](double step) -> std::array<double, 2> {
      const Found other =
          coexist({{{P::T, whole.T * (1 + in_T * step)}, {P::rho, whole.rho * (1 + in_rho * step)}}}, z, state);
      return {other ? other->whole.p : NAN, other ? other->whole.u : NAN};
    };
    return differentiate(near, step_for(state, z) * (in_T > 0 ? 1 : std::min(5.0, 1e3 * gas_volume_share(state))));
  };
  const auto by_T = slopes(1, 0);
  const bool fixes_p = state.phases.size() > present_in(z).size();
  whole.dp_dT = by_T[0] / whole.T;
  whole.dp_drho = fixes_p ? 0 : slopes(0, 1)[0] / whole.rho;
  whole.cv = by_T[1] / whole.T;
  const double heating = whole.T * std::pow(whole.dp_dT / whole.rho, 2);
  whole.cp = fixes_p ? NAN : whole.cv + heating / whole.dp_drho;
  whole.w = std::sqrt(whole.dp_drho + heating / whole.cv);
  return whole;
}

double Mixture::partial_enthalpy(const MixtureState& state, bool of_first) const {
  const State<double>& whole = state.whole;
  if (whole.two_phase) {
    if (state.phases.size() > present_in(definition_.mole_fractions(state.Y)).size()) return NAN;
    const auto near = [&](double step) {
      const Found other = coexist({{{Property::T, whole.T}, {Property::p, whole.p}}},
                                  definition_.mole_fractions(state.Y + step), state);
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
    h += stream[i] * definition_.components[i].gas_constant * ideal_part(i, whole.T)[1][0];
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

bool Mixture::is_liquid(const MixturePhase& phase) const {
  return phase_of(phase) == Phase::liquid && phase.delta > conventions::least_liquid_delta;
}

/// Of two liquids, the second is the one with more moles in a volume. Any further ones count with it.
double Mixture::of_second_liquid(const MixtureState& state, Property which) const {
  const std::vector<MixturePhase>& phases = state.phases;
  std::vector<std::size_t> members;
  for (std::size_t k = 2; k < phases.size(); ++k) members.push_back(k);
  if (phases.size() == 2 && is_liquid(phases[1]))
    members = {phases[0].rho / phases[0].molar_mass > phases[1].rho / phases[1].molar_mass ? 0U : 1U};
  double moles = 0;
  double mass = 0;
  double sum = 0;
  for (const std::size_t k : members) {
    // One that is just appearing has no moles yet.
    const double own_moles = std::max(state.moles[k], 1e-200);
    const double own_mass = own_moles * phases[k].molar_mass;
    moles += own_moles;
    mass += own_mass;
    sum += is_of_component(which)                 ? own_moles * phases[k].x[component_of(which)]
           : which == Property::rho_second_liquid ? own_mass / phases[k].rho
                                                  : own_mass * first_stream_in(phases[k], definition_);
  }
  if (which == Property::second_liquid) return mass / definition_.molar_mass(definition_.mole_fractions(state.Y));
  if (members.empty()) return NAN;
  return is_of_component(which) ? sum / moles : which == Property::rho_second_liquid ? mass / sum : sum / mass;
}

double Mixture::property(const MixtureState& state, Property which) const {
  using P = Property;
  if (!has_answer(state.status)) return NAN;
  const State<double>& whole = state.whole;
  const MixturePhase& liquid = state.phases.front();
  const MixturePhase& gas = state.phases[state.phases.size() > 1 ? 1 : 0];
  const auto in_two = [&](double value) { return state.phases.size() > 1 ? value : NAN; };
  const MixturePhase& only = whole.Q == 1 ? gas : liquid;
  if (is_of_second_liquid(which)) return of_second_liquid(state, which);
  if (is_of_component(which)) {
    if (is_ln_phi(which)) return gas.ln_phi[component_of(which)];
    return in_two((first_of(which) == P::x_liquid_1 ? liquid : gas).x[component_of(which)]);
  }
  switch (which) {
    case P::g: return whole.h - whole.T * whole.s;
    case P::phase:
      return double(!whole.two_phase           ? phase_of(only)
                    : state.phases.size() == 2 ? Phase::two_phase
                                               : Phase::three_phase);
    case P::mu:
    case P::lambda: return whole.two_phase ? NAN : transport(only, which);
    case P::nu: return property(state, P::mu) / whole.rho;
    case P::Pr: return whole.cp * property(state, P::mu) / property(state, P::lambda);
    case P::Z:
      return whole.p * definition_.molar_mass(definition_.mole_fractions(state.Y)) /
             (whole.rho * conventions::mixture_gas_constant * whole.T);
    case P::Y: return state.Y;
    case P::Q_molar: return state.phases.size() > 1 ? state.moles[1] : NAN;
    case P::Y_liquid: return in_two(first_stream_in(liquid, definition_));
    case P::Y_gas: return in_two(first_stream_in(gas, definition_));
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
    case P::alpha_p: return full.dp_drho > 0 ? full.dp_dT / (full.rho * full.dp_drho) : NAN;
    case P::grueneisen: return full.dp_dT / (full.rho * full.cv);
    // Maxwell's relations are those of any fluid.
    default: return pure_[0].property(full, which == P::mu_JT ? partial(P::T, P::p, P::h) : which);
  }
}

}  // namespace helmflash::reference
