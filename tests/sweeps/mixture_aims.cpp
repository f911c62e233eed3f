#include <fmt/format.h>

#include <algorithm>
#include <helmflash/core/reference/gibbs_curve.hpp>
#include <helmflash/core/text.hpp>
#include <helmflash/tests/sweeps/mixture_aims.hpp>

namespace helmflash::test {
namespace {

using reference::MixtureState;

bool have_pair(const std::string& first, const std::string& second) {
  const FluidDefinition& a = fluid_named(first).definition();
  const FluidDefinition& b = fluid_named(second).definition();
  try {
    return substance_of(first) != substance_of(second) && !pair_for(a, b, {}).first.empty();
  } catch (const InputError&) {
    return false;
  }
}

double hottest_critical(const MixtureDefinition& mixture) {
  return std::ranges::max(mixture.components, {}, &FluidDefinition::T_reducing).T_reducing;
}

double logit_of(const reference::MixturePhase& phase) { return std::log(phase.x[0] / phase.x[1]); }

/// The first stream's share of the liquid and of the gas, or NaN.
std::array<double, 2> tie_line(const Mixture& mixture, double T, double p, double Y) {
  const Result ends = mixture.eval(Inputs::T_p, {&T, 1}, {&p, 1}, {&Y, 1}, {P::Y_liquid, P::Y_gas});
  return {ends.columns[0][0], ends.columns[1][0]};
}

/// Follows the middle of the tie line up an isobar, until it vanishes. Returns T and Y there.
std::array<double, 2> critical_on_isobar(const Mixture& mixture, double p) {
  double T = mixture.definition().T_min + 50;
  double Y = 0.5;
  for (double step = 8; step > 1e-7;) {
    const auto [liquid, gas] = tie_line(mixture, T + step, p, Y);
    if (std::isnan(liquid)) {
      step /= 2;
    } else {
      T += step;
      Y = (liquid + gas) / 2;
    }
  }
  return {T, Y};
}

class BinaryAims {
 public:
  BinaryAims(const reference::Mixture& exact, std::uint64_t seed)
      : exact_(exact), range_(exact.definition()), random_(seed) {}

  AimedStates run(std::size_t count) {
    for (int turn = int(random_.uniform(0, 10)); aimed_.points.size() < count; ++turn) {
      const double T = turn % 10 == 0 ? random_.uniform(range_.T_min, range_.T_max) : cold_T();
      const double p = turn % 10 == 0   ? random_.log_uniform(10, range_.p_max)
                       : turn % 10 <= 2 ? random_.log_uniform(5e6, range_.p_max)
                       : turn % 10 <= 6 ? beside_vapour_pressure(T)
                                        : in_dome(T);
      const std::vector<MixtureState> lines = tie_lines(T, p);
      add_group(T, p, lines);
      if (!lines.empty() && turn % 3 == 0) aim_at_end_of(lines[std::size_t(random_.uniform(0, double(lines.size())))]);
    }
    for (auto* column : {&aimed_.points.x, &aimed_.points.y, &aimed_.points.Y}) column->resize(count);
    return aimed_;
  }

 private:
  static constexpr std::size_t group_size = 10;

  /// Half lie where the lighter component has a liquid of its own, if it does anywhere.
  double cold_T() {
    const double lighter = std::min(range_.components[0].T_reducing, range_.components[1].T_reducing);
    const bool is_colder = random_.uniform() < 0.5 && lighter > range_.T_min;
    return random_.uniform(range_.T_min,
                           std::min(1.08 * (is_colder ? lighter : hottest_critical(range_)), range_.T_max));
  }

  /// Above the critical point, the critical pressure.
  double boiling_pressure(std::size_t i, double T) const {
    const Fluid& pure = fluid_named(range_.components[i].name);
    return T < pure.fixed_points().T_critical ? vapour_pressure(pure, T) : pure.fixed_points().p_critical;
  }

  double beside_vapour_pressure(double T) {
    const double own = boiling_pressure(random_.uniform() < 0.5 ? 0 : 1, T);
    return own * (1 + random_.sign() * random_.log_uniform(1e-5, 0.5));
  }

  double in_dome(double T) {
    const std::array own{boiling_pressure(0, T), boiling_pressure(1, T)};
    return random_.log_uniform(std::ranges::min(own), 1.5 * (own[0] + own[1]));
  }

