// Eq. (2): a random search over the exponents t, with the coefficients solved for at each step.
#include <fmt/format.h>

#include <algorithm>
#include <helmflash/core/error.hpp>
#include <helmflash/fit/fit.hpp>
#include <helmflash/fit/functional.hpp>
#include <helmflash/fit/random_search.hpp>

namespace helmflash::fit {
namespace {

constexpr double max_exponent = 30;

class ResidualFit {
 public:
  ResidualFit(const Spec& spec, const std::vector<Datum>& data, FluidDefinition& fluid)
      : spec_(spec),
        fluid_(fluid),
        points_(fluid, spec.similar),
        terms_(data_terms(spec, fluid, data, points_)),
        data_count_(terms_.size()) {
    for (Term& term : constraint_terms(spec.constraints, fluid, points_)) terms_.push_back(std::move(term));
  }

  /// Returns the deviations; the data's come first.
  Vector run() {
    points_.set_terms(fluid_);
    n_ = points_.copying_coefficients();
    weigh_critical_point(1);
    refine(12);

    const auto keep = [&](const Trial& trial) {
      n_ = trial.coefficients;
      return refine(1);
    };
    const auto attempt = [&](const Exponents& t) { return try_exponents(t); };
    SearchSettings leg = spec_.residual;
    leg.steps /= leg.descents + 1;
    Exponents best = random_search(current_exponents(), leg, spec_.seed, attempt, keep);
    for (int round = 1; round <= leg.descents && leg.steps > 0; ++round) {
      const double lowest = keep(attempt(best));
      const Exponents found =
          random_search(descend(best), leg, spec_.seed + std::uint64_t(round) * 1000, attempt, keep);
      if (keep(attempt(found)) < lowest) best = found;
    }
    keep(attempt(best));
    for (int decade = 2; decade <= 16; decade += 2) {
      weigh_critical_point(std::pow(10, decade));
      refine(2);
    }

    auto n = n_.begin();
    for (PowerTerm& term : fluid_.power) term.n = *n++;
    for (GaussianTerm& term : fluid_.gaussian) term.n = *n++;
    const States states = points_.evaluate(n_);
    Vector deviations;
    for (const Term& term : terms_) deviations.push_back(term.deviation(states));
    return deviations;
  }

 private:
  /// The critical conditions tighten by stages: at full weight they would stall the solver's first steps.
  void weigh_critical_point(double limit) {
    for (std::size_t i = 0; i < critical_condition_count; ++i)
      terms_[data_count_ + i].weight = std::min(spec_.constraints.critical_point, limit);
  }

  void add_residuals(const Vector& n, Vector& out) const {
    const States states = points_.evaluate(n);
    for (const Term& term : terms_) out.push_back(std::sqrt(term.weight) * term.deviation(states));
    for (const double coefficient : n) out.push_back(std::sqrt(spec_.constraints.small_coefficients) * coefficient);
  }

  double solve(Vector& n, int iterations) const {
    return minimise([&](const Vector& at, Vector& out) { add_residuals(at, out); }, n, iterations);
  }

  /// Steps on the grid cannot follow a narrow valley, so this lets the solver move all exponents at once.
  Exponents descend(const Exponents& start) {
    // With this added, the solver's relative differences stay well above the noise of the inner solve.
    constexpr double offset = 5;
    const auto exponents_at = [&](Vector at) {
      for (double& t : at) t = std::min(std::abs(t - offset), max_exponent);
      return at;
    };
    const auto residuals = [&](const Vector& at, Vector& out) {
      add_residuals(try_exponents(exponents_at(at)).coefficients, out);
    };
    Vector unknowns = start;
    for (double& t : unknowns) t += offset;
    minimise(residuals, unknowns, 25, 1e-3);
    Exponents found = exponents_at(unknowns);
    for (double& t : found) t = spec_.residual.grid * std::round(t / spec_.residual.grid);
    return found;
  }

  double refine(int rounds) {
    double cost = 0;
    for (int round = 0; round < rounds; ++round) {
      points_.settle(n_);
      points_.set_terms(fluid_);
      cost = solve(n_, 8);
    }
    points_.remember(n_);
    return cost;
  }

  void set_exponents(const Exponents& t) {
    for (std::size_t k = 0; k < t.size(); ++k) fluid_.power[k].t = t[k];
    points_.set_terms(fluid_);
  }

  Trial try_exponents(const Exponents& t) {
    // A negative exponent would grow without bound at high temperature.
    if (std::ranges::any_of(t, [](double value) { return value < 0 || value > max_exponent; }) &&
        t != current_exponents())
      return {HUGE_VAL, n_};
    set_exponents(t);
    Vector n = points_.copying_coefficients();
    const double cost = solve(n, 3);
    return {cost, n};
  }

  Exponents current_exponents() const {
    Exponents t;
    for (const PowerTerm& term : fluid_.power) t.push_back(term.t);
    return t;
  }

  const Spec& spec_;
  FluidDefinition& fluid_;
  EvaluationPoints points_;
  std::vector<Term> terms_;
  std::size_t data_count_;
  Vector n_;
};

}  // namespace

void fit_residual_part(const Spec& spec, const std::vector<Datum>& data, Outcome& outcome) {
  const auto count = std::size_t(std::ranges::count_if(data, shapes_residual_part));
  if (count == 0) return;
  const std::size_t terms = outcome.fluid.power.size() + outcome.fluid.gaussian.size();
  if (count < 2 * terms)
    throw InputError(
        fmt::format("{} thermodynamic data are too few for {} terms; give at least twice as many", count, terms));
  const Vector deviations = ResidualFit(spec, data, outcome.fluid).run();
  auto next = deviations.begin();
  for (std::size_t i = 0; i < data.size(); ++i) {
    if (shapes_residual_part(data[i])) outcome.deviations[i] = *next++;
  }
}

}  // namespace helmflash::fit
