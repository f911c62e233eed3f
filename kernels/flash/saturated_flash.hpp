// Q = 0 or Q = 1 is the saturated phase by itself, with its own cv, cp, w and transport.
#pragma once

#include <helmflash/kernels/flash/domain.hpp>

namespace helmflash::detail {

/// Whether the curve has that T or p.
template <class R>
HELMFLASH_INLINE Mask<R> is_on_curve(const Model& model, Property which, const R& value) {
  if (which == Property::T) return value <= model.Tc * (1 + conventions::saturation_band);
  return value >= model.p_triple * (1 - conventions::search_margin) &&
         value <= model.pc * (1 + conventions::saturation_band);
}

/// The temperature of (T, Q) or (p, Q), and which lanes have one.
template <class R>
HELMFLASH_INLINE Mask<R> place_on_curve(const Model& model, Inputs inputs, const R& x, R& T) {
  T = inputs == Inputs::T_Q ? smaller(x, R(model.Tc)) : saturation_temperature(model, x);
  return is_on_curve(model, variables_of(inputs).x, x);
}

/// Sets where to evaluate, and returns the lanes that have such a place.
template <class R>
HELMFLASH_INLINE Mask<R> start_saturated(const Model& model, Inputs inputs, const R& x, const R& Q, Iterate<R>& at) {
  const Mask<R> on_curve = place_on_curve(model, inputs, x, at.T);
  const Coexistence<R> rho = saturated_densities(model, at.T);
  at.rho = select(Q == 0.0, rho.liquid, rho.gas);
  return on_curve && (Q == 0.0 || Q == 1.0);
}

/// Completes the homogeneous state there, and returns the lanes that are in range.
template <class R>
HELMFLASH_INLINE Mask<R> finish_saturated(const Model& model, Inputs inputs, const Limits& limits, const R& x,
                                          const R& Q, State<R>& state) {
  state.p = inputs == Inputs::p_Q ? x : vapour_pressure(model, state.T);
  if (inputs == Inputs::T_Q) state.T = x;
  state.Q = Q;
  // At the critical point the stiffness is zero, and rounding must not make cp negative.
  set_stiffness(model, larger(state.stiffness, R(1e-18)), state);
  return check_range(model, limits, state);
}

}  // namespace helmflash::detail
