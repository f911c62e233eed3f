// Any input pair of any mixture, for one point. Newton's method proposes a state and the flash at T and p proves it;
// where that fails, a bracketed search over such flashes cannot.
#pragma once

#include <helmflash/kernels/flash/domain.hpp>
#include <helmflash/kernels/mixture/stability.hpp>
#include <helmflash/kernels/mixture/state.hpp>

namespace helmflash::detail {

HELMFLASH_INLINE bool is_valid_input(Property which, double value) {
  if (which == Property::Q) return value >= 0 && value <= 1;
  return abs(value) < infinity && (which > Property::rho || value > 0);
}

HELMFLASH_INLINE bool are_valid_inputs(Inputs inputs, double x, double y, double Y) {
  return is_valid_input(variables_of(inputs).x, x) && is_valid_input(variables_of(inputs).y, y) && Y >= 0 && Y <= 1;
}

/// Of a state with those mole fractions. It counts as solid where any component by itself would be.
HELMFLASH_INLINE Status mixture_range_status(const MixtureModel& model, const double* z, double T, double p,
                                             bool extrapolate) {
  const auto is_within = [&](double T_low, double T_high, double p_high) {
    constexpr double slack = 1 + conventions::solved_p_slack;
    return T * slack >= T_low && T <= T_high * slack && p <= p_high * slack;
  };
  if (!is_within(model.T_min, model.T_max, model.p_max))
    return extrapolate && is_within(model.T_low, model.T_high, model.p_high) ? Status::extrapolated
                                                                             : Status::out_of_range;
  for (int i = 0; i < model.count; ++i) {
    const Model& pure = *model.component[i].pure;
    if (pure.melting.count > 0 && z[i] >= conventions::least_present && !is_far_from_solid(pure, T, p) &&
        is_solid(pure, 0, T, p))
      return extrapolate ? Status::extrapolated : Status::solid;
  }
  return Status::ok;
}

/// Where to start. 0 is unknown.
struct Hint {
  double T = 0, p = 0;
};

class GeneralFlash {
 public:
  HELMFLASH_INLINE GeneralFlash(const MixtureModel& model, const Amounts& z, FlashOptions options,
                                AnyEquilibrium& state)
      : model_(model), z_(z), options_(options), state_(state) {}

  /// For valid inputs. Where there is an answer, it is in the state and in `bulk`.
  HELMFLASH_OUTLINE Status run(Inputs inputs, double x, double y, Hint hint, Bulk<double>& bulk) {
    const Both given = {{variables_of(inputs).x, x}, {variables_of(inputs).y, y}};
    hint = complete(given, hint);
    const bool T_is_given = given[0].which == P::T;
    if (const Status early = mixture_range_status(model_, z_, T_is_given ? x : model_.T_max,
                                                  inputs == Inputs::T_p ? y : 0, options_.extrapolate);
        !has_answer(early))
      return early;
    Root root = Root::found;
    bool searched = false;
    if (inputs == Inputs::T_p) {
      if (!probe(x, y)) root = options_.phase == Branch::equilibrium ? Root::lost : Root::above;
    } else if (!by_newton(given, hint)) {
      root = by_search(given, hint);
      searched = true;
    }
    if (root != Root::found) return root == Root::lost ? Status::not_converged : Status::out_of_range;
    set_bulk(model_, z_, state_, bulk);
    // Beside a critical point's jump, a search ends on one phase that is nearly the answer, but short of rounding.
    const double tolerance = searched && !state_.two_phase ? 1e-10 : answer_tolerance;
    if (!are_met(given, bulk, tolerance) && !polish(given, bulk)) return Status::not_converged;
    for (const Given<double>& one : given) variable(bulk, one.which) = one.value;
    return mixture_range_status(model_, z_, bulk.T, bulk.p, options_.extrapolate);
  }

 private:
  using P = Property;
  using Both = Given<double>[2];
  static constexpr double least_pressure = 1e-15, answer_tolerance = 1e-8;

