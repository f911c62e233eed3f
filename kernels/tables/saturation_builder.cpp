#include <algorithm>
#include <helmflash/core/error.hpp>
#include <helmflash/kernels/physics/state.hpp>
#include <helmflash/kernels/tables/builders.hpp>
#include <helmflash/kernels/tables/maxwell.hpp>
#include <helmflash/kernels/tables/polynomial_fit.hpp>
#include <span>

namespace helmflash::detail {
namespace {

using Real = long double;
constexpr std::ptrdiff_t row_size = std::ptrdiff_t{2} * cell_size;

Real cell_value(const double* cell, Real x) { return value_at(std::span(cell, cell_size), x); }

Real curvature_at(const double* cell, Real x) {
  Real sum = 0;
  for (int k = cell_size - 1; k >= 2; --k) sum = sum * x + Real(k * (k - 1)) * cell[k];
  return sum;
}

using Solution = MaxwellSolver::Solution;

/// The cell at the critical point, where a solve has few digits left: densities as a cubic in +-y^2,
/// and constant second derivatives.
void fit_critical_cell(const MaxwellSolver& solver, Model& model) {
  SaturationTables& tables = model.saturation;
  const Solution edge = solver.solve(1 / Real(tables.y_scale));
  const Solution inner = solver.solve(0.75L / tables.y_scale);
  auto cubic =
      interpolating_polynomial<4>({1, 0.5625L, -0.5625L, -1}, {edge.liquid, inner.liquid, inner.gas, edge.gas});
  cubic[0] = solver.delta_c();
  const auto delta = [&](Real x) { return cubic[0] + x * (cubic[1] + x * (cubic[2] + x * cubic[3])); };
  std::array<Real, cell_size> liquid{};
  std::array<Real, cell_size> ln_gas{};
  for (std::size_t i = 0; i < cell_size; ++i) {
    const Real y = chebyshev_nodes<cell_size>()[i] + 0.5L;
    liquid[i] = delta(y * y) * model.rho_reducing;
    ln_gas[i] = std::log(delta(-y * y) / cubic[0]);
  }
  std::ranges::copy(interpolating_polynomial(chebyshev_nodes<cell_size>(), liquid), tables.densities);
  std::ranges::copy(interpolating_polynomial(chebyshev_nodes<cell_size>(), ln_gas), tables.densities + cell_size);
  for (int k = 0; k < cell_size; ++k) {
    tables.vaporisation[k] = k > 2 ? 0 : double(edge.ln_p[k] / std::max(k, 1));
    tables.vaporisation[cell_size + k] = k > 2 ? 0 : double(edge.g[k] / std::max(k, 1));
  }
}

/// Returns the cell's error at states that it was not fitted to, in units of what is wanted.
Real fit_cell(const MaxwellSolver& solver, Model& model, int cell) {
  SaturationTables& tables = model.saturation;
  const Real edge_below = cold_edge(model, double(cell)) / solver.Tc();
  const Solution edge = solver.solve(std::sqrt(std::sqrt(edge_below)));
  std::array<Solution, cell_size> nodes{};
  std::array<Real, cell_size> from_edge{};
  std::array<Real, cell_size> liquid{};
  std::array<Real, cell_size> ln_gas{};
  for (std::size_t i = 0; i < cell_size; ++i) {
    const Real y = (cell + 0.5L + chebyshev_nodes<cell_size>()[i]) / tables.y_scale;
    nodes[i] = solver.solve(y);
    from_edge[i] = solver.Tc() * (edge_below - y * y * y * y);
    liquid[i] = nodes[i].liquid * model.rho_reducing;
    ln_gas[i] = std::log(nodes[i].gas / solver.delta_c());
  }
  double* densities = &tables.densities[cell * row_size];
  std::ranges::copy(interpolating_polynomial(chebyshev_nodes<cell_size>(), liquid), densities);
  std::ranges::copy(interpolating_polynomial(chebyshev_nodes<cell_size>(), ln_gas), densities + cell_size);

  // Six of the nodes give the second derivatives; node 2 is left to check them.
  const auto six = [](const auto& at) { return std::array<Real, 6>{at(0), at(1), at(3), at(4), at(6), at(7)}; };
  const auto x = six([&](int i) { return from_edge[i]; });
  double* curve = &tables.vaporisation[cell * row_size];
  integrate_twice(edge.ln_p[0], edge.ln_p[1], x, six([&](int i) { return nodes[i].ln_p[2]; }), curve);
  integrate_twice(edge.g[0], edge.g[1], x, six([&](int i) { return nodes[i].g[2]; }), curve + cell_size);

  const Real edge_ln_gas = std::log(edge.gas / solver.delta_c());
  const Real density_error = std::abs(cell_value(densities, 0.5) / (edge.liquid * model.rho_reducing) - 1) +
                             std::abs(cell_value(densities + cell_size, 0.5) - edge_ln_gas) / (4 - edge_ln_gas);
  const auto cv = [&](Real ln_p2, Real g2, Real delta) {
    const Real* ln_p = nodes[2].ln_p;
    return model.pc * std::exp(ln_p[0]) * (ln_p2 + ln_p[1] * ln_p[1]) / (delta * model.rho_reducing) - g2;
  };
  Real cv_error = 0;
  for (const Real delta : {nodes[2].liquid, nodes[2].gas}) {
    const Real fitted = cv(curvature_at(curve, from_edge[2]), curvature_at(curve + cell_size, from_edge[2]), delta);
    cv_error = std::max(cv_error, std::abs(fitted / cv(nodes[2].ln_p[2], nodes[2].g[2], delta) - 1));
  }
  // Toward the critical point the rounding of T itself costs more and more digits.
  return std::max(density_error / (2e-15L + 2e-15L * (edge.liquid - edge.gas) / edge_below),
                  cv_error / (3e-12L + 1e-14L / edge_below));
}

void fit_curve(const FluidDefinition& fluid, const MaxwellSolver& solver, Model& model) {
  SaturationTables& tables = model.saturation;
  Real worst_of_smooth = 0;
  for (int cells = 256; cells <= SaturationTables::max_cells; cells *= 2) {
    tables.cells = cells;
    tables.y_scale = cells / std::pow(1 - model.T_low / model.Tc, 0.25);
    fit_critical_cell(solver, model);
    Real worst = worst_of_smooth = 0;
    for (int cell = 1; cell < cells; ++cell) {
      const Real error = fit_cell(solver, model, cell);
      const bool may_jump = solver.is_flat() && cold_edge(model, double(cell)) < MaxwellSolver::rippled * model.Tc;
      worst = std::max(worst, error);
      worst_of_smooth = std::max(worst_of_smooth, may_jump ? 0 : error);
    }
    if (worst <= 1) return;
  }
  // The finest table may miss rounding level by a little and still hold ten digits.
  if (!(worst_of_smooth < 1e4))
    throw InputError(fluid.name + ": residual: the equation's saturation curve is not smooth enough to tabulate");
}

/// The T at which the table has this ln(p/pc), by Newton's method from `T`.
Real invert_curve(const Model& model, Real ln_p, Real T) {
  for (int step = 0; step < 5; ++step) {
    const CurvePlace<double> place = curve_place(model, double(T));
    const double* cell = &model.saturation.vaporisation[int(place.start)];
    double rough[2];
    taylor<1>(cell, 0, place.from_edge, rough);
    T += (ln_p - cell_value(cell, place.from_edge + (T - double(T)))) / rough[1];
  }
  return T;
}

void fit_inverse(Model& model) {
  SaturationTables& tables = model.saturation;
  tables.inverse_scale =
      SaturationTables::inverse_cells / std::sqrt(std::log(model.pc / vapour_pressure(model, model.T_low)));
  // Beside the critical point, T's last bit shows in the densities.
  tables.inverse_exact_below = 0.99 * model.pc;
  Real T = model.Tc;
  for (std::ptrdiff_t cell = 0; cell < SaturationTables::inverse_cells; ++cell) {
    const auto ln_p_at = [&](Real local) { return -std::pow((cell + 0.5L + local) / tables.inverse_scale, 2); };
    const auto T_at = [&](Real local) { return T = invert_curve(model, ln_p_at(local), T); };
    const Real hot_edge = T_at(-0.5);
    std::array<Real, cell_size> values{};
    for (std::size_t i = values.size(); i-- > 0;) values[i] = T_at(chebyshev_nodes<cell_size>()[i]);
    const auto polynomial = interpolating_polynomial(chebyshev_nodes<cell_size>(), values);
    std::ranges::copy(polynomial, &tables.inverse[cell_size * cell]);
    if (std::abs(value_at(polynomial, -0.5) / hot_edge - 1) + std::abs(value_at(polynomial, 0.5) / T_at(0.5) - 1) >
        6e-16)
      tables.inverse_exact_below = std::min(tables.inverse_exact_below, model.pc * double(std::exp(ln_p_at(0.5))));
  }
}

/// Walks in from the saturated state, because the isotherm has further, false, stable stretches inside.
double spinodal_density(const Model& model, const Isotherm<double>& isotherm, double saturated) {
  const auto is_stable = [&](double rho) {
    Residual<double, 3> r;
    residual<3, 0>(model, isotherm, rho * model.v_reducing, r);
    return dp_drho_reduced_of(r) > 0;
  };
  const bool liquid = saturated > model.rhoc;
  double stable = saturated;
  double unstable = saturated;
  while (unstable != model.rhoc && is_stable(unstable)) {
    stable = unstable;
    unstable = liquid ? std::max(stable * 0.98, model.rhoc)
                      : std::min(stable < 1e-3 * model.rhoc ? 3 * stable : 1.1 * stable, model.rhoc);
  }
  for (int halving = 0; halving < 14; ++halving) {
    const double middle = (stable + unstable) / 2;
    (is_stable(middle) ? stable : unstable) = middle;
  }
  return stable;
}

void fit_bounds(Model& model) {
  SaturationTables& tables = model.saturation;
  tables.bound_scale = SaturationTables::bound_cells / (model.Tc - model.T_low);
  const auto T_at = [&](double position) { return model.Tc - position / tables.bound_scale; };
  Coexistence<double> hot{model.rhoc, model.rhoc};
  Coexistence<double> hot_spinodal = hot;
  Isotherm<double> isotherm;
  for (int cell = 0; cell < SaturationTables::bound_cells; ++cell) {
    const Coexistence<double> cold = saturated_densities(model, T_at(cell + 1));
    set_temperature(model, T_at(cell + 1), isotherm);
    const Coexistence<double> cold_spinodal{spinodal_density(model, isotherm, cold.liquid),
                                            spinodal_density(model, isotherm, cold.gas)};
    const auto [liquid_low, liquid_high] = std::minmax(hot_spinodal.liquid, cold_spinodal.liquid);
    const auto [gas_low, gas_high] = std::minmax(hot_spinodal.gas, cold_spinodal.gas);
    double* spinodals = &tables.spinodals[std::ptrdiff_t{4} * cell];
    spinodals[0] = std::max(liquid_low * 0.999, model.rhoc);
    spinodals[1] = std::min(gas_high * 1.001, model.rhoc);
    spinodals[2] = liquid_high * 1.001;
    spinodals[3] = gas_low * 0.999;

    const double p_hot = vapour_pressure(model, T_at(cell));
    const double p_cold = vapour_pressure(model, T_at(cell + 1));
    const double chord = (p_hot + p_cold) / 2;
    const double chord_error = std::abs(chord / vapour_pressure(model, T_at(cell + 0.5)) - 1);
    // The second part is for a T that was solved in single precision.
    const double per_T = std::log(p_hot / p_cold) * tables.bound_scale * T_at(cell);
    tables.p_margin = std::max(tables.p_margin, 1.5 * chord_error + 1e-5 * per_T);
    float* bounds = &tables.bounds[std::ptrdiff_t{4} * cell];
    bounds[0] = float(chord);
    bounds[1] = float(p_cold - p_hot);
    bounds[2] = float(std::max(spinodals[2], 0.9999 * std::min(hot.liquid, cold.liquid)));
    bounds[3] = float(std::min(spinodals[3], 1.001 * hot.gas));
    hot = cold;
    hot_spinodal = cold_spinodal;
  }
}

void measure_bands(Model& model) {
  double by_p = 0, by_s = 0, by_g = 0;
  Isotherm<double> isotherm;
  for (int k = 0; k < 400; ++k) {
    const double T = std::lerp(model.T_triple, std::max(model.T_triple, 0.6 * model.Tc), k / 400.0);
    State<double> liquid;
    Vaporisation<double> curve;
    set_temperature(model, T, isotherm);
    set_one_phase(model, isotherm, saturated_densities(model, T).liquid, true, liquid);
    vaporisation(model, T, curve);
    const double modulus = gradient(model, liquid, Property::p).rho;
    by_p = std::max(by_p, std::abs(liquid.p - curve.p[0]) / modulus);
    by_s = std::max(by_s, std::abs(liquid.s - (curve.p[1] / liquid.rho - curve.g[1])) /
                              (model.R * std::max(liquid.dp_dT_reduced, 1.0)));
    by_g = std::max(by_g, std::abs(liquid.h - T * liquid.s - curve.g[0]) * liquid.rho / modulus);
  }
  model.saturation.band_by_p = std::max(3 * by_p, conventions::liquid_density_band);
  model.saturation.band_by_s = std::max(3 * by_s, conventions::liquid_density_band);
  // (h, s) is singular on the bubble line, so whatever this has to spare takes in states that have some vapour.
  model.saturation.band_by_g = std::max(3 * by_g, conventions::liquid_density_band / 3);
}

}  // namespace

void build_saturation(const FluidDefinition& fluid, Model& model) {
  const MaxwellSolver solver(fluid, model);
  model.Tc = double(solver.Tc());
  model.pc = double(solver.pc());
  model.rhoc = double(solver.delta_c() * model.rho_reducing);
  fit_curve(fluid, solver, model);
  model.p_triple = vapour_pressure(model, model.T_triple);
  fit_inverse(model);
  fit_bounds(model);
  measure_bands(model);
}

}  // namespace helmflash::detail
