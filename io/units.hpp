// Units, and their conversion to and from mass-based SI.
#pragma once

#include <helmflash/core/types.hpp>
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

/// The same, with an InputError for an unknown unit or a gauge pressure.
Conversion parse_unit(std::string_view unit, Property variable, double molar_mass);

/// "bar" for "barg" or "bar (gauge)"; nothing for a unit that does not say gauge.
std::optional<std::string> without_gauge(std::string_view unit);

/// "1.5MPa" or "25 °C", in SI.
double parse_quantity(std::string_view text, Property variable, double molar_mass);

}  // namespace helmflash::io
