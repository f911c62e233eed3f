// Any input pair, by bracketing over equilibria at T and p. Newton's method finishes, and the tangent plane judges it.
#include <helmflash/core/reference/mixture.hpp>
#include <helmflash/core/reference/roots.hpp>
#include <helmflash/core/variables.hpp>

namespace helmflash::reference {
namespace {

constexpr double thinnest_pressure = 1e-15;

}  // namespace

/// The equilibrium that Newton's method reaches from these phases, dropping one that runs out and adding one that lies
/// below their tangent plane.
Mixture::Found Mixture::settle(const Conditions& given, const Fractions& z, MixtureState state) const {
  const bool has_quality = given[1].which == Property::Q;
  for (int round = 0; round < 5 && !(has_quality && state.phases.size() < 2); ++round) {
    Found found = coexist(given, z, state);
    if (!found || !(found->whole.p > 0)) break;
    std::vector<MixturePhase> phases = found->phases;
    std::vector<double> moles = found->moles;
    if (const auto least = std::ranges::min_element(moles); *least < (has_quality ? -1e-14 : 0)) {
      phases.erase(phases.begin() + (least - moles.begin()));
      moles.erase(least);
      state = state_of(phases, moles);
      continue;
    }
    const double T = found->whole.T;
    const double p = found->whole.p;
    const auto is_on_outer_root = [&](const MixturePhase& phase) {
      const auto root = phase_like(phase, T, p, phase.x);
      return root && std::abs(root->delta / phase.delta - 1) < 1e-6;
    };
    if (T < range_of(z).T_low || T > range_of(z).T_high || !std::ranges::all_of(phases, is_on_outer_root)) break;
    if (has_quality && (is_liquid(phases[1]) || std::abs(given[1].in(found->whole, moles) - given[1].value) > 1e-9))
      break;
    const TrialPhase trial = lowest_trial(*found, z);
    if (trial.height > -1e-10) return found;
    if (phases.size() > present_in(z).size() || phases.size() == conventions::max_phases) break;
    phases.push_back(homogeneous(T, trial.rho, trial.x));
    moles.push_back(0);
    state = state_of(phases, moles);
  }
  return std::nullopt;
}

/// From the two sides of a jump, where the phases of both coexist: a pure end's boiling, or a three-phase line.
Mixture::Found Mixture::settle_between(const Conditions& given, const Fractions& z, const Found& a,
                                       const Found& b) const {
  if (!a || !b) return std::nullopt;
  MixtureState both = *a;
  for (const MixturePhase& phase : b->phases) {
    if (std::ranges::any_of(a->phases, [&](const MixturePhase& own) { return distance(own, phase, z) < 1e-2; }))
      continue;
    both.phases.push_back(phase);
    both.moles.push_back(0);
  }
  return both.phases.size() > present_in(z).size() + 1 ? std::nullopt
                                                       : settle(given, z, state_of(both.phases, both.moles));
}

Mixture::Found Mixture::along(Condition fixed, Condition target, const Fractions& z, Branch branch,
                              const Conditions& goal, Found& answer) const {
  const bool on_isobar = fixed.which == Property::p;
  const auto state_at = [&](double ln) {
    return on_isobar ? from_T_p(std::exp(ln), fixed.value, z, branch) : from_T_p(fixed.value, std::exp(ln), z, branch);
  };
  const auto miss_of = [&](const MixtureState& state) {
    const double value = state.whole.variable(target.which);
    return target.which == Property::rho ? std::log(value / target.value) : value - target.value;
  };
  const auto miss = [&](double ln) -> double {
    const Found state = answer ? std::nullopt : state_at(ln);
    if (state && branch == Branch::equilibrium) answer = settle(goal, z, *state);
    return answer ? 0 : state ? miss_of(*state) : NAN;
  };
  const Range range = range_of(z);
  const double margin = 1 + conventions::search_margin;
  const double low = on_isobar ? range.T_low / margin : thinnest_pressure;
  const double high = (on_isobar ? range.T_high : range.p_high) * margin;
  const auto root = scanned_root(miss, std::log(low), std::log(high), 1);
  if (answer || !root) return answer;
  Found state = state_at(*root);
  if (state && std::abs(miss_of(*state)) < 1e-7 * (target.which == Property::rho ? 1 : std::abs(target.value) + 1e3))
    return state;
  if (branch != Branch::equilibrium) return std::nullopt;
  return settle_between({fixed, target}, z, state_at(*root - 1e-9), state_at(*root + 1e-9));
}

/// Marches from the gas toward the liquid, and closes in on each change of the phases.
Mixture::Found Mixture::from_quality(const Conditions& given, const Fractions& z) const {
  const bool on_isobar = given[0].which == Property::p;
  const Range range = range_of(z);
  const double first = std::log(on_isobar ? std::min(range.T_high, range.T_max) : 1e-9);
  const double last = std::log(on_isobar ? range.T_low : range.p_high);
  const auto state_at = [&](double part) {
    const double at = std::exp(std::lerp(first, last, part));
    return on_isobar ? from_T_p(at, given[0].value, z, Branch::equilibrium)
                     : from_T_p(given[0].value, at, z, Branch::equilibrium);
  };
  const auto are_alike = [&](const Found& a, const Found& b) {
    if (!a || !b) return !a && !b;
    if (a->phases.size() != b->phases.size()) return false;
    const std::size_t lightest = a->phases.size() > 1 ? 1 : 0;
    if ((a->phases[lightest].delta > 1) != (b->phases[lightest].delta > 1)) return false;
    if (a->phases.size() == 1) return true;
    const Condition& Q = given[1];
    return (Q.in(a->whole, a->moles) > Q.value) == (Q.in(b->whole, b->moles) > Q.value) &&
           is_liquid(a->phases[1]) == is_liquid(b->phases[1]);
  };
  constexpr double stride = 1.0 / 64;
  Found before = state_at(0);
  for (double low = 0; low < 1;) {
    double high = std::min(low + stride, 1.0);
    Found after = state_at(high);
    while (!are_alike(before, after) && high - low > 1e-7) {
      const double middle = (low + high) / 2;
      const Found between = state_at(middle);
      if (Found answer = between ? settle(given, z, *between) : std::nullopt) return answer;
      const bool is_before = are_alike(before, between);
      (is_before ? low : high) = middle;
      (is_before ? before : after) = between;
    }
    Found answer = are_alike(before, after) ? std::nullopt : settle_between(given, z, before, after);
    if (!answer && after) answer = settle(given, z, *after);
    if (answer) return answer;
    low = high;
    before = after;
  }
  return std::nullopt;
}

Mixture::Found Mixture::with_whole_liquid(const Conditions& given, const Fractions& z,
                                          const MixtureState& state) const {
  const MixturePhase& gas = state.phases[1];
  const double beta = state.moles[1];
  Fractions x = z;
  for (const std::size_t i : present_in(z)) x[i] = (z[i] - beta * gas.x[i]) / (1 - beta);
  const auto liquid = phase_at(state.whole.T, state.whole.p, x, Branch::liquid);
  Found found = liquid ? coexist(given, z, state_of({*liquid, gas}, {1 - beta, beta})) : std::nullopt;
  if (!found || is_liquid(found->phases[1])) return std::nullopt;
  if (given[1].value == 0) return found;
  const State<double> whole = with_derivatives(*found);
  return whole.cv > 0 && whole.w > 0 ? found : std::nullopt;
}

Mixture::Found Mixture::solve(const Conditions& given, const Fractions& z, Branch branch) const {
  using P = Property;
  const auto [x, y] = given;
  Found answer;
  if (x.which == P::T && y.which == P::p) return from_T_p(x.value, y.value, z, branch);
  if (y.which == P::Q) {
    answer = from_quality(given, z);
    return answer && answer->phases.size() > 2 && branch == Branch::liquid ? with_whole_liquid(given, z, *answer)
                                                                           : answer;
  }
  if (x.which == P::T || x.which == P::p) return along(x, y, z, branch, given, answer);
  if (y.which == P::p) return along(y, x, z, branch, given, answer);
  // Each isotherm has one state of that density, or of that entropy.
  const Condition inner = x.which == P::rho ? x : y;
  const Condition outer = x.which == P::rho ? y : x;
  const auto state_at = [&](double T) { return along({P::T, T}, inner, z, branch, given, answer); };
  const auto miss = [&](double T) -> double {
    const Found state = state_at(T);
    return answer ? 0 : state ? state->whole.variable(outer.which) - outer.value : NAN;
  };
  const auto T = scanned_root(miss, range_of(z).T_low, range_of(z).T_high, x.which == P::rho ? 1 : 16);
  return answer || !T ? answer : state_at(*T);
}

MixtureState Mixture::flash(Inputs inputs, double x, double y, double Y, FlashOptions options) const {
  const auto is_valid = [](const Condition& one) {
    if (one.which == Property::Q) return one.value >= 0 && one.value <= 1;
    return std::isfinite(one.value) && (one.which > Property::rho || one.value > 0);
  };
  const Conditions given{
      {{variables_of(inputs).x, x}, {variables_of(inputs).y, y, options.molar_Q && is_given(inputs, Property::Q)}}};
  if (!std::ranges::all_of(given, is_valid) || !(Y >= 0 && Y <= 1)) return {Status::invalid_input, Y, {}, {}};
  const Fractions z = definition_.mole_fractions(Y);
  if (given[0].which == Property::T) {
    const Status early = range_status(x, inputs == Inputs::T_p ? y : 0, z, options.extrapolate);
    if (!has_answer(early)) return {early, Y, {}, {}};
  }
  Found state = solve(given, z, options.phase);
  if (!state) {
    const auto may_freeze_out = [&](std::size_t i) { return is_frozen(i, x); };
    const bool must_exist = inputs == Inputs::T_p && options.phase == Branch::equilibrium &&
                            std::ranges::none_of(present_in(z), may_freeze_out);
    return {must_exist ? Status::not_converged : Status::out_of_range, Y, {}, {}};
  }
  state->Y = Y;
  for (const Condition& one : given) {
    if (one.which == Property::p) state->whole.p = one.value;
  }
  for (MixturePhase& phase : state->phases)
    phase = phase_on_root(state->whole.T, state->whole.p, phase.x, phase.rho / phase.molar_mass);
  const auto is_met = [&](const Condition& one) {
    return std::abs(one.in(state->whole, state->moles) - one.value) <=
           1e-6 * (std::abs(one.value) + (one.which > Property::rho ? 1e3 : 0));
  };
  state->status =
      std::ranges::all_of(given, is_met) ? range_status(*state, z, options.extrapolate) : Status::not_converged;
  if (given[1].which != Property::Q) return *state;
  if (y == 1 || (y == 0 && state->phases.size() == 2))
    state->whole = static_cast<const State<double>&>(state->phases[y == 0 ? 0 : 1]);
  if (given[1].is_molar || y == 0 || y == 1) state->moles[1] = y;
  if (!given[1].is_molar || y == 0 || y == 1) state->whole.Q = y;
  return *state;
}

}  // namespace helmflash::reference
