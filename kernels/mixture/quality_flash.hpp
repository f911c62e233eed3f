// (T, Q) and (p, Q), for one point. Q is not monotonic along an isotherm or an isobar, so no bracket serves. Three
// searches take turns, from the quickest to the most thorough, and `settle` proves what they propose.
#pragma once

#include <helmflash/kernels/mixture/quality_line.hpp>
#include <helmflash/kernels/mixture/settle.hpp>

namespace helmflash::detail {

/// The thinnest gas that a search looks for, in Pa.
inline constexpr double least_pressure = 1e-15;

class QualityFlash {
 public:
  HELMFLASH_INLINE QualityFlash(const MixtureModel& model, const PerComponent& z, const BothGiven& given,
                                AnyEquilibrium& state)
      : model_(model), z_(z), given_(given), Q_(given[1].value), range_(range_of(model, z)), state_(state) {}

  /// False if no state has those inputs. One that lies within the range goes before one that does not.
  HELMFLASH_OUTLINE bool run() {
    AnyEquilibrium start;
    return (from_wilson(given_[0], start) && propose(start)) || along_lines() || by_scan() || has_outlier_;
  }

  /// Two phases with this Q at that T or p, from Wilson's ratios. They need not be stable.
  HELMFLASH_OUTLINE bool from_wilson(const Given<double>& fixed, AnyEquilibrium& state) const {
    const bool on_isobar = fixed.which == Property::p;
    double T = on_isobar ? larger(0.8 * mean_Tc(), range_.T_low) : fixed.value;
    double p = on_isobar ? fixed.value : 1e5;
    PerComponent correction = {};
    state.count = 2;
    for (int iteration = 0; iteration < 4; ++iteration) {
      PerComponent amount[2] = {};
      const auto excess = [&](double ln) {
        (on_isobar ? T : p) = exp(ln);
        return split_by_wilson(T, p, correction, on_isobar, amount, state.beta[1]);
      };
      double at = log(on_isobar ? T : p);
      on_isobar ? rising_root(excess, log(range_.T_low), log(range_.T_high), at)
                : rising_root(excess, log(least_pressure), log(range_.p_high), at);
      AnyPhase next[2];
      for (int k = 0; k < 2; ++k) {
        const DensitySolver densities(model_, T, p, amount[k]);
        if (!densities.set(densities.root_preferring(k == 0 ? Branch::liquid : Branch::gas), next[k])) return false;
      }
      if (distance(model_, next[0], next[1]) < 0.01 || mass_density(model_, next[0]) < mass_density(model_, next[1]))
        return false;
      state.liquid() = next[0];
      state.gas() = next[1];
      if (AnyEquilibrium found = state;
          solve_split(model_, &z_, {fixed, given_[1]}, 15, found, 1e-7) && has_gas(model_, found)) {
        state = found;
        return true;
      }
      for (int i = 0; i < model_.count; ++i)
        correction[i] = next[0].mu_residual[i] - next[1].mu_residual[i] + log(next[0].rho / next[1].rho) -
                        wilson_ln_K(model_, i, T, p);
    }
    return false;
  }

 private:
  static constexpr double near_critical_gap = 0.05, blur_times_gap = 1e-10;

  HELMFLASH_INLINE double mean_Tc() const {
    double sum = 0;
    for (int i = 0; i < model_.count; ++i) sum += z_[i] * model_.component[i].pure->Tc;
    return sum;
  }

