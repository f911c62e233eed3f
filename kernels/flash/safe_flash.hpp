// The safeguarded flash, for the few points that the fast flashes leave: nested bracketed solves along
// paths on which the inputs are monotonic. It also decides why a point has no answer.
#pragma once

#include <helmflash/kernels/flash/bracketed_newton.hpp>
#include <helmflash/kernels/flash/newton.hpp>
#include <helmflash/kernels/flash/phase.hpp>
#include <helmflash/kernels/flash/two_phase_flash.hpp>

namespace helmflash::detail {

class SafeFlash {
 public:
  /// `isotherm` is scratch; `state` receives the answer.
  HELMFLASH_INLINE SafeFlash(const Query& query, Isotherm<double>& isotherm, State<double>& state)
      : query_(query),
        model_(*query.equation.model),
        inputs_(query.equation.inputs),
        branch_(query.options.phase),
        isotherm_(isotherm),
        state_(state) {}

  HELMFLASH_OUTLINE Status run(double x, double y) {
    const InputVariables given = variables_of(inputs_);
    if (!is_valid(given.x, x) || !is_valid(given.y, y)) return Status::invalid_input;
    // The fast flashes settle every (T, Q) and (p, Q) that has an answer.
    if (given.y == Property::Q) return Status::out_of_range;
    if (inputs_ == Inputs::T_p) {
      restore_inputs(inputs_, x, y, state_);
      state_.Q = not_a_number;
      if (const Status status = range_status(); !has_answer(status)) return status;
    }
    if (given.x == Property::T && (x < model_.T_low || x > hottest())) return Status::out_of_range;

    avoids_solid_ = model_.melting.count > 0 && given.x != Property::T;
    Root root = solve(x, y);
    if (root != Root::found && avoids_solid_) {
      avoids_solid_ = false;
      root = solve(x, y) == Root::found ? Root::found : root;
    }
    if (root != Root::found && given.x != Property::T && hottest() > model_.T_high && solve_hot(x, y) == Root::found)
      root = Root::found;
    if (root == Root::lost) return Status::not_converged;
    if (root != Root::found) return Status::out_of_range;
    if (!state_.two_phase && inputs_ != Inputs::T_rho) polish(x, y);
    if (!(distance(x, y) < 1e-10)) return Status::not_converged;
    if (!(state_.cv > 0) || state_.dp_drho_reduced < -1e-9) return Status::out_of_range;
    if (!state_.two_phase) settle_rounding();
    restore_inputs(inputs_, x, y, state_);
    return range_status();
  }

 private:
  HELMFLASH_INLINE bool is_valid(Property which, double value) const {
    if (!(abs(value) < infinity)) return false;
    if (which == Property::Q) return value >= 0 && value <= 1;
    if (which == Property::p) return value > 0 || (branch_ == Branch::liquid && inputs_ != Inputs::p_Q);
    if (which == Property::rho) return value > 0 || (value == 0 && inputs_ == Inputs::T_rho);
    return which != Property::T || value > 0;
  }

  HELMFLASH_INLINE double hottest() const {
    return query_.options.extrapolate ? larger(model_.hottest.state * (1 + conventions::search_margin), model_.T_high)
                                      : model_.T_high;
  }

  HELMFLASH_INLINE Status range_status() {
    const Limits limits = limits_of(query_, inputs_);
    if (check_range(model_, limits, state_)) return state_.extrapolated ? Status::extrapolated : Status::ok;
    const bool solid = model_.melting.count > 0 && state_.p <= limits.p_high &&
                       is_solid(model_, limits.melting_slack, state_.T, state_.p);
    return solid ? Status::solid : Status::out_of_range;
  }

  HELMFLASH_INLINE bool is_avoided(double T, double p) const {
    return avoids_solid_ && !is_far_from_solid(model_, T, p) &&
           is_solid(model_, conventions::melting_search_margin, T, p);
  }

  /// Rounding must neither make cp negative at the critical point nor put a stable liquid under tension.
  HELMFLASH_INLINE void settle_rounding() {
    set_dp_drho(model_, larger(state_.dp_drho_reduced, 1e-18), state_);
    if (branch_ == Branch::equilibrium && state_.T < model_.Tc && state_.rho > model_.rhoc) {
      state_.p = larger(state_.p, vapour_pressure(model_, state_.T));
    }
  }

  HELMFLASH_INLINE void set_homogeneous(double T, double rho) {
    set_temperature(model_, T, isotherm_);
    set_one_phase(model_, isotherm_, rho, true, state_);
  }

