// Newton's method for several phases, from any two given quantities. As in newton.hpp, a lane that has converged stands
// still.
#pragma once

#include <helmflash/kernels/mixture/newton.hpp>
#include <helmflash/kernels/mixture/split_system.hpp>

namespace helmflash::detail {

template <class Real>
struct StepSize {
  Real size;    ///< Of all its parts together.
  Real length;  ///< Above 1 it must be shortened, or a liquid might stride over its spinodal.
};

template <class Real, int N, int M>
HELMFLASH_INLINE StepSize<Real> size_of_step(SplitSystem<Real, N, M>& solved, const Equilibrium<Real, N, M>& state) {
  const Real in_T = abs(solved.side(solved.ln_T()));
  Real size = in_T;
  Real length = in_T * 10.0;
  for (int k = 0; k < solved.phases(); ++k) {
    Real in_phase = 0;
    for (int i = 0; i < solved.n(); ++i)
      in_phase = mul_add(state.phase[k].x[i], abs(solved.side(solved.ln_c(k, i))), in_phase);
    length = larger(in_phase * mul_add(state.phase[k].delta, Real(2), Real(k == 1 ? 0.7 : 0)), length);
    if (k > 0) size = size + abs(solved.side(solved.beta(k)));
  }
  for (int i = 0; i < solved.n(); ++i) {
    Real most = 0;
    for (int k = 0; k < solved.phases(); ++k) most = larger(abs(solved.side(solved.ln_c(k, i))), most);
    size = size + most;
  }
  return {size, larger(size * 0.25, length)};
}

/// From `state`'s count and betas, its liquid's T and each ln c. Without a feed it finds the tie line of two phases at
/// the given T and p. Returns where it has converged to distinct phases.
template <class Real, int N, int M>
HELMFLASH_OUTLINE Mask<Real> solve_coexistence(const MixtureModel& model, const Real (*feed)[N],
                                               const Given<Real> (&given)[2], int iterations,
                                               Equilibrium<Real, N, M>& state, double last_step) {
  const int n = count_in<N>(model);
  const int phases = state.count = state.several();
  const bool T_is_given = given[0].which == Property::T;
  Real T = T_is_given ? given[0].value : state.liquid().T;
  Real last_miss = infinity;
  Mask<Real> done = last_miss < 0.0;
  if (feed == nullptr) state.beta[1] = 0.5;
  for (int iteration = 1;; ++iteration) {
    for (int k = 0; k < phases; ++k) set_phase(model, T, state.phase[k]);
    if (iteration == 1 || !T_is_given) set_ideal_gases(model, T, state.ideal);
    Real z[N] = {};
    for (int i = 0; i < n; ++i) z[i] = feed != nullptr ? (*feed)[i] : (state.liquid().x[i] + state.gas().x[i]) * 0.5;
    SplitSystem<Real, N, M> system(model, z, given, state);
    Real miss = 0;
    for (int row = 0; row < system.size(); ++row) miss = miss + abs(system.side(row));
    system.solve(1);
    if (feed == nullptr) system.side(system.beta(1)) = 0;

    const StepSize<Real> step = size_of_step(system, state);
    // Near a critical point the step is rounding error long before it is short. In very cold water the miss is.
    const Mask<Real> has_stalled = miss > last_miss * 0.5 && (miss < 3e-12 || (miss < 1e-9 && step.size < 1e-9));
    done = done || (step.size < 2 * last_step && miss < 50 * last_step) || has_stalled;
    last_miss = miss;
    // Phases that are one and the same meet the conditions too.
    const Mask<Real> are_distinct = least_distance(model, state) > 1e-4;
    Mask<Real> moving = !done && step.size < infinity && are_distinct;
    for (int k = 0; k < phases; ++k) moving = moving && dp_drho_reduced_of(state.phase[k].a) > 0.0;
    if (!any(moving) || iteration == iterations) return done && are_distinct;
    const Real part = Real(1) / larger(step.length, Real(1));
    const auto move = [&](Real& value, const Real& by)
                          HELMFLASH_LAMBDA { value = select(moving, mul_add(by, part, value), value); };
    for (int k = 0; k < phases; ++k) {
      for (int i = 0; i < n; ++i) move(state.phase[k].ln_c[i], system.side(system.ln_c(k, i)));
      if (k > 0) move(state.beta[k], system.side(system.beta(k)));
    }
    if (!T_is_given) move(T, T * system.side(system.ln_T())), T = within_table(model, T);
  }
}

/// The same, where each of those phases is also stable to small changes of its composition.
template <class Real, int N, int M>
HELMFLASH_OUTLINE Mask<Real> solve_split(const MixtureModel& model, const Real (*feed)[N],
                                         const Given<Real> (&given)[2], int iterations, Equilibrium<Real, N, M>& state,
                                         double last_step = last_mixture_step) {
  Mask<Real> done = solve_coexistence(model, feed, given, iterations, state, last_step);
  for (int k = 0; k < state.several() && any(done); ++k) done = done && is_locally_stable(model, state.phase[k]);
  return done;
}

}  // namespace helmflash::detail
