// Equilibrium at T and p. Two components start from their convex hull. Then, for any number, a phase that lies below
// the tangent plane is let in, until none is left.
#include <helmflash/core/numerics/gauss_jordan.hpp>
#include <helmflash/core/reference/gibbs_curve.hpp>
#include <helmflash/core/reference/roots.hpp>
#include <numeric>

namespace helmflash::reference {
namespace {

using Vector = std::vector<double>;

double largest_difference(const Vector& a, const Vector& b) {
  double most = 0;
  for (std::size_t i = 0; i < a.size(); ++i) most = std::max(most, std::abs(a[i] - b[i]));
  return most;
}

Fractions normalised(Fractions x) {
  const double sum = std::accumulate(x.begin(), x.end(), 0.0);
  for (double& value : x) value /= sum;
  return x;
}

/// Finds x = map(x) by substitution, and once that has all but stopped, by Newton's method on differences. `map` gives
/// an empty vector to give up. On success its last call was at the solution.
template <class Map>
bool fixed_point(const Map& map, Vector x) {
  double last_miss = HUGE_VAL;
  for (int iteration = 0; iteration < 5000; ++iteration) {
    const Vector next = map(x);
    if (next.empty()) return false;
    const double miss = largest_difference(next, x);
    if (miss < 1e-14 || (miss < 1e-11 && miss > last_miss / 2)) return true;
    const bool is_slow = miss < 1e-5 && miss > last_miss / 20 && miss < last_miss;
    last_miss = miss;
    if (!is_slow) {
      x = next;
      continue;
    }
    constexpr double step = 1e-6;
    std::vector<Vector> rows(x.size(), Vector(x.size() + 1));
    for (std::size_t j = 0; j < x.size(); ++j) {
      Vector near = x;
      near[j] += step;
      near = map(near);
      if (near.empty()) return false;
      for (std::size_t i = 0; i < x.size(); ++i) rows[i][j] = (i == j ? 1 : 0) - (near[i] - next[i]) / step;
      rows[j].back() = next[j] - x[j];
    }
    const Vector change = numerics::gauss_jordan(rows);
    // Substitution goes downhill, so a step against it leads to a saddle.
    double along = 0;
    for (std::size_t i = 0; i < x.size(); ++i) along += change[i] * (next[i] - x[i]);
    const double length = largest_difference(change, Vector(x.size()));
    const double part = std::min(1.0, 0.01 / length) * (along < 0 && length > 1e-3 ? -1 : 1);
    for (std::size_t i = 0; i < x.size(); ++i) x[i] += part * change[i];
  }
  return false;
}

bool is_inside(const std::optional<MixtureState>& state) { return state && std::ranges::min(state->moles) >= 0; }

/// In RT, less terms that the feed fixes.
double gibbs_energy(const MixtureState& state, const Fractions& z) {
  return std::inner_product(z.begin(), z.end(), state.phases.back().ln_f.begin(), 0.0);
}

}  // namespace

Mixture::Found Mixture::split(double T, double p, const Fractions& z, const MixturePhase& first,
                              const MixturePhase& second) const {
  const std::vector<std::size_t> present = present_in(z);
  std::optional<MixturePhase> a = first;
  std::optional<MixturePhase> b = second;
  double beta = 0;
  const auto substitute = [&](Vector ln_K) {
    const auto [least, most] = std::ranges::minmax(ln_K);
    if (!(least < 0 && most > 0)) return Vector();
    const auto rachford_rice = [&](double at) {
      double sum = 0;
      for (const std::size_t i : present) sum += z[i] * std::expm1(ln_K[i]) / (1 - at + at * std::exp(ln_K[i]));
      return sum;
    };
    constexpr double inside = 1 - 1e-15;
    beta = bracketed_root(rachford_rice, -inside / std::expm1(most), -inside / std::expm1(least)).value_or(NAN);
    if (std::isnan(beta)) return Vector();
    Fractions x = z;
    Fractions y = z;
    for (const std::size_t i : present) {
      x[i] = z[i] / (1 - beta + beta * std::exp(ln_K[i]));
      y[i] = x[i] * std::exp(ln_K[i]);
    }
    a = phase_like(*a, T, p, normalised(x));
    b = phase_like(*b, T, p, normalised(y));
    if (!a || !b) return Vector();
    for (const std::size_t i : present) ln_K[i] = a->ln_phi[i] - b->ln_phi[i];
    return ln_K;
  };
  Vector ln_K(z.size());
  for (const std::size_t i : present) ln_K[i] = std::log(second.x[i] / first.x[i]) + (first.ln_f[i] - second.ln_f[i]);
  if (!fixed_point(substitute, ln_K) || distance(*a, *b, z) < 1e-4) return std::nullopt;
  return state_of({*a, *b}, {1 - beta, beta});
}

/// For three phases or more. Each two in turn pool their moles and split them again, which lowers the Gibbs energy,
/// until Newton's method can finish.
Mixture::Found Mixture::split_in_turn(const Fractions& z, MixtureState state) const {
  const double T = state.whole.T;
  const double p = state.whole.p;
  for (int round = 0; round < 40; ++round) {
    for (std::size_t b = state.phases.size(); b-- > 1;) {
      for (std::size_t a = 0; a < b; ++a) {
        const double moles = state.moles[a] + state.moles[b];
        Fractions pool = z;
        for (const std::size_t i : present_in(z)) {
          pool[i] = (state.moles[a] * state.phases[a].x[i] + state.moles[b] * state.phases[b].x[i]) / moles;
          pool[i] = std::max(pool[i], conventions::least_present);
        }
        const Found two = split(T, p, pool, state.phases[a], state.phases[b]);
        if (!is_inside(two)) continue;
        for (std::size_t k = 0; k < 2; ++k) {
          state.phases[k == 0 ? a : b] = two->phases[k];
          state.moles[k == 0 ? a : b] = moles * two->moles[k];
        }
      }
    }
    if (Found found = coexist({{{Property::T, T}, {Property::p, p}}}, z, state_of(state.phases, state.moles));
        is_inside(found))
      return found;
  }
  return std::nullopt;
}

/// A state of lower Gibbs energy, in which the trial phase takes another's place or joins them.
Mixture::Found Mixture::with_phase(const Fractions& z, const MixtureState& state, const MixturePhase& trial) const {
  const double T = state.whole.T;
  const double p = state.whole.p;
  const Conditions given{{{Property::T, T}, {Property::p, p}}};
  const std::size_t count = state.phases.size();
  const auto is_better = [&](const Found& other) {
    return is_inside(other) && gibbs_energy(*other, z) < gibbs_energy(state, z) + 1e-12;
  };
  const auto is_new = [&](const Found& other) {
    return std::ranges::any_of(other->phases, [&](const MixturePhase& phase) {
      return std::ranges::all_of(state.phases, [&](const MixturePhase& old) { return distance(phase, old, z) > 1e-4; });
    });
  };
  for (std::size_t k = 0; k < count && count > 1; ++k) {
    std::vector<MixturePhase> phases = state.phases;
    phases[k] = trial;
    Found other = coexist(given, z, state_of(phases, state.moles));
    if (!is_better(other) && count == 2) other = split(T, p, z, phases[0], phases[1]);
    if (is_better(other) && is_new(other)) return other;
  }
  if (count == 1) {
    if (Found two = split(T, p, z, state.phases[0], trial); is_better(two)) return two;
    // Substitution crawls beside a critical point, where the other phase is about the trial's mirror image.
    Fractions mirror = z;
    for (const std::size_t i : present_in(z)) mirror[i] *= z[i] / trial.x[i];
    const auto other = phase_like(state.phases[0], T, p, normalised(mirror));
    if (Found two = other ? coexist(given, z, state_of({*other, trial}, {0.5, 0.5})) : std::nullopt; is_better(two))
      return two;
  }
  if (count >= std::min<std::size_t>(present_in(z).size(), conventions::max_phases)) return std::nullopt;
  MixtureState more = state;
  more.phases.push_back(trial);
  more.moles.push_back(0);
  const Found found = count == 1 ? coexist(given, z, state_of(more.phases, more.moles)) : split_in_turn(z, more);
  return is_better(found) ? found : std::nullopt;
}

Mixture::Found Mixture::from_T_p(double T, double p, const Fractions& z, Branch branch) const {
  const auto feed = phase_at(T, p, z, branch);
  Found state = feed ? Found(state_of({*feed}, {1})) : std::nullopt;
  if (branch != Branch::equilibrium) return state && feed->cv > 0 ? state : std::nullopt;

  const std::vector<std::size_t> present = present_in(z);
  std::optional<GibbsCurve> curve;
  if (present.size() == 2) {
    const std::size_t i = present[0];
    for (const auto& [a, b] : curve.emplace(*this, T, p, z).rough_tie_lines()) {
      if (z[i] < a.x[i] || z[i] > b.x[i]) continue;
      const double lever = (z[i] - a.x[i]) / (b.x[i] - a.x[i]);
      const Found two = coexist({{{Property::T, T}, {Property::p, p}}}, z, state_of({a, b}, {1 - lever, lever}));
      if (is_inside(two)) state = two;
    }
  }
  for (int round = 0; round < 12 && state; ++round) {
    state->whole.T = T;
    state->whole.p = p;
    const TrialPhase trial = curve ? curve->lowest_trial(state->phases) : lowest_trial(*state, z);
    // These potentials have more rounding error than the kernels'.
    const auto& alphar = state->phases[0].alphar;
    if (trial.height > -50 * conventions::least_instability * (2 + 2 * alphar[0][1] + alphar[0][2])) return state;
    const Found lower = with_phase(z, *state, phase_on_root(T, p, trial.x, trial.rho));
    // On a phase boundary, rounding may leave nothing to descend.
    if (!lower && trial.height > -1e-10) return state;
    state = lower;
  }
  return std::nullopt;
}

}  // namespace helmflash::reference
