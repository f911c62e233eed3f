#include <fmt/format.h>

#include <algorithm>
#include <helmflash/core/reference/gibbs_curve.hpp>
#include <helmflash/tests/sweeps/mixture_check.hpp>
#include <mutex>

namespace helmflash::test {
namespace {

using Count = std::size_t MixtureTally::*;
constexpr std::size_t most_faults = 40;

struct Fault {
  Count count;
  std::string what;
};

void note(const Fault& fault, MixtureTally& tally) {
  ++(tally.*fault.count);
  if (tally.faults.size() < most_faults) tally.faults.push_back(fault.what);
}

Fault fault_of(Status status) {
  return {status == Status::not_converged ? &MixtureTally::not_converged : &MixtureTally::refused,
          std::string(name_of(status))};
}

int count_of_phases(double phase) {
  return phase >= double(Phase::two_phase) ? int(phase) - int(Phase::two_phase) + 2 : 1;
}

void count_state(double phase, MixtureTally& tally) {
  ++tally.states;
  tally.two_phase += phase == double(Phase::two_phase) ? 1 : 0;
  tally.three_phase += phase == double(Phase::three_phase) ? 1 : 0;
}

/// The liquid's, the gas's and the second liquid's.
constexpr std::array density_columns{P::rho_liquid, P::rho_gas, P::rho_second_liquid};
constexpr std::array fraction_columns{P::x_liquid_1, P::x_gas_1, P::x_second_liquid_1};

/// The states of one T and p.
class Certifier {
 public:
  Certifier(const reference::Mixture& exact, const Result& answers, double T, double p)
      : exact_(exact), definition_(exact.definition()), answers_(answers), T_(T), p_(p) {}

  std::optional<Fault> fault_in(std::size_t row, double Y) {
    const Status status = answers_.status[row];
    if (status != Status::ok) {
      const bool is_right = status != Status::not_converged && exact_.flash(Inputs::T_p, T_, p_, Y).status == status;
      return is_right ? std::nullopt : std::optional(fault_of(status));
    }
    std::optional<Fault> fault = fault_in_answer(row, definition_.mole_fractions(Y));
    // A fourth phase has no columns of its own.
    if (fault && answers_[P::phase][row] == double(Phase::three_phase)) {
      const auto state = exact_.flash(Inputs::T_p, T_, p_, Y);
      const auto agrees = [&](P which) {
        return std::abs(answers_[which][row] / exact_.property(state, which) - 1) < 1e-7;
      };
      if (state.phases.size() == 4 && agrees(P::rho) && agrees(P::second_liquid)) return std::nullopt;
    }
    return fault;
  }

 private:
  std::optional<reference::MixturePhase> phase_of(const reference::Fractions& x, double rho) const {
    for (const auto& root : exact_.outer_roots(T_, p_, x)) {
      if (!root || std::abs(root->rho * definition_.molar_mass(x) / rho - 1) > 1e-6) continue;
      reference::MixturePhase phase = exact_.homogeneous(T_, root->rho, x);
      // Beside a critical point the pressure hardly fixes the density.
      if (std::abs(phase.rho / rho - 1) < 1e-9 + 1e-13 * p_ / (rho * phase.dp_drho)) return phase;
    }
    return std::nullopt;
  }

  std::optional<Fault> fault_in_answer(std::size_t row, const reference::Fractions& z) {
    const auto at = [&](P which) { return answers_[which][row]; };
    const int count = count_of_phases(at(P::phase));
    reference::MixtureState state{.whole = {.T = T_, .p = p_}, .phases = {}};
    for (int k = 0; k < count; ++k) {
      reference::Fractions x = z;
      for (const std::size_t i : reference::present_in(z))
        x[i] = count > 1 ? at(of_component(fraction_columns[k], int(i))) : z[i];
      const auto phase = phase_of(x, at(count > 1 ? density_columns[k] : P::rho));
      if (!phase || !(phase->cv > 0)) return Fault{&MixtureTally::false_root, "false root"};
      state.phases.push_back(*phase);
    }
    if (!(at(P::cv) > 0 && at(P::w) > 0)) return Fault{&MixtureTally::inexact, "cv or w is not positive"};
    if (count == 1 && !has_entropy(state.phases[0].s, row)) return Fault{&MixtureTally::inexact, "another entropy"};
    if (count > 1 && !coexist(state, z, row)) return Fault{&MixtureTally::inexact, "inexact"};
    const bool is_binary = reference::present_in(z).size() == 2 && z.size() == 2;
    if (is_binary && !curve_) curve_.emplace(exact_, T_, p_, z);
    const reference::TrialPhase trial = is_binary ? curve_->lowest_trial(state.phases) : exact_.lowest_trial(state, z);
    if (trial.height > -1e-10) return std::nullopt;
    return Fault{&MixtureTally::wrong_split,
                 fmt::format("{} phases, and one {:.2g} RT below them at x = {:.6g}, {:.6g} mol/m3", count,
                             -trial.height, fmt::join(trial.x, " "), trial.rho)};
  }

