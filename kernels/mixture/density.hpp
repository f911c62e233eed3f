// A phase's density at T, p and x, for one point. Inside its dome a multiparameter equation has false loops, whose
// roots may have the lowest Gibbs energy. So only the two outer branches count, each approached from its own end.
#pragma once

#include <helmflash/kernels/mixture/phase_list.hpp>

namespace helmflash::detail {

/// Below this tau an isotherm of fixed composition has no loop.
inline constexpr double hottest_loop = 0.8;

/// Between isotherms whose tau differs by less than this part, so short a step in delta cannot change the branch.
inline constexpr double near_tau = 0.03, safe_stride = 0.12;

HELMFLASH_INLINE bool is_on_same_branch(const AnyPhase& known, const AnyPhase& phase) {
  return phase.tau < hottest_loop ||
         (abs(phase.tau - known.tau) < near_tau * phase.tau && abs(phase.delta - known.delta) < safe_stride);
}

/// Every density of one composition at one temperature.
class DensitySolver {
 public:
  /// The fractions need not add up to 1.
  HELMFLASH_OUTLINE DensitySolver(const MixtureModel& model, double T, double p, const PerComponent& ln_amount)
      : model_(model), T_(T) {
    double most = ln_amount[0];
    for (int i = 1; i < model.count; ++i) most = larger(most, ln_amount[i]);
    double sum = 0;
    for (int i = 0; i < model.count; ++i) sum += x_[i] = exp(larger(ln_amount[i] - most, deepest_trace));
    const double ln_sum = log(sum);
    for (int i = 0; i < model.count; ++i) {
      x_[i] /= sum;
      ln_x_[i] = larger(ln_amount[i] - most, deepest_trace) - ln_sum;
      is_frozen_ = is_frozen_ || (T < model.component[i].T_frozen && x_[i] > conventions::largest_frozen_fraction);
    }
    Reducing<double, max_components> reducing;
    set_reducing(model, of_T, x_, reducing);
    tau_ = reducing.value / T;
    set_reducing(model, of_volume, x_, reducing);
    volume_ = reducing.value;
    wanted_ = p * volume_ / (molar_R * T);
    ln_tau_ = log(tau_);
    for (int i = 0; i < model.count; ++i)
      set_tau_powers(AnyTerms(part_of(i).terms), tau_, 1 / tau_, ln_tau_, tau_powers_[i]);
  }

  /// The root on that branch, or 0 if the branch does not reach p. Without a loop both branches are one.
  HELMFLASH_INLINE double root_of(Branch branch) const {
    if (const double only = root_when_hot(); only > 0) return only;
    return branch == Branch::liquid ? solve_from(densest_start, 0.25) : solve_from(smaller(wanted_, 2e-3), safe_stride);
  }

  /// The same, but 0 where the isotherm is too hot to have two roots.
  HELMFLASH_INLINE double root_unless_hot(Branch branch) const { return tau_ < hottest_loop ? 0 : root_of(branch); }

  /// The root that has the lower Gibbs energy.
  HELMFLASH_INLINE double stable_root() const {
    if (const double only = root_when_hot(); only > 0) return only;
    const double dense = root_of(Branch::liquid);
    const double light = root_of(Branch::gas);
    return light == 0 || (dense > 0 && gibbs(dense) < gibbs(light)) ? dense : light;
  }

  /// The root on the branch of a phase that was solved at this T and p, if that branch still reaches p.
  HELMFLASH_INLINE double root_like(const AnyPhase& known) const {
    // Down to its critical temperature an isotherm changes little with tau.
    const bool is_near = abs(known.tau - tau_) < (tau_ < 0.98 ? 0.2 : near_tau) * tau_;
    const double near = !is_near              ? 0
                        : tau_ < hottest_loop ? solve_from(known.delta, 0.7)
                                              : solve_from(known.delta, 2 * safe_stride, dp_drho_reduced_of(known.a));
    return near > 0 ? near : root_preferring(known.delta > 1 ? Branch::liquid : Branch::gas);
  }

  HELMFLASH_INLINE double root_preferring(Branch branch) const {
    const double own = root_of(branch);
    return own > 0 ? own : root_of(branch == Branch::liquid ? Branch::gas : Branch::liquid);
  }

  /// False for the root 0.
  HELMFLASH_INLINE bool set(double delta, AnyPhase& phase) const {
    if (!(delta > 0)) return false;
    const double ln_rho = log(delta / volume_);
    for (int i = 0; i < model_.count; ++i) phase.ln_c[i] = ln_x_[i] + ln_rho;
    set_phase(model_, T_, phase);
    return true;
  }

 private:
  static constexpr double deepest_trace = -150, densest_start = 3.6;

  HELMFLASH_INLINE const MixturePart& part_of(int i) const { return model_.part[model_.component[i].part]; }

