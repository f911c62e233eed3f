// The phases of one point, as a list that a flash adds to and takes from.
#pragma once

#include <helmflash/kernels/mixture/split_newton.hpp>

namespace helmflash::detail {

using AnyPhase = Homogeneous<double, max_components>;
using AnyEquilibrium = Equilibrium<double, max_components, conventions::max_phases>;
using PerComponent = double[max_components];

/// Stores the first phase's share too, so that phases can change places.
HELMFLASH_INLINE void store_first_share(AnyEquilibrium& state) { state.beta[0] = state.moles(0); }

HELMFLASH_INLINE void swap_phases(int a, int b, AnyEquilibrium& state) {
  if (a == b) return;
  const AnyPhase phase = state.phase[a];
  const double beta = state.beta[a];
  state.phase[a] = state.phase[b];
  state.beta[a] = state.beta[b];
  state.phase[b] = phase;
  state.beta[b] = beta;
}

/// For phases whose shares are all stored. The gas is the one with the least mass in a volume, though it may have the
/// most moles. The liquids go by their moles in a volume, so that water comes after a fuel.
HELMFLASH_OUTLINE inline void order_phases(const MixtureModel& model, AnyEquilibrium& state) {
  if (state.count == 1) return;
  for (int k = 0; k < state.count; ++k) {
    if (mass_density(model, state.phase[k]) < mass_density(model, state.gas())) swap_phases(k, 1, state);
  }
  for (int k = 2; k < state.count; ++k) {
    for (int earlier = 0; earlier < k; ++earlier) {
      if (earlier != 1 && state.phase[k].rho < state.phase[earlier].rho) swap_phases(k, earlier, state);
    }
  }
}

/// With no moles yet. There must be room.
HELMFLASH_INLINE void add_phase(const MixtureModel& model, const AnyPhase& phase, AnyEquilibrium& state) {
  store_first_share(state);
  state.phase[state.count] = phase;
  state.beta[state.count++] = 0;
  order_phases(model, state);
}

/// The others share its moles.
HELMFLASH_INLINE void remove_phase(const MixtureModel& model, int k, AnyEquilibrium& state) {
  store_first_share(state);
  swap_phases(k, --state.count, state);
  double sum = 0;
  for (int other = 0; other < state.count; ++other) sum += state.beta[other] = larger(state.beta[other], 1e-30);
  for (int other = 0; other < state.count; ++other) state.beta[other] /= sum;
  order_phases(model, state);
}

/// Of several phases, the one with the fewest moles.
HELMFLASH_INLINE int scarcest_phase(const AnyEquilibrium& state) {
  int least = 0;
  for (int k = 1; k < state.count; ++k) least = state.moles(k) < state.moles(least) ? k : least;
  return least;
}

/// To the nearest of a state's phases.
HELMFLASH_INLINE double distance(const MixtureModel& model, const AnyPhase& phase, const AnyEquilibrium& state) {
  double least = infinity;
  for (int k = 0; k < state.count; ++k) least = smaller(distance(model, phase, state.phase[k]), least);
  return least;
}

/// One of several, that is. Of two liquids, neither is.
HELMFLASH_INLINE bool has_gas(const MixtureModel& model, const AnyEquilibrium& state) {
  return state.count > 1 && !is_liquid(model, state.gas());
}

}  // namespace helmflash::detail
