// Any input pair of any mixture, for one point. Newton's method proposes a state and the flash at T and p proves it;
// where that fails, a bracketed search over such flashes cannot.
#pragma once

#include <helmflash/kernels/mixture/present.hpp>
#include <helmflash/kernels/mixture/quality_flash.hpp>
#include <helmflash/kernels/mixture/state.hpp>
#include <helmflash/kernels/mixture/whole_liquid.hpp>

namespace helmflash::detail {

HELMFLASH_INLINE bool is_valid_input(Property which, double value) {
  if (which == Property::Q) return value >= 0 && value <= 1;
  return abs(value) < infinity && (which > Property::rho || value > 0);
}

HELMFLASH_INLINE bool are_valid_inputs(Inputs inputs, double x, double y, double Y) {
  return is_valid_input(variables_of(inputs).x, x) && is_valid_input(variables_of(inputs).y, y) && Y >= 0 && Y <= 1;
}

/// Where to start. 0 is unknown.
struct Hint {
  double T = 0, p = 0;
};

/// For a feed with no absent component.
class GeneralFlash {
 public:
  HELMFLASH_INLINE GeneralFlash(const MixtureModel& model, const PerComponent& z, FlashOptions options,
                                AnyEquilibrium& state)
      : model_(model), z_(z), range_(range_of(model, z)), options_(options), state_(state) {}

  /// For valid inputs. Where there is an answer, it is in the state and in `bulk`.
  HELMFLASH_OUTLINE Status run(Inputs inputs, double x, double y, Hint hint, Bulk<double>& bulk) {
    const Both given = {{variables_of(inputs).x, x},
                        {variables_of(inputs).y, y, options_.molar_Q && is_given(inputs, P::Q)}};
    hint = complete(given, hint);
    const bool T_is_given = given[0].which == P::T;
    if (const Status early = mixture_range_status(model_, z_, T_is_given ? x : range_.T_max,
                                                  inputs == Inputs::T_p ? y : 0, options_.extrapolate);
        !has_answer(early))
      return early;
    if (inputs == Inputs::T_p) {
      if (flash_T_p(x, y)) return finish(given, answer_tolerance, bulk);
      return must_exist(x) ? Status::not_converged : Status::out_of_range;
    }
    if (hint.p > 2 * range_.p_high) return Status::out_of_range;
    if (given[1].which == P::Q) return from_quality(given, bulk);
    const Status status = by_newton(given, hint) ? finish(given, answer_tolerance, bulk)
                                                 : finish_search(by_search(given, hint), given, bulk);
    // A density or an entropy need not be monotonic, as in cold water, so a state in range may still have these inputs.
    if (status == Status::ok || (inputs != Inputs::rho_p && inputs != Inputs::T_s)) return status;
    const AnyEquilibrium found = state_;
    Bulk<double> other;
    if (finish_search(by_scan(given), given, other) == Status::ok) return bulk = other, Status::ok;
    state_ = found;
    return status;
  }

 private:
  using P = Property;
  using Both = BothGiven;
  static constexpr double answer_tolerance = 1e-8;

  HELMFLASH_INLINE bool is_met(const Given<double>& given, const Bulk<double>& bulk, double tolerance) const {
    if (given.is_molar) return abs(state_.beta[1] - given.value) <= tolerance;
    // A liquid's pressure is known only as well as its density.
    const double scale =
        given.which == P::Q ? 1
        : given.which == P::p
            ? given.value + 1e-4 * bulk.of_p.rho
            : abs(given.value) + (given.which > P::rho ? bulk.cv * (given.which == P::s ? 1 : bulk.T) : 0);
    return abs(variable(bulk, given.which) - given.value) <= tolerance * scale;
  }

  HELMFLASH_INLINE bool are_met(const Both& given, const Bulk<double>& bulk, double tolerance) const {
    return is_met(given[0], bulk, tolerance) && is_met(given[1], bulk, tolerance);
  }

  HELMFLASH_OUTLINE Status finish(const Both& given, double tolerance, Bulk<double>& bulk) {
    set_bulk(model_, z_, state_, bulk);
    if (!are_met(given, bulk, tolerance) && (given[1].which == P::Q || !polish(given, bulk)))
      return Status::not_converged;
    for (const Given<double>& one : given) {
      // On the bubble line and the dew line, the share of the moles is that of the mass.
      const bool is_on_line = one.which == P::Q && (one.value == 0 || one.value == 1);
      if (one.is_molar || is_on_line) state_.beta[1] = one.value;
      if (!one.is_molar || is_on_line) variable(bulk, one.which) = one.value;
    }
    return mixture_range_status(model_, state_, bulk.T, bulk.p, options_.extrapolate);
  }

