// One register of what every CPU of its kind has: SSE2, NEON, or whatever the compiler makes of 16 bytes.
#pragma once

#if defined(__aarch64__)
#include <arm_neon.h>
#elif defined(__SSE2__)
#include <emmintrin.h>
#endif

#include <helmflash/core/portability.hpp>
#include <helmflash/kernels/cpu/packs/tuning.hpp>

#define HELMFLASH_ISA baseline

namespace helmflash::detail::inline baseline {

#if defined(__x86_64__)
// Only old CPUs run this, so it is built for little compile time.
inline constexpr Tuning tuning{.register_bytes = 16,
                               .block_bytes = 512,
                               .series = 2,
                               .powers = 1,
                               .sums = 1,
                               .state = 1,
                               .mixed = 1,
                               .guess = 1,
                               .fixed_terms = false};
#else
inline constexpr Tuning tuning{.register_bytes = 16,
                               .block_bytes = 512,
                               .series = 4,
                               .powers = 2,
                               .sums = 2,
                               .state = 2,
                               .mixed = 2,
                               .guess = 2,
                               .fixed_terms = true};
#endif

template <class Number>
struct Register {
  // NOLINTNEXTLINE(modernize-use-using): GCC drops the attribute from an alias of a dependent type
  typedef Number Vector __attribute__((vector_size(tuning.register_bytes)));
  using Flags = decltype(Vector() < Vector());
  static constexpr bool is_double = sizeof(Number) == sizeof(double);
  static constexpr int size = tuning.register_bytes / sizeof(Number);

  HELMFLASH_INLINE static Vector mul_add(Vector a, Vector b, Vector c) {
#if defined(__aarch64__)
    if constexpr (is_double) return vfmaq_f64(c, a, b);
    if constexpr (!is_double) return vfmaq_f32(c, a, b);
#else
    return a * b + c;
#endif
  }

  HELMFLASH_INLINE static Vector sqrt(Vector x) {
#if defined(__aarch64__)
    if constexpr (is_double) return vsqrtq_f64(x);
    if constexpr (!is_double) return vsqrtq_f32(x);
#elif defined(__SSE2__)
    if constexpr (is_double) return _mm_sqrt_pd(x);
    if constexpr (!is_double) return _mm_sqrt_ps(x);
#else
    for (int lane = 0; lane < size; ++lane) x[lane] = Number(__builtin_sqrt(x[lane]));
    return x;
#endif
  }

  // These give b for a NaN.
  HELMFLASH_INLINE static Vector larger(Vector a, Vector b) { return a > b ? a : b; }
  HELMFLASH_INLINE static Vector smaller(Vector a, Vector b) { return a < b ? a : b; }

  HELMFLASH_INLINE static Flags less(Vector a, Vector b) { return a < b; }
  HELMFLASH_INLINE static Flags less_equal(Vector a, Vector b) { return a <= b; }
  HELMFLASH_INLINE static Flags equal(Vector a, Vector b) { return a == b; }
  HELMFLASH_INLINE static Vector select(Flags flags, Vector yes, Vector no) {
    return Vector((flags & Flags(yes)) | (~flags & Flags(no)));
  }

  /// One bit for each lane.
  HELMFLASH_INLINE static unsigned bits(Flags flags) {
#if defined(__SSE2__)
    return unsigned(is_double ? _mm_movemask_pd(__m128d(flags)) : _mm_movemask_ps(__m128(flags)));
#else
    if constexpr (is_double) return unsigned((flags[0] & 1) | (flags[1] & 2));
    if constexpr (!is_double) return unsigned((flags[0] & 1) | (flags[1] & 2) | (flags[2] & 4) | (flags[3] & 8));
#endif
  }

  // As in physics/real.hpp.
  HELMFLASH_INLINE static Vector quotient(Vector a, Vector b) { return a / b; }
  HELMFLASH_INLINE static Vector root(Vector x) { return sqrt(x); }

  /// The k-th 16 bytes of the register come from row[k] + first.
  HELMFLASH_INLINE static Vector load_parts(const Number* const* row, int first) {
    Vector x;
    __builtin_memcpy(&x, row[0] + first, sizeof x);
    return x;
  }
};

}  // namespace helmflash::detail::inline baseline
