// The terms of eq. (2) that few fluids have. core/definition.hpp has their formulas.
#pragma once

#include <helmflash/core/conventions.hpp>
#include <helmflash/kernels/physics/derivatives.hpp>

namespace helmflash::detail {

/// x^k E^(k) for k from 0 to 3, of the exponent E(x) of a term.
template <class Real>
struct Exponent {
  Real e[4];
};

/// -g x^m, given that power.
template <class Real>
HELMFLASH_INLINE Exponent<Real> power_exponent(double g, double m, const Real& x_to_m) {
  const Real E = x_to_m * -g;
  return {{E, E * m, E * (m * (m - 1)), E * (m * (m - 1) * (m - 2))}};
}

/// -width (x - centre)^2
template <class Real>
HELMFLASH_INLINE Exponent<Real> gaussian_exponent(double width, double centre, const Real& x) {
  const Real off = x - centre;
  return {{off * off * -width, off * x * (-2 * width), x * x * (-2 * width), Real(0)}};
}

/// 1 / (beta (x - centre)^2 + b)
template <class Real>
HELMFLASH_INLINE Exponent<Real> hump_exponent(double beta, double centre, double b, const Real& x) {
  const Exponent<Real> u = gaussian_exponent(-beta, centre, x);
  const Real E = Real(1) / (u.e[0] + b);
  const Real r1 = u.e[1] * E;
  const Real r2 = u.e[2] * E;
  return {{E, -(E * r1), E * mul_add(r1 + r1, r1, -r2), E * r1 * (r2 - r1 * r1) * 6.0}};
}

/// out[k] = x^k f^(k) / f, for f = x^power exp(E).
template <class Real>
HELMFLASH_INLINE void ratios_of(double power, const Exponent<Real>& E, Real* out) {
  const Real second = mul_add(E.e[1], E.e[1], E.e[2]);
  times_power<Real>({Real(power), Real(power * (power - 1)), Real(power * (power - 1) * (power - 2))},
                    {E.e[1], second, mul_add(E.e[1], mul_add(Real(2), E.e[2], second), E.e[3])}, out);
}

template <class Real>
HELMFLASH_INLINE Real whole_power(const Real& x, double exponent) {
  Real power = 1;
  Rolled::repeat(0, int(exponent), [&](int /*k*/) HELMFLASH_LAMBDA { power = power * x; });
  return power;
}

template <class Real>
HELMFLASH_OUTLINE void add_separable_terms(const RareTerms& terms, const Real& tau, const Real& delta,
                                           Residual<Real, 3>& sum) {
  const Real ln_tau = log(tau);
  Rolled::repeat(0, terms.double_exponential_count + terms.associating_count, [&](int k) HELMFLASH_LAMBDA {
    double n = 0, d = 0, t = 0;
    Exponent<Real> in_delta;
    Exponent<Real> in_tau;
    if (k < terms.double_exponential_count) {
      const DoubleExponentialTerm& term = terms.double_exponential[k];
      n = term.n, d = term.d, t = term.t;
      in_delta = power_exponent(term.g, term.l, whole_power(delta, term.l));
      in_tau = power_exponent(term.h, term.m, term.m == 1 ? tau : exp(ln_tau * term.m));
    } else {
      const AssociatingTerm& term = terms.associating[k - terms.double_exponential_count];
      n = term.n, d = term.d, t = term.t;
      in_delta = gaussian_exponent(term.eta, term.epsilon, delta);
      in_tau = hump_exponent(term.beta, term.gamma, term.b, tau);
    }
    Real of_delta[4];
    Real of_tau[4];
    ratios_of(d, in_delta, of_delta);
    ratios_of(t, in_tau, of_tau);
    const Real exponent = mul_add(ln_tau, Real(t), in_delta.e[0] + in_tau.e[0]);
    const Real value =
        select(exponent > least_exponent<Real>, exp(larger(exponent, Real(least_exponent<Real>))), Real(0));
    add_product<3>(value * whole_power(delta, d) * n, of_tau, of_delta, sum);
  });
}

/// out[k] is the k-th derivative of factor |x|^power.
template <class Real>
HELMFLASH_INLINE void power_of_distance(double factor, double power, const Real& ln_distance, const Real& per_x,
                                        Real* out) {
  out[0] = exp(ln_distance * power) * factor;
  unrolled<3>([&](int k) HELMFLASH_LAMBDA { out[k + 1] = out[k] * per_x * (power - k); });
}

/// The scaled derivatives of Delta^b over Delta^b itself, which is returned.
template <class Real>
HELMFLASH_INLINE Real distance_function(const NonAnalyticTerm& term, const Real& tau, const Real& ln_distance,
                                        const Real& per_x, Residual<Real, 3>& f) {
  Real theta[4];
  Real rest[4];
  power_of_distance(term.A, 1 / term.beta, ln_distance, per_x, theta);
  power_of_distance(term.B, 2 * term.a, ln_distance, per_x, rest);
  theta[0] = (1.0 - tau) + theta[0];
  const Real Delta = mul_add(theta[0], theta[0], rest[0]);
  // Delta's derivatives over Delta: a t for each order in tau, a d for each in delta.
  const Real twice = Real(2) / Delta;
  const Real t = -(theta[0] * tau) * twice;
  const Real tt = tau * tau * twice;
  const Real td = -(theta[1] * tau) * twice;
  const Real tdd = -(theta[2] * tau) * twice;
  const Real d = mul_add(theta[0], theta[1], rest[1] * 0.5) * twice;
  const Real dd = mul_add(theta[1], theta[1], mul_add(theta[0], theta[2], rest[2] * 0.5)) * twice;
  const Real ddd = mul_add(theta[1] * 3.0, theta[2], mul_add(theta[0], theta[3], rest[3] * 0.5)) * twice;
  // Faa di Bruno's rule.
  const double b1 = term.b;
  const double b2 = b1 * (b1 - 1);
  const double b3 = b2 * (b1 - 2);
  f(0, 0) = 1;
  f(1, 0) = t * b1;
  f(0, 1) = d * b1;
  f(2, 0) = t * t * b2 + tt * b1;
  f(1, 1) = t * d * b2 + td * b1;
  f(0, 2) = d * d * b2 + dd * b1;
  f(3, 0) = t * (t * t * b3 + tt * (3 * b2));
  f(2, 1) = t * t * d * b3 + (t * td * 2.0 + tt * d) * b2;
  f(1, 2) = t * d * d * b3 + (d * td * 2.0 + t * dd) * b2 + tdd * b1;
  f(0, 3) = d * (d * d * b3 + dd * (3 * b2)) + ddd * b1;
  return exp(log(Delta) * term.b);
}

template <class Real>
HELMFLASH_OUTLINE void add_non_analytic_terms(const RareTerms& terms, const Real& tau, const Real& delta,
                                              Residual<Real, 3>& sum) {
  // Far from the critical point they are below rounding, even in their third derivatives.
  constexpr double negligible = -60;
  const Real distance = larger(abs(delta - 1.0), Real(conventions::least_off_critical));
  const Real ln_distance = log(distance);
  const Real per_x = select(delta < 1.0, -delta, delta) / distance;
  Rolled::repeat(0, terms.non_analytic_count, [&](int k) HELMFLASH_LAMBDA {
    const NonAnalyticTerm& term = terms.non_analytic[k];
    const Exponent<Real> in_delta = gaussian_exponent(term.C, 1, delta);
    const Exponent<Real> in_tau = gaussian_exponent(term.D, 1, tau);
    const Real exponent = in_delta.e[0] + in_tau.e[0];
    if (!any(exponent > negligible)) return;
    Residual<Real, 3> f;
    const Real power = distance_function(term, tau, ln_distance, per_x, f);
    const Real value = power * delta * exp(larger(exponent, Real(negligible))) * term.n;
    Real of_delta[4];
    Real of_tau[4];
    ratios_of(1, in_delta, of_delta);
    ratios_of(0, in_tau, of_tau);
    // Leibniz's rule in each variable, from the highest order down so that it can work in place.
    const auto multiply = [&](int order, const Real* ratio, const auto& at) HELMFLASH_LAMBDA {
      if (order >= 3)
        at(3) = mul_add(Real(3), mul_add(at(2), ratio[1], at(1) * ratio[2]), mul_add(at(0), ratio[3], at(3)));
      if (order >= 2) at(2) = mul_add(at(1) + at(1), ratio[1], mul_add(at(0), ratio[2], at(2)));
      at(1) = mul_add(at(0), ratio[1], at(1));
    };
    unrolled<3>([&](int i) HELMFLASH_LAMBDA {
      multiply(3 - i, of_delta, [&](int j) HELMFLASH_LAMBDA -> Real& { return f(i, j); });
    });
    unrolled<3>([&](int j) HELMFLASH_LAMBDA {
      multiply(3 - j, of_tau, [&](int i) HELMFLASH_LAMBDA -> Real& { return f(i, j); });
    });
    unrolled<derivative_count>([&](int at) HELMFLASH_LAMBDA {
      sum.a[at] = select(exponent > negligible, mul_add(value, f.a[at], sum.a[at]), sum.a[at]);
    });
  });
}

/// Single precision is not used for a fluid that has non-analytic terms.
template <class Real>
HELMFLASH_INLINE void sum_rare_terms(const RareTerms& terms, const Real& tau, const Real& delta,
                                     Residual<Real, 3>& sum) {
  unrolled<derivative_count>([&](int at) HELMFLASH_LAMBDA { sum.a[at] = 0; });
  if (terms.count > terms.non_analytic_count) add_separable_terms(terms, tau, delta, sum);
  if constexpr (!is_float<Real>) {
    if (terms.non_analytic_count > 0) add_non_analytic_terms(terms, tau, delta, sum);
  }
}

}  // namespace helmflash::detail
