// The phases of one state, for any real type.
#pragma once

#include <helmflash/kernels/mixture/quantities.hpp>
#include <helmflash/kernels/physics/state.hpp>

namespace helmflash::detail {

/// N is the room for components, and M that for phases.
template <class Real, int N, int M = 2>
struct Equilibrium {
  int count;
  /// The liquid, the gas, and any further liquids. One phase by itself is the first, whatever its density. The gas is
  /// the lightest by mass, even if it is a liquid too.
  Homogeneous<Real, N> phase[M];
  /// Each phase's share of the moles, but the first's, which has the rest. If one is negative, the feed lies beyond
  /// what these phases can make.
  Real beta[M];
  IdealGases<Real, N> ideal;
  Gradient<Real> last_step;  ///< What one phase still lacks, in ln T and ln rho.

  HELMFLASH_INLINE Homogeneous<Real, N>& liquid() { return phase[0]; }
  HELMFLASH_INLINE Homogeneous<Real, N>& gas() { return phase[1]; }
  HELMFLASH_INLINE const Homogeneous<Real, N>& liquid() const { return phase[0]; }
  HELMFLASH_INLINE const Homogeneous<Real, N>& gas() const { return phase[1]; }
  HELMFLASH_INLINE const Homogeneous<Real, N>& lightest() const { return phase[count > 1 ? 1 : 0]; }

  /// `count`, where it is known to be two or more. With room for two, loops over the phases have a constant length.
  HELMFLASH_INLINE int several() const { return M == 2 ? 2 : count; }

  /// Of several phases.
  HELMFLASH_INLINE Real moles(int k) const {
    if (k > 0) return beta[k];
    Real rest = 1;
    for (int other = 1; other < several(); ++other) rest = rest - beta[other];
    return rest;
  }
};

template <class Real, int N>
HELMFLASH_INLINE Real mass_density(const MixtureModel& model, const Homogeneous<Real, N>& phase) {
  return phase.rho * molar_mass_of(model, phase.x);
}

/// The greatest difference in ln c between two phases. At 0 they are one and the same.
template <class Real, int N>
HELMFLASH_INLINE Real distance(const MixtureModel& model, const Homogeneous<Real, N>& a,
                               const Homogeneous<Real, N>& b) {
  Real length = 0;
  for (int i = 0; i < count_in<N>(model); ++i) length = larger(abs(a.ln_c[i] - b.ln_c[i]), length);
  return length;
}

/// Between the two phases that are most alike.
template <class Real, int N, int M>
HELMFLASH_INLINE Real least_distance(const MixtureModel& model, const Equilibrium<Real, N, M>& state) {
  Real least = distance(model, state.liquid(), state.gas());
  for (int k = 2; k < state.several(); ++k) {
    for (int other = 0; other < k; ++other) least = smaller(distance(model, state.phase[k], state.phase[other]), least);
  }
  return least;
}

/// The components' mean critical point, reduced as a phase is. A single phase is named about it.
template <class Real>
struct MeanCritical {
  Real theta = 0, delta = 0, p = 0;
};

template <class Real, int N>
HELMFLASH_INLINE MeanCritical<Real> mean_critical(const MixtureModel& model, const Real (&x)[N]) {
  MeanCritical<Real> mean;
  for (int i = 0; i < count_in<N>(model); ++i) {
    const Model& pure = *model.component[i].pure;
    mean.theta = mul_add(x[i], Real(pure.Tc / pure.T_reducing), mean.theta);
    mean.delta = mul_add(x[i], Real(pure.rhoc * pure.v_reducing), mean.delta);
    mean.p = mul_add(x[i], Real(pure.pc), mean.p);
  }
  return mean;
}

/// Whether the lightest of several phases is a liquid too.
template <class Real, int N>
HELMFLASH_INLINE Mask<Real> is_liquid(const MixtureModel& model, const Homogeneous<Real, N>& phase) {
  return phase.tau * mean_critical(model, phase.x).theta > 1.0 && phase.delta > conventions::least_liquid_delta;
}

}  // namespace helmflash::detail
