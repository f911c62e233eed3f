// Sets of a block's lanes, as bits.
#pragma once

#include <helmflash/kernels/cpu/block/lane_array.hpp>

namespace helmflash::detail::inline HELMFLASH_ISA {

class Lanes {
 public:
  static constexpr int words = block_size<float> / 64;

  HELMFLASH_INLINE static Lanes first(int count) {
    return each_word([&](int w) HELMFLASH_LAMBDA {
      return count >= 64 * (w + 1) ? ~0UL : count > 64 * w ? (1UL << unsigned(count - 64 * w)) - 1 : 0;
    });
  }

  /// The lanes for which test(i), a mask for the pack from lane i on, holds.
  template <class Real, class Test>
  HELMFLASH_INLINE static Lanes where(int count, const Test& test) {
    Lanes lanes;
    HELMFLASH_NO_UNROLL
    for (int first = 0; first < count; first += 64) {
      std::uint64_t word = 0;
      for_each_pack<Real>(count - first < 64 ? count - first : 64,
                          [&](int i) HELMFLASH_LAMBDA { word |= test(first + i).bits() << unsigned(i); });
      lanes.word_[first / 64] = word;
    }
    return lanes;
  }

  HELMFLASH_INLINE void add(int i, std::uint64_t bits) { word_[unsigned(i) / 64] |= bits << unsigned(i) % 64; }

  HELMFLASH_INLINE bool has(int lane) const { return (word_[unsigned(lane) / 64] >> unsigned(lane) % 64 & 1U) != 0; }

  /// Those of the pack from lane i on.
  template <class Real>
  HELMFLASH_INLINE std::uint64_t of_pack(int i) const {
    return word_[unsigned(i) / 64] >> unsigned(i) % 64 & ~0UL >> unsigned(64 - Real::lanes);
  }

  /// Removes the first pack that has any, and returns its first lane.
  template <class Real>
  HELMFLASH_INLINE int take_pack() {
    int w = 0;
    while (w + 1 < words && word_[w] == 0) ++w;
    const int first = __builtin_ctzll(word_[w]) / Real::lanes * Real::lanes;
    word_[w] &= ~(~0UL >> unsigned(64 - Real::lanes) << unsigned(first));
    return 64 * w + first;
  }

  HELMFLASH_INLINE Lanes operator&(const Lanes& other) const {
    return each_word([&](int w) HELMFLASH_LAMBDA { return word_[w] & other.word_[w]; });
  }
  HELMFLASH_INLINE Lanes operator|(const Lanes& other) const {
    return each_word([&](int w) HELMFLASH_LAMBDA { return word_[w] | other.word_[w]; });
  }
  HELMFLASH_INLINE Lanes operator-(const Lanes& other) const {
    return each_word([&](int w) HELMFLASH_LAMBDA { return word_[w] & ~other.word_[w]; });
  }

  HELMFLASH_INLINE bool any() const {
    std::uint64_t all = 0;
    for (const std::uint64_t word : word_) all |= word;
    return all != 0;
  }

  HELMFLASH_INLINE int count() const {
    int sum = 0;
    for (const std::uint64_t word : word_) sum += __builtin_popcountll(word);
    return sum;
  }

  template <class Function>
  HELMFLASH_INLINE void for_each(const Function& f) const {
    for (int w = 0; w < words; ++w) {
      for (std::uint64_t rest = word_[w]; rest != 0; rest &= rest - 1) f(64 * w + __builtin_ctzll(rest));
    }
  }

 private:
  template <class Function>
  HELMFLASH_INLINE static Lanes each_word(const Function& f) {
    Lanes lanes;
    unrolled<words>([&](int w) HELMFLASH_LAMBDA { lanes.word_[w] = f(w); });
    return lanes;
  }

  std::uint64_t word_[words] = {};
};

template <class Real>
HELMFLASH_INLINE Mask<Real> mask_of(const Lanes& lanes, int first) {
  double flags[Real::lanes];
  for (int k = 0; k < Real::lanes; ++k) flags[k] = double(lanes.of_pack<Real>(first) >> unsigned(k) & 1U);
  return Real::load(flags) > 0.0;
}

}  // namespace helmflash::detail::inline HELMFLASH_ISA
