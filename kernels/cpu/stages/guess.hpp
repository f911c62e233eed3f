// The stages that run in float for either precision: first guesses, and quick calls on the phase.
#pragma once

#include <helmflash/kernels/cpu/block/block.hpp>

namespace helmflash::detail::inline HELMFLASH_ISA {

/// In two passes, so that no load waits for its address. Returns the close calls of (T, p), if they are `Wanted`.
template <bool Wanted = false>
HELMFLASH_STAGE Lanes look_up_curve(const Model& __restrict model, Rough& __restrict rough, int count) {
  using F = GuessPack;
  for_each_pack<F>(count, [&](int i) HELMFLASH_LAMBDA {
    const Cell<F> cell = bound_cell(model, rough.at.T.get<F>(i));
    rough.along_a.set(i, cell.local);
    cell.start.store_whole(rough.offset.lane + i);
  });
  return Lanes::where<F>(count, [&](int i) HELMFLASH_LAMBDA {
    const RoughSaturation<F> curve = rough_saturation(model, rough.offset.lane + i, rough.along_a.get<F>(i));
    rough.p_sat.set(i, curve.p);
    rough.liquid.set(i, curve.liquid);
    rough.gas.set(i, curve.gas);
    return Wanted ? is_close_call(model, curve, rough.at.T.get<F>(i), rough.at.p.get<F>(i)) : Mask<F>{};
  });
}

/// Returns the lanes to try in the dome first, and sets the lightness.
template <Inputs Pair>
HELMFLASH_STAGE Lanes find_two_phase(const Equation& equation, Rough& __restrict rough, int count) {
  using F = GuessPack;
  if constexpr (Pair == Inputs::T_rho) {
    const Model& __restrict model = *equation.model;
    return Lanes::where<F>(count, [&](int i) HELMFLASH_LAMBDA {
      return is_within_rough_dome(model, rough.saturation(i), rough.at.T.get<F>(i), rough.at.rho.get<F>(i));
    });
  } else {
    const Guesses& __restrict guesses = *equation.guesses;
    for_each_pack<F>(count, [&](int i) HELMFLASH_LAMBDA {
      const Cell<F> cell = band_cell(guesses, Pair, rough.at.x(Pair).get<F>(i));
      rough.along_a.set(i, cell.local);
      cell.start.store_whole(rough.offset.lane + i);
    });
    return Lanes::where<F>(count, [&](int i) HELMFLASH_LAMBDA {
      const BandCall<F> call =
          band_call(guesses, rough.offset.lane + i, rough.along_a.get<F>(i), rough.at.y(Pair).get<F>(i));
      rough.lightness.set(i, call.lightness);
      return call.two_phase;
    });
  }
}

/// Places each state on its sheet, and then interpolates there: by then the first cells have reached the cache.
template <Inputs Pair>
HELMFLASH_STAGE void guess(const Query& query, Rough& __restrict rough, int count) {
  using F = GuessPack;
  const Equation equation = query.equation;
  const Branch branch = query.options.phase;
  const Row<float>& x = rough.at.x(Pair);
  const Row<float>& y = rough.at.y(Pair);
  for_each_pack<F>(count, [&](int i) HELMFLASH_LAMBDA {
    const Mask<F> light = is_light(*equation.model, Pair, branch, rough.p_sat.get<F>(i), rough.lightness.get<F>(i),
                                   x.get<F>(i), y.get<F>(i));
    const Patch<F> patch = single_phase_patch(equation, Pair, light, x.get<F>(i), y.get<F>(i));
    rough.along_a.set(i, patch.a);
    rough.along_b.set(i, patch.b);
    rough.patch.set(i, patch.offset);
    patch.offset.store_whole(rough.offset.lane + i);
  });
  using One = Pack<float, 1>;
  for_each_pack<One>(count, [&](int i) HELMFLASH_LAMBDA {
    const Patch<One> patch{rough.along_a.get<One>(i), rough.along_b.get<One>(i), rough.patch.get<One>(i)};
    const Iterate<One> at =
        single_phase_guess(*equation.guesses, Pair, rough.offset.lane + i, patch, x.get<One>(i), y.get<One>(i));
    if (!is_given(Pair, Property::T)) rough.at.T.set(i, at.T);
    if (!is_given(Pair, Property::rho)) rough.at.rho.set(i, at.rho);
  });
}

HELMFLASH_STAGE inline void guess_in_dome(const Equation& equation, Rough& __restrict rough, int count) {
  using F = GuessPack;
  for_each_pack<F>(count, [&](int i) HELMFLASH_LAMBDA {
    rough.at.T.set(i, dome_guess(*equation.guesses, rough.at.rho.get<F>(i), rough.at.other_y.get<F>(i)));
  });
}

/// The lanes whose given density is below the critical one.
HELMFLASH_STAGE inline Lanes find_light(const Model& model, const Rough& rough, int count) {
  return Lanes::where<GuessPack>(count,
                                 [&](int i) HELMFLASH_LAMBDA { return rough.at.rho.get<GuessPack>(i) < model.rhoc; });
}

}  // namespace helmflash::detail::inline HELMFLASH_ISA
