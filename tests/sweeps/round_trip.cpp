#include <fmt/format.h>

#include <helmflash/tests/sweeps/round_trip.hpp>
#include <map>

namespace helmflash::test {
namespace {

/// Saturation states of the reference on a grid, which settle the side of most states without a solve.
class SaturationGrid {
 public:
  explicit SaturationGrid(const reference::SaturationCurve<double>& curve) : curve_(curve) {
    for (int i = 0; i <= cells; ++i)
      nodes_.push_back(curve.at_T(std::lerp(curve.triple().T, curve.critical().T, double(i) / cells)));
  }

  bool is_stable(double T, double p, double rho) const {
    if (T >= curve_.critical().T) return true;
    const auto i = std::size_t((T - curve_.triple().T) / (curve_.critical().T - curve_.triple().T) * cells);
    if (p > nodes_[i + 1].p && rho > nodes_[i].rho_liquid) return true;
    if (p < nodes_[i].p && rho < nodes_[i].rho_gas) return true;
    const auto saturated = curve_.at_T(T);
    return p > saturated.p ? rho > saturated.rho_liquid * (1 - 1e-9) : rho < saturated.rho_gas * (1 + 1e-9);
  }

 private:
  static constexpr int cells = 1000;
  const reference::SaturationCurve<double>& curve_;
  std::vector<reference::SaturationCurve<double>::Point> nodes_;
};

/// Relative errors in T and rho.
struct Errors {
  double T, rho;

  double over(const Errors& bound) const { return std::max(T / bound.T, rho / bound.rho); }
};

constexpr double input_rounding = 1e-13;
constexpr Errors least_bound{1e-9, 1e-9}, greatest_bound{1e-8, 1e-5};

const reference::Fluid<double>& reference_of(const Fluid& fluid) {
  static std::map<std::string, reference::Fluid<double>> fluids;
  return fluids.try_emplace(fluid.definition().name, fluid.definition()).first->second;
}

/// A state that the kernels found, with the reference's slopes of the two inputs in ln T and ln rho.
class Linearised {
 public:
  Linearised(const Fluid& fluid, Inputs inputs, const Result& states, std::size_t row)
      : fluid_(fluid),
        T_(states[P::T][row]),
        rho_(states[P::rho][row]),
        is_wet_(states[P::phase][row] == double(Phase::two_phase)) {
    const auto& slow = reference_of(fluid);
    // By Q, so that a state on the dome's edge gets the slopes of the side that its label names.
    const auto state = is_wet_ ? slow.flash(Inputs::T_Q, std::max(T_, fluid.definition().T_triple),
                                            std::clamp(states[P::Q][row], 1e-300, 1 - 1e-16))
                               : slow.homogeneous(T_, rho_);
    for (int k = 0; k < 2; ++k) {
      const P which = k == 0 ? variables_of(inputs).x : variables_of(inputs).y;
      inputs_[k] = {which, states[which][row], T_ * slow.property(state, partial(which, P::T, P::rho)),
                    rho_ * slow.property(state, partial(which, P::rho, P::T))};
    }
  }

  /// What the rounding of the inputs does to T and rho, by the inverse Jacobian.
  Errors conditioning() const {
    const auto& [x, y] = inputs_;
    const double scale = input_rounding / std::abs(x.by_T * y.by_rho - x.by_rho * y.by_T);
    return {scale * (x.size() * std::abs(y.by_rho) + y.size() * std::abs(x.by_rho)),
            scale * (x.size() * std::abs(y.by_T) + y.size() * std::abs(x.by_T))};
  }

  /// Whether the reference finds, to rounding, that this T and rho have those inputs.
  bool has_its_inputs() const {
    const auto& exact = exact_named(fluid_.definition().name);
    return std::ranges::all_of(inputs_, [&](const Input& input) {
      const auto at = [&](long double rho) { return exact.property(exact.homogeneous(T_, rho), input.which); };
      long double value = at(rho_);
      if (is_wet_ && input.which != P::rho) {
        const auto curve = exact.saturation().at_T(T_);
        const long double Q = (1.0L / rho_ - 1 / curve.rho_liquid) / (1 / curve.rho_gas - 1 / curve.rho_liquid);
        value = input.which == P::p ? curve.p : std::lerp(at(curve.rho_liquid), at(curve.rho_gas), Q);
      }
      return std::abs(value - input.value) < input_rounding * input.size();
    });
  }

