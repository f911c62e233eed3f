// Which states of a mixture have an answer. docs/mixtures.md gives the rules.
#pragma once

#include <helmflash/kernels/flash/domain.hpp>
#include <helmflash/kernels/mixture/phase_list.hpp>

namespace helmflash::detail {

struct MixtureRange {
  double T_min, T_max, p_max;
  double T_low, T_high, p_high;  ///< How far extrapolation goes.
};

/// For those mole fractions.
HELMFLASH_INLINE MixtureRange range_of(const MixtureModel& model, const double* x) {
  MixtureRange range{0, model.T_max, conventions::highest_mixture_pressure, 0, infinity, 0};
  for (int i = 0; i < model.count; ++i) {
    if (x[i] < conventions::least_present) continue;
    const Model& pure = *model.component[i].pure;
    if (x[i] > conventions::largest_trace) range.T_min = larger(range.T_min, pure.T_triple);
    range.p_max = smaller(range.p_max, pure.p_max);
    range.T_high = smaller(range.T_high, pure.hottest.state);
  }
  range.T_low = range.T_min * conventions::extrapolated_cold_factor;
  range.p_high = range.p_max * conventions::extrapolated_p_factor;
  return range;
}

/// `richest` has each component's greatest mole fraction in any phase. A state counts as solid where a component that
/// is more than a trace would be solid by itself.
HELMFLASH_INLINE Status mixture_range_status(const MixtureModel& model, const double* richest, double T, double p,
                                             bool extrapolate) {
  const auto is_within = [&](double T_low, double T_high, double p_high) {
    constexpr double slack = 1 + conventions::solved_p_slack;
    return T * slack >= T_low && T <= T_high * slack && p <= p_high * slack;
  };
  if (!is_within(model.T_min, model.T_max, model.p_max) || T < model.T_all_molten) {
    const MixtureRange range = range_of(model, richest);
    if (!is_within(range.T_min, range.T_max, range.p_max))
      return extrapolate && is_within(range.T_low, range.T_high, range.p_high) ? Status::extrapolated
                                                                               : Status::out_of_range;
  }
  for (int i = 0; i < model.count; ++i) {
    const Model& pure = *model.component[i].pure;
    if (pure.melting.count > 0 && richest[i] > conventions::largest_trace && !is_far_from_solid(pure, T, p) &&
        is_solid(pure, 0, T, p))
      return extrapolate ? Status::extrapolated : Status::solid;
  }
  return Status::ok;
}

HELMFLASH_INLINE bool has_frozen_component(const MixtureModel& model, double T) {
  return T < conventions::frozen_factor * model.T_all_molten;
}

/// Whether a frozen trace's fugacity is above its supercooled liquid's vapour pressure, by Clausius and Clapeyron. It
/// would then come out as a phase of its own, which no equation here describes.
HELMFLASH_INLINE bool freezes_out(const MixtureModel& model, const AnyPhase& phase) {
  for (int i = 0; i < model.count && has_frozen_component(model, phase.T); ++i) {
    const Component& component = model.component[i];
    const Model& pure = *component.pure;
    const double ln_f = phase.ln_c[i] + phase.mu_residual[i] + log(molar_R * phase.T);
    if (phase.T < component.T_frozen && ln_f > log(pure.p_triple) + component.clapeyron * (1 - pure.T_triple / phase.T))
      return true;
  }
  return false;
}

HELMFLASH_INLINE double molar_cv(const MixtureModel& model, const AnyEquilibrium& state, int k) {
  double cv = -molar_R * state.phase[k].a(2, 0);
  for (int i = 0; i < model.count; ++i) cv += state.phase[k].x[i] * state.ideal.cv[i];
  return cv;
}

/// Of a solved state with no absent component.
HELMFLASH_OUTLINE inline Status mixture_range_status(const MixtureModel& model, const AnyEquilibrium& state, double T,
                                                     double p, bool extrapolate) {
  if (freezes_out(model, state.liquid())) return Status::out_of_range;
  PerComponent richest = {};
  for (int k = 0; k < state.count; ++k) {
    if (!(molar_cv(model, state, k) > 0)) return Status::out_of_range;
    for (int i = 0; i < model.count; ++i)
      richest[i] = larger(larger(state.phase[k].x[i], conventions::least_present), richest[i]);
  }
  return mixture_range_status(model, richest, T, p, extrapolate);
}

}  // namespace helmflash::detail
