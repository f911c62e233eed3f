// Two phases at T and p, by a descent in the Gibbs energy that still converges beside a critical point. For one point.
#pragma once

#include <helmflash/kernels/flash/bracketed_newton.hpp>
#include <helmflash/kernels/mixture/isothermal.hpp>

namespace helmflash::detail {

/// It starts from the first two phases of a state. On success they are in order, and both shares are stored.
class TwoPhaseSplit : AtTAndP {
 public:
  HELMFLASH_INLINE explicit TwoPhaseSplit(const AtTAndP& at) : AtTAndP(at) {}

  /// The first phase is the feed, and the second a minimum with that tangent-plane distance from it, in RT.
  HELMFLASH_INLINE bool from_feed(const PerComponent& z, double tpd, AnyEquilibrium& state) const {
    const AnyPhase start[2] = {state.liquid(), state.gas()};
    double energy = 0;
    for (int i = 0; i < n_; ++i) energy += z[i] * potential(start[0], i);
    // The first step must end below the feed. A deep minimum may overshoot, and then counts as a shallower one.
    for (double part = 1; part == 1 || part * tpd < -1e-3; part /= 5) {
      Descent at;
      at.energy = energy + 1e-10;
      for (int i = 0; i < n_; ++i) at.gradient[i] = part * tpd;
      if (split(z, at, state)) return true;
      for (int k = 0; k < 2; ++k) state.phase[k] = start[k];
    }
    // Where the gain is lost in rounding no descent can work, but Newton's method needs none.
    state.beta[1] = 0;
    return distance(model_, start[0], start[1]) > 0.02 &&
           solve_split(model_, &z, {{Property::T, T_}, {Property::p, p_}}, 12, state, 1e-13) && state.beta[1] > 0 &&
           state.beta[1] < 1 && name_phases({1 - state.beta[1], state.beta[1]}, state);
  }

  HELMFLASH_INLINE bool from_any_two(const PerComponent& z, AnyEquilibrium& state) const {
    Descent at;
    for (int i = 0; i < n_; ++i) at.gradient[i] = potential(state.gas(), i) - potential(state.liquid(), i);
    return split(z, at, state);
  }

 private:
  /// ln(beta / (1 - beta)), by Rachford and Rice.
  HELMFLASH_OUTLINE double solve_rachford_rice(const PerComponent& z, const PerComponent& ln_K) const {
    const auto excess = [&](double odds) {
      const double beta = 1 / (1 + exp(-odds));
      Probe probe{0, 0, 0};
      for (int i = 0; i < n_; ++i) {
        const double term = expm1(ln_K[i]) / (1 - beta + beta * exp(ln_K[i]));
        probe = {probe.value - z[i] * term, probe.slope + z[i] * term * term * beta * (1 - beta),
                 probe.scale + z[i] * abs(term) * 1e3};
      }
      return probe;
    };
    double odds = 0;
    rising_root(excess, -70, 30, odds);
    return odds;
  }

  /// Sets both phases from ln(gas / liquid) of each component's moles. Returns the Gibbs energy, or infinity.
  HELMFLASH_OUTLINE double set_phases_from_odds(const PerComponent& z, const PerComponent& odds, AnyEquilibrium& state,
                                                double (&moles)[2]) const {
    double energy = 0;
    for (int k = 0; k < 2; ++k) {
      AnyPhase& phase = k == 0 ? state.liquid() : state.gas();
      PerComponent amount = {};
      moles[k] = 0;
      for (int i = 0; i < n_; ++i) {
        const double own = z[i] / (1 + exp(k == 0 ? odds[i] : -odds[i]));
        moles[k] += own;
        amount[i] = log(own);
      }
      const DensitySolver densities(model_, T_, p_, amount);
      if (!densities.set(densities.root_like(phase), phase)) return infinity;
      for (int i = 0; i < n_; ++i) energy += moles[k] * phase.x[i] * potential(phase, i);
    }
    return energy;
  }

  /// A split on its way down in the Gibbs energy. Its phases are in an `AnyEquilibrium`.
  struct Descent {
    PerComponent odds = {}, gradient = {}, step = {}, last_step = {};
    double moles[2] = {1, 0};
    double energy = infinity, last_miss = infinity;
    int iteration = 0;
    bool is_convex = false;
    int averaged = 0;  ///< How many steps have gone into a mean.

    /// Substitution comes first, and then Newton's method.
    HELMFLASH_INLINE bool substitutes() const { return iteration < 3; }
  };

  HELMFLASH_OUTLINE bool split(const PerComponent& z, Descent& at, AnyEquilibrium& state) const {
    state.count = 2;
    for (; at.iteration < 200; ++at.iteration) {
      at.substitutes() ? set_substitution_step(z, state, at) : set_newton_step(z, state, at);
      if (!step_down(z, at, state) || distance(model_, state.liquid(), state.gas()) < 1e-4) return false;
      for (int i = 0; i < n_; ++i) at.gradient[i] = potential(state.gas(), i) - potential(state.liquid(), i);
      if (at.substitutes() && finish_by_newton(z, at.energy, at.moles, state)) return name_phases(at.moles, state);
      const bool is_trace = is_a_trace(at, state);
      if (at.averaged > 0 || has_arrived(at, is_trace)) {
        // Between phases so alike, rounding scatters each step's shares by up to 0.01. Steps of 1/k give their mean.
        const bool is_scattered = !is_trace && distance(model_, state.liquid(), state.gas()) < 0.005;
        if (!is_scattered || ++at.averaged == 24) return name_phases(at.moles, state);
      }
      at.last_miss = largest(at.gradient);
      for (int i = 0; i < n_; ++i) at.last_step[i] = at.step[i];
    }
    return false;
  }

