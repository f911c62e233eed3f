// What a call asks, and which states are in range for it.
#pragma once

#include <helmflash/core/conventions.hpp>
#include <helmflash/kernels/flash/equation.hpp>
#include <helmflash/kernels/physics/basic_properties.hpp>

namespace helmflash::detail {

struct Query {
  Equation equation;
  FlashOptions options;
  bool entropy = true;  ///< Whether s is needed, as an input or for an output.
  bool energy = true;   ///< The same for h and u.
};

inline Query make_query(const Equation& equation, FlashOptions options, const Property* properties, int count) {
  Query query{equation, options, false, false};
  const auto need = [&](Property which) {
    query.entropy = query.entropy || needs_entropy(which);
    query.energy = query.energy || which == Property::h || which == Property::u || which == Property::g;
  };
  need(variables_of(equation.inputs).x);
  need(variables_of(equation.inputs).y);
  for (int c = 0; c < count; ++c) need(properties[c]);
  return query;
}

/// The range, with the slack of a solved T or p.
struct Limits {
  double T_low, T_high, p_high;
  double T_far, p_far;  ///< How far there are answers: further than the above under `extrapolate`.
  double per_T_triple;
};

HELMFLASH_INLINE Limits limits_of(const Query& query, Inputs inputs) {
  const Model& model = *query.equation.model;
  const double solved_T_slack = inputs == Inputs::h_s ? conventions::solved_T_slack_h_s : conventions::solved_T_slack;
  const double T_slack = is_given(inputs, Property::T) ? 0 : solved_T_slack;
  const double p_slack = is_given(inputs, Property::p) ? 0 : conventions::solved_p_slack;
  const bool far = query.options.extrapolate;
  return {.T_low = model.T_triple * (1 - T_slack),
          .T_high = model.T_max * (1 + T_slack),
          .p_high = model.p_max * (1 + p_slack),
          .T_far = (far ? model.hottest.state : model.T_max) * (1 + T_slack),
          .p_far = model.p_max * (far ? conventions::extrapolated_p_factor : 1) * (1 + p_slack),
          .per_T_triple = model.melting_count > 0 ? (1 + solved_T_slack) / model.T_triple : 0};
}

/// For a fluid that has a melting line.
template <class R>
HELMFLASH_INLINE Mask<R> is_solid(const Model& model, double per_T_triple, const R& T, const R& p) {
  const R x = larger(mul_add(T, R(per_T_triple), R(-1)), R(0));
  R rise = 0;
  Rolled::repeat(0, model.melting_count,
                 [&](int i) HELMFLASH_LAMBDA { rise = (rise + model.melting[model.melting_count - 1 - i]) * x; });
  return p > rise + model.p_triple;
}

/// Quick calls in float keep this far from an edge of the range, or of a phase's label.
inline constexpr double rough_margin = 1e-4;

/// The quick call, which spares nearly every state `check_range`.
template <class F>
HELMFLASH_INLINE Mask<F> is_well_inside(const Model& model, bool melts, const F& T, const F& rho, const F& p) {
  const Mask<F> inside = T > model.T_triple * (1 + rough_margin) && T < model.T_max * (1 - rough_margin) &&
                         p < model.p_max * (1 - rough_margin) && rho > 1e-20 &&
                         rho < model.rho_high * (1 - rough_margin);
  if (!melts) return inside;
  return inside && !is_solid(model, (1 - rough_margin) / model.T_triple, T, p);
}

/// Which lanes may be answered; also marks those that are extrapolated.
template <class R>
HELMFLASH_INLINE Mask<R> check_range(const Model& model, const Limits& limits, State<R>& state) {
  const Mask<R> warm_enough = state.T >= limits.T_low;
  Mask<R> ok = warm_enough && state.T <= limits.T_high && state.p <= limits.p_high;
  if (model.melting_count > 0) ok = ok && !is_solid(model, limits.per_T_triple, state.T, state.p);
  state.extrapolated = !ok;
  if (limits.T_far == limits.T_high) return ok;
  return warm_enough && state.T <= limits.T_far && state.p <= limits.p_far;
}

}  // namespace helmflash::detail
