// Elementary functions on packs, within two units in the last place. They skip the special cases that the flashes
// screen out. bench/math_bench.cpp times them beside xsimd's.
#pragma once

#include <helmflash/kernels/cpu/packs/pack.hpp>

namespace helmflash::detail::inline HELMFLASH_ISA {

/// The layout of a number, and Chebyshev fits that are as exact as it is.
template <class Number>
struct Format;

template <>
struct Format<double> {
  static constexpr int fraction_bits = 52, bias = 1023, largest_exponent = 700;
  // ln 2 in two parts, the first short enough that a small multiple of it is exact.
  static constexpr double ln2_high = 0x1.62e42feep-1, ln2_low = 0x1.a39ef35793c76p-33;
  /// (e^r - 1) / r, for |r| <= ln(2)/2
  static constexpr double exp[] = {1,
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
  /// 2 atanh(s) / s in s^2, for s = (m - 1)/(m + 1) and m within sqrt(2) of 1
  static constexpr double log[] = {2,
                                   0.666666666666667,
                                   0.39999999999899505,
                                   0.28571428625975487,
                                   0.2222221113479508,
                                   0.18182889125261723,
                                   0.15331721600556042,
                                   0.14616449685043406};
  /// (atan(z)/z - 1) / z^2 in z^2, for |z| <= tan(pi/8)
  static constexpr double atan[] = {-0.3333333333333333,  0.1999999999999552,   -0.14285714284666542,
                                    0.11111111015256361,  -0.09090904578123903, 0.07692183190826087,
                                    -0.06664511447381948, 0.0585814891280221,   -0.0508544973794026,
                                    0.03923165829558719,  -0.01917688711906226};
};

template <>
struct Format<float> {
  static constexpr int fraction_bits = 23, bias = 127, largest_exponent = 80;
  static constexpr double ln2_high = 0x1.62e4p-1, ln2_low = 0x1.7f7d1cf79abcap-20;
  static constexpr double exp[] = {
      1, 0.5, 0.1666657702559799, 0.041666554662050534, 0.008363173074513711, 0.001392617611993558};
  static constexpr double log[] = {2, 0.6666668503957586, 0.3998878056602198, 0.2957994939197279};
  static constexpr double atan[] = {-0.33333286563942743, 0.19991237743030146, -0.14024142841863976,
                                    0.08520492035881333};
};

inline constexpr long double ln2 = 0.693147180559945309417232121458176568L;

/// Horner's rule. Schemes with shorter chains were slower: they add operations, and a pack's registers fill the waits.
template <class Real, int N>
HELMFLASH_INLINE Real polynomial(const Real& x, const double (&c)[N]) {
  Real sum = c[N - 1];
  unrolled<N - 1>([&](int i) HELMFLASH_LAMBDA { sum = mul_add(sum, x, Real(c[N - 2 - i])); });
  return sum;
}

/// (2^r - 1) / r
template <class Number>
struct BaseTwoSeries {
  static constexpr int size = sizeof(Format<Number>::exp) / sizeof(double);
  double c[size]{};
  constexpr BaseTwoSeries() {
    long double power = 1;
    for (int i = 0; i < size; ++i) c[i] = double(Format<Number>::exp[i] * (power *= ln2));
  }
};

/// e^(x factor), for an exponent within `largest_exponent` of zero. As a power of two it needs no second reduction
/// step.
template <class Number, int... I, class Real = PackOf<Number, I...>>
HELMFLASH_INLINE Real exp_of_product(const PackOf<Number, I...>& x, double factor) {
  static constexpr BaseTwoSeries<Number> series;
  const Real to_base_two = factor * double(1 / ln2);
  const Real shifted = mul_add(x, to_base_two, Real(rounder_of<Real>));
  const Real r = mul_add(x, to_base_two, rounder_of<Real> - shifted);
  return add_bits(mul_add(polynomial(r, series.c), r, Real(1)),
                  shift_bits_left(shifted, Format<Number>::fraction_bits));
}

/// e^x is scale + rest, with scale a power of two. The argument is held within `largest_exponent` of zero.
template <class Real>
HELMFLASH_INLINE void split_exp(const Real& argument, Real& scale, Real& rest) {
  using F = Format<typename Real::Element>;
  constexpr double biased = rounder_of<Real> + F::bias;
  const Real x = smaller(Real(F::largest_exponent), larger(Real(-F::largest_exponent), argument));
  const Real shifted = mul_add(x, Real(double(1 / ln2)), Real(biased));
  const Real k = shifted - biased;
  const Real r = mul_add(k, Real(-F::ln2_low), mul_add(k, Real(-F::ln2_high), x));
  scale = shift_bits_left(shifted, F::fraction_bits);
  rest = polynomial(r, F::exp) * (r * scale);
}

template <class Number, int... I, class Real = PackOf<Number, I...>>
HELMFLASH_INLINE Real exp(const PackOf<Number, I...>& x) {
  Real scale;
  Real rest;
  split_exp(x, scale, rest);
  return scale + rest;
}

template <class Number, int... I, class Real = PackOf<Number, I...>>
HELMFLASH_INLINE Real expm1(const PackOf<Number, I...>& x) {
  Real scale;
  Real rest;
  split_exp(x, scale, rest);
  return (scale - 1.0) + rest;
}

/// For normal, positive x.
template <class Number, int... I, class Real = PackOf<Number, I...>>
HELMFLASH_INLINE Real log(const PackOf<Number, I...>& x) {
  using F = Format<Number>;
  // x = 2^k m. Adding to the bits carries into the exponent from sqrt(2) on, on ports that arithmetic leaves idle.
  const Real least_m = 0x1.6a09e6p-1;
  const Real carried = add_bits(x, subtract_bits(Real(1), least_m));
  const Real exponent = shift_bits_right(carried, F::fraction_bits);
  const Real m = add_bits(fraction_bits(carried), least_m);
  const Real k = or_bits(exponent, Real(rounder_of<Real>)) - (rounder_of<Real> + F::bias);
  const Real s = quotient(m - 1.0, m + 1.0);
  return mul_add(s, polynomial(s * s, F::log), k * double(ln2));
}

/// For x >= 0.
template <class Number, int... I, class Real = PackOf<Number, I...>>
HELMFLASH_INLINE Real atan(const PackOf<Number, I...>& x) {
  constexpr double eighth_turn = 0.7853981633974483;
  // The angle from the nearest of 0, 45 and 90 degrees, whose sine and cosine are in this ratio.
  const Real sine = select(x > 0.41421356237309503, Real(1), Real(0));
  const Real cosine = select(x > 2.414213562373095, Real(0), Real(1));
  const Real z = quotient(mul_add(x, cosine, -sine), mul_add(x, sine, cosine));
  const Real square = z * z;
  return mul_add(sine + (1.0 - cosine), Real(eighth_turn),
                 mul_add(z * square, polynomial(square, Format<Number>::atan), z));
}

}  // namespace helmflash::detail::inline HELMFLASH_ISA
