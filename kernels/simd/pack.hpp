// Packs of several SIMD registers. One register's chain of dependent operations leaves the vector units
// idle; four independent chains fill them, and share the cost of reading a fluid's terms at run time.
// Deprecated: this folder stays unchanged for programs written against release 0.1.0, and needs xsimd. The kernels have
// packs of their own, in cpu/packs/.
#pragma once

#include <helmflash/kernels/physics/real.hpp>
#include <helmflash/kernels/simd/registers.hpp>

namespace helmflash::detail {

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

/// Adding this rounds a small number to a whole one and leaves it in the low bits.
inline constexpr double rounder = 0x1.8p52;

}  // namespace helmflash::detail

namespace helmflash::simd {

/// Two of T, side by side: registers, or twins themselves. Also serves for masks and table offsets.
template <class T>
struct Twin {
  T half[2];

  Twin() = default;
  HELMFLASH_INLINE Twin(const T& low, const T& high) : half{low, high} {}
  HELMFLASH_INLINE Twin(double x) : Twin(T(x), T(x)) {}  // NOLINT(google-explicit-constructor): constants in formulas
  // Copying register by register keeps the compiler from a memcpy in narrower moves, which stalls the next load.
  HELMFLASH_INLINE Twin(const Twin& other) : Twin(other.half[0], other.half[1]) {}
  HELMFLASH_INLINE Twin& operator=(const Twin& other) {  // NOLINT(bugprone-unhandled-self-assignment)
    half[0] = other.half[0];
    half[1] = other.half[1];
    return *this;
  }

#define HELMFLASH_BINARY(op)                                                                       \
  HELMFLASH_INLINE friend auto operator op(const Twin& a, const Twin& b) {                         \
    return Twin<decltype(a.half[0] op b.half[0])>(a.half[0] op b.half[0], a.half[1] op b.half[1]); \
  }
  HELMFLASH_BINARY(+)
  HELMFLASH_BINARY(-)
  HELMFLASH_BINARY(*)
  HELMFLASH_BINARY(/)
  HELMFLASH_BINARY(<)
  HELMFLASH_BINARY(<=)
  HELMFLASH_BINARY(>)
  HELMFLASH_BINARY(>=)
  HELMFLASH_BINARY(&&)
  HELMFLASH_BINARY(||)
#undef HELMFLASH_BINARY
  HELMFLASH_INLINE friend auto operator==(const Twin& a, const Twin& b) {
    return Twin<decltype(a.half[0] == b.half[0])>(a.half[0] == b.half[0], a.half[1] == b.half[1]);
  }
  HELMFLASH_INLINE Twin operator-() const { return {-half[0], -half[1]}; }
  HELMFLASH_INLINE Twin operator~() const { return {~half[0], ~half[1]}; }
  HELMFLASH_INLINE Twin operator!() const { return ~*this; }
};

}  // namespace helmflash::simd

template <class T, int Registers>
requires(sizeof(T) >=
         Registers *
             sizeof(helmflash::simd::Register)) struct helmflash::detail::Parts<helmflash::simd::Twin<T>, Registers> {
  using Half = Parts<T, Registers>;
  static constexpr int count = 2 * Half::count;
  using Part = typename Half::Part;
  template <class Whole>
  HELMFLASH_INLINE static auto& of(Whole& x, unsigned part) {
    return Half::of(x.half[part / Half::count], part % Half::count);
  }
};

namespace helmflash::simd {

#define HELMFLASH_LANEWISE(name)                                                         \
  template <class T, class... Rest>                                                      \
  HELMFLASH_INLINE Twin<T> name(const Twin<T>& first, const Twin<Rest>&... rest) {       \
    return {name(first.half[0], rest.half[0]...), name(first.half[1], rest.half[1]...)}; \
  }
HELMFLASH_LANEWISE(abs)
HELMFLASH_LANEWISE(sqrt)
HELMFLASH_LANEWISE(atan)
HELMFLASH_LANEWISE(expm1)
HELMFLASH_LANEWISE(mul_add)
HELMFLASH_LANEWISE(larger)
HELMFLASH_LANEWISE(smaller)
HELMFLASH_LANEWISE(or_bits)
HELMFLASH_LANEWISE(add_bits)
#undef HELMFLASH_LANEWISE

template <class M, class T>
HELMFLASH_INLINE Twin<T> select(const Twin<M>& mask, const Twin<T>& yes, const Twin<T>& no) {
  return {select(mask.half[0], yes.half[0], no.half[0]), select(mask.half[1], yes.half[1], no.half[1])};
}

template <class T>
HELMFLASH_INLINE Twin<T> shift_bits_left(const Twin<T>& x, int count) {
  return {shift_bits_left(x.half[0], count), shift_bits_left(x.half[1], count)};
}

template <class T>
HELMFLASH_INLINE Twin<T> shift_bits_right(const Twin<T>& x, int count) {
  return {shift_bits_right(x.half[0], count), shift_bits_right(x.half[1], count)};
}

/// How many points a real type or its mask holds.
template <class T>
inline constexpr int lanes = T::size;
template <class T>
inline constexpr int lanes<Twin<T>> = 2 * lanes<T>;

/// One bit for each lane of a mask.
template <class M>
HELMFLASH_INLINE std::uint32_t lane_bits(const Twin<M>& mask) {
  return lane_bits(mask.half[0]) | lane_bits(mask.half[1]) << unsigned(lanes<M>);
}

template <class M>
HELMFLASH_INLINE bool any(const Twin<M>& mask) {
  return any(mask.half[0] || mask.half[1]);
}

template <class T>
HELMFLASH_INLINE void load(const double* from, Twin<T>& to) {
  load(from, to.half[0]);
  load(from + lanes<T>, to.half[1]);
}

template <class T>
HELMFLASH_INLINE void store(const Twin<T>& from, double* to) {
  store(from.half[0], to);
  store(from.half[1], to + lanes<T>);
}

template <class T>
HELMFLASH_INLINE auto low_bits(const Twin<T>& x) {
  return Twin<decltype(low_bits(x.half[0]))>(low_bits(x.half[0]), low_bits(x.half[1]));
}

template <class O, class T>
HELMFLASH_INLINE void gather4(const double* table, const Twin<O>& offset, Twin<T>* out) {
  HELMFLASH_UNROLL
  for (int half = 0; half < 2; ++half) {
    T part[4];
    gather4(table, offset.half[half], part);
    HELMFLASH_UNROLL
    for (int i = 0; i < 4; ++i) out[i].half[half] = part[i];
  }
}

template <class O, class T>
HELMFLASH_INLINE void blend_rows(const double* table, int stride, const Twin<O>& offset, const Twin<T>* weight,
                                 Twin<T>* out) {
  // Each lane's rows are summed as they lie in memory, so that only the sum has to be transposed.
  constexpr int width = lanes<Twin<T>>;
  const auto* weights = reinterpret_cast<const double*>(weight);
  using P = detail::Parts<Twin<T>, 1>;
  HELMFLASH_UNROLL
  for (unsigned part = 0; part < P::count; ++part) {
    Register sums[4];
    blend_rows(table, stride, P::of(offset, part), weights + part * Register::size, width, sums);
    HELMFLASH_UNROLL
    for (int i = 0; i < 4; ++i) P::of(out[i], part) = sums[i];
  }
}

using Pack = Twin<Twin<Register>>;

}  // namespace helmflash::simd
