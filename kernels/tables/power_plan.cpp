// An exponential costs as much as fifteen multiplications, and published exponents are short decimals that are sums
// of one another. So most powers are products of earlier ones, and the rest an earlier one times a short series.
#include <algorithm>
#include <cmath>
#include <helmflash/kernels/tables/builders.hpp>
#include <helmflash/kernels/tables/polynomial_fit.hpp>

namespace helmflash::detail {
namespace {

constexpr int exponential_cost = 15;

struct Power {
  double exponent;
  double error;              // In roundings.
  int left = 0, right = -1;  // With no right factor, the left one is multiplied by an exponential.
};

class Planner {
 public:
  explicit Planner(std::optional<LogRange> range) : range_(range) {}

  int cost() const { return cost_; }
  int slots() const { return int(powers_.size()); }

  /// With no earlier power's help.
  void add_directly(double exponent) {
    if (find(exponent) < 0) add_exponential(exponent, PowerPlan::one);
  }

  void reach(double target) {
    if (find(target) >= 0) return;
    for (int depth = 1; depth <= (powers_.size() < 24 ? 3 : 2); ++depth) {
      if (!extend(target, depth, -1)) continue;
      cost_ += depth;
      return;
    }
    if (const double whole = std::round(target); std::abs(whole) > 1 && (range_ || whole == target)) {
      reach(std::trunc(whole / 2));
      if (whole != target) reach(whole);
      if (extend(target, 1, -1) || extend(target, 2, -1)) {
        cost_ += 2;
        return;
      }
    }
    const auto distance = [&](const Power& power) { return std::abs(target - power.exponent) + 0.003 * power.error; };
    add_exponential(target,
                    range_ ? int(std::ranges::min_element(powers_, {}, distance) - powers_.begin()) : PowerPlan::one);
  }

  PowerPlan plan(const std::vector<double>& exponents, std::vector<int>& places) const {
    PowerPlan out{};
    for (std::size_t i = PowerPlan::given_slots; i < powers_.size(); ++i) {
      const Power& power = powers_[i];
      PowerStep& step = out.step[out.count++];
      step.left = power.left;
      step.right = std::max(power.right, 0);
      if (power.right >= 0) continue;
      step.exponent = power.exponent - powers_[power.left].exponent;
      const auto series = series_for(step.exponent);
      step.kind = series ? PowerStep::series : PowerStep::exponential;
      if (series) step.in_ln_x = *series;
    }
    for (const double exponent : exponents) places.push_back(find(exponent));
    return out;
  }

 private:
  static bool same(double a, double b) { return std::abs(a - b) <= 3e-16 * std::max({std::abs(a), std::abs(b), 1.0}); }

  int find(double exponent) const {
    const auto found = std::ranges::find_if(powers_, [&](const Power& p) { return same(p.exponent, exponent); });
    return found == powers_.end() ? -1 : int(found - powers_.begin());
  }

  std::optional<Polynomial<PowerStep::max_degree>> series_for(double exponent) const {
    if (!range_) return std::nullopt;
    const double least = std::exp(std::min(exponent * range_->low, exponent * range_->high));
    return ChebyshevSeries(range_->low, range_->high, [&](long double ln_x) { return std::exp(exponent * ln_x); })
        .polynomial<PowerStep::max_degree>(1e-16 * least, 4e-8 * least);
  }

  /// Of that series, from the size of its Chebyshev coefficients.
  int cost_of_exponential(double exponent) const {
    if (!range_) return exponential_cost;
    const double x = std::abs(exponent) * (range_->high - range_->low) / 4;
    int degree = 0;
    for (double next = 2 * x; next > 1e-16 && degree <= PowerStep::max_degree; next *= x / (++degree + 1)) {
    }
    return degree > PowerStep::max_degree ? exponential_cost : degree;
  }

  void add_exponential(double exponent, int left) {
    const double rest = exponent - powers_[left].exponent;
    cost_ += cost_of_exponential(rest) + (left == PowerPlan::one ? 0 : 1);
    powers_.push_back({exponent, powers_[left].error + 1 + std::abs(rest), left});
  }

  /// Depth-first search for a chain of `depth` products, each on the one before, that ends at the target.
  bool extend(double target, int depth, int from) {
    const int size = slots();
    for (int left = from < 0 ? 1 : from; left < (from < 0 ? size : from + 1); ++left) {
      for (int right = 1; right < (from < 0 ? left + 1 : size); ++right) {
        if (!range_ && (left == PowerPlan::inverse || right == PowerPlan::inverse)) continue;
        const Power next{powers_[left].exponent + powers_[right].exponent,
                         powers_[left].error + powers_[right].error + 0.5, left, right};
        if (next.error > 12 + 4 * std::abs(target) || (depth == 1 && !same(next.exponent, target))) continue;
        if (depth > 1 && next.exponent > std::abs(target) + 1) continue;
        powers_.push_back(next);
        if (depth == 1) powers_.back().exponent = target;
        if (depth == 1 || extend(target, depth - 1, size)) return true;
        powers_.pop_back();
      }
    }
    return false;
  }

  std::optional<LogRange> range_;
  std::vector<Power> powers_{{0, 0}, {1, 0.5}, {-1, 0.5}};
  int cost_ = 0;
};

/// Small powers of which the targets may be sums: the usual grids, and tenths with what a target has beyond them.
std::vector<std::vector<double>> seeds_for(const std::vector<double>& targets) {
  std::vector<std::vector<double>> seeds{{}, {0.5}, {0.25}, {0.125}, {0.125, 0.5}, {0.1}, {0.05}};
  for (const double target : targets) {
    const double hundredths = std::round(target * 100);
    const std::vector pair{0.1, std::fmod(std::abs(hundredths), 10) / 100};
    if (std::abs(target * 100 - hundredths) < 1e-9 && std::ranges::count(seeds, pair) == 0) seeds.push_back(pair);
  }
  return seeds;
}

}  // namespace

PowerPlan plan_powers(const std::vector<double>& exponents, std::optional<LogRange> range, int slots,
                      std::vector<int>& places) {
  std::vector<double> targets = exponents;
  std::ranges::sort(targets, {}, [](double t) { return std::pair(std::abs(t), t); });
  Planner best(range);
  for (const double target : targets) best.add_directly(target);
  for (const std::vector<double>& seeds : seeds_for(targets)) {
    Planner candidate(range);
    for (const double seed : seeds) candidate.add_directly(seed);
    for (const double target : targets) candidate.reach(target);
    if (candidate.cost() < best.cost() && candidate.slots() <= slots) best = candidate;
  }
  return best.plan(exponents, places);
}

LogRange range_of_ln_tau(const Model& model) {
  return {std::log(model.T_reducing / model.ideal.T_high), std::log(model.T_reducing / model.ideal.T_low)};
}

}  // namespace helmflash::detail
