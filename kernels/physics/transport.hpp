// Eq. (11) and (12), the critical term of the conductivity, and surface tension.
#pragma once

#include <helmflash/core/conventions.hpp>
#include <helmflash/kernels/physics/basic_properties.hpp>

namespace helmflash::detail {

template <class Real>
HELMFLASH_INLINE Real transport_delta(const Model& model, const Real& rho) {
  return larger(rho * model.v_reducing, Real(least_positive<Real>));
}

/// What the terms of every series share. A `Powers` gives tau(slot), delta(slot), ln_tau() and ln_delta() as its type
/// `Real`, and the `Loop` that suits the terms.
template <class Number>
class PowersOfOneState {
 public:
  using Real = Number;
  using Loop = Rolled;

  /// `scratch` holds the powers for as long as this is used.
  HELMFLASH_INLINE PowersOfOneState(const Model& model, const Real& T, const Real& rho, Isotherm<Real>& scratch)
      : of_tau_(scratch.power), of_delta_(scratch.power + TransportTerms::max_slots) {
    const Real tau = model.T_reducing / T;
    const Real delta = transport_delta(model, rho);
    ln_tau_ = log(tau);
    ln_delta_ = model.transport.terms.needs_ln_delta ? log(delta) : Real(0);
    follow_plan(model.transport.terms.of_tau, tau, T / model.T_reducing, ln_tau_, of_tau_);
    follow_plan(model.transport.terms.of_delta, delta, Real(0), ln_delta_, of_delta_);
  }

  HELMFLASH_INLINE Real tau(int slot) const { return of_tau_[slot]; }
  HELMFLASH_INLINE Real delta(int slot) const { return of_delta_[slot]; }
  HELMFLASH_INLINE Real ln_tau() const { return ln_tau_; }
  HELMFLASH_INLINE Real ln_delta() const { return ln_delta_; }

