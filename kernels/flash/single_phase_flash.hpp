// The fast flash in one phase: a table's guess, Newton's method, and a proof that the root is the answer.
#pragma once

#include <helmflash/kernels/flash/domain.hpp>
#include <helmflash/kernels/flash/expansion.hpp>
#include <helmflash/kernels/flash/guess.hpp>

namespace helmflash::detail {

/// Lanes that are not done after this many attempts go to the safeguarded flash.
inline constexpr int max_attempts = 16;
/// After a Newton step below this, in ln T and ln rho, what is left is its square: rounding.
inline constexpr double last_step = 1e-7;
/// A step below this is itself rounding.
inline constexpr double step_tolerance = 2e-13;

/// One evaluation of the equation, in three stages: `start_attempt`, `evaluate` and `conclude`.
template <class R>
struct Attempt {
  Iterate<R> at;  ///< Where to evaluate; afterwards, where to go on.
  Expansion<R> energies;
  State<R> state;
  Mask<R> done;   ///< `state` is the answer.
  Mask<R> retry;  ///< Not converged yet.
};

template <class R>
HELMFLASH_INLINE Iterate<R> advance(Inputs inputs, const Iterate<R>& from, const Gradient<R>& step) {
  const R T = mul_add(from.T, clamped(step.T, -0.1, 0.1), from.T);
  // A gas's pressure is linear in rho, and its entropy in ln rho.
  if (inputs == Inputs::T_s || inputs == Inputs::h_s) return {T, from.rho * exp(clamped(step.rho, -50, 0.3))};
  return {T, mul_add(from.rho, clamped(step.rho, -0.3, 0.3), from.rho)};
}

/// Of the `converged` lanes, those that are answers.
template <class R>
HELMFLASH_OUTLINE Mask<R> accept(const Query& query, const Mask<R>& converged, const Mask<R>& settled,
                                 State<R>& state) {
  const Model& model = *query.equation.model;
  const Mask<R> sound =
      converged && state.stiffness > 0.0 && state.cv > 0.0 && state.rho > model.rho_low && state.rho < model.rho_high;
  const Mask<R> stable = query.options.phase == Branch::equilibrium
                             ? is_stable(model, query.equation.inputs, sound, settled, state)
                             : sound && is_on_branch(model, state, query.options.phase);
  return stable && check_range(query, state);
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

/// Q = 0 or Q = 1 is the saturated phase by itself, with its own cv, cp, w and transport.
template <class R>
HELMFLASH_OUTLINE void start_saturated(const Query& query, const R& x, const R& Q, Attempt<R>& out) {
  const Model& model = *query.equation.model;
  out.done = place_on_curve(model, query.equation.inputs, x, out.at.T) && (Q == 0.0 || Q == 1.0);
  const Coexistence<R> rho = saturated_densities(model, out.at.T);
  out.at.rho = select(Q == 0.0, rho.liquid, rho.gas);
}

template <class R>
HELMFLASH_OUTLINE void conclude_saturated(const Query& query, const R& x, const R& Q, Attempt<R>& out) {
  State<R>& state = out.state;
  state.p = vapour_pressure(*query.equation.model, state.T);
  // At the critical point the stiffness is zero, and rounding must not make cp negative.
  state.stiffness = larger(state.stiffness, R(1e-18));
  restore_inputs(query.equation.inputs, x, Q, state);
  out.done = out.done && check_range(query, state);
}

/// The third derivatives carry the state across a short step, so that a good guess needs no second attempt.
template <class R>
HELMFLASH_OUTLINE void conclude_by_newton(const Query& query, const R& x, const R& y, Attempt<R>& out) {
  const Model& model = *query.equation.model;
  const Inputs inputs = query.equation.inputs;
  const Gradient<R> step = out.energies.newton_step(model, inputs, x, y, out.at, out.state);
  out.energies.set_state(model, inputs, out.at, step, out.state);
  restore_inputs(inputs, x, y, out.state);
  const R size = abs(step.T) + abs(step.rho);
  out.done = accept(query, size < last_step, size < step_tolerance, out.state);
  out.retry = !out.done;
  if (!any(out.retry)) return;
  out.retry = out.retry && size >= step_tolerance && size < 1e3 && out.at.T > model.ideal.T_low &&
              out.at.T < model.ideal.T_high;
  out.at = advance(inputs, out.at, step);
}

HELMFLASH_INLINE bool needs_guesses(Inputs inputs) { return inputs != Inputs::T_rho && !is_given(inputs, Property::Q); }

template <class R>
HELMFLASH_INLINE void start_attempt(const Query& query, const R& x, const R& y, Attempt<R>& out) {
  if (needs_guesses(query.equation.inputs)) {
    out.at = single_phase_guess(query.equation, query.options.phase, x, y);
  } else if (query.equation.inputs == Inputs::T_rho) {
    out.at = {x, y};
  } else {
    start_saturated(query, x, y, out);
  }
}

/// `isotherm` is scratch.
template <class R>
HELMFLASH_INLINE void evaluate(const Query& query, Isotherm<R>& isotherm, Attempt<R>& out) {
  const Model& model = *query.equation.model;
  set_temperature(model, out.at.T, isotherm);
  if (needs_guesses(query.equation.inputs)) {
    out.energies.set(model, isotherm, out.at.rho, query.entropy);
  } else {
    set_single_phase(model, isotherm, out.at.rho, query.entropy, out.state);
  }
}

template <class R>
HELMFLASH_INLINE void conclude(const Query& query, const R& x, const R& y, Attempt<R>& out) {
  if (needs_guesses(query.equation.inputs)) return conclude_by_newton(query, x, y, out);
  out.retry = R(0) > 0.0;
  if (query.equation.inputs != Inputs::T_rho) return conclude_saturated(query, x, y, out);
  out.done = accept(query, !out.retry, !out.retry, out.state);
}

}  // namespace helmflash::detail
