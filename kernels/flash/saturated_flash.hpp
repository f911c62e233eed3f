// Q = 0 or Q = 1 is the saturated phase by itself, with its own cv, cp, w and transport.
#pragma once

#include <helmflash/kernels/flash/domain.hpp>

namespace helmflash::detail {

/// Whether the curve has that T or p.
template <class Real>
HELMFLASH_INLINE Mask<Real> is_on_curve(const Model& model, Property which, const Real& value) {
  if (which == Property::T) return value <= model.Tc * (1 + conventions::saturation_band);
  return value >= model.p_triple * (1 - conventions::search_margin) &&
         value <= model.pc * (1 + conventions::saturation_band);
}

/// The temperature of (T, Q) or (p, Q), and which lanes have one.
template <class Real>
HELMFLASH_INLINE Mask<Real> place_on_curve(const Model& model, Inputs inputs, const Real& x, Real& T) {
  T = inputs == Inputs::T_Q ? smaller(x, Real(model.Tc)) : saturation_temperature(model, x);
  return is_on_curve(model, variables_of(inputs).x, x);
}

/// Sets where to evaluate, and returns the lanes that have such a place.
template <class Real>
HELMFLASH_INLINE Mask<Real> start_saturated(const Model& model, Inputs inputs, const Real& x, const Real& Q,
                                            Iterate<Real>& at) {
  const Mask<Real> on_curve = place_on_curve(model, inputs, x, at.T);
  const Coexistence<Real> rho = saturated_densities(model, at.T);
  at.rho = select(Q == 0.0, rho.liquid, rho.gas);
  return on_curve && (Q == 0.0 || Q == 1.0);
}

/// Completes the homogeneous state there, and returns the lanes that are in range.
template <class Real>
HELMFLASH_INLINE Mask<Real> finish_saturated(const Model& model, Inputs inputs, const Limits& limits, const Real& x,
                                             const Real& Q, State<Real>& state) {
  state.p = inputs == Inputs::p_Q ? x : vapour_pressure(model, state.T);
  if (inputs == Inputs::T_Q) state.T = x;
  state.Q = Q;
  // At the critical point dp/drho is zero, and rounding must not make cp negative.
  set_dp_drho(model, larger(state.dp_drho_reduced, Real(1e-18)), state);
  return check_range(model, limits, state);
}

}  // namespace helmflash::detail
