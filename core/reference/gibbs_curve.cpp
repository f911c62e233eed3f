#include <algorithm>
#include <helmflash/core/reference/gibbs_curve.hpp>

namespace helmflash::reference {

GibbsCurve::GibbsCurve(const Mixture& mixture, double T, double p, Fractions z)
    : mixture_(mixture), T_(T), p_(p), z_(std::move(z)), present_(present_in(z_)) {
  // Steps of 0.03 in the mole fraction in the middle, out to 4e-16 at each end.
  for (int k = -45; k <= 45; ++k) samples_.push_back(sample_at(0.12 * k + 3.3e-4 * k * k * k));
}

GibbsCurve::Sample GibbsCurve::sample_at(double logit) const {
  Fractions x = z_;
  x[present_[0]] = 1 / (1 + std::exp(-logit));
  x[present_[1]] = 1 / (1 + std::exp(logit));
  return {logit, x, mixture_.outer_roots(T_, p_, x)};
}

std::vector<std::array<MixturePhase, 2>> GibbsCurve::rough_tie_lines() const {
  struct Vertex {
    const Sample* sample;
    OuterRoot root;
  };
  const auto width = [&](const Vertex& from, const Vertex& to) {
    // By the scarcer component, whose fractions have the more digits.
    return to.sample->logit < 0 ? to.sample->x[present_[0]] - from.sample->x[present_[0]]
                                : from.sample->x[present_[1]] - to.sample->x[present_[1]];
  };
  const auto is_above_chord = [&](const Vertex& a, const Vertex& b, const Vertex& c) {
    constexpr double rounding = 1e-12;
    return b.root.g > std::lerp(a.root.g, c.root.g, width(a, b) / width(a, c)) + rounding;
  };
  // Andrew's monotone chain. Nearer a pure end than this, rounding hides the curve's bend.
  constexpr double widest_logit = 16;
  std::vector<Vertex> hull;
  for (const Sample& sample : samples_) {
    const auto& [liquid, gas] = sample.roots;
    if ((!liquid && !gas) || std::abs(sample.logit) > widest_logit) continue;
    const Vertex next{&sample, !gas || (liquid && liquid->g < gas->g) ? *liquid : *gas};
    while (hull.size() > 1 && is_above_chord(hull[hull.size() - 2], hull.back(), next)) hull.pop_back();
    hull.push_back(next);
  }
  std::vector<std::array<MixturePhase, 2>> lines;
  for (std::size_t k = 1; k < hull.size(); ++k) {
    const Vertex& a = hull[k - 1];
    const Vertex& b = hull[k];
    if (b.sample - a.sample == 1 && std::abs(std::log(a.root.delta / b.root.delta)) < 0.4) continue;
    lines.push_back(
        {mixture_.homogeneous(T_, a.root.rho, a.sample->x), mixture_.homogeneous(T_, b.root.rho, b.sample->x)});
  }
  return lines;
}

TrialPhase GibbsCurve::trial_of(const Sample& sample, std::size_t root, const MixturePhase& plane) {
  const std::optional<OuterRoot>& own = sample.roots[root];
  return own ? TrialPhase{sample.x, own->rho, height_over(plane, sample.x, own->g)} : TrialPhase{};
}

/// By golden sections.
TrialPhase GibbsCurve::minimum_between(double low, double middle, double high, std::size_t root,
                                       const MixturePhase& plane) const {
  TrialPhase best = trial_of(sample_at(middle), root, plane);
  while (high - low > 1e-5) {
    const bool goes_up = high - middle > middle - low;
    const double next = std::lerp(middle, goes_up ? high : low, 0.382);
    if (TrialPhase trial = trial_of(sample_at(next), root, plane); trial.height < best.height) {
      (goes_up ? low : high) = middle;
      middle = next;
      best = std::move(trial);
    } else {
      (goes_up ? high : low) = next;
    }
  }
  return best;
}

TrialPhase GibbsCurve::lowest_trial(const std::vector<MixturePhase>& phases) const {
  // Beside a critical point, the other phase lies close to one under test.
  std::vector<Sample> near;
  for (const MixturePhase& phase : phases) {
    const double logit = std::log(phase.x[present_[0]] / phase.x[present_[1]]);
    for (const double offset : {0.003, 0.01, 0.03, 0.07})
      near.insert(near.end(), {sample_at(logit - offset), sample_at(logit + offset)});
    near.emplace_back(sample_at(logit)).is_known = true;
  }
  std::vector<const Sample*> all;
  for (const Sample& sample : samples_) all.push_back(&sample);
  for (const Sample& sample : near) all.push_back(&sample);
  std::ranges::sort(all, {}, &Sample::logit);

  const MixturePhase& plane = phases.back();
  TrialPhase lowest;
  for (std::size_t root = 0; root < 2; ++root) {
    std::vector<double> height;
    height.reserve(all.size());
    for (const Sample* sample : all)
      height.push_back(sample->roots[root] ? height_over(plane, sample->x, sample->roots[root]->g) : HUGE_VAL);
    for (std::size_t k = 0; k < all.size(); ++k) {
      if (height[k] < lowest.height) lowest = trial_of(*all[k], root, plane);
      if (k == 0 || k + 1 == all.size() || !(height[k] < height[k - 1] && height[k] <= height[k + 1])) continue;
      // A convex stretch cannot dip further than its sides, continued.
      const auto dip = [&](std::size_t side, std::size_t other) {
        return (height[side] - height[k]) *
               std::abs((all[other]->logit - all[k]->logit) / (all[side]->logit - all[k]->logit));
      };
      const double deepest = 2 * std::max(dip(k - 1, k + 1), dip(k + 1, k - 1));
      const bool is_own_minimum = all[k]->is_known && std::abs(height[k]) < 1e-9;
      if (is_own_minimum || height[k] > deepest || deepest < 1e-12) continue;
      TrialPhase trial = minimum_between(all[k - 1]->logit, all[k]->logit, all[k + 1]->logit, root, plane);
      if (trial.height < lowest.height) lowest = std::move(trial);
    }
  }
  return lowest;
}

}  // namespace helmflash::reference