 private:
  Real *of_tau_, *of_delta_;
  Real ln_tau_, ln_delta_;
};

/// For a series that has logarithms, or powers that are not planned.
template <class Powers, class Real = typename Powers::Real, class Loop = typename Powers::Loop>
HELMFLASH_INLINE Real sum_of_any(const TransportSeries& series, const Powers& at) {
  Real total = 0;
  Loop::repeat(0, series.count, [&](int i) HELMFLASH_LAMBDA {
    const TransportTerm& term = series.term[i];
    Real value = term.tau_power == TransportTerm::unplanned
                     ? exp(mul_add(at.ln_tau(), Real(term.t), at.ln_delta() * term.d))
                     : at.tau(term.tau_power) * at.delta(term.delta_power);
    Loop::repeat(0, term.k, [&](int /*k*/) HELMFLASH_LAMBDA { value = value * (series.shift - at.ln_tau()); });
    total = mul_add(value, as<Real>(term.n), total);
  });
  return total;
}

template <class Powers, class Real = typename Powers::Real>
HELMFLASH_OUTLINE Real outlined_sum_of_any(const TransportSeries& series, const Powers& at) {
  return sum_of_any(series, at);
}

template <class Powers, class Real = typename Powers::Real, class Loop = typename Powers::Loop>
HELMFLASH_INLINE Real sum_of(const TransportSeries& series, const Powers& at) {
  if (!series.is_plain) {
    if constexpr (std::is_same_v<Loop, Rolled>) {
      return outlined_sum_of_any(series, at);
    } else {
      return sum_of_any(series, at);
    }
  }
  Real total = 0;
  Real in_tau = 0;
  Loop::repeat(0, series.count, [&](int i) HELMFLASH_LAMBDA {
    const TransportTerm& term = series.term[i];
    in_tau = mul_add(at.tau(term.tau_power), as<Real>(term.n), in_tau);
    if (!term.closes) return;
    total = mul_add(in_tau, at.delta(term.delta_power), total);
    in_tau = 0;
  });
  return total;
}

/// In hot gas, a transport property must exceed a part of the thin gas's.
template <class Powers, class Real = typename Powers::Real>
HELMFLASH_INLINE Real least_physical(const Model& model, const Powers& at, const Real& dilute) {
  return select(at.tau(PowerPlan::inverse) > model.hot_theta, dilute * conventions::least_of_thin_gas, Real(-infinity));
}

/// Eq. (11). NaN past the pole of a correlation.
template <class Powers, class Real = typename Powers::Real>
HELMFLASH_INLINE Real viscosity(const Model& model, const TransportTerms& terms, const Powers& at) {
  const auto& series = terms.viscosity;
  Real dilute = sum_of(series.dilute, at);
  if (series.dilute_denominator.count > 0) dilute = quotient(dilute, sum_of(series.dilute_denominator, at));
  if (series.collision.count > 0) dilute = dilute * exp(-sum_of(series.collision, at));
  Real mu = mul_add(dilute, sum_of(series.virial, at) + 1.0, sum_of(series.residual, at));
  if (series.numerator.count > 0) {
    const Real denominator = sum_of(series.denominator, at);
    mu = select(denominator > 0.0, mu + quotient(sum_of(series.numerator, at), denominator), Real(not_a_number));
  }
  if (series.free_volume.count > 0) {
    const Real packed = sum_of(series.close_packed, at);
    const Real room = packed - at.delta(PowerPlan::itself);
    mu = select(room > 0.0, mu + quotient(sum_of(series.free_volume, at) * at.delta(PowerPlan::itself), packed * room),
                Real(not_a_number));
  }
  return select(mu > 0.0 && mu > least_physical(model, at, dilute), mu, Real(not_a_number));
}

/// Eq. (12), without the critical term.
template <class Powers, class Real = typename Powers::Real>
HELMFLASH_INLINE Real background_conductivity(const Model& model, const TransportTerms& series, const Powers& at) {
  Real dilute = sum_of(series.dilute, at);
  if (series.dilute_denominator.count > 0) dilute = quotient(dilute, sum_of(series.dilute_denominator, at));
  const Real lambda = dilute + sum_of(series.residual, at);
  return select(lambda > least_physical(model, at, dilute), lambda, Real(not_a_number));
}

template <class Real>
HELMFLASH_OUTLINE Real dp_drho_reduced_at(const Model& model, const Real& T, const Real& rho, Isotherm<Real>& scratch) {
  Residual<Real, 2> a;
  set_temperature(model, T, scratch);
  residual<2, 2>(model, scratch, rho * model.v_reducing, a);
  return dp_drho_reduced_of(a);
}

/// The reduced dp/drho at the critical term's reference temperature. `scratch` may be overwritten.
template <class Real>
HELMFLASH_INLINE Real background_dp_drho(const Model& model, const Real& rho, Isotherm<Real>& scratch) {
  const ReferenceIsotherm& table = model.transport.at_T_ref;
  if constexpr (!is_float<Real>) {
    if (!table.is_exact) return dp_drho_reduced_at(model, Real(model.transport.critical.T_ref), rho, scratch);
  }
  const Cell<Real> cell = locate(rho * table.scale, table.cells, is_float<Real> ? 4 : cell_size);
  if constexpr (is_float<Real>) {
    return cubic(table.in_float, offset_of(cell.start), cell.local);
  } else {
    Real value[1];
    taylor<0>(table.full, offset_of(cell.start), cell.local, value);
    return value[0];
  }
}

/// The simplified Olchowy-Sengers term, in steps. First X, to whose power the correlation length goes; the term
/// vanishes unless it is positive. `background` is the reduced dp/drho at the reference temperature.
template <class Real>
HELMFLASH_INLINE Real excess_compressibility(const Model& model, const State<Real>& state, const Real& background) {
  const CriticalEnhancement& c = model.transport.critical;
  const double scale = c.p_critical * model.v_reducing * model.v_reducing / (c.Gamma * model.R);
  return quotient((background - state.dp_drho_reduced) * state.rho * scale,
                  state.dp_drho_reduced * background * state.T);
}

/// The correlation length over the cut-off length.
template <class Real>
HELMFLASH_INLINE Real correlation_length(const Model& model, const Real& X) {
  const CriticalEnhancement& c = model.transport.critical;
  return exp(log(larger(X, Real(least_positive<Real>))) * c.exponent) * (c.xi0 / c.qD_inverse);
}

/// pi/2 times omega_0
template <class Real>
HELMFLASH_INLINE Real background_crossover(const Model& model, const Real& rho, const Real& y) {
  const Real delta = larger(rho * model.v_reducing, Real(is_float<Real> ? 1e-12 : 1e-100));
  const Real weight = delta * delta * 3.0;
  return -expm1(quotient(-y * weight, mul_add(y * y, y, weight)));
}

template <class Real>
HELMFLASH_INLINE Real critical_conductivity(const Model& model, const State<Real>& state, const Real& mu, const Real& X,
                                            const Real& y, const Real& atan_y, const Real& omega_0) {
  constexpr double pi = 3.141592653589793;
  const CriticalEnhancement& c = model.transport.critical;
  // pi/2 times cp (omega - omega_0) / cv
  const Real crossover = mul_add(state.cp_over_cv - 1.0, atan_y, y) - state.cp_over_cv * omega_0;
  const Real term = quotient(state.rho * state.cv * state.T * crossover, mu * y) *
                    (c.R0 * conventions::boltzmann / (3 * pi * pi * c.qD_inverse));
  return select(X > least_positive<Real>, term, Real(0));
}

/// `y` is `correlation_length`, and `mu` the viscosity; either may be unset if the formula does not read it.
template <class Real>
HELMFLASH_INLINE Real formula_input(const Model& model, const State<Real>& state, FormulaInput which, const Real& y,
                                    const Real& mu) {
  using I = FormulaInput;
  switch (which) {
    case I::T: return state.T;
    case I::rho: return state.rho;
    case I::rho_molar: return state.rho * model.transport.per_molar_mass;
    case I::R: return model.R;
    case I::p: return state.p;
    case I::cp0: return mul_add(state.residual(2, 0) + 1.0, Real(model.R), state.cv);
    case I::cv: return state.cv;
    case I::cp: return state.cv * state.cp_over_cv;
    case I::dp_dT: return state.dp_dT_reduced * state.rho * model.R;
    case I::dp_drho: return state.dp_drho_reduced * state.T * model.R;
    case I::s_residual: return (state.residual(1, 0) - state.residual(0, 0)) * model.R;
    case I::xi: return y * model.transport.critical.qD_inverse;
    default: return mu;
  }
}

/// NaN where a formula has no answer.
template <class Real>
HELMFLASH_INLINE Real formula_result(const Model& model, const Real& T, const Real& result, const Real& dilute) {
  const Real least = select(T > model.T_high, larger(dilute * conventions::least_of_thin_gas, Real(0)), Real(0));
  return select(result > least && result < conventions::largest_transport, result, Real(not_a_number));
}

template <class Real>
HELMFLASH_OUTLINE Real run_program(const Model& model, const Program& program, const State<Real>& state, const Real& y,
                                   const Real& mu, Real* slot) {
  Rolled::repeat(0, formula_input_count, [&](int k) HELMFLASH_LAMBDA {
    if (program.reads(FormulaInput(k))) slot[k] = formula_input(model, state, FormulaInput(k), y, mu);
  });
  Rolled::repeat(0, program.count, [&](int k) HELMFLASH_LAMBDA {
    const ProgramStep& step = program.step[k];
    with_step<Real>(
        step, [&](const auto& f) HELMFLASH_LAMBDA { slot[step.out] = f(slot[step.a], slot[step.b], slot[step.c]); });
  });
  return formula_result(model, state.T, slot[program.result], slot[program.dilute]);
}

template <class Real>
struct Transport {
  Real mu, lambda;
};

/// All the steps above, for one state in one phase. `scratch` is overwritten.
template <class Real>
HELMFLASH_OUTLINE Transport<Real> transport_at(const Model& model, const State<Real>& state, Isotherm<Real>& scratch) {
  const PowersOfOneState<Real> powers(model, state.T, state.rho, scratch);
  const TransportModel& of = model.transport;
  Real mu = viscosity(model, of.terms, powers);
  Real lambda = background_conductivity(model, of.terms, powers);
  const Real X =
      of.has_critical ? excess_compressibility(model, state, background_dp_drho(model, state.rho, scratch)) : Real(0);
  const Real y = of.has_critical ? correlation_length(model, X) : Real(0);
  // Formulas are for double only.
  if constexpr (!is_float<Real>) {
    if (of.viscosity.count > 0) mu = run_program(model, of.viscosity, state, y, mu, scratch.power);
    if (of.conductivity.count > 0) lambda = run_program(model, of.conductivity, state, y, mu, scratch.power);
  }
  if (!of.has_critical) return {mu, lambda};
  return {mu,
          lambda + critical_conductivity(model, state, mu, X, y, atan(y), background_crossover(model, state.rho, y))};
}

/// mu, nu, lambda or Pr of one phase. NaN where a correlation gives no answer.
template <class Real>
HELMFLASH_INLINE Real transport_property(const Model& model, const State<Real>& state, Property which, const Real& mu,
                                         const Real& lambda) {
  const double hottest = (needs_conductivity(which) ? model.hottest.conductivity : model.hottest.viscosity) *
                         (1 + conventions::solved_T_slack_h_s);
  const Real value = which == Property::mu       ? mu
                     : which == Property::nu     ? mu / state.rho
                     : which == Property::lambda ? lambda
                                                 : isobaric_heat_capacity(state) * mu / lambda;
  return select(state.T <= hottest && value > 0.0, value, Real(not_a_number));
}

/// In float, also whether the state is far enough from a pole of the viscosity.
template <class Real>
HELMFLASH_INLINE Mask<Real> has_transport_value(const Model& model, const Real& value, const Real& mu) {
  if (is_float<Real> && model.transport.terms.viscosity.dilute.count > 0)
    return value > 0.0 && mu < model.float_limits.most_viscosity;
  return value > 0.0;
}

/// For T up to Tc.
template <class Real>
HELMFLASH_INLINE Real surface_tension(const Model& model, const Real& T) {
  const double Tc = model.transport.sigma_Tc;
  const Real ln_x = log(larger((Tc - T) * (1 / Tc), Real(1e-300)));
  Real sigma = 0;
  for (int i = 0; i < model.transport.sigma_count; ++i) {
    sigma = mul_add(exp(ln_x * model.transport.sigma[i].t), Real(model.transport.sigma[i].n), sigma);
  }
  return model.transport.sigma_count > 0 ? select(T < Tc, sigma, Real(0)) : Real(not_a_number);
}

}  // namespace helmflash::detail