  /// Newton's method, for a feed in the middle of those two phases.
  std::optional<MixtureState> tie_line_near(const MixtureState& near, double T, double p) const {
    const MixtureState start = reference::state_of(near.phases, {0.5, 0.5});
    const reference::Fractions z{(start.phases[0].x[0] + start.phases[1].x[0]) / 2,
                                 (start.phases[0].x[1] + start.phases[1].x[1]) / 2};
    const auto found = exact_.coexist({{{P::T, T}, {P::p, p}}}, z, start);
    const auto is_on_outer_root = [&](const reference::MixturePhase& phase) {
      return std::ranges::any_of(exact_.outer_roots(T, p, phase.x), [&](const auto& root) {
        return root && std::abs(root->delta / phase.delta - 1) < 1e-6;
      });
    };
    return found && std::ranges::all_of(found->phases, is_on_outer_root) ? found : std::nullopt;
  }

  std::vector<MixtureState> tie_lines(double T, double p) const {
    std::vector<MixtureState> lines;
    for (const auto& [a, b] : reference::GibbsCurve(exact_, T, p, {0.5, 0.5}).rough_tie_lines()) {
      if (const auto line = tie_line_near(reference::state_of({a, b}, {0.5, 0.5}), T, p)) lines.push_back(*line);
    }
    return lines;
  }

  double Y_of(const reference::Fractions& x) const {
    return x[0] * range_.components[0].molar_mass / range_.molar_mass(x);
  }

  void add_group(double T, double p, const std::vector<MixtureState>& lines) {
    if (T < range_.T_min || T > range_.T_max || p > range_.p_max) return;
    for (std::size_t k = 0; k < group_size; ++k) {
      double logit = k % 2 == 0 ? random_.uniform(-4, 4) : random_.uniform(-14, 14);
      if (k >= 3 && !lines.empty()) {
        const MixtureState& line = lines[k % lines.size()];
        const std::array ends{logit_of(line.phases[0]), logit_of(line.phases[1])};
        const double length = std::min(std::abs(ends[0] - ends[1]), 1.0);
        logit = k < 6 ? std::lerp(ends[0], ends[1], random_.uniform(-0.2, 1.2))
                      : ends[k / 2 % 2] + random_.sign() * random_.log_uniform(1e-6, 1) * length;
      }
      aimed_.points.add(T, p);
      logit = std::clamp(logit, -20.0, 20.0);
      const double Y = Y_of({1 / (1 + std::exp(-logit)), 1 / (1 + std::exp(logit))});
      aimed_.points.Y.push_back(k == 1 && random_.uniform() < 0.2 ? std::round(Y) : Y);
    }
  }

  /// Follows a tie line in T or in p until it ends or stops being stable, and aims at both sides of that place.
  void aim_at_end_of(MixtureState line) {
    const bool in_T = random_.uniform() < 0.5;
    const double direction = random_.uniform() < 0.7 ? 1 : -1;
    const auto moved = [&](double by) {
      return std::array{line.whole.T * std::exp(in_T ? 0.1 * by : 0), line.whole.p * std::exp(in_T ? 0 : by)};
    };
    reference::TrialPhase third;
    for (double step = 0.3; step > 1e-5;) {
      const auto [T, p] = moved(direction * step);
      if (T < range_.T_min || T > range_.T_max || p > range_.p_max || p < 1e-3) return;
      const std::optional<MixtureState> next = tie_line_near(line, T, p);
      const reference::TrialPhase trial = next ? exact_.lowest_trial(*next, {0.5, 0.5}) : reference::TrialPhase();
      if (trial.height < -1e-10) third = trial;
      if (next && trial.height > -1e-10) {
        line = *next;
      } else {
        step /= 3;
      }
    }
    if (third.height < 0) add_three_phases(line, third);
    for (int k = 0; k < 4; ++k) {
      const auto [T, p] = moved(direction * (k == 0 ? 1 : -1) * random_.log_uniform(1e-5, 0.1));
      std::vector<MixtureState> lines = tie_lines(T, p);
      lines.insert(lines.begin(), tie_line_near(line, T, p).value_or(line));
      add_group(T, p, lines);
    }
  }

