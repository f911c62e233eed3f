// From phases that are near an answer to the equilibrium itself, for any input pair. For one point.
#pragma once

#include <helmflash/kernels/mixture/isothermal_flash.hpp>

namespace helmflash::detail {

using BothGiven = Given<double>[2];

enum class Settled {
  at_equilibrium,
  elsewhere,  ///< Newton's method converged, but the phases that it found are not the equilibrium.
  nowhere
};

/// Newton's method from several phases. A phase that runs out is dropped, and one that lies below the tangent plane of
/// the others is let in. With Q given, the answer must have a gas.
HELMFLASH_OUTLINE inline Settled settle(const MixtureModel& model, const PerComponent& z, const BothGiven& given,
                                        AnyEquilibrium& state) {
  const bool has_quality = given[1].which == Property::Q;
  const MixtureRange range = range_of(model, z);
  for (int round = 0; round < 5; ++round) {
    // A thin gas has a million times a liquid's volume, so its share must be known that much better.
    if (!solve_split(model, &z, given, has_quality ? 30 : 50, state, 1e-13)) return Settled::nowhere;
    const double T = state.gas().T;
    const double p = state.gas().pressure();
    // A given Q fixes the gas's share, and with one liquid that one's too.
    if (const int scarcest = scarcest_phase(state);
        state.moles(scarcest) < 0 && !(has_quality && (state.count == 2 || scarcest == 1))) {
      if (state.count == 2) break;
      remove_phase(model, scarcest, state);
      continue;
    }
    const double rho_gas = state.gas().rho;
    store_first_share(state);
    order_phases(model, state);
    if (has_quality && (state.gas().rho != rho_gas || !has_gas(model, state))) break;
    constexpr double margin = 1 + 2 * conventions::search_margin;
    if (!(p > 0 && p < 2 * range.p_high && T * margin > range.T_low) || !are_on_outer_branches(model, state, p)) break;

    AnyPhase trial;
    if (StabilityTest({model, T, p}, state).deepest_trial(trial) > -split_tolerance) return Settled::at_equilibrium;
    if (has_quality && given[1].value == 1) {
      // Another liquid condenses first.
      state.liquid() = trial;
    } else if (state.count <= model.count && state.count < conventions::max_phases) {
      add_phase(model, trial, state);
    } else {
      break;
    }
  }
  return Settled::elsewhere;
}

/// From the states on either side of a region that is too narrow to hit, where their phases all coexist: a nearly pure
/// fluid's dome, or three phases. Returns false if they are alike.
HELMFLASH_OUTLINE inline bool join(const MixtureModel& model, const AnyEquilibrium& a, const AnyEquilibrium& b,
                                   AnyEquilibrium& both) {
  if (a.count == 1 || b.count == 1) {
    const bool a_is_denser = a.lightest().delta + a.liquid().delta > b.lightest().delta + b.liquid().delta;
    both = a_is_denser ? a : b;
    both.count = 2;
    both.gas() = (a_is_denser ? b : a).lightest();
    both.beta[1] = 0.5;
    return both.liquid().delta > 1.001 * both.gas().delta;
  }
  both = a.count >= b.count ? a : b;
  const AnyEquilibrium& other = a.count >= b.count ? b : a;
  int farthest = 0;
  for (int k = 1; k < other.count; ++k)
    farthest = distance(model, other.phase[k], both) > distance(model, other.phase[farthest], both) ? k : farthest;
  if (both.count > model.count || both.count == conventions::max_phases ||
      distance(model, other.phase[farthest], both) < 0.01)
    return false;
  add_phase(model, other.phase[farthest], both);
  return true;
}

}  // namespace helmflash::detail
