#include <algorithm>
#include <cmath>
#include <helmflash/kernels/physics/residual.hpp>
#include <helmflash/kernels/tables/builders.hpp>
#include <helmflash/kernels/tables/polynomial_fit.hpp>

namespace helmflash::detail {
namespace {

/// Where each exponent's power will be. A plan holds only so many; the rest are `unplanned`.
class Places {
 public:
  void add(double exponent) {
    if (exponents_.size() < TransportTerms::max_slots - PowerPlan::given_slots &&
        std::ranges::count(exponents_, exponent) == 0)
      exponents_.push_back(exponent);
  }

  PowerPlan plan(std::optional<LogRange> range) {
    return plan_powers(exponents_, range, TransportTerms::max_slots, places_);
  }

  int of(double exponent) const {
    const auto found = std::ranges::find(exponents_, exponent);
    return found == exponents_.end() ? TransportTerm::unplanned : places_[std::size_t(found - exponents_.begin())];
  }

 private:
  std::vector<double> exponents_;
  std::vector<int> places_;
};

/// Each series of the definition, with the place that it takes in the model.
std::vector<std::pair<const Series*, TransportSeries*>> series_of(const FluidDefinition& fluid, TransportTerms& out) {
  std::vector<std::pair<const Series*, TransportSeries*>> all;
  if (const auto& mu = fluid.viscosity) {
    auto& to = out.viscosity;
    all = {{&mu->dilute, &to.dilute},
           {&mu->dilute_denominator, &to.dilute_denominator},
           {&mu->collision, &to.collision},
           {&mu->virial, &to.virial},
           {&mu->residual, &to.residual},
           {&mu->numerator, &to.numerator},
           {&mu->denominator, &to.denominator},
           {&mu->free_volume, &to.free_volume},
           {&mu->close_packed, &to.close_packed}};
  }
  if (const auto& lambda = fluid.conductivity) {
    all.emplace_back(&lambda->dilute, &out.dilute);
    all.emplace_back(&lambda->dilute_denominator, &out.dilute_denominator);
    all.emplace_back(&lambda->residual, &out.residual);
  }
  return all;
}

void build_series(const FluidDefinition& fluid, Model& model) {
  TransportTerms& out = model.transport.terms;
  const auto all = series_of(fluid, out);
  Places of_tau;
  Places of_delta;
  for (const auto& [from, to] : all) {
    for (const Monomial& term : from->terms) {
      of_tau.add(-term.t);
      of_delta.add(term.d);
    }
  }
  out.of_tau = of_tau.plan(range_of_ln_tau(model));
  out.of_delta = of_delta.plan(std::nullopt);
  out.needs_ln_delta = std::any_of(out.of_delta.step, out.of_delta.step + out.of_delta.count,
                                   [](const PowerStep& step) { return step.kind != PowerStep::product; });
  for (const auto& [from, to] : all) {
    const long double ratio = static_cast<long double>(fluid.T_reducing) / from->T_ref;
    to->shift = double(std::log(ratio));
    std::vector<Monomial> terms = from->terms;
    std::ranges::stable_sort(terms, {}, &Monomial::d);
    to->is_plain = true;
    for (const Monomial& term : terms) {
      const bool planned =
          of_tau.of(-term.t) != TransportTerm::unplanned && of_delta.of(term.d) != TransportTerm::unplanned;
      out.needs_ln_delta = out.needs_ln_delta || !planned;
      to->is_plain = to->is_plain && planned && term.k == 0;
      to->term[to->count++] = {.n = constant(std::pow(ratio, term.t) * from->scale * term.n),
                               .tau_power = planned ? of_tau.of(-term.t) : TransportTerm::unplanned,
                               .delta_power = of_delta.of(term.d),
                               .k = term.k,
                               .closes = &term == &terms.back() || (&term + 1)->d != term.d,
                               .t = -term.t,
                               .d = term.d};
    }
  }
}

/// Returns the table's error at the cells' edges, which are the furthest from its nodes.
template <std::size_t N, class Number, class Function>
long double fit_cells(const Function& f, const ReferenceIsotherm& grid, Number* table) {
  long double worst = 0;
  for (int cell = 0; cell < grid.cells; ++cell, table += N) {
    const auto at = [&](long double local) { return f((cell + 0.5L + local) / grid.scale); };
    std::array<long double, N> values{};
    std::ranges::transform(chebyshev_nodes<N>(), values.begin(), at);
    const auto polynomial = interpolating_polynomial(chebyshev_nodes<N>(), values);
    std::ranges::copy(polynomial, table);
    worst = std::max(worst, std::abs(value_at(polynomial, 0.5L) - at(0.5L)) / std::max(std::abs(values[0]), 1.0L));
  }
  return worst;
}

void build_reference_isotherm(Model& model) {
  Isotherm<long double> isotherm;
  set_temperature<long double>(model, model.transport.critical.T_ref, isotherm);
  const auto dp_drho_reduced = [&](long double rho) {
    Residual<long double, 2> a;
    residual<2, 0>(model, isotherm, rho / model.rho_reducing, a);
    return dp_drho_reduced_of(a);
  };
  ReferenceIsotherm& table = model.transport.at_T_ref;
  long double error = 0;
  for (int cells = 128; cells <= ReferenceIsotherm::max_cells; cells *= 2) {
    table.cells = cells;
    table.scale = cells / model.rho_high;
    error = std::max(fit_cells<cell_size>(dp_drho_reduced, table, table.full),
                     1e-8L * fit_cells<4>(dp_drho_reduced, table, table.in_float));
    if (error < 2e-15) break;
  }
  table.is_exact = error < 1e-13;
}

}  // namespace

void build_transport(const FluidDefinition& fluid, Model& model) {
  TransportModel& out = model.transport;
  out.builtin_terms = -1;
  build_series(fluid, model);
  out.per_molar_mass = 1 / fluid.molar_mass;
  if (fluid.viscosity && fluid.viscosity->formula)
    out.viscosity = compile(*fluid.viscosity->formula, fluid.name + ": viscosity");
  if (fluid.conductivity && fluid.conductivity->formula)
    out.conductivity = compile(*fluid.conductivity->formula, fluid.name + ": conductivity");
  for (const FormulaInput input : {FormulaInput::cp0, FormulaInput::s_residual})
    out.reads_residuals = out.reads_residuals || out.viscosity.reads(input) || out.conductivity.reads(input);
  out.sigma_Tc = fluid.surface_tension_Tc > 0 ? fluid.surface_tension_Tc : model.Tc;
  if (fluid.conductivity && fluid.conductivity->critical) {
    out.has_critical = true;
    out.critical = *fluid.conductivity->critical;
    build_reference_isotherm(model);
  }
  for (const SurfaceTensionTerm& term : fluid.surface_tension) out.sigma[out.sigma_count++] = term;
}

}  // namespace helmflash::detail