  /// How far the state is from `target` in one variable, with the slope along a direction in (ln T, ln rho).
  HELMFLASH_OUTLINE Probe miss_in(Property which, double target, double along_T, double along_rho) const {
    const Gradient<double> slope = gradient(model_, state_, which);
    return {variable(state_, which) - target, slope.T * along_T + slope.rho * along_rho,
            abs(slope.T) + abs(slope.rho) + abs(target)};
  }

  /// The same along the path on which `held` is constant, per kelvin.
  HELMFLASH_INLINE Probe miss_holding(Property held, Property which, double target) const {
    const Gradient<double> slope = gradient(model_, state_, held);
    return miss_in(which, target, 1 / state_.T, -slope.T / (slope.rho * state_.T));
  }

  HELMFLASH_INLINE static Probe outside(bool above) { return {above ? +infinity : -infinity, not_a_number, 0}; }

  HELMFLASH_INLINE double distance(double x, double y) const {
    const Probe first = miss_in(variables_of(inputs_).x, x, 0, 0);
    const Probe second = miss_in(variables_of(inputs_).y, y, 0, 0);
    return abs(first.value) / first.scale + abs(second.value) / (second.scale + least_positive<double>);
  }

  /// Moves the state by a step that is itself rounding. It tells only in p, h, s and u, which are differences of large
  /// terms.
  HELMFLASH_INLINE void nudge(const Gradient<double>& step) {
    const auto change = [&](Property which) {
      const Gradient<double> slope = gradient(model_, state_, which);
      return slope.T * step.T + slope.rho * step.rho;
    };
    state_.p += change(Property::p);
    state_.h += change(Property::h);
    state_.s += change(Property::s);
    state_.u += change(Property::u);
    state_.T += change(Property::T);
    state_.rho += change(Property::rho);
  }

  /// Newton's method in both unknowns, which stays regular at the critical point where nested solves do not.
  HELMFLASH_OUTLINE void polish(double x, double y) {
    for (int iteration = 0; iteration < 8; ++iteration) {
      const Gradient<double> step = newton_step(model_, state_, inputs_, x, y);
      const double size = abs(step.T) + abs(step.rho);
      if (size < step_tolerance) return nudge(step);
      // At (T, p) a longer step could cross to the other phase.
      if (!(size < (inputs_ == Inputs::T_p ? 1e-8 : 0.01))) return;
      set_homogeneous(state_.T * (1 + step.T), state_.rho * (1 + step.rho));
    }
  }

  /// Sets the two-phase state, if it lies inside the dome at T by more than rounding. Else returns its side of the
  /// dome.
  HELMFLASH_OUTLINE Branch try_two_phase(double T, Property which, double value) {
    Vaporisation<double> curve;
    vaporisation(model_, T, curve);
    const Coexistence<double> rho = saturated_densities(model_, T);
    double v = 1 / value;
    double band = model_.saturation.band_by_p / rho.liquid;
    if (which != Property::rho) {
      const Lever<double> line = lever(T, curve, which);
      v = (value - line.at_zero) / line.per_volume;
      band = model_.saturation.band_by_s * abs(curve.g[2]) * (which == Property::s ? T : T * T) / line.per_volume;
    }
    if (v <= 1 / rho.liquid + band) return Branch::liquid;
    if (v >= (1 - conventions::saturation_band) / rho.gas - band) return Branch::gas;
    set_two_phase(model_, T, curve, v, state_);
    state_.Q = quality(rho, v);
    return Branch::equilibrium;
  }

  HELMFLASH_OUTLINE bool at_T_rho(double T, double rho) {
    if (branch_ == Branch::equilibrium && T < model_.Tc && try_two_phase(T, Property::rho, rho) == Branch::equilibrium)
      return true;
    set_homogeneous(T, rho);
    return branch_ == Branch::equilibrium || is_on_branch(model_, state_, branch_);
  }

  /// Along one phase's isotherm, to a pressure or an entropy. `below` and `above` speak of density.
  HELMFLASH_OUTLINE Root on_isotherm(double T, Property which, double target, Branch side) {
    double low = model_.rho_low;
    double high = model_.rho_high;
    double guess = which == Property::p ? smaller(target / (model_.R * T), 2 * model_.rhoc) : model_.rhoc / 100;
    const bool subcritical = T < model_.Tc;
    if (subcritical) {
      (side == Branch::liquid ? low : high) = spinodal_bracket(model_, T, side).unstable;
      if (side == Branch::liquid) guess = saturated_densities(model_, T).liquid * 1.01;
    }
    set_temperature(model_, T, isotherm_);
    const double sign = which == Property::p ? 1 : -1;
    double ln_ratio = log(larger(guess, low) / high);
    const auto f = [&](double at) {
      set_one_phase(model_, isotherm_, high * exp(at), which == Property::s, state_);
      if (state_.dp_drho_reduced <= 0 && (subcritical || state_.rho > 2 * model_.rhoc)) {
        return outside(!subcritical || side == Branch::gas || state_.rho > spinodal_bracket(model_, T, side).stable);
      }
      const Probe miss = miss_in(which, target, 0, 1);
      return Probe{sign * miss.value, sign * miss.slope, miss.scale};
    };
    const Root root = rising_root(f, log(low / high), 0, ln_ratio);
    if (which != Property::s) set_one_phase(model_, isotherm_, double(state_.rho), true, state_);
    return root;
  }

