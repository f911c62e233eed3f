#include <fmt/format.h>

#include <algorithm>
#include <helmflash/core/error.hpp>
#include <helmflash/core/uncertainty.hpp>
#include <helmflash/kernels/flash/bracketed_newton.hpp>
#include <helmflash/kernels/flash/saturated_flash.hpp>
#include <helmflash/kernels/tables/builders.hpp>

namespace helmflash::detail {
namespace {

/// Adds u - T s to every tabulated energy, which moves the zero of h and s.
void shift_energies(Model& model, double u, double s) {
  shift_ideal(model, u, s);
  SaturationTables& tables = model.saturation;
  for (int cell = 0; cell < tables.cells; ++cell) {
    double* c = &tables.vaporisation[(2 * std::ptrdiff_t{cell} + 1) * cell_size];
    c[0] = double(c[0] + (u - s * (static_cast<long double>(model.Tc) - cold_edge(model, double(cell)))));
    c[1] -= s;
  }
}

void apply_reference_state(const FluidDefinition& fluid, Model& model) {
  if (fluid.reference_state == ReferenceState::native) return;
  const bool gost = fluid.reference_state == ReferenceState::gost;
  double T = 0;
  const bool on_curve = place_on_curve(model, gost ? Inputs::T_Q : Inputs::p_Q,
                                       gost ? conventions::gost_T : conventions::normal_pressure, T);
  if (!on_curve || T < model.T_triple) {
    throw InputError(fmt::format("{} has no saturated liquid at {}, which the reference state '{}' needs", fluid.name,
                                 gost ? "298.15 K" : "101325 Pa", name_of(fluid.reference_state)));
  }
  Isotherm<double> isotherm;
  State<double> liquid;
  set_temperature(model, T, isotherm);
  set_one_phase(model, isotherm, saturated_densities(model, T).liquid, true, liquid);
  shift_energies(model, (gost ? conventions::gost_h : 0) - liquid.h, (gost ? conventions::gost_s : 0) - liquid.s);
}

/// The densest state that any flash needs: the cold liquid at the limit of extrapolation.
double highest_density(const Model& model) {
  Isotherm<double> isotherm;
  State<double> state;
  set_temperature(model, model.T_low, isotherm);
  double rho = saturated_densities(model, model.T_low).liquid;
  do {
    rho *= 1.01;
    set_one_phase(model, isotherm, rho, false, state);
  } while (state.p < model.p_max * conventions::extrapolated_p_factor && state.dp_drho_reduced > 0);
  return rho;
}

void build_uncertainty(const UncertaintyField& field, UncertaintyTable& out) {
  out.T_count = int(field.T.size());
  out.p_count = int(field.p.size());
  out.saturation_count = int(field.saturation_T.size());
  out.gas_floor = field.gas_floor;
  std::ranges::copy(field.T, out.T);
  std::ranges::copy(field.p, out.p);
  std::ranges::copy(field.saturation_T, out.saturation_T);
  std::ranges::copy(field.saturated_liquid, out.saturated[0]);
  std::ranges::copy(field.saturated_gas, out.saturated[1]);
  const std::vector<double> values = filled_values(field);
  for (std::size_t i = 0; i < values.size(); ++i) out.values[i / field.T.size()][i % field.T.size()] = values[i];
}

void build_uncertainty(const SaturationUncertainty& curve, SaturationUncertaintyTable& out) {
  out.count = int(curve.T.size());
  std::ranges::copy(curve.T, out.T);
  for (std::size_t i = 0; i < saturation_uncertainty_count; ++i) std::ranges::copy(curve.values[i], out.values[i]);
}

}  // namespace

double density_at_p_max(const Model& model, double T) {
  Isotherm<double> isotherm;
  set_temperature(model, T, isotherm);
  const auto f = [&](double at) {
    State<double> state;
    set_one_phase(model, isotherm, at, false, state);
    return Probe{state.p - model.p_max, gradient(model, state, Property::p).rho / at, 1e8 * model.p_max};
  };
  double rho = model.rho_high;
  rising_root(f, T < model.Tc ? saturated_densities(model, T).liquid : 1e-3 * model.rhoc, model.rho_high, rho);
  return rho;
}

std::unique_ptr<Model> build_model(const FluidDefinition& fluid) {
  auto built = std::make_unique<Model>();
  Model& model = *built;
  model.R = fluid.specific_gas_constant();
  model.T_reducing = fluid.T_reducing;
  model.rho_reducing = fluid.mass_rho_reducing();
  model.v_reducing = 1 / model.rho_reducing;
  model.T_triple = fluid.T_triple;
  model.T_max = fluid.T_max;
  model.p_max = fluid.p_max;
  model.T_low = fluid.T_triple * (1 - conventions::search_margin);
  model.T_high = fluid.T_max * conventions::extrapolated_T_factor * (1 + conventions::search_margin);
  model.hot_theta = model.T_high / model.T_reducing;
  model.hottest = hottest_of(fluid);
  model.rho_low = conventions::min_delta * model.rho_reducing;
  model.builtin_terms = -1;

  build_ideal(fluid, model);
  build_terms(fluid, range_of_ln_tau(model), model.terms, model.rare);
  build_saturation(fluid, model);
  apply_reference_state(fluid, model);
  model.rho_high = highest_density(model);
  build_range_limits(fluid, model);
  build_transport(fluid, model);
  measure_float_limits(model);
  if (model.float_limits.least_dp_drho < infinity) build_float_dome(model);
  for (std::size_t i = 0; fluid.uncertainty && i < uncertainty_count; ++i)
    build_uncertainty((*fluid.uncertainty)[i], model.uncertainty[i]);
  if (fluid.uncertainty && fluid.saturation_uncertainty)
    build_uncertainty(*fluid.saturation_uncertainty, model.saturation_uncertainty);
  return built;
}

}  // namespace helmflash::detail
