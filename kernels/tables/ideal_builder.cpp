#include <fmt/format.h>

#include <algorithm>
#include <helmflash/core/conventions.hpp>
#include <helmflash/core/error.hpp>
#include <helmflash/kernels/tables/builders.hpp>
#include <helmflash/kernels/tables/polynomial_fit.hpp>

namespace helmflash::detail {
namespace {

constexpr unsigned ideal_shift = 52 - IdealTable::bits_per_octave;

double ideal_cell_edge(const IdealTable& table, int cell) {
  return from_bits(std::uint64_t(table.first_cell + cell) << ideal_shift);
}

void tabulate(const FluidDefinition& fluid, Model& model) {
  IdealTable& table = model.ideal;
  // An iteration may stray past the range on its way to a root.
  table.T_low = 0.85 * model.T_low;
  table.T_high = 1.05 * std::max({model.T_high, model.hottest.state, fluid.T_reducing});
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

void fit_polynomials(const FluidDefinition& fluid, Model& model) {
  const double T_high = model.T_max * (1 + conventions::search_margin);
  const double centre = std::log(model.T_reducing / std::sqrt(model.T_low * T_high));
  const double radius = std::log(T_high / model.T_low) / 2;
  // Errors count against the least cv, and for u against cv T.
  const auto cv = double(-model.T_low * exact_ideal_energy(fluid, model.T_low)[2]);
  const auto fit = [&](double tolerance, double float_tolerance, const auto& of) {
    const auto f = [&](long double x) { return of(model.T_reducing / std::exp(x + centre)); };
    return ChebyshevSeries(-radius, radius, f)
        .polynomial<IdealPolynomials::max_degree>(tolerance * cv, float_tolerance * cv);
  };
  const auto cv_at = [&](long double T) { return -T * exact_ideal_energy(fluid, T)[2]; };
  const auto u = fit(4e-15 * model.T_low, 2e-7 * model.T_low, [&](long double T) {
    const auto a = exact_ideal_energy(fluid, T);
    return a[0] - T * a[1];
  });
  const auto s = fit(4e-15, 2e-7, [&](long double T) { return -exact_ideal_energy(fluid, T)[1]; });
  const auto heat_capacity = fit(2e-12, 3e-6, cv_at);
  const auto slope =
      fit(2e-6, 1, [&](long double T) { return (cv_at(T * (1 + 1e-5L)) - cv_at(T * (1 - 1e-5L))) / 2e-5L; });
  if (u && s && heat_capacity && slope) model.ideal_fit = {model.T_low, T_high, centre, *u, *s, *heat_capacity, *slope};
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

void build_ideal(const FluidDefinition& fluid, Model& model) {
  tabulate(fluid, model);
  fit_polynomials(fluid, model);
}

void shift_ideal(Model& model, double u, double s) {
  for (int cell = 0; ideal_cell_edge(model.ideal, cell) <= model.ideal.T_high; ++cell) {
    double* c = &model.ideal.cells[std::ptrdiff_t{cell} * cell_size];
    c[0] = double(c[0] + (u - static_cast<long double>(s) * ideal_cell_edge(model.ideal, cell)));
    c[1] -= s;
  }
  model.ideal_fit.u.c[0].full += u;
  model.ideal_fit.u.c[0].in_float += float(u);
  model.ideal_fit.s.c[0].full += s;
  model.ideal_fit.s.c[0].in_float += float(s);
}

}  // namespace helmflash::detail
