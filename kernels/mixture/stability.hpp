// Michelsen's tangent-plane test (doi:10.1016/0378-3812(82)85001-2), of one phase or of several that coexist. For one
// point.
#pragma once

#include <helmflash/kernels/mixture/isothermal.hpp>

namespace helmflash::detail {

class StabilityTest : AtTAndP {
 public:
  HELMFLASH_INLINE StabilityTest(const AtTAndP& at, const AnyEquilibrium& state) : AtTAndP(at), state_(state) {
    for (int i = 0; i < n_; ++i) plane_[i] = potential(state.lightest(), i);
  }

  /// The least tangent-plane distance (tpd) of any trial phase, in RT, or 0 if none is negative. The search ends at
  /// the first that is clearly negative.
  HELMFLASH_OUTLINE double deepest_trial(AnyPhase& deepest) {
    double least_tpd = 0;
    AnyPhase trial;
    for (int start = 0; start < start_count() && least_tpd > -1e-6; ++start) {
      if (!set_trial(start, trial)) continue;
      const double tpd = minimise_tpd(trial);
      if (tpd < least_tpd && is_on_outer_branch(model_, trial, p_)) least_tpd = tpd, deepest = trial;
    }
    return least_tpd;
  }

 private:
  enum Start { wilson_far, wilson_near, ideal_gas, own_liquid };

  HELMFLASH_INLINE int start_count() const { return own_liquid + 2 * n_ + 2 * state_.count - 1; }

  HELMFLASH_INLINE bool is_near_critical(const Model& pure) const {
    return abs(T_ / pure.Tc - 1) < 0.15 && p_ > 0.2 * pure.pc;
  }

  /// False if that start has no root.
  HELMFLASH_OUTLINE bool set_trial(int start, AnyPhase& trial) const {
    PerComponent amount = {};
    const Branch branch = set_start(start, amount);
    const int own = start - own_liquid;
    const bool is_other_root = own >= 2 * n_ && own < 2 * n_ + state_.count;
    const bool may_condense = own >= 0 && own < n_ && is_near_critical(*model_.component[own].pure);
    for (double impurity = -6;; impurity += 1) {
      thaw(amount);
      const DensitySolver densities(model_, T_, p_, amount);
      const double delta = is_other_root ? densities.root_unless_hot(branch) : densities.root_preferring(branch);
      if (!may_condense || delta > conventions::least_liquid_delta || impurity > -2.5)
        return densities.set(delta, trial);
      // Near its critical point a component has a liquid only with some of the others dissolved in it.
      for (int i = 0; i < n_; ++i) amount[i] = i == own ? 0 : impurity;
    }
  }

  /// Wilson's gas and liquid, the ideal gas, and each component's own liquid. Then, since a liquid's surface may have
  /// three wells: a liquid halfway from the first known phase to each component, each known phase on its other root,
  /// and a liquid halfway between each two known phases that follow one another.
  HELMFLASH_INLINE Branch set_start(int start, PerComponent& amount) const {
    if (start <= wilson_near) {
      const bool as_gas = (start == wilson_far) == (state_.lightest().delta > 1);
      const AnyPhase& from = as_gas ? state_.liquid() : state_.lightest();
      for (int i = 0; i < n_; ++i) amount[i] = from.ln_c[i] + (as_gas ? 1 : -1) * wilson_ln_K(model_, i, T_, p_);
      return as_gas ? Branch::gas : Branch::liquid;
    }
    if (start < own_liquid + n_) {
      for (int i = 0; i < n_; ++i) amount[i] = start == ideal_gas ? plane_[i] : i == start - own_liquid ? 0 : -10;
      return start == ideal_gas ? Branch::gas : Branch::liquid;
    }
    if (const int toward = start - own_liquid - n_; toward < n_) {
      for (int i = 0; i < n_; ++i) amount[i] = log(state_.liquid().x[i] + (i == toward ? 1 : 0));
      return Branch::liquid;
    }
    const int k = start - own_liquid - 2 * n_;
    const AnyPhase& known = state_.phase[k % state_.count];
    for (int i = 0; i < n_; ++i)
      amount[i] = k < state_.count ? known.ln_c[i] : log(known.x[i] + state_.phase[k - state_.count + 1].x[i]);
    return k < state_.count && known.delta > 1 ? Branch::gas : Branch::liquid;
  }

  /// No start is made of a frozen component.
  HELMFLASH_INLINE void thaw(PerComponent& amount) const {
    double most = -infinity;
    for (int i = 0; i < n_; ++i) most = T_ < model_.component[i].T_frozen ? most : larger(amount[i], most);
    for (int i = 0; i < n_; ++i)
      amount[i] = T_ < model_.component[i].T_frozen ? smaller(amount[i], most - 5) : amount[i];
  }

  HELMFLASH_INLINE double tpd_of(const AnyPhase& phase) const {
    double sum = 0;
    for (int i = 0; i < n_; ++i) sum += phase.x[i] * (potential(phase, i) - plane_[i]);
    return sum;
  }

  /// The mean square of the difference in ln x from the nearest known phase.
  HELMFLASH_INLINE double spread_from_known(const AnyPhase& trial) const {
    double least = infinity;
    for (int k = 0; k < state_.count; ++k) {
      double sum = 0;
      for (int i = 0; i < n_; ++i) {
        const double apart = log(trial.x[i] / state_.phase[k].x[i]);
        sum += trial.x[i] * apart * apart;
      }
      least = smaller(sum, least);
    }
    return least;
  }

