// The columns that a user asks for, such as "density" or "rho[g/cm3]".
#pragma once

#include <helmflash/io/units/units.hpp>
#include <string>
#include <vector>

namespace helmflash::io {

struct Output {
  Property property;
  std::string name;  ///< As typed, without the unit.
  std::string unit;  ///< Empty for SI.
  Conversion to_si;

  static Output of(Property property);
  /// "rho_liquid[g/cm3]" for the suffix "_liquid".
  std::string heading(std::string_view suffix = "") const;
  bool operator==(const Output&) const = default;
};

/// A mixture's Q with a unit by mole is `Q_molar`. A pure fluid's is the same on either basis.
Output parse_output(std::string_view text, double molar_mass, bool is_mixture = false);

}  // namespace helmflash::io
