// One register of AVX-512 F and DQ. The tests also build this on SIMDe, for CPUs that lack it.
#pragma once

#if !defined(HELMFLASH_EMULATE_AVX512)
#include <immintrin.h>
#endif

#include <helmflash/core/portability.hpp>
#include <helmflash/kernels/cpu/packs/tuning.hpp>

#define HELMFLASH_ISA avx512

namespace helmflash::detail::inline avx512 {

inline constexpr Tuning tuning{.register_bytes = 64,
                               .block_bytes = 512,
                               .series = 4,
                               .powers = 2,
                               .sums = 1,
                               .state = 2,
                               .mixed = 2,
                               .guess = 2,
                               .fixed_terms = true};

/// baseline.hpp says what each operation does.
template <class Number>
struct Register;

template <>
struct Register<double> {
  using Vector = double __attribute__((vector_size(tuning.register_bytes)));
  using Flags = __mmask8;
  HELMFLASH_INLINE static Vector mul_add(Vector a, Vector b, Vector c) { return _mm512_fmadd_pd(a, b, c); }
  HELMFLASH_INLINE static Vector larger(Vector a, Vector b) { return _mm512_max_pd(a, b); }
  HELMFLASH_INLINE static Vector smaller(Vector a, Vector b) { return _mm512_min_pd(a, b); }
  HELMFLASH_INLINE static Vector sqrt(Vector x) { return _mm512_sqrt_pd(x); }
  HELMFLASH_INLINE static Flags less(Vector a, Vector b) { return _mm512_cmp_pd_mask(a, b, _CMP_LT_OQ); }
  HELMFLASH_INLINE static Flags less_equal(Vector a, Vector b) { return _mm512_cmp_pd_mask(a, b, _CMP_LE_OQ); }
  HELMFLASH_INLINE static Flags equal(Vector a, Vector b) { return _mm512_cmp_pd_mask(a, b, _CMP_EQ_OQ); }
  HELMFLASH_INLINE static Vector select(Flags flags, Vector yes, Vector no) {
    return _mm512_mask_blend_pd(flags, no, yes);
  }
  HELMFLASH_INLINE static unsigned bits(Flags flags) { return flags; }

  // The divider is no wider than with AVX2, so these refine the 14-bit estimates instead.
  HELMFLASH_INLINE static Vector quotient(Vector a, Vector b) {
    const Vector estimate = _mm512_rcp14_pd(b);
    const Vector e = mul_add(-b, estimate, Vector() + 1);
    const Vector inverse = mul_add(estimate, e, estimate);
    const Vector q = a * inverse;
    return mul_add(mul_add(-b, q, a), inverse, q);
  }
  HELMFLASH_INLINE static Vector root(Vector x) {
    const Vector estimate = _mm512_rsqrt14_pd(x);
    const Vector rough = x * estimate;
    const Vector half = estimate * 0.5;
    const Vector e = mul_add(-rough, half, Vector() + 0.5);
    const Vector better = mul_add(rough, e, rough);
    return mul_add(mul_add(-better, better, x), mul_add(half, e, half), better);
  }

  HELMFLASH_INLINE static Vector load_parts(const double* const* row, int first) {
    const auto part = [&](int k) HELMFLASH_LAMBDA { return _mm_loadu_pd(row[k] + first); };
    return _mm512_insertf64x2(
        _mm512_insertf64x2(_mm512_insertf64x2(_mm512_castpd128_pd512(part(0)), part(1), 1), part(2), 2), part(3), 3);
  }
};

template <>
struct Register<float> {
  using Vector = float __attribute__((vector_size(tuning.register_bytes)));
  using Flags = __mmask16;
  HELMFLASH_INLINE static Vector mul_add(Vector a, Vector b, Vector c) { return _mm512_fmadd_ps(a, b, c); }
  HELMFLASH_INLINE static Vector larger(Vector a, Vector b) { return _mm512_max_ps(a, b); }
  HELMFLASH_INLINE static Vector smaller(Vector a, Vector b) { return _mm512_min_ps(a, b); }
  HELMFLASH_INLINE static Vector sqrt(Vector x) { return _mm512_sqrt_ps(x); }
  HELMFLASH_INLINE static Flags less(Vector a, Vector b) { return _mm512_cmp_ps_mask(a, b, _CMP_LT_OQ); }
  HELMFLASH_INLINE static Flags less_equal(Vector a, Vector b) { return _mm512_cmp_ps_mask(a, b, _CMP_LE_OQ); }
  HELMFLASH_INLINE static Flags equal(Vector a, Vector b) { return _mm512_cmp_ps_mask(a, b, _CMP_EQ_OQ); }
  HELMFLASH_INLINE static Vector select(Flags flags, Vector yes, Vector no) {
    return _mm512_mask_blend_ps(flags, no, yes);
  }
  HELMFLASH_INLINE static unsigned bits(Flags flags) { return flags; }

  HELMFLASH_INLINE static Vector quotient(Vector a, Vector b) {
    const Vector estimate = _mm512_rcp14_ps(b);
    const Vector q = a * estimate;
    return mul_add(mul_add(-b, q, a), estimate, q);
  }
  HELMFLASH_INLINE static Vector root(Vector x) {
    const Vector estimate = _mm512_rsqrt14_ps(x);
    const Vector rough = x * estimate;
    return mul_add(mul_add(-rough, rough, x), estimate * 0.5F, rough);
  }

  HELMFLASH_INLINE static Vector load_parts(const float* const* row, int first) {
    const auto part = [&](int k) HELMFLASH_LAMBDA { return _mm_loadu_ps(row[k] + first); };
    return _mm512_insertf32x4(
        _mm512_insertf32x4(_mm512_insertf32x4(_mm512_castps128_ps512(part(0)), part(1), 1), part(2), 2), part(3), 3);
  }
};

}  // namespace helmflash::detail::inline avx512
