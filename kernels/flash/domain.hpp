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
  double melting_slack;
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
          .melting_slack = solved_T_slack};
}

/// For a fluid that has a melting line. The state is taken as warmer by the relative `slack`.
template <class Real>
HELMFLASH_OUTLINE Mask<Real> is_solid(const Model& model, double slack, const Real& T, const Real& p) {
  const Real warmer = T * (1 + slack);
  Real melting = 0;
  Rolled::repeat(0, model.melting.count, [&](int k) HELMFLASH_LAMBDA {
    const MeltingCurve::Piece& piece = model.melting.piece[k];
    const Real ratio = larger(warmer, Real(piece.T_from)) * piece.per_T_0;
    const Real ln_x = log(piece.in_excess ? larger(ratio - 1.0, Real(least_positive<Real>)) : ratio);
    Real sum = piece.p_0;
    Rolled::repeat(0, piece.count, [&](int i) HELMFLASH_LAMBDA {
      sum = mul_add(piece.in_excess ? exp(ln_x * piece.t[i]) : expm1(ln_x * piece.t[i]), Real(piece.a[i]), sum);
    });
    melting = k == 0 ? sum : select(warmer >= piece.T_from, sum, melting);
  });
  return p > larger(melting, Real(model.melting.least_pressure));
}

/// The fast test that a state is not solid.
template <class Real>
HELMFLASH_INLINE Mask<Real> is_far_from_solid(const Model& model, const Real& T, const Real& p) {
  return p < mul_add(T, Real(model.melting.line_slope), Real(model.melting.line_at_zero));
}

/// For a pseudo-pure fluid: whether the real mixture would be on or between its dew and bubble lines, or in another
/// phase than the equation's own curve gives it.
template <class Real>
HELMFLASH_OUTLINE Mask<Real> is_in_glide(const Model& model, const Real& T, const Real& p, const Real& Q) {
  const auto pressure = [&](const GlideLines::Line& line) HELMFLASH_LAMBDA {
    const Real ln_x = log(larger(1.0 - T / line.T_0, Real(least_positive<Real>)));
    Real sum = 0;
    Rolled::repeat(0, line.count,
                   [&](int i) HELMFLASH_LAMBDA { sum = mul_add(exp(ln_x * line.t[i]), Real(line.n[i]), sum); });
    return exp(sum * line.T_0 / T) * line.p_0;
  };
  const Real dew = pressure(model.glide.dew);
  const Real own = select(T < model.Tc, vapour_pressure(model, T), dew);
  return Q >= 0.0 ||
         (T < model.glide.dew.T_0 && p > smaller(dew, own) && p < larger(pressure(model.glide.bubble), own));
}

/// Whether a melting line, or a pseudo-pure fluid's dew and bubble lines, limit the range besides its T and p.
HELMFLASH_INLINE bool has_range_limits(const Model& model) { return model.melting.count > 0 || model.glide.T_top > 0; }

/// Fast tests in float keep this far from an edge of the range, or of a phase's label.
inline constexpr double rough_margin = 1e-4;

template <class Real>
HELMFLASH_INLINE Mask<Real> is_far_from_range_limits(const Model& model, const Real& T, const Real& p) {
  const Mask<Real> unsplit = T > model.glide.T_top * (1 + rough_margin);
  return model.melting.count > 0 ? unsplit && is_far_from_solid(model, T, p) : unsplit;
}

/// The fast test of the range, which spares nearly every state `check_range`.
template <class F>
HELMFLASH_INLINE Mask<F> is_safely_in_range(const Model& model, bool range_limits, const F& T, const F& rho,
                                            const F& p) {
  const Mask<F> inside = T > model.T_triple * (1 + rough_margin) && T < model.T_max * (1 - rough_margin) &&
                         p < model.p_max * (1 - rough_margin) && rho > 1e-20 &&
                         rho < model.rho_high * (1 - rough_margin);
  return range_limits ? inside && is_far_from_range_limits(model, T, p) : inside;
}

/// Which lanes may be answered; also marks those that are extrapolated. Unless it is `Careful`, it gives up on a lane
/// that is near a melting, dew or bubble line, and so needs no function call.
template <bool Careful = true, class Real>
HELMFLASH_INLINE Mask<Real> check_range(const Model& model, const Limits& limits, State<Real>& state) {
  Mask<Real> described = state.T >= limits.T_low;
  if constexpr (!Careful) {
    if (has_range_limits(model)) described = described && is_far_from_range_limits(model, state.T, state.p);
  } else if (model.glide.T_top > 0) {
    described = described && !is_in_glide(model, Real(state.T), Real(state.p), Real(state.Q));
  }
  Mask<Real> ok = described && state.T <= limits.T_high && state.p <= limits.p_high;
  if constexpr (Careful) {
    if (model.melting.count > 0 && any(ok && !is_far_from_solid(model, state.T, state.p)))
      ok = ok && !is_solid(model, limits.melting_slack, Real(state.T), Real(state.p));
  }
  state.extrapolated = !ok;
  if (limits.T_far == limits.T_high) return ok;
  return described && state.T <= limits.T_far && state.p <= limits.p_far;
}

}  // namespace helmflash::detail
