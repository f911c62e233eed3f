// Units of the input variables, and their conversion to mass-based SI.
#pragma once

#include <helmflash/core/types.hpp>
#include <optional>
#include <string_view>

namespace helmflash::io {

/// SI = (value + offset) * factor
struct Conversion {
  double factor = 1;
  double offset = 0;

  double operator()(double value) const;
  bool operator==(const Conversion&) const = default;
};

/// An empty unit is SI. Spelling is loose: "kJ/(kg K)", "kJ/kg/K" and "kJ kg^-1 K^-1" are one unit.
std::optional<Conversion> find_unit(std::string_view unit, Property variable, double molar_mass);

/// The same, with an InputError for an unknown unit or a gauge pressure.
Conversion parse_unit(std::string_view unit, Property variable, double molar_mass);

/// "1.5MPa" or "25 °C", in SI.
double parse_quantity(std::string_view text, Property variable, double molar_mass);

}  // namespace helmflash::io
