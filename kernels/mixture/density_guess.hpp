// A close guess for the density of two components at T and p. It spares Newton's method most of its evaluations: tau
// and its powers stay as they are, and only the derivatives in delta are summed.
#pragma once

#include <helmflash/kernels/mixture/phase.hpp>

namespace helmflash::detail {

/// Halley's method on `ln_c`. A lane stands still once it is close, or where its step would be long enough to change
/// the branch.
template <class R>
HELMFLASH_OUTLINE void improve_density(const MixtureModel& model, const R& T, const R& p, const R (&x)[2],
                                       R (&ln_c)[2]) {
  Reducing<R, 2> T_r;
  Reducing<R, 2> v_r;
  set_reducing(model, of_T, x, T_r);
  set_reducing(model, of_volume, x, v_r);
  const R tau = T_r.value / T;
  const R ln_tau = log(tau);
  const R inverse = R(1) / tau;

  const int departure = model.link[0].departure;
  const int parts = departure == Link::none ? 2 : 3;
  const int part[3] = {model.component[0].part, model.component[1].part, departure};
  const R weight[3] = {x[0], x[1], x[0] * x[1]};
  R power[3][PowerPlan::max_slots];
  for (int k = 0; k < parts; ++k) set_tau_powers(AnyTerms(model.part[part[k]].terms), tau, inverse, ln_tau, power[k]);

  constexpr int most_steps = 4;
  constexpr double close_step = 2e-4;  // The next would be about its cube.
  const R wanted = p * v_r.value / (T * molar_R);
  const R first = exp(ln_c[0]) / x[0] * v_r.value;
  R delta = first;
  Mask<R> moving = delta > 0.0;
  for (int steps = 0; steps < most_steps && any(moving); ++steps) {
    R Z = 1;
    R stiffness = 1;
    R curvature = 0;
    for (int k = 0; k < parts; ++k) {
      const Residual<R, 3> a = residual_from<3, 0, AnyTerms>(model.part[part[k]], power[k], delta);
      Z = mul_add(weight[k], a(0, 1), Z);
      stiffness = mul_add(weight[k], stiffness_of(a) - 1.0, stiffness);
      curvature = mul_add(weight[k], curvature_of(a), curvature);
    }
    const R newton = (wanted / delta - Z) / stiffness;
    const R bend = newton * curvature / stiffness * 0.5;
    const R step = newton / (bend + 1.0);
    moving = moving && stiffness > 0.0 && abs(bend) < 0.5 && abs(step) * mul_add(delta, R(3), R(1)) < 1.0;
    delta = select(moving, mul_add(delta, step, delta), delta);
    moving = moving && abs(step) > close_step;
  }
  const R change = log(delta / first);
  for (R& one : ln_c) one = one + change;
}

}  // namespace helmflash::detail
