// One number in single precision. A plain float would turn double at the first constant of a formula.
#pragma once

#include <helmflash/kernels/physics/real.hpp>
#include <type_traits>

namespace helmflash::detail {

class Float {
 public:
  static constexpr bool has_float_precision = true;

  Float() = default;
  template <class Number, class = std::enable_if_t<std::is_arithmetic_v<Number>>>
  HELMFLASH_INLINE Float(Number x) : value_(float(x)) {}  // NOLINT(google-explicit-constructor): constants in formulas
  HELMFLASH_INLINE explicit operator float() const { return value_; }
  HELMFLASH_INLINE explicit operator double() const { return value_; }

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are a type and an operator
#define HELMFLASH_BINARY(Result, op) \
  HELMFLASH_INLINE friend Result operator op(Float a, Float b) { return a.value_ op b.value_; }
  HELMFLASH_BINARY(Float, +)
  HELMFLASH_BINARY(Float, -)
  HELMFLASH_BINARY(Float, *)
  HELMFLASH_BINARY(Float, /)
  HELMFLASH_BINARY(bool, <)
  HELMFLASH_BINARY(bool, <=)
  HELMFLASH_BINARY(bool, >)
  HELMFLASH_BINARY(bool, >=)
  HELMFLASH_BINARY(bool, ==)
#undef HELMFLASH_BINARY
  // NOLINTEND(bugprone-macro-parentheses)
  HELMFLASH_INLINE Float operator-() const { return -value_; }

  HELMFLASH_INLINE friend Float select(bool mask, Float yes, Float no) { return mask ? yes : no; }
  HELMFLASH_INLINE friend Float mul_add(Float a, Float b, Float c) { return a * b + c; }
  HELMFLASH_INLINE friend Float larger(Float a, Float b) { return a > b ? a : b; }
  HELMFLASH_INLINE friend Float smaller(Float a, Float b) { return a < b ? a : b; }
  HELMFLASH_INLINE friend Float quotient(Float a, Float b) { return a / b; }
  HELMFLASH_INLINE friend Float abs(Float x) { return fabsf(x.value_); }
  HELMFLASH_INLINE friend Float sqrt(Float x) { return sqrtf(x.value_); }
  HELMFLASH_INLINE friend Float root(Float x) { return sqrt(x); }
  HELMFLASH_INLINE friend Float exp(Float x) { return expf(x.value_); }
  HELMFLASH_INLINE friend Float exp_of_product(Float x, double factor) { return exp(x * factor); }
  HELMFLASH_INLINE friend Float expm1(Float x) { return expm1f(x.value_); }
  HELMFLASH_INLINE friend Float log(Float x) { return logf(x.value_); }
  HELMFLASH_INLINE friend Float atan(Float x) { return atanf(x.value_); }
  HELMFLASH_INLINE friend int offset_of(Float x) { return int(x.value_); }

  /// For x > 0: 2^23 (log2(x) + 127), linear within each octave.
  HELMFLASH_INLINE friend Float rough_log(Float x) {
    std::int32_t bits = 0;
    memcpy(&bits, &x.value_, sizeof bits);
    return bits;
  }

 private:
  float value_;
};

}  // namespace helmflash::detail
