// Derivatives against an independent differentiation: Cauchy's integral over the bare formula.
#include <complex>
#include <helmflash/tests/support/gtest_fluids.hpp>
#include <numbers>

namespace helmflash::test {
namespace {

using Complex = std::complex<long double>;

Complex alpha_r(const FluidDefinition& fluid, Complex tau, Complex delta) {
  const auto real = [](double x) { return static_cast<long double>(x); };
  Complex sum = 0;
  for (const PowerTerm& k : fluid.power) {
    sum += real(k.n) * std::pow(delta, k.d) * std::pow(tau, real(k.t)) *
           (k.l == 0 ? Complex(1) : std::exp(-real(k.g) * std::pow(delta, k.l)));
  }
  for (const GaussianTerm& k : fluid.gaussian) {
    sum +=
        real(k.n) * std::pow(delta, k.d) * std::pow(tau, real(k.t)) *
        std::exp(-real(k.eta) * std::pow(delta - real(k.epsilon), 2) - real(k.beta) * std::pow(tau - real(k.gamma), 2));
  }
  return sum;
}

/// x^order f^(order)(x)
template <class Function>
Complex scaled_derivative(const Function& f, long double x, int order) {
  if (order == 0) return f(x);
  constexpr int points = 16;
  constexpr long double radius = 0.02L;
  Complex sum = 0;
  for (int k = 0; k < points; ++k) {
    const Complex step = std::polar(radius, 2 * std::numbers::pi_v<long double> * k / points);
    sum += f(x * (1.0L + step)) / std::pow(step, order);
  }
  return sum * std::tgamma(order + 1.0L) / static_cast<long double>(points);
}

HELMFLASH_FOR_EACH_FLUID(Derivatives);

TEST_P(Derivatives, ResidualPartMatchesCauchysIntegral) {
  for (const auto& [T, p] : {std::pair(320.0, 1e6), {450.0, 9e7}, {600.0, 1e5}, {690.0, 2.5e6}}) {
    const double rho = evaluate(fluid, Inputs::T_p, T, p, P::rho).value;
    const long double tau = static_cast<long double>(definition.T_reducing) / T;
    const long double delta = static_cast<long double>(rho) / definition.mass_rho_reducing();
    for (int i = 0; i <= 3; ++i) {
      for (int j = 0; i + j <= 3; ++j) {
        const auto in_delta = [&](Complex t) {
          return scaled_derivative([&](Complex d) { return alpha_r(definition, t, d); }, delta, j);
        };
        const auto expected = double(scaled_derivative(in_delta, tau, i).real());
        const P column = parse_property("ar_" + std::to_string(i) + std::to_string(j));
        for (const Options& options : every_backend()) {
          EXPECT_NEAR(evaluate(fluid, Inputs::T_rho, T, rho, column, options).value, expected,
                      1e-11 * (std::abs(expected) + 0.01))
              << name_of(column) << " at " << T << " K, " << describe(options);
        }
      }
    }
  }
}

TEST_P(Derivatives, IdealPartIsTheIntegralOfItsHeatCapacity) {
  const long double T = 480;
  const long double h = 0.01L;
  const auto at = [&](long double t) { return reference::ideal<long double>(definition, t, 1); };
  long double cp = 0;
  for (const auto& [c, k] : definition.ideal.power) cp += c * std::pow(T, k);
  for (const auto& term : definition.ideal.einstein)
    cp += term.v * std::pow(term.theta / (2 * T) / std::sinh(term.theta / (2 * T)), 2);
  EXPECT_NEAR(double(1 - at(T)[2][0]), double(cp), 1e-13);
  for (int k = 0; k < 3; ++k) {
    const long double next = -T * (at(T + h)[k][0] - at(T - h)[k][0]) / (2 * h) - k * at(T)[k][0];
    EXPECT_NEAR(double(at(T)[k + 1][0]), double(next), 1e-6) << k;
  }
}

// Each (dA/dB) at constant C is the slope along a path that flashes at constant C.
TEST_P(Derivatives, EveryFirstPartialMatchesADifferenceOfFlashes) {
  const Exact& exact = exact_named(GetParam());
  const auto mixture = exact.flash(Inputs::T_Q, 500, 0.3L);
  for (const auto& state : {exact.flash(Inputs::T_p, 400, 5e6), exact.flash(Inputs::T_p, 620, 2e5), mixture}) {
    for (const P constant : {P::T, P::p, P::rho, P::h, P::s, P::u}) {
      const P moved = constant == P::rho ? P::T : constant == P::h ? P::p : P::rho;
      const InputOrder order = inputs_for(moved, constant);
      const auto beside = [&](long double factor) {
        const long double x = state.variable(moved) * factor;
        const long double y = state.variable(constant);
        return order.swapped ? exact.flash(order.inputs, y, x) : exact.flash(order.inputs, x, y);
      };
      const auto high = beside(1 + 1e-6L);
      const auto low = beside(1 - 1e-6L);
      for (int code = 0; code < variable_count * variable_count; ++code) {
        const auto of = P(code / variable_count);
        const auto by = P(code % variable_count);
        if (by == constant) continue;
        const double value =
            evaluate(fluid, Inputs::T_rho, double(state.T), double(state.rho), partial(of, by, constant)).value;
        const auto is_frozen = [&](P v) { return v == constant || (state.two_phase && v <= P::p && constant <= P::p); };
        const auto slope = double((high.variable(of) - low.variable(of)) / (high.variable(by) - low.variable(by)));
        if (is_frozen(by)) {
          EXPECT_TRUE(std::isnan(value));
        } else {
          EXPECT_NEAR(value, is_frozen(of) ? 0 : slope, 1e-6 * std::abs(slope)) << name_of(partial(of, by, constant));
        }
      }
    }
    const auto denser = exact.flash(Inputs::rho_s, state.rho * (1 + 1e-5L), state.s);
    const auto thinner = exact.flash(Inputs::rho_s, state.rho * (1 - 1e-5L), state.s);
    const auto column = [&](P which) {
      return evaluate(fluid, Inputs::T_rho, double(state.T), double(state.rho), which).value;
    };
    EXPECT_NEAR(column(P::w) / double(std::sqrt((denser.p - thinner.p) / (denser.rho - thinner.rho))), 1, 1e-8);
    EXPECT_NEAR(column(P::fundamental_derivative), double(1 + (denser.w - thinner.w) / (2e-5L * state.w)), 1e-7);
  }
}

TEST_P(Derivatives, CriticalPointIsAnInflectionAndCoexistingPhasesAreInEquilibrium) {
  const Exact& exact = exact_named(GetParam());
  const auto& critical = exact.saturation().critical();
  const auto a = exact.homogeneous(critical.T, critical.rho_gas).alphar;
  EXPECT_NEAR(double(1 + 2 * a[0][1] + a[0][2]), 0, 1e-16);
  EXPECT_NEAR(double(2 * a[0][1] + 4 * a[0][2] + a[0][3]), 0, 1e-16);
  EXPECT_NEAR(fixed.T_critical / double(critical.T), 1, 1e-14);
  EXPECT_NEAR(fixed.p_critical / double(critical.p), 1, 1e-13);
  EXPECT_NEAR(fixed.rho_critical / double(critical.rho_gas), 1, 1e-11);
  for (const double T : {fixed.T_triple, 400.0, 600.0, fixed.T_critical - 0.01}) {
    const auto saturated = exact.saturation().at_T(T);
    const auto liquid = exact.homogeneous(T, saturated.rho_liquid);
    const auto gas = exact.homogeneous(T, saturated.rho_gas);
    EXPECT_GT(liquid.rho, 1.01 * gas.rho);
    EXPECT_NEAR(double(liquid.p - gas.p), 0, 1e-8);
    EXPECT_NEAR(double(liquid.h - T * liquid.s - gas.h + T * gas.s), 0, 1e-10);
  }
}

}  // namespace
}  // namespace helmflash::test