  HELMFLASH_OUTLINE Root at_T(double T, Property which, double target) {
    Branch side = branch_;
    if (side == Branch::equilibrium && T < model_.Tc) {
      side = which == Property::s           ? try_two_phase(T, which, target)
             : is_gas_at(model_, T, target) ? Branch::gas
                                            : Branch::liquid;
      if (side == Branch::equilibrium) return Root::found;
      // Within rounding of the critical point the spinodals meet the saturated states.
      if (T > model_.Tc * (1 - 1e-8)) return near_critical_isotherm(T, which, target, side);
    }
    return on_isotherm(T, which, target, side);
  }

  HELMFLASH_INLINE Root near_critical_isotherm(double T, Property which, double target, Branch side) {
    const Root root = on_isotherm(T, which, target, side);
    if (root != (side == Branch::liquid ? Root::below : Root::above)) return root;
    const Coexistence<double> rho = saturated_densities(model_, T);
    set_homogeneous(T, side == Branch::liquid ? rho.liquid : rho.gas);
    return Root::found;
  }

  HELMFLASH_OUTLINE Root on_isobar(double p, Property which, double target, Branch side, double T_low, double T_high) {
    const auto f = [&](double T) {
      if (is_avoided(T, p)) return outside(false);
      const Root root = on_isotherm(T, Property::p, p, side);
      if (root == Root::lost) return Probe{not_a_number, 0, 0};
      return root == Root::found ? miss_holding(Property::p, which, target) : outside(root == Root::below);
    };
    double T = (T_low + T_high) / 2;
    return rising_root(f, T_low, T_high, T);
  }

  HELMFLASH_INLINE Root at_p(double p, Property which, double target) {
    if (p > 2 * conventions::extrapolated_p_factor * model_.p_max) return Root::above;
    Branch side = branch_;
    double T_low = model_.T_low;
    double T_high = model_.T_high;
    if (side == Branch::liquid && p < model_.pc) {
      const Root root = on_isobar(p, which, target, side, T_low, model_.Tc * (1 - 1e-15));
      if (root != Root::above) return root;
      T_low = model_.Tc;
    } else if (side == Branch::equilibrium) {
      side = p < model_.pc ? Branch::gas : Branch::liquid;
      if (double T = 0; p < model_.pc && place_on_curve(model_, Inputs::p_Q, p, T)) {
        side = try_two_phase(T, which, target);
        if (side == Branch::equilibrium) return Root::found;
        (side == Branch::liquid ? T_high : T_low) = T * (side == Branch::liquid ? 1 + 1e-9 : 1 - 1e-9);
      }
    }
    const Root root = on_isobar(p, which, target, side, T_low, T_high);
    if (root == Root::found || abs(p - model_.pc) > 1e-6 * model_.pc) return root;
    // Beside the critical point, T has too few digits to tell the states of an isobar apart.
    set_homogeneous(model_.Tc, model_.rhoc);
    polish(p, target);
    return branch_ == Branch::equilibrium && distance(p, target) < 1e-13 ? Root::found : root;
  }

  HELMFLASH_OUTLINE Root on_isochore(double rho, Property which, double target, double T_low, double T_high) {
    const auto f = [&](double T) {
      if (!at_T_rho(T, rho) || is_avoided(T, state_.p)) return outside(false);
      // Around a density maximum, (rho, p) means the warmer state.
      if (which == Property::p && T < model_.T_densest && state_.dp_dT_reduced < 0) return outside(false);
      // Far past the pressure limit an equation need not be monotonic.
      return state_.p < 2 * conventions::extrapolated_p_factor * model_.p_max ? miss_in(which, target, 1 / T, 0)
                                                                              : outside(true);
    };
    double T = (T_low + (T_low < model_.Tc ? model_.Tc : T_high)) / 2;
    return rising_root(f, T_low, T_high, T);
  }

