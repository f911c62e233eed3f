// The tangent-plane test: the whole Gibbs curve for two components, and descents from many starts for more.
#include <algorithm>
#include <helmflash/core/reference/gibbs_curve.hpp>
#include <random>

namespace helmflash::reference {
namespace {

/// Absent components keep their fractions.
Fractions from_logarithms(const std::vector<double>& ln_amount, const Fractions& z) {
  const std::vector<std::size_t> present = present_in(z);
  double most = -HUGE_VAL;
  for (const std::size_t i : present) most = std::max(most, ln_amount[i]);
  Fractions x = z;
  double sum = 0;
  for (const std::size_t i : present) sum += x[i] = std::exp(std::max(ln_amount[i] - most, -150.0));
  for (const std::size_t i : present) x[i] /= sum;
  return x;
}

}  // namespace

double height_over(const MixturePhase& plane, const Fractions& x, double g) {
  for (std::size_t i = 0; i < x.size(); ++i) g -= x[i] * plane.ln_f[i];
  return g;
}

/// Successive substitution, with steps that lengthen while they lead downhill.
TrialPhase Mixture::descend(const MixtureState& state, const Fractions& z, const TrialPhase& start) const {
  const MixturePhase& plane = state.phases.back();
  const auto height_of = [&](const MixturePhase& phase) {
    double sum = 0;
    for (std::size_t i = 0; i < z.size(); ++i) sum += phase.x[i] * (phase.ln_f[i] - plane.ln_f[i]);
    return sum;
  };
  MixturePhase trial = homogeneous(plane.T, start.rho, start.x);
  double length = 1;
  for (int iteration = 0; iteration < 300 && length > 0.01; ++iteration) {
    const double height = height_of(trial);
    std::vector<double> ln_amount(z.size());
    double slope = 0;
    for (const std::size_t i : present_in(z)) {
      const double gradient = trial.ln_f[i] - plane.ln_f[i] - height;
      slope = std::max(slope, std::abs(gradient));
      ln_amount[i] = std::log(trial.x[i]) - length * gradient;
    }
    const auto is_reached = [&](const MixturePhase& known) { return distance(known, trial, z) < 2e-3; };
    if (slope < 1e-3 * std::abs(height) + 1e-9 || std::ranges::any_of(state.phases, is_reached)) break;
    const auto next = phase_like(trial, plane.T, state.whole.p, from_logarithms(ln_amount, z));
    if (next && height_of(*next) < height + 1e-13) {
      trial = *next;
      // A long step throws the traces off, and a plain one puts them back.
      length = iteration < 4 || length > 1 ? 1 : std::min(0.5 * iteration, 30.0);
    } else {
      length = length > 1 ? 1 : length / 2;
    }
  }
  return {trial.x, trial.rho / trial.molar_mass, height_of(trial)};
}

TrialPhase Mixture::lowest_from_many_starts(const MixtureState& state, const Fractions& z) const {
  const MixturePhase& plane = state.phases.back();
  const auto add = [&](const Fractions& x, std::vector<TrialPhase>& list) {
    const OuterRoots roots = outer_roots(plane.T, state.whole.p, x);
    for (std::size_t k = 0; k < 2; ++k) {
      const bool is_repeat = k == 1 && roots[0] && roots[1] && std::abs(roots[0]->delta / roots[1]->delta - 1) < 1e-9;
      if (roots[k] && !is_repeat) list.push_back({x, roots[k]->rho, height_over(plane, x, roots[k]->g)});
    }
  };
  // Each phase's other root, the ideal gas, and each component nearly pure.
  std::vector<TrialPhase> starts;
  for (const MixturePhase& phase : state.phases) add(phase.x, starts);
  add(from_logarithms(plane.ln_f, z), starts);
  for (const std::size_t i : present_in(z)) {
    std::vector<double> ln_amount(z.size(), -10);
    ln_amount[i] = 0;
    add(from_logarithms(ln_amount, z), starts);
  }
  // The lowest few of a scatter over all compositions, and of another about the phases under test.
  std::mt19937 random(1);  // NOLINT(cert-msc32-c,cert-msc51-cpp): an answer must not change from call to call.
  const auto uniform = [&] { return (double(random()) + 0.5) / 0x1p32; };
  for (const bool is_near : {false, true}) {
    std::vector<TrialPhase> scatter;
    for (std::size_t k = 0; k < (is_near ? 12 : 60); ++k) {
      std::vector<double> ln_amount;
      for (const double own : state.phases[k % state.phases.size()].x)
        ln_amount.push_back(is_near ? std::log(own) + 2 * uniform() - 1 : 1.5 * std::log(-std::log(uniform())));
      add(from_logarithms(ln_amount, z), scatter);
    }
    std::ranges::sort(scatter, {}, &TrialPhase::height);
    starts.insert(starts.end(), scatter.begin(), scatter.begin() + std::min<std::ptrdiff_t>(3, std::ssize(scatter)));
  }
  TrialPhase lowest;
  for (const TrialPhase& start : starts) {
    if (TrialPhase trial = descend(state, z, start); trial.height < lowest.height) lowest = std::move(trial);
  }
  return lowest;
}

TrialPhase Mixture::lowest_trial(const MixtureState& state, const Fractions& z) const {
  if (present_in(z).size() != 2) return lowest_from_many_starts(state, z);
  return GibbsCurve(*this, state.whole.T, state.whole.p, z).lowest_trial(state.phases);
}

}  // namespace helmflash::reference
