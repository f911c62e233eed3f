#include <fmt/format.h>

#include <algorithm>
#include <helmflash/core/error.hpp>
#include <helmflash/core/uncertainty.hpp>
#include <helmflash/kernels/flash/single_phase_flash.hpp>
#include <helmflash/kernels/tables/builders.hpp>
#include <helmflash/kernels/tables/polynomial_fit.hpp>

namespace helmflash::detail {
namespace {

long double falling_factorial(long double x, int order) {
  return order == 0 ? 1 : x * falling_factorial(x - 1, order - 1);
}

void build_terms(const FluidDefinition& fluid, Terms& out) {
  std::vector<PowerTerm> terms = fluid.power;
  const auto damping = [](const PowerTerm& term) { return std::pair(term.l, term.l == 0 ? 0 : term.g); };
  std::stable_sort(terms.begin(), terms.end(), [&](const auto& a, const auto& b) {
    return std::pair(damping(a), -a.d) < std::pair(damping(b), -b.d);
  });
  std::vector<double> exponents;
  exponents.reserve(terms.size() + fluid.gaussian.size());
  for (const PowerTerm& term : terms) exponents.push_back(term.t);
  for (const GaussianTerm& term : fluid.gaussian) exponents.push_back(term.t);
  std::vector<int> slots;
  out.plan = plan_powers(exponents, slots);

  out.group_count = 1;
  int count = 0;
  for (const PowerTerm& term : terms) {
    if (const Group& last = out.group[out.group_count - 1]; damping(term) != std::pair(last.l, last.g)) {
      if (out.group_count == max_groups) {
        throw InputError(
            fmt::format("{}: residual.power: more than {} different exponentials", fluid.name, max_groups - 1));
      }
      out.group[out.group_count++] = {0, term.l, term.g, -least_exponent / term.g};
    }
    Term& entry = out.term[count] = {{}, term.d, slots[count]};
    for_each_slot<3, true>([&](int s, int i, int j) {
      entry.weight[s] = double(term.n * falling_factorial(term.t, i) * falling_factorial(term.d, j));
    });
    out.group[out.group_count - 1].end = ++count;
    out.max_delta_power = std::max({out.max_delta_power, term.d, term.l});
  }
  for (const GaussianTerm& term : fluid.gaussian) {
    out.bell[out.bell_count++] = {term, slots[count++]};
    out.max_delta_power = std::max(out.max_delta_power, term.d);
  }
  if (StandardLayout::matches(out)) out.layout = Terms::Layout::standard;
  if (NonPolarLayout::matches(out)) out.layout = Terms::Layout::non_polar;
}

constexpr unsigned ideal_shift = 52 - IdealTable::bits_per_octave;

double ideal_cell_edge(const IdealTable& table, int cell) {
  return from_bits(std::uint64_t(table.first_cell + cell) << ideal_shift);
}

void build_ideal(const FluidDefinition& fluid, Model& model) {
  IdealTable& table = model.ideal;
  // An iteration may stray past the range on its way to a root.
  table.T_low = 0.85 * model.T_low;
  table.T_high = 1.05 * std::max(model.T_high, fluid.T_reducing);
  table.first_cell = int(bits_of(table.T_low) >> ideal_shift);
  for (int cell = 0; ideal_cell_edge(table, cell) <= table.T_high; ++cell) {
    if (cell == IdealTable::max_cells) throw InputError(fluid.name + ": T_triple is too far below T_reducing");
    const long double edge = ideal_cell_edge(table, cell);
    std::array<long double, 6> x = chebyshev_nodes<6>();
    std::array<long double, 6> second{};
    for (std::size_t i = 0; i < x.size(); ++i) {
      x[i] = (x[i] + 0.5L) * (ideal_cell_edge(table, cell + 1) - edge);
      second[i] = exact_ideal_energy(fluid, edge + x[i])[2];
    }
    const auto at_edge = exact_ideal_energy(fluid, edge);
    if (!std::isfinite(double(at_edge[0] + at_edge[1])) ||
        (edge >= fluid.T_triple && edge <= fluid.T_max && !(at_edge[2] < 0))) {
      throw InputError(
          fmt::format("{}: ideal: the heat capacity is not positive and finite at {} K", fluid.name, double(edge)));
    }
    integrate_twice(at_edge[0], at_edge[1], x, second, &table.cells[std::ptrdiff_t{cell} * cell_size]);
  }
}

/// Adds u - T s to every tabulated energy, which moves the zero of h and s.
void shift_energies(Model& model, double u, double s) {
  for (int cell = 0; ideal_cell_edge(model.ideal, cell) <= model.ideal.T_high; ++cell) {
    double* c = &model.ideal.cells[std::ptrdiff_t{cell} * cell_size];
    c[0] = double(c[0] + (u - static_cast<long double>(s) * ideal_cell_edge(model.ideal, cell)));
    c[1] -= s;
  }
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
  set_single_phase(model, isotherm, saturated_densities(model, T).liquid, true, liquid);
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
    set_single_phase(model, isotherm, rho, false, state);
  } while (state.p < model.p_max * conventions::extrapolated_p_factor && state.stiffness > 0);
  return rho;
}

TransportSeries build_series(const Series& series, double T_reducing) {
  const long double ratio = static_cast<long double>(T_reducing) / series.T_ref;
  TransportSeries out{0, double(std::log(ratio)), {}};
  const auto is_whole = [](double x) { return x == std::floor(x) && std::abs(x) <= TransportModel::max_whole_power; };
  for (const Monomial& term : series.terms) {
    const auto n = double(std::pow(ratio, term.t) * series.scale * term.n);
    out.term[out.count++] = {n, term.t, term.d, term.k, int(term.t), int(term.d), is_whole(term.t) && is_whole(term.d)};
  }
  return out;
}

void build_transport(const FluidDefinition& fluid, TransportModel& out) {
  const auto series = [&](const Series& source) { return build_series(source, fluid.T_reducing); };
  if (const auto& mu = fluid.viscosity) {
    out.viscosity = {series(mu->dilute),      series(mu->dilute_denominator), series(mu->collision),
                     series(mu->virial),      series(mu->residual),           series(mu->numerator),
                     series(mu->denominator), series(mu->free_volume),        series(mu->close_packed)};
  }
  if (const auto& lambda = fluid.conductivity) {
    out.dilute = series(lambda->dilute);
    out.dilute_denominator = series(lambda->dilute_denominator);
    out.residual = series(lambda->residual);
    out.has_critical = lambda->critical.has_value();
    out.critical = lambda->critical.value_or(CriticalEnhancement{});
  }
  for (const SurfaceTensionTerm& term : fluid.surface_tension) out.sigma[out.sigma_count++] = term;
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

}  // namespace

std::array<long double, 3> exact_ideal_energy(const FluidDefinition& fluid, long double T) {
  const long double ln_T = std::log(T);
  std::array<long double, 3> a{fluid.ideal.h_offset + T * (ln_T - 1 - fluid.ideal.s_offset),
                               ln_T - fluid.ideal.s_offset, 1 / T};
  for (const auto& [c, exponent] : fluid.ideal.power) {
    const long double k = exponent;
    const long double term = c * std::exp(k * ln_T);
    a[0] += k == 0 ? c * T * (1 - ln_T) : k == -1 ? c * (ln_T + 1) : -term * T / (k * (k + 1));
    a[1] -= k == 0 ? c * ln_T : term / k;
    a[2] -= term / T;
  }
  for (const auto& [v, theta, q] : fluid.ideal.einstein) {
    const long double x = theta / T;
    const long double e = q * std::exp(-x);
    const long double occupation = e / (1 - e);
    const long double ln_term = v * std::log1p(-e);
    a[0] += T * ln_term;
    a[1] += ln_term - v * x * occupation;
    a[2] -= v * x * x * occupation * (1 + occupation) / T;
  }
  for (long double& value : a) value *= fluid.specific_gas_constant();
  return a;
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
  model.rho_low = conventions::min_delta * model.rho_reducing;
  for (const double a : fluid.melting) model.melting[model.melting_count++] = a;

  build_terms(fluid, model.terms);
  build_ideal(fluid, model);
  build_saturation(fluid, model);
  apply_reference_state(fluid, model);
  model.rho_high = highest_density(model);
  build_transport(fluid, model.transport);
  for (std::size_t i = 0; fluid.uncertainty && i < uncertainty_count; ++i)
    build_uncertainty((*fluid.uncertainty)[i], model.uncertainty[i]);
  return built;
}

}  // namespace helmflash::detail
