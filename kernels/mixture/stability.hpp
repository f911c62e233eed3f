// Equilibrium at T and p for any number of components, by Michelsen's two stages: look for a phase below the feed's
// tangent plane, and from it descend in the Gibbs energy. For one point.
#pragma once

#include <helmflash/kernels/flash/bracketed_newton.hpp>
#include <helmflash/kernels/mixture/density.hpp>

namespace helmflash::detail {

class IsothermalFlash {
 public:
  HELMFLASH_INLINE IsothermalFlash(const MixtureModel& model, double T, double p)
      : model_(model), n_(model.count), T_(T), p_(p) {}

  /// False if it finds no answer, as where there are three phases.
  HELMFLASH_OUTLINE bool run(const Amounts& z, Branch branch, AnyEquilibrium& state) const {
    Amounts ln_z = {};
    for (int i = 0; i < n_; ++i) ln_z[i] = log(z[i]);
    const Isopleth isopleth(model_, T_, p_, ln_z);
    state.two_phase = false;
    state.last_step = {0, 0};
    set_ideal_gases(model_, T_, state.ideal);
    if (branch != Branch::equilibrium) return isopleth.set(isopleth.root_of(branch), state.liquid);
    if (!isopleth.set(isopleth.stable_root(), state.liquid)) return false;
    const AnyPhase feed = state.liquid;
    const double depth = deepest_trial(feed, state.gas);
    if (depth > -rounding_of(feed)) return true;
    if (split(z, -depth, state)) return !model_.may_demix || find_best_two(z, state);
    // On a phase boundary, or at a critical point, rounding may leave nothing to descend.
    state.two_phase = false;
    state.liquid = feed;
    return depth > -1e-10;
  }

  /// Whether no other phase lies below this one's tangent plane.
  HELMFLASH_INLINE bool is_stable(const AnyPhase& phase, double tolerance = 1e-9) const {
    AnyPhase trial;
    return deepest_trial(phase, trial) > -tolerance;
  }

 private:
  using Matrix = double[max_components][max_components];

  /// What rounding does to a Gibbs energy, in RT.
  HELMFLASH_INLINE static double rounding_of(const AnyPhase& phase) {
    return conventions::least_instability * (1 + stiffness_of(phase.a));
  }

  /// ln f_i but for a constant, carried over the rounding error of the phase's own pressure.
  HELMFLASH_INLINE double potential(const AnyPhase& phase, int i) const {
    return phase.ln_c[i] + phase.m[i] + (p_ - phase.pressure()) / (phase.rho * molar_R * T_);
  }

  /// n d(ln phi_i)/dn_j at constant T and p.
  HELMFLASH_INLINE void set_interactions(const AnyPhase& phase, Matrix& out) const {
    Amounts slope;
    for (int i = 0; i < n_; ++i) slope[i] = pressure_slope(model_, phase, i);
    for (int i = 0; i < n_; ++i) {
      for (int j = 0; j < n_; ++j) out[i][j] = phase.m_c[i][j] + 1 - slope[i] * slope[j] / stiffness_of(phase.a);
    }
  }

  /// Solves (1 + coupling) step = -gradient. A negative pivot is turned over, so that the step leads downhill, and then
  /// the result is false. Near a critical point one pivot is tiny; `limit` shortens its part of the step and no other.
  HELMFLASH_OUTLINE bool descent_step(Matrix& coupling, const Amounts& gradient, double limit, Amounts& step) const {
    bool is_convex = true;
    for (int i = 0; i < n_; ++i) step[i] = -gradient[i];
    for (int k = 0; k < n_; ++k) {
      is_convex = is_convex && coupling[k][k] > -1;
      const double pivot = larger(abs(1 + coupling[k][k]), 1e-16);
      step[k] /= pivot;
      for (int j = k + 1; j < n_; ++j) coupling[k][j] /= pivot;
      for (int i = k + 1; i < n_; ++i) {
        step[i] -= coupling[i][k] * step[k];
        for (int j = k + 1; j < n_; ++j) coupling[i][j] -= coupling[i][k] * coupling[k][j];
      }
    }
    for (int i = n_; i-- > 0;) {
      step[i] = clamped(step[i], -limit, limit);
      for (int j = i + 1; j < n_; ++j) step[i] -= coupling[i][j] * step[j];
    }
    return is_convex;
  }

