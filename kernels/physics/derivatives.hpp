// The scaled derivatives of the residual Helmholtz energy, and what every kind of term needs to make them.
#pragma once

#include <helmflash/kernels/physics/terms.hpp>

namespace helmflash::detail {

/// The derivatives up to a total order: (i, j) is tau^i delta^j d^(i+j) alpha / (d tau^i d delta^j).
template <class Real, int Order>
struct Residual {
  static constexpr int size = (Order + 1) * (Order + 2) / 2;
  Real a[size];

  HELMFLASH_INLINE Real& operator()(int i, int j) { return a[slot(i, j)]; }
  HELMFLASH_INLINE const Real& operator()(int i, int j) const { return a[slot(i, j)]; }
};

/// Calls f(i, j) for each derivative with i + j <= Order and i <= TauOrder.
template <int Order, int TauOrder, int I = 0, class Function>
HELMFLASH_INLINE void for_each_derivative(const Function& f) {
  unrolled<Order - I + 1>([&](int j) HELMFLASH_LAMBDA { f(I, j); });
  if constexpr (I < TauOrder) for_each_derivative<Order, TauOrder, I + 1>(f);
}

/// Below this an exponential no longer counts, and stays clear of slow subnormal numbers.
template <class Real>
inline constexpr double least_exponent = is_float<Real> ? -50 : -230;

/// Leibniz's rule: out[k] = x^k f^(k) / f for k from 1 to 3, where f is a power of x times another factor. `p` holds
/// the power's falling factorials, and `e` the same ratios of the other factor.
template <class Real>
HELMFLASH_INLINE void times_power(const Real (&p)[3], const Real (&e)[3], Real* out) {
  out[1] = e[0] + p[0];
  out[2] = mul_add(e[0] + e[0], p[0], e[1] + p[1]);
  out[3] = mul_add(Real(3), mul_add(e[1], p[0], e[0] * p[1]), e[2] + p[2]);
}

/// Adds a term that is a function of tau times one of delta, from its value and those ratios.
template <int TauOrder, class Real, int Order>
HELMFLASH_INLINE void add_product(const Real& value, const Real* of_tau, const Real* of_delta,
                                  Residual<Real, Order>& sum) {
  for_each_derivative<Order, TauOrder>([&](int i, int j) HELMFLASH_LAMBDA {
    const Real by_tau = i == 0 ? value : value * of_tau[i];
    sum(i, j) = mul_add(by_tau, j == 0 ? Real(1) : of_delta[j], sum(i, j));
  });
}

}  // namespace helmflash::detail