  HELMFLASH_INLINE bool is_met(const Given<double>& given, const Bulk<double>& bulk, double tolerance) const {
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

  HELMFLASH_INLINE Hint complete(const Both& given, Hint hint) const {
    Hint middle;
    for (int i = 0; i < model_.count; ++i)
      middle = {middle.T + z_[i] * model_.component[i].pure->Tc, middle.p + z_[i] * model_.component[i].pure->pc};
    hint = {clamped(hint.T > 0 ? hint.T : larger(0.9 * middle.T, 400), model_.T_low, model_.T_high),
            clamped(hint.p > 0 ? hint.p : middle.p, least_pressure, model_.p_high)};
    for (const Given<double>& one : given) {
      if (one.which == P::T) hint.T = one.value;
      if (one.which == P::p) hint.p = one.value;
    }
    return hint;
  }

  HELMFLASH_INLINE bool probe(double T, double p) {
    p_ = p;
    return IsothermalFlash(model_, T, p).run(z_, options_.phase, state_);
  }

  /// Newton's method from those two phases. The result is taken if it is the equilibrium. `start` stays two phases if
  /// it converged at all.
  HELMFLASH_OUTLINE bool settle_split(const Both& given, AnyEquilibrium& start) {
    start.two_phase = solve_split(model_, &z_, given, 50, start);
    if (!start.two_phase) return false;
    const double p = start.gas.pressure();
    const auto mass_density = [&](const AnyPhase& phase) { return phase.rho * molar_mass_of(model_, phase.x); };
    const bool is_inside = given[1].which == P::Q || (start.beta >= 0 && start.beta <= 1);
    if (!is_inside || !(p > 0) || mass_density(start.liquid) < mass_density(start.gas)) return false;
    if (!is_on_outer_branch(model_, start.liquid, p) || !is_on_outer_branch(model_, start.gas, p)) return false;
    if (model_.may_demix && !IsothermalFlash(model_, start.gas.T, p).is_stable(start.gas)) return false;
    state_ = start;
    p_ = p;
    return true;
  }

  /// From the phases on either side of a dome that is too narrow to hit, as a nearly pure fluid's is.
  HELMFLASH_OUTLINE bool bridge(const Both& given, const AnyEquilibrium& a, const AnyEquilibrium& b) {
    if (options_.phase != Branch::equilibrium) return false;
    const bool a_is_denser = a.lightest().delta + a.liquid.delta > b.lightest().delta + b.liquid.delta;
    AnyEquilibrium start = a_is_denser ? a : b;
    start.gas = (a_is_denser ? b : a).lightest();
    start.beta = given[1].which == P::Q ? given[1].value : 0.5;
    return start.liquid.delta > 1.001 * start.gas.delta && settle_split(given, start);
  }

  /// Right at a critical point the flash passes from two phases to one with a small jump, on which a search may end.
  HELMFLASH_OUTLINE bool as_critical_phase(const Both& given) {
    if (given[1].which == P::Q) return false;
    const double ln_rho = -log(state_.two_phase ? (1 - state_.beta) / state_.liquid.rho + state_.beta / state_.gas.rho
                                                : 1 / state_.liquid.rho);
    for (int i = 0; i < model_.count; ++i) state_.liquid.ln_c[i] = log(z_[i]) + ln_rho;
    const AnyPhase& phase = state_.liquid;
    return solve_single(model_, given, 10, state_) && abs(phase.pressure() / p_ - 1) < 1e-4 &&
           IsothermalFlash(model_, phase.T, phase.pressure()).is_stable(phase, 1e-11);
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
    if (given[1].which == P::Q || hint.p > 2 * model_.p_high || !probe(hint.T, hint.p)) return false;
    for (int attempt = 0; attempt < 4; ++attempt) {
      AnyEquilibrium proposal = state_;
      const bool was_split = state_.two_phase;
      if (was_split && settle_split(given, proposal)) return true;
      if (was_split ? !proposal.two_phase : !solve_single(model_, given, 30, proposal)) return false;
      const double p = given[0].which == P::p   ? given[0].value
                       : given[1].which == P::p ? given[1].value
                                                : proposal.lightest().pressure();
      if (!(p > 0 && p < 2 * model_.p_high) || !probe(proposal.liquid.T, p)) return false;
      if (was_split || state_.two_phase) continue;
      if (abs(state_.liquid.delta - proposal.liquid.delta) > 1e-6 * proposal.liquid.delta)
        return bridge(given, state_, proposal);
      state_ = proposal;
      return true;
    }
    return false;
  }

  /// What a search follows: rho by its logarithm, and each in the direction in which it rises.
  HELMFLASH_OUTLINE Probe follow(const Given<double>& target, P along, P constant, double sign) const {
    if (target.which == P::Q && !state_.two_phase) return {sign * (state_.liquid.delta > 1 ? -2 : 2), not_a_number, 0};
    Bulk<double> bulk;
    set_bulk(model_, z_, state_, bulk);
    bulk.p = p_;
    if (target.which == P::Q) return {sign * (bulk.Q - target.value), not_a_number, 0};
    const double slope = sign * bulk.derivative(target.which, along, constant) * variable(bulk, along);
    if (target.which == P::rho) return {sign * log(bulk.rho / target.value), slope / bulk.rho, 30};
    const double scale = target.which == P::s ? bulk.cv : bulk.cv * bulk.T;
    return {sign * (variable(bulk, target.which) - target.value), slope, 30 * (scale + abs(target.value))};
  }

  /// Along an isobar or an isotherm, in the logarithm `at` of the other of T and p.
  HELMFLASH_OUTLINE Root along(const Given<double>& fixed, const Given<double>& target, double& at) {
    const Both given = {fixed, target};
    const bool on_isobar = fixed.which == P::p;
    const double sign = (target.which == P::rho) == on_isobar ? -1 : 1;
    AnyEquilibrium end[2];
    double end_at[2] = {-infinity, infinity};
    const auto miss = [&](double ln) -> Probe {
      if (!(on_isobar ? probe(exp(ln), fixed.value) : probe(fixed.value, exp(ln)))) {
        if (options_.phase == Branch::equilibrium) return {not_a_number, 0, 0};
        return {(options_.phase == Branch::liquid) == on_isobar ? infinity : -infinity, 0, 0};
      }
      if (AnyEquilibrium start = state_; state_.two_phase && settle_split(given, start)) return {0, 1, 1};
      const Probe found = follow(target, on_isobar ? P::T : P::p, fixed.which, sign);
      const int side = found.value < 0 ? 0 : 1;
      end[side] = state_;
      end_at[side] = ln;
      const bool is_close = end_at[1] - end_at[0] < (on_isobar ? 0.02 : 0.3);
      return is_close && bridge(given, end[0], end[1]) ? Probe{0, 1, 1} : found;
    };
    const double margin = conventions::search_margin;
    const Root root = on_isobar ? rising_root(miss, log(model_.T_low) - margin, log(model_.T_high) + margin, at)
                                : rising_root(miss, log(least_pressure), log(model_.p_high) + margin, at);
    // Between liquid and gas there may be no dome at all.
    return root == Root::found && target.which == P::Q && !state_.two_phase ? Root::above : root;
  }

  HELMFLASH_OUTLINE Root by_search(const Both& given, Hint hint) {
    double ln_T = log(hint.T);
    double ln_p = log(hint.p);
    if (hint.p > 2 * model_.p_high) return Root::above;
    if (given[0].which == P::T) return along(given[0], given[1], ln_p);
    if (given[0].which == P::p) return along(given[0], given[1], ln_T);
    if (given[1].which == P::p) return along(given[1], given[0], ln_T);
    // Along an isochore u, h and s rise with T; along an isentrope h rises with p.
    const bool on_isochore = given[0].which == P::rho;
    const auto miss = [&](double ln) -> Probe {
      const Root inner = on_isochore ? along({P::T, exp(ln)}, given[0], ln_p) : along({P::p, exp(ln)}, given[1], ln_T);
      if (inner != Root::found)
        return {inner == Root::lost ? not_a_number : inner == Root::above ? infinity : -infinity, 0, 0};
      if (AnyEquilibrium start = state_; state_.two_phase && settle_split(given, start)) return {0, 1, 1};
      return on_isochore ? follow(given[1], P::T, P::rho, 1) : follow(given[0], P::p, P::s, 1);
    };
    double at = on_isochore ? ln_T : ln_p;
    return on_isochore ? rising_root(miss, log(model_.T_low), log(model_.T_high), at)
                       : rising_root(miss, log(least_pressure), log(model_.p_high), at);
  }

  const MixtureModel& model_;
  const Amounts& z_;
  FlashOptions options_;
  AnyEquilibrium& state_;
  double p_ = 0;  ///< Of the state.
};

}  // namespace helmflash::detail