  HELMFLASH_INLINE double largest(const Amounts& values) const {
    double most = 0;
    for (int i = 0; i < n_; ++i) most = larger(abs(values[i]), most);
    return most;
  }

  HELMFLASH_INLINE double distance(const AnyPhase& a, const AnyPhase& b) const {
    Amounts difference;
    for (int i = 0; i < n_; ++i) difference[i] = a.ln_c[i] - b.ln_c[i];
    return largest(difference);
  }

  /// Moves a trial phase downhill from these amounts. Returns its height over the feed's tangent plane, in RT.
  HELMFLASH_OUTLINE double descend(const AnyPhase& feed, const Amounts& start, Branch branch, AnyPhase& trial) const {
    const Isopleth first(model_, T_, p_, start);
    if (!first.set(first.root_preferring(branch), trial)) return infinity;
    const auto height_of = [&](const AnyPhase& phase) {
      double sum = 0;
      for (int i = 0; i < n_; ++i) sum += phase.x[i] * (potential(phase, i) - potential(feed, i));
      return sum;
    };
    double height = height_of(trial);
    for (int iteration = 0; iteration < 100; ++iteration) {
      if (distance(trial, feed) < 1e-4) return 0;
      Amounts gradient = {};
      Amounts step = {};
      Matrix coupling = {};
      for (int i = 0; i < n_; ++i) gradient[i] = potential(trial, i) - potential(feed, i) - height;
      // Substitution comes first, since it does not stride over a shallow minimum.
      if (iteration >= 2) set_interactions(trial, coupling);
      for (int i = 0; i < n_; ++i) {
        for (int j = 0; j < n_; ++j) coupling[i][j] *= trial.x[j];
      }
      descent_step(coupling, gradient, infinity, step);
      if (largest(gradient) < 1e-13 || largest(step) < (iteration < 2 ? 0 : height < -1e-6 ? 1e-3 : 1e-7)) break;
      double spread = 0;
      double to_feed = 0;
      for (int i = 0; i < n_; ++i) {
        const double apart = log(trial.x[i] / feed.x[i]);
        spread += trial.x[i] * step[i] * step[i];
        to_feed += trial.x[i] * apart * apart;
      }
      // Near a critical point the surface is so flat that a step could pass over a minimum, and over the feed.
      const bool is_flat = height > 0 && height < 0.01 * to_feed;
      double part = iteration < 2 ? 1 : smaller(1, (is_flat ? smaller(0.4, 0.3 * sqrt(to_feed)) : 0.4) / sqrt(spread));
      for (AnyPhase next;; part /= 3) {
        if (part < 1e-6) return height;
        Amounts amount = {};
        for (int i = 0; i < n_; ++i) amount[i] = trial.ln_c[i] + part * step[i];
        const Isopleth isopleth(model_, T_, p_, amount);
        if (!isopleth.set(isopleth.root_like(trial.tau, trial.delta), next) || !(height_of(next) < height + 1e-13))
          continue;
        trial = next;
        break;
      }
      height = height_of(trial);
    }
    return height;
  }

  /// From Wilson's gas and Wilson's liquid, and where a second liquid may form from each component by itself.
  HELMFLASH_OUTLINE double deepest_trial(const AnyPhase& feed, AnyPhase& deepest) const {
    double depth = 0;
    for (int start = 0; start < 2 + (model_.may_demix ? n_ : 0) && (depth > -1e-3 || model_.may_demix); ++start) {
      const bool as_gas = start < 2 && (start == 0) == (feed.delta > 1);
      Amounts amount = {};
      for (int i = 0; i < n_; ++i) {
        const Model& pure = *model_.component[i].pure;
        const double ln_K = log(pure.pc / p_) + model_.component[i].wilson * (1 - pure.Tc / T_);
        amount[i] = start >= 2 ? (i == start - 2 ? 0 : -10) : feed.ln_c[i] + (as_gas ? ln_K : -ln_K);
      }
      AnyPhase trial;
      const double height = descend(feed, amount, as_gas ? Branch::gas : Branch::liquid, trial);
      if (height < depth) depth = height, deepest = trial;
    }
    return depth;
  }

