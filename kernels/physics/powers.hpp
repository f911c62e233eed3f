// Every power of one variable that a sum needs. Most are products of earlier ones.
#pragma once

#include <helmflash/kernels/physics/real.hpp>

namespace helmflash::detail {

/// A function fitted twice: to double's precision, and with fewer terms to float's.
template <int MaxDegree>
struct Polynomial {
  int degree, float_degree;
  Constant c[MaxDegree + 1];
  bool operator==(const Polynomial&) const = default;
};

template <class Real, int MaxDegree>
HELMFLASH_INLINE int degree_in(const Polynomial<MaxDegree>& polynomial) {
  return is_float<Real> ? polynomial.float_degree : polynomial.degree;
}

/// Loops whose bounds are known only at run time, and loops whose bounds fold to constants.
struct Rolled {
  template <class Function>
  HELMFLASH_INLINE static void repeat(int begin, int end, const Function& f) {
    HELMFLASH_NO_UNROLL
    for (int i = begin; i < end; ++i) f(i);
  }
};

struct Unrolled {
  template <class Function>
  HELMFLASH_INLINE static void repeat(int begin, int end, const Function& f) {
    HELMFLASH_UNROLL
    for (int i = begin; i < end; ++i) f(i);
  }
};

template <class Loop, class Real, int MaxDegree>
HELMFLASH_INLINE Real horner(const Polynomial<MaxDegree>& polynomial, const Real& x) {
  const int degree = degree_in<Real>(polynomial);
  Real sum = as<Real>(polynomial.c[degree]);
  Loop::repeat(1, degree + 1,
               [&](int i) HELMFLASH_LAMBDA { sum = mul_add(sum, x, as<Real>(polynomial.c[degree - i])); });
  return sum;
}

/// How one power is made. A small multiple of ln x needs no range reduction, so a short series serves for it.
struct PowerStep {
  static constexpr int max_degree = 11;
  enum Kind { product, series, exponential };
  Kind kind;
  int left, right;  ///< The slots of the factors. The other kinds have only the left one.
  double exponent;  ///< Of the series or the exponential.
  Polynomial<max_degree> in_ln_x;
  bool operator==(const PowerStep&) const = default;
};

struct PowerPlan {
  /// The steps fill the slots after these.
  enum Slot { one, itself, inverse, given_slots };
  static constexpr int max_slots = 96;
  int count;
  PowerStep step[max_slots - given_slots];
  bool operator==(const PowerPlan&) const = default;
};

/// power(slot) reads a power that is already known.
template <class Loop, class Real, class Powers>
HELMFLASH_INLINE Real take_step(const PowerStep& step, const Real& ln_x, const Powers& power) {
  if (step.kind == PowerStep::product) return power(step.left) * power(step.right);
  const bool by_series = step.kind == PowerStep::series && !is_extended<Real>;
  const Real factor = by_series ? horner<Loop>(step.in_ln_x, ln_x) : exp(ln_x * step.exponent);
  return step.left == PowerPlan::one ? factor : factor * power(step.left);
}

/// Fills power[slot].
template <class Loop = Rolled, class Real>
HELMFLASH_INLINE void follow_plan(const PowerPlan& plan, const Real& x, const Real& inverse, const Real& ln_x,
                                  Real* power) {
  power[PowerPlan::one] = 1;
  power[PowerPlan::itself] = x;
  power[PowerPlan::inverse] = inverse;
  Loop::repeat(0, plan.count, [&](int i) HELMFLASH_LAMBDA {
    power[PowerPlan::given_slots + i] =
        take_step<Loop>(plan.step[i], ln_x, [&](int slot) HELMFLASH_LAMBDA { return power[slot]; });
  });
}

}  // namespace helmflash::detail
