// Which states of a mixture have an answer. docs/mixtures.md gives the rules.
#include <helmflash/core/reference/mixture.hpp>

namespace helmflash::reference {

Mixture::Range Mixture::range_of(const Fractions& x) const {
  Range range{0, 0, conventions::highest_mixture_pressure, 0, HUGE_VAL, 0};
  for (const std::size_t i : present_in(x)) {
    const FluidDefinition& fluid = definition_.components[i];
    if (x[i] > conventions::largest_trace) range.T_min = std::max(range.T_min, fluid.T_triple);
    range.p_max = std::min(range.p_max, fluid.p_max);
    range.T_high = std::min(range.T_high, pure_[i].hottest().state);
  }
  range.T_max = definition_.T_max;
  range.T_low = range.T_min * conventions::extrapolated_cold_factor;
  range.p_high = range.p_max * conventions::extrapolated_p_factor;
  return range;
}

/// `richest` has each component's greatest mole fraction in any phase.
Status Mixture::range_status(double T, double p, const Fractions& richest, bool extrapolate) const {
  const auto is_within = [&](double T_low, double T_high, double p_high) {
    constexpr double slack = 1 + conventions::solved_p_slack;
    return T * slack >= T_low && T <= T_high * slack && p <= p_high * slack;
  };
  const Range range = range_of(richest);
  bool solid = false;
  for (std::size_t i = 0; i < richest.size(); ++i)
    solid = solid || (richest[i] > conventions::largest_trace && p > pure_[i].melting_line().pressure(T));
  if (is_within(range.T_min, range.T_max, range.p_max) && !(solid && extrapolate))
    return solid ? Status::solid : Status::ok;
  return extrapolate && is_within(range.T_low, range.T_high, range.p_high) ? Status::extrapolated
                                                                           : Status::out_of_range;
}

Status Mixture::range_status(const MixtureState& state, const Fractions& z, bool extrapolate) const {
  const double T = state.whole.T;
  Fractions richest = z;
  for (const std::size_t i : present_in(z)) {
    for (const MixturePhase& phase : state.phases) richest[i] = std::max(richest[i], phase.x[i]);
    if (!is_frozen(i, T)) continue;
    // It would condense above its supercooled liquid's vapour pressure, by Clausius and Clapeyron.
    const double T_triple = definition_.components[i].T_triple;
    const auto liquid = pure_[i].flash(Inputs::T_Q, T_triple, 0);
    const auto gas = pure_[i].flash(Inputs::T_Q, T_triple, 1);
    const double slope = (gas.h - liquid.h) / (gas.p * (1 / gas.rho - 1 / liquid.rho));
    if (state.phases[0].ln_f[i] > std::log(gas.p) + slope * (1 - T_triple / T)) return Status::out_of_range;
  }
  if (std::ranges::any_of(state.phases, [](const MixturePhase& phase) { return !(phase.cv > 0); }))
    return Status::out_of_range;
  return range_status(T, state.whole.p, richest, extrapolate);
}

}  // namespace helmflash::reference