  /// Takes as much of the step as lowers the energy. The first step is taken whole or not at all.
  HELMFLASH_INLINE bool step_down(const PerComponent& z, Descent& at, AnyEquilibrium& state) const {
    const AnyPhase before[2] = {state.liquid(), state.gas()};
    const double length = largest(at.step);
    // Beside a critical point the whole well is shallower than 1e-12, and long steps would go round it for ever.
    constexpr double rise = 1e-12;
    const double rise_if_long = smaller(rounding_of(before[0]), rise);
    for (double part = at.substitutes() ? 1 : smaller(1, 4 / length) / (at.averaged + 1); part >= 1e-7; part /= 3) {
      PerComponent next = {};
      for (int i = 0; i < n_; ++i) next[i] = at.odds[i] + part * at.step[i];
      const double energy = set_phases_from_odds(z, next, state, at.moles);
      if (energy < at.energy + (part * length > 0.1 ? rise_if_long : rise)) {
        at.energy = energy;
        for (int i = 0; i < n_; ++i) at.odds[i] = next[i];
        return true;
      }
      if (at.iteration == 0) return false;
      for (int k = 0; k < 2; ++k) state.phase[k] = before[k];
    }
    return false;
  }

  /// A second phase that is a mere trace has a pivot of rounding error, and may seem concave.
  HELMFLASH_INLINE bool is_a_trace(const Descent& at, const AnyEquilibrium& state) const {
    return smaller(at.moles[0], at.moles[1]) < 1e-9 &&
           is_locally_stable(model_, at.moles[0] > 0.5 ? state.liquid() : state.gas());
  }

  /// Whether Newton's method is at a minimum: its step is short, or is all rounding.
  HELMFLASH_INLINE bool has_arrived(const Descent& at, bool is_trace) const {
    if (at.substitutes() || !(at.is_convex || is_trace)) return false;
    // Near a critical point the whole descent has a tiny miss. Only rounding makes its steps turn back.
    double onward = 0;
    for (int i = 0; i < n_; ++i) onward += at.step[i] * at.last_step[i];
    const double miss = largest(at.gradient);
    const bool has_stalled = miss < 1e-12 && miss > at.last_miss / 2;
    return largest(at.step) < 1e-7 || (has_stalled && (is_trace || (at.iteration > 3 && onward < 0)));
  }

  /// Two phases that are far apart need no descent, and in the concentrations no search for their densities.
  HELMFLASH_OUTLINE bool finish_by_newton(const PerComponent& z, double energy, double (&moles)[2],
                                          AnyEquilibrium& state) const {
    if (distance(model_, state.liquid(), state.gas()) < 0.5 || smaller(moles[0], moles[1]) < 1e-4) return false;
    AnyEquilibrium found = state;
    found.beta[1] = moles[1];
    // The descent keeps the feed's moles exactly, and here they are off by the step that is not taken.
    constexpr double last_step = 1e-13;
    if (!solve_split(model_, &z, {{Property::T, T_}, {Property::p, p_}}, 8, found, last_step) ||
        !(found.beta[1] > 1e-4 && found.beta[1] < 1 - 1e-4) || !is_on_same_branch(state.liquid(), found.liquid()) ||
        !is_on_same_branch(state.gas(), found.gas()))
      return false;
    for (int i = 0; i < n_; ++i) energy -= z[i] * potential(found.gas(), i);
    if (!(energy > -1e-10)) return false;
    state = found;
    moles[0] = 1 - found.beta[1];
    moles[1] = found.beta[1];
    return true;
  }

  HELMFLASH_INLINE void set_substitution_step(const PerComponent& z, const AnyEquilibrium& state, Descent& at) const {
    // Far from equilibrium every K may fall on one side of 1, and one phase would take all. Part of the step does not.
    for (double part = 1; part > 1e-3; part /= 2) {
      int above = 0;
      for (int i = 0; i < n_; ++i) {
        at.step[i] = log(state.gas().x[i] / state.liquid().x[i]) - part * at.gradient[i];
        above += at.step[i] > 0 ? 1 : 0;
      }
      if (above > 0 && above < n_) break;
    }
    const double common = solve_rachford_rice(z, at.step);
    for (int i = 0; i < n_; ++i) at.step[i] += common - at.odds[i];
  }

  HELMFLASH_INLINE void set_newton_step(const PerComponent& z, const AnyEquilibrium& state, Descent& at) const {
    Matrix of_liquid;
    Matrix coupling = {};
    set_interactions(state.liquid(), of_liquid);
    set_interactions(state.gas(), coupling);
    for (int i = 0; i < n_; ++i) {
      for (int j = 0; j < n_; ++j) {
        coupling[i][j] = ((coupling[i][j] - 1) * at.moles[0] + (of_liquid[i][j] - 1) * at.moles[1]) *
                         state.liquid().x[j] * state.gas().x[j] / z[j];
      }
    }
    at.is_convex = descent_step(coupling, at.gradient, 2, at.step);
  }

  HELMFLASH_INLINE bool name_phases(const double (&moles)[2], AnyEquilibrium& state) const {
    for (int k = 0; k < 2; ++k) state.beta[k] = moles[k];
    order_phases(model_, state);
    return true;
  }
};

}  // namespace helmflash::detail
