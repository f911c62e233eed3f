// Which states are answers: in range, not solid, and stable or on the branch asked for.
#pragma once

#include <helmflash/core/conventions.hpp>
#include <helmflash/kernels/physics/state.hpp>

namespace helmflash::detail {

struct Query {
  Equation equation;
  FlashOptions options;
  bool entropy;  ///< Whether s is needed, as an input or for an output.
};

HELMFLASH_INLINE double p_slack(Inputs inputs) {
  return is_given(inputs, Property::p) ? 0 : conventions::solved_p_slack;
}

HELMFLASH_INLINE double T_slack(Inputs inputs) {
  if (is_given(inputs, Property::T)) return 0;
  return inputs == Inputs::h_s ? conventions::solved_T_slack_h_s : conventions::solved_T_slack;
}

/// For a fluid that has a melting line.
template <class R>
HELMFLASH_INLINE Mask<R> is_solid(const Model& model, Inputs inputs, const R& T, const R& p) {
  const R x = mul_add(T, R((1 + larger(T_slack(inputs), conventions::solved_T_slack)) / model.T_triple), R(-1));
  R rise = 0;
  for (int i = model.melting_count - 1; i >= 0; --i) rise = (rise + model.melting[i]) * x;
  return p > select(x > 0.0, rise, R(0)) + model.p_triple;
}

/// Which lanes may be answered; also marks those that are extrapolated.
template <class R>
HELMFLASH_INLINE Mask<R> check_range(const Query& query, State<R>& state) {
  const Model& model = *query.equation.model;
  const Inputs inputs = query.equation.inputs;
  const auto within = [&](double T_max, double p_max) HELMFLASH_LAMBDA {
    return state.T >= model.T_triple * (1 - T_slack(inputs)) && state.T <= T_max * (1 + T_slack(inputs)) &&
           state.p <= p_max * (1 + p_slack(inputs));
  };
  Mask<R> ok = within(model.T_max, model.p_max);
  if (model.melting_count > 0) ok = ok && !is_solid(model, inputs, state.T, state.p);
  state.extrapolated = !ok;
  if (!query.options.extrapolate) return ok;
  return within(model.T_max * conventions::extrapolated_T_factor, model.p_max * conventions::extrapolated_p_factor);
}

/// On the metastable continuation of one phase, or above Tc.
template <class R>
HELMFLASH_INLINE Mask<R> is_on_branch(const Model& model, const State<R>& state, Branch branch) {
  const R edge = spinodal_bracket(model, state.T, branch).unstable;
  return state.T >= model.Tc ||
         (state.stiffness > 0.0 && (branch == Branch::liquid ? state.rho > edge : state.rho < edge));
}

/// The exact phase test, for states close to the curve. A state on the curve counts as one phase.
template <class R>
HELMFLASH_OUTLINE Mask<R> is_outside_dome(const Model& model, Inputs inputs, const Mask<R>& asked, State<R>& state) {
  const R p_sat = vapour_pressure(model, state.T);
  const Coexistence<R> rho = saturated_densities(model, state.T);
  const bool p_given = is_given(inputs, Property::p);
  // At low temperature the pressure tells a liquid best, near the critical point the density: both must agree.
  // The leeway is what the rounding of T does to the saturated densities. (T, p) goes by pressure alone.
  const R width = (rho.liquid - rho.gas) * (1 / model.rhoc);
  const R leeway = inputs == Inputs::T_p ? width * 0.002
                                         : width * smaller(1e-15 * model.Tc / (model.Tc - state.T), R(0.002)) + 1e-13;
  const R noise = p_given ? R(0) : gradient(model, state, Property::p).rho * conventions::liquid_density_band;
  const Mask<R> liquid =
      state.rho >= rho.liquid * (1.0 - leeway) && state.p + noise >= p_sat * (1 - conventions::saturation_band);
  const double gas_limit = 1 + (inputs == Inputs::T_p ? -1 : 1) * conventions::saturation_band;
  const Mask<R> gas =
      state.rho <= rho.gas * (leeway + (1 + conventions::saturation_band)) && state.p < p_sat * gas_limit;
  if (!p_given) state.p = select(asked && liquid, larger(state.p, p_sat), state.p);
  return liquid || gas;
}

/// Of the `candidates`, those at which the homogeneous state is the equilibrium one. Close calls are made
/// only for the lanes that are `settled` to rounding.
template <class R>
HELMFLASH_INLINE Mask<R> is_stable(const Model& model, Inputs inputs, const Mask<R>& candidates, const Mask<R>& settled,
                                   State<R>& state) {
  const RoughSaturation<R> rough = rough_saturation(model, state.T);
  const double margin = model.saturation.p_margin;
  const Mask<R> certain = state.T >= model.Tc || (state.rho > rough.liquid && state.p > rough.p * (1 + margin)) ||
                          (state.rho < rough.gas && state.p < rough.p * (1 - margin));
  const Mask<R> doubtful = candidates && settled && !certain;
  if (!any(doubtful)) return candidates && certain;
  return (candidates && certain) || (doubtful && is_outside_dome(model, inputs, doubtful, state));
}

}  // namespace helmflash::detail
