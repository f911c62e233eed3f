#include <fmt/format.h>

#include <algorithm>
#include <helmflash/core/error.hpp>
#include <helmflash/kernels/physics/residual.hpp>
#include <helmflash/kernels/tables/builders.hpp>
#include <tuple>

namespace helmflash::detail {
namespace {

long double falling_factorial(long double x, int order) {
  return order == 0 ? 1 : x * falling_factorial(x - 1, order - 1);
}

void add_polynomial(const PowerTerm& term, int tau_power, Terms& out) {
  PolynomialTerm& entry = out.polynomial[out.polynomial_count++];
  entry.d = term.d;
  entry.tau_power = tau_power;
  for_each_derivative<3, 3>([&](int i, int j) {
    entry.weight[slot(i, j)] = constant(term.n * falling_factorial(term.t, i) * falling_factorial(term.d, j));
  });
}

void add_exponential(const FluidDefinition& fluid, const PowerTerm& term, int tau_power, Terms& out) {
  if (const ExponentialFactor factor{term.l, term.g};
      out.factor_count == 0 || out.factor[out.factor_count - 1] != factor) {
    if (out.factor_count == max_exponential_factors)
      throw InputError(
          fmt::format("{}: residual.power: more than {} different exponentials", fluid.name, max_exponential_factors));
    out.factor[out.factor_count++] = factor;
  }
  ExponentialTerm* before = out.exponential_count > 0 ? &out.exponential[out.exponential_count - 1] : nullptr;
  const bool opens = before == nullptr || before->factor != out.factor_count - 1;
  if (!opens) before->closes = false;
  const auto in_tau = [&](int i) { return constant(term.n * falling_factorial(term.t, i)); };
  const int d = term.d;
  const int k = term.l - 1;
  out.exponential[out.exponential_count++] = {
      .d = d,
      .l = term.l,
      .tau_power = tau_power,
      .factor = out.factor_count - 1,
      .opens = opens,
      .closes = true,
      .in_tau = {in_tau(0), in_tau(1), in_tau(2), in_tau(3)},
      .minus_g_l = constant(-term.g * term.l),
      .first = {constant(d)},
      .second = {constant(d * (d - 1)), constant(2 * d + k)},
      .third = {constant(d * (d - 1) * (d - 2)), constant(3 * d * (d - 1 + k) + k * (k - 1)), constant(3 * (d + k))}};
}

GaussianFactor gaussian_factor(double power, double width, double centre) {
  const auto falling = [&](int order) { return constant(falling_factorial(power, order)); };
  return {constant(centre), constant(-width), constant(2 * width * centre), {falling(1), falling(2), falling(3)}};
}

}  // namespace

void build_terms(const FluidDefinition& fluid, std::optional<LogRange> ln_tau, Terms& out, RareTerms& rare) {
  std::vector<PowerTerm> terms = fluid.power;
  std::ranges::stable_sort(terms, {}, [](const PowerTerm& term) {
    return term.l == 0 ? std::tuple(0, 0.0, term.d) : std::tuple(term.l, term.g, -term.d);
  });
  std::vector<double> exponents;
  exponents.reserve(terms.size() + fluid.gaussian.size());
  for (const PowerTerm& term : terms) exponents.push_back(term.t);
  for (const helmflash::GaussianTerm& term : fluid.gaussian) exponents.push_back(term.t);
  std::vector<int> places;
  out.plan = plan_powers(exponents, ln_tau, PowerPlan::max_slots, places);

  out.max_delta_power = 1;
  auto place = places.begin();
  for (const PowerTerm& term : terms) {
    term.l == 0 ? add_polynomial(term, *place++, out) : add_exponential(fluid, term, *place++, out);
    out.max_delta_power = std::max({out.max_delta_power, term.d, term.l});
  }
  for (const helmflash::GaussianTerm& term : fluid.gaussian) {
    out.gaussian[out.gaussian_count++] = {term.d, *place++, constant(term.n),
                                          gaussian_factor(term.d, term.eta, term.epsilon),
                                          gaussian_factor(term.t, term.beta, term.gamma)};
    out.max_delta_power = std::max(out.max_delta_power, term.d);
  }
  for (const auto& term : fluid.double_exponential) rare.double_exponential[rare.double_exponential_count++] = term;
  for (const auto& term : fluid.associating) rare.associating[rare.associating_count++] = term;
  for (const auto& term : fluid.non_analytic) rare.non_analytic[rare.non_analytic_count++] = term;
  rare.count = rare.double_exponential_count + rare.associating_count + rare.non_analytic_count;
}

}  // namespace helmflash::detail
