// The models that are linear in their coefficients: cp0, eq. (11), eq. (12) and the melting line.
#include <fmt/format.h>

#include <algorithm>
#include <helmflash/core/error.hpp>
#include <helmflash/core/reference/transport.hpp>
#include <helmflash/fit/fit.hpp>
#include <helmflash/fit/functional.hpp>
#include <helmflash/fit/random_search.hpp>

namespace helmflash::fit {
namespace {

/// A model of some of the data, with pointers to the numbers in it that may change.
struct LinearModel {
  std::vector<std::size_t> rows;
  std::vector<double*> coefficients, exponents;
  /// The part that no coefficient multiplies, followed by what each one does.
  std::function<Vector(std::size_t row)> basis;
  std::function<bool()> allowed = [] { return true; };
};

std::vector<std::size_t> rows_where(const std::vector<Datum>& data, const std::function<bool(const Datum&)>& wanted) {
  std::vector<std::size_t> rows;
  for (std::size_t i = 0; i < data.size(); ++i) {
    if (wanted(data[i])) rows.push_back(i);
  }
  return rows;
}

void fit_linear(const LinearModel& model, const SearchSettings& search, std::uint64_t seed,
                const std::vector<Datum>& data, Vector& deviations) {
  if (model.rows.empty()) return;
  if (model.coefficients.empty() || model.rows.size() < model.coefficients.size()) {
    throw InputError(fmt::format("{}: {} data cannot fix the {} coefficients that the starting fluid has for them",
                                 name_of(data[model.rows[0]].quantity), model.rows.size(), model.coefficients.size()));
  }
  const auto solve = [&](const Exponents& exponents) {
    for (std::size_t k = 0; k < exponents.size(); ++k) *model.exponents[k] = exponents[k];
    if (!model.allowed()) return Trial{HUGE_VAL, {}};
    std::vector<Vector> matrix;
    Vector targets;
    for (const std::size_t row : model.rows) {
      Vector basis = model.basis(row);
      const double weight = std::sqrt(data[row].weight);
      for (double& value : basis) value *= weight / data[row].value;
      targets.push_back(weight - basis[0]);
      matrix.emplace_back(basis.begin() + 1, basis.end());
    }
    // A light ridge keeps the search from pairs of large terms that cancel.
    const LinearSolution solution = solve_linear(matrix, targets, search.steps > 0 ? 1e-9 : 0);
    for (std::size_t k = 0; k < solution.x.size(); ++k) *model.coefficients[k] = solution.x[k];
    return Trial{solution.cost, solution.x};
  };
  Exponents start;
  for (const double* exponent : model.exponents) start.push_back(*exponent);
  solve(random_search(start, search, seed, solve));
  for (const std::size_t row : model.rows) {
    const Vector basis = model.basis(row);
    double value = basis[0];
    for (std::size_t k = 1; k < basis.size(); ++k) value += basis[k] * *model.coefficients[k - 1];
    deviations[row] = 1 - value / data[row].value;
  }
}

void append_terms(Vector& basis, const Series& series, double T, double delta, double factor) {
  for (const Monomial& term : series.terms) {
    basis.push_back(factor *
                    reference::sum_of(Series{series.scale, series.T_ref, {{1, term.t, term.d, term.k}}}, T, delta));
  }
}

/// Fits the dilute gas to the data at rho = 0, then the rest to the others.
class TransportFit {
 public:
  TransportFit(const Spec& spec, const std::vector<Datum>& data, Outcome& outcome)
      : spec_(spec), data_(data), outcome_(outcome), equation_(outcome.fluid) {
    for (const Datum& datum : data)
      states_.push_back(datum.quantity == Quantity::mu || datum.quantity == Quantity::lambda ? state_of(datum)
                                                                                             : State());
  }

  void viscosity(Viscosity& model) {
    dilute(Quantity::mu, model.dilute, [&](double T) {
      return 1 / (reference::sum_of(model.dilute_denominator, T, 0.0, 1.0) *
                  std::exp(reference::sum_of(model.collision, T, 0.0)));
    });
    Viscosity rest = model;
    rest.virial = rest.residual = {};
    LinearModel fit = dense(Quantity::mu, model.residual, 2);
    for (Monomial& term : model.virial.terms) fit.coefficients.push_back(&term.n);
    fit.basis = [&](std::size_t row) {
      Vector basis{reference::viscosity(rest, data_[row].T, delta(row))};
      append_terms(basis, model.residual, data_[row].T, delta(row), 1);
      append_terms(basis, model.virial, data_[row].T, delta(row), reference::viscosity(rest, data_[row].T, 0.0));
      return basis;
    };
    fit_linear(fit, spec_.viscosity, spec_.seed, data_, outcome_.deviations);
  }

  void conductivity(Conductivity& model) {
    dilute(Quantity::lambda, model.dilute,
           [&](double T) { return 1 / reference::sum_of(model.dilute_denominator, T, 0.0, 1.0); });
    FluidDefinition rest = outcome_.fluid;
    rest.conductivity->residual = {};
    LinearModel fit = dense(Quantity::lambda, model.residual, 1);
    fit.basis = [&](std::size_t row) {
      Vector basis{reference::conductivity(rest, states_[row])};
      append_terms(basis, model.residual, data_[row].T, delta(row), 1);
      return basis;
    };
    fit_linear(fit, spec_.conductivity, spec_.seed, data_, outcome_.deviations);
  }

