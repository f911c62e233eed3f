// Eq. (11) and (12), the critical term of the conductivity, and surface tension.
#pragma once

#include <helmflash/core/conventions.hpp>
#include <helmflash/kernels/physics/state.hpp>

namespace helmflash::detail {

/// The powers and logarithms that the terms of every transport series share.
template <class R>
class TransportPowers {
 public:
  HELMFLASH_OUTLINE void set(const Model& model, const R& T, const R& rho) {
    const R theta = T * (1 / model.T_reducing);
    const R tau = model.T_reducing / T;
    theta_[top] = delta_[0] = 1;
    for (int k = 1; k <= top; ++k) {
      theta_[top + k] = theta_[top + k - 1] * theta;
      theta_[top - k] = theta_[top - k + 1] * tau;
      delta_[k] = delta_[k - 1] * rho * model.v_reducing;
    }
    ln_theta_ = log(theta);
    ln_delta_ = log(larger(delta_[1], R(1e-300)));
  }

  HELMFLASH_INLINE const R& delta() const { return delta_[1]; }

  HELMFLASH_OUTLINE R sum(const TransportSeries& series) const {
    R total = 0;
    for (int i = 0; i < series.count; ++i) {
      const TransportTerm& term = series.term[i];
      R value = term.whole ? theta_[top + term.whole_t] * delta_[term.whole_d]
                           : exp(mul_add(ln_theta_, R(term.t), ln_delta_ * term.d));
      for (int k = 0; k < term.k; ++k) value = value * (ln_theta_ + series.shift);
      total = mul_add(value, R(term.n), total);
    }
    return total;
  }

 private:
  static constexpr int top = TransportModel::max_whole_power;
  R theta_[2 * top + 1], delta_[top + 1], ln_theta_, ln_delta_;
};

/// NaN past the pole of a correlation.
template <class R>
HELMFLASH_OUTLINE R viscosity(const Model& model, const TransportPowers<R>& at) {
  const auto& series = model.transport.viscosity;
  R dilute = at.sum(series.dilute);
  if (series.dilute_denominator.count > 0) dilute = dilute / at.sum(series.dilute_denominator);
  if (series.collision.count > 0) dilute = dilute * exp(-at.sum(series.collision));
  R mu = mul_add(dilute, at.sum(series.virial) + 1.0, at.sum(series.residual));
  if (series.numerator.count > 0) {
    const R denominator = at.sum(series.denominator);
    mu = select(denominator > 0.0, mu + at.sum(series.numerator) / denominator, R(not_a_number));
  }
  if (series.free_volume.count > 0) {
    const R packed = at.sum(series.close_packed);
    const R room = packed - at.delta();
    mu = select(room > 0.0, mu + at.sum(series.free_volume) * at.delta() / (packed * room), R(not_a_number));
  }
  return select(mu > 0.0, mu, R(not_a_number));
}

/// The simplified Olchowy-Sengers term.
template <class R>
HELMFLASH_OUTLINE R critical_conductivity(const Model& model, const State<R>& state, const R& cp, const R& mu,
                                          Isotherm<R>& scratch) {
  constexpr double pi = 3.141592653589793;
  const CriticalEnhancement& c = model.transport.critical;
  const R delta = state.rho * model.v_reducing;
  Residual<R, 3> background;
  set_temperature(model, R(c.T_ref), scratch);
  residual<3, false>(model, scratch, delta, background);
  const R X = (1.0 / state.stiffness - 1.0 / stiffness_of(background)) * delta / state.T *
              (c.p_critical * model.v_reducing / (c.Gamma * model.R));
  const R y = exp(log(larger(X, R(1e-300))) * c.exponent) * (c.xi0 / c.qD_inverse);
  const R ratio = state.cv / cp;
  const R spread = y / delta;
  const R omega = mul_add(1.0 - ratio, atan(y), ratio * y) + expm1(-y / mul_add(y * spread, spread * (1.0 / 3), R(1)));
  const R term =
      state.rho * cp * state.T * omega / (mu * y) * (c.R0 * conventions::boltzmann / (3 * pi * pi * c.qD_inverse));
  return select(X > 1e-300, term, R(0));
}

/// Without the critical term.
template <class R>
HELMFLASH_INLINE R background_conductivity(const Model& model, const TransportPowers<R>& at) {
  const TransportModel& series = model.transport;
  const R dilute = at.sum(series.dilute);
  return (series.dilute_denominator.count > 0 ? dilute / at.sum(series.dilute_denominator) : dilute) +
         at.sum(series.residual);
}

/// For T up to Tc.
template <class R>
HELMFLASH_INLINE R surface_tension(const Model& model, const R& T) {
  const R ln_x = log(larger((model.Tc - T) * (1 / model.Tc), R(1e-300)));
  R sigma = 0;
  for (int i = 0; i < model.transport.sigma_count; ++i) {
    sigma = mul_add(exp(ln_x * model.transport.sigma[i].t), R(model.transport.sigma[i].n), sigma);
  }
  return model.transport.sigma_count > 0 ? select(T < model.Tc, sigma, R(0)) : R(not_a_number);
}

}  // namespace helmflash::detail
