// The fast flash in one phase: a table's guess, Newton's method, and a proof that the root is the answer.
#pragma once

#include <helmflash/kernels/detail/domain.hpp>
#include <helmflash/kernels/detail/guess.hpp>

namespace helmflash::detail {

/// Lanes that are not done after this many attempts go to the safeguarded flash.
inline constexpr int max_attempts = 16;
/// A Newton step below this, in ln T and ln rho, ends the iteration.
inline constexpr double step_tolerance = 2e-13;

template <class R>
struct Attempt {
  State<R> state;
  Mask<R> done;   ///< `state` is the answer.
  Mask<R> retry;  ///< Not converged yet: go on from `next`.
  Iterate<R> next;
};

template <class R>
HELMFLASH_INLINE Iterate<R> advance(Inputs inputs, const State<R>& state, const Gradient<R>& step) {
  const R T = mul_add(state.T, clamped(step.T, -0.1, 0.1), state.T);
  // A gas's pressure is linear in rho, and its entropy in ln rho.
  if (inputs == Inputs::T_s || inputs == Inputs::h_s) return {T, state.rho * exp(clamped(step.rho, -50, 0.3))};
  return {T, mul_add(state.rho, clamped(step.rho, -0.3, 0.3), state.rho)};
}

/// Of the `converged` lanes, those that are answers.
template <class R>
HELMFLASH_OUTLINE Mask<R> accept(const Query& query, const Mask<R>& converged, State<R>& state) {
  const Model& model = *query.equation.model;
  const Mask<R> sound =
      converged && state.stiffness > 0.0 && state.cv > 0.0 && state.rho > model.rho_low && state.rho < model.rho_high;
  const Mask<R> stable = query.options.phase == Branch::equilibrium
                             ? is_stable(model, query.equation.inputs, sound, state)
                             : sound && is_on_branch(model, state, query.options.phase);
  return stable && check_range(query, state);
}

/// Evaluates the equation at one iterate, and either accepts it or takes a step.
template <class R>
HELMFLASH_OUTLINE void try_iterate(const Query& query, const R& x, const R& y, const Isotherm<R>& isotherm,
                                   const R& rho, Attempt<R>& out) {
  const Model& model = *query.equation.model;
  const Inputs inputs = query.equation.inputs;
  set_single_phase(model, isotherm, rho, query.entropy, out.state);
  const Gradient<R> step = newton_step(model, out.state, inputs, x, y);
  const R size = abs(step.T) + abs(step.rho);
  out.retry = size >= step_tolerance && size < 1e3 && isotherm.T > model.ideal.T_low && isotherm.T < model.ideal.T_high;
  if (any(out.retry)) out.next = advance(inputs, out.state, step);
  nudge(model, step, out.state);
  restore_inputs(inputs, x, y, out.state);
  out.done = accept(query, size < step_tolerance, out.state);
}

/// Halley's step at (T, p) needs no derivative in tau, and takes a guess good to 1e-5 to rounding.
template <class R>
HELMFLASH_INLINE R halley_density(const Model& model, const Isotherm<R>& isotherm, const R& p, const R& rho) {
  Residual<R, 3> r;
  residual<3, false>(model, isotherm, rho * model.v_reducing, r);
  const R ideal_p = rho * isotherm.T * model.R;
  const R miss = p - mul_add(ideal_p, r.a[slot<0, 1>], ideal_p);
  const R slope = stiffness_of(r);
  const R step = miss * slope / mul_add(ideal_p * slope, slope, miss * curvature_of(r) * 0.5);
  return mul_add(rho, clamped(step, -0.3, 0.3), rho);
}

/// The temperature of (T, Q) or (p, Q), and which lanes have one.
template <class R>
HELMFLASH_INLINE Mask<R> place_on_curve(const Model& model, Inputs inputs, const R& x, R& T) {
  if (inputs == Inputs::T_Q) {
    T = smaller(x, R(model.Tc));
    return x <= model.Tc * (1 + conventions::saturation_band);
  }
  T = saturation_temperature(model, x);
  return x >= model.p_triple * (1 - conventions::search_margin) && x <= model.pc * (1 + conventions::saturation_band);
}

/// Q = 0 or Q = 1: the saturated phase by itself, with its own cv, cp, w and transport.
template <class R>
HELMFLASH_OUTLINE Mask<R> saturated_phase(const Query& query, const R& x, const R& Q, Isotherm<R>& isotherm,
                                          State<R>& state) {
  const Model& model = *query.equation.model;
  R T;
  const Mask<R> on_curve = place_on_curve(model, query.equation.inputs, x, T);
  const Coexistence<R> rho = saturated_densities(model, T);
  set_temperature(model, T, isotherm);
  set_single_phase(model, isotherm, select(Q == 0.0, rho.liquid, rho.gas), query.entropy, state);
  state.p = vapour_pressure(model, T);
  // At the critical point the stiffness is zero, and rounding must not make cp negative.
  state.stiffness = larger(state.stiffness, R(1e-18));
  restore_inputs(query.equation.inputs, x, Q, state);
  return on_curve && (Q == 0.0 || Q == 1.0) && check_range(query, state);
}

/// `isotherm` is scratch.
template <class R>
HELMFLASH_OUTLINE void first_attempt(const Query& query, const R& x, const R& y, Isotherm<R>& isotherm,
                                     Attempt<R>& out) {
  const Model& model = *query.equation.model;
  const Inputs inputs = query.equation.inputs;
  out.retry = R(0) > 0.0;
  if (is_given(inputs, Property::Q)) {
    out.done = saturated_phase(query, x, y, isotherm, out.state);
    return;
  }
  if (inputs == Inputs::T_rho) {
    set_temperature(model, x, isotherm);
    set_single_phase(model, isotherm, y, query.entropy, out.state);
    out.done = accept(query, !out.retry, out.state);
    return;
  }
  Iterate<R> iterate = single_phase_guess(query.equation, query.options.phase, x, y);
  set_temperature(model, iterate.T, isotherm);
  if (inputs == Inputs::T_p) {
    iterate.rho = halley_density(model, isotherm, y, iterate.rho);
  } else {
    set_single_phase(model, isotherm, iterate.rho, is_given(inputs, Property::s), out.state);
    iterate = advance(inputs, out.state, newton_step(model, out.state, inputs, x, y));
    if (inputs != Inputs::T_s) set_temperature(model, iterate.T, isotherm);
  }
  try_iterate(query, x, y, isotherm, iterate.rho, out);
}

template <class R>
HELMFLASH_INLINE void next_attempt(const Query& query, const R& x, const R& y, const Iterate<R> iterate,
                                   Isotherm<R>& isotherm, Attempt<R>& out) {
  set_temperature(*query.equation.model, iterate.T, isotherm);
  try_iterate(query, x, y, isotherm, iterate.rho, out);
}

}  // namespace helmflash::detail
