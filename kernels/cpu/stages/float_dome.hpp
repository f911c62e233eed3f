// The dome in single precision, over a block.
#pragma once

#include <helmflash/kernels/cpu/block/states.hpp>
#include <helmflash/kernels/flash/single_dome_flash.hpp>

namespace helmflash::detail::inline HELMFLASH_ISA {

/// Sets the rows `curve_in_single` at the given pressures.
HELMFLASH_STAGE inline void follow_pressure_in_single(const Model& __restrict model, Rough& __restrict rough,
                                                      Block<float>& __restrict block, int count) {
  using Wide = SeriesPack<float>;
  for_each_pack<Wide>(count, [&](int i) HELMFLASH_LAMBDA {
    const Cell<Wide> cell = single_dome_cell(model, rough.at.p.get<Wide>(i));
    rough.along_a.set(i, cell.local);
    cell.start.store_whole(rough.offset.lane + i);
  });
  using One = Pack<float, 1>;
  for_each_pack<One>(count, [&](int i) HELMFLASH_LAMBDA {
    One values[SingleDome::function_count];
    look_up_single_dome(model, rough.offset.lane + i, rough.along_a.get<One>(i), values);
    unrolled<SingleDome::function_count>([&](int k)
                                             HELMFLASH_LAMBDA { block.solved.curve_in_single[k].set(i, values[k]); });
  });
}

/// Returns the lanes that are answers.
template <Inputs Pair>
HELMFLASH_STAGE Lanes set_single_mixtures(const Model& __restrict model, Variables<float>& at,
                                          const States<float>& where, int count) {
  using F = Pack<float, tuning.state>;
  const States<float> states = where;
  const Row<float>* curve = states.block.solved.curve_in_single;
  return Lanes::where<F>(count, [&](int i) HELMFLASH_LAMBDA {
    F values[SingleDome::function_count];
    unrolled<SingleDome::function_count>([&](int k) HELMFLASH_LAMBDA { values[k] = curve[k].get<F>(i); });
    State<F> state;
    const Mask<F> sure = set_single_mixture(model, Pair, at.x(Pair).get<F>(i), at.y(Pair).get<F>(i), values, state);
    states.set_with_quality(model, i, state);
    return sure;
  });
}

}  // namespace helmflash::detail::inline HELMFLASH_ISA
