// Phases that coexist: the state that they make, and Newton's method on their conditions, with differences.
#include <helmflash/core/numerics/gauss_jordan.hpp>
#include <helmflash/core/reference/mixture.hpp>
#include <numeric>

namespace helmflash::reference {
namespace {

/// Phase 1 counts as the gas.
State<double> whole_of(const std::vector<MixturePhase>& phases, const std::vector<double>& moles) {
  if (phases.size() == 1) return phases[0];
  State<double> whole{.T = phases[1].T, .p = phases[1].p, .h = 0, .s = 0, .u = 0, .two_phase = true};
  double mass = 0;
  for (std::size_t k = 0; k < phases.size(); ++k) mass += moles[k] * phases[k].molar_mass;
  double volume = 0;
  for (std::size_t k = 0; k < phases.size(); ++k) {
    const double share = moles[k] * phases[k].molar_mass / mass;
    volume += share / phases[k].rho;
    whole.h += share * phases[k].h;
    whole.s += share * phases[k].s;
    whole.u += share * phases[k].u;
  }
  whole.rho = 1 / volume;
  whole.Q = moles[1] * phases[1].molar_mass / mass;
  return whole;
}

double ideal_pressure(const MixturePhase& phase) {
  return phase.rho / phase.molar_mass * conventions::mixture_gas_constant * phase.T;
}

/// The unknowns are each phase's ln c of each present component, then each phase's moles, then ln T.
class Coexistence {
 public:
  Coexistence(const Mixture& mixture, const Conditions& given, const Fractions& z, const MixtureState& start)
      : mixture_(mixture), given_(given), z_(z), present_(present_in(z)), count_(start.phases.size()) {
    for (const MixturePhase& phase : start.phases) {
      for (const std::size_t i : present_) at_.push_back(std::log(phase.x[i] * phase.rho / phase.molar_mass));
    }
    at_.insert(at_.end(), start.moles.begin(), start.moles.end());
    at_.push_back(std::log(given[0].which == Property::T ? given[0].value : start.phases[0].T));
  }

  std::optional<MixtureState> solve() {
    double last_size = HUGE_VAL;
    for (int iteration = 0; iteration < 60; ++iteration) {
      std::vector<MixturePhase> phases;
      for (std::size_t k = 0; k < count_; ++k) phases.push_back(phase_of(at_, k));
      if (!are_distinct_and_stiff(phases)) break;
      const std::vector<double> step = newton_step(phases);
      double size = 0;
      for (const double part : step) size += std::abs(part);
      if (!std::isfinite(size)) break;
      // Near a critical point the steps end as rounding error.
      if (last_size < 1e-9 || (size < 1e-6 && size > last_size / 2)) return state_of(phases, moles_of(at_));
      last_size = size;
      const double length = damping(step, phases);
      for (std::size_t j = 0; j < at_.size(); ++j) at_[j] += step[j] / length;
    }
    return std::nullopt;
  }

 private:
  std::size_t first_mole() const { return count_ * present_.size(); }

  std::vector<double> moles_of(const std::vector<double>& at) const {
    return {at.begin() + std::ptrdiff_t(first_mole()), at.end() - 1};
  }

  MixturePhase phase_of(const std::vector<double>& at, std::size_t k) const {
    Fractions x = z_;
    double rho = 0;
    for (std::size_t j = 0; j < present_.size(); ++j) rho += x[present_[j]] = std::exp(at[k * present_.size() + j]);
    for (const std::size_t i : present_) x[i] /= rho;
    return mixture_.homogeneous(std::exp(at.back()), rho, x);
  }

  bool are_distinct_and_stiff(const std::vector<MixturePhase>& phases) const {
    for (std::size_t k = 0; k < count_; ++k) {
      if (!(phases[k].dp_drho > 0)) return false;
      for (std::size_t other = 0; other < k; ++other) {
        if (distance(phases[k], phases[other], z_) < 1e-4) return false;
      }
    }
    return true;
  }