  /// Divides the feed so that the gas has its share, in the ratios of Wilson's K times a correction.
  /// Returns how far those K are from making both phases' fractions add up: it rises with T, and falls with p.
  HELMFLASH_OUTLINE Probe split_by_wilson(double T, double p, const PerComponent& correction, bool on_isobar,
                                          PerComponent (&amount)[2], double& beta) const {
    const int n = model_.count;
    PerComponent ln_K = {};
    for (int i = 0; i < n; ++i) ln_K[i] = wilson_ln_K(model_, i, T, p) + correction[i];
    const double Q = clamped(Q_, 1e-40, 1 - 1e-15);
    double common = log(Q / (1 - Q));
    const auto excess_of_gas = [&](double odds) {
      double mass[2] = {0, 0};
      double mixed = 0;
      for (int i = 0; i < n; ++i) {
        const double ratio = exp(odds + ln_K[i]);
        const double in_liquid = z_[i] * weight_in(given_[1], model_.component[i].molar_mass) / (1 + ratio);
        mass[0] += in_liquid;
        mass[1] += in_liquid * ratio;
        mixed += in_liquid * ratio / (1 + ratio);
      }
      return Probe{log(mass[1] / mass[0] * (1 - Q) / Q), mixed / mass[0] + mixed / mass[1], 1e11};
    };
    rising_root(excess_of_gas, -250, 250, common);
    double moles[2] = {0, 0};
    double slope = 0;
    for (int i = 0; i < n; ++i) {
      amount[0][i] = log(z_[i] / (1 + exp(common + ln_K[i])));
      amount[1][i] = amount[0][i] + common + ln_K[i];
      for (int k = 0; k < 2; ++k) moles[k] += exp(amount[k][i]);
      slope += exp(amount[1][i]) * model_.component[i].wilson * model_.component[i].pure->Tc / T;
    }
    beta = Q_ == 0 || Q_ == 1 ? Q_ : moles[1];
    const double excess = log(moles[1] / moles[0]) - common;
    return on_isobar ? Probe{excess, slope / moles[1], 1e13} : Probe{-excess, 1, 1e13};
  }

  /// Whether the answer lies near those phases.
  HELMFLASH_INLINE bool propose(const AnyEquilibrium& start) { return propose(start, given_); }

  HELMFLASH_OUTLINE bool propose(const AnyEquilibrium& start, const BothGiven& given) {
    AnyEquilibrium found = start;
    if (settle(model_, z_, given, found) != Settled::at_equilibrium) return false;
    const bool is_inside =
        mixture_range_status(model_, found, found.gas().T, found.gas().pressure(), false) == Status::ok;
    if (is_inside || !has_outlier_) state_ = found;
    has_outlier_ = true;
    return is_inside;
  }

  /// Follows the line of this Q from each of a few temperatures at which Wilson's ratios find it.
  HELMFLASH_OUTLINE bool along_lines() {
    double hottest = 0;
    for (int i = 0; i < model_.count; ++i) hottest = larger(model_.component[i].pure->Tc, hottest);
    // The stretch of T that the lines so far have covered.
    double covered[2] = {infinity, 0};
    for (int rung = 0; rung < 6; ++rung) {
      const double T =
          larger(rung < 3 ? (0.85 - 0.2 * rung) * mean_Tc() : (1.25 - 0.11 * rung) * hottest, range_.T_min);
      AnyEquilibrium start;
      if ((T >= covered[0] && T <= covered[1]) || !from_wilson({Property::T, T}, start)) continue;
      for (int direction = 1; direction >= -1; direction -= 2) {
        if (follow_line(QualityLine(model_, z_, given_[1], start, direction, 2, 2e-3), covered)) return true;
      }
    }
    return false;
  }

  HELMFLASH_INLINE double miss_of(const QualityLine& line) const {
    return line.at(given_[0].which == Property::T ? QualityLine::ln_T : QualityLine::ln_p) - log(given_[0].value);
  }