  void add_three_phases(const MixtureState& line, const reference::TrialPhase& third) {
    std::vector phases = line.phases;
    phases.push_back(exact_.homogeneous(line.whole.T, third.rho, third.x));
    std::vector<double> moles(3);
    for (double& own : moles) own = random_.log_uniform(0.01, 1);
    const double sum = moles[0] + moles[1] + moles[2];
    reference::Fractions z(2);
    for (std::size_t k = 0; k < 3; ++k) {
      moles[k] /= sum;
      for (std::size_t i = 0; i < 2; ++i) z[i] += moles[k] * phases[k].x[i];
    }
    const MixtureState start = reference::state_of(phases, moles);
    auto state = exact_.coexist({{{P::T, line.whole.T}, {P::rho, start.whole.rho}}}, z, start);
    if (!state || std::ranges::min(state->moles) < 1e-4 || exact_.lowest_trial(*state, z).height < -1e-10) return;
    state->Y = Y_of(z);
    aimed_.three_phase.push_back(*state);
  }

  const reference::Mixture& exact_;
  const MixtureDefinition& range_;
  Random random_;
  AimedStates aimed_;
};

}  // namespace

std::vector<std::string> every_binary() {
  const std::vector<std::string> names = builtin_fluid_names();
  std::vector<std::string> binaries;
  for (std::size_t i = 0; i < names.size(); ++i) {
    for (std::size_t j = i + 1; j < names.size(); ++j) {
      if (have_pair(names[i], names[j])) binaries.push_back(names[i] + "/" + names[j]);
    }
  }
  return binaries;
}

std::vector<std::string> seeded_mixtures(std::size_t count) {
  std::vector<std::string> mixtures;
  const std::vector<std::string> all = builtin_fluid_names();
  for (Random random(26); mixtures.size() < count;) {
    const std::size_t index = mixtures.size();
    // Few fluids have a pair with water.
    const std::size_t size = index % 3 == 0 ? 3 + index / 3 % 4 : 3 + index * 5 / 3 % 6;
    std::vector<std::string> names(index % 3 == 0 ? 1 : 0, "water");
    for (int attempt = 0; attempt < 200 && names.size() < size; ++attempt) {
      const std::string& next = all[std::size_t(random.uniform(0, double(all.size())))];
      if (std::ranges::all_of(names, [&](const std::string& name) { return have_pair(name, next); }))
        names.push_back(next);
    }
    if (names.size() < size) continue;
    const std::size_t in_first = index % 2 == 0 ? size : 1 + index / 2 % (size - 1);
    std::vector<std::string> streams;
    for (const auto& [begin, end] : {std::pair<std::size_t, std::size_t>(0, in_first), {in_first, size}}) {
      std::vector<double> amounts;
      double sum = 0;
      for (std::size_t i = begin; i < end; ++i) sum += amounts.emplace_back(random.log_uniform(0.03, 1));
      std::vector<std::string> shares;
      for (std::size_t i = begin; i < end; ++i)
        shares.push_back(fmt::format("{}:{:.4f}", names[i], amounts[i - begin] / sum));
      if (end > begin) streams.push_back(end - begin == 1 ? names[begin] : fmt::to_string(fmt::join(shares, "+")));
    }
    mixtures.push_back(fmt::to_string(fmt::join(streams, "/")));
  }
  return mixtures;
}

Mixture mixture_named(const std::string& name) {
  const std::vector<std::string> streams = split(name, '/');
  return Mixture(streams[0], streams.size() > 1 ? streams[1] : "");
}

AimedStates aim_at_binary(const reference::Mixture& exact, std::size_t count, std::uint64_t seed) {
  return BinaryAims(exact, seed).run(count);
}

MixturePoints aim_at_spray(const Mixture& mixture, std::size_t groups, std::size_t group_size, std::uint64_t seed) {
  const MixtureDefinition& range = mixture.definition();
  const Fluid fuel(range.components[0]);
  const FixedPoints fixed = fuel.fixed_points();
  Random random(seed);
  MixturePoints points;
  double critical_p = 0;
  std::array<double, 2> critical{};
  for (std::size_t group = 0; group < groups; ++group) {
    double T = random.uniform(range.T_min, group % 2 == 0 ? range.T_max : 1.1 * fixed.T_critical);
    double p = random.log_uniform(group % 3 == 0 ? 10 : 1e5, std::min(range.p_max, highest_pressure(fuel, T)));
    double middle = 0.5;
    if (group % 5 == 1) {
      if (group % 25 == 1)
        critical = critical_on_isobar(mixture, critical_p = random.log_uniform(1.02 * fixed.p_critical, 6e7));
      T = critical[0] + random.log_uniform(1e-6, 5) * (random.uniform() < 0.8 ? -1 : 1);
      p = critical_p;
      middle = critical[1];
    } else if (group % 10 == 4) {
      T = random.uniform(range.T_min + 30, fixed.T_critical);
      p = vapour_pressure(fuel, T) * (1 + random.sign() * random.log_uniform(1e-6, 0.3));
      middle = 1 - 0.1 * std::abs(1 - vapour_pressure(fuel, T) / p) * range.components[1].molar_mass /
                       range.components[0].molar_mass;
    }
    const std::array ends = tie_line(mixture, T, p, middle);
    for (std::size_t k = 0; k < group_size; ++k) {
      double Y = random.uniform();
      const double kind = random.uniform();
      const double end = ends[k % 2];
      if (kind < 0.15) Y = kind < 0.03 ? double(k % 2) : std::abs(double(k % 2) - random.log_uniform(1e-10, 0.1));
      if (kind > 0.8 && !std::isnan(end)) Y = end + random.sign() * random.log_uniform(1e-7, 0.1) * end * (1 - end);
      if (kind > 0.3 && kind <= 0.8 && middle != 0.5)
        Y = middle + random.sign() * random.log_uniform(1e-4, 1) * middle * (1 - middle);
      points.add(T, p);
      points.Y.push_back(Y);
    }
  }
  return points;
}

MixturePoints aim_at_boundaries(const Mixture& mixture, std::size_t count, std::uint64_t seed) {
  const MixtureDefinition& range = mixture.definition();
  Random random(seed);
  MixturePoints points;
  while (points.size() < count) {
    const std::vector<double> Y(range.has_two_streams() ? 1 : 0, random.uniform());
    const auto draw = [&] {
      const double hottest = random.uniform() < 0.9 ? std::min(hottest_critical(range), range.T_max) : range.T_max;
      return std::array{random.uniform(range.T_min, hottest),
                        random.log_uniform(random.uniform() < 0.3 ? 100 : 1e5, range.p_max)};
    };
    const std::array from = draw();
    const std::array to = draw();
    const auto at = [&](double part) {
      return std::array{std::lerp(from[0], to[0], part), from[1] * std::pow(to[1] / from[1], part)};
    };
    const auto phases_at = [&](double part) {
      const auto [T, p] = at(part);
      const double phase = mixture.eval(Inputs::T_p, {&T, 1}, {&p, 1}, Y, {P::phase})[P::phase][0];
      return phase == double(Phase::supercritical) || std::isnan(phase) ? double(Phase::gas) : phase;
    };
    std::vector parts{0.0, 1.0};
    if (const double first = phases_at(0); first != phases_at(1)) {
      std::array bracket{0.0, 1.0};
      for (int step = 0; step < 25; ++step) {
        const double middle = (bracket[0] + bracket[1]) / 2;
        bracket[phases_at(middle) == first ? 0 : 1] = middle;
      }
      for (const double side : {-1, 1, -1, 1}) parts.push_back(bracket[0] + side * random.log_uniform(1e-6, 0.1));
    }
    for (const double part : parts) {
      if (part < 0 || part > 1 || points.size() == count) continue;
      points.add(at(part)[0], at(part)[1]);
      points.Y.insert(points.Y.end(), Y.begin(), Y.end());
    }
  }
  return points;
}

MixturePoints any_points(const Mixture& mixture, std::size_t count, std::uint64_t seed) {
  const MixtureDefinition& range = mixture.definition();
  Random random(seed);
  MixturePoints points;
  while (points.size() < count) {
    const bool is_cold = points.size() % 2 == 0;
    points.add(
        random.uniform(range.T_min + 25, is_cold ? std::min(1.05 * hottest_critical(range), range.T_max) : range.T_max),
        random.log_uniform(1e4, is_cold ? 1e7 : 0.8 * range.p_max));
    if (range.has_two_streams()) points.Y.push_back(random.uniform());
  }
  return points;
}

}  // namespace helmflash::test
