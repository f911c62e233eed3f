// Eq. (2): the residual Helmholtz energy and its derivatives, for any real type and term set.
#pragma once

#include <helmflash/kernels/physics/model.hpp>
#include <helmflash/kernels/physics/rare_terms.hpp>

namespace helmflash::detail {

/// Calls made(slot) as soon as power[slot] is set.
template <class Set, class R, class Made>
HELMFLASH_INLINE void set_tau_powers(const Set& set, const R& tau, const R& inverse, const R& ln_tau, R* power,
                                     const Made& made) {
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

template <class Set, class R>
HELMFLASH_INLINE void set_tau_powers(const Set& set, const R& tau, const R& inverse, const R& ln_tau, R* power) {
  set_tau_powers(set, tau, inverse, ln_tau, power, [](int /*slot*/) HELMFLASH_LAMBDA {});
}

/// exp(-g x), for x >= 0.
template <class R>
HELMFLASH_INLINE R decay(const R& x, double g) {
  return exp_of_product(smaller(x, R(-least_exponent<R> / g)), -g);
}

/// Hands keep(index, value) each exp(-g delta^l).
template <class Set, class R, class Keep>
HELMFLASH_INLINE void each_damping_value(const Set& set, const R& delta, const Keep& keep) {
  R power = delta;
  int l = 1;
  set.each_damping([&](int index, const Damping& damping) HELMFLASH_LAMBDA {
    Set::repeat(l, damping.l, [&](int /*k*/) HELMFLASH_LAMBDA { power = power * delta; });
    l = damping.l;
    keep(index, decay(power, damping.g));
  });
}

/// A bell term without its powers.
template <class R>
HELMFLASH_INLINE R bell_value(const BellTerm& term, const R& tau, const R& delta) {
  const auto exponent = [](const BellFactor& factor, const R& x) HELMFLASH_LAMBDA {
    const R from_centre = x - as<R>(factor.centre);
    return from_centre * from_centre * as<R>(factor.minus_width);
  };
  return exp(larger(exponent(term.in_delta, delta) + exponent(term.in_tau, tau), R(least_exponent<R>))) * as<R>(term.n);
}

/// x^k f^(k) / f for k from 1 to 3.
template <class R>
HELMFLASH_INLINE void bell_derivatives(const BellFactor& factor, const R& x, R* out) {
  const R curve = x * (x + x) * as<R>(factor.minus_width);
  const R e1 = mul_add(x, as<R>(factor.twice_width_centre), curve);
  const R e2 = mul_add(e1, e1, curve);
  const R e3 = e1 * mul_add(curve, R(2), e2);
  times_power<R>({as<R>(factor.falling[0]), as<R>(factor.falling[1]), as<R>(factor.falling[2])}, {e1, e2, e3}, out);
}

// Each `add_` function adds one term of eq. (2), whose `value` lacks n, to the derivatives up to a total `Order`, and
// up to `TauOrder` in tau.

/// Derivatives in delta of an order above `d` vanish; a caller that knows it only at run time passes `Order`.
template <int TauOrder, class R, int Order>
HELMFLASH_INLINE void add_plain(const PlainTerm& term, int d, const R& value, Residual<R, Order>& sum) {
  for_each_derivative<Order, TauOrder>([&](int i, int j) HELMFLASH_LAMBDA {
    if (j <= d) sum(i, j) = mul_add(value, as<R>(term.weight[slot(i, j)]), sum(i, j));
  });
}

/// delta^j f^(j) / f, for a damped term's factor f in delta, and j from 1 to 3.
template <class R>
HELMFLASH_INLINE R damped_derivative(const DampedTerm& term, int j, const R& delta_to_l) {
  const R x = delta_to_l * as<R>(term.minus_g_l);
  if (j == 1) return x + as<R>(term.first[0]);
  if (j == 2) return mul_add(x + as<R>(term.second[1]), x, as<R>(term.second[0]));
  return mul_add(mul_add(x + as<R>(term.third[2]), x, as<R>(term.third[1])), x, as<R>(term.third[0]));
}

/// `in_tau` is the derivatives in tau of one term, or the sum of several.
template <int TauOrder, class R, int Order>
HELMFLASH_INLINE void add_damped_group(const DampedTerm& term, const R (&in_tau)[TauOrder + 1], const R& delta_to_l,
                                       Residual<R, Order>& sum) {
  for_each_derivative<Order, TauOrder>([&](int i, int j) HELMFLASH_LAMBDA {
    sum(i, j) = j == 0 ? sum(i, j) + in_tau[i] : mul_add(in_tau[i], damped_derivative(term, j, delta_to_l), sum(i, j));
  });
}

template <int TauOrder, class R, int Order>
HELMFLASH_INLINE void add_damped(const DampedTerm& term, const R& value, const R& delta_to_l, Residual<R, Order>& sum) {
  R in_tau[TauOrder + 1];
  unrolled<TauOrder + 1>([&](int i) HELMFLASH_LAMBDA { in_tau[i] = value * as<R>(term.in_tau[i]); });
  add_damped_group<TauOrder>(term, in_tau, delta_to_l, sum);
}

/// Terms with one damping are summed by parts, from the highest d down: `in_tau` collects them all, and the last one's
/// factors in delta serve for all. This adds what that leaves out for the terms so far, between `last` and `next`. The
/// leading powers of x cancel in it.
template <int TauOrder, class R, int Order>
HELMFLASH_INLINE void add_damped_step(const DampedTerm& last, const DampedTerm& next, const R (&in_tau)[TauOrder + 1],
                                      const R& delta_to_l, Residual<R, Order>& sum) {
  const R x = delta_to_l * as<R>(last.minus_g_l);
  const auto step = [](const Constant& from, const Constant& to) HELMFLASH_LAMBDA { return R(from.full - to.full); };
  const R first = step(last.first[0], next.first[0]);
  const R second = mul_add(step(last.second[1], next.second[1]), x, step(last.second[0], next.second[0]));
  const R third = mul_add(mul_add(step(last.third[2], next.third[2]), x, step(last.third[1], next.third[1])), x,
                          step(last.third[0], next.third[0]));
  for_each_derivative<Order, TauOrder>([&](int i, int j) HELMFLASH_LAMBDA {
    if (j > 0) sum(i, j) = mul_add(in_tau[i], j == 1 ? first : j == 2 ? second : third, sum(i, j));
  });
}

/// Here `value` has n, from `bell_value`.
template <int TauOrder, class R, int Order>
HELMFLASH_INLINE void add_bell(const BellTerm& term, const R& value, const R& tau, const R& delta,
                               Residual<R, Order>& sum) {
  R of_delta[4];
  R of_tau[4];
  bell_derivatives(term.in_delta, delta, of_delta);
  bell_derivatives(term.in_tau, tau, of_tau);
  add_product<TauOrder>(value, of_tau, of_delta, sum);
}

/// Eq. (2). The caller supplies tau_power(slot), damping(index) and bell(index, term), so that it may have made them in
/// an earlier stage. Derivatives of an order above `TauOrder` in tau are left at zero.
template <int Order, int TauOrder, class Set, class R, class TauPower, class DampingValue, class BellValue>
HELMFLASH_INLINE Residual<R, Order> sum_terms(const Set& set, const R& delta, const TauPower& tau_power,
                                              const DampingValue& damping, const BellValue& bell) {
  R delta_power[Set::delta_powers];
  delta_power[0] = 1;
  delta_power[1] = delta;
  Set::repeat(2, set.max_delta_power() + 1,
              [&](int k) HELMFLASH_LAMBDA { delta_power[k] = delta_power[k >> 1] * delta_power[(k + 1) >> 1]; });

  Residual<R, Order> sum;
  R in_tau[TauOrder + 1];
  unrolled<Residual<R, Order>::size>([&](int at) HELMFLASH_LAMBDA { sum.a[at] = 0; });
  unrolled<TauOrder + 1>([&](int i) HELMFLASH_LAMBDA { in_tau[i] = 0; });

  set.each_plain([&](int /*k*/, const PlainTerm& term) HELMFLASH_LAMBDA {
    add_plain<TauOrder>(term, Set::fixed ? term.d : Order, tau_power(term.tau_power) * delta_power[term.d], sum);
  });
  const DampedTerm* last = nullptr;
  set.each_damped([&](int /*k*/, const DampedTerm& term) HELMFLASH_LAMBDA {
    const R value = tau_power(term.tau_power) * (delta_power[term.d] * damping(term.damping));
    if (!Set::fixed) return add_damped<TauOrder>(term, value, delta_power[term.l], sum);
    if (!term.opens && last->d != term.d) add_damped_step<TauOrder>(*last, term, in_tau, delta_power[term.l], sum);
    unrolled<TauOrder + 1>([&](int i) HELMFLASH_LAMBDA {
      in_tau[i] = term.opens ? value * as<R>(term.in_tau[i]) : mul_add(value, as<R>(term.in_tau[i]), in_tau[i]);
    });
    if (term.closes) add_damped_group<TauOrder>(term, in_tau, delta_power[term.l], sum);
    last = &term;
  });
  set.each_bell([&](int k, const BellTerm& term) HELMFLASH_LAMBDA {
    add_bell<TauOrder>(term, bell(k, term) * delta_power[term.d] * tau_power(term.tau_power),
                       tau_power(PowerPlan::itself), delta, sum);
  });
  return sum;
}

/// Eq. (2) in one go, from the powers of tau. `model` is a fluid's, or a part of a mixture's.
template <int Order, int TauOrder, class Set, class R, class HasTerms>
HELMFLASH_INLINE Residual<R, Order> residual_from(const HasTerms& model, const R* power, const R& delta) {
  const Set set(model.terms);
  R damping[max_dampings];
  each_damping_value(set, delta, [&](int index, const R& value) HELMFLASH_LAMBDA { damping[index] = value; });
  Residual<R, Order> sum = sum_terms<Order, TauOrder>(
      set, delta, [&](int at) HELMFLASH_LAMBDA { return power[at]; },
      [&](int index) HELMFLASH_LAMBDA { return damping[index]; },
      [&](int /*k*/, const BellTerm& term)
          HELMFLASH_LAMBDA { return bell_value(term, power[PowerPlan::itself], delta); });
  if constexpr (!Set::fixed) {
    if (model.rare.count == 0) return sum;
    Residual<R, 3> rare;
    sum_rare_terms(model.rare, R(power[PowerPlan::itself]), R(delta), rare);
    for_each_derivative<Order, TauOrder>([&](int i, int j) HELMFLASH_LAMBDA { sum(i, j) = sum(i, j) + rare(i, j); });
  }
  return sum;
}

/// What depends on T alone, kept out of an iteration in density.
template <class R>
struct Isotherm {
  R T;
  R power[PowerPlan::max_slots];
};

template <class R>
HELMFLASH_OUTLINE void set_temperature(const Model& model, const R& T, Isotherm<R>& isotherm) {
  const R tau = model.T_reducing / T;
  isotherm.T = T;
  set_tau_powers(AnyTerms(model.terms), tau, T / model.T_reducing, log(tau), isotherm.power);
}

template <int Order, int TauOrder, class R>
HELMFLASH_OUTLINE void residual(const Model& model, const Isotherm<R>& isotherm, const R& delta,
                                Residual<R, Order>& out) {
  out = residual_from<Order, TauOrder, AnyTerms>(model, isotherm.power, delta);
}

/// (dp/drho)_T / (R T)
template <class R, int Order>
HELMFLASH_INLINE R stiffness_of(const Residual<R, Order>& a) {
  return mul_add(R(2), a(0, 1), R(1)) + a(0, 2);
}

/// rho times the derivative of the stiffness in rho.
template <class R>
HELMFLASH_INLINE R curvature_of(const Residual<R, 3>& a) {
  return mul_add(R(2), a(0, 1), mul_add(R(4), a(0, 2), a(0, 3)));
}

}  // namespace helmflash::detail