  /// The secant method in the density gap. The state that comes nearest to the given T or p is proposed.
  HELMFLASH_OUTLINE bool propose_by_gap(AnyEquilibrium state, double gap) {
    AnyEquilibrium best = state;
    double best_gap = gap;
    double least_miss = infinity;
    double last_gap = gap;
    double last_miss = 0;
    for (int iteration = 0; iteration < 16 && least_miss > 1e-13; ++iteration) {
      if (!solve_split(model_, &z_, {{density_gap, gap}, given_[1]}, 20, state, 1e-13)) break;
      const double miss =
          (given_[0].which == Property::T ? state.gas().T : state.gas().pressure()) / given_[0].value - 1;
      if (abs(miss) < least_miss) least_miss = abs(miss), best = state, best_gap = gap;
      const double step = iteration == 0 ? 1e-4 * gap : miss * (gap - last_gap) / (last_miss - miss);
      last_gap = gap;
      last_miss = miss;
      gap += clamped(step, -0.02 * gap, 0.02 * gap);
    }
    if (!propose(best, {{density_gap, best_gap}, given_[1]})) return false;
    move_onto_given(best_gap);
    return true;
  }

  /// Beside a critical point, rounding blurs the line by more than 1e-8 in T. But phases so alike stay in equilibrium
  /// when both move to the given T or p: what parts their potentials is the move times the gap.
  HELMFLASH_OUTLINE void move_onto_given(double gap) {
    const bool on_isobar = given_[0].which == Property::p;
    const AnyPhase& gas = state_.gas();
    const double T = on_isobar ? gas.T : given_[0].value;
    const double in_ln_c =
        on_isobar ? (given_[0].value - gas.pressure()) / (gas.rho * molar_R * T * dp_drho_reduced_of(gas.a)) : 0;
    if (state_.count != 2 || gap > near_critical_gap || (abs(T / gas.T - 1) + abs(in_ln_c)) * gap > 3 * blur_times_gap)
      return;
    for (int k = 0; k < 2; ++k) {
      for (int i = 0; i < model_.count; ++i) state_.phase[k].ln_c[i] += in_ln_c;
      set_phase(model_, T, state_.phase[k]);
    }
    set_ideal_gases(model_, T, state_.ideal);
  }

  /// The line has just passed the given T or p, or its nearest approach to it. Near a critical point or a turn,
  /// Newton's method needs a much closer start than that.
  HELMFLASH_OUTLINE bool close_in(QualityLine line) {
    for (int turn = 0; turn < 12; ++turn) {
      AnyEquilibrium found = line.state();
      // It may also converge with the phases exchanged, which is another line.
      if (solve_split(model_, &z_, given_, 20, found) &&
          mass_density(model_, found.liquid()) > mass_density(model_, found.gas()))
        return propose(found);
      // Right at a turn, the given T or p does not fix the state. The density gap does.
      if (const double gap = line.at(QualityLine::gap);
          abs(miss_of(line)) < larger(1e-9, gap < 0.01 ? blur_times_gap / gap : 0))
        return propose_by_gap(line.state(), gap);
      line.turn_back();
      double miss = miss_of(line);
      for (int step = 0; step < 10 && line.advance(); ++step) {
        const double ratio = miss_of(line) / miss;
        miss = miss_of(line);
        if (ratio < 0 || (ratio > 1 && step > 0)) break;
      }
    }
    return false;
  }

  HELMFLASH_INLINE bool follow_line(QualityLine line, double (&covered)[2]) {
    double miss = miss_of(line);
    double last_change = 0;
    for (int step = 0; step < 600 && line.advance(); ++step) {
      const double T = line.state().gas().T;
      covered[0] = smaller(T, covered[0]);
      covered[1] = larger(T, covered[1]);
      const double change = miss_of(line) - miss;
      const bool has_crossed = miss * (miss + change) <= 0;
      miss += change;
      // Where the line turns back or ends, it may reach further than its points show.
      const bool may_reach =
          (change * last_change < 0 || line.is_critical()) && abs(miss) < 10 * (abs(change) + abs(last_change));
      if ((has_crossed || may_reach) && close_in(line)) return true;
      last_change = change;
      if (T < range_.T_low || T > range_.T_high || line.state().gas().pressure() > range_.p_high) break;
    }
    return false;
  }