  bool has_entropy(double s, std::size_t row) const {
    return std::abs(answers_[P::s][row] - s) < 1e-7 * (std::abs(s) + answers_[P::cv][row]);
  }

  /// Whether the phases share a tangent plane and add up to the feed.
  bool coexist(const reference::MixtureState& state, const reference::Fractions& z, std::size_t row) const {
    const double Q = answers_[P::Q][row];
    const double second = state.phases.size() == 3 ? answers_[P::second_liquid][row] : 0;
    const std::array shares{1 - Q - second, Q, second};
    double volume = 0;
    double entropy = 0;
    for (std::size_t k = 0; k < state.phases.size(); ++k) {
      volume += shares[k] / state.phases[k].rho;
      entropy += shares[k] * state.phases[k].s;
    }
    bool is_right = has_entropy(entropy, row) && std::abs(volume * answers_[P::rho][row] - 1) < 1e-9 &&
                    std::ranges::min(shares) > -1e-15;
    for (const std::size_t i : reference::present_in(z)) {
      double moles = 0;
      double rounding = 0;
      for (std::size_t k = 0; k < state.phases.size(); ++k) {
        const reference::MixturePhase& phase = state.phases[k];
        moles += shares[k] * phase.x[i] / phase.molar_mass;
        rounding += 1e-15 * phase.x[i] / phase.molar_mass;
        is_right = is_right && std::abs(phase.ln_f[i] - state.phases[0].ln_f[i]) < 1e-9;
      }
      const double fed = z[i] / definition_.molar_mass(z);
      is_right = is_right && std::abs(moles - fed) < 1e-10 * fed + rounding;
    }
    return is_right;
  }

  const reference::Mixture& exact_;
  const MixtureDefinition& definition_;
  const Result& answers_;
  double T_, p_;
  std::optional<reference::GibbsCurve> curve_;
};

/// Two states may share these inputs: by Q where the dome is retrograde, and by the others where warming shrinks the
/// mixture.
bool has_twins(Inputs inputs) { return inputs == Inputs::rho_p || inputs == Inputs::T_s || is_given(inputs, P::Q); }

std::vector<P> columns_to_certify(const Mixture& mixture) {
  std::vector<P> columns{P::T, P::p, P::rho, P::s, P::phase, P::Q, P::second_liquid, P::cv, P::w};
  columns.insert(columns.end(), density_columns.begin(), density_columns.end());
  for (int i = 0; i < std::ssize(mixture.definition().components); ++i) {
    for (const P first : fraction_columns) columns.push_back(of_component(first, i));
  }
  return columns;
}

reference::Fractions gas_of(const Mixture& mixture, const Result& answer) {
  reference::Fractions gas;
  for (int i = 0; i < std::ssize(mixture.definition().components); ++i)
    gas.push_back(answer[of_component(P::x_gas_1, i)][0]);
  return gas;
}

/// Whether the answer to those inputs is an equilibrium that has them, by the reference.
bool is_twin(const Mixture& mixture, const reference::Mixture& exact, Inputs inputs, double x, double y, double Y,
             const Options& options = {}) {
  const std::vector<double> Ys(mixture.definition().has_two_streams() ? 1 : 0, Y);
  const Result answer = mixture.eval(inputs, {&x, 1}, {&y, 1}, Ys, columns_to_certify(mixture), options);
  if (answer.status[0] != Status::ok) return false;
  if (options.molar_Q) {
    const double gas = answer[P::Q][0] * mixture.definition().molar_mass(mixture.definition().mole_fractions(Y));
    if (!(std::abs(gas / mixture.definition().molar_mass(gas_of(mixture, answer)) - y) < 1e-8)) return false;
  }
  const double T = answer[P::T][0];
  double p = answer[P::p][0];
  if (inputs == Inputs::p_Q) {
    // Where the line of one Q turns back in p, rounding in Q may leave no state with just this p. The phases are then
    // proved at their own pressure, which must meet the round trip's bound.
    const reference::Fractions gas = gas_of(mixture, answer);
    p = exact.homogeneous(T, answer[P::rho_gas][0] / mixture.definition().molar_mass(gas), gas).p;
  }
  return std::abs(p / answer[P::p][0] - 1) < 1e-8 && !Certifier(exact, answer, T, p).fault_in(0, Y);
}

MixturePoints one_in(std::size_t every, const MixturePoints& points) {
  MixturePoints some;
  for (std::size_t i = 0; i < points.size(); i += every) {
    some.add(points.x[i], points.y[i]);
    if (!points.Y.empty()) some.Y.push_back(points.Y[i]);
  }
  return some;
}

}  // namespace

void MixtureTally::add(const MixtureTally& other) {
  using T = MixtureTally;
  for (const Count count : {&T::states, &T::two_phase, &T::three_phase, &T::not_converged, &T::refused, &T::false_root,
                            &T::wrong_split, &T::inexact})
    this->*count += other.*count;
  faults.insert(faults.end(), other.faults.begin(), other.faults.end());
  faults.resize(std::min(faults.size(), most_faults));
}

void check_equilibria(const Mixture& mixture, const reference::Mixture& exact, const MixturePoints& points,
                      const Options& options, MixtureTally& tally) {
  const Result answers = mixture.eval(Inputs::T_p, points.x, points.y, points.Y, columns_to_certify(mixture), options);
  std::vector<std::size_t> starts;
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (i == 0 || points.x[i] != points.x[i - 1] || points.y[i] != points.y[i - 1]) starts.push_back(i);
  }
  starts.push_back(points.size());
  std::mutex turn;
  parallel_tasks(starts.size() - 1, 0, [&](std::size_t group) {
    MixtureTally own;
    Certifier certifier(exact, answers, points.x[starts[group]], points.y[starts[group]]);
    for (std::size_t i = starts[group]; i < starts[group + 1]; ++i) {
      count_state(answers[P::phase][i], own);
      if (const auto fault = certifier.fault_in(i, points.Y_of(i)))
        note({fault->count, fmt::format("{}: T={} p={} Y={}", fault->what, points.x[i], points.y[i], points.Y_of(i))},
             own);
    }
    const std::lock_guard lock(turn);
    tally.add(own);
  });
}