  /// With Q given there is always a gas and a liquid. An imposed liquid phase keeps that liquid from splitting.
  HELMFLASH_INLINE Status from_quality(const Both& given, Bulk<double>& bulk) {
    if (!QualityFlash(model_, z_, given, state_).run()) return Status::out_of_range;
    if (options_.phase != Branch::liquid || state_.count == 2) return finish(given, answer_tolerance, bulk);
    if (!merge_liquids(model_, z_, given, state_)) return Status::out_of_range;
    const Status status = finish(given, answer_tolerance, bulk);
    // Such a liquid may be unstable to small changes, and the derivatives of two phases may then be unphysical.
    const bool is_physical = bulk.cv > 0 && mixture_property(model_, state_, bulk, P::K_s) > 0;
    return is_physical || given[1].value == 0 ? status : Status::out_of_range;
  }

  HELMFLASH_INLINE Status finish_search(Root root, const Both& given, Bulk<double>& bulk) {
    if (root != Root::found) return root == Root::lost ? Status::not_converged : Status::out_of_range;
    // Beside a critical point's jump, a search ends on one phase that is nearly the answer, but short of rounding.
    return finish(given, state_.count == 1 ? 1e-10 : answer_tolerance, bulk);
  }

  HELMFLASH_INLINE Hint complete(const Both& given, Hint hint) const {
    Hint middle;
    for (int i = 0; i < model_.count; ++i)
      middle = {middle.T + z_[i] * model_.component[i].pure->Tc, middle.p + z_[i] * model_.component[i].pure->pc};
    hint = {clamped(hint.T > 0 ? hint.T : larger(0.9 * middle.T, 400), range_.T_low, range_.T_high),
            clamped(hint.p > 0 ? hint.p : middle.p, least_pressure, range_.p_high)};
    for (const Given<double>& one : given) {
      if (one.which == P::T) hint.T = one.value;
      if (one.which == P::p) hint.p = one.value;
    }
    return hint;
  }

  HELMFLASH_INLINE bool flash_T_p(double T, double p) {
    p_ = p;
    return IsothermalFlash(model_, T, p).run(z_, options_.phase, state_);
  }

  /// Whether every pressure at that T has a state.
  HELMFLASH_INLINE bool must_exist(double T) const {
    return options_.phase == Branch::equilibrium && !has_frozen_component(model_, T);
  }

  /// Newton's method from those phases. The result is taken if it is the equilibrium.
  HELMFLASH_INLINE Settled settle_from(const Both& given, AnyEquilibrium& start) {
    const Settled settled = settle(model_, z_, given, start);
    if (settled == Settled::at_equilibrium) state_ = start, p_ = start.gas().pressure();
    return settled;
  }

  /// Whether the state has several phases, and they lead to the answer.
  HELMFLASH_OUTLINE bool settles(const Both& given) {
    if (state_.count == 1) return false;
    AnyEquilibrium start = state_;
    return settle_from(given, start) == Settled::at_equilibrium;
  }

  HELMFLASH_OUTLINE bool settles_between(const Both& given, const AnyEquilibrium& a, const AnyEquilibrium& b) {
    AnyEquilibrium start;
    return options_.phase == Branch::equilibrium && a.count > 0 && b.count > 0 && join(model_, a, b, start) &&
           settle_from(given, start) == Settled::at_equilibrium;
  }

  /// Right at a critical point the flash passes from two phases to one with a small jump, on which a search may end.
  HELMFLASH_OUTLINE bool as_critical_phase(const Both& given) {
    double volume = 0;
    for (int k = 0; k < state_.count; ++k) volume += state_.moles(k) / state_.phase[k].rho;
    for (int i = 0; i < model_.count; ++i) state_.liquid().ln_c[i] = log(z_[i] / volume);
    const AnyPhase& phase = state_.liquid();
    AnyPhase trial;
    return solve_one_phase(model_, given, 10, state_) && abs(phase.pressure() / p_ - 1) < 1e-4 &&
           is_on_outer_branch(model_, phase, phase.pressure()) &&
           (options_.phase != Branch::equilibrium ||
            StabilityTest({model_, phase.T, phase.pressure()}, state_).deepest_trial(trial) > -1e-11);
  }

  /// Takes the critical phase if there is one, and else keeps the state. Returns whether that is an answer.
  HELMFLASH_OUTLINE bool polish(const Both& given, Bulk<double>& bulk) {
    const AnyEquilibrium found = state_;
    if (as_critical_phase(given)) {
      set_bulk(model_, z_, state_, bulk);
      return true;
    }
    state_ = found;
    return are_met(given, bulk, answer_tolerance);
  }

