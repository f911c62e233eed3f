// An exponential costs as much as eight multiplications, and published exponents are short decimals that
// are sums of one another. So most tau^t are products of earlier ones.
#include <algorithm>
#include <cmath>
#include <helmflash/kernels/tables/builders.hpp>
#include <optional>

namespace helmflash::detail {
namespace {

constexpr int exp_cost = 8;

struct Power {
  double exponent;
  double error;  // In roundings.
  int left = -1, right = -1;
};

class Planner {
 public:
  Planner(const std::vector<double>& seeds, const std::vector<double>& targets) {
    for (const double seed : seeds) add_exponential(seed);
    for (const double target : targets) reach(target);
  }

  int cost() const {
    if (powers_.size() > max_powers || exponentials_ > max_terms) return 1 << 20;
    // The first exponential needs ln tau.
    return int(powers_.size()) + (exp_cost - 1) * exponentials_ + (exponentials_ > 0 ? 12 : 0);
  }

  PowerPlan plan(const std::vector<double>& exponents, std::vector<int>& slots) const {
    PowerPlan out{};
    std::vector<int> slot_of{0, 1, 2};
    for (std::size_t i = PowerPlan::free_slots; i < powers_.size(); ++i) {
      const Power& power = powers_[i];
      if (power.left < 0) {
        slot_of.push_back(PowerPlan::free_slots + out.exp_count);
        out.exponent[out.exp_count++] = power.exponent;
      } else {
        slot_of.push_back(PowerPlan::free_slots + exponentials_ + out.product_count);
        out.product[out.product_count++] = {slot_of[power.left], slot_of[power.right]};
      }
    }
    for (const double exponent : exponents) slots.push_back(slot_of[find(exponent)]);
    out.uses_inverse = std::ranges::count(slots, 2) > 0 ||
                       std::ranges::any_of(powers_, [](const Power& p) { return p.left == 2 || p.right == 2; });
    return out;
  }

  void add_exponential(double exponent) {
    powers_.push_back({exponent, 1 + std::abs(exponent)});
    ++exponentials_;
  }

 private:
  static bool same(double a, double b) { return std::abs(a - b) <= 3e-16 * std::max({std::abs(a), std::abs(b), 1.0}); }

  int find(double exponent) const {
    const auto found =
        std::find_if(powers_.begin(), powers_.end(), [&](const Power& p) { return same(p.exponent, exponent); });
    return found == powers_.end() ? -1 : int(found - powers_.begin());
  }

  /// Depth-first search for a chain of `depth` products, each on the one before, that ends at the target.
  bool extend(double target, int depth, int from) {
    const int size = int(powers_.size());
    for (int left = from < 0 ? 1 : from; left < (from < 0 ? size : from + 1); ++left) {
      for (int right = 1; right < (from < 0 ? left + 1 : size); ++right) {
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

  void reach(double target) {
    if (find(target) >= 0) return;
    for (int depth = 1; depth <= (powers_.size() < 24 ? 3 : 2); ++depth) {
      if (extend(target, depth, -1)) return;
    }
    add_exponential(target);
  }

  std::vector<Power> powers_{{0, 0}, {1, 0.5}, {-1, 0.5}};
  int exponentials_ = 0;
};

}  // namespace

PowerPlan plan_powers(const std::vector<double>& exponents, std::vector<int>& slots) {
  std::vector<double> targets = exponents;
  std::sort(targets.begin(), targets.end(), [](double a, double b) { return std::abs(a) < std::abs(b); });
  targets.erase(std::unique(targets.begin(), targets.end()), targets.end());
  Planner best(targets, {});
  for (const auto& seeds : std::vector<std::vector<double>>{{}, {0.5}, {0.25}, {0.125}, {0.1}, {0.05}}) {
    const Planner candidate(seeds, targets);
    if (candidate.cost() < best.cost()) best = candidate;
  }
  return best.plan(exponents, slots);
}

}  // namespace helmflash::detail
