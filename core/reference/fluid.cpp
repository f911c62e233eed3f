// Construction, and the states on and inside the saturation curve.
#include <helmflash/core/conventions.hpp>
#include <helmflash/core/error.hpp>
#include <helmflash/core/reference/fluid.hpp>
#include <helmflash/core/reference/roots.hpp>

namespace helmflash::reference {

template <class Real>
Fluid<Real>::Fluid(FluidDefinition definition)
    : definition_(std::move(definition)),
      saturation_(definition_),
      T_low_(definition_.T_triple * (1 - conventions::search_margin)),
      T_high_(definition_.T_max * conventions::extrapolated_T_factor * (1 + conventions::search_margin)),
      rho_low_(conventions::min_delta * definition_.mass_rho_reducing()),
      rho_high_(saturation_.triple().rho_liquid) {
  anchor();
  const auto expansion = [&](Real T) { return homogeneous(T, saturation_.at_T(T).rho_liquid).dp_dT; };
  if (expansion(T_low_) < 0)
    T_densest_ = bracketed_root<Real>(expansion, T_low_, 0.9 * saturation_.critical().T).value_or(0);
  const Real p_limit = definition_.p_max * conventions::extrapolated_p_factor;
  for (auto state = homogeneous(T_low_, rho_high_); state.p < p_limit && state.dp_drho > 0;) {
    rho_high_ *= 1.01;
    state = homogeneous(T_low_, rho_high_);
  }
}

template <class Real>
void Fluid<Real>::anchor() {
  if (definition_.reference_state == ReferenceState::native) return;
  const bool gost = definition_.reference_state == ReferenceState::gost;
  std::optional<Saturated> point;
  if (!gost) {
    point = saturation_.at_p(conventions::normal_pressure);
  } else if (definition_.T_triple <= conventions::gost_T && conventions::gost_T < saturation_.critical().T) {
    point = saturation_.at_T(conventions::gost_T);
  }
  if (!point) throw InputError(definition_.name + " has no saturated liquid at this reference state");
  const State<Real> liquid = homogeneous(point->T, point->rho_liquid);
  h_shift_ = ((gost ? conventions::gost_h : 0) - liquid.h) / definition_.specific_gas_constant();
  s_shift_ = ((gost ? conventions::gost_s : 0) - liquid.s) / definition_.specific_gas_constant();
}

template <class Real>
State<Real> Fluid<Real>::homogeneous(Real T, Real rho) const {
  return homogeneous_state(definition_, T, rho, h_shift_, s_shift_);
}

template <class Real>
State<Real> Fluid<Real>::mixture(const Saturated& saturated, Real Q) const {
  const State<Real> liquid = homogeneous(saturated.T, saturated.rho_liquid);
  const State<Real> gas = homogeneous(saturated.T, saturated.rho_gas);
  const auto lever = [&](Real of_liquid, Real of_gas) { return (1 - Q) * of_liquid + Q * of_gas; };

  State<Real> state;
  state.two_phase = true;
  state.T = saturated.T;
  state.p = saturated.p;
  state.Q = Q;
  state.rho = 1 / lever(1 / liquid.rho, 1 / gas.rho);
  state.u = lever(liquid.u, gas.u);
  state.s = lever(liquid.s, gas.s);
  state.h = state.u + state.p / state.rho;
  state.dp_drho = 0;
  // Clausius and Clapeyron; at the critical point, their limit.
  state.dp_dT = liquid.rho > gas.rho ? (gas.s - liquid.s) / (1 / gas.rho - 1 / liquid.rho) : liquid.dp_dT;
  // Each phase also does work as it follows the saturation curve.
  const auto cv_in_dome = [&](const State<Real>& phase) {
    const Real excess = (state.dp_dT - phase.dp_dT) / phase.rho;
    return phase.cv + state.T * excess * excess / phase.dp_drho;
  };
  state.cv = lever(cv_in_dome(liquid), cv_in_dome(gas));
  // That is 0/0 at the critical point, so its last stretch takes the value from just below.
  const Real T_last = saturation_.critical().T * (1 - std::sqrt(std::numeric_limits<Real>::epsilon()));
  if (state.T > T_last) {
    const State<Real> below = mixture(saturation_.at_T(T_last), Q);
    state.cv = below.cv;
    state.dp_dT = below.dp_dT;
  }
  state.w = state.dp_dT / state.rho * std::sqrt(state.T / state.cv);
  return state;
}

template <class Real>
State<Real> Fluid<Real>::on_saturation_curve(const Saturated& saturated, Real Q) const {
  if (Q > 0 && Q < 1) return mixture(saturated, Q);  // NOLINT(misc-redundant-expression): Q is real
  State<Real> state = homogeneous(saturated.T, Q <= 0 ? saturated.rho_liquid : saturated.rho_gas);
  state.p = saturated.p;
  state.Q = Q <= 0 ? 0 : 1;
  return state;
}

template class Fluid<double>;
template class Fluid<long double>;

}  // namespace helmflash::reference
