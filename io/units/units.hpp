// Units, and their conversion to and from mass-based SI.
#pragma once

#include <helmflash/core/mixture.hpp>
#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace helmflash::io {

/// SI = (value + offset) * factor
struct Conversion {
  double factor = 1;
  double offset = 0;

  double operator()(double value) const;
  void apply(std::span<double> values) const;
  double from_si(double value) const;
  bool operator==(const Conversion&) const = default;
};

/// An empty unit is SI. Spelling is loose: "kJ/(kg K)", "kJ/kg/K" and "kJ kg^-1 K^-1" are one unit.
/// Only the common units of the input variables, which are safe to look for in a word that may be something else.
std::optional<Conversion> find_common_unit(std::string_view unit, Property variable, double molar_mass);

/// Any unit of any property: the common ones, and whatever UDUNITS reads.
std::optional<Conversion> find_unit(std::string_view unit, Property variable, double molar_mass);

/// The same, with an InputError for an unknown unit, a gauge pressure, or a fraction on another basis than its own.
Conversion parse_unit(std::string_view unit, Property variable, double molar_mass);

/// "bar" for "barg" or "bar (gauge)"; nothing for a unit that does not say gauge.
std::optional<std::string> without_gauge(std::string_view unit);

/// What a property is a fraction of, if it is one.
std::optional<Basis> basis_of(Property property);

struct FractionUnit {
  Conversion to_si;
  std::optional<Basis> basis;  ///< "%" tells of none.
};

/// Reads "%", "mol/mol", "wt%", "g/kg" and their like.
std::optional<FractionUnit> find_fraction_unit(std::string_view unit);

/// "mole", "mass" or "volume".
std::string_view word_for(Basis basis);

/// The number and the unit of "1.5MPa". Throws an InputError if it starts with no number.
std::pair<double, std::string_view> split_quantity(std::string_view text, Property variable);

/// "1.5MPa" or "25 °C", in SI.
double parse_quantity(std::string_view text, Property variable, double molar_mass);

}  // namespace helmflash::io