  /// Whether no phase comes or goes between two equilibria, and Q stays on one side of the given one.
  HELMFLASH_INLINE bool are_alike(const AnyEquilibrium& a, const AnyEquilibrium& b) const {
    if (a.count != b.count) return false;
    if (a.count == 0) return true;
    if ((a.lightest().delta > 1) != (b.lightest().delta > 1)) return false;
    if (a.count == 1) return true;
    const auto is_above = [&](const AnyEquilibrium& state) {
      return state.beta[1] * weight_in(given_[1], molar_mass_of(model_, state.gas().x)) >
             Q_ * weight_in(given_[1], molar_mass_of(model_, z_));
    };
    return is_above(a) == is_above(b) && has_gas(model_, a) == has_gas(model_, b);
  }

  /// The equilibrium at that part of the way from the gas to the liquid. With no answer, it has no phases.
  HELMFLASH_INLINE void set_at(double part, AnyEquilibrium& state) const {
    const bool on_isobar = given_[0].which == Property::p;
    double lowest_p = 1e5;
    for (int i = 0; i < model_.count && !on_isobar; ++i)
      lowest_p = smaller(1e-2 * exp(wilson_ln_K(model_, i, given_[0].value, 1)), lowest_p);
    const double first = on_isobar ? smaller(range_.T_max, range_.T_high) : larger(lowest_p, least_pressure);
    const double at = first * exp(part * log((on_isobar ? range_.T_low : range_.p_high) / first));
    const IsothermalFlash flash(model_, on_isobar ? at : given_[0].value, on_isobar ? given_[0].value : at);
    if (!flash.run(z_, Branch::equilibrium, state)) state.count = 0;
  }

  /// Beside a critical point Newton's method needs a start on the line itself. A given density gap leads there from a
  /// state with another Q, even where Wilson's ratios find that line at no temperature.
  HELMFLASH_OUTLINE bool from_near_critical(AnyEquilibrium state) {
    if (state.count != 2 || !has_gas(model_, state)) return false;
    const double gap = log(mass_density(model_, state.liquid()) / mass_density(model_, state.gas()));
    if (gap > near_critical_gap || !solve_split(model_, &z_, {{density_gap, gap}, given_[1]}, 30, state, 1e-7))
      return false;
    double covered[2] = {infinity, 0};
    for (int direction = 1; direction >= -1; direction -= 2) {
      if (follow_line(QualityLine(model_, z_, given_[1], state, direction, 1, smaller(gap / 2, 2e-3), QualityLine::gap),
                      covered))
        return true;
    }
    return false;
  }

  /// Marches along the isotherm or the isobar, and closes in on each change of the phases.
  HELMFLASH_OUTLINE bool by_scan() {
    constexpr double longest_stride = 1.0 / 64;
    double stride = longest_stride;
    AnyEquilibrium before;
    AnyEquilibrium after;
    AnyEquilibrium other;
    set_at(0, before);
    for (double low = 0; low < 1;) {
      double high = smaller(low + stride, 1);
      set_at(high, after);
      while (!are_alike(before, after) && high - low > 1e-8) {
        const double middle = (low + high) / 2;
        set_at(middle, other);
        if (has_gas(model_, other) && propose(other)) return true;
        const bool is_before = are_alike(before, other);
        (is_before ? low : high) = middle;
        (is_before ? before : after) = other;
      }
      const bool has_jumped = !are_alike(before, after) && before.count > 0 && after.count > 0;
      if (has_jumped && join(model_, before, after, other) && propose(other)) return true;
      if (has_jumped && from_near_critical(before.count > 1 ? before : after)) return true;
      if (has_gas(model_, after) && propose(after)) return true;
      // Just inside a region near its critical point, Q may rise and fall again within a short way.
      stride = has_jumped && after.count > 1 ? 1e-5 : smaller(2 * stride, longest_stride);
      low = high;
      before = after;
    }
    return false;
  }

  const MixtureModel& model_;
  const PerComponent& z_;
  const BothGiven& given_;
  double Q_;
  MixtureRange range_;
  AnyEquilibrium& state_;
  bool has_outlier_ = false;  ///< Whether the state holds an answer that lies outside the range.
};

}  // namespace helmflash::detail
