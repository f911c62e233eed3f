// Eq. (5)-(8): a thermodynamic state in one or two phases, and its first derivatives.
#pragma once

#include <helmflash/core/variables.hpp>
#include <helmflash/kernels/physics/ideal.hpp>
#include <helmflash/kernels/physics/residual.hpp>
#include <helmflash/kernels/physics/saturation.hpp>

namespace helmflash::detail {

/// The lanes of a pack are all in one phase or all in two.
template <class R>
struct State {
  R T, p, rho, h, s, u, cv, Q;
  R thermal;                ///< (dp/dT)_rho / (rho R)
  R stiffness;              ///< (dp/drho)_T / (R T)
  R cp_over_cv;             ///< In one phase only.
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

/// Eq. (9), for a state whose cv and thermal are set.
template <class R>
HELMFLASH_INLINE void set_stiffness(const Model& model, const R& stiffness, State<R>& state) {
  state.stiffness = stiffness;
  state.cp_over_cv = quotient(state.thermal * state.thermal * model.R, state.cv * stiffness) + 1.0;
}

/// The Helmholtz energy about one homogeneous state.
template <class R, int Order>
struct Energies {
  Residual<R, Order> residual;
  Ideal<R> ideal;
  R ln_delta;
};

template <class R, int Order>
HELMFLASH_INLINE void set_from_energies(const Model& model, const Iterate<R>& at, const Energies<R, Order>& energies,
                                        State<R>& state) {
  const Residual<R, Order>& a = energies.residual;
  const R RT = at.T * model.R;
  const R Z = a(0, 1) + 1.0;
  const R pv = RT * Z;
  state.T = at.T;
  state.rho = at.rho;
  state.p = at.rho * pv;
  state.u = mul_add(RT, a(1, 0), energies.ideal.u);
  state.h = state.u + pv;
  state.s = mul_add(a(1, 0) - a(0, 0) - energies.ln_delta, R(model.R), energies.ideal.s);
  state.cv = mul_add(a(2, 0), R(-model.R), energies.ideal.cv);
  state.thermal = Z - a(1, 1);
  set_stiffness(model, stiffness_of(a), state);
  for_each_derivative<2, 2>([&](int i, int j) HELMFLASH_LAMBDA { state.residual(i, j) = a(i, j); });
  state.Q = not_a_number;
  state.two_phase = false;
}

/// The homogeneous state. Without `entropy`, s is meaningless, which saves a logarithm.
template <class R>
HELMFLASH_OUTLINE void set_single_phase(const Model& model, const Isotherm<R>& isotherm, const R& rho, bool entropy,
                                        State<R>& state) {
  const R delta = rho * model.v_reducing;
  Energies<R, 2> energies;
  residual<2, 2>(model, isotherm, delta, energies.residual);
  energies.ideal = ideal_from_table(model, isotherm.T);
  energies.ln_delta = entropy ? log(delta) : R(0);
  set_from_energies(model, {isotherm.T, rho}, energies, state);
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
  return quotient(mul_add(v, rho.liquid, R(-1)) * rho.gas, rho.liquid - rho.gas);
}

/// The equilibrium mixture of specific volume v. The caller sets Q.
template <class R>
HELMFLASH_INLINE void set_mixture(const Model& model, const R& T, const Vaporisation<R>& curve, const R& v,
                                  State<R>& state) {
  const R thermal = v * curve.p[1];
  state.T = T;
  state.p = curve.p[0];
  state.rho = quotient(R(1), v);
  state.s = thermal - curve.g[1];
  state.h = mul_add(T, state.s, curve.g[0]);
  state.u = state.h - v * state.p;
  state.cv = mixture_cv(T, curve, v);
  state.thermal = thermal * (1 / model.R);
  state.stiffness = 0;
  state.cp_over_cv = not_a_number;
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
    case Property::h: {
      const Residual<R, 2>& a = state.residual;
      const R by_rho = state.two_phase ? -state.thermal : a(0, 1) + a(0, 2) + a(1, 1);
      return {state.T * mul_add(state.thermal, R(model.R), state.cv), state.T * model.R * by_rho};
    }
    case Property::u: {
      const R RT = state.T * model.R;
      return {state.T * state.cv,
              state.two_phase ? state.p / state.rho - RT * state.thermal : RT * state.residual(1, 1)};
    }
    default: return {state.cv, state.thermal * -model.R};
  }
}

template <class R>
HELMFLASH_INLINE R cross(const Gradient<R>& a, const Gradient<R>& b) {
  return a.T * b.rho - a.rho * b.T;
}

/// The inputs come back as they were given.
template <class R>
HELMFLASH_INLINE void restore_inputs(Inputs inputs, const R& x, const R& y, State<R>& state) {
  variable(state, variables_of(inputs).x) = x;
  variable(state, variables_of(inputs).y) = y;
}

}  // namespace helmflash::detail