 private:
  struct Input {
    P which;
    double value, by_T, by_rho;

    /// Its rounding goes with the size of its terms.
    double size() const { return std::abs(value) + std::abs(by_T) + std::abs(by_rho); }
  };

  const Fluid& fluid_;
  double T_, rho_;
  bool is_wet_;
  std::array<Input, 2> inputs_{};
};

/// A NaN in `b` does not count.
Errors larger_of(const Errors& a, const Errors& b) { return {std::max(a.T, b.T), std::max(a.rho, b.rho)}; }

/// Around a liquid's density maximum, (rho, p) and (T, s) fit more than one state. Whether the one that was found has
/// the same inputs by the reference, and is the one that docs/properties.md promises.
bool is_promised_twin(const Fluid& fluid, Inputs inputs, const Result& truth, const Result& found, std::size_t row) {
  if (inputs != Inputs::rho_p && inputs != Inputs::T_s) return false;
  const auto& exact = exact_named(fluid.definition().name);
  const auto meant = exact.flash(Inputs::T_rho, truth[P::T][row], truth[P::rho][row]);
  const auto twin = exact.flash(Inputs::T_rho, found[P::T][row], found[P::rho][row]);
  if (inputs == Inputs::rho_p) {
    return meant.dp_dT < 0 && (twin.dp_dT > 0 || found[P::phase][row] == double(Phase::two_phase)) &&
           twin.T > meant.T && std::abs(twin.p - meant.p) < 1e-11 * meant.rho * meant.dp_drho;
  }
  return twin.dp_dT < 0 && (meant.two_phase || (meant.dp_dT > 0 && twin.rho < meant.rho)) &&
         std::abs(twin.s - meant.s) < 1e-12 * twin.cv;
}

/// At its density maximum a liquid's density hardly tells how far it is subcooled. Whether the reference finds the
/// given density to be the saturated liquid's, at the mixture's T, to rounding.
bool has_bubble_density(const Fluid& fluid, Inputs inputs, const Result& found, std::size_t row) {
  if (inputs != Inputs::rho_p || found[P::phase][row] != double(Phase::two_phase)) return false;
  const auto saturated = exact_named(fluid.definition().name).saturation().at_T(found[P::T][row]);
  return std::abs(found[P::rho][row] / saturated.rho_liquid - 1) < 1e-14;
}

}  // namespace

void Tally::fault(std::size_t& counter, const std::string& what) {
  ++counter;
  if (first_fault.empty()) first_fault = what;
}

std::vector<P> round_trip_columns(Inputs back) {
  return {P::T, P::rho, P::phase, P::Q, variables_of(back).x, variables_of(back).y};
}

void round_trip(const Fluid& fluid, Inputs forward, const Points& points, Inputs back, const Options& options,
                Tally& tally, bool any_phase) {
  const std::vector<P> wanted = round_trip_columns(back);
  const Result truth = fluid.eval(forward, points.x, points.y, wanted, options);
  const Result found = fluid.eval(back, truth[variables_of(back).x], truth[variables_of(back).y], wanted, options);
  const auto origin = [&](std::size_t i) {
    return fmt::format("{}, from ({}) = ({}, {})", describe(options), name_of(forward), points.x[i], points.y[i]);
  };
  compare_states(fluid, back, truth, found, origin, tally, any_phase);
}

void compare_states(const Fluid& fluid, Inputs back, const Result& truth, const Result& found,
                    const std::function<std::string(std::size_t)>& origin, Tally& tally, bool any_phase) {
  const P x = variables_of(back).x;
  const P y = variables_of(back).y;
  for (std::size_t i = 0; i < truth.status.size(); ++i) {
    const double T = truth.columns[0][i];
    const double rho = truth.columns[1][i];
    const auto state = [&] {
      return fmt::format("{} ({}) = ({}, {}), {}: {}, T {} for {}, rho {} for {}, phase {} for {}",
                         fluid.definition().name, name_of(back), truth[x][i], truth[y][i], origin(i),
                         name_of(found.status[i]), found[P::T][i], T, found[P::rho][i], rho, found[P::phase][i],
                         truth[P::phase][i]);
    };
    ++tally.states;
    if (!has_answer(truth.status[i]) || found.status[i] != truth.status[i]) {
      tally.fault(tally.failed, state());
      continue;
    }
    const double ratio = found.columns[1][i] / rho;
    const Errors errors{std::abs(found.columns[0][i] / T - 1), std::abs(ratio - 1) / std::max(ratio, 1.0)};
    const bool has_same_phase = found.columns[2][i] == truth.columns[2][i];
    if (errors.T <= least_bound.T && errors.rho <= least_bound.rho && (has_same_phase || any_phase)) {
      tally.worst = std::max(tally.worst, errors.over(least_bound));
      continue;
    }
    if (T < fluid.equation(back).model->T_densest && is_promised_twin(fluid, back, truth, found, i)) {
      ++tally.twins;
      continue;
    }
    Errors allowed = larger_of(least_bound, Linearised(fluid, back, truth, i).conditioning());
    // On a boundary the problem has two condition numbers, one for each side.
    if (any_phase) allowed = larger_of(allowed, Linearised(fluid, back, found, i).conditioning());
    const Errors capped{std::min(allowed.T, greatest_bound.T), std::min(allowed.rho, greatest_bound.rho)};
    // Past the cap the inputs hardly fix the state. The answer must then have those very inputs, by the reference.
    const bool is_singular = errors.over(capped) > 1 && Linearised(fluid, back, found, i).has_its_inputs();
    const double error = std::isnan(errors.T + errors.rho) ? HUGE_VAL : errors.over(is_singular ? allowed : capped);
    tally.singular += is_singular ? 1 : 0;
    tally.worst = std::max(tally.worst, error);
    if (!(error <= 1)) tally.fault(tally.inexact, state());
    if (any_phase || has_same_phase) continue;
    // The curve passes between the two states. Only inputs within rounding of it excuse that.
    const bool one_is_two_phase = std::max(found.columns[2][i], truth.columns[2][i]) == double(Phase::two_phase);
    if (one_is_two_phase && error <= 1 &&
        (allowed.rho > least_bound.rho || has_bubble_density(fluid, back, found, i))) {
      ++tally.on_the_line;
    } else {
      tally.fault(tally.wrong_phase, state());
    }
  }
}

void check_roots(const Fluid& fluid, const Points& points, const Options& options, Tally& tally) {
  const reference::Fluid<double> reference(fluid.definition());
  const SaturationGrid grid(reference.saturation());
  const Result found = fluid.eval(Inputs::T_p, points.x, points.y, {P::rho}, options);
  std::vector<double> error(points.size());
  constexpr std::size_t block = 4096;
  parallel_tasks((points.size() + block - 1) / block, 0, [&](std::size_t task) {
    for (std::size_t i = task * block; i < std::min(points.size(), (task + 1) * block); ++i) {
      const double rho = found.columns[0][i];
      const auto state = reference.homogeneous(points.x[i], rho);
      const bool stable = state.dp_drho > 0 && grid.is_stable(points.x[i], points.y[i], rho);
      error[i] = stable ? std::abs(state.p - points.y[i]) / (1e-11 * rho * state.dp_drho + 1e-13 * points.y[i]) : -1;
    }
  });
  for (std::size_t i = 0; i < points.size(); ++i) {
    ++tally.states;
    tally.worst = std::max(tally.worst, error[i]);
    if (found.status[i] == Status::ok && error[i] >= 0 && error[i] <= 1) continue;
    tally.fault(found.status[i] != Status::ok ? tally.failed
                : error[i] < 0                ? tally.wrong_phase
                                              : tally.inexact,
                fmt::format("{} at T = {}, p = {}: {}, rho = {}", fluid.definition().name, points.x[i], points.y[i],
                            name_of(found.status[i]), found.columns[0][i]));
  }
}

}  // namespace helmflash::test
