// A gas beside one liquid, where at equilibrium that liquid splits. This is the bubble point that a flash of only two
// phases gives.
#pragma once

#include <helmflash/kernels/mixture/settle.hpp>

namespace helmflash::detail {

/// From an equilibrium of three or more phases with the given Q. Returns false if no such state lies near it.
HELMFLASH_OUTLINE inline bool merge_liquids(const MixtureModel& model, const PerComponent& z, const BothGiven& given,
                                            AnyEquilibrium& state) {
  PerComponent ln_amount = {};
  for (int i = 0; i < model.count; ++i) {
    double moles = 0;
    for (int k = 0; k < state.count; ++k) moles += k == 1 ? 0 : state.moles(k) * state.phase[k].x[i];
    ln_amount[i] = log(moles);
  }
  const DensitySolver merged(model, state.gas().T, state.gas().pressure(), ln_amount);
  state.count = 2;
  return merged.set(merged.root_of(Branch::liquid), state.liquid()) &&
         solve_coexistence(model, &z, given, 60, state, 1e-13) && has_gas(model, state) &&
         mass_density(model, state.gas()) < mass_density(model, state.liquid()) &&
         are_on_outer_branches(model, state, state.gas().pressure());
}

}  // namespace helmflash::detail
