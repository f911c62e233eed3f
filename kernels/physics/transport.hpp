// Eq. (11) and (12), the critical term of the conductivity, and surface tension.
#pragma once

#include <helmflash/core/conventions.hpp>
#include <helmflash/kernels/physics/basic_properties.hpp>

namespace helmflash::detail {

template <class R>
HELMFLASH_INLINE R transport_delta(const Model& model, const R& rho) {
  return larger(rho * model.v_reducing, R(least_positive<R>));
}

/// What the terms of every series share. A `Powers` gives tau(slot), delta(slot), ln_tau() and ln_delta() as its type
/// `R`, and the `Loop` that suits the terms.
template <class Real>
class PowersOfOneState {
 public:
  using R = Real;
  using Loop = Rolled;

  /// `scratch` holds the powers for as long as this is used.
  HELMFLASH_INLINE PowersOfOneState(const Model& model, const R& T, const R& rho, Isotherm<R>& scratch)
      : of_tau_(scratch.power), of_delta_(scratch.power + TransportTerms::max_slots) {
    const R tau = model.T_reducing / T;
    const R delta = transport_delta(model, rho);
    ln_tau_ = log(tau);
    ln_delta_ = model.transport.terms.needs_ln_delta ? log(delta) : R(0);
    follow(model.transport.terms.of_tau, tau, T / model.T_reducing, ln_tau_, of_tau_);
    follow(model.transport.terms.of_delta, delta, R(0), ln_delta_, of_delta_);
  }

  HELMFLASH_INLINE R tau(int slot) const { return of_tau_[slot]; }
  HELMFLASH_INLINE R delta(int slot) const { return of_delta_[slot]; }
  HELMFLASH_INLINE R ln_tau() const { return ln_tau_; }
  HELMFLASH_INLINE R ln_delta() const { return ln_delta_; }

