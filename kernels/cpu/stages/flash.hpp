// From a block's energies to its states. The first stage is compiled for each pair; the rest serve few states, or cheap
// ones.
#pragma once

#include <helmflash/kernels/cpu/block/states.hpp>
#include <helmflash/kernels/flash/saturated_flash.hpp>

namespace helmflash::detail::inline HELMFLASH_ISA {

/// Returns the lanes that are `is_sound`.
template <class S, Inputs Pair>
HELMFLASH_STAGE Lanes solve(const Model& __restrict model, Variables<S>& at, const States<S>& where, int count) {
  using R = MixedPack<S>;
  const States<S> states = where;
  Block<S>& block = states.block;
  constexpr int order = order_for<R>(Pair);
  const Row<S>& x = at.x(Pair);
  const Row<S>& y = at.y(Pair);
  if constexpr (needs_guesses(Pair)) {
    for_each_pack<R>(count, [&](int i) HELMFLASH_LAMBDA {
      const Gradient<R> step = newton_step(model, at.template iterate<R>(i), block.template energies<order, R>(i), Pair,
                                           x.template get<R>(i), y.template get<R>(i));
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
    return is_sound(model, Pair, step, state);
  });
}

/// Eq. (9) and (10), apart from `solve`, whose few registers would wait for the division and the root.
template <class S>
HELMFLASH_STAGE void set_heat_ratios(const Model& __restrict model, const States<S>& where, int count) {
  const States<S> states = where;
  using R = Pack<S, tuning.state>;
  for_each_pack<R>(count, [&](int i) HELMFLASH_LAMBDA {
    State<R> state = states.template get<R>(i);
    state.two_phase = false;
    set_stiffness(model, state.stiffness, state);
    states.set_heat_ratio(model, i, state);
  });
}

/// Carries the rows of the residual derivatives across the step too, for the columns that read them.
HELMFLASH_STAGE inline void carry_residuals(Inputs inputs, const Variables<double>& __restrict at,
                                            Block<double>& __restrict block, int count) {
  using R = MixedPack<double>;
  for_each_pack<R>(count, [&](int first) HELMFLASH_LAMBDA {
    Iterate<R> iterate = at.iterate<R>(first);
    const Energies<R, 2> moved = carry(inputs, block.energies<3, R>(first), block.step<R>(first), iterate);
    for_each_derivative<2, 2>([&](int i, int j)
                                  HELMFLASH_LAMBDA { block.residual[slot(i, j)].set(first, moved.residual(i, j)); });
  });
}

/// Gives the close calls of (T, p) a rough vapour pressure that decides them exactly.
HELMFLASH_STAGE inline void settle_close_calls(const Model& model, const Lanes& close, const Variables<double>& at,
                                               Rough& rough) {
  using R = MixedPack<double>;
  for (int first = 0; first < block_size<double>; first += R::lanes) {
    const std::uint64_t bits = close.of_pack<R>(first);
    if (bits == 0) continue;
    double settled[R::lanes];
    settled_rough_pressure(model, at.T.get<R>(first), at.p.get<R>(first)).store(settled);
    for (int k = 0; k < R::lanes; ++k) {
      if ((bits >> unsigned(k) & 1U) != 0 && at.T.lane[first + k] < model.Tc)
        rough.p_sat.lane[first + k] = float(settled[k]);
    }
  }
}

/// Moves the `open` lanes' iterates on by their steps, and returns those that are worth another attempt. The other
/// lanes' iterates are spoilt.
template <class S>
HELMFLASH_STAGE Lanes advance_iterates(const Equation& equation, const Lanes& open, Variables<S>& at,
                                       const Block<S>& block) {
  using R = Pack<S, 1>;
  Lanes again;
  for (Lanes rest = open; rest.any();) {
    const int i = rest.take_pack<R>();
    const Gradient<R> step = block.template step<R>(i);
    const Iterate<R> from = at.template iterate<R>(i);
    again.add(i, is_worth_retrying(*equation.model, from, size_of(equation.inputs, step)).bits());
    const Iterate<R> next = advance(equation.inputs, from, step);
    at.T.set(i, next.T);
    at.rho.set(i, next.rho);
  }
  return again & open;
}

/// Sets the iterates of (T, Q) or (p, Q), and returns the lanes that are a saturated phase.
HELMFLASH_STAGE inline Lanes place_saturated(const Equation& equation, Variables<double>& at, int count) {
  using R = MixedPack<double>;
  return Lanes::where<R>(count, [&](int i) HELMFLASH_LAMBDA {
    const R x = at.x(equation.inputs).get<R>(i);
    Iterate<R> iterate;
    const Mask<R> found = start_saturated(*equation.model, equation.inputs, x, at.other_y.get<R>(i), iterate);
    // T is the iterate's row from here on.
    at.other_x.set(i, x);
    at.T.set(i, iterate.T);
    at.rho.set(i, iterate.rho);
    return found;
  });
}

/// Returns the lanes that are in range, and adds to `extrapolated`.
HELMFLASH_STAGE inline Lanes solve_saturated(const Query& query, Variables<double>& at, const States<double>& states,
                                             int count, Lanes& extrapolated) {
  using R = MixedPack<double>;
  const Model& model = *query.equation.model;
  const Inputs inputs = query.equation.inputs;
  const Limits limits = limits_of(query, inputs);
  return Lanes::where<R>(count, [&](int i) HELMFLASH_LAMBDA {
    State<R> state;
    set_from_energies(model, at.iterate<R>(i), states.block.energies<2, R>(i), state);
    const Mask<R> in_range = finish_saturated(model, inputs, limits, at.other_x.get<R>(i), at.other_y.get<R>(i), state);
    states.set_with_quality(model, i, state);
    extrapolated.add(i, state.extrapolated.bits());
    return in_range;
  });
}

HELMFLASH_STAGE inline Lanes find_mixtures(const Variables<double>& at, int count) {
  using R = MixedPack<double>;
  return Lanes::where<R>(
      count, [&](int i) HELMFLASH_LAMBDA { return at.other_y.get<R>(i) > 0.0 && at.other_y.get<R>(i) < 1.0; });
}

}  // namespace helmflash::detail::inline HELMFLASH_ISA
