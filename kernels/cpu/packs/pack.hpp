// Packs: several SIMD registers of double or float as one real type. One register's chain of dependent operations
// leaves the vector units idle; independent chains fill them.
#pragma once

#include <helmflash/kernels/cpu/packs/isa.hpp>
#include <helmflash/kernels/physics/real.hpp>
#include <type_traits>

namespace helmflash::detail::inline HELMFLASH_ISA {

template <class Number>
inline constexpr int register_lanes = tuning.register_bytes / sizeof(Number);

template <class Number, int Lanes>
struct VectorOf {
  // NOLINTBEGIN(modernize-use-using): GCC drops the attribute from an alias of a dependent type
  typedef Number Type __attribute__((vector_size(Lanes * sizeof(Number))));
  typedef Number Unaligned __attribute__((vector_size(Lanes * sizeof(Number)), aligned(sizeof(Number))));
  // NOLINTEND(modernize-use-using)
};

template <class Number, int Lanes = register_lanes<Number>>
HELMFLASH_INLINE auto load_vector(const Number* from) -> typename VectorOf<Number, Lanes>::Type {
  return *reinterpret_cast<const typename VectorOf<Number, Lanes>::Unaligned*>(from);
}

template <class Number, class Vector>
HELMFLASH_INLINE void store_vector(Vector x, Number* to) {
  *reinterpret_cast<typename VectorOf<Number, sizeof(Vector) / sizeof(Number)>::Unaligned*>(to) = x;
}

/// The same pattern within each 16 bytes. With n lanes there, indices from n on are b's.
template <int... Pattern, class Vector, int... Lane>
HELMFLASH_INLINE Vector shuffle_by(Vector a, Vector b, std::integer_sequence<int, Lane...> /*lanes*/) {
  constexpr int n = sizeof...(Pattern);
  constexpr int pattern[] = {Pattern...};
  constexpr int from[] = {(Lane / n * n + pattern[Lane % n] % n + pattern[Lane % n] / n * int(sizeof...(Lane)))...};
#if defined(__clang__)
  return __builtin_shufflevector(a, b, from[Lane]...);
#else
  return __builtin_shuffle(a, b, decltype(a < b){from[Lane]...});
#endif
}

template <int... Pattern, class Vector>
HELMFLASH_INLINE Vector shuffle(Vector a, Vector b) {
  return shuffle_by<Pattern...>(a, b, std::make_integer_sequence<int, sizeof(a) / sizeof(a[0])>());
}

/// Table offsets, left in memory where the address unit can read them one by one.
template <int Lanes>
struct Offsets {
  int lane[Lanes];
  HELMFLASH_INLINE operator const int*() const { return lane; }  // NOLINT(google-explicit-constructor)
};

template <class Number, int... I>
struct PackMask {
  using Ops = Register<Number>;
  using Flags = typename Ops::Flags;
  Flags flags[sizeof...(I)];

  HELMFLASH_INLINE friend PackMask operator&&(const PackMask& a, const PackMask& b) {
    return {{Flags(a.flags[I] & b.flags[I])...}};
  }
  HELMFLASH_INLINE friend PackMask operator||(const PackMask& a, const PackMask& b) {
    return {{Flags(a.flags[I] | b.flags[I])...}};
  }
  HELMFLASH_INLINE PackMask operator!() const { return {{Flags(~flags[I])...}}; }
  HELMFLASH_INLINE friend bool any(const PackMask& mask) { return Ops::bits(Flags((mask.flags[I] | ...))) != 0; }

  /// One bit for each lane.
  HELMFLASH_INLINE std::uint64_t bits() const {
    return ((std::uint64_t{Ops::bits(flags[I])} << unsigned(I * register_lanes<Number>)) | ...);
  }
};

/// Operations are spelled as expansions of I, the registers' numbers: loops take the compiler far longer.
template <class Number, int... I>
class PackOf {
  using Ops = Register<Number>;
  static constexpr int width = register_lanes<Number>;
  using Vector = typename VectorOf<Number, width>::Type;
  using Bits = typename VectorOf<std::conditional_t<sizeof(Number) == 8, std::uint64_t, std::uint32_t>, width>::Type;
  using Ints = typename VectorOf<int, width>::Type;
  using Mask = PackMask<Number, I...>;
  template <int>
  using EachVector = Vector;
  struct Registers {};

  HELMFLASH_INLINE explicit PackOf(Registers /*tag*/, EachVector<I>... x) : v_{x...} {}
  HELMFLASH_INLINE static PackOf of(EachVector<I>... x) { return PackOf(Registers(), x...); }

 public:
  using Element = Number;
  static constexpr bool has_float_precision = sizeof(Number) == sizeof(float);
  static constexpr int lanes = width * sizeof...(I);

