// The stages read some lanes that nothing has filled, and drop the results. Whatever lay on the stack there could be
// subnormal, and so very slow. These functions set such lanes to zero.
#pragma once

#include <helmflash/kernels/cpu/block/block.hpp>

namespace helmflash::detail::inline HELMFLASH_ISA {

/// The arrays that this query has no need to fill. `count` is that of the tile's states.
template <class S>
HELMFLASH_INLINE void clear_unused_arrays(const Query& query, int count, Block<S>& block) {
  const Inputs inputs = query.equation.inputs;
  const auto clear = [&](LaneArray<S>& array, bool is_used) HELMFLASH_LAMBDA {
    if (is_used) return;
    for_each_pack<SeriesPack<S>>(count == 1 ? 2 * granule<S> : block_size<S>,
                                 [&](int i) HELMFLASH_LAMBDA { array.set(i, SeriesPack<S>(0)); });
  };
  clear(block.ln_tau, count == block_size<S>);
  clear(block.ln_delta, query.entropy);
  clear(block.s0, query.entropy);
  clear(block.u0, query.energy);
  clear(block.cv0_slope, tau_order_for<MixedPack<S>>(inputs) == 3);
  clear(block.step_T, needs_guesses(inputs) && !is_given(inputs, Property::T));
  clear(block.step_rho, needs_guesses(inputs) && !is_given(inputs, Property::rho));
}

/// The lanes that a block of one register leaves out, and that later stages read with wider packs.
HELMFLASH_INLINE void clear_spare_lanes(Block<double>& block) {
  using Spare = Pack<double, 1>;
  const auto clear = [](LaneArray<double>& array, int registers) HELMFLASH_LAMBDA {
    unrolled<tuning.series>([&](int k) HELMFLASH_LAMBDA {
      if (k > 0 && k < registers) array.set(k * Spare::lanes, Spare(0));
    });
  };
  const auto clear_each = [&](int registers, auto&... array) HELMFLASH_LAMBDA { (clear(array, registers), ...); };
  unrolled<derivative_count>([&](int k) HELMFLASH_LAMBDA { clear(block.residual[k], tuning.mixed); });
  clear_each(tuning.mixed, block.ln_delta, block.u0, block.s0, block.cv0, block.cv0_slope);
  clear_each(tuning.series, block.solved.dp_dT_reduced, block.solved.dp_drho_reduced, block.solved.cp_over_cv);
  unrolled<member_count>([&](int k) HELMFLASH_LAMBDA { clear(block.solved.member[k], tuning.series); });
}

}  // namespace helmflash::detail::inline HELMFLASH_ISA