  HELMFLASH_OUTLINE bool by_newton(const Both& given, Hint hint) {
    if (!flash_T_p(hint.T, hint.p)) return false;
    for (int attempt = 0; attempt < 4; ++attempt) {
      AnyEquilibrium proposal = state_;
      const bool was_split = state_.count > 1;
      if (was_split) {
        const Settled settled = settle_from(given, proposal);
        if (settled != Settled::elsewhere) return settled == Settled::at_equilibrium;
      } else if (!solve_one_phase(model_, given, 30, proposal)) {
        return false;
      }
      // A liquid's pressure changes much with the last step, which only the bulk includes.
      Bulk<double> bulk;
      set_bulk(model_, z_, proposal, bulk);
      for (const Given<double>& one : given) variable(bulk, one.which) = one.value;
      const double T = bulk.T;
      const double p = bulk.p;
      if (!(p > 0 && p < 2 * range_.p_high && T >= range_.T_low && T <= range_.T_high) || !flash_T_p(T, p))
        return false;
      if (was_split || state_.count > 1) continue;
      if (abs(state_.liquid().delta - proposal.liquid().delta) > 1e-6 * proposal.liquid().delta)
        return settles_between(given, state_, proposal);
      state_ = proposal;
      return true;
    }
    return false;
  }

  /// What a search follows: rho by its logarithm, and each in the direction in which it rises.
  HELMFLASH_OUTLINE Probe miss_along(const Given<double>& target, P along, P constant, double sign) const {
    Bulk<double> bulk;
    set_bulk(model_, z_, state_, bulk);
    bulk.p = p_;
    const double slope = sign * bulk.derivative(target.which, along, constant) * variable(bulk, along);
    if (target.which == P::rho) return {sign * log(bulk.rho / target.value), slope / bulk.rho, 30};
    const double scale = target.which == P::s ? bulk.cv : bulk.cv * bulk.T;
    return {sign * (variable(bulk, target.which) - target.value), slope, 30 * (scale + abs(target.value))};
  }

  /// Along an isobar or an isotherm, over its whole range.
  HELMFLASH_INLINE Root search_path(const Given<double>& fixed, const Given<double>& target, double& at) {
    constexpr double margin = conventions::search_margin;
    const bool on_isobar = fixed.which == P::p;
    const double sign = (target.which == P::rho) == on_isobar ? -1 : 1;
    return on_isobar ? search_between(fixed, target, sign, log(coldest_) - margin, log(range_.T_high) + margin, at)
                     : search_between(fixed, target, sign, log(least_pressure), log(range_.p_high) + margin, at);
  }

  /// In the logarithm `at` of the other of T and p. The target, times `sign`, rises with it.
  HELMFLASH_OUTLINE Root search_between(const Given<double>& fixed, const Given<double>& target, double sign,
                                        double low, double high, double& at) {
    const Both given = {fixed, target};
    const bool on_isobar = fixed.which == P::p;
    AnyEquilibrium end[2];
    end[0].count = end[1].count = 0;
    double end_at[2] = {-infinity, infinity};
    const auto miss = [&](double ln) -> Probe {
      if (!(on_isobar ? flash_T_p(exp(ln), fixed.value) : flash_T_p(fixed.value, exp(ln)))) {
        if (must_exist(on_isobar ? exp(ln) : fixed.value)) return {not_a_number, 0, 0};
        has_failed_ = true;
        // A trace freezes out where a gas would cease to exist: at a low T or a high p.
        return {(options_.phase == Branch::liquid) == on_isobar ? infinity : -infinity, 0, 0};
      }
      if (settles(given)) return {0, 1, 1};
      const Probe found = miss_along(target, on_isobar ? P::T : P::p, fixed.which, sign);
      const int side = found.value < 0 ? 0 : 1;
      end[side] = state_;
      end_at[side] = ln;
      const bool is_close = end_at[1] - end_at[0] < (on_isobar ? 0.02 : 0.3);
      return is_close && settles_between(given, end[0], end[1]) ? Probe{0, 1, 1} : found;
    };
    return rising_root(miss, low, high, at);
  }

