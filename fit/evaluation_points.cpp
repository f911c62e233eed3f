#include <helmflash/core/numerics/roots.hpp>
#include <helmflash/fit/evaluation_points.hpp>

namespace helmflash::fit {
namespace {

std::array<double, 9> flattened(const reference::Derivatives<double>& a) {
  return {a[0][0], a[1][0], a[0][1], a[2][0], a[1][1], a[0][2], a[2][1], a[1][2], a[0][3]};
}

Local local_from(double delta, const std::array<double, 9>& a) {
  return {delta, a[0], a[1], a[2], a[3], a[4], a[5], a[6], a[7], a[8]};
}

/// What vanishes on the curve, and its derivative in ln delta.
std::pair<double, double> curve_condition(IdealCurve curve, const Local& s) {
  const double boyle_slope = s.a01 + 3 * s.a02 + s.a03;
  if (curve == IdealCurve::classical) return {s.a01, s.a01 + s.a02};
  if (curve == IdealCurve::boyle) return {s.a01 + s.a02, boyle_slope};
  return {s.a01 + s.a02 + s.a11, boyle_slope + s.a11 + s.a12};
}

/// Moves by `step` in ln delta. A thin gas's derivatives all go as delta, whatever the step.
void move(Local& s, double step) {
  const double e = s.delta < 0.3 ? std::expm1(std::min(step, 1.0)) : step;
  s.a00 += s.a01 * e;
  s.a10 += s.a11 * e;
  s.a01 += (s.a01 + s.a02) * e;
  s.a20 += s.a21 * e;
  s.a11 += (s.a11 + s.a12) * e;
  s.a02 += (2 * s.a02 + s.a03) * e;
  s.delta *= std::exp(step);
}

double safe_slope(double slope) { return std::max(slope, 1e-3); }

/// One Newton step on equal pressure and equal Gibbs energy.
void apply_maxwell(Local& liquid, Local& gas) {
  const double p_gap = liquid.delta * liquid.Z() - gas.delta * gas.Z();
  const double g_gap = liquid.a00 + liquid.a01 - gas.a00 - gas.a01 + std::log(liquid.delta / gas.delta);
  const double width = liquid.delta - gas.delta;
  const double gas_step = (g_gap * liquid.delta - p_gap) / (width * safe_slope(gas.dp_drho_reduced()));
  move(liquid, (g_gap * gas.delta - p_gap) / (width * safe_slope(liquid.dp_drho_reduced())));
  move(gas, gas_step);
}

FluidDefinition without_anchor(FluidDefinition fluid) {
  fluid.reference_state = ReferenceState::native;
  return fluid;
}

}  // namespace

EvaluationPoints::EvaluationPoints(const FluidDefinition& fluid, const FluidDefinition& similar)
    : fluid_(fluid), similar_(without_anchor(similar)) {}

double EvaluationPoints::similar_T(double T) const { return T / fluid_.T_reducing * similar_.definition().T_reducing; }

std::size_t EvaluationPoints::add(const Point& point) {
  points_.push_back(point);
  surface_.push_back(flattened(reference::residual(similar_.definition(), fluid_.T_reducing / point.T, point.delta)));
  return points_.size() - 1;
}

std::size_t EvaluationPoints::at_density(double T, double delta) { return add({Condition::density, T, delta}); }

std::size_t EvaluationPoints::at_saturation(double T) {
  const auto saturated = similar_.saturation().at_T(std::max(similar_T(T), 0.9 * similar_.definition().T_triple));
  const double rho = similar_.definition().mass_rho_reducing();
  add({Condition::liquid, T, saturated.rho_liquid / rho});
  return add({Condition::gas, T, saturated.rho_gas / rho}) - 1;
}

double EvaluationPoints::rough_vapour_pressure(double T) const {
  const FluidDefinition& other = similar_.definition();
  const double scale = fluid_.rho_reducing * fluid_.T_reducing / (other.rho_reducing * other.T_reducing);
  return scale * similar_.saturation().at_T(std::max(similar_T(T), 0.9 * other.T_triple)).p;
}

std::size_t EvaluationPoints::at_pressure(double T, double p, bool liquid) {
  const double reduced_p = p / (fluid_.rho_reducing * fluid_.gas_constant * T);
  const auto excess = [&](double delta) {
    return delta * (1 + reference::residual(similar_.definition(), fluid_.T_reducing / T, delta)[0][1]) - reduced_p;
  };
  double low = 0;
  double high = 6;
  if (T < fluid_.T_reducing) {
    const auto saturated = similar_.saturation().at_T(std::max(similar_T(T), 0.9 * similar_.definition().T_triple));
    (liquid ? low : high) =
        (liquid ? saturated.rho_liquid : saturated.rho_gas) / similar_.definition().mass_rho_reducing();
  }
  const double delta = numerics::bracketed_root(excess, low, high).value_or(liquid ? low : high);
  return add({Condition::pressure, T, std::max(delta, std::min(reduced_p, 1e-6)), reduced_p});
}

std::size_t EvaluationPoints::on_curve(double T, IdealCurve curve) {
  const auto condition = [&](double delta) {
    return curve_condition(
               curve,
               local_from(delta, flattened(reference::residual(similar_.definition(), fluid_.T_reducing / T, delta))))
        .first;
  };
  return add({Condition::curve, T, numerics::scanned_root(condition, 4.0, 0.02, 40).value_or(1), 0, curve});
}

void EvaluationPoints::set_terms(const FluidDefinition& fluid) {
  terms_ = fluid.power.size() + fluid.gaussian.size();
  basis_.resize(points_.size() * terms_);
  for (std::size_t k = 0; k < terms_; ++k) {
    FluidDefinition single;
    if (k < fluid.power.size()) {
      single.power.emplace_back(fluid.power[k]).n = 1;
    } else {
      single.gaussian.emplace_back(fluid.gaussian[k - fluid.power.size()]).n = 1;
    }
    for (std::size_t i = 0; i < points_.size(); ++i)
      basis_[i * terms_ + k] =
          flattened(reference::residual(single, fluid.T_reducing / points_[i].T, points_[i].delta));
  }
}

auto EvaluationPoints::sum_at(std::size_t point, const Vector& n) const -> std::array<double, derivative_count> {
  std::array<double, derivative_count> sum{};
  for (std::size_t k = 0; k < terms_; ++k) {
    for (std::size_t d = 0; d < derivative_count; ++d) sum[d] += n[k] * basis_[point * terms_ + k][d];
  }
  return sum;
}

void EvaluationPoints::remember(const Vector& n) {
  for (std::size_t i = 0; i < points_.size(); ++i) surface_[i] = sum_at(i, n);
}

Vector EvaluationPoints::copying_coefficients() const {
  std::vector<Vector> rows;
  Vector targets;
  // Some hundreds of points pin the surface down.
  for (std::size_t i = 0; i < points_.size(); i += points_.size() / 300 + 1) {
    const auto& wanted = surface_[i];
    for (std::size_t d = 0; d < 6; ++d) {
      const double weight = 1 / (0.3 + std::abs(wanted[5]));
      targets.push_back(weight * wanted[d]);
      rows.emplace_back();
      for (std::size_t k = 0; k < terms_; ++k) rows.back().push_back(weight * basis_[i * terms_ + k][d]);
    }
  }
  return solve_linear(rows, targets, 1e-12).x;
}

std::vector<Local> EvaluationPoints::evaluate(const Vector& n) const {
  std::vector<Local> states;
  states.reserve(points_.size());
  for (const Point& point : points_) {
    Local& state = states.emplace_back(local_from(point.delta, sum_at(states.size(), n)));
    if (point.condition == Condition::pressure) {
      move(state,
           std::clamp((point.reduced_p / point.delta - state.Z()) / safe_slope(state.dp_drho_reduced()), -1.0, 1.0));
    } else if (point.condition == Condition::gas) {
      apply_maxwell(states[states.size() - 2], state);
    } else if (point.condition == Condition::curve) {
      const auto [value, slope] = curve_condition(point.curve, state);
      move(state, std::clamp(-value / safe_slope(slope), -1.0, 1.0));
    }
  }
  return states;
}

void EvaluationPoints::settle(const Vector& n) {
  const std::vector<Local> states = evaluate(n);
  for (std::size_t i = 0; i < points_.size(); ++i) {
    Point& point = points_[i];
    // Under poor exponents a liquid can slide into the dome, onto a false root that it would never leave.
    const bool is_liquid = point.condition != Condition::curve && point.first_delta > 2;
    const double least = is_liquid ? 0.9 * point.first_delta : 0;
    const double reach = point.delta < 0.01 ? 10 : 1.1;
    if (std::isfinite(states[i].delta))
      point.delta = std::clamp(states[i].delta, point.delta / reach, point.delta * reach);
    if (is_liquid && (point.delta < least || states[i].dp_drho_reduced() < 0)) point.delta = point.first_delta;
    if (point.condition == Condition::liquid) point.delta = std::max(point.delta, 1.02);
    if (point.condition == Condition::gas) point.delta = std::min(point.delta, 0.98);
  }
}

}  // namespace helmflash::fit
