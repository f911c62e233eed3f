// What the physics needs of a real type, for one number. kernels/simd/pack.hpp gives the same for packs.
#pragma once

#include <cmath>
#include <cstdint>
#include <cstring>
#include <helmflash/core/portability.hpp>
#include <limits>

namespace helmflash::detail {

inline constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();
inline constexpr double infinity = std::numeric_limits<double>::infinity();

using std::abs;
using std::atan;
using std::exp;
using std::expm1;
using std::log;
using std::sqrt;

template <class R>
using Mask = decltype(R() < R());

/// A wide pack is summed in parts of at most `Registers` registers, so that the running sums stay in them.
template <class R, int Registers>
struct Parts {
  static constexpr int count = 1;
  using Part = R;
  template <class Whole>
  HELMFLASH_INLINE static Whole& of(Whole& x, unsigned /*part*/) {
    return x;
  }
};

HELMFLASH_INLINE double select(bool mask, double yes, double no) { return mask ? yes : no; }
HELMFLASH_INLINE double mul_add(double a, double b, double c) { return a * b + c; }
HELMFLASH_INLINE double larger(double a, double b) { return a > b ? a : b; }
HELMFLASH_INLINE double smaller(double a, double b) { return a < b ? a : b; }
HELMFLASH_INLINE double exp_of_product(double x, double factor) { return exp(x * factor); }
HELMFLASH_INLINE bool any(bool mask) { return mask; }

// Tables are built in long double, by the same physics.
inline long double mul_add(long double a, long double b, long double c) { return a * b + c; }
inline long double larger(long double a, long double b) { return a > b ? a : b; }
inline long double smaller(long double a, long double b) { return a < b ? a : b; }
inline long double exp_of_product(long double x, double factor) { return exp(x * factor); }

HELMFLASH_INLINE std::uint64_t bits_of(double x) {
  std::uint64_t bits = 0;
  memcpy(&bits, &x, sizeof x);
  return bits;
}

HELMFLASH_INLINE double from_bits(std::uint64_t bits) {
  double x = 0;
  memcpy(&x, &bits, sizeof x);
  return x;
}

HELMFLASH_INLINE double shift_bits_right(double x, int count) { return from_bits(bits_of(x) >> unsigned(count)); }
HELMFLASH_INLINE double shift_bits_left(double x, int count) { return from_bits(bits_of(x) << unsigned(count)); }
HELMFLASH_INLINE double or_bits(double x, double y) { return from_bits(bits_of(x) | bits_of(y)); }

/// Adding this rounds a small number to a whole one and leaves it in the low bits.
inline constexpr double rounder = 0x1.8p52;

/// The low 32 bits, as an offset into a table.
HELMFLASH_INLINE int low_bits(double x) { return int(std::uint32_t(bits_of(x))); }

/// Four consecutive numbers, starting at table[offset].
HELMFLASH_INLINE void gather4(const double* table, int offset, double* out) {
  for (int i = 0; i < 4; ++i) out[i] = table[offset + i];
}

/// The weighted sum of four such rows, `stride` apart.
HELMFLASH_INLINE void blend_rows(const double* table, int stride, int offset, const double* weight, double* out) {
  for (int i = 0; i < 4; ++i) {
    const double* at = table + offset + i;
    out[i] = 0;
    for (int row = 0; row < 4; ++row, at += stride) out[i] += weight[row] * *at;
  }
}

/// NaN goes to `low`, so that the result can index a table.
template <class R>
HELMFLASH_INLINE R clamped(const R& x, double low, double high) {
  return smaller(larger(x, R(low)), R(high));
}

/// log2(x) + 1023, linear within each octave. For x > 0.
template <class R>
HELMFLASH_INLINE R rough_log2(const R& x) {
  return (or_bits(shift_bits_right(x, 20), R(0x1p52)) - 0x1p52) * 0x1p-32;
}

}  // namespace helmflash::detail
