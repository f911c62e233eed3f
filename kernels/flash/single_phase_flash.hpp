// The stages of a flash in one phase that follow the evaluation of the equation: the step, the state, and whether
// that state can be the answer.
#pragma once

#include <helmflash/kernels/flash/domain.hpp>
#include <helmflash/kernels/flash/newton.hpp>
#include <helmflash/kernels/flash/phase.hpp>

namespace helmflash::detail {

/// States that are not done after this many evaluations go to the safeguarded flash.
inline constexpr int max_attempts = 16;

/// In single precision a step below this is not worth taking: the guess is the answer, and the evaluation its proof.
inline constexpr double float_step = 2e-6;

/// Whether single precision is tried at all: for every state if p is given with T, h, s or u, and for a gas if rho is
/// given. A liquid's pressure is a small difference of large terms, and so is what the other pairs make of entropy.
HELMFLASH_INLINE constexpr bool suits_float(Inputs inputs) {
  return inputs != Inputs::T_s && inputs != Inputs::h_s && !is_given(inputs, Property::Q);
}

/// The order to which a pair's flash evaluates eq. (2), in all and in tau.
template <class Real>
HELMFLASH_INLINE constexpr int order_for(Inputs inputs) {
  return needs_guesses(inputs) && !is_float<Real> ? 3 : 2;
}

template <class Real>
HELMFLASH_INLINE constexpr int tau_order_for(Inputs inputs) {
  return is_given(inputs, Property::T) ? 2 : order_for<Real>(inputs);
}

/// The state after `step`, with the inputs as they were given.
template <class Real, int Order>
HELMFLASH_INLINE void set_solved(const Model& model, Inputs inputs, const Real& x, const Real& y, Iterate<Real> at,
                                 const Energies<Real, Order>& energies, const Gradient<Real>& step,
                                 State<Real>& state) {
  if constexpr (Order == 3) {
    const Energies<Real, 2> moved = taylor_update(inputs, energies, step, at);
    set_from_energies(model, at, moved, state);
  } else {
    set_from_energies(model, at, energies, state);
  }
  restore_inputs(inputs, x, y, state);
}

/// Whether the step was short enough, and the state is mechanically and thermally stable. In float, dp/drho must
/// also be large enough for float's bounds, and the state clear of Tc and pc, where the phase's label changes.
template <class Real>
HELMFLASH_INLINE Mask<Real> is_converged_and_stable(const Model& model, Inputs inputs, const Gradient<Real>& step,
                                                    const State<Real>& state) {
  Mask<Real> sound = state.cv > 0.0 && state.dp_drho_reduced > (is_float<Real> ? model.float_limits.least_dp_drho : 0);
  if constexpr (is_float<Real>)
    sound =
        sound && abs(state.T - model.Tc) > rough_margin * model.Tc && abs(state.p - model.pc) > rough_margin * model.pc;
  if (!needs_guesses(inputs)) return sound;
  // Around a density maximum these pairs fit several states, and the safeguarded flash chooses.
  if (inputs == Inputs::rho_p) sound = sound && (state.dp_dT_reduced > 0.0 || state.T > model.T_densest);
  if (inputs == Inputs::T_s) sound = sound && (state.T > model.T_densest || state.rho < model.rhoc);
  return sound && size_of(inputs, step) < (is_float<Real> ? float_step : longest_taylor_step(inputs));
}

/// The exact test for a root that is not `is_safely_in_range`. It marks the lanes that are extrapolated.
template <bool Careful = true, class Real>
HELMFLASH_INLINE Mask<Real> is_in_range(const Model& model, const Limits& limits, State<Real>& state) {
  return check_range<Careful>(model, limits, state) && state.rho > model.rho_low && state.rho < model.rho_high;
}

/// For a state that is not done.
template <class Real>
HELMFLASH_INLINE Mask<Real> is_worth_retrying(const Model& model, const Iterate<Real>& at, const Real& step_size) {
  return step_size >= (is_float<Real> ? float_step : step_tolerance) && step_size < 1e3 && at.T > model.ideal.T_low &&
         at.T < model.ideal.T_high;
}

}  // namespace helmflash::detail
