// The phases of one state, for any real type.
#pragma once

#include <helmflash/kernels/mixture/quantities.hpp>
#include <helmflash/kernels/physics/state.hpp>

namespace helmflash::detail {

/// N is the room for components, and M that for phases.
template <class R, int N, int M = 2>
struct Equilibrium {
  int count;
  /// The liquid, the gas, and any further liquids. One phase by itself is the first, whatever its density. The gas is
  /// the lightest by mass, even if it is a liquid too.
  Homogeneous<R, N> phase[M];
  /// Each phase's share of the moles, but the first's, which has the rest. If one is negative, the feed lies beyond
  /// what these phases can make.
  R beta[M];
  IdealGases<R, N> ideal;
  Gradient<R> last_step;  ///< What one phase still lacks, in ln T and ln rho.

  HELMFLASH_INLINE Homogeneous<R, N>& liquid() { return phase[0]; }
  HELMFLASH_INLINE Homogeneous<R, N>& gas() { return phase[1]; }
  HELMFLASH_INLINE const Homogeneous<R, N>& liquid() const { return phase[0]; }
  HELMFLASH_INLINE const Homogeneous<R, N>& gas() const { return phase[1]; }
  HELMFLASH_INLINE const Homogeneous<R, N>& lightest() const { return phase[count > 1 ? 1 : 0]; }

  /// `count`, where it is known to be two or more. With room for two, loops over the phases have a constant length.
  HELMFLASH_INLINE int several() const { return M == 2 ? 2 : count; }

  /// Of several phases.
  HELMFLASH_INLINE R moles(int k) const {
    if (k > 0) return beta[k];
    R rest = 1;
    for (int other = 1; other < several(); ++other) rest = rest - beta[other];
    return rest;
  }
};

template <class R, int N>
HELMFLASH_INLINE R mass_density(const MixtureModel& model, const Homogeneous<R, N>& phase) {
  return phase.rho * molar_mass_of(model, phase.x);
}

/// The greatest difference in ln c between two phases. At 0 they are one and the same.
template <class R, int N>
HELMFLASH_INLINE R distance(const MixtureModel& model, const Homogeneous<R, N>& a, const Homogeneous<R, N>& b) {
  R length = 0;
  for (int i = 0; i < count_in<N>(model); ++i) length = larger(abs(a.ln_c[i] - b.ln_c[i]), length);
  return length;
}

/// Between the two phases that are most alike.
template <class R, int N, int M>
HELMFLASH_INLINE R least_distance(const MixtureModel& model, const Equilibrium<R, N, M>& state) {
  R least = distance(model, state.liquid(), state.gas());
  for (int k = 2; k < state.several(); ++k) {
    for (int other = 0; other < k; ++other) least = smaller(distance(model, state.phase[k], state.phase[other]), least);
  }
  return least;
}

/// The components' mean critical point, reduced as a phase is. A single phase is named about it.
template <class R>
struct MeanCritical {
  R theta = 0, delta = 0, p = 0;
};

template <class R, int N>
HELMFLASH_INLINE MeanCritical<R> mean_critical(const MixtureModel& model, const R (&x)[N]) {
  MeanCritical<R> mean;
  for (int i = 0; i < count_in<N>(model); ++i) {
    const Model& pure = *model.component[i].pure;
    mean.theta = mul_add(x[i], R(pure.Tc / pure.T_reducing), mean.theta);
    mean.delta = mul_add(x[i], R(pure.rhoc * pure.v_reducing), mean.delta);
    mean.p = mul_add(x[i], R(pure.pc), mean.p);
  }
  return mean;
}

/// Whether the lightest of several phases is a liquid too.
template <class R, int N>
HELMFLASH_INLINE Mask<R> is_liquid(const MixtureModel& model, const Homogeneous<R, N>& phase) {
  return phase.tau * mean_critical(model, phase.x).theta > 1.0 && phase.delta > conventions::least_liquid_delta;
}

}  // namespace helmflash::detail