 private:
  using State = reference::State<double>;

  State state_of(const Datum& datum) const {
    if (datum.rho >= 0) return equation_.homogeneous(datum.T, datum.rho);
    const State state = equation_.flash(Inputs::T_p, datum.T, datum.p, {datum.phase, true});
    if (std::isnan(state.rho))
      throw InputError(fmt::format("{}: the equation has no state at {} K and {} Pa", datum.set, datum.T, datum.p));
    return state;
  }

  double delta(std::size_t row) const { return states_[row].rho / outcome_.fluid.mass_rho_reducing(); }

  void dilute(Quantity quantity, Series& series, const std::function<double(double)>& factor) {
    LinearModel fit;
    fit.rows = rows_where(data_, [&](const Datum& d) { return d.quantity == quantity && d.rho == 0; });
    for (Monomial& term : series.terms) fit.coefficients.push_back(&term.n);
    fit.basis = [&](std::size_t row) {
      Vector basis{0};
      append_terms(basis, series, data_[row].T, 0, factor(data_[row].T));
      return basis;
    };
    fit_linear(fit, {}, 0, data_, outcome_.deviations);
  }

  /// The search moves both exponents of each term, and keeps the term from reaching into the dilute gas.
  LinearModel dense(Quantity quantity, Series& series, double least_d) const {
    LinearModel fit;
    fit.rows = rows_where(data_, [&](const Datum& d) { return d.quantity == quantity && d.rho != 0; });
    for (Monomial& term : series.terms) {
      fit.coefficients.push_back(&term.n);
      fit.exponents.insert(fit.exponents.end(), {&term.t, &term.d});
      least_d = std::min(least_d, term.d);
    }
    fit.allowed = [&series, least_d] {
      return std::ranges::all_of(series.terms, [&](const Monomial& term) {
        return term.d >= least_d && term.d <= 30 && std::abs(term.t) <= 12;
      });
    };
    return fit;
  }

  const Spec& spec_;
  const std::vector<Datum>& data_;
  Outcome& outcome_;
  reference::Fluid<double> equation_;
  std::vector<State> states_;
};

}  // namespace

void fit_ideal_gas(const Spec& spec, const std::vector<Datum>& data, Outcome& outcome) {
  IdealGas& gas = outcome.fluid.ideal;
  LinearModel fit;
  fit.rows = rows_where(data, [](const Datum& datum) { return datum.quantity == Quantity::cp0; });
  for (HeatCapacityPower& term : gas.power) fit.coefficients.push_back(&term.c);
  for (EinsteinTerm& term : gas.einstein) {
    fit.coefficients.push_back(&term.v);
    fit.exponents.push_back(&term.theta);
  }
  fit.allowed = [&] {
    return std::ranges::all_of(gas.einstein, [](const EinsteinTerm& term) { return term.theta > 0; });
  };
  fit.basis = [&](std::size_t row) {
    const double R = outcome.fluid.specific_gas_constant();
    Vector basis{0};
    for (const HeatCapacityPower& term : gas.power) basis.push_back(R * std::pow(data[row].T, term.k));
    for (const EinsteinTerm& term : gas.einstein) {
      const double x = term.theta / data[row].T;
      const double e = term.q * std::exp(-x);
      basis.push_back(R * x * x * e / ((1 - e) * (1 - e)));
    }
    return basis;
  };
  fit_linear(fit, spec.ideal, spec.seed, data, outcome.deviations);
}

void fit_transport(const Spec& spec, const std::vector<Datum>& data, Outcome& outcome) {
  const auto has_data = [&](Quantity quantity, bool has_model) {
    const bool found = std::ranges::any_of(data, [&](const Datum& datum) { return datum.quantity == quantity; });
    if (found && !has_model)
      throw InputError(
          fmt::format("there are {} data, but the starting fluid has no such model to fit; a formula cannot be fitted",
                      name_of(quantity)));
    return found;
  };
  FluidDefinition& fluid = outcome.fluid;
  const bool viscosity = has_data(Quantity::mu, fluid.viscosity && !fluid.viscosity->formula);
  const bool conductivity = has_data(Quantity::lambda, fluid.conductivity && !fluid.conductivity->formula);
  if (!viscosity && !conductivity) return;
  TransportFit fit(spec, data, outcome);
  if (viscosity) fit.viscosity(*fluid.viscosity);
  if (conductivity) fit.conductivity(*fluid.conductivity);
}

void fit_melting_line(const std::vector<Datum>& data, Outcome& outcome) {
  LinearModel fit;
  fit.rows = rows_where(data, [](const Datum& datum) { return datum.quantity == Quantity::p_melt; });
  if (fit.rows.empty()) return;
  FluidDefinition& fluid = outcome.fluid;
  for (double& a : fluid.melting) fit.coefficients.push_back(&a);
  const double p_triple = reference::SaturationCurve<double>(fluid).triple().p;
  fit.basis = [&](std::size_t row) {
    Vector basis{p_triple};
    while (basis.size() <= fluid.melting.size())
      basis.push_back(std::pow(data[row].T / fluid.T_triple - 1, basis.size()));
    return basis;
  };
  fit_linear(fit, {}, 0, data, outcome.deviations);
}

}  // namespace helmflash::fit
