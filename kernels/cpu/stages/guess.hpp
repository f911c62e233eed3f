// The stages that run in float for either precision: first guesses, and quick calls on the phase.
#pragma once

#include <helmflash/kernels/cpu/block/block.hpp>

namespace helmflash::detail::inline HELMFLASH_ISA {

/// In two passes, so that no load waits for its address. Returns the close calls of (T, p), if they are `Wanted`.
template <bool Wanted = false>
HELMFLASH_STAGE Lanes look_up_curve(const Model& __restrict model, FloatGuess& __restrict float_guess, int count) {
  using F = GuessPack;
  for_each_pack<F>(count, [&](int i) HELMFLASH_LAMBDA {
    const Cell<F> cell = bound_cell(model, float_guess.at.T.get<F>(i));
    float_guess.along_a.set(i, cell.local);
    cell.start.store_whole(float_guess.offset.lane + i);
  });
  return Lanes::where<F>(count, [&](int i) HELMFLASH_LAMBDA {
    const RoughSaturation<F> curve =
        rough_saturation(model, float_guess.offset.lane + i, float_guess.along_a.get<F>(i));
    float_guess.p_sat.set(i, curve.p);
    float_guess.liquid.set(i, curve.liquid);
    float_guess.gas.set(i, curve.gas);
    return Wanted ? is_close_call(model, curve, float_guess.at.T.get<F>(i), float_guess.at.p.get<F>(i)) : Mask<F>{};
  });
}

/// Returns the lanes to try in the dome first, and sets the lightness.
template <Inputs Pair>
HELMFLASH_STAGE Lanes find_two_phase(const Equation& equation, FloatGuess& __restrict float_guess, int count) {
  using F = GuessPack;
  if constexpr (Pair == Inputs::T_rho) {
    const Model& __restrict model = *equation.model;
    return Lanes::where<F>(count, [&](int i) HELMFLASH_LAMBDA {
      return is_within_rough_dome(model, float_guess.saturation(i), float_guess.at.T.get<F>(i),
                                  float_guess.at.rho.get<F>(i));
    });
  } else {
    const Guesses& __restrict guesses = *equation.guesses;
    for_each_pack<F>(count, [&](int i) HELMFLASH_LAMBDA {
      const Cell<F> cell = band_cell(guesses, Pair, float_guess.at.x(Pair).get<F>(i));
      float_guess.along_a.set(i, cell.local);
      cell.start.store_whole(float_guess.offset.lane + i);
    });
    return Lanes::where<F>(count, [&](int i) HELMFLASH_LAMBDA {
      const BandCall<F> call = band_call(guesses, float_guess.offset.lane + i, float_guess.along_a.get<F>(i),
                                         float_guess.at.y(Pair).get<F>(i));
      float_guess.lightness.set(i, call.lightness);
      return call.two_phase;
    });
  }
}

/// Places each state on its sheet, and then interpolates there: by then the first cells have reached the cache.
template <Inputs Pair>
HELMFLASH_STAGE void guess(const Query& query, FloatGuess& __restrict float_guess, int count) {
  using F = GuessPack;
  const Equation equation = query.equation;
  const Branch branch = query.options.phase;
  const LaneArray<float>& x = float_guess.at.x(Pair);
  const LaneArray<float>& y = float_guess.at.y(Pair);
  for_each_pack<F>(count, [&](int i) HELMFLASH_LAMBDA {
    const Mask<F> light = is_light(*equation.model, Pair, branch, float_guess.p_sat.get<F>(i),
                                   float_guess.lightness.get<F>(i), x.get<F>(i), y.get<F>(i));
    const Patch<F> patch = one_phase_patch(equation, Pair, light, x.get<F>(i), y.get<F>(i));
    float_guess.along_a.set(i, patch.a);
    float_guess.along_b.set(i, patch.b);
    float_guess.patch.set(i, patch.offset);
    patch.offset.store_whole(float_guess.offset.lane + i);
  });
  using One = Pack<float, 1>;
  for_each_pack<One>(count, [&](int i) HELMFLASH_LAMBDA {
    const Patch<One> patch{float_guess.along_a.get<One>(i), float_guess.along_b.get<One>(i),
                           float_guess.patch.get<One>(i)};
    const Iterate<One> at =
        one_phase_guess(*equation.guesses, Pair, float_guess.offset.lane + i, patch, x.get<One>(i), y.get<One>(i));
    if (!is_given(Pair, Property::T)) float_guess.at.T.set(i, at.T);
    if (!is_given(Pair, Property::rho)) float_guess.at.rho.set(i, at.rho);
  });
}

HELMFLASH_STAGE inline void guess_in_dome(const Equation& equation, FloatGuess& __restrict float_guess, int count) {
  using F = GuessPack;
  for_each_pack<F>(count, [&](int i) HELMFLASH_LAMBDA {
    float_guess.at.T.set(i,
                         dome_guess(*equation.guesses, float_guess.at.rho.get<F>(i), float_guess.at.other_y.get<F>(i)));
  });
}

/// The lanes whose given density is below the critical one.
HELMFLASH_STAGE inline Lanes find_light(const Model& model, const FloatGuess& float_guess, int count) {
  return Lanes::where<GuessPack>(
      count, [&](int i) HELMFLASH_LAMBDA { return float_guess.at.rho.get<GuessPack>(i) < model.rhoc; });
}

}  // namespace helmflash::detail::inline HELMFLASH_ISA
