// The fast flash inside the dome: at most one unknown, T, on the saturation tables.
#pragma once

#include <helmflash/kernels/flash/saturated_flash.hpp>

namespace helmflash::detail {

/// A function's value less its target, and its slope.
template <class Real>
struct Miss {
  Real value, slope;
};

/// For (h, s), and for rho with h, s or u: the equation in T, continued smoothly past the dome.
template <class Real>
HELMFLASH_INLINE Miss<Real> dome_miss(Inputs inputs, const Real& T, const Vaporisation<Real>& curve, const Real& x,
                                      const Real& y) {
  if (inputs == Inputs::h_s) return {mul_add(T, y, curve.g[0]) - x, curve.g[1] + y};
  const Property which = variables_of(inputs).y;
  const Real v = quotient(Real(1), x);
  const Lever<Real> line = lever(T, curve, which);
  const Real value = mul_add(v, line.per_volume, line.at_zero) - y;
  if (which == Property::s) return {value, v * curve.p[2] - curve.g[2]};
  const Real cv = two_phase_cv(T, curve, v);
  return {value, which == Property::h ? mul_add(v, curve.p[1], cv) : cv};
}

/// Whether T must be solved for; else a given T or p sets it.
HELMFLASH_INLINE constexpr bool iterates_in_dome(Inputs inputs) {
  return !is_given(inputs, Property::T) && !is_given(inputs, Property::p);
}

/// That given T or p.
template <class Real>
HELMFLASH_INLINE const Real& input_on_curve(Inputs inputs, const Real& x, const Real& y) {
  return inputs == Inputs::rho_p ? y : x;
}

inline constexpr int max_dome_steps = 32;

/// `guess` is `dome_guess`, if the pair `has_dome_sheet`. h - T s - g(T) is convex in T, so (h, s) converges from the
/// cold end without a table.
template <class Real>
HELMFLASH_INLINE Real first_dome_temperature(const Model& model, Inputs inputs, const Real& guess) {
  return inputs == Inputs::h_s ? Real(model.T_low) : clamped(guess, model.T_low, model.Tc);
}

template <class Real>
struct DomeStep {
  Mask<Real> converged, moving;
};

/// Newton's step, for a pair that gives rho with Halley's correction. The curvature is nearly all the vapour's, whose
/// pressure has the form exp(a - b/T). From a guess that is right to float's precision, that leaves rounding.
template <class Real>
HELMFLASH_INLINE Real dome_step(Inputs inputs, const Real& T, const Vaporisation<Real>& curve, const Real& x,
                                const Miss<Real>& miss) {
  if (inputs == Inputs::h_s) return quotient(miss.value, miss.slope);
  const bool by_entropy = inputs == Inputs::rho_s;
  const Real bend = curve.p[2] * mul_add(T, curve.p[2], curve.p[1] * (by_entropy ? -2.0 : -1.0));
  const Real below =
      (by_entropy ? x * T : x) * curve.p[1] * miss.slope;  // bend / below is the curvature over the slope.
  const Real newton = below * miss.slope;
  return quotient(miss.value * below, larger(mul_add(miss.value * bend, Real(-0.5), newton), newton * 0.5));
}

/// One step in T. A lane that has converged stays put, so its neighbours cannot change it.
template <class Real>
HELMFLASH_INLINE DomeStep<Real> step_in_dome(const Model& model, Inputs inputs, const Vaporisation<Real>& curve,
                                             const Real& x, const Real& y, Real& T) {
  const Miss<Real> miss = dome_miss(inputs, T, curve, x, y);
  // Beside the bubble line (h, s) has so little slope that the rounding of h decides.
  const Real tolerance = miss.slope * T * 1e-14;
  const Mask<Real> converged =
      abs(miss.value) <
      (inputs == Inputs::h_s ? mul_add(abs(x) + abs(curve.g[0]), Real(2.3e-16), tolerance) : tolerance);
  const Real next = clamped(T - dome_step(inputs, T, curve, x, miss), model.T_low, model.Tc);
  const Mask<Real> moving = !converged && miss.slope > 0.0 && abs(next - T) > 0.0;
  T = select(moving, next, T);
  return {converged, moving};
}

/// Sets the two-phase state at T that has the inputs, and returns the lanes in which there is one.
template <class Real>
HELMFLASH_INLINE Mask<Real> set_solved_two_phase(const Model& model, Inputs inputs, const Real& x, const Real& y,
                                                 const Real& T, const Vaporisation<Real>& curve,
                                                 const Coexistence<Real>& rho, State<Real>& state) {
  const InputVariables given = variables_of(inputs);
  Real v;
  if (given.y == Property::Q) {
    v = quotient(1.0 - y, rho.liquid) + quotient(y, rho.gas);
  } else if (is_given(inputs, Property::rho)) {
    v = quotient(Real(1), given.x == Property::rho ? x : y);
  } else {
    const Lever<Real> line = lever(T, curve, given.y);
    v = quotient(y - line.at_zero, line.per_volume);
  }
  set_two_phase(model, T, curve, v, state);
  state.Q = quality(rho, v);
  restore_inputs(inputs, x, y, state);
  Mask<Real> found = state.Q > 0.0 && state.Q < 1.0;
  if (given.y != Property::Q) found = found && T < model.Tc;
  // Below a density maximum a liquid may have the same T and s, and a little above it the same to rounding.
  if (inputs == Inputs::T_s) found = found && T > 1.1 * model.T_densest;
  if (iterates_in_dome(inputs)) return found;
  return found && is_on_curve(model, given.x == Property::T ? Property::T : Property::p, input_on_curve(inputs, x, y));
}

/// All of the above, for one state. Returns whether `state` is the answer.
HELMFLASH_INLINE bool dome_attempt(const Model& model, Inputs inputs, const Limits& limits, double x, double y,
                                   double guess, State<double>& state) {
  double T = first_dome_temperature(model, inputs, guess);
  Vaporisation<double> curve;
  if (!iterates_in_dome(inputs))
    place_on_curve(model, is_given(inputs, Property::T) ? Inputs::T_Q : Inputs::p_Q, input_on_curve(inputs, x, y), T);
  for (int steps = 0;; ++steps) {
    vaporisation(model, T, curve);
    if (!iterates_in_dome(inputs)) break;
    const DomeStep<double> step = step_in_dome(model, inputs, curve, x, y, T);
    if (step.converged) break;
    if (!step.moving || steps == max_dome_steps) return false;
  }
  return set_solved_two_phase(model, inputs, x, y, T, curve, saturated_densities(model, T), state) &&
         check_range(model, limits, state);
}

}  // namespace helmflash::detail
