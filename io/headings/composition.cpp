#include <fmt/format.h>

#include <cmath>
#include <helmflash/core/error.hpp>
#include <helmflash/io/headings/composition.hpp>

namespace helmflash::io {
namespace {

/// How far a solver's fractions may be from those of the two streams, and its sums from the range 0 to 1.
constexpr double fraction_tolerance = 1e-3, sum_rounding = 1e-6;

/// What a column would hold in a mixture of those mole fractions.
double expected_in(const FractionColumn& column, const MixtureDefinition& mixture, std::span<const double> x,
                   Basis basis) {
  double sum = 0;
  for (std::size_t i = 0; i < column.components.size(); ++i)
    sum += column.components[i] ? x[i] * (basis == Basis::mass ? mixture.components[i].molar_mass : 1) : 0;
  return basis == Basis::mass ? sum / mixture.molar_mass(x) : sum;
}

/// The complaint about one row, or "".
std::string fault_in_row(const Composition& composition, std::span<const std::span<double>> values, std::size_t row,
                         double Y) {
  const MixtureDefinition& mixture = *composition.mixture;
  const std::vector<double> x = mixture.mole_fractions(Y);
  std::string fault;
  double foreign = 0;
  for (std::size_t k = 0; k < values.size(); ++k) {
    const FractionColumn& column = composition.columns[k];
    const double value = values[k][row];
    if (column.components.empty()) foreign += std::isnan(value) ? 0 : std::abs(value);
    const auto expected = [&](Basis fallback) {
      return expected_in(column, mixture, x, column.basis.value_or(fallback));
    };
    const auto differs = [&](Basis fallback) { return std::abs(value - expected(fallback)) > fraction_tolerance; };
    if (!column.components.empty() && fault.empty() && differs(Basis::mass) && differs(Basis::mole))
      fault = fmt::format("'{}' is {}, where {} has {:.4g} at Y = {:.4g}", column.name, value, mixture.name,
                          expected(Basis::mass), Y);
  }
  if (!(foreign > fraction_tolerance)) return fault;
  std::vector<std::string> others;
  for (std::size_t k = 0; k < values.size() && others.size() < 8; ++k) {
    if (composition.columns[k].components.empty() && std::abs(values[k][row]) > foreign / double(10 * values.size()))
      others.push_back(fmt::format("'{}' is {}", composition.columns[k].name, values[k][row]));
  }
  return fmt::format("{}, but {} has no such species", fmt::join(others, " and "), mixture.name);
}

}  // namespace

double mass_fraction_from(const MixtureDefinition& mixture, double mole_fraction) {
  const double first = mole_fraction * mixture.molar_mass(mixture.first);
  return first / (first + (1 - mole_fraction) * mixture.molar_mass(mixture.second));
}

bool Composition::is_plain() const {
  return !counts_second && columns[0].basis == Basis::mass &&
         std::ranges::count(columns, true, &FractionColumn::is_source) == 1;
}

std::string Composition::describe() const {
  std::vector<std::string> names;
  for (const FractionColumn& column : columns) {
    if (column.is_source) names.push_back(fmt::format("'{}'", column.name));
  }
  const double factor = columns[0].to_si.factor;
  return fmt::format("{}{}, the {} fraction of {}{}", is_plain() ? "" : "from ", fmt::join(names, " + "),
                     word_for(columns[0].basis.value_or(Basis::mass)),
                     counts_second ? mixture->second_name : mixture->first_name,
                     factor == 1      ? ""
                     : factor == 0.01 ? " in %"
                                      : fmt::format(" in units of {}", factor));
}

void Composition::resolve(std::span<const std::span<double>> values, std::uint64_t first_row) const {
  if (is_plain() && columns.size() == 1) return;
  const auto sources = std::size_t(std::ranges::count(columns, true, &FractionColumn::is_source));
  for (std::size_t row = 0; row < values[0].size(); ++row) {
    double share = 0;
    for (std::size_t k = 0; k < sources; ++k) share += values[k][row];
    if (counts_second) share = 1 - share;
    if ((sources > 1 || counts_second) && std::abs(share - 0.5) < 0.5 + sum_rounding)
      share = std::clamp(share, 0.0, 1.0);
    const double Y = columns[0].basis == Basis::mole ? mass_fraction_from(*mixture, share) : share;
    // Any other row gets the status invalid_input.
    const std::string fault = Y >= 0 && Y <= 1 && columns.size() > 1 ? fault_in_row(*this, values, row, Y) : "";
    if (!fault.empty()) {
      throw InputError(
          fmt::format("in row {}, {}. Give a stream as the blend that the file has, or count all other species as one "
                      "stream with --rest {}",
                      first_row + row + 1, fault, counts_second ? mixture->first_name : mixture->second_name));
    }
    values[0][row] = Y;
  }
}

}  // namespace helmflash::io
