// One SIMD register of the instruction set that this translation unit is compiled for.
// For programs written against release 0.1.0; it needs xsimd. The kernels have packs of their own, in cpu/.
#pragma once

#include <cstdint>
#include <helmflash/core/portability.hpp>
#include <xsimd/xsimd.hpp>

namespace xsimd {
/// Here, so that the physics finds it by its arguments.
template <class A>
HELMFLASH_INLINE batch<double, A> mul_add(batch<double, A> a, batch<double, A> b, batch<double, A> c) {
  return fma(a, b, c);
}
}  // namespace xsimd

namespace helmflash::simd {

#if defined(__AVX512F__)
using Arch = xsimd::avx512f;
#elif defined(__AVX2__) && defined(__FMA__)
using Arch = xsimd::fma3<xsimd::avx2>;
#elif defined(__SSE2__)
using Arch = xsimd::sse2;
#else
using Arch = xsimd::default_arch;
#endif

// Every symbol that handles a register carries `Arch` in its name, so none is shared between instruction sets.
using Register = xsimd::batch<double, Arch>;
using RegisterMask = xsimd::batch_bool<double, Arch>;
using RegisterBits = xsimd::batch<std::uint64_t, Arch>;

HELMFLASH_INLINE Register or_bits(Register a, Register b) { return a | b; }
HELMFLASH_INLINE void load(const double* from, Register& to) { to = Register::load_unaligned(from); }
HELMFLASH_INLINE void store(Register from, double* to) { from.store_unaligned(to); }

HELMFLASH_INLINE Register add_bits(Register a, Register b) {
  return __builtin_bit_cast(Register, __builtin_bit_cast(RegisterBits, a) + __builtin_bit_cast(RegisterBits, b));
}

HELMFLASH_INLINE Register shift_bits_left(Register x, int count) {
  return __builtin_bit_cast(Register, __builtin_bit_cast(RegisterBits, x) << count);
}

HELMFLASH_INLINE Register shift_bits_right(Register x, int count) {
  return __builtin_bit_cast(Register, __builtin_bit_cast(RegisterBits, x) >> count);
}

/// Table offsets, left in memory where the address unit can read them one by one.
template <class A>
struct Offsets {
  std::uint32_t words[2 * xsimd::batch<double, A>::size];
  HELMFLASH_INLINE std::uint32_t operator[](std::size_t lane) const { return words[2 * lane]; }
};

HELMFLASH_INLINE Offsets<Arch> low_bits(Register x) { return __builtin_bit_cast(Offsets<Arch>, x); }

// `larger` and `smaller` return b for a NaN, as the x86 instructions do; xsimd's max and min do not promise it.
// `gather4` loads each lane's row and transposes, which beats four gather instructions.
#if defined(__AVX2__) && defined(__FMA__)

template <class A>
HELMFLASH_INLINE void transpose_rows(const double* table, const Offsets<A>& at, std::size_t lane, __m256d* out) {
  HELMFLASH_UNROLL
  for (int i = 0; i < 4; i += 2) {
    const __m256d even = _mm256_loadu2_m128d(table + at[lane + 2] + i, table + at[lane] + i);
    const __m256d odd = _mm256_loadu2_m128d(table + at[lane + 3] + i, table + at[lane + 1] + i);
    out[i] = _mm256_unpacklo_pd(even, odd);
    out[i + 1] = _mm256_unpackhi_pd(even, odd);
  }
}

/// With AVX-512, each register is made of two.
HELMFLASH_INLINE void join(const __m256d* rows, Register* out) {
  HELMFLASH_UNROLL
  for (int i = 0; i < 4; ++i) {
#if defined(__AVX512F__)
    out[i] = _mm512_insertf64x4(_mm512_castpd256_pd512(rows[i]), rows[4 + i], 1);
#else
    out[i] = rows[i];
#endif
  }
}

HELMFLASH_INLINE void gather4(const double* table, const Offsets<Arch>& at, Register* out) {
  __m256d rows[Register::size];
  HELMFLASH_UNROLL
  for (std::size_t lane = 0; lane < Register::size; lane += 4) transpose_rows(table, at, lane, rows + lane);
  join(rows, out);
}

/// The weight of a row for a lane is weight[row * width + lane].
HELMFLASH_INLINE void blend_rows(const double* table, std::ptrdiff_t stride, const Offsets<Arch>& at,
                                 const double* weight, std::ptrdiff_t width, Register* out) {
  __m256d columns[Register::size];
  HELMFLASH_UNROLL
  for (std::size_t first = 0; first < Register::size; first += 4) {
    __m256d sum[4];
    HELMFLASH_UNROLL
    for (std::size_t k = 0; k < 4; ++k) {
      const double* rows = table + at[first + k];
      sum[k] = _mm256_mul_pd(_mm256_broadcast_sd(weight + first + k), _mm256_loadu_pd(rows));
      HELMFLASH_UNROLL
      for (int row = 1; row < 4; ++row)
        sum[k] = _mm256_fmadd_pd(_mm256_broadcast_sd(weight + row * width + first + k),
                                 _mm256_loadu_pd(rows + row * stride), sum[k]);
    }
    const __m256d even[2] = {_mm256_unpacklo_pd(sum[0], sum[1]), _mm256_unpacklo_pd(sum[2], sum[3])};
    const __m256d odd[2] = {_mm256_unpackhi_pd(sum[0], sum[1]), _mm256_unpackhi_pd(sum[2], sum[3])};
    columns[first] = _mm256_permute2f128_pd(even[0], even[1], 0x20);
    columns[first + 1] = _mm256_permute2f128_pd(odd[0], odd[1], 0x20);
    columns[first + 2] = _mm256_permute2f128_pd(even[0], even[1], 0x31);
    columns[first + 3] = _mm256_permute2f128_pd(odd[0], odd[1], 0x31);
  }
  join(columns, out);
}

#else

HELMFLASH_INLINE void gather4(const double* table, const Offsets<Arch>& at, Register* out) {
  for (int i = 0; i < 4; ++i) {
    double values[Register::size];
    for (std::size_t lane = 0; lane < Register::size; ++lane) values[lane] = table[at[lane] + i];
    load(values, out[i]);
  }
}

HELMFLASH_INLINE void blend_rows(const double* table, std::ptrdiff_t stride, const Offsets<Arch>& at,
                                 const double* weight, std::ptrdiff_t width, Register* out) {
  for (int row = 0; row < 4; ++row) {
    Register values[4];
    gather4(table + row * stride, at, values);
    for (int i = 0; i < 4; ++i)
      out[i] = mul_add(values[i], Register::load_unaligned(weight + row * width), row == 0 ? Register(0.0) : out[i]);
  }
}

#endif

#if defined(__AVX512F__)
HELMFLASH_INLINE Register larger(Register a, Register b) { return _mm512_max_pd(a, b); }
HELMFLASH_INLINE Register smaller(Register a, Register b) { return _mm512_min_pd(a, b); }
HELMFLASH_INLINE std::uint32_t lane_bits(RegisterMask mask) { return mask.data; }
#elif defined(__AVX2__) && defined(__FMA__)
HELMFLASH_INLINE Register larger(Register a, Register b) { return _mm256_max_pd(a, b); }
HELMFLASH_INLINE Register smaller(Register a, Register b) { return _mm256_min_pd(a, b); }
HELMFLASH_INLINE std::uint32_t lane_bits(RegisterMask mask) { return std::uint32_t(_mm256_movemask_pd(mask)); }
#else
HELMFLASH_INLINE Register larger(Register a, Register b) { return xsimd::select(a > b, a, b); }
HELMFLASH_INLINE Register smaller(Register a, Register b) { return xsimd::select(a < b, a, b); }
HELMFLASH_INLINE std::uint32_t lane_bits(RegisterMask mask) {
  double flags[Register::size];
  store(xsimd::select(mask, Register(1.0), Register(0.0)), flags);
  std::uint32_t bits = 0;
  for (std::size_t lane = 0; lane < Register::size; ++lane) bits |= std::uint32_t(flags[lane]) << lane;
  return bits;
}
#endif

}  // namespace helmflash::simd
