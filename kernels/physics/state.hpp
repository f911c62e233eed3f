// Eq. (5)-(8): a thermodynamic state in one or two phases, and its first derivatives.
#pragma once

#include <helmflash/core/variables.hpp>
#include <helmflash/kernels/physics/helmholtz.hpp>
#include <helmflash/kernels/physics/saturation.hpp>

namespace helmflash::detail {

/// The lanes of a pack are all in one phase or all in two.
template <class R>
struct State {
  R T, p, rho, h, s, u, cv, Q;
  R thermal;                ///< (dp/dT)_rho / (rho R)
  R stiffness;              ///< (dp/drho)_T / (R T)
  R u_rho, h_rho;           ///< rho (du/drho)_T and rho (dh/drho)_T
  Residual<R, 2> residual;  ///< In one phase only.
  Mask<R> extrapolated;
  bool two_phase;
};

template <class R>
struct Iterate {
  R T, rho;
};

/// One of T, p, rho, h, s, u and Q.
template <class AnyState>
HELMFLASH_INLINE auto& variable(AnyState& state, Property which) {
  switch (which) {
    case Property::T: return state.T;
    case Property::p: return state.p;
    case Property::rho: return state.rho;
    case Property::h: return state.h;
    case Property::s: return state.s;
    case Property::u: return state.u;
    default: return state.Q;
  }
}

/// `ideal` holds the Taylor coefficients of `ideal_energy`; `state.residual` must be set.
template <class R>
HELMFLASH_INLINE void set_from_energies(const Model& model, const R& T, const R& rho, const R& ln_delta, const R* ideal,
                                        State<R>& state) {
  const R* a = state.residual.a;
  const R RT = T * model.R;
  const R Z = a[slot<0, 1>] + 1.0;
  const R pv = RT * Z;
  state.T = T;
  state.rho = rho;
  state.p = rho * pv;
  state.u = mul_add(RT, a[slot<1, 0>], ideal[0] - T * ideal[1]);
  state.h = state.u + pv;
  state.cv = mul_add(a[slot<2, 0>], R(-model.R), T * ideal[2] * -2.0);
  state.thermal = Z - a[slot<1, 1>];
  state.stiffness = stiffness_of(state.residual);
  state.u_rho = RT * a[slot<1, 1>];
  state.h_rho = mul_add(RT, a[slot<0, 1>] + a[slot<0, 2>], state.u_rho);
  state.s = (a[slot<1, 0>] - a[slot<0, 0>] - ln_delta) * model.R - ideal[1];
  state.Q = not_a_number;
  state.two_phase = false;
}

/// The homogeneous state. Without `entropy`, s is meaningless, which saves a logarithm.
template <class R>
HELMFLASH_OUTLINE void set_single_phase(const Model& model, const Isotherm<R>& isotherm, const R& rho, bool entropy,
                                        State<R>& state) {
  const R delta = rho * model.v_reducing;
  residual<2, true>(model, isotherm, delta, state.residual);
  R ideal[3];
  ideal_energy<2>(model, isotherm.T, ideal);
  set_from_energies(model, isotherm.T, rho, entropy ? log(delta) : R(0), ideal, state);
}

/// In the dome h, s and u are linear in the specific volume: at_zero + v per_volume.
template <class R>
struct Lever {
  R at_zero, per_volume;
};

template <class R>
HELMFLASH_INLINE Lever<R> lever(const R& T, const Vaporisation<R>& curve, Property which) {
  if (which == Property::s) return {-curve.g[1], curve.p[1]};
  const R per_volume = T * curve.p[1];
  return {curve.g[0] - T * curve.g[1], which == Property::h ? per_volume : per_volume - curve.p[0]};
}

/// Yang and Yang's form, which has no cancellation at the critical point.
template <class R, int Order>
HELMFLASH_INLINE R mixture_cv(const R& T, const Vaporisation<R, Order>& curve, const R& v) {
  return T * (v * curve.p[2] - curve.g[2]);
}

template <class R>
HELMFLASH_INLINE R quality(const Coexistence<R>& rho, const R& v) {
  return mul_add(v, rho.liquid, R(-1)) * rho.gas / (rho.liquid - rho.gas);
}

/// The equilibrium mixture of specific volume v. The caller sets Q.
template <class R>
HELMFLASH_OUTLINE void set_mixture(const Model& model, const R& T, const Vaporisation<R>& curve, const R& v,
                                   State<R>& state) {
  const R thermal = v * curve.p[1];
  state.T = T;
  state.p = curve.p[0];
  state.rho = 1.0 / v;
  state.s = thermal - curve.g[1];
  state.h = mul_add(T, state.s, curve.g[0]);
  state.u = state.h - v * state.p;
  state.cv = mixture_cv(T, curve, v);
  state.thermal = thermal * (1 / model.R);
  state.stiffness = 0;
  state.h_rho = -T * thermal;
  state.u_rho = mul_add(v, state.p, state.h_rho);
  state.two_phase = true;
}

/// Derivatives in ln T at constant rho, and in ln rho at constant T.
template <class R>
struct Gradient {
  R T, rho;
};

template <class R>
HELMFLASH_INLINE Gradient<R> gradient(const Model& model, const State<R>& state, Property which) {
  switch (which) {
    case Property::T: return {state.T, R(0)};
    case Property::rho: return {R(0), state.rho};
    case Property::p: {
      const R ideal_p = state.rho * state.T * model.R;
      return {ideal_p * state.thermal, ideal_p * state.stiffness};
    }
    case Property::h: return {state.T * mul_add(state.thermal, R(model.R), state.cv), state.h_rho};
    case Property::u: return {state.T * state.cv, state.u_rho};
    default: return {state.cv, state.thermal * -model.R};
  }
}

template <class R>
HELMFLASH_INLINE R cross(const Gradient<R>& a, const Gradient<R>& b) {
  return a.T * b.rho - a.rho * b.T;
}

/// Newton's step in (ln T, ln rho) toward the state that has the inputs x and y.
template <class R>
HELMFLASH_OUTLINE Gradient<R> newton_step(const Model& model, const State<R>& state, Inputs inputs, const R& x,
                                          const R& y) {
  const InputVariables given = variables_of(inputs);
  const Gradient<R> of_y = gradient(model, state, given.y);
  const R y_miss = y - variable(state, given.y);
  if (given.x == Property::T) return {R(0), y_miss / of_y.rho};
  if (given.x == Property::rho) return {y_miss / of_y.T, R(0)};
  const Gradient<R> of_x = gradient(model, state, given.x);
  const R x_miss = x - variable(state, given.x);
  const R inverse = 1.0 / cross(of_x, of_y);
  return {(x_miss * of_y.rho - y_miss * of_x.rho) * inverse, (y_miss * of_x.T - x_miss * of_y.T) * inverse};
}

/// Moves a state by a step so small that first order is exact.
template <class R>
HELMFLASH_INLINE void nudge(const Model& model, const Gradient<R>& step, State<R>& state) {
  const auto move = [&](Property which) HELMFLASH_LAMBDA {
    const Gradient<R> slope = gradient(model, state, which);
    variable(state, which) = variable(state, which) + mul_add(slope.T, step.T, slope.rho * step.rho);
  };
  move(Property::p);
  move(Property::h);
  move(Property::s);
  move(Property::u);
  state.T = mul_add(state.T, step.T, state.T);
  state.rho = mul_add(state.rho, step.rho, state.rho);
}

/// The inputs come back as they were given.
template <class R>
HELMFLASH_INLINE void restore_inputs(Inputs inputs, const R& x, const R& y, State<R>& state) {
  variable(state, variables_of(inputs).x) = x;
  variable(state, variables_of(inputs).y) = y;
}

}  // namespace helmflash::detail
