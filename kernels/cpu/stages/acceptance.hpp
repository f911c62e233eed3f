// The tests of `accepted_roots`, over a block.
#pragma once

#include <helmflash/kernels/cpu/block/states.hpp>
#include <helmflash/kernels/flash/acceptance.hpp>

namespace helmflash::detail::inline HELMFLASH_ISA {

HELMFLASH_STAGE inline Lanes find_certain(const Query& query, const Rough& __restrict rough, int count) {
  using F = GuessPack;
  const Model& __restrict model = *query.equation.model;
  const Branch branch = query.options.phase;
  return Lanes::where<F>(count, [&](int i) HELMFLASH_LAMBDA {
    return is_certain(model, branch, rough.saturation(i), rough.at.T.get<F>(i), rough.at.rho.get<F>(i),
                      rough.at.p.get<F>(i));
  });
}

/// The lanes that are sure of both their phase and their range.
HELMFLASH_STAGE inline Lanes find_clear(const Query& query, const Rough& __restrict rough, int count) {
  using F = GuessPack;
  const Model& __restrict model = *query.equation.model;
  const auto find = [&](Branch branch, bool lines) HELMFLASH_LAMBDA {
    return Lanes::where<F>(count, [&](int i) HELMFLASH_LAMBDA {
      const Iterate<F> at = rough.at.iterate<F>(i);
      const F p = rough.at.p.get<F>(i);
      return is_certain(model, branch, rough.saturation(i), at.T, at.rho, p) &&
             is_well_inside(model, lines, at.T, at.rho, p);
    });
  };
  // The usual case gets a loop with no branch, whose constants stay in registers.
  const bool lines = has_lines(model);
  return query.options.phase == Branch::equilibrium && !lines ? find(Branch::equilibrium, false)
                                                              : find(query.options.phase, lines);
}

/// The exact test of the range. Returns the `doubtful` lanes that pass, and adds to `extrapolated`.
HELMFLASH_STAGE inline Lanes prove_range(const Query& query, const Lanes& doubtful, const States<double>& states,
                                         int count, Lanes& extrapolated) {
  using R = MixedPack<double>;
  const Limits limits = limits_of(query, query.equation.inputs);
  Lanes passed;
  for_each_pack<R>(count, [&](int i) HELMFLASH_LAMBDA {
    if (doubtful.of_pack<R>(i) == 0) return;
    State<R> state = states.get<R>(i);
    passed.add(i, is_in_range(*query.equation.model, limits, state).bits());
    extrapolated.add(i, state.extrapolated.bits());
  });
  return passed & doubtful;
}

/// The exact phase test. Returns the lanes that pass.
HELMFLASH_STAGE inline Lanes prove(const Query& query, const Lanes& doubtful, const States<double>& states, int count) {
  using R = MixedPack<double>;
  const Inputs inputs = query.equation.inputs;
  Lanes proven;
  for_each_pack<R>(count, [&](int i) HELMFLASH_LAMBDA {
    if (doubtful.of_pack<R>(i) == 0) return;
    const Mask<R> settled = size_of(inputs, states.block.step<R>(i)) < step_tolerance;
    State<R> state = states.get<R>(i);
    proven.add(
        i,
        is_proven(*query.equation.model, inputs, query.options.phase, mask_of<R>(doubtful, i), settled, state).bits());
    state.p.store(states[Property::p] + i);
  });
  return proven;
}

template <class S>
struct BlockTests {
  static constexpr bool in_float = std::is_same_v<S, float>;
  const Query& query;
  const Rough& rough;
  const States<S>& states;
  int count;
  Lanes& extrapolated;

  HELMFLASH_INLINE Lanes safely_in_range(const Lanes& roots) const { return roots & find_clear(query, rough, count); }
  HELMFLASH_INLINE Lanes in_range(const Lanes& roots) const {
    return prove_range(query, roots, states, count, extrapolated);
  }
  HELMFLASH_INLINE Lanes fast_phase(const Lanes& roots) const { return roots & find_certain(query, rough, count); }
  HELMFLASH_INLINE Lanes exact_phase(const Lanes& roots) const { return prove(query, roots, states, count); }
};

}  // namespace helmflash::detail::inline HELMFLASH_ISA
