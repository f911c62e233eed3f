// One number for each state of a block, and a stage's loop over such an array.
#pragma once

#include <helmflash/kernels/cpu/packs/elementary.hpp>

namespace helmflash::detail::inline HELMFLASH_ISA {

template <class S>
inline constexpr int block_size = tuning.block_bytes / sizeof(S);

// The packs that several stages work on. S is double or float.
template <class S>
using SeriesPack = Pack<S, tuning.series>;
template <class S>
using MixedPack = Pack<S, tuning.mixed>;
using GuessPack = Pack<float, tuning.guess>;

/// A short block is filled up to a multiple of this, with copies of its last state.
template <class S>
inline constexpr int granule = SeriesPack<S>::lanes;

template <class S, int Size = block_size<S>>
struct alignas(64) LaneArray {
  S lane[Size];

  template <class Real>
  HELMFLASH_INLINE Real get(int i) const {
    return Real::load(lane + i);
  }
  template <class Real>
  HELMFLASH_INLINE void set(int i, const Real& x) {
    x.store(lane + i);
  }
};

/// Calls f(i) for the first lane of each pack. `count` is positive.
template <class Real, class Function>
HELMFLASH_INLINE void for_each_pack(int count, const Function& f) {
  if (count <= 0) __builtin_unreachable();
  HELMFLASH_NO_UNROLL
  for (int i = 0; i < count; i += Real::lanes) f(i);
}

/// Whether a block is so short that its stages wait on one chain of operations, and wider packs would only add work: a
/// solver's single state, or the few retries that end a batch.
template <class S>
HELMFLASH_INLINE constexpr bool is_one_register(int count) {
  return std::is_same_v<S, double> && count <= register_lanes<S>;
}

/// Calls f(std::type_identity<Real>()) with `Wide`, or with one register if that holds the block.
template <class Wide, class Function>
HELMFLASH_INLINE void with_pack(int count, const Function& f) {
  using S = typename Wide::Element;
  if constexpr (std::is_same_v<S, double> && tuning.fixed_terms) {
    if (is_one_register<S>(count)) return f(std::type_identity<Pack<S, 1>>());
  }
  f(std::type_identity<Wide>());
}

/// A stage is one small loop over `count` lanes. Each stands alone, so that it keeps its few values in registers and
/// its code in the CPU's cache of decoded instructions.
#define HELMFLASH_STAGE __attribute__((noinline))

/// Calls f(i) for the first lane of each register of doubles, a granule at a time.
template <class Function>
HELMFLASH_INLINE void for_each_register(int count, const Function& f) {
  for_each_pack<SeriesPack<double>>(count, [&](int first) HELMFLASH_LAMBDA {
    unrolled<tuning.series>([&](int k) HELMFLASH_LAMBDA { f(first + k * register_lanes<double>); });
  });
}

template <class Vector, class To>
HELMFLASH_INLINE void store_converted(Vector values, To* to) {
  store_vector(__builtin_convertvector(values, typename VectorOf<To, register_lanes<double>>::Type), to);
}

template <class From, class To>
HELMFLASH_STAGE void convert(const From* __restrict from, To* __restrict to, int count) {
  for_each_register(count, [&](int i) HELMFLASH_LAMBDA {
    store_converted(load_vector<From, register_lanes<double>>(from + i), to + i);
  });
}

}  // namespace helmflash::detail::inline HELMFLASH_ISA
