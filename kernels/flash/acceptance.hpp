// The test that makes a root in one phase the answer. A GPU thread applies it to one state, and the CPU to a block.
#pragma once

#include <helmflash/core/portability.hpp>

namespace helmflash::detail {

/// Returns those of the `roots` that are answers. Each root `is_converged_and_stable`.
///
/// `Set` is a set of states, with |, - and any(). Each member of `tests` returns those of the given states that pass:
///
///     safely_in_range   In float: far from every limit of the range, and surely the phase that was asked for.
///     in_range          The exact test of the range. It also marks the states that are extrapolated.
///     fast_phase        In float: surely the phase that was asked for.
///     exact_phase       The exact test of the phase, for states beside the saturation curve.
///
/// A root in float gets only the first test. If it fails, the driver solves that state again in double.
template <class Set, class Tests>
HELMFLASH_INLINE Set accepted_roots(const Set& roots, const Tests& tests) {
  const Set safe = tests.safely_in_range(roots);
  if constexpr (Tests::in_float) {
    return safe;
  } else {
    if (!(roots - safe).any()) return safe;
    const Set in_range = tests.in_range(roots - safe);
    const Set sure_of_phase = tests.fast_phase(in_range);
    return safe | sure_of_phase | tests.exact_phase(in_range - sure_of_phase);
  }
}

/// A `Set` that holds one state or none.
struct OneLane {
  bool is_held;

  HELMFLASH_INLINE bool any() const { return is_held; }
  HELMFLASH_INLINE OneLane operator|(OneLane other) const { return {is_held || other.is_held}; }
  HELMFLASH_INLINE OneLane operator-(OneLane other) const { return {is_held && !other.is_held}; }
};

}  // namespace helmflash::detail