  /// For (rho, p) and (T, s): marches through the range, and closes in on a change of sign or on a turning point.
  HELMFLASH_OUTLINE Root by_scan(const Both& given) {
    constexpr int steps = 32;
    const bool on_isobar = given[1].which == P::p;
    const Given<double>& fixed = given[on_isobar ? 1 : 0];
    const Given<double>& target = given[on_isobar ? 0 : 1];
    const auto miss_at = [&](double ln) {
      const bool exists = on_isobar ? flash_T_p(exp(ln), fixed.value) : flash_T_p(fixed.value, exp(ln));
      return exists ? miss_along(target, on_isobar ? P::T : P::p, fixed.which, 1)
                    : Probe{not_a_number, not_a_number, 0};
    };
    const double first = log(on_isobar ? range_.T_min : 1e-3);
    const double stride = (log(on_isobar ? range_.T_max : range_.p_max) - first) / steps;
    Probe last = miss_at(first);
    for (int step = 1; step <= steps; ++step) {
      double low = first + (step - 1) * stride;
      double high = low + stride;
      const Probe next = miss_at(high);
      Probe inner = next;
      const bool turns = last.value * last.slope < 0 && next.value * next.slope > 0;
      for (double far = high; turns && inner.value * last.value > 0 && far - low > 1e-9;) {
        high = (low + far) / 2;
        inner = miss_at(high);
        if (inner.value * last.value > 0) (inner.value * inner.slope < 0 ? low : far) = high;
      }
      double at = (low + high) / 2;
      if (inner.value * last.value <= 0) return search_between(fixed, target, last.value < 0 ? 1 : -1, low, high, at);
      last = next;
    }
    return Root::above;
  }

  /// Where a trace is frozen a state may not exist, so those temperatures come last.
  HELMFLASH_INLINE Root by_search(const Both& given, Hint hint) {
    coldest_ = larger(range_.T_low, (conventions::frozen_factor + 1e-4) * model_.T_all_molten);
    const Root root = search(given, hint);
    if (root == Root::found || coldest_ == range_.T_low || given[0].which == P::T) return root;
    hint.T = coldest_;
    coldest_ = range_.T_low;
    return search(given, hint);
  }

  HELMFLASH_OUTLINE Root search(const Both& given, Hint hint) {
    double ln_T = log(hint.T);
    double ln_p = log(hint.p);
    if (given[0].which == P::T) return search_path(given[0], given[1], ln_p);
    if (given[0].which == P::p) return search_path(given[0], given[1], ln_T);
    if (given[1].which == P::p) return search_path(given[1], given[0], ln_T);
    // Along an isochore u, h and s rise with T; along an isentrope h rises with p.
    const bool on_isochore = given[0].which == P::rho;
    const auto miss = [&](double ln) -> Probe {
      has_failed_ = false;
      const Root inner =
          on_isochore ? search_path({P::T, exp(ln)}, given[0], ln_p) : search_path({P::p, exp(ln)}, given[1], ln_T);
      if (inner != Root::found && on_isochore && has_failed_ && options_.phase == Branch::equilibrium)
        return {-infinity, 0, 0};
      if (inner != Root::found)
        return {inner == Root::lost ? not_a_number : inner == Root::above ? infinity : -infinity, 0, 0};
      if (settles(given)) return {0, 1, 1};
      return on_isochore ? miss_along(given[1], P::T, P::rho, 1) : miss_along(given[0], P::p, P::s, 1);
    };
    double at = on_isochore ? ln_T : ln_p;
    return on_isochore ? rising_root(miss, log(coldest_), log(range_.T_high), at)
                       : rising_root(miss, log(least_pressure), log(range_.p_high), at);
  }

  const MixtureModel& model_;
  const PerComponent& z_;
  MixtureRange range_;
  FlashOptions options_;
  AnyEquilibrium& state_;
  double p_ = 0;             ///< Of the state.
  double coldest_ = 0;       ///< Where a search ends.
  bool has_failed_ = false;  ///< Whether a search has met a T and p with no state.
};

/// Any feed of any mixture, from valid inputs. Where there is an answer, it is in the state and in `bulk`.
HELMFLASH_OUTLINE inline Status flash_mixture(const MixtureModel& model, const PerComponent& z, Inputs inputs, double x,
                                              double y, FlashOptions options, Hint hint, AnyEquilibrium& state,
                                              Bulk<double>& bulk) {
  if (!has_absent(model, z)) return GeneralFlash(model, z, options, state).run(inputs, x, y, hint, bulk);
  const PresentComponents present(model, z);
  const Status status = GeneralFlash(present.model, present.z, options, state).run(inputs, x, y, hint, bulk);
  if (!has_answer(status)) return status;
  PerComponent whole_z = {};
  present.restore_absent(state, whole_z);
  Bulk<double> whole;
  set_bulk(model, whole_z, state, whole);
  for (int k = 0; k < 2; ++k) bulk.h_partial[k] = whole.h_partial[k];
  return status;
}

}  // namespace helmflash::detail
