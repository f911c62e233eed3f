// Newton's method for one phase, from any two given quantities. A lane that has converged stands still, so its
// result does not depend on the others.
#pragma once

#include <helmflash/kernels/mixture/equilibrium.hpp>

namespace helmflash::detail {

/// A step this short is not taken. The derivatives that it would change stay within 1e-9.
inline constexpr double last_mixture_step = 2e-11;

template <class Real>
HELMFLASH_INLINE Real within_table(const MixtureModel& model, const Real& T) {
  return clamped(T, model.T_lowest * 0.99, model.T_highest * 1.01);
}

/// From the first phase's T and ln c. Returns where it has converged, by way of mechanically stable states only.
template <class Real, int N, int M>
HELMFLASH_OUTLINE Mask<Real> solve_one_phase(const MixtureModel& model, const Given<Real> (&given)[2], int iterations,
                                             Equilibrium<Real, N, M>& state, double last_step = last_mixture_step) {
  const int n = count_in<N>(model);
  Homogeneous<Real, N>& phase = state.liquid();
  const bool T_is_given = given[0].which == Property::T;
  Real T = T_is_given ? given[0].value : phase.T;
  state.count = 1;
  for (int iteration = 1;; ++iteration) {
    set_phase(model, T, phase);
    if (iteration == 1 || !T_is_given) set_ideal_gases(model, T, state.ideal);
    Real miss[2] = {Real(0), Real(0)};
    Gradient<Real> slope[2] = {{Real(1), Real(0)}, {Real(1), Real(0)}};
    for (int k = T_is_given ? 1 : 0; k < 2; ++k) {
      Linear<Real, N> q;
      set_quantity(model, state.ideal, phase, given[k].which, q);
      miss[k] = q.value -
                (given[k].which == Property::p ? given[k].value : per_mole(given[k], molar_mass_of(model, phase.x)));
      slope[k] = {q.by_T, q.by_rho(n)};
    }
    const Real per = Real(1) / cross(slope[0], slope[1]);
    const Gradient<Real> step{(miss[1] * slope[0].rho - miss[0] * slope[1].rho) * per,
                              (miss[0] * slope[1].T - miss[1] * slope[0].T) * per};
    state.last_step = step;
    const Real size = abs(step.T) + abs(step.rho);
    const Mask<Real> sound = dp_drho_reduced_of(phase.a) > 0.0 && size < infinity;
    const Mask<Real> moving = sound && size > last_step;
    if (!any(moving) || iteration == iterations) return sound && !moving;
    // A liquid must not stride over its spinodal.
    const Real length = larger(abs(step.T) * 5.0, abs(step.rho) * mul_add(phase.delta, Real(3), Real(1)));
    const Real part = Real(1) / larger(length, Real(1));
    if (!T_is_given) T = select(moving, within_table(model, T * mul_add(step.T, part, Real(1))), T);
    for (int i = 0; i < n; ++i) phase.ln_c[i] = select(moving, mul_add(step.rho, part, phase.ln_c[i]), phase.ln_c[i]);
  }
}

}  // namespace helmflash::detail
