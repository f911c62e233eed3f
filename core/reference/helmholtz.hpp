// Eq. (1) and (2) of the standard with their derivatives, term by term as the papers print them.
#pragma once

#include <array>
#include <cmath>
#include <helmflash/core/conventions.hpp>
#include <helmflash/core/definition.hpp>
#include <helmflash/core/portability.hpp>
#include <helmflash/core/reference/jet.hpp>

namespace helmflash::reference {

/// [i][j] = tau^i delta^j d^(i+j) alpha / (d tau^i d delta^j)
template <class Real>
using Derivatives = std::array<std::array<Real, 4>, 4>;

namespace detail {

/// x^k f^(k) / f for k = 0..3 and f = x^power exp(-width (x - centre)^2).
template <class Real>
HELMFLASH_OWN_COPY std::array<Real, 4> gaussian_factors(Real x, Real power, Real width, Real centre) {
  const Real a = -2 * width * x * (x - centre);
  const Real b = a * a - 2 * width * x * x;
  const Real c = a * a * a - 6 * a * width * x * x;
  // Leibniz's rule for x^power times the Gaussian.
  const Real p2 = power * (power - 1);
  return {1, power + a, p2 + 2 * power * a + b, p2 * (power - 2) + 3 * p2 * a + 3 * power * b + c};
}

/// x^k f^(k) / f for f = x^d exp(-y), y = g x^l.
template <class Real>
HELMFLASH_OWN_COPY std::array<Real, 4> exponential_factors(Real d, Real l, Real y) {
  const Real m = l * y;
  return {1, d - m, d * (d - 1) - m * (2 * d + l - 1 - m),
          d * (d - 1) * (d - 2) - m * (3 * d * (d + l - 2) + (l - 1) * (l - 2) - m * (3 * (d + l - 1) - m))};
}

template <class Real>
HELMFLASH_OWN_COPY void add_term(Derivatives<Real>& sum, Real value, const std::array<Real, 4>& in_tau,
                                 const std::array<Real, 4>& in_delta) {
  for (int i = 0; i < 4; ++i) {
    for (int j = 0; i + j < 4; ++j) sum[i][j] += value * in_tau[i] * in_delta[j];
  }
}

/// Adds term(tau, delta), which differentiates itself.
template <class Real, class Term>
void add_jet(Derivatives<Real>& sum, Real tau, Real delta, const Term& term) {
  const Jet<Real> value = term(Jet<Real>(tau, tau, 0), Jet<Real>(delta, 0, delta));
  Jet<Real>::for_each([&](int i, int j) { sum[i][j] += value.derivative(i, j); });
}

}  // namespace detail

/// The non-analytic terms' share of the residual part.
template <class Real>
HELMFLASH_OWN_COPY Derivatives<Real> non_analytic_part(const FluidDefinition& fluid, Real at_tau, Real at_delta) {
  Derivatives<Real> sum{};
  for (const NonAnalyticTerm& k : fluid.non_analytic) {
    detail::add_jet(sum, at_tau, at_delta, [&](const Jet<Real>& tau, const Jet<Real>& delta) {
      Jet<Real> x = at_delta < 1 ? 1 - delta : delta - 1;
      x.c[0][0] = std::max<Real>(x.c[0][0], conventions::least_off_critical);
      const Jet<Real> theta = 1 - tau + k.A * pow(x, 1 / Real(k.beta));
      const Jet<Real> Delta = theta * theta + k.B * pow(x, 2 * k.a);
      return k.n * pow(Delta, k.b) * delta * exp(-k.C * x * x - k.D * (tau - 1) * (tau - 1));
    });
  }
  return sum;
}

/// The residual part, eq. (2), to third order.
template <class Real>
HELMFLASH_OWN_COPY Derivatives<Real> residual(const FluidDefinition& fluid, Real tau, Real delta) {
  Derivatives<Real> sum = non_analytic_part(fluid, tau, delta);
  for (const DoubleExponentialTerm& k : fluid.double_exponential) {
    detail::add_jet(sum, tau, delta, [&](const Jet<Real>& t, const Jet<Real>& d) {
      return k.n * pow(d, k.d) * pow(t, k.t) * exp(-k.g * pow(d, k.l) - k.h * pow(t, k.m));
    });
  }
  for (const AssociatingTerm& k : fluid.associating) {
    detail::add_jet(sum, tau, delta, [&](const Jet<Real>& t, const Jet<Real>& d) {
      return k.n * pow(d, k.d) * pow(t, k.t) *
             exp(-k.eta * (d - k.epsilon) * (d - k.epsilon) + 1 / (k.beta * (t - k.gamma) * (t - k.gamma) + k.b));
    });
  }
  for (const PowerTerm& term : fluid.power) {
    const Real y = term.l == 0 ? 0 : term.g * std::pow(delta, Real(term.l));
    const Real value = term.n * std::pow(delta, Real(term.d)) * std::pow(tau, Real(term.t)) * std::exp(-y);
    detail::add_term(sum, value, detail::exponential_factors<Real>(term.t, 0, 0),
                     detail::exponential_factors<Real>(term.d, term.l, y));
  }
  for (const GaussianTerm& term : fluid.gaussian) {
    const Real bell = std::exp(-term.eta * (delta - term.epsilon) * (delta - term.epsilon) -
                               term.beta * (tau - term.gamma) * (tau - term.gamma));
    const Real value = term.n * std::pow(delta, Real(term.d)) * std::pow(tau, Real(term.t)) * bell;
    detail::add_term(sum, value, detail::gaussian_factors<Real>(tau, term.t, term.beta, term.gamma),
                     detail::gaussian_factors<Real>(delta, term.d, term.eta, term.epsilon));
  }
  return sum;
}

/// The ideal part from the integrals of cp0, to third order. `h_shift` (K) and `s_shift` add to h/R and s/R.
template <class Real>
HELMFLASH_OWN_COPY Derivatives<Real> ideal(const FluidDefinition& fluid, Real T, Real delta, Real h_shift = 0,
                                           Real s_shift = 0) {
  Real cp = 0;
  Real T_dcp_dT = 0;
  Real h = fluid.ideal.h_offset + h_shift;
  Real s = fluid.ideal.s_offset + s_shift - std::log(T) - std::log(delta);
  for (const auto& [c, k] : fluid.ideal.power) {
    const Real term = c * std::pow(T, Real(k));
    cp += term;
    T_dcp_dT += k * term;
    h += k == -1 ? c * std::log(T) : term * T / (Real(k) + 1);
    s += k == 0 ? c * std::log(T) : term / k;
  }
  for (const auto& [v, theta, q] : fluid.ideal.einstein) {
    const Real x = theta / T;
    const Real e = q * std::exp(-x);
    const Real term = v * x * x * e / ((1 - e) * (1 - e));
    cp += term;
    T_dcp_dT += term * (x * (1 + e) / (1 - e) - 2);
    h += v * Real(theta) * e / (1 - e);
    s += v * (x * e / (1 - e) - std::log1p(-e));
  }
  Derivatives<Real> alpha{};
  alpha[0] = {h / T - 1 - s, 1, -1, 2};
  alpha[1][0] = h / T - 1;
  alpha[2][0] = 1 - cp;
  alpha[3][0] = 2 * (cp - 1) + T_dcp_dT;
  return alpha;
}

}  // namespace helmflash::reference
