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
  const double gas_step = (g_gap * liquid.delta - p_gap) / (width * safe_slope(gas.stiffness()));
  move(liquid, (g_gap * gas.delta - p_gap) / (width * safe_slope(liquid.stiffness())));
  move(gas, gas_step);
}

FluidDefinition without_anchor(FluidDefinition fluid) {
  fluid.reference_state = ReferenceState::native;
  return fluid;
}

}  // namespace

Sites::Sites(const FluidDefinition& fluid, const FluidDefinition& similar)
    : fluid_(fluid), similar_(without_anchor(similar)) {}

double Sites::similar_T(double T) const { return T / fluid_.T_reducing * similar_.definition().T_reducing; }

std::size_t Sites::add(const Site& site) {
  sites_.push_back(site);
  surface_.push_back(flattened(reference::residual(similar_.definition(), fluid_.T_reducing / site.T, site.delta)));
  return sites_.size() - 1;
}

std::size_t Sites::at_density(double T, double delta) { return add({Condition::density, T, delta}); }

std::size_t Sites::at_saturation(double T) {
  const auto saturated = similar_.saturation().at_T(std::max(similar_T(T), 0.9 * similar_.definition().T_triple));
  const double rho = similar_.definition().mass_rho_reducing();
  add({Condition::liquid, T, saturated.rho_liquid / rho});
  return add({Condition::gas, T, saturated.rho_gas / rho}) - 1;
}

double Sites::rough_vapour_pressure(double T) const {
  const FluidDefinition& other = similar_.definition();
  const double scale = fluid_.rho_reducing * fluid_.T_reducing / (other.rho_reducing * other.T_reducing);
  return scale * similar_.saturation().at_T(std::max(similar_T(T), 0.9 * other.T_triple)).p;
}

std::size_t Sites::at_pressure(double T, double p, bool liquid) {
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

std::size_t Sites::on_curve(double T, IdealCurve curve) {
  const auto condition = [&](double delta) {
    return curve_condition(
               curve,
               local_from(delta, flattened(reference::residual(similar_.definition(), fluid_.T_reducing / T, delta))))
        .first;
  };
  return add({Condition::curve, T, numerics::scanned_root(condition, 4.0, 0.02, 40).value_or(1), 0, curve});
}

void Sites::set_terms(const FluidDefinition& fluid) {
  terms_ = fluid.power.size() + fluid.gaussian.size();
  basis_.resize(sites_.size() * terms_);
  for (std::size_t k = 0; k < terms_; ++k) {
    FluidDefinition single;
    if (k < fluid.power.size()) {
      single.power.emplace_back(fluid.power[k]).n = 1;
    } else {
      single.gaussian.emplace_back(fluid.gaussian[k - fluid.power.size()]).n = 1;
    }
    for (std::size_t i = 0; i < sites_.size(); ++i)
      basis_[i * terms_ + k] = flattened(reference::residual(single, fluid.T_reducing / sites_[i].T, sites_[i].delta));
  }
}

auto Sites::sum_at(std::size_t site, const Vector& n) const -> std::array<double, derivative_count> {
  std::array<double, derivative_count> sum{};
  for (std::size_t k = 0; k < terms_; ++k) {
    for (std::size_t d = 0; d < derivative_count; ++d) sum[d] += n[k] * basis_[site * terms_ + k][d];
  }
  return sum;
}

void Sites::remember(const Vector& n) {
  for (std::size_t i = 0; i < sites_.size(); ++i) surface_[i] = sum_at(i, n);
}

Vector Sites::copying_coefficients() const {
  std::vector<Vector> rows;
  Vector targets;
  // Some hundreds of sites pin the surface down.
  for (std::size_t i = 0; i < sites_.size(); i += sites_.size() / 300 + 1) {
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

std::vector<Local> Sites::evaluate(const Vector& n) const {
  std::vector<Local> states;
  states.reserve(sites_.size());
  for (const Site& site : sites_) {
    Local& state = states.emplace_back(local_from(site.delta, sum_at(states.size(), n)));
    if (site.condition == Condition::pressure) {
      move(state, std::clamp((site.reduced_p / site.delta - state.Z()) / safe_slope(state.stiffness()), -1.0, 1.0));
    } else if (site.condition == Condition::gas) {
      apply_maxwell(states[states.size() - 2], state);
    } else if (site.condition == Condition::curve) {
      const auto [value, slope] = curve_condition(site.curve, state);
      move(state, std::clamp(-value / safe_slope(slope), -1.0, 1.0));
    }
  }
  return states;
}

void Sites::settle(const Vector& n) {
  const std::vector<Local> states = evaluate(n);
  for (std::size_t i = 0; i < sites_.size(); ++i) {
    Site& site = sites_[i];
    // Under poor exponents a liquid can slide into the dome, onto a false root that it would never leave.
    const bool is_liquid = site.condition != Condition::curve && site.first_delta > 2;
    const double least = is_liquid ? 0.9 * site.first_delta : 0;
    const double reach = site.delta < 0.01 ? 10 : 1.1;
    if (std::isfinite(states[i].delta))
      site.delta = std::clamp(states[i].delta, site.delta / reach, site.delta * reach);
    if (is_liquid && (site.delta < least || states[i].stiffness() < 0)) site.delta = site.first_delta;
    if (site.condition == Condition::liquid) site.delta = std::max(site.delta, 1.02);
    if (site.condition == Condition::gas) site.delta = std::min(site.delta, 0.98);
  }
}

}  // namespace helmflash::fit
