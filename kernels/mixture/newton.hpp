// Newton's method for one phase, from any two given quantities. A lane that has converged stands still, so its
// result does not depend on the others.
#pragma once

#include <helmflash/kernels/mixture/equilibrium.hpp>

namespace helmflash::detail {

/// A step this short is not taken. The derivatives that it would change stay within 1e-9.
inline constexpr double last_mixture_step = 2e-11;

template <class R>
HELMFLASH_INLINE R within_table(const MixtureModel& model, const R& T) {
  return clamped(T, model.T_lowest * 0.99, model.T_highest * 1.01);
}

/// From the first phase's T and ln c. Returns where it has converged, by way of mechanically stable states only.
template <class R, int N, int M>
HELMFLASH_OUTLINE Mask<R> solve_single(const MixtureModel& model, const Given<R> (&given)[2], int iterations,
                                       Equilibrium<R, N, M>& state, double last_step = last_mixture_step) {
  const int n = count_in<N>(model);
  Homogeneous<R, N>& phase = state.liquid();
  const bool T_is_given = given[0].which == Property::T;
  R T = T_is_given ? given[0].value : phase.T;
  state.count = 1;
  for (int iteration = 1;; ++iteration) {
    set_phase(model, T, phase);
    if (iteration == 1 || !T_is_given) set_ideal_gases(model, T, state.ideal);
    R miss[2] = {R(0), R(0)};
    Gradient<R> slope[2] = {{R(1), R(0)}, {R(1), R(0)}};
    for (int k = T_is_given ? 1 : 0; k < 2; ++k) {
      Linear<R, N> q;
      set_quantity(model, state.ideal, phase, given[k].which, q);
      miss[k] = q.value -
                (given[k].which == Property::p ? given[k].value : per_mole(given[k], molar_mass_of(model, phase.x)));
      slope[k] = {q.by_T, q.by_rho(n)};
    }
    const R per = R(1) / cross(slope[0], slope[1]);
    const Gradient<R> step{(miss[1] * slope[0].rho - miss[0] * slope[1].rho) * per,
                           (miss[0] * slope[1].T - miss[1] * slope[0].T) * per};
    state.last_step = step;
    const R size = abs(step.T) + abs(step.rho);
    const Mask<R> sound = stiffness_of(phase.a) > 0.0 && size < infinity;
    const Mask<R> moving = sound && size > last_step;
    if (!any(moving) || iteration == iterations) return sound && !moving;
    // A liquid must not stride over its spinodal.
    const R length = larger(abs(step.T) * 5.0, abs(step.rho) * mul_add(phase.delta, R(3), R(1)));
    const R part = R(1) / larger(length, R(1));
    if (!T_is_given) T = select(moving, within_table(model, T * mul_add(step.T, part, R(1))), T);
    for (int i = 0; i < n; ++i) phase.ln_c[i] = select(moving, mul_add(step.rho, part, phase.ln_c[i]), phase.ln_c[i]);
  }
}

}  // namespace helmflash::detail
