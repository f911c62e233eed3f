// What the physics needs of a real type, for one number. cpu/pack.hpp gives the same for packs.
#pragma once

#include <cmath>
#include <cstdint>
#include <cstring>
#include <helmflash/core/portability.hpp>
#include <limits>
#include <utility>

namespace helmflash::detail {

inline constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();
inline constexpr double infinity = std::numeric_limits<double>::infinity();

using std::abs;
using std::atan;
using std::exp;
using std::expm1;
using std::log;
using std::sqrt;

template <class Real>
using Mask = decltype(Real() < Real());

/// Whether a real type has float's 24 bits.
template <class Real>
inline constexpr bool is_float = requires {
  requires Real::has_float_precision;
};

/// Whether it has more than double's 53, as tables are built with.
template <class Real>
inline constexpr bool is_extended = std::numeric_limits<Real>::digits > 53;

/// A coefficient in both precisions, so that a loop in float converts nothing.
struct Constant {
  double full;
  float in_float;
  bool operator==(const Constant&) const = default;
};

inline constexpr Constant constant(long double value) { return {double(value), float(value)}; }

template <class Real>
HELMFLASH_INLINE Real as(const Constant& c) {
  if constexpr (is_float<Real>) {
    return Real(c.in_float);
  } else {
    return Real(c.full);
  }
}

/// Adding this rounds a small number to a whole one and leaves it in the low bits.
template <class Real>
inline constexpr double rounder_of = is_float<Real> ? 0x1.8p23 : 0x1.8p52;
/// Keeps the logarithm of a pressure or density finite.
template <class Real>
inline constexpr double least_positive = is_float<Real> ? 1e-30 : 1e-300;

HELMFLASH_INLINE double select(bool mask, double yes, double no) { return mask ? yes : no; }
HELMFLASH_INLINE double mul_add(double a, double b, double c) { return a * b + c; }
HELMFLASH_INLINE double larger(double a, double b) { return a > b ? a : b; }
HELMFLASH_INLINE double smaller(double a, double b) { return a < b ? a : b; }
HELMFLASH_INLINE double exp_of_product(double x, double factor) { return exp(x * factor); }
HELMFLASH_INLINE bool any(bool mask) { return mask; }

// For a normal, finite b and a positive x, within two units in the last place. Some packs have a quicker way.
HELMFLASH_INLINE double quotient(double a, double b) { return a / b; }
HELMFLASH_INLINE double root(double x) { return sqrt(x); }

// Tables are built in long double, by the same physics.
inline long double select(bool mask, long double yes, long double no) { return mask ? yes : no; }
inline long double mul_add(long double a, long double b, long double c) { return a * b + c; }
inline long double larger(long double a, long double b) { return a > b ? a : b; }
inline long double smaller(long double a, long double b) { return a < b ? a : b; }
inline long double exp_of_product(long double x, double factor) { return exp(x * factor); }
inline long double quotient(long double a, long double b) { return a / b; }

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

/// A whole number, as an offset into a table.
HELMFLASH_INLINE int offset_of(double x) { return int(x); }

/// Four consecutive numbers, starting at table[offset].
template <class Number, class Real>
HELMFLASH_INLINE void gather4(const Number* table, int offset, Real* out) {
  HELMFLASH_UNROLL
  for (int i = 0; i < 4; ++i) out[i] = table[offset + i];
}

/// out[j] is the cubic in x whose i-th coefficient is table[offset + 4 i + j].
template <class Real>
HELMFLASH_INLINE void gather_cubics(const float* table, int offset, const Real& x, Real* out) {
  HELMFLASH_UNROLL
  for (int j = 0; j < 4; ++j) {
    const float* c = table + offset + j;
    out[j] = mul_add(mul_add(mul_add(Real(c[12]), x, Real(c[8])), x, Real(c[4])), x, Real(c[0]));
  }
}

/// NaN goes to `low`, so that the result can index a table.
template <class Real>
HELMFLASH_INLINE Real clamped(const Real& x, double low, double high) {
  return smaller(larger(x, Real(low)), Real(high));
}

template <class Real>
HELMFLASH_INLINE Real nearest_whole(const Real& x) {
  return (x + rounder_of<Real>)-rounder_of<Real>;
}

template <class Function, int... I>
HELMFLASH_INLINE void unrolled_over(const Function& f, std::integer_sequence<int, I...> /*indices*/) {
  (f(I), ...);
}

/// f(0) ... f(Count - 1), with no loop: arrays that f indexes stay in registers.
template <int Count, class Function>
HELMFLASH_INLINE void unrolled(const Function& f) {
  unrolled_over(f, std::make_integer_sequence<int, Count>());
}

}  // namespace helmflash::detail