  PackOf() = default;
  template <class Scalar, class = std::enable_if_t<std::is_arithmetic_v<Scalar>>>
  HELMFLASH_INLINE PackOf(Scalar x) : v_{((void)I, Number(x) - Vector())...} {}  // NOLINT(google-explicit-constructor)
  // Copying register by register keeps the compiler from a memcpy in narrower moves, which stalls the next load.
  HELMFLASH_INLINE PackOf(const PackOf& other) : v_{other.v_[I]...} {}
  HELMFLASH_INLINE PackOf& operator=(const PackOf& other) {  // NOLINT(bugprone-unhandled-self-assignment)
    ((v_[I] = other.v_[I]), ...);
    return *this;
  }

  HELMFLASH_INLINE static PackOf load(const Number* from) {
    return of(load_vector(from + std::ptrdiff_t{I} * width)...);
  }
  HELMFLASH_INLINE void store(Number* to) const { (store_vector(v_[I], to + std::ptrdiff_t{I} * width), ...); }

#define HELMFLASH_BINARY(name, value) \
  HELMFLASH_INLINE friend PackOf name(const PackOf& a, const PackOf& b) { return of((value)...); }
  HELMFLASH_BINARY(operator+, a.v_[I] + b.v_[I])
  HELMFLASH_BINARY(operator-, a.v_[I] - b.v_[I])
  HELMFLASH_BINARY(operator*, a.v_[I] * b.v_[I])
  HELMFLASH_BINARY(operator/, a.v_[I] / b.v_[I])
  HELMFLASH_BINARY(quotient, Ops::quotient(a.v_[I], b.v_[I]))
  HELMFLASH_BINARY(larger, Ops::larger(a.v_[I], b.v_[I]))
  HELMFLASH_BINARY(smaller, Ops::smaller(a.v_[I], b.v_[I]))
  HELMFLASH_BINARY(or_bits, Vector(Bits(a.v_[I]) | Bits(b.v_[I])))
  HELMFLASH_BINARY(add_bits, Vector(Bits(a.v_[I]) + Bits(b.v_[I])))
  HELMFLASH_BINARY(subtract_bits, Vector(Bits(a.v_[I]) - Bits(b.v_[I])))
#undef HELMFLASH_BINARY

  HELMFLASH_INLINE friend Mask operator<(const PackOf& a, const PackOf& b) {
    return {{Ops::less(a.v_[I], b.v_[I])...}};
  }
  HELMFLASH_INLINE friend Mask operator<=(const PackOf& a, const PackOf& b) {
    return {{Ops::less_equal(a.v_[I], b.v_[I])...}};
  }
  HELMFLASH_INLINE friend Mask operator==(const PackOf& a, const PackOf& b) {
    return {{Ops::equal(a.v_[I], b.v_[I])...}};
  }
  HELMFLASH_INLINE friend Mask operator>(const PackOf& a, const PackOf& b) { return b < a; }
  HELMFLASH_INLINE friend Mask operator>=(const PackOf& a, const PackOf& b) { return b <= a; }

  HELMFLASH_INLINE PackOf operator-() const { return of(-v_[I]...); }
  HELMFLASH_INLINE friend PackOf abs(const PackOf& x) { return of(Vector(Bits(x.v_[I]) & (~Bits() >> 1))...); }
  HELMFLASH_INLINE friend PackOf fraction_bits(const PackOf& x) {
    return of(Vector(Bits(x.v_[I]) & (~Bits() >> (has_float_precision ? 9 : 12)))...);
  }
  HELMFLASH_INLINE friend PackOf sqrt(const PackOf& x) { return of(Ops::sqrt(x.v_[I])...); }
  HELMFLASH_INLINE friend PackOf root(const PackOf& x) { return of(Ops::root(x.v_[I])...); }
  HELMFLASH_INLINE friend PackOf shift_bits_left(const PackOf& x, int count) {
    return of(Vector(Bits(x.v_[I]) << count)...);
  }
  HELMFLASH_INLINE friend PackOf shift_bits_right(const PackOf& x, int count) {
    return of(Vector(Bits(x.v_[I]) >> count)...);
  }

  HELMFLASH_INLINE friend PackOf mul_add(const PackOf& a, const PackOf& b, const PackOf& c) {
    return of(Ops::mul_add(a.v_[I], b.v_[I], c.v_[I])...);
  }

  HELMFLASH_INLINE friend PackOf select(const Mask& mask, const PackOf& yes, const PackOf& no) {
    return of(Ops::select(mask.flags[I], yes.v_[I], no.v_[I])...);
  }

  /// Only in single precision.
  HELMFLASH_INLINE friend PackOf rough_log(const PackOf& x) {
    return of(__builtin_convertvector(Ints(x.v_[I]), Vector)...);
  }

