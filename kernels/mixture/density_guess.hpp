// A close guess for the density of two components at T and p. It spares Newton's method most of its evaluations: tau
// and its powers stay as they are, and only the derivatives in delta are summed.
#pragma once

#include <helmflash/kernels/mixture/phase.hpp>

namespace helmflash::detail {

/// Halley's method on `ln_c`. A lane stands still once it is close, or where its step would be long enough to change
/// the branch.
template <class Real>
HELMFLASH_OUTLINE void improve_density(const MixtureModel& model, const Real& T, const Real& p, const Real (&x)[2],
                                       Real (&ln_c)[2]) {
  Reducing<Real, 2> T_r;
  Reducing<Real, 2> v_r;
  set_reducing(model, of_T, x, T_r);
  set_reducing(model, of_volume, x, v_r);
  const Real tau = T_r.value / T;
  const Real ln_tau = log(tau);
  const Real inverse = Real(1) / tau;

  const int departure = model.interaction[0].departure;
  const int parts = departure == BinaryInteraction::none ? 2 : 3;
  const int part[3] = {model.component[0].part, model.component[1].part, departure};
  const Real weight[3] = {x[0], x[1], x[0] * x[1]};
  Real power[3][PowerPlan::max_slots];
  for (int k = 0; k < parts; ++k) set_tau_powers(AnyTerms(model.part[part[k]].terms), tau, inverse, ln_tau, power[k]);

  constexpr int most_steps = 4;
  constexpr double close_step = 2e-4;  // The next would be about its cube.
  const Real wanted = p * v_r.value / (T * molar_R);
  const Real first = exp(ln_c[0]) / x[0] * v_r.value;
  Real delta = first;
  Mask<Real> moving = delta > 0.0;
  for (int steps = 0; steps < most_steps && any(moving); ++steps) {
    Real Z = 1;
    Real dp_drho_reduced = 1;
    Real d2p_drho2_reduced = 0;
    for (int k = 0; k < parts; ++k) {
      const Residual<Real, 3> a = residual_from<3, 0, AnyTerms>(model.part[part[k]], power[k], delta);
      Z = mul_add(weight[k], a(0, 1), Z);
      dp_drho_reduced = mul_add(weight[k], dp_drho_reduced_of(a) - 1.0, dp_drho_reduced);
      d2p_drho2_reduced = mul_add(weight[k], d2p_drho2_reduced_of(a), d2p_drho2_reduced);
    }
    const Real newton = (wanted / delta - Z) / dp_drho_reduced;
    const Real bend = newton * d2p_drho2_reduced / dp_drho_reduced * 0.5;
    const Real step = newton / (bend + 1.0);
    moving = moving && dp_drho_reduced > 0.0 && abs(bend) < 0.5 && abs(step) * mul_add(delta, Real(3), Real(1)) < 1.0;
    delta = select(moving, mul_add(delta, step, delta), delta);
    moving = moving && abs(step) > close_step;
  }
  const Real change = log(delta / first);
  for (Real& one : ln_c) one = one + change;
}

}  // namespace helmflash::detail
