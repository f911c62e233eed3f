// Eq. (1) and (2): the Helmholtz energy and its derivatives, for any real type.
#pragma once

#include <helmflash/kernels/physics/cells.hpp>
#include <helmflash/kernels/physics/layouts.hpp>
#include <type_traits>

namespace helmflash::detail {

/// What depends on T alone, kept out of the iteration in density.
template <class R>
struct Isotherm {
  R T;
  R power[max_powers];  ///< power[1] is tau.
};

template <class R>
HELMFLASH_OUTLINE void set_temperature(const Model& model, const R& T, Isotherm<R>& isotherm) {
  const PowerPlan& plan = model.terms.plan;
  isotherm.T = T;
  R* power = isotherm.power;
  power[0] = 1;
  power[1] = model.T_reducing / T;
  if (plan.uses_inverse) power[2] = T / model.T_reducing;
  R* next = power + PowerPlan::free_slots;
  if (plan.exp_count > 0) {
    const R ln_tau = log(power[1]);
    for (int i = 0; i < plan.exp_count; ++i) *next++ = exp_of_product(ln_tau, plan.exponent[i]);
  }
  for (int i = 0; i < plan.product_count; ++i) *next++ = power[plan.product[i].left] * power[plan.product[i].right];
}

/// The residual derivatives up to a total order, by `slot`.
template <class R, int Order>
struct Residual {
  R a[(Order + 1) * (Order + 2) / 2];
};

/// Calls f(slot, i, j) for each derivative wanted, unrolled.
template <int Order, bool InTau, class Function>
HELMFLASH_INLINE void for_each_slot(const Function& f) {
  HELMFLASH_UNROLL
  for (int order = 0; order <= Order; ++order) {
    HELMFLASH_UNROLL
    for (int j = InTau ? 0 : order; j <= order; ++j) f(order * (order + 1) / 2 + j, order - j, j);
  }
}

/// Leibniz's rule: the j-th scaled derivative of a product, with f[0] = 1 understood.
template <class R, class Other>
HELMFLASH_INLINE R leibniz(const R* f, int j, const Other& g) {
  if (j == 0) return g(0);
  if (j == 1) return mul_add(f[1], g(0), g(1));
  if (j == 2) return mul_add(f[2], g(0), mul_add(f[1] + f[1], g(1), g(2)));
  return mul_add(f[3], g(0), mul_add(R(3), mul_add(f[2], g(1), f[1] * g(2)), g(3)));
}

/// delta^k. The short chains stay in registers when the layout is fixed.
template <class Layout, class R>
HELMFLASH_INLINE void set_delta_powers(const Layout& layout, const R& delta, R* power) {
  power[0] = 1;
  power[1] = delta;
  layout.repeat(2, layout.max_delta_power() + 1,
                [&](int k) HELMFLASH_LAMBDA { power[k] = power[k >> 1] * power[(k + 1) >> 1]; });
}

/// x^k f^(k) / f for f = x^power exp(-width (x - centre)^2)
template <class R>
HELMFLASH_INLINE void bell_factors(const R& x, double power, double width, double centre, R* out) {
  const R curve = x * x * (-2 * width);
  const R slope = mul_add(x, R(2 * width * centre), curve);
  const R bell[4] = {R(1), slope, mul_add(slope, slope, curve), slope * mul_add(slope, slope, curve * 3.0)};
  const double falling[4] = {1, power, power * (power - 1), power * (power - 1) * (power - 2)};
  HELMFLASH_UNROLL
  for (int k = 0; k < 4; ++k) out[k] = leibniz(bell, k, [&](int i) HELMFLASH_LAMBDA { return R(falling[i]); });
}

template <int Order, bool InTau, class R>
HELMFLASH_INLINE void add_bells(const Terms& terms, const Isotherm<R>& isotherm, const R& delta,
                                Residual<R, Order>& out) {
  R delta_power[max_density_exponent + 1];
  set_delta_powers(AnyLayout{terms}, delta, delta_power);
  for (int k = 0; k < terms.bell_count; ++k) {
    const GaussianTerm& term = terms.bell[k].term;
    const R from_epsilon = delta_power[1] - term.epsilon;
    const R from_gamma = isotherm.power[1] - term.gamma;
    const R exponent = from_epsilon * from_epsilon * -term.eta - from_gamma * from_gamma * term.beta;
    const R value =
        exp(larger(exponent, R(least_exponent))) * delta_power[term.d] * isotherm.power[terms.bell[k].power] * term.n;
    R in_delta[4];
    R in_tau[4];
    bell_factors(delta_power[1], term.d, term.eta, term.epsilon, in_delta);
    bell_factors(isotherm.power[1], term.t, term.beta, term.gamma, in_tau);
    for_each_slot<Order, InTau>([&](int s, int i, int j) HELMFLASH_LAMBDA {
      out.a[s] = mul_add(i == 0 ? value : value * in_tau[i], in_delta[j], out.a[s]);
    });
  }
}

/// The power terms of eq. (2), for one part of a pack.
template <int Order, bool InTau, class Layout, class R, class TauPower, class Damping>
HELMFLASH_INLINE void sum_power_terms(const Layout& layout, const Terms& terms, const TauPower& tau_power,
                                      const Damping& damping, const R& delta, Residual<R, Order>& out) {
  R delta_power[Layout::fixed ? 8 : max_density_exponent + 1];
  set_delta_powers(layout, delta, delta_power);

  const auto sum_group = [&](int begin, int end, Residual<R, Order>& sum) HELMFLASH_LAMBDA {
    if (!Layout::fixed) for_each_slot<Order, InTau>([&](int s, int, int) HELMFLASH_LAMBDA { sum.a[s] = 0; });
    layout.repeat(begin, end, [&](int k) HELMFLASH_LAMBDA {
      const Term& term = terms.term[k];
      const R value = tau_power(term.power) * delta_power[layout.d(k)];
      for_each_slot<Order, InTau>([&](int s, int, int j) HELMFLASH_LAMBDA {
        if (Layout::fixed && k == begin) {
          sum.a[s] = value * term.weight[s];
        } else if (!Layout::fixed || j <= layout.d(k)) {
          sum.a[s] = mul_add(value, R(term.weight[s]), sum.a[s]);
        }
      });
    });
  };
  sum_group(0, layout.end(0), out);
  layout.repeat(1, layout.group_count(), [&](int g) HELMFLASH_LAMBDA {
    Residual<R, Order> sum;
    sum_group(layout.end(g - 1), layout.end(g), sum);
    // delta^k E^(k) / E for E = exp(-g delta^l)
    const double below = layout.l(g) - 1;
    const R m = delta_power[layout.l(g)] * (-layout.g(g) * layout.l(g));
    const R e[4] = {R(1), m, m * (m + below), m * mul_add(m, m + 3 * below, R(below * (below - 1)))};
    for_each_slot<Order, InTau>([&](int s, int i, int j) HELMFLASH_LAMBDA {
      const R product = leibniz(e, j, [&](int k) HELMFLASH_LAMBDA { return sum.a[(i + k) * (i + k + 1) / 2 + k]; });
      out.a[s] = mul_add(damping(g), product, out.a[s]);
    });
  });
}

template <int Order, bool InTau, class Layout, class R>
HELMFLASH_OUTLINE void residual_by(const Layout& layout, const Terms& terms, const Isotherm<R>& isotherm,
                                   const R& delta, Residual<R, Order>& out) {
  R damping[Layout::fixed ? 4 : max_groups];
  R power = delta;
  int l = 1;
  layout.repeat(1, layout.group_count(), [&](int g) HELMFLASH_LAMBDA {
    for (; l < layout.l(g); ++l) power = power * delta;
    damping[g] = exp_of_product(smaller(power, R(layout.reach(g))), -layout.g(g));
  });
  // Ten running sums of two registers each would spill.
  using P = Parts<R, Layout::fixed || (Order == 3 && InTau) ? 1 : 2>;
  HELMFLASH_NO_UNROLL
  for (unsigned part = 0; part < P::count; ++part) {
    // Or the compiler loads every weight ahead of the loop, and spills them all.
    if constexpr (P::count > 1) HELMFLASH_FENCE;
    Residual<typename P::Part, Order> sum;
    const auto* powers = &P::of(isotherm.power[0], part);
    const auto tau_power = [&](std::size_t at) HELMFLASH_LAMBDA { return powers[at * P::count]; };
    const auto damping_of = [&](int g) HELMFLASH_LAMBDA { return P::of(damping[g], part); };
    sum_power_terms<Order, InTau>(layout, terms, tau_power, damping_of, P::of(delta, part), sum);
    for_each_slot<Order, InTau>([&](int s, int, int) HELMFLASH_LAMBDA { P::of(out.a[s], part) = sum.a[s]; });
  }
  if (!Layout::fixed && terms.bell_count > 0) add_bells<Order, InTau>(terms, isotherm, delta, out);
}

/// Eq. (2). Without `InTau`, only the derivatives in delta are set.
template <int Order, bool InTau, class R>
HELMFLASH_INLINE void residual(const Model& model, const Isotherm<R>& isotherm, const R& delta,
                               Residual<R, Order>& out) {
  const Terms& terms = model.terms;
  // One point at a time there is less to gain, and a device compiler would take long over it.
  if constexpr (!std::is_floating_point_v<R>) {
    if (terms.layout == Terms::Layout::standard)
      return residual_by<Order, InTau>(StandardLayout(), terms, isotherm, delta, out);
    if (terms.layout == Terms::Layout::non_polar)
      return residual_by<Order, InTau>(NonPolarLayout(), terms, isotherm, delta, out);
  }
  residual_by<Order, InTau>(AnyLayout{terms}, terms, isotherm, delta, out);
}

/// (dp/drho)_T / (R T)
template <class R, int Order>
HELMFLASH_INLINE R stiffness_of(const Residual<R, Order>& r) {
  return mul_add(R(2), r.a[slot<0, 1>], R(1)) + r.a[slot<0, 2>];
}

/// rho times the derivative of the stiffness in rho.
template <class R>
HELMFLASH_INLINE R curvature_of(const Residual<R, 3>& r) {
  return mul_add(R(2), r.a[slot<0, 1>], mul_add(R(4), r.a[slot<0, 2>], r.a[slot<0, 3>]));
}

/// The Taylor coefficients in T of the ideal gas's Helmholtz energy at delta = 1, in J/kg.
template <int Order, class R>
HELMFLASH_INLINE void ideal_energy(const Model& model, const R& T, R (&out)[Order + 1]) {
  const IdealTable& table = model.ideal;
  constexpr int dropped = 52 - IdealTable::bits_per_octave;
  const R cell = shift_bits_right(clamped(T, table.T_low, table.T_high), dropped);
  const R number = or_bits(cell, R(rounder)) - (rounder + table.first_cell);
  const R from_edge = T - shift_bits_left(cell, dropped);
  taylor<Order>(table.cells, low_bits(mul_add(number, R(cell_size), R(rounder))), from_edge, out);
}

}  // namespace helmflash::detail
