#include <fmt/format.h>

#include <cmath>
#include <helmflash/core/error.hpp>
#include <helmflash/core/text.hpp>
#include <helmflash/io/axis.hpp>
#include <helmflash/io/headings/headings.hpp>
#include <helmflash/io/units/numbers.hpp>
#include <helmflash/io/units/units.hpp>
#include <utility>

namespace helmflash::io {
namespace {

std::uint64_t parse_count(const std::string& text) {
  const auto count = parse_number(text);
  if (!count || !(*count >= 1 && *count <= 1e18) || *count != std::floor(*count)) {
    throw InputError(fmt::format("the count '{}' must be a whole number from 1 to 1e18", text));
  }
  return std::uint64_t(*count);
}

/// "300,400" is a list. "273,15", "0,125" and "1,5MPa" are as likely to be one number with a decimal comma.
bool may_be_one_number(const std::string& first, const std::string& second) {
  constexpr std::string_view digits = "0123456789";
  const std::string_view whole = std::string_view(first).substr(first.starts_with('-') ? 1 : 0);
  const std::size_t decimals = std::min(second.find_first_not_of(digits), second.size());
  if (whole.find_first_not_of(digits) != std::string_view::npos || decimals == 0 || second[decimals] == '.')
    return false;
  return decimals < second.size() || whole.size() < 2 || decimals < 3 || second[0] == '0';
}

void parse_values(std::string_view text, double molar_mass, Axis& axis) {
  std::optional<Basis> basis = axis.is_molar ? std::optional(Basis::mole) : std::nullopt;
  const auto value = [&](const std::string& part) {
    const auto [number, unit] = split_quantity(part, axis.variable);
    const auto fraction = basis_of(axis.variable) ? find_fraction_unit(unit) : std::nullopt;
    if (fraction && fraction->basis) axis.is_molar = fraction->basis == Basis::mole;
    if (fraction && fraction->basis &&
        std::exchange(basis, fraction->basis).value_or(*fraction->basis) != fraction->basis)
      throw InputError("the fractions must all be by mass, or all by mole");
    return fraction && fraction->basis == Basis::mole ? fraction->to_si(number)
                                                      : parse_unit(unit, axis.variable, molar_mass)(number);
  };
  std::vector<std::string> parts = split(text, ':');
  if (parts.size() == 1) {
    parts = split(text, ',');
    if (parts.size() == 2 && may_be_one_number(parts[0], parts[1])) {
      throw InputError(fmt::format("for one number, write a decimal point; for two, write {}.0{},{}", parts[0],
                                   split_quantity(parts[1], axis.variable).second, parts[1]));
    }
    for (const std::string& part : parts) axis.listed.push_back(value(part));
    axis.first = axis.listed.front();
    axis.last = axis.listed.back();
    axis.count = axis.listed.size();
    return;
  }
  axis.logarithmic = parts.back() == "log";
  if (axis.logarithmic || parts.back() == "lin") parts.pop_back();
  if (parts.size() < 2 || parts.size() > 3) throw InputError("expected FIRST:LAST:COUNT or FIRST:LAST:COUNT:log");
  axis.first = value(parts[0]);
  axis.last = value(parts[1]);
  axis.count = parts.size() == 3 ? parse_count(parts[2]) : 0;
  if (!std::isfinite(axis.last - axis.first)) throw InputError("the ends must be finite");
  if (axis.logarithmic && !(axis.first > 0 && axis.last > 0)) throw InputError("a log axis needs positive ends");
  if (axis.count == 1 && axis.first != axis.last) throw InputError("one point cannot span a range");
}

}  // namespace

double Axis::at(std::uint64_t i) const {
  if (!listed.empty()) return listed[i];
  if (i == 0 || i + 1 == count) return i == 0 ? first : last;
  const long double fraction = static_cast<long double>(i) / (count - 1);
  const long double span =
      logarithmic ? static_cast<long double>(last) / first : static_cast<long double>(last) - first;
  return tidied(double(logarithmic ? first * std::pow(span, fraction) : first + span * fraction));
}

std::vector<double> Axis::nodes() const {
  std::vector<double> all(count);
  for (std::uint64_t i = 0; i < count; ++i) all[i] = at(i);
  return all;
}

Axis parse_axis(std::string_view text, double molar_mass) try {
  const std::size_t equals = text.find('=');
  if (equals == std::string_view::npos) throw InputError("expected NAME=VALUE, such as T=300 or p=1MPa");
  auto heading = parse_heading(text.substr(0, equals));
  if (!heading) heading = parse_fraction_heading(text.substr(0, equals));
  if (!heading || !heading->unit.empty() || heading->sense < Sense::unsaid)
    throw InputError("the name must be one of T, p, rho, h, s, u and Q, or Y or X for two streams");
  Axis axis;
  axis.variable = heading->variable;
  axis.is_molar = heading->basis == Basis::mole;
  parse_values(text.substr(equals + 1), molar_mass, axis);
  return axis;
} catch (const InputError& error) {
  throw InputError(fmt::format("'{}': {}", text, error.what()));
}

}  // namespace helmflash::io
