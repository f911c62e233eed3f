// Equilibrium at T and p for any number of components, by Michelsen's two stages in turn: look for a phase below the
// tangent plane, and let it in, until there is none. For one point.
#pragma once

#include <helmflash/kernels/mixture/multiphase_split.hpp>
#include <helmflash/kernels/mixture/range.hpp>
#include <helmflash/kernels/mixture/stability.hpp>

namespace helmflash::detail {

/// The phases of a split share their tangent plane to about this, in RT.
inline constexpr double split_tolerance = 3e-11;

class IsothermalFlash : AtTAndP {
 public:
  using AtTAndP::AtTAndP;

  /// False if it finds no answer. An imposed phase has none past its spinodal, or where its cv is not positive.
  HELMFLASH_OUTLINE bool run(const PerComponent& z, Branch branch, AnyEquilibrium& state) const {
    PerComponent ln_z = {};
    for (int i = 0; i < n_; ++i) ln_z[i] = log(z[i]);
    const DensitySolver densities(model_, T_, p_, ln_z);
    state.count = 1;
    state.last_step = {0, 0};
    set_ideal_gases(model_, T_, state.ideal);
    if (branch != Branch::equilibrium)
      return densities.set(densities.root_of(branch), state.liquid()) && molar_cv(model_, state, 0) > 0;
    if (!densities.set(densities.stable_root(), state.liquid()) && !split_rootless_feed(z, state)) return false;
    for (int round = 0; round < 8; ++round) {
      AnyPhase trial;
      const double least_tpd = StabilityTest(*this, state).deepest_trial(trial);
      if (least_tpd > -(state.count == 1 ? rounding_of(state.liquid()) : split_tolerance))
        return state.count == 1 || are_on_outer_branches(model_, state, p_);
      // On a phase boundary, or at a critical point, rounding may leave nothing to descend.
      const bool is_marginal = least_tpd > -1e-10;
      if (state.count == 1 && split_feed(z, trial, least_tpd, state)) continue;
      if ((is_marginal && state.count == 1) || !MultiphaseSplit(*this, z).run(trial, state)) return is_marginal;
    }
    return false;
  }

 private:
  HELMFLASH_INLINE bool split_feed(const PerComponent& z, const AnyPhase& trial, double least_tpd,
                                   AnyEquilibrium& state) const {
    const AnyPhase feed = state.liquid();
    state.gas() = trial;
    if (TwoPhaseSplit(*this).from_feed(z, least_tpd, state)) return true;
    state.count = 1;
    state.liquid() = feed;
    return false;
  }

  /// Deep in the dome the feed may have no outer root, and then it must split. Wilson's ratios give the first phases.
  HELMFLASH_OUTLINE bool split_rootless_feed(const PerComponent& z, AnyEquilibrium& state) const {
    for (int power = 1; power <= 4; power *= 2) {
      bool exist = true;
      for (int k = 0; k < 2; ++k) {
        PerComponent amount = {};
        for (int i = 0; i < n_; ++i) amount[i] = log(z[i]) + (k == 0 ? -power : power) * wilson_ln_K(model_, i, T_, p_);
        const DensitySolver densities(model_, T_, p_, amount);
        exist =
            exist && densities.set(densities.root_preferring(k == 0 ? Branch::liquid : Branch::gas), state.phase[k]);
      }
      if (!exist) continue;
      state.count = 2;
      state.beta[1] = 0.5;
      if (MultiphaseSplit(*this, z).from_any(state)) return true;
    }
    return false;
  }
};

}  // namespace helmflash::detail