  /// Equal fugacities and pressures, the feed's moles, and the two given quantities.
  std::vector<double> misses(const std::vector<MixturePhase>& phases, const std::vector<double>& moles) const {
    std::vector<double> out;
    for (std::size_t k = 1; k < count_; ++k) {
      for (const std::size_t i : present_) out.push_back(phases[k].ln_f[i] - phases[0].ln_f[i]);
      out.push_back((phases[k].p - phases[0].p) / pressure_scale_[0]);
    }
    for (const std::size_t i : present_) {
      double sum = 0;
      for (std::size_t k = 0; k < count_; ++k) sum += moles[k] * phases[k].x[i];
      out.push_back(sum / z_[i] - 1);
    }
    const State<double> whole = whole_of(phases, moles);
    for (const Condition& one : given_) {
      const auto [which, value, is_molar] = one;
      const double scale = which == Property::p   ? pressure_scale_[1]
                           : which == Property::Q ? 1
                           : which == Property::T ? value
                           : which == Property::s ? 1e3
                                                  : 1e6;
      out.push_back(which == Property::rho ? value / whole.rho - 1 : (one.in(whole, moles) - value) / scale);
    }
    return out;
  }

  std::vector<double> newton_step(const std::vector<MixturePhase>& phases) {
    pressure_scale_ = {ideal_pressure(phases[0]), ideal_pressure(phases[count_ > 1 ? 1 : 0])};
    const auto moved = [&](std::size_t j, double by) {
      std::vector<double> at = at_;
      std::vector<MixturePhase> near = phases;
      at[j] += by;
      for (std::size_t k = 0; k < count_; ++k) {
        if (j + 1 == at.size() || j / present_.size() == k) near[k] = phase_of(at, k);
      }
      return misses(near, moles_of(at));
    };
    constexpr double by = 1e-5;
    const std::vector<double> here = misses(phases, moles_of(at_));
    std::vector<std::vector<double>> rows(at_.size());
    for (std::size_t j = 0; j < at_.size(); ++j) {
      const std::vector<double> above = moved(j, by);
      const std::vector<double> below = moved(j, -by);
      for (std::size_t i = 0; i < rows.size(); ++i) rows[i].push_back((above[i] - below[i]) / (2 * by));
    }
    for (std::size_t i = 0; i < rows.size(); ++i) rows[i].push_back(-here[i]);
    return numerics::gauss_jordan(rows);
  }

  /// A liquid must not stride over its spinodal.
  double damping(const std::vector<double>& step, const std::vector<MixturePhase>& phases) const {
    double length = std::max(1.0, 10 * std::abs(step.back()));
    for (std::size_t k = 0; k < count_; ++k) {
      double change = 0;
      for (std::size_t j = 0; j < present_.size(); ++j) {
        const double own = std::abs(step[k * present_.size() + j]);
        change += phases[k].x[present_[j]] * own;
        length = std::max(length, own / 3);
      }
      length = std::max(length, change * (1 + 2 * phases[k].delta));
    }
    return length;
  }

  const Mixture& mixture_;
  Conditions given_;
  const Fractions& z_;
  std::vector<std::size_t> present_;
  std::size_t count_;
  std::vector<double> at_;
  std::array<double, 2> pressure_scale_{};  ///< Of the liquid and of the gas.
};

}  // namespace

std::vector<std::size_t> present_in(const Fractions& z) {
  std::vector<std::size_t> present;
  for (std::size_t i = 0; i < z.size(); ++i) {
    if (z[i] >= conventions::least_present) present.push_back(i);
  }
  return present;
}

double distance(const MixturePhase& a, const MixturePhase& b, const Fractions& z) {
  double most = 0;
  for (const std::size_t i : present_in(z))
    most = std::max(most, std::abs(std::log(a.x[i] * a.rho / a.molar_mass / (b.x[i] * b.rho / b.molar_mass))));
  return most;
}

MixtureState state_of(std::vector<MixturePhase> phases, std::vector<double> moles) {
  // The lightest by mass, then the others by their moles in a volume; the gas then takes the second place.
  std::vector<std::size_t> order(phases.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](std::size_t k) { return phases[k].rho; });
  std::ranges::sort(order.begin() + 1, order.end(), {},
                    [&](std::size_t k) { return phases[k].rho / phases[k].molar_mass; });
  if (order.size() > 1) std::swap(order[0], order[1]);
  MixtureState state;
  state.moles.clear();
  for (const std::size_t k : order) {
    state.phases.push_back(std::move(phases[k]));
    state.moles.push_back(moles[k]);
  }
  state.whole = whole_of(state.phases, state.moles);
  return state;
}

std::optional<MixtureState> Mixture::coexist(const Conditions& given, const Fractions& z,
                                             const MixtureState& start) const {
  return Coexistence(*this, given, z, start).solve();
}

}  // namespace helmflash::reference
