// exp and log on packs, within two units in the last place. They skip the special cases that the flashes
// screen out, and interleave the registers of a pack; bench/math_bench.cpp times them beside xsimd's.
#pragma once

#include <helmflash/kernels/simd/pack.hpp>

namespace helmflash::simd {

// ln 2 in two parts, the first short enough that a small multiple of it is exact.
inline constexpr double ln2_high = 0x1.62e42feep-1;
inline constexpr double ln2_low = 0x1.a39ef35793c76p-33;

/// Horner's rule on even and odd powers apart, which halves the chain of dependent operations.
template <class R, int N>
HELMFLASH_INLINE R polynomial(const R& x, const double (&c)[N]) {
  const R square = x * x;
  R parity[2];
  HELMFLASH_UNROLL
  for (int i = N - 1; i >= 0; --i) parity[i % 2] = i >= N - 2 ? R(c[i]) : mul_add(parity[i % 2], square, R(c[i]));
  return mul_add(parity[1], x, parity[0]);
}

/// The argument is held to [-700, 700].
template <class T>
HELMFLASH_INLINE Twin<T> exp(const Twin<T>& argument) {
  using R = Twin<T>;
  // 1 + r + r^2 q(r), with q the Chebyshev fit of (e^r - 1 - r) / r^2 on |r| <= ln(2)/2.
  constexpr double c[] = {1,
                          0.5000000000000001,
                          0.16666666666666669,
                          0.041666666666624164,
                          0.008333333333330065,
                          0.0013888888917196719,
                          0.00019841269863040545,
                          2.4801521322368692e-05,
                          2.7557268480310024e-06,
                          2.7620075879983367e-07,
                          2.5100375832561234e-08};
  constexpr double biased = detail::rounder + 1023;
  const R x = smaller(R(700), larger(R(-700), argument));
  const R shifted = mul_add(x, R(0x1.71547652b82fep0), R(biased));
  const R k = shifted - biased;
  const R r = mul_add(k, R(-ln2_low), mul_add(k, R(-ln2_high), x));
  const R scale = shift_bits_left(shifted, 52);
  return mul_add(polynomial(r, c), r * scale, scale);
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
