// The fast flash inside the dome: at most one unknown, T, on the saturation tables.
#pragma once

#include <helmflash/kernels/flash/single_phase_flash.hpp>

namespace helmflash::detail {

HELMFLASH_INLINE bool can_be_two_phase(const Query& query) {
  const Inputs inputs = query.equation.inputs;
  return is_given(inputs, Property::Q) || (inputs != Inputs::T_p && query.options.phase == Branch::equilibrium);
}

/// Which lanes to try in the dome first. A wrong call costs time and nothing else.
template <class R>
HELMFLASH_INLINE Mask<R> looks_two_phase(const Equation& equation, const R& x, const R& y) {
  if (is_given(equation.inputs, Property::Q)) return y > 0.0 && y < 1.0;
  if (equation.inputs == Inputs::T_rho) {
    const RoughSaturation<R> rough = rough_saturation(*equation.model, x);
    return x < equation.model->Tc && y > rough.gas && y < rough.liquid;
  }
  const Band<R> band = band_at(equation, x);
  return y > band.low && y < band.high;
}

/// A function's value less its target, and its slope.
template <class R>
struct Miss {
  R value, slope;
};

/// For (h, s), and for rho with h, s or u: the equation in T, continued smoothly past the dome.
template <class R>
HELMFLASH_INLINE Miss<R> dome_miss(Inputs inputs, const R& T, const Vaporisation<R>& curve, const R& x, const R& y) {
  if (inputs == Inputs::h_s) return {mul_add(T, y, curve.g[0]) - x, curve.g[1] + y};
  const Property which = variables_of(inputs).y;
  const R v = 1.0 / x;
  const Lever<R> line = lever(T, curve, which);
  const R value = mul_add(v, line.per_volume, line.at_zero) - y;
  if (which == Property::s) return {value, v * curve.p[2] - curve.g[2]};
  const R cv = mixture_cv(T, curve, v);
  return {value, which == Property::h ? mul_add(v, curve.p[1], cv) : cv};
}

/// Newton's method in T. A lane that has converged stays put, so its neighbours cannot change it.
template <class R>
HELMFLASH_INLINE Mask<R> solve_dome_temperature(const Equation& equation, const R& x, const R& y, R& T,
                                                Vaporisation<R>& curve) {
  const Model& model = *equation.model;
  // h - T s - g(T) is convex in T, so (h, s) converges from the cold end without a table.
  T = equation.inputs == Inputs::h_s ? R(model.T_low)
                                     : clamped(dome_guess(*equation.guesses, x, y), model.T_low, model.Tc);
  for (int step = 0;; ++step) {
    vaporisation(model, T, curve);
    const Miss<R> miss = dome_miss(equation.inputs, T, curve, x, y);
    const Mask<R> converged = abs(miss.value) < miss.slope * T * 1e-14;
    const R next = clamped(T - miss.value / miss.slope, model.T_low, model.Tc);
    const Mask<R> moving = !converged && miss.slope > 0.0 && abs(next - T) > 0.0;
    if (!any(moving) || step == 2 * max_attempts) return converged;
    T = select(moving, next, T);
  }
}

/// Returns the lanes for which `state` is the answer.
template <class R>
HELMFLASH_OUTLINE Mask<R> dome_attempt(const Query& query, const R& x, const R& y, State<R>& state) {
  const Model& model = *query.equation.model;
  const Inputs inputs = query.equation.inputs;
  const InputVariables given = variables_of(inputs);
  R T;
  Vaporisation<R> curve;
  Mask<R> found;
  if (given.x == Property::T || is_given(inputs, Property::p)) {
    found =
        place_on_curve(model, given.x == Property::T ? Inputs::T_Q : Inputs::p_Q, inputs == Inputs::rho_p ? y : x, T);
    vaporisation(model, T, curve);
  } else {
    found = solve_dome_temperature(query.equation, x, y, T, curve);
  }

  const Coexistence<R> rho = saturated_densities(model, T);
  R v;
  if (given.y == Property::Q) {
    v = (1.0 - y) / rho.liquid + y / rho.gas;
  } else if (is_given(inputs, Property::rho)) {
    v = 1.0 / (given.x == Property::rho ? x : y);
  } else {
    const Lever<R> line = lever(T, curve, given.y);
    v = (y - line.at_zero) / line.per_volume;
  }
  set_mixture(model, T, curve, v, state);
  state.Q = quality(rho, v);
  restore_inputs(inputs, x, y, state);
  if (given.y != Property::Q) found = found && T < model.Tc;
  return found && state.Q > 0.0 && state.Q < 1.0 && check_range(query, state);
}

}  // namespace helmflash::detail
