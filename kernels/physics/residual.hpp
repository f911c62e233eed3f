// Eq. (2): the residual Helmholtz energy and its derivatives, for any real type and term set.
#pragma once

#include <helmflash/kernels/physics/model.hpp>
#include <helmflash/kernels/physics/rare_terms.hpp>

namespace helmflash::detail {

/// Calls made(slot) as soon as power[slot] is set.
template <class Set, class Real, class Made>
HELMFLASH_INLINE void set_tau_powers(const Set& set, const Real& tau, const Real& inverse, const Real& ln_tau,
                                     Real* power, const Made& made) {
  power[PowerPlan::one] = 1;
  power[PowerPlan::itself] = tau;
  power[PowerPlan::inverse] = inverse;
  unrolled<PowerPlan::given_slots>(made);
  set.each_step([&](int i, const PowerStep& step) HELMFLASH_LAMBDA {
    power[PowerPlan::given_slots + i] =
        take_step<Set>(step, ln_tau, [&](int at) HELMFLASH_LAMBDA { return power[at]; });
    made(PowerPlan::given_slots + i);
  });
}

template <class Set, class Real>
HELMFLASH_INLINE void set_tau_powers(const Set& set, const Real& tau, const Real& inverse, const Real& ln_tau,
                                     Real* power) {
  set_tau_powers(set, tau, inverse, ln_tau, power, [](int /*slot*/) HELMFLASH_LAMBDA {});
}

/// exp(-g x), for x >= 0.
template <class Real>
HELMFLASH_INLINE Real decay(const Real& x, double g) {
  return exp_of_product(smaller(x, Real(-least_exponent<Real> / g)), -g);
}

/// Hands keep(index, value) each exp(-g delta^l).
template <class Set, class Real, class Keep>
HELMFLASH_INLINE void each_factor_value(const Set& set, const Real& delta, const Keep& keep) {
  Real power = delta;
  int l = 1;
  set.each_factor([&](int index, const ExponentialFactor& factor) HELMFLASH_LAMBDA {
    Set::repeat(l, factor.l, [&](int /*k*/) HELMFLASH_LAMBDA { power = power * delta; });
    l = factor.l;
    keep(index, decay(power, factor.g));
  });
}

/// A Gaussian term without its powers.
template <class Real>
HELMFLASH_INLINE Real gaussian_value(const GaussianTerm& term, const Real& tau, const Real& delta) {
  const auto exponent = [](const GaussianFactor& factor, const Real& x) HELMFLASH_LAMBDA {
    const Real from_centre = x - as<Real>(factor.centre);
    return from_centre * from_centre * as<Real>(factor.minus_width);
  };
  return exp(larger(exponent(term.in_delta, delta) + exponent(term.in_tau, tau), Real(least_exponent<Real>))) *
         as<Real>(term.n);
}

/// x^k f^(k) / f for k from 1 to 3.
template <class Real>
HELMFLASH_INLINE void gaussian_derivatives(const GaussianFactor& factor, const Real& x, Real* out) {
  const Real curve = x * (x + x) * as<Real>(factor.minus_width);
  const Real e1 = mul_add(x, as<Real>(factor.twice_width_centre), curve);
  const Real e2 = mul_add(e1, e1, curve);
  const Real e3 = e1 * mul_add(curve, Real(2), e2);
  times_power<Real>({as<Real>(factor.falling[0]), as<Real>(factor.falling[1]), as<Real>(factor.falling[2])},
                    {e1, e2, e3}, out);
}

// Each `add_` function adds one term of eq. (2), whose `value` lacks n, to the derivatives up to a total `Order`, and
// up to `TauOrder` in tau.

/// Derivatives in delta of an order above `d` vanish; a caller that knows it only at run time passes `Order`.
template <int TauOrder, class Real, int Order>
HELMFLASH_INLINE void add_polynomial(const PolynomialTerm& term, int d, const Real& value, Residual<Real, Order>& sum) {
  for_each_derivative<Order, TauOrder>([&](int i, int j) HELMFLASH_LAMBDA {
    if (j <= d) sum(i, j) = mul_add(value, as<Real>(term.weight[slot(i, j)]), sum(i, j));
  });
}

/// delta^j f^(j) / f, for an exponential term's factor f in delta, and j from 1 to 3.
template <class Real>
HELMFLASH_INLINE Real exponential_derivative(const ExponentialTerm& term, int j, const Real& delta_to_l) {
  const Real x = delta_to_l * as<Real>(term.minus_g_l);
  if (j == 1) return x + as<Real>(term.first[0]);
  if (j == 2) return mul_add(x + as<Real>(term.second[1]), x, as<Real>(term.second[0]));
  return mul_add(mul_add(x + as<Real>(term.third[2]), x, as<Real>(term.third[1])), x, as<Real>(term.third[0]));
}

/// `in_tau` is the derivatives in tau of one term, or the sum of several.
template <int TauOrder, class Real, int Order>
HELMFLASH_INLINE void add_exponential_group(const ExponentialTerm& term, const Real (&in_tau)[TauOrder + 1],
                                            const Real& delta_to_l, Residual<Real, Order>& sum) {
  for_each_derivative<Order, TauOrder>([&](int i, int j) HELMFLASH_LAMBDA {
    sum(i, j) =
        j == 0 ? sum(i, j) + in_tau[i] : mul_add(in_tau[i], exponential_derivative(term, j, delta_to_l), sum(i, j));
  });
}

template <int TauOrder, class Real, int Order>
HELMFLASH_INLINE void add_exponential(const ExponentialTerm& term, const Real& value, const Real& delta_to_l,
                                      Residual<Real, Order>& sum) {
  Real in_tau[TauOrder + 1];
  unrolled<TauOrder + 1>([&](int i) HELMFLASH_LAMBDA { in_tau[i] = value * as<Real>(term.in_tau[i]); });
  add_exponential_group<TauOrder>(term, in_tau, delta_to_l, sum);
}

/// Adds S_k [P_j(d_k) - P_j(d_k+1)] of the summation by parts in `sum_terms`. `last` is term k, and `in_tau` is S_k.
template <int TauOrder, class Real, int Order>
HELMFLASH_INLINE void add_difference_in_d(const ExponentialTerm& last, const ExponentialTerm& next,
                                          const Real (&in_tau)[TauOrder + 1], const Real& delta_to_l,
                                          Residual<Real, Order>& sum) {
  const Real x = delta_to_l * as<Real>(last.minus_g_l);
  const auto step = [](const Constant& from, const Constant& to) HELMFLASH_LAMBDA { return Real(from.full - to.full); };
  const Real first = step(last.first[0], next.first[0]);
  const Real second = mul_add(step(last.second[1], next.second[1]), x, step(last.second[0], next.second[0]));
  const Real third = mul_add(mul_add(step(last.third[2], next.third[2]), x, step(last.third[1], next.third[1])), x,
                             step(last.third[0], next.third[0]));
  for_each_derivative<Order, TauOrder>([&](int i, int j) HELMFLASH_LAMBDA {
    if (j > 0) sum(i, j) = mul_add(in_tau[i], j == 1 ? first : j == 2 ? second : third, sum(i, j));
  });
}

/// Here `value` has n, from `gaussian_value`.
template <int TauOrder, class Real, int Order>
HELMFLASH_INLINE void add_gaussian(const GaussianTerm& term, const Real& value, const Real& tau, const Real& delta,
                                   Residual<Real, Order>& sum) {
  Real of_delta[4];
  Real of_tau[4];
  gaussian_derivatives(term.in_delta, delta, of_delta);
  gaussian_derivatives(term.in_tau, tau, of_tau);
  add_product<TauOrder>(value, of_tau, of_delta, sum);
}

/// Eq. (2). The caller supplies tau_power(slot), factor(index) and gaussian(index, term), so that it may have made
/// them in an earlier stage. Derivatives of an order above `TauOrder` in tau are left at zero.
template <int Order, int TauOrder, class Set, class Real, class TauPower, class FactorValue, class GaussianValue>
HELMFLASH_INLINE Residual<Real, Order> sum_terms(const Set& set, const Real& delta, const TauPower& tau_power,
                                                 const FactorValue& factor, const GaussianValue& gaussian) {
  Real delta_power[Set::delta_powers];
  delta_power[0] = 1;
  delta_power[1] = delta;
  Set::repeat(2, set.max_delta_power() + 1,
              [&](int k) HELMFLASH_LAMBDA { delta_power[k] = delta_power[k >> 1] * delta_power[(k + 1) >> 1]; });

  Residual<Real, Order> sum;
  Real in_tau[TauOrder + 1];
  unrolled<Residual<Real, Order>::size>([&](int at) HELMFLASH_LAMBDA { sum.a[at] = 0; });
  unrolled<TauOrder + 1>([&](int i) HELMFLASH_LAMBDA { in_tau[i] = 0; });

  set.each_polynomial([&](int /*k*/, const PolynomialTerm& term) HELMFLASH_LAMBDA {
    add_polynomial<TauOrder>(term, Set::fixed ? term.d : Order, tau_power(term.tau_power) * delta_power[term.d], sum);
  });
  // The terms k = 1 ... m that share one factor exp(-g delta^l) are summed by parts. Let v_k be term k's i-th scaled
  // derivative in tau, and P_j(d_k) = delta^j f^(j) / f for its f = delta^d_k exp(-g delta^l). Derivative (i, j) is
  //
  //     sum_k v_k P_j(d_k) = S_m P_j(d_m) + sum_(k < m) S_k [P_j(d_k) - P_j(d_k+1)],     S_k = v_1 + ... + v_k.
  //
  // P_j is a polynomial of degree j in delta^l. The difference is one of degree j - 1, and vanishes between terms of
  // equal d. `in_tau` holds S_k. Terms that are read at run time are added one by one instead.
  const ExponentialTerm* last = nullptr;
  set.each_exponential([&](int /*k*/, const ExponentialTerm& term) HELMFLASH_LAMBDA {
    const Real value = tau_power(term.tau_power) * (delta_power[term.d] * factor(term.factor));
    if (!Set::fixed) return add_exponential<TauOrder>(term, value, delta_power[term.l], sum);
    if (!term.opens && last->d != term.d) add_difference_in_d<TauOrder>(*last, term, in_tau, delta_power[term.l], sum);
    unrolled<TauOrder + 1>([&](int i) HELMFLASH_LAMBDA {
      in_tau[i] = term.opens ? value * as<Real>(term.in_tau[i]) : mul_add(value, as<Real>(term.in_tau[i]), in_tau[i]);
    });
    if (term.closes) add_exponential_group<TauOrder>(term, in_tau, delta_power[term.l], sum);
    last = &term;
  });
  set.each_gaussian([&](int k, const GaussianTerm& term) HELMFLASH_LAMBDA {
    add_gaussian<TauOrder>(term, gaussian(k, term) * delta_power[term.d] * tau_power(term.tau_power),
                           tau_power(PowerPlan::itself), delta, sum);
  });
  return sum;
}

/// Eq. (2) in one go, from the powers of tau. `model` is a fluid's, or a part of a mixture's.
template <int Order, int TauOrder, class Set, class Real, class HasTerms>
HELMFLASH_INLINE Residual<Real, Order> residual_from(const HasTerms& model, const Real* power, const Real& delta) {
  const Set set(model.terms);
  Real factor[max_exponential_factors];
  each_factor_value(set, delta, [&](int index, const Real& value) HELMFLASH_LAMBDA { factor[index] = value; });
  Residual<Real, Order> sum = sum_terms<Order, TauOrder>(
      set, delta, [&](int at) HELMFLASH_LAMBDA { return power[at]; },
      [&](int index) HELMFLASH_LAMBDA { return factor[index]; },
      [&](int /*k*/, const GaussianTerm& term)
          HELMFLASH_LAMBDA { return gaussian_value(term, power[PowerPlan::itself], delta); });
  if constexpr (!Set::fixed) {
    if (model.rare.count == 0) return sum;
    Residual<Real, 3> rare;
    sum_rare_terms(model.rare, Real(power[PowerPlan::itself]), Real(delta), rare);
    for_each_derivative<Order, TauOrder>([&](int i, int j) HELMFLASH_LAMBDA { sum(i, j) = sum(i, j) + rare(i, j); });
  }
  return sum;
}

/// What depends on T alone, kept out of an iteration in density.
template <class Real>
struct Isotherm {
  Real T;
  Real power[PowerPlan::max_slots];
};

template <class Real>
HELMFLASH_OUTLINE void set_temperature(const Model& model, const Real& T, Isotherm<Real>& isotherm) {
  const Real tau = model.T_reducing / T;
  isotherm.T = T;
  set_tau_powers(AnyTerms(model.terms), tau, T / model.T_reducing, log(tau), isotherm.power);
}

template <int Order, int TauOrder, class Real>
HELMFLASH_OUTLINE void residual(const Model& model, const Isotherm<Real>& isotherm, const Real& delta,
                                Residual<Real, Order>& out) {
  out = residual_from<Order, TauOrder, AnyTerms>(model, isotherm.power, delta);
}

/// (dp/drho)_T / (R T)
template <class Real, int Order>
HELMFLASH_INLINE Real dp_drho_reduced_of(const Residual<Real, Order>& a) {
  return mul_add(Real(2), a(0, 1), Real(1)) + a(0, 2);
}

/// rho (d2p/drho2)_T / (R T)
template <class Real>
HELMFLASH_INLINE Real d2p_drho2_reduced_of(const Residual<Real, 3>& a) {
  return mul_add(Real(2), a(0, 1), mul_add(Real(4), a(0, 2), a(0, 3)));
}

}  // namespace helmflash::detail