void round_trip(const Mixture& mixture, Inputs given, const MixturePoints& points, Inputs inputs,
                const Options& options, MixtureTally& tally) {
  const std::vector<P> wanted{
      P::T,          P::p,       P::rho,           P::h,      P::s, P::u, P::cv, P::Q, P::K_s, P::phase,
      P::rho_liquid, P::rho_gas, P::second_liquid, P::Q_molar};
  const Result start = mixture.eval(given, points.x, points.y, points.Y, wanted, options);
  const std::vector<double>& x = start[variables_of(inputs).x];
  std::vector<double> y = start[options.molar_Q ? P::Q_molar : variables_of(inputs).y];
  for (std::size_t i = 0; i < points.size() && is_given(inputs, P::Q); ++i) {
    if (start[P::phase][i] == double(Phase::two_phase) && start[P::second_liquid][i] > 0) y[i] = NAN;
  }
  const Result end = mixture.eval(inputs, x, y, points.Y, wanted, options);
  std::optional<reference::Mixture> built;
  const auto exact = [&]() -> const reference::Mixture& {
    return built ? *built : built.emplace(mixture.definition());
  };
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (start.status[i] == Status::solid || (start.status[i] == Status::ok && std::isnan(y[i]))) continue;
    const auto fault = [&](Count count, std::string_view what) {
      note({count, fmt::format("{}: ({}) = {}, {}, Y={} came back from ({}{}) = {}, {} as T={} p={} Q={}, not Q={}",
                               what, name_of(given), points.x[i], points.y[i], points.Y_of(i), name_of(inputs),
                               options.molar_Q ? "_molar" : "", x[i], y[i], end[P::T][i], end[P::p][i], end[P::Q][i],
                               start[P::Q][i])},
           tally);
    };
    count_state(start[P::phase][i], tally);
    if (start.status[i] != Status::ok || end.status[i] != Status::ok) {
      const Fault failure = fault_of(std::max(start.status[i], end.status[i]));
      fault(failure.count, failure.what);
      continue;
    }
    // What a split gains goes as the least share times the fourth power of the phases' difference, and may be lost in
    // rounding.
    const Result& split = start[P::phase][i] < end[P::phase][i] ? end : start;
    const double second = split[P::phase][i] == double(Phase::three_phase) ? split[P::second_liquid][i] : NAN;
    const double Q = split[P::Q][i];
    const double share = std::fmin(std::min(Q, 1 - Q), std::fmin(second, 1 - Q - second));
    const bool is_critical = split[P::rho_liquid][i] < 1.01 * split[P::rho_gas][i];
    const bool is_marginal =
        share < 1e-8 || share * std::pow(1 - split[P::rho_gas][i] / split[P::rho_liquid][i], 4) < 1e-10;
    // h and s are sums of terms that cancel, and keep 14 digits of the largest. By dh = T ds + dp / rho, they fix p
    // only to that error times rho. A boiling liquid is so soft that this is a large part of its volume: as much gas as
    // that may come or go.
    const double terms = std::abs(start[P::h][i]) + start[P::T][i] * (std::abs(start[P::s][i]) + start[P::cv][i]);
    const double p_blur = inputs == Inputs::h_s ? 2e-14 * terms * start[P::rho][i] : 0;
    const double blur = p_blur / std::min(start[P::K_s][i], end[P::K_s][i]);
    const auto differs = [&](P which, double scale, double more) {
      return !(std::abs(end[which][i] - start[which][i]) <= (is_critical ? 1e-5 : 1e-8) * scale + more);
    };
    const bool has_other_phases = count_of_phases(start[P::phase][i]) != count_of_phases(end[P::phase][i]) &&
                                  !is_marginal && !(Q * split[P::rho][i] / split[P::rho_gas][i] < blur);
    const double rho = start[P::rho][i];
    const bool is_inexact = differs(P::T, start[P::T][i], std::min(blur, 1e-7) * start[P::T][i]) ||
                            differs(P::rho, rho * (1 + 1e-4 * rho * 1e5 / start[P::K_s][i]), blur * rho) ||
                            differs(P::p, start[P::p][i] + 1e-3 * start[P::K_s][i], p_blur) ||
                            std::abs(end[P::Q][i] - start[P::Q][i]) > 0.01;
    if (!has_other_phases && !is_inexact) continue;
    if (has_twins(inputs) && is_twin(mixture, exact(), inputs, x[i], y[i], points.Y_of(i), options)) continue;
    has_other_phases ? fault(&MixtureTally::wrong_split, "other phases") : fault(&MixtureTally::inexact, "inexact");
  }
}

