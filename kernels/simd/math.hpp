// exp and log on packs, within two units in the last place. They skip the special cases that the flashes
// screen out, and interleave the registers of a pack; bench/math_bench.cpp times them beside xsimd's.
// For programs written against release 0.1.0; it needs xsimd. The kernels have packs of their own, in cpu/.
#pragma once

#include <helmflash/kernels/simd/pack.hpp>

namespace helmflash::simd {

inline constexpr double log2_e = 0x1.71547652b82fep0;
// ln 2 in two parts, the first short enough that a small multiple of it is exact.
inline constexpr double ln2_high = 0x1.62e42feep-1;
inline constexpr double ln2_low = 0x1.a39ef35793c76p-33;

/// Horner's rule. Schemes with shorter chains need more registers than AVX2 has for a pack, and spill.
template <class R, int N>
HELMFLASH_INLINE R polynomial(const R& x, const double (&c)[N]) {
  R sum = c[N - 1];
  HELMFLASH_UNROLL
  for (int i = N - 2; i >= 0; --i) sum = mul_add(sum, x, R(c[i]));
  return sum;
}

/// (e^r - 1) / r = 1 + r q(r), with q the Chebyshev fit on |r| <= ln(2)/2. `unit` rescales r.
struct ExpSeries {
  double c[11];
  constexpr explicit ExpSeries(long double unit)
      : c{1,
          0.5000000000000001,
          0.16666666666666669,
          0.041666666666624164,
          0.008333333333330065,
          0.0013888888917196719,
          0.00019841269863040545,
          2.4801521322368692e-05,
          2.7557268480310024e-06,
          2.7620075879983367e-07,
          2.5100375832561234e-08} {
    long double power = 1;
    for (double& coefficient : c) coefficient = double(coefficient * (power *= unit));
  }
};

/// e^(x factor), for an exponent within 700 of zero. As a power of two it needs no second reduction step.
template <class T>
HELMFLASH_INLINE Twin<T> exp_of_product(const Twin<T>& x, double factor) {
  using R = Twin<T>;
  constexpr ExpSeries series(0.693147180559945309417232121458176568L);
  const R to_base_two = factor * log2_e;
  const R shifted = mul_add(x, to_base_two, R(detail::rounder));
  const R r = mul_add(x, to_base_two, detail::rounder - shifted);
  return add_bits(mul_add(polynomial(r, series.c), r, R(1)), shift_bits_left(shifted, 52));
}

/// The argument is held to [-700, 700].
template <class T>
HELMFLASH_INLINE Twin<T> exp(const Twin<T>& argument) {
  using R = Twin<T>;
  constexpr ExpSeries series(1);
  constexpr double biased = detail::rounder + 1023;
  const R x = smaller(R(700), larger(R(-700), argument));
  const R shifted = mul_add(x, R(log2_e), R(biased));
  const R k = shifted - biased;
  const R r = mul_add(k, R(-ln2_low), mul_add(k, R(-ln2_high), x));
  const R scale = shift_bits_left(shifted, 52);
  return mul_add(polynomial(r, series.c), r * scale, scale);
}

/// For normal, positive x.
template <class T>
HELMFLASH_INLINE Twin<T> log(const Twin<T>& x) {
  using R = Twin<T>;
  // The Chebyshev fit of (2 atanh(s)/s - 2) / s^2 in s^2, for s = (m - 1)/(m + 1) and m within sqrt(2) of 1.
  constexpr double c[] = {0.666666666666667,   0.39999999999899505, 0.28571428625975487, 0.2222221113479508,
                          0.18182889125261723, 0.15331721600556042, 0.14616449685043406};
  constexpr double biased = detail::rounder + 1023;
  const R k = or_bits(shift_bits_right(x * 0x1.6a09e667f3bcdp0, 52), R(detail::rounder)) - biased;
  const R f = mul_add(x, shift_bits_left(biased - k, 52), R(-1));
  const R s = f / (f + 2.0);
  const R square = s * s;
  // 2 s = f - s f, which keeps the rounding of s out of the leading term.
  const R ln_m = mul_add(s, mul_add(square, polynomial(square, c), -f), f);
  return mul_add(k, R(ln2_high), mul_add(k, R(ln2_low), ln_m));
}

}  // namespace helmflash::simd
