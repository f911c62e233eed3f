// Newton's method in (ln T, ln rho). The third derivatives carry a state across its last, short step, so that a good
// guess needs one evaluation of the equation.
#pragma once

#include <helmflash/kernels/physics/state.hpp>

namespace helmflash::detail {

/// Newton's step in (ln T, ln rho) toward the state that has the inputs x and y.
template <class Real>
HELMFLASH_INLINE Gradient<Real> newton_step(const Model& model, const State<Real>& state, Inputs inputs, const Real& x,
                                            const Real& y) {
  const InputVariables given = variables_of(inputs);
  const Gradient<Real> of_y = gradient(model, state, given.y);
  const Real y_miss = y - variable(state, given.y);
  if (given.x == Property::T) return {Real(0), quotient(y_miss, of_y.rho)};
  if (given.x == Property::rho) return {quotient(y_miss, of_y.T), Real(0)};
  const Gradient<Real> of_x = gradient(model, state, given.x);
  const Real x_miss = x - variable(state, given.x);
  const Real inverse = quotient(Real(1), cross(of_x, of_y));
  return {(x_miss * of_y.rho - y_miss * of_x.rho) * inverse, (y_miss * of_x.T - x_miss * of_y.T) * inverse};
}

/// The same from the energies at an iterate. With the curvature at hand, (T, p) takes Halley's step, after which the
/// density is exact to rounding.
template <class Real, int Order>
HELMFLASH_INLINE Gradient<Real> newton_step(const Model& model, const Iterate<Real>& at,
                                            const Energies<Real, Order>& energies, Inputs inputs, const Real& x,
                                            const Real& y) {
  if (inputs != Inputs::T_p) {
    State<Real> state;
    set_from_energies(model, at, energies, state);
    return newton_step(model, state, inputs, x, y);
  }
  const Residual<Real, Order>& a = energies.residual;
  const Real ideal_p = at.rho * at.T * model.R;
  const Real per_slope = quotient(Real(1), ideal_p * dp_drho_reduced_of(a));
  const Real step = (y - mul_add(ideal_p, a(0, 1), ideal_p)) * per_slope;
  if constexpr (Order == 3) {
    const Real bend = d2p_drho2_reduced_of(a) * ideal_p * per_slope * -0.5;
    return {Real(0), mul_add(larger(bend * step, Real(-0.3)), step, step)};
  }
  return {Real(0), step};
}

template <class Real>
HELMFLASH_INLINE Real size_of(Inputs inputs, const Gradient<Real>& step) {
  if (is_given(inputs, Property::T)) return abs(step.rho);
  return is_given(inputs, Property::rho) ? abs(step.T) : abs(step.T) + abs(step.rho);
}

/// The longest step that `taylor_update` may take. What it leaves goes with the square of the step, and must be
/// rounding in the most sensitive output: a liquid's pressure where that is not given, else cp and w.
HELMFLASH_INLINE double longest_taylor_step(Inputs inputs) {
  if (is_given(inputs, Property::p)) return inputs == Inputs::T_p ? 4e-7 : 3e-7;
  return is_given(inputs, Property::rho) ? 2e-7 : 1e-7;
}

/// A step below this is itself rounding.
inline constexpr double step_tolerance = 2e-13;

/// The energies a short step away; `at` moves along.
template <class Real>
HELMFLASH_INLINE Energies<Real, 2> taylor_update(Inputs inputs, const Energies<Real, 3>& from,
                                                 const Gradient<Real>& step, Iterate<Real>& at) {
  const bool T_moves = !is_given(inputs, Property::T);
  const bool rho_moves = !is_given(inputs, Property::rho);
  const Residual<Real, 3>& a = from.residual;
  // x + k y
  const auto plus = [](const Real& x, int k, const Real& y) HELMFLASH_LAMBDA {
    return k == 0 ? x : k == 1 ? x + y : mul_add(Real(k), y, x);
  };
  const Real half_step = step.rho * 0.5;

  Energies<Real, 2> to;
  to.ideal = from.ideal;
  to.ln_delta = from.ln_delta;
  for_each_derivative<2, 2>([&](int i, int j) HELMFLASH_LAMBDA {
    Real by_rho = plus(a(i, j + 1), j, a(i, j));
    // Along an isotherm, the energies and the pressure go to second order.
    if (!T_moves && i + j < 2) by_rho = mul_add(plus(a(i, j + 2), 2 * j, a(i, j + 1)), half_step, by_rho);
    Real moved = rho_moves ? mul_add(by_rho, step.rho, a(i, j)) : a(i, j);
    if (T_moves) moved = mul_add(plus(a(i + 1, j), i, a(i, j)), -step.T, moved);
    to.residual(i, j) = moved;
  });
  if (rho_moves) {
    to.ln_delta = mul_add(1.0 - half_step, step.rho, from.ln_delta);
    at.rho = mul_add(at.rho, step.rho, at.rho);
  }
  if (T_moves) {
    const Real rise = at.T * step.T;
    to.ideal.u = mul_add(from.ideal.cv, rise, from.ideal.u);
    to.ideal.s = mul_add(from.ideal.cv, step.T, from.ideal.s);
    to.ideal.cv = mul_add(from.ideal.cv_slope, step.T, from.ideal.cv);
    at.T = at.T + rise;
  }
  return to;
}

/// The next iterate, after a step that may be long.
template <class Real>
HELMFLASH_INLINE Iterate<Real> advance(Inputs inputs, const Iterate<Real>& from, const Gradient<Real>& step) {
  const Real T = mul_add(from.T, clamped(step.T, -0.1, 0.1), from.T);
  // A gas's pressure is linear in rho, and its entropy in ln rho.
  if (inputs == Inputs::T_s || inputs == Inputs::h_s) return {T, from.rho * exp(clamped(step.rho, -50, 0.3))};
  return {T, mul_add(from.rho, clamped(step.rho, -0.3, 0.3), from.rho)};
}

}  // namespace helmflash::detail