void check_three_phases(const Mixture& mixture, const reference::Mixture& exact,
                        const std::vector<reference::MixtureState>& states, Inputs inputs, MixtureTally& tally) {
  for (const reference::MixtureState& state : states) {
    if (is_given(inputs, P::Q) && exact.is_liquid(state.phases[1])) continue;
    const double x = state.whole.variable(variables_of(inputs).x);
    const double y = state.whole.variable(variables_of(inputs).y);
    const std::vector<P> columns{P::T, P::p, P::rho, P::Q, P::second_liquid, P::phase};
    const Result found = mixture.eval(inputs, {&x, 1}, {&y, 1}, {&state.Y, 1}, columns);
    count_state(found[P::phase][0], tally);
    const auto agrees = [&](P which) { return std::abs(found[which][0] / exact.property(state, which) - 1) < 1e-6; };
    if (found.status[0] == Status::solid || std::ranges::all_of(columns, agrees)) continue;
    if (found.status[0] == Status::ok && has_twins(inputs) && is_twin(mixture, exact, inputs, x, y, state.Y)) continue;
    const Fault fault =
        found.status[0] == Status::ok ? Fault{&MixtureTally::wrong_split, "other phases"} : fault_of(found.status[0]);
    note({fault.count, fmt::format("{}: three phases at T={} p={} from ({}) = {}, {}, Y={}", fault.what, state.whole.T,
                                   state.whole.p, name_of(inputs), x, y, state.Y)},
         tally);
  }
}

MixtureTally check_mixture(const Mixture& mixture, std::size_t count, std::size_t every, std::uint64_t seed) {
  const reference::Mixture exact(mixture.definition());
  const bool is_binary = mixture.definition().has_two_streams() && mixture.definition().components.size() == 2;
  const AimedStates aimed =
      is_binary ? aim_at_binary(exact, count, seed) : AimedStates{aim_at_boundaries(mixture, count, seed), {}};
  MixtureTally tally;
  check_equilibria(mixture, exact, aimed.points, {}, tally);
  for (const Inputs inputs : all_inputs()) {
    if (inputs == Inputs::T_p) continue;
    const bool is_main = inputs == Inputs::p_h || inputs == Inputs::rho_u || is_given(inputs, P::Q);
    round_trip(mixture, Inputs::T_p, one_in(is_main ? every : 10 * every + 3, aimed.points), inputs, {}, tally);
    if (is_given(inputs, P::Q))
      round_trip(mixture, Inputs::T_p, one_in(3 * every + 1, aimed.points), inputs, {.molar_Q = true}, tally);
    check_three_phases(mixture, exact, aimed.three_phase, inputs, tally);
  }
  return tally;
}

}  // namespace helmflash::test