  /// h rises along an isentrope, in and out of the dome. A metastable gas's isentrope may leave the branch
  /// and come back, so it is searched in pieces, with the gap taken to lie on either side.
  HELMFLASH_OUTLINE Root on_isentrope(double h, double s, double T_low, double T_high) {
    const int pieces = branch_ == Branch::gas && T_low < model_.Tc ? 32 : 1;
    const double width = (T_high - T_low) / pieces;
    Root root = Root::lost;
    for (int pass = 0; pass < (pieces == 1 ? 1 : 2 * pieces) && root != Root::found; ++pass) {
      const auto f = [&](double T) {
        const Root inner = at_T(T, Property::s, s);
        if (inner == Root::lost) return Probe{not_a_number, 0, 0};
        return inner == Root::found ? miss_holding(Property::s, Property::h, h)
                                    : outside((inner == Root::above) == (pass % 2 == 0));
      };
      const int piece = pass / 2;
      const double low = T_low + width * piece;
      double T = low + width / 4;
      root = rising_root(f, low, low + width, T);
    }
    return root;
  }

  /// Where a liquid shrinks as it warms, its entropy rises with density to a peak. (T, s) means the root below the
  /// peak.
  HELMFLASH_OUTLINE bool cold_liquid_at_T_s(double T, double s) {
    set_temperature(model_, T, isotherm_);
    const auto f = [&](double rho) {
      set_one_phase(model_, isotherm_, rho, true, state_);
      return state_.dp_dT_reduced < 0 ? miss_in(Property::s, s, 0, 1 / rho) : outside(true);
    };
    double rho = saturated_densities(model_, T).liquid * (1 - model_.saturation.band_by_p);
    // The entropy of the saturated liquid itself may round to either side.
    if (const Probe first = f(rho); abs(first.value) < 1e-13 * state_.cv) return true;
    return rising_root(f, rho, 1.2 * rho, rho) == Root::found;
  }

  /// Such a liquid's isentrope turns back in T. But there h and s are nearly linear, so Newton's method needs no
  /// bracket.
  HELMFLASH_OUTLINE bool cold_liquid_at_h_s(double h, double s) {
    set_homogeneous(model_.T_densest, saturated_densities(model_, model_.T_densest).liquid);
    if (s > state_.s) return false;
    for (int iteration = 0; iteration < 30; ++iteration) {
      const Gradient<double> step = newton_step(model_, state_, inputs_, h, s);
      if (abs(step.T) + abs(step.rho) < step_tolerance)
        return branch_ == Branch::liquid
                   ? is_on_branch(model_, state_, branch_)
                   : state_.rho > saturated_densities(model_, state_.T).liquid * (1 - model_.saturation.band_by_g);
      set_homogeneous(state_.T * (1 + clamped(step.T, -0.02, 0.02)), state_.rho * (1 + clamped(step.rho, -0.03, 0.03)));
    }
    return false;
  }

  HELMFLASH_OUTLINE Root solve(double x, double y) {
    const InputVariables given = variables_of(inputs_);
    if (model_.T_densest > 0 && branch_ != Branch::gas) {
      if (inputs_ == Inputs::T_s && x < model_.T_densest && cold_liquid_at_T_s(x, y)) return Root::found;
      if (inputs_ == Inputs::h_s && cold_liquid_at_h_s(x, y)) return Root::found;
    }
    if (inputs_ == Inputs::T_rho) return y < model_.rho_high && at_T_rho(x, y) ? Root::found : Root::above;
    if (given.x == Property::T) return at_T(x, given.y, y);
    if (given.x == Property::p) return at_p(x, given.y, y);
    return on_path(x, y, model_.T_low, model_.T_high);
  }

  /// For the pairs that give neither T nor p.
  HELMFLASH_INLINE Root on_path(double x, double y, double T_low, double T_high) {
    if (inputs_ == Inputs::h_s) return on_isentrope(x, y, T_low, T_high);
    if (!(x > model_.rho_low && x < model_.rho_high)) return Root::above;
    return on_isochore(x, variables_of(inputs_).y, y, T_low, T_high);
  }

  /// The hot gas has a search of its own, so that it widens no other state's brackets.
  HELMFLASH_INLINE Root solve_hot(double x, double y) {
    const double T_low = model_.T_high * (1 - conventions::search_margin);
    if (variables_of(inputs_).x != Property::p) return on_path(x, y, T_low, hottest());
    if (!(x > 0 && x < 2 * conventions::extrapolated_p_factor * model_.p_max)) return Root::above;
    return on_isobar(x, variables_of(inputs_).y, y, Branch::gas, T_low, hottest());
  }

  const Query& query_;
  const Model& model_;
  Inputs inputs_;
  Branch branch_;
  Isotherm<double>& isotherm_;
  State<double>& state_;
  bool avoids_solid_ = false;
};

}  // namespace helmflash::detail
