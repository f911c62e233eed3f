#include <fmt/format.h>

#include <helmflash/tests/sweeps/round_trip.hpp>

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

/// How far ln T and ln rho may be off. The inverse Jacobian carries each input's rounding, which goes with
/// the size of its terms. The columns are T, rho, phase, x, y, and the slopes of x and y in T and rho.
std::pair<double, double> bounds(const Result& state, std::size_t row) {
  const auto at = [&](std::size_t column) { return state.columns[column][row]; };
  const double x_T = at(0) * at(5);
  const double x_rho = at(1) * at(6);
  const double y_T = at(0) * at(7);
  const double y_rho = at(1) * at(8);
  const double x_size = std::abs(at(3)) + std::abs(x_T) + std::abs(x_rho);
  const double y_size = std::abs(at(4)) + std::abs(y_T) + std::abs(y_rho);
  const double scale = 1e-13 / std::abs(x_T * y_rho - x_rho * y_T);
  return {std::max(1e-9, scale * (x_size * std::abs(y_rho) + y_size * std::abs(x_rho))),
          std::max(1e-9, scale * (x_size * std::abs(y_T) + y_size * std::abs(x_T)))};
}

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

void round_trip(const Fluid& fluid, Inputs forward, const Points& points, Inputs back, const Options& options,
                Tally& tally, bool any_phase) {
  const P x = variables_of(back).x;
  const P y = variables_of(back).y;
  const std::vector<P> wanted{P::T,
                              P::rho,
                              P::phase,
                              x,
                              y,
                              partial(x, P::T, P::rho),
                              partial(x, P::rho, P::T),
                              partial(y, P::T, P::rho),
                              partial(y, P::rho, P::T)};
  const Result truth = fluid.eval(forward, points.x, points.y, wanted, options);
  const Result found = fluid.eval(back, truth[x], truth[y], wanted, options);

  for (std::size_t i = 0; i < points.size(); ++i) {
    const double T = truth.columns[0][i];
    const double rho = truth.columns[1][i];
    const auto state = [&] {
      return fmt::format("{} {} ({}) = ({}, {}) from ({}) = ({}, {}): {}, T {} for {}, rho {} for {}, phase {} for {}",
                         fluid.definition().name, describe(options), name_of(back), truth[x][i], truth[y][i],
                         name_of(forward), points.x[i], points.y[i], name_of(found.status[i]), found[P::T][i], T,
                         found[P::rho][i], rho, found[P::phase][i], truth[P::phase][i]);
    };
    ++tally.states;
    if (!has_answer(truth.status[i]) || found.status[i] != truth.status[i]) {
      tally.fault(tally.failed, state());
      continue;
    }
    auto [T_bound, rho_bound] = bounds(truth, i);
    if (any_phase) {
      // On a boundary the problem has two condition numbers, one for each side.
      T_bound = std::max(T_bound, bounds(found, i).first);
      rho_bound = std::max(rho_bound, bounds(found, i).second);
    }
    const double ratio = found.columns[1][i] / rho;
    const double error = std::max(std::abs(found.columns[0][i] / T - 1) / T_bound,
                                  std::abs(ratio - 1) / std::max(ratio, 1.0) / rho_bound);
    const bool differs = !(error <= 1) || found.columns[2][i] != truth.columns[2][i];
    if (differs && T < fluid.equation(back).model->T_densest && is_promised_twin(fluid, back, truth, found, i)) {
      ++tally.twins;
      continue;
    }
    tally.worst = std::max(tally.worst, error);
    if (!(error <= 1)) tally.fault(tally.inexact, state());
    if (any_phase || found.columns[2][i] == truth.columns[2][i]) continue;
    // The curve passes between the two states. Only inputs within rounding of it excuse that.
    const bool one_is_mixture = std::max(found.columns[2][i], truth.columns[2][i]) == double(Phase::two_phase);
    if (one_is_mixture && error <= 1 && (rho_bound > 1e-9 || has_bubble_density(fluid, back, found, i))) {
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