  /// ln(beta / (1 - beta)), by Rachford and Rice.
  HELMFLASH_OUTLINE double odds_for(const Amounts& z, const Amounts& ln_K) const {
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
  HELMFLASH_OUTLINE double divide(const Amounts& z, const Amounts& odds, AnyEquilibrium& state,
                                  double (&moles)[2]) const {
    double energy = 0;
    for (int k = 0; k < 2; ++k) {
      AnyPhase& phase = k == 0 ? state.liquid : state.gas;
      Amounts amount = {};
      moles[k] = 0;
      for (int i = 0; i < n_; ++i) {
        const double own = z[i] / (1 + exp(k == 0 ? odds[i] : -odds[i]));
        moles[k] += own;
        amount[i] = log(own);
      }
      const Isopleth isopleth(model_, T_, p_, amount);
      if (!isopleth.set(isopleth.root_like(phase.tau, phase.delta), phase)) return infinity;
      for (int i = 0; i < n_; ++i) energy += moles[k] * phase.x[i] * potential(phase, i);
    }
    return energy;
  }

  /// A split on its way down in the Gibbs energy. Its phases are in an `AnyEquilibrium`.
  struct Descent {
    Amounts odds = {}, gradient = {}, step = {}, last_step = {};
    double moles[2] = {1, 0};
    double energy = infinity, last_miss = infinity;
    int iteration = 0;
    bool is_convex = false;
    int averaged = 0;  ///< How many steps have gone into a mean.

    /// Substitution comes first, and then Newton's method.
    HELMFLASH_INLINE bool substitutes() const { return iteration < 3; }
  };

  /// From the two phases in `state`, the second of which is favoured by `advantage`, in RT.
  HELMFLASH_OUTLINE bool split(const Amounts& z, double advantage, AnyEquilibrium& state) const {
    Descent at;
    for (int i = 0; i < n_; ++i) at.gradient[i] = -advantage;
    for (; at.iteration < 200; ++at.iteration) {
      at.substitutes() ? set_substitution_step(z, state, at) : set_newton_step(z, state, at);
      if (!step_down(z, at, state) || distance(state.liquid, state.gas) < 1e-4) return false;
      for (int i = 0; i < n_; ++i) at.gradient[i] = potential(state.gas, i) - potential(state.liquid, i);
      if (at.substitutes() && finish_by_newton(z, at.energy, at.moles, state)) return name_phases(at.moles, state);
      const bool is_trace = is_a_trace(at, state);
      if (at.averaged > 0 || has_arrived(at, is_trace)) {
        // Between phases so alike, rounding scatters each step's shares by up to 0.01. Steps of 1/k give their mean.
        const bool is_scattered = !is_trace && distance(state.liquid, state.gas) < 0.005;
        if (!is_scattered || ++at.averaged == 24) return name_phases(at.moles, state);
      }
      at.last_miss = largest(at.gradient);
      for (int i = 0; i < n_; ++i) at.last_step[i] = at.step[i];
    }
    return false;
  }

  /// Takes as much of the step as lowers the energy. The first step is taken whole or not at all.
  HELMFLASH_INLINE bool step_down(const Amounts& z, Descent& at, AnyEquilibrium& state) const {
    const AnyEquilibrium before = state;
    const double length = largest(at.step);
    // Beside a critical point the whole well is shallower than 1e-12, and long steps would go round it for ever.
    constexpr double rise = 1e-12;
    const double rise_if_long = smaller(rounding_of(before.liquid), rise);
    for (double part = at.substitutes() ? 1 : smaller(1, 4 / length) / (at.averaged + 1); part >= 1e-7; part /= 3) {
      Amounts next = {};
      for (int i = 0; i < n_; ++i) next[i] = at.odds[i] + part * at.step[i];
      const double energy = divide(z, next, state, at.moles);
      if (energy < at.energy + (part * length > 0.1 ? rise_if_long : rise)) {
        at.energy = energy;
        for (int i = 0; i < n_; ++i) at.odds[i] = next[i];
        return true;
      }
      if (at.iteration == 0) return false;
      state = before;
    }
    return false;
  }

  /// A second phase that is a mere trace has a pivot of rounding error, and may seem concave.
  HELMFLASH_INLINE bool is_a_trace(const Descent& at, const AnyEquilibrium& state) const {
    return smaller(at.moles[0], at.moles[1]) < 1e-9 &&
           is_locally_stable(model_, at.moles[0] > 0.5 ? state.liquid : state.gas);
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
  HELMFLASH_OUTLINE bool finish_by_newton(const Amounts& z, double energy, double (&moles)[2],
                                          AnyEquilibrium& state) const {
    if (distance(state.liquid, state.gas) < 0.5 || smaller(moles[0], moles[1]) < 1e-4) return false;
    AnyEquilibrium found = state;
    found.beta = moles[1];
    // The descent keeps the feed's moles exactly, and here they are off by the step that is not taken.
    constexpr double last_step = 1e-13;
    if (!solve_split(model_, &z, {{Property::T, T_}, {Property::p, p_}}, 8, found, last_step) ||
        !(found.beta > 1e-4 && found.beta < 1 - 1e-4) || !is_on_same_branch(state.liquid, found.liquid) ||
        !is_on_same_branch(state.gas, found.gas))
      return false;
    for (int i = 0; i < n_; ++i) energy -= z[i] * potential(found.gas, i);
    if (!(energy > -1e-10)) return false;
    state = found;
    moles[0] = 1 - found.beta;
    moles[1] = found.beta;
    return true;
  }

  HELMFLASH_INLINE void set_substitution_step(const Amounts& z, const AnyEquilibrium& state, Descent& at) const {
    for (int i = 0; i < n_; ++i) at.step[i] = log(state.gas.x[i] / state.liquid.x[i]) - at.gradient[i];
    const double common = odds_for(z, at.step);
    for (int i = 0; i < n_; ++i) at.step[i] += common - at.odds[i];
  }

  HELMFLASH_INLINE void set_newton_step(const Amounts& z, const AnyEquilibrium& state, Descent& at) const {
    Matrix of_liquid;
    Matrix coupling = {};
    set_interactions(state.liquid, of_liquid);
    set_interactions(state.gas, coupling);
    for (int i = 0; i < n_; ++i) {
      for (int j = 0; j < n_; ++j) {
        coupling[i][j] = ((coupling[i][j] - 1) * at.moles[0] + (of_liquid[i][j] - 1) * at.moles[1]) *
                         state.liquid.x[j] * state.gas.x[j] / z[j];
      }
    }
    at.is_convex = descent_step(coupling, at.gradient, 2, at.step);
  }

  /// The gas is the phase with less mass in a volume. It may well have more moles.
  HELMFLASH_INLINE bool name_phases(const double (&moles)[2], AnyEquilibrium& state) const {
    state.two_phase = true;
    state.beta = moles[1];
    if (state.gas.rho * molar_mass_of(model_, state.gas.x) <= state.liquid.rho * molar_mass_of(model_, state.liquid.x))
      return true;
    const AnyPhase denser = state.gas;
    state.gas = state.liquid;
    state.liquid = denser;
    state.beta = moles[0];
    return true;
  }

  /// Where a third phase lies below these two, puts it in the place of either.
  HELMFLASH_OUTLINE bool find_best_two(const Amounts& z, AnyEquilibrium& state) const {
    AnyPhase third;
    const double depth = deepest_trial(state.gas, third);
    if (depth > -1e-9) return true;
    for (int kept = 0; kept < 2; ++kept) {
      AnyEquilibrium other = state;
      if (kept == 1) other.liquid = state.gas;
      other.gas = third;
      if (!split(z, -depth, other) || !(other.beta > 1e-12 && other.beta < 1 - 1e-12) || !is_stable(other.gas))
        continue;
      state = other;
      return true;
    }
    return false;
  }

  const MixtureModel& model_;
  int n_;
  double T_, p_;
};

}  // namespace helmflash::detail
