// One axis of a grid, as the user writes it.
#pragma once

#include <cstdint>
#include <helmflash/core/types.hpp>
#include <string_view>
#include <vector>

namespace helmflash::io {

struct Axis {
  Property variable = Property::T;
  double first = 0, last = 0;
  std::uint64_t count = 1;  ///< 0 where the user left it open.
  bool logarithmic = false;
  std::vector<double> listed;  ///< The nodes, if they are not evenly spaced.
  bool is_molar = false;       ///< Whether Q or Y was given by mole.

  /// The ends are exact.
  double at(std::uint64_t i) const;
  std::vector<double> nodes() const;
};

/// NAME=VALUE, NAME=FIRST:LAST[:COUNT][:log] or NAME=A,B,C, each value with an optional unit. X is Y by mole.
Axis parse_axis(std::string_view text, double molar_mass);

}  // namespace helmflash::io