  /// Whether a step covers nine tenths of the way to a minimum of about the trial's density. The surface between them
  /// is then too near a parabola to hide another.
  HELMFLASH_INLINE bool leads_to(const AnyPhase& minimum, const AnyPhase& trial, const PerComponent& step) const {
    // A soft phase, near its critical point, has neighbours that differ from it in little but their density.
    if (abs(trial.delta - minimum.delta) > 0.1 * minimum.delta * smaller(dp_drho_reduced_of(minimum.a), 1))
      return false;
    // In ln x, but for a constant.
    double before[2] = {infinity, -infinity};
    double after[2] = {infinity, -infinity};
    for (int i = 0; i < n_; ++i) {
      const double apart = trial.ln_c[i] - minimum.ln_c[i];
      before[0] = smaller(apart, before[0]), before[1] = larger(apart, before[1]);
      after[0] = smaller(apart + step[i], after[0]), after[1] = larger(apart + step[i], after[1]);
    }
    return after[1] - after[0] < 0.1 * smaller(before[1] - before[0], 1);
  }

  /// A phase's place, in coordinates in which a trace counts for little: sqrt(x_i), and delta.
  struct Place {
    float root[max_components], delta;
  };

  HELMFLASH_INLINE Place place_of(const AnyPhase& phase) const {
    Place place{{}, float(phase.delta)};
    for (int i = 0; i < n_; ++i) place.root[i] = float(sqrt(phase.x[i]));
    return place;
  }

  HELMFLASH_INLINE double gap_between(const Place& a, const Place& b) const {
    double most = 0.3 * abs(a.delta - b.delta) / (a.delta + b.delta);
    for (int i = 0; i < n_; ++i) most = larger(double(abs(a.root[i] - b.root[i])), most);
    return most;
  }

  /// Whether the trial has come upon one of the first `count` places of the trail, so that it would only follow an
  /// earlier descent. It must be much nearer to that than to any known phase. If not, it is added to the trail.
  HELMFLASH_INLINE bool joins_trail(const AnyPhase& trial, int count) {
    const Place here = place_of(trial);
    double reach = 0.01;
    for (int k = 0; k < state_.count; ++k) reach = smaller(0.08 * gap_between(here, place_of(state_.phase[k])), reach);
    for (int k = 0; k < count; ++k) {
      if (gap_between(here, trail_[k]) < reach) return true;
    }
    if (trail_length_ < longest_trail) trail_[trail_length_++] = here;
    return false;
  }

  /// Moves a trial phase downhill. Returns its tangent-plane distance, or 0 if it is on its way to a known phase
  /// or to a minimum that was found before.
  HELMFLASH_OUTLINE double minimise_tpd(AnyPhase& trial) {
    const int earlier = trail_length_;
    double tpd = tpd_of(trial);
    for (int iteration = 0; iteration < 100; ++iteration) {
      if (distance(model_, trial, state_) < 1e-4 || (tpd > 0 && joins_trail(trial, earlier))) return 0;
      PerComponent gradient = {};
      PerComponent step = {};
      Matrix coupling = {};
      for (int i = 0; i < n_; ++i) gradient[i] = potential(trial, i) - plane_[i] - tpd;
      // Substitution comes first, since it does not stride over a shallow minimum.
      if (iteration >= 2) set_interactions(trial, coupling);
      for (int i = 0; i < n_; ++i) {
        for (int j = 0; j < n_; ++j) coupling[i][j] *= trial.x[j];
      }
      descent_step(coupling, gradient, infinity, step);
      if (largest(gradient) < 1e-13 || largest(step) < (iteration >= 2 ? (abs(tpd) > 1e-5 ? 1e-3 : 1e-7) : 0)) break;
      for (int k = 0; k < state_.count && tpd > 0; ++k) {
        if (leads_to(state_.phase[k], trial, step)) return 0;
      }
      double spread = 0;
      for (int i = 0; i < n_; ++i) spread += trial.x[i] * step[i] * step[i];
      // Near a critical point the surface is so flat that a step could pass over a minimum, and over the feed.
      const double to_known = spread_from_known(trial);
      const bool is_flat = tpd > 0 && tpd < 0.01 * to_known;
      const double part =
          iteration < 2 ? 1 : smaller(1, (is_flat ? smaller(0.4, 0.3 * sqrt(to_known)) : 0.4) / sqrt(spread));
      if (!step_down(step, part, tpd, trial)) break;
      tpd = tpd_of(trial);
    }
    return tpd;
  }

  /// Takes as much of the step as does not raise the trial phase.
  HELMFLASH_INLINE bool step_down(const PerComponent& step, double part, double tpd, AnyPhase& trial) const {
    for (AnyPhase next; part >= 1e-6; part /= 3) {
      PerComponent amount = {};
      for (int i = 0; i < n_; ++i) amount[i] = trial.ln_c[i] + part * step[i];
      const DensitySolver densities(model_, T_, p_, amount);
      if (!densities.set(densities.root_like(trial), next) || !(tpd_of(next) < tpd + 1e-13)) continue;
      trial = next;
      return true;
    }
    return false;
  }

  const AnyEquilibrium& state_;
  PerComponent plane_ = {};
  static constexpr int longest_trail = 32;
  Place trail_[longest_trail];  ///< Where the descents so far have been.
  int trail_length_ = 0;
};

}  // namespace helmflash::detail
