// Eq. (5)-(8): a thermodynamic state in one or two phases, and its first derivatives.
#pragma once

#include <helmflash/core/variables.hpp>
#include <helmflash/kernels/physics/ideal.hpp>
#include <helmflash/kernels/physics/residual.hpp>
#include <helmflash/kernels/physics/saturation.hpp>

namespace helmflash::detail {

/// The lanes of a pack are all in one phase or all in two.
template <class Real>
struct State {
  Real T, p, rho, h, s, u, cv, Q;
  Real dp_dT_reduced;          ///< (dp/dT)_rho / (rho R)
  Real dp_drho_reduced;        ///< (dp/drho)_T / (R T)
  Real cp_over_cv;             ///< In one phase only.
  Residual<Real, 2> residual;  ///< In one phase only.
  Mask<Real> extrapolated;
  bool two_phase;
};

template <class Real>
struct Iterate {
  Real T, rho;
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

/// Eq. (9), for a state whose cv and dp/dT are set.
template <class Real>
HELMFLASH_INLINE void set_dp_drho(const Model& model, const Real& dp_drho_reduced, State<Real>& state) {
  state.dp_drho_reduced = dp_drho_reduced;
  state.cp_over_cv = quotient(state.dp_dT_reduced * state.dp_dT_reduced * model.R, state.cv * dp_drho_reduced) + 1.0;
}

/// The Helmholtz energy about one homogeneous state.
template <class Real, int Order>
struct Energies {
  Residual<Real, Order> residual;
  Ideal<Real> ideal;
  Real ln_delta;
};

template <class Real, int Order>
HELMFLASH_INLINE void set_from_energies(const Model& model, const Iterate<Real>& at,
                                        const Energies<Real, Order>& energies, State<Real>& state) {
  const Residual<Real, Order>& a = energies.residual;
  const Real RT = at.T * model.R;
  const Real Z = a(0, 1) + 1.0;
  const Real pv = RT * Z;
  state.T = at.T;
  state.rho = at.rho;
  state.p = at.rho * pv;
  state.u = mul_add(RT, a(1, 0), energies.ideal.u);
  state.h = state.u + pv;
  state.s = mul_add(a(1, 0) - a(0, 0) - energies.ln_delta, Real(model.R), energies.ideal.s);
  state.cv = mul_add(a(2, 0), Real(-model.R), energies.ideal.cv);
  state.dp_dT_reduced = Z - a(1, 1);
  set_dp_drho(model, dp_drho_reduced_of(a), state);
  for_each_derivative<2, 2>([&](int i, int j) HELMFLASH_LAMBDA { state.residual(i, j) = a(i, j); });
  state.Q = not_a_number;
  state.two_phase = false;
}

/// The homogeneous state. Without `entropy`, s is meaningless, which saves a logarithm.
template <class Real>
HELMFLASH_OUTLINE void set_one_phase(const Model& model, const Isotherm<Real>& isotherm, const Real& rho, bool entropy,
                                     State<Real>& state) {
  const Real delta = rho * model.v_reducing;
  Energies<Real, 2> energies;
  residual<2, 2>(model, isotherm, delta, energies.residual);
  energies.ideal = ideal_from_table(model, isotherm.T);
  energies.ln_delta = entropy ? log(delta) : Real(0);
  set_from_energies(model, {isotherm.T, rho}, energies, state);
}

/// In the dome h, s and u are linear in the specific volume: at_zero + v per_volume.
template <class Real>
struct Lever {
  Real at_zero, per_volume;
};

template <class Real>
HELMFLASH_INLINE Lever<Real> lever(const Real& T, const Vaporisation<Real>& curve, Property which) {
  if (which == Property::s) return {-curve.g[1], curve.p[1]};
  const Real per_volume = T * curve.p[1];
  return {curve.g[0] - T * curve.g[1], which == Property::h ? per_volume : per_volume - curve.p[0]};
}

/// Yang and Yang's form, which has no cancellation at the critical point.
template <class Real, int Order>
HELMFLASH_INLINE Real two_phase_cv(const Real& T, const Vaporisation<Real, Order>& curve, const Real& v) {
  return T * (v * curve.p[2] - curve.g[2]);
}

template <class Real>
HELMFLASH_INLINE Real quality(const Coexistence<Real>& rho, const Real& v) {
  return quotient(mul_add(v, rho.liquid, Real(-1)) * rho.gas, rho.liquid - rho.gas);
}

/// The two-phase state of specific volume v. The caller sets Q.
template <class Real>
HELMFLASH_INLINE void set_two_phase(const Model& model, const Real& T, const Vaporisation<Real>& curve, const Real& v,
                                    State<Real>& state) {
  const Real dp_dT_reduced = v * curve.p[1];
  state.T = T;
  state.p = curve.p[0];
  state.rho = quotient(Real(1), v);
  state.s = dp_dT_reduced - curve.g[1];
  state.h = mul_add(T, state.s, curve.g[0]);
  state.u = state.h - v * state.p;
  state.cv = two_phase_cv(T, curve, v);
  state.dp_dT_reduced = dp_dT_reduced * (1 / model.R);
  state.dp_drho_reduced = 0;
  state.cp_over_cv = not_a_number;
  state.two_phase = true;
}

/// Derivatives in ln T at constant rho, and in ln rho at constant T.
template <class Real>
struct Gradient {
  Real T, rho;
};

template <class Real>
HELMFLASH_INLINE Gradient<Real> gradient(const Model& model, const State<Real>& state, Property which) {
  switch (which) {
    case Property::T: return {state.T, Real(0)};
    case Property::rho: return {Real(0), state.rho};
    case Property::p: {
      const Real ideal_p = state.rho * state.T * model.R;
      return {ideal_p * state.dp_dT_reduced, ideal_p * state.dp_drho_reduced};
    }
    case Property::h: {
      const Residual<Real, 2>& a = state.residual;
      const Real by_rho = state.two_phase ? -state.dp_dT_reduced : a(0, 1) + a(0, 2) + a(1, 1);
      return {state.T * mul_add(state.dp_dT_reduced, Real(model.R), state.cv), state.T * model.R * by_rho};
    }
    case Property::u: {
      const Real RT = state.T * model.R;
      return {state.T * state.cv,
              state.two_phase ? state.p / state.rho - RT * state.dp_dT_reduced : RT * state.residual(1, 1)};
    }
    default: return {state.cv, state.dp_dT_reduced * -model.R};
  }
}

template <class Real>
HELMFLASH_INLINE Real cross(const Gradient<Real>& a, const Gradient<Real>& b) {
  return a.T * b.rho - a.rho * b.T;
}

/// The inputs come back as they were given.
template <class Real>
HELMFLASH_INLINE void restore_inputs(Inputs inputs, const Real& x, const Real& y, State<Real>& state) {
  variable(state, variables_of(inputs).x) = x;
  variable(state, variables_of(inputs).y) = y;
}

}  // namespace helmflash::detail
