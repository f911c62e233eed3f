// One register of AVX2 with FMA.
#pragma once

#include <immintrin.h>

#include <helmflash/core/portability.hpp>
#include <helmflash/kernels/cpu/packs/tuning.hpp>

#define HELMFLASH_ISA avx2

namespace helmflash::detail::inline avx2 {

inline constexpr Tuning tuning{.register_bytes = 32,
                               .block_bytes = 512,
                               .series = 4,
                               .powers = 2,
                               .sums = 1,
                               .state = 1,
                               .mixed = 2,
                               .guess = 2,
                               .fixed_terms = true};

/// baseline.hpp says what each operation does.
template <class Number>
struct Register;

template <>
struct Register<double> {
  using Vector = double __attribute__((vector_size(tuning.register_bytes)));
  using Flags = decltype(Vector() < Vector());
  HELMFLASH_INLINE static Vector mul_add(Vector a, Vector b, Vector c) { return _mm256_fmadd_pd(a, b, c); }
  HELMFLASH_INLINE static Vector larger(Vector a, Vector b) { return _mm256_max_pd(a, b); }
  HELMFLASH_INLINE static Vector smaller(Vector a, Vector b) { return _mm256_min_pd(a, b); }
  HELMFLASH_INLINE static Vector sqrt(Vector x) { return _mm256_sqrt_pd(x); }
  HELMFLASH_INLINE static Flags less(Vector a, Vector b) { return Flags(_mm256_cmp_pd(a, b, _CMP_LT_OQ)); }
  HELMFLASH_INLINE static Flags less_equal(Vector a, Vector b) { return Flags(_mm256_cmp_pd(a, b, _CMP_LE_OQ)); }
  HELMFLASH_INLINE static Flags equal(Vector a, Vector b) { return Flags(_mm256_cmp_pd(a, b, _CMP_EQ_OQ)); }
  HELMFLASH_INLINE static Vector select(Flags flags, Vector yes, Vector no) {
    return _mm256_blendv_pd(no, yes, Vector(flags));
  }
  HELMFLASH_INLINE static unsigned bits(Flags flags) { return unsigned(_mm256_movemask_pd(Vector(flags))); }
  HELMFLASH_INLINE static Vector quotient(Vector a, Vector b) { return a / b; }
  HELMFLASH_INLINE static Vector root(Vector x) { return sqrt(x); }
  HELMFLASH_INLINE static Vector load_parts(const double* const* row, int first) {
    return _mm256_loadu2_m128d(row[1] + first, row[0] + first);
  }
};

template <>
struct Register<float> {
  using Vector = float __attribute__((vector_size(tuning.register_bytes)));
  using Flags = decltype(Vector() < Vector());
  HELMFLASH_INLINE static Vector mul_add(Vector a, Vector b, Vector c) { return _mm256_fmadd_ps(a, b, c); }
  HELMFLASH_INLINE static Vector larger(Vector a, Vector b) { return _mm256_max_ps(a, b); }
  HELMFLASH_INLINE static Vector smaller(Vector a, Vector b) { return _mm256_min_ps(a, b); }
  HELMFLASH_INLINE static Vector sqrt(Vector x) { return _mm256_sqrt_ps(x); }
  HELMFLASH_INLINE static Flags less(Vector a, Vector b) { return Flags(_mm256_cmp_ps(a, b, _CMP_LT_OQ)); }
  HELMFLASH_INLINE static Flags less_equal(Vector a, Vector b) { return Flags(_mm256_cmp_ps(a, b, _CMP_LE_OQ)); }
  HELMFLASH_INLINE static Flags equal(Vector a, Vector b) { return Flags(_mm256_cmp_ps(a, b, _CMP_EQ_OQ)); }
  HELMFLASH_INLINE static Vector select(Flags flags, Vector yes, Vector no) {
    return _mm256_blendv_ps(no, yes, Vector(flags));
  }
  HELMFLASH_INLINE static unsigned bits(Flags flags) { return unsigned(_mm256_movemask_ps(Vector(flags))); }
  HELMFLASH_INLINE static Vector quotient(Vector a, Vector b) { return a / b; }
  HELMFLASH_INLINE static Vector root(Vector x) { return sqrt(x); }
  HELMFLASH_INLINE static Vector load_parts(const float* const* row, int first) {
    return _mm256_loadu2_m128(row[1] + first, row[0] + first);
  }
};

}  // namespace helmflash::detail::inline avx2