 private:
  R *of_tau_, *of_delta_;
  R ln_tau_, ln_delta_;
};

/// For a series that has logarithms, or powers that are not planned.
template <class Powers, class R = typename Powers::R, class Loop = typename Powers::Loop>
HELMFLASH_INLINE R sum_of_any(const TransportSeries& series, const Powers& at) {
  R total = 0;
  Loop::repeat(0, series.count, [&](int i) HELMFLASH_LAMBDA {
    const TransportTerm& term = series.term[i];
    R value = term.tau_power == TransportTerm::unplanned ? exp(mul_add(at.ln_tau(), R(term.t), at.ln_delta() * term.d))
                                                         : at.tau(term.tau_power) * at.delta(term.delta_power);
    Loop::repeat(0, term.k, [&](int /*k*/) HELMFLASH_LAMBDA { value = value * (series.shift - at.ln_tau()); });
    total = mul_add(value, as<R>(term.n), total);
  });
  return total;
}

template <class Powers, class R = typename Powers::R>
HELMFLASH_OUTLINE R outlined_sum_of_any(const TransportSeries& series, const Powers& at) {
  return sum_of_any(series, at);
}

template <class Powers, class R = typename Powers::R, class Loop = typename Powers::Loop>
HELMFLASH_INLINE R sum_of(const TransportSeries& series, const Powers& at) {
  if (!series.is_plain) {
    if constexpr (std::is_same_v<Loop, Rolled>) {
      return outlined_sum_of_any(series, at);
    } else {
      return sum_of_any(series, at);
    }
  }
  R total = 0;
  R in_tau = 0;
  Loop::repeat(0, series.count, [&](int i) HELMFLASH_LAMBDA {
    const TransportTerm& term = series.term[i];
    in_tau = mul_add(at.tau(term.tau_power), as<R>(term.n), in_tau);
    if (!term.closes) return;
    total = mul_add(in_tau, at.delta(term.delta_power), total);
    in_tau = 0;
  });
  return total;
}

/// In hot gas, a transport property must exceed a part of the thin gas's.
template <class Powers, class R = typename Powers::R>
HELMFLASH_INLINE R least_physical(const Model& model, const Powers& at, const R& dilute) {
  return select(at.tau(PowerPlan::inverse) > model.hot_theta, dilute * conventions::least_of_thin_gas, R(-infinity));
}

/// Eq. (11). NaN past the pole of a correlation.
template <class Powers, class R = typename Powers::R>
HELMFLASH_INLINE R viscosity(const Model& model, const TransportTerms& terms, const Powers& at) {
  const auto& series = terms.viscosity;
  R dilute = sum_of(series.dilute, at);
  if (series.dilute_denominator.count > 0) dilute = quotient(dilute, sum_of(series.dilute_denominator, at));
  if (series.collision.count > 0) dilute = dilute * exp(-sum_of(series.collision, at));
  R mu = mul_add(dilute, sum_of(series.virial, at) + 1.0, sum_of(series.residual, at));
  if (series.numerator.count > 0) {
    const R denominator = sum_of(series.denominator, at);
    mu = select(denominator > 0.0, mu + quotient(sum_of(series.numerator, at), denominator), R(not_a_number));
  }
  if (series.free_volume.count > 0) {
    const R packed = sum_of(series.close_packed, at);
    const R room = packed - at.delta(PowerPlan::itself);
    mu = select(room > 0.0, mu + quotient(sum_of(series.free_volume, at) * at.delta(PowerPlan::itself), packed * room),
                R(not_a_number));
  }
  return select(mu > 0.0 && mu > least_physical(model, at, dilute), mu, R(not_a_number));
}

/// Eq. (12), without the critical term.
template <class Powers, class R = typename Powers::R>
HELMFLASH_INLINE R background_conductivity(const Model& model, const TransportTerms& series, const Powers& at) {
  R dilute = sum_of(series.dilute, at);
  if (series.dilute_denominator.count > 0) dilute = quotient(dilute, sum_of(series.dilute_denominator, at));
  const R lambda = dilute + sum_of(series.residual, at);
  return select(lambda > least_physical(model, at, dilute), lambda, R(not_a_number));
}

template <class R>
HELMFLASH_OUTLINE R stiffness_at(const Model& model, const R& T, const R& rho, Isotherm<R>& scratch) {
  Residual<R, 2> a;
  set_temperature(model, T, scratch);
  residual<2, 2>(model, scratch, rho * model.v_reducing, a);
  return stiffness_of(a);
}

/// The stiffness at the critical term's reference temperature. `scratch` may be overwritten.
template <class R>
HELMFLASH_INLINE R background_stiffness(const Model& model, const R& rho, Isotherm<R>& scratch) {
  const ReferenceIsotherm& table = model.transport.at_T_ref;
  if constexpr (!is_single<R>) {
    if (!table.is_exact) return stiffness_at(model, R(model.transport.critical.T_ref), rho, scratch);
  }
  const Cell<R> cell = locate(rho * table.scale, table.cells, is_single<R> ? 4 : cell_size);
  if constexpr (is_single<R>) {
    return cubic(table.single, offset_of(cell.start), cell.local);
  } else {
    R value[1];
    taylor<0>(table.full, offset_of(cell.start), cell.local, value);
    return value[0];
  }
}

/// The simplified Olchowy-Sengers term, in steps. First X, to whose power the correlation length goes; the term
/// vanishes unless it is positive. `background` is the stiffness at the reference temperature.
template <class R>
HELMFLASH_INLINE R excess_compressibility(const Model& model, const State<R>& state, const R& background) {
  const CriticalEnhancement& c = model.transport.critical;
  const double scale = c.p_critical * model.v_reducing * model.v_reducing / (c.Gamma * model.R);
  return quotient((background - state.stiffness) * state.rho * scale, state.stiffness * background * state.T);
}

/// The correlation length over the cut-off length.
template <class R>
HELMFLASH_INLINE R correlation_length(const Model& model, const R& X) {
  const CriticalEnhancement& c = model.transport.critical;
  return exp(log(larger(X, R(least_positive<R>))) * c.exponent) * (c.xi0 / c.qD_inverse);
}

/// pi/2 times omega_0
template <class R>
HELMFLASH_INLINE R background_crossover(const Model& model, const R& rho, const R& y) {
  const R delta = larger(rho * model.v_reducing, R(is_single<R> ? 1e-12 : 1e-100));
  const R weight = delta * delta * 3.0;
  return -expm1(quotient(-y * weight, mul_add(y * y, y, weight)));
}

template <class R>
HELMFLASH_INLINE R critical_conductivity(const Model& model, const State<R>& state, const R& mu, const R& X, const R& y,
                                         const R& atan_y, const R& omega_0) {
  constexpr double pi = 3.141592653589793;
  const CriticalEnhancement& c = model.transport.critical;
  // pi/2 times cp (omega - omega_0) / cv
  const R crossover = mul_add(state.cp_over_cv - 1.0, atan_y, y) - state.cp_over_cv * omega_0;
  const R term = quotient(state.rho * state.cv * state.T * crossover, mu * y) *
                 (c.R0 * conventions::boltzmann / (3 * pi * pi * c.qD_inverse));
  return select(X > least_positive<R>, term, R(0));
}

/// `y` is `correlation_length`, and `mu` the viscosity; either may be unset if the formula does not read it.
template <class R>
HELMFLASH_INLINE R formula_input(const Model& model, const State<R>& state, FormulaInput which, const R& y,
                                 const R& mu) {
  using I = FormulaInput;
  switch (which) {
    case I::T: return state.T;
    case I::rho: return state.rho;
    case I::rho_molar: return state.rho * model.transport.per_molar_mass;
    case I::R: return model.R;
    case I::p: return state.p;
    case I::cp0: return mul_add(state.residual(2, 0) + 1.0, R(model.R), state.cv);
    case I::cv: return state.cv;
    case I::cp: return state.cv * state.cp_over_cv;
    case I::dp_dT: return state.thermal * state.rho * model.R;
    case I::dp_drho: return state.stiffness * state.T * model.R;
    case I::s_residual: return (state.residual(1, 0) - state.residual(0, 0)) * model.R;
    case I::xi: return y * model.transport.critical.qD_inverse;
    default: return mu;
  }
}

/// NaN where a formula has no answer.
template <class R>
HELMFLASH_INLINE R formula_result(const Model& model, const R& T, const R& result, const R& dilute) {
  const R least = select(T > model.T_high, larger(dilute * conventions::least_of_thin_gas, R(0)), R(0));
  return select(result > least && result < conventions::largest_transport, result, R(not_a_number));
}

template <class R>
HELMFLASH_OUTLINE R run_program(const Model& model, const Program& program, const State<R>& state, const R& y,
                                const R& mu, R* slot) {
  Rolled::repeat(0, formula_input_count, [&](int k) HELMFLASH_LAMBDA {
    if (program.reads(FormulaInput(k))) slot[k] = formula_input(model, state, FormulaInput(k), y, mu);
  });
  Rolled::repeat(0, program.count, [&](int k) HELMFLASH_LAMBDA {
    const ProgramStep& step = program.step[k];
    with_step<R>(step,
                 [&](const auto& f) HELMFLASH_LAMBDA { slot[step.out] = f(slot[step.a], slot[step.b], slot[step.c]); });
  });
  return formula_result(model, state.T, slot[program.result], slot[program.dilute]);
}

template <class R>
struct Transport {
  R mu, lambda;
};

/// All the steps above, for one state in one phase. `scratch` is overwritten.
template <class R>
HELMFLASH_OUTLINE Transport<R> transport_at(const Model& model, const State<R>& state, Isotherm<R>& scratch) {
  const PowersOfOneState<R> powers(model, state.T, state.rho, scratch);
  const TransportModel& of = model.transport;
  R mu = viscosity(model, of.terms, powers);
  R lambda = background_conductivity(model, of.terms, powers);
  const R X =
      of.has_critical ? excess_compressibility(model, state, background_stiffness(model, state.rho, scratch)) : R(0);
  const R y = of.has_critical ? correlation_length(model, X) : R(0);
  // Formulas are for double only.
  if constexpr (!is_single<R>) {
    if (of.viscosity.count > 0) mu = run_program(model, of.viscosity, state, y, mu, scratch.power);
    if (of.conductivity.count > 0) lambda = run_program(model, of.conductivity, state, y, mu, scratch.power);
  }
  if (!of.has_critical) return {mu, lambda};
  return {mu,
          lambda + critical_conductivity(model, state, mu, X, y, atan(y), background_crossover(model, state.rho, y))};
}

/// mu, nu, lambda or Pr of one phase. NaN where a correlation gives no answer.
template <class R>
HELMFLASH_INLINE R transport_property(const Model& model, const State<R>& state, Property which, const R& mu,
                                      const R& lambda) {
  const double hottest = (needs_conductivity(which) ? model.hottest.conductivity : model.hottest.viscosity) *
                         (1 + conventions::solved_T_slack_h_s);
  const R value = which == Property::mu       ? mu
                  : which == Property::nu     ? mu / state.rho
                  : which == Property::lambda ? lambda
                                              : isobaric_heat_capacity(state) * mu / lambda;
  return select(state.T <= hottest && value > 0.0, value, R(not_a_number));
}

/// In float, also whether the state is far enough from a pole of the viscosity.
template <class R>
HELMFLASH_INLINE Mask<R> has_transport_value(const Model& model, const R& value, const R& mu) {
  if (is_single<R> && model.transport.terms.viscosity.dilute.count > 0)
    return value > 0.0 && mu < model.single.most_viscosity;
  return value > 0.0;
}

/// For T up to Tc.
template <class R>
HELMFLASH_INLINE R surface_tension(const Model& model, const R& T) {
  const double Tc = model.transport.sigma_Tc;
  const R ln_x = log(larger((Tc - T) * (1 / Tc), R(1e-300)));
  R sigma = 0;
  for (int i = 0; i < model.transport.sigma_count; ++i) {
    sigma = mul_add(exp(ln_x * model.transport.sigma[i].t), R(model.transport.sigma[i].n), sigma);
  }
  return model.transport.sigma_count > 0 ? select(T < Tc, sigma, R(0)) : R(not_a_number);
}

}  // namespace helmflash::detail