  /// Only its derivatives in delta count.
  HELMFLASH_OUTLINE Residual<double, 2> residual_at(double delta) const {
    Residual<double, 2> sum{};
    for (int i = 0; i < model_.count; ++i)
      add_scaled(x_[i], residual_from<2, 0, AnyTerms>(part_of(i), tau_powers_[i], delta), sum);
    for (int k = 0; k < model_.interaction_count; ++k) {
      const BinaryInteraction& interaction = model_.interaction[k];
      if (interaction.departure == BinaryInteraction::none) continue;
      Residual<double, 2> part;
      residual_of_part(model_.part[interaction.departure], tau_, ln_tau_, delta, part);
      add_scaled(x_[interaction.i] * x_[interaction.j], part, sum);
    }
    return sum;
  }

  HELMFLASH_OUTLINE double gibbs(double delta) const { return residual_at(delta)(0, 0) + log(delta) + wanted_ / delta; }

  HELMFLASH_INLINE double root_when_hot() const {
    return tau_ < hottest_loop ? solve_from(smaller(wanted_, 1.5), 0.7) : 0;
  }

  struct Point {
    double delta, miss, dp_drho_reduced;
  };

  HELMFLASH_INLINE Point point_at(double delta) const {
    const Residual<double, 2> a = residual_at(delta);
    return {delta, delta * (1 + a(0, 1)) - wanted_, dp_drho_reduced_of(a)};
  }

  /// Whether the pressure between two points rose as their slopes say. Over an unstable stretch it would not have.
  HELMFLASH_INLINE static bool is_one_branch(const Point& a, const Point& b) {
    const double expected = (a.dp_drho_reduced + b.dp_drho_reduced) / 2 * (b.delta - a.delta);
    return abs(b.miss - a.miss - expected) < 0.2 * abs(expected) + 1e-13;
  }

  /// Halley's method, in strides that do not cross the unstable stretch which parts a branch from a false loop. A start
  /// that is meant to lie on a known branch must have about the dp/drho that it had there.
  HELMFLASH_OUTLINE double solve_from(double start, double stride, double known_dp_drho = 0) const {
    if (is_frozen_) return 0;
    Point here = point_at(start);
    if (!(here.dp_drho_reduced > 0.5 * known_dp_drho) ||
        (known_dp_drho > 0 && here.dp_drho_reduced > 2 * known_dp_drho))
      return 0;
    double low = 0;
    double high = infinity;
    double reach = stride;
    double curvature = 0;
    double last_step = infinity;
    for (int iteration = 0; iteration < 200; ++iteration) {
      // The last two slopes give the curvature for Halley's step, whose error is then step^2 last_step.
      const double newton = -here.miss / here.dp_drho_reduced;
      const double step = newton / (1 + clamped(0.5 * newton * curvature / here.dp_drho_reduced, -0.2, 0.2));
      const double scale = here.delta * smaller(here.dp_drho_reduced, 1);
      if (step * step * smaller(last_step, scale) < 1e-17 * scale * scale * scale) return here.delta + step;
      if (abs(here.miss) < 2e-15 * wanted_) return here.delta;
      (here.miss < 0 ? low : high) = here.delta;
      double to = here.delta + clamped(step, -reach, reach);
      if (!(to > low && to < high))
        to = low > 0 ? (low + high) / 2 : larger(here.delta * wanted_ / (here.miss + wanted_), here.delta - reach);
      const Point next = point_at(to);
      if (next.dp_drho_reduced > 0 && is_one_branch(here, next)) {
        last_step = abs(to - here.delta);
        curvature = (next.dp_drho_reduced - here.dp_drho_reduced) / (to - here.delta);
        here = next;
        reach = smaller(2 * reach, stride);
      } else if (next.dp_drho_reduced > 0 || next.miss * here.miss < 0) {
        reach = abs(to - here.delta) / 2;
      } else {
        return 0;
      }
    }
    return 0;
  }

  const MixtureModel& model_;
  double T_, tau_, ln_tau_, volume_, wanted_;
  bool is_frozen_ = false;  ///< Whether it has too much of a frozen component to be a phase.
  PerComponent x_ = {}, ln_x_ = {};
  double tau_powers_[max_components][PowerPlan::max_slots];
};

/// Whether a phase that some other iteration found lies on an outer branch.
HELMFLASH_INLINE bool is_on_outer_branch(const MixtureModel& model, const AnyPhase& phase, double p) {
  const DensitySolver densities(model, phase.T, p, phase.ln_c);
  const auto is_it = [&](Branch branch) { return abs(densities.root_of(branch) - phase.delta) < 1e-4 * phase.delta; };
  return phase.delta > 1 ? is_it(Branch::liquid) || is_it(Branch::gas) : is_it(Branch::gas) || is_it(Branch::liquid);
}

HELMFLASH_OUTLINE inline bool are_on_outer_branches(const MixtureModel& model, const AnyEquilibrium& state, double p) {
  for (int k = 0; k < state.count; ++k) {
    if (!is_on_outer_branch(model, state.phase[k], p)) return false;
  }
  return true;
}

}  // namespace helmflash::detail
