// The tests of `accepted_roots`, over a block.
#pragma once

#include <helmflash/kernels/cpu/block/states.hpp>
#include <helmflash/kernels/flash/acceptance.hpp>

namespace helmflash::detail::inline HELMFLASH_ISA {

HELMFLASH_STAGE inline Lanes apply_fast_phase_test(const Query& query, const FloatGuess& __restrict float_guess,
                                                   int count) {
  using F = GuessPack;
  const Model& __restrict model = *query.equation.model;
  const Branch branch = query.options.phase;
  return Lanes::where<F>(count, [&](int i) HELMFLASH_LAMBDA {
    return passes_fast_phase_test(model, branch, float_guess.saturation(i), float_guess.at.T.get<F>(i),
                                  float_guess.at.rho.get<F>(i), float_guess.at.p.get<F>(i));
  });
}

/// The lanes that are sure of both their phase and their range.
HELMFLASH_STAGE inline Lanes find_safely_in_range(const Query& query, const FloatGuess& __restrict float_guess,
                                                  int count) {
  using F = GuessPack;
  const Model& __restrict model = *query.equation.model;
  const auto find = [&](Branch branch, bool lines) HELMFLASH_LAMBDA {
    return Lanes::where<F>(count, [&](int i) HELMFLASH_LAMBDA {
      const Iterate<F> at = float_guess.at.iterate<F>(i);
      const F p = float_guess.at.p.get<F>(i);
      return passes_fast_phase_test(model, branch, float_guess.saturation(i), at.T, at.rho, p) &&
             is_safely_in_range(model, lines, at.T, at.rho, p);
    });
  };
  // The usual case gets a loop with no branch, whose constants stay in registers.
  const bool lines = has_range_limits(model);
  return query.options.phase == Branch::equilibrium && !lines ? find(Branch::equilibrium, false)
                                                              : find(query.options.phase, lines);
}

/// The exact test of the range. Returns the `doubtful` lanes that pass, and adds to `extrapolated`.
HELMFLASH_STAGE inline Lanes apply_exact_range_test(const Query& query, const Lanes& doubtful,
                                                    const States<double>& states, int count, Lanes& extrapolated) {
  using Real = MixedPack<double>;
  const Limits limits = limits_of(query, query.equation.inputs);
  Lanes passed;
  for_each_pack<Real>(count, [&](int i) HELMFLASH_LAMBDA {
    if (doubtful.of_pack<Real>(i) == 0) return;
    State<Real> state = states.get<Real>(i);
    passed.add(i, is_in_range(*query.equation.model, limits, state).bits());
    extrapolated.add(i, state.extrapolated.bits());
  });
  return passed & doubtful;
}

/// The exact phase test. Returns the lanes that pass.
HELMFLASH_STAGE inline Lanes apply_exact_phase_test(const Query& query, const Lanes& doubtful,
                                                    const States<double>& states, int count) {
  using Real = MixedPack<double>;
  const Inputs inputs = query.equation.inputs;
  Lanes proven;
  for_each_pack<Real>(count, [&](int i) HELMFLASH_LAMBDA {
    if (doubtful.of_pack<Real>(i) == 0) return;
    const Mask<Real> settled = size_of(inputs, states.block.step<Real>(i)) < step_tolerance;
    State<Real> state = states.get<Real>(i);
    proven.add(i, passes_exact_phase_test(*query.equation.model, inputs, query.options.phase,
                                          mask_of<Real>(doubtful, i), settled, state)
                      .bits());
    state.p.store(states[Property::p] + i);
  });
  return proven;
}

template <class S>
struct BlockTests {
  static constexpr bool in_float = std::is_same_v<S, float>;
  const Query& query;
  const FloatGuess& float_guess;
  const States<S>& states;
  int count;
  Lanes& extrapolated;

  HELMFLASH_INLINE Lanes safely_in_range(const Lanes& roots) const {
    return roots & find_safely_in_range(query, float_guess, count);
  }
  HELMFLASH_INLINE Lanes in_range(const Lanes& roots) const {
    return apply_exact_range_test(query, roots, states, count, extrapolated);
  }
  HELMFLASH_INLINE Lanes fast_phase(const Lanes& roots) const {
    return roots & apply_fast_phase_test(query, float_guess, count);
  }
  HELMFLASH_INLINE Lanes exact_phase(const Lanes& roots) const {
    return apply_exact_phase_test(query, roots, states, count);
  }
};

}  // namespace helmflash::detail::inline HELMFLASH_ISA