  HELMFLASH_INLINE void store_whole(int* to) const {
    (store_vector(__builtin_convertvector(v_[I], Ints), to + std::ptrdiff_t{I} * width), ...);
  }

  HELMFLASH_INLINE friend Offsets<lanes> offset_of(const PackOf& x) {
    Offsets<lanes> offsets;
    x.store_whole(offsets.lane);
    // Or the compiler extracts them from the register, on the ports that the shuffles need.
    asm("" : "+m"(offsets));
    return offsets;
  }

  /// Each lane's row is loaded and the rows are transposed, which beats gather instructions.
  HELMFLASH_INLINE friend void gather4(const Number* table, const int* offset, PackOf* out) {
    (gather_register<I>(table, offset + std::ptrdiff_t{I} * width, out), ...);
  }

  HELMFLASH_INLINE friend void gather_cubics(const Number* table, const int* offset, const PackOf& x, PackOf* out) {
    (cubics_of_register<I>(table, offset + std::ptrdiff_t{I} * width, x.v_[I], out), ...);
  }

 private:
  template <int Index>
  HELMFLASH_INLINE static void transpose(Vector a, Vector b, Vector c, Vector d, PackOf* out) {
    const Vector low[] = {shuffle<0, 4, 1, 5>(a, b), shuffle<0, 4, 1, 5>(c, d)};
    const Vector high[] = {shuffle<2, 6, 3, 7>(a, b), shuffle<2, 6, 3, 7>(c, d)};
    out[0].v_[Index] = shuffle<0, 1, 4, 5>(low[0], low[1]);
    out[1].v_[Index] = shuffle<2, 3, 6, 7>(low[0], low[1]);
    out[2].v_[Index] = shuffle<0, 1, 4, 5>(high[0], high[1]);
    out[3].v_[Index] = shuffle<2, 3, 6, 7>(high[0], high[1]);
  }

  /// The table's rows for one lane of each 16 bytes of a register.
  class RowsOfLane {
   public:
    HELMFLASH_INLINE RowsOfLane(const Number* table, const int* offset, bool is_reused = true) {
      unrolled<parts>([&](int k) HELMFLASH_LAMBDA {
        const Number* row = table + offset[k * width / parts];
        // Or each load gets an indexed address, which Intel's cores split in two.
        if (is_reused) asm("" : "+r"(row));
        row_[k] = row;
      });
    }
    HELMFLASH_INLINE Vector operator()(int first) const { return Ops::load_parts(row_, first); }

   private:
    static constexpr int parts = tuning.register_bytes / 16;
    const Number* row_[parts];
  };

  template <int Index>
  HELMFLASH_INLINE static void gather_register(const Number* table, const int* offset, PackOf* out) {
    if constexpr (has_float_precision) {
      const auto once = [&](int lane) HELMFLASH_LAMBDA { return RowsOfLane(table, offset + lane, false)(0); };
      transpose<Index>(once(0), once(1), once(2), once(3), out);
    } else {
      unrolled<2>([&](int half) HELMFLASH_LAMBDA {
        const int first = 2 * half;
        const Vector even = RowsOfLane(table, offset)(first);
        const Vector odd = RowsOfLane(table, offset + 1)(first);
        out[first].v_[Index] = shuffle<0, 2>(even, odd);
        out[first + 1].v_[Index] = shuffle<1, 3>(even, odd);
      });
    }
  }

  /// Each lane's four cubics are summed as they lie in memory, so that only the sums have to be transposed.
  template <int Lane>
  HELMFLASH_INLINE static Vector cubics_of_lane(const Number* table, const int* offset, Vector x) {
    const RowsOfLane row(table, offset + Lane);
    const Vector at = shuffle<Lane, Lane, Lane, Lane>(x, x);
    return Ops::mul_add(Ops::mul_add(Ops::mul_add(row(12), at, row(8)), at, row(4)), at, row(0));
  }

  template <int Index>
  HELMFLASH_INLINE static void cubics_of_register(const Number* table, const int* offset, Vector x, PackOf* out) {
    transpose<Index>(cubics_of_lane<0>(table, offset, x), cubics_of_lane<1>(table, offset, x),
                     cubics_of_lane<2>(table, offset, x), cubics_of_lane<3>(table, offset, x), out);
  }

  Vector v_[sizeof...(I)];
};

template <class Number, int... I>
PackOf<Number, I...> pack_over(std::integer_sequence<int, I...>);

template <class Number, int Registers>
using Pack = decltype(pack_over<Number>(std::make_integer_sequence<int, Registers>()));

}  // namespace helmflash::detail::inline HELMFLASH_ISA
