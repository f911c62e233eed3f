// From a block's energies to its states. The first stage is compiled for each pair; the rest serve few states, or cheap
// ones.
#pragma once

#include <helmflash/kernels/cpu/block/states.hpp>
#include <helmflash/kernels/flash/saturated_flash.hpp>

namespace helmflash::detail::inline HELMFLASH_ISA {

/// Returns the lanes that are `is_converged_and_stable`.
template <class S, Inputs Pair>
HELMFLASH_STAGE Lanes solve(const Model& __restrict model, Variables<S>& at, const States<S>& where, int count) {
  using Real = MixedPack<S>;
  const States<S> states = where;
  Block<S>& block = states.block;
  constexpr int order = order_for<Real>(Pair);
  const LaneArray<S>& x = at.x(Pair);
  const LaneArray<S>& y = at.y(Pair);
  if constexpr (needs_guesses(Pair)) {
    for_each_pack<Real>(count, [&](int i) HELMFLASH_LAMBDA {
      const Gradient<Real> step =
          newton_step(model, at.template iterate<Real>(i), block.template energies<order, Real>(i), Pair,
                      x.template get<Real>(i), y.template get<Real>(i));
      if (!is_given(Pair, Property::T)) block.step_T.set(i, step.T);
      if (!is_given(Pair, Property::rho)) block.step_rho.set(i, step.rho);
    });
  }
  using W = Pack<S, tuning.state>;
  return Lanes::where<W>(count, [&](int i) HELMFLASH_LAMBDA {
    const Gradient<W> step = block.template step<W>(i);
    State<W> state;
    set_solved(model, Pair, x.template get<W>(i), y.template get<W>(i), at.template iterate<W>(i),
               block.template energies<order, W>(i), step, state);
    states.set(i, state, Pair);
    return is_converged_and_stable(model, Pair, step, state);
  });
}

/// Eq. (9) and (10), apart from `solve`, whose few registers would wait for the division and the root.
template <class S>
HELMFLASH_STAGE void set_heat_ratios(const Model& __restrict model, const States<S>& where, int count) {
  const States<S> states = where;
  using Real = Pack<S, tuning.state>;
  for_each_pack<Real>(count, [&](int i) HELMFLASH_LAMBDA {
    State<Real> state = states.template get<Real>(i);
    state.two_phase = false;
    set_dp_drho(model, state.dp_drho_reduced, state);
    states.set_heat_ratio(model, i, state);
  });
}

/// Moves the residual derivatives across the step too, for the columns that read them.
HELMFLASH_STAGE inline void taylor_update_residuals(Inputs inputs, const Variables<double>& __restrict at,
                                                    Block<double>& __restrict block, int count) {
  using Real = MixedPack<double>;
  for_each_pack<Real>(count, [&](int first) HELMFLASH_LAMBDA {
    Iterate<Real> iterate = at.iterate<Real>(first);
    const Energies<Real, 2> moved =
        taylor_update(inputs, block.energies<3, Real>(first), block.step<Real>(first), iterate);
    for_each_derivative<2, 2>([&](int i, int j)
                                  HELMFLASH_LAMBDA { block.residual[slot(i, j)].set(first, moved.residual(i, j)); });
  });
}

/// Decides the phase exactly for the states of (T, p) that lie too near the rough vapour pressure.
HELMFLASH_STAGE inline void settle_close_calls(const Model& model, const Lanes& close, const Variables<double>& at,
                                               FloatGuess& float_guess) {
  using Real = MixedPack<double>;
  for (int first = 0; first < block_size<double>; first += Real::lanes) {
    const std::uint64_t bits = close.of_pack<Real>(first);
    if (bits == 0) continue;
    double settled[Real::lanes];
    settled_rough_pressure(model, at.T.get<Real>(first), at.p.get<Real>(first)).store(settled);
    for (int k = 0; k < Real::lanes; ++k) {
      if ((bits >> unsigned(k) & 1U) != 0 && at.T.lane[first + k] < model.Tc)
        float_guess.p_sat.lane[first + k] = float(settled[k]);
    }
  }
}

/// Moves the `open` lanes' iterates on by their steps, and returns those that are worth another attempt. The other
/// lanes' iterates are spoilt.
template <class S>
HELMFLASH_STAGE Lanes advance_iterates(const Equation& equation, const Lanes& open, Variables<S>& at,
                                       const Block<S>& block) {
  using Real = Pack<S, 1>;
  Lanes again;
  for (Lanes rest = open; rest.any();) {
    const int i = rest.take_pack<Real>();
    const Gradient<Real> step = block.template step<Real>(i);
    const Iterate<Real> from = at.template iterate<Real>(i);
    again.add(i, is_worth_retrying(*equation.model, from, size_of(equation.inputs, step)).bits());
    const Iterate<Real> next = advance(equation.inputs, from, step);
    at.T.set(i, next.T);
    at.rho.set(i, next.rho);
  }
  return again & open;
}

/// Sets the iterates of (T, Q) or (p, Q), and returns the lanes that are a saturated phase.
HELMFLASH_STAGE inline Lanes place_saturated(const Equation& equation, Variables<double>& at, int count) {
  using Real = MixedPack<double>;
  return Lanes::where<Real>(count, [&](int i) HELMFLASH_LAMBDA {
    const Real x = at.x(equation.inputs).get<Real>(i);
    Iterate<Real> iterate;
    const Mask<Real> found = start_saturated(*equation.model, equation.inputs, x, at.other_y.get<Real>(i), iterate);
    // From here on the array T holds the iterate, so the given input moves aside.
    at.other_x.set(i, x);
    at.T.set(i, iterate.T);
    at.rho.set(i, iterate.rho);
    return found;
  });
}

/// Returns the lanes that are in range, and adds to `extrapolated`.
HELMFLASH_STAGE inline Lanes solve_saturated(const Query& query, Variables<double>& at, const States<double>& states,
                                             int count, Lanes& extrapolated) {
  using Real = MixedPack<double>;
  const Model& model = *query.equation.model;
  const Inputs inputs = query.equation.inputs;
  const Limits limits = limits_of(query, inputs);
  return Lanes::where<Real>(count, [&](int i) HELMFLASH_LAMBDA {
    State<Real> state;
    set_from_energies(model, at.iterate<Real>(i), states.block.energies<2, Real>(i), state);
    const Mask<Real> in_range =
        finish_saturated(model, inputs, limits, at.other_x.get<Real>(i), at.other_y.get<Real>(i), state);
    states.set_with_quality(model, i, state);
    extrapolated.add(i, state.extrapolated.bits());
    return in_range;
  });
}

HELMFLASH_STAGE inline Lanes find_two_phase_by_quality(const Variables<double>& at, int count) {
  using Real = MixedPack<double>;
  return Lanes::where<Real>(
      count, [&](int i) HELMFLASH_LAMBDA { return at.other_y.get<Real>(i) > 0.0 && at.other_y.get<Real>(i) < 1.0; });
}

}  // namespace helmflash::detail::inline HELMFLASH_ISA
