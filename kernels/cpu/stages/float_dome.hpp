// The dome in single precision, over a block.
#pragma once

#include <helmflash/kernels/cpu/block/states.hpp>
#include <helmflash/kernels/flash/single_dome_flash.hpp>

namespace helmflash::detail::inline HELMFLASH_ISA {

/// Sets the arrays `curve_in_float` at the given pressures.
HELMFLASH_STAGE inline void follow_pressure_in_float(const Model& __restrict model, FloatGuess& __restrict float_guess,
                                                     Block<float>& __restrict block, int count) {
  using Wide = SeriesPack<float>;
  for_each_pack<Wide>(count, [&](int i) HELMFLASH_LAMBDA {
    const Cell<Wide> cell = float_dome_cell(model, float_guess.at.p.get<Wide>(i));
    float_guess.along_a.set(i, cell.local);
    cell.start.store_whole(float_guess.offset.lane + i);
  });
  using One = Pack<float, 1>;
  for_each_pack<One>(count, [&](int i) HELMFLASH_LAMBDA {
    One values[FloatDome::function_count];
    look_up_float_dome(model, float_guess.offset.lane + i, float_guess.along_a.get<One>(i), values);
    unrolled<FloatDome::function_count>([&](int k)
                                            HELMFLASH_LAMBDA { block.solved.curve_in_float[k].set(i, values[k]); });
  });
}

/// Returns the lanes that are answers.
template <Inputs Pair>
HELMFLASH_STAGE Lanes set_float_two_phase_states(const Model& __restrict model, Variables<float>& at,
                                                 const States<float>& where, int count) {
  using F = Pack<float, tuning.state>;
  const States<float> states = where;
  const LaneArray<float>* curve = states.block.solved.curve_in_float;
  return Lanes::where<F>(count, [&](int i) HELMFLASH_LAMBDA {
    F values[FloatDome::function_count];
    unrolled<FloatDome::function_count>([&](int k) HELMFLASH_LAMBDA { values[k] = curve[k].get<F>(i); });
    State<F> state;
    const Mask<F> sure = set_float_two_phase(model, Pair, at.x(Pair).get<F>(i), at.y(Pair).get<F>(i), values, state);
    states.set_with_quality(model, i, state);
    return sure;
  });
}

}  // namespace helmflash::detail::inline HELMFLASH_ISA
