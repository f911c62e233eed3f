// What a column's heading says that it holds.
#pragma once

#include <helmflash/core/types.hpp>
#include <optional>
#include <string>
#include <string_view>

namespace helmflash::io {

/// How a column's values stand to the state's own. Of two columns for one variable, the later sense is the safer.
enum class Sense { total, kinematic, gauge, unsaid, static_value, absolute };

struct Heading {
  Property variable;
  std::string name;  ///< As written, without the unit.
  std::string unit;
  Sense sense = Sense::unsaid;
};

/// Reads "T", "Total Temperature [K]", "p, MPa", "P_bar", "areaAverage(p)" or "Давление, МПа". The unit is not checked.
std::optional<Heading> parse_heading(std::string_view text);

/// Reads "Y" or "Y [%]".
std::optional<Heading> parse_fraction_heading(std::string_view text);

/// Whether a heading is one of OpenFOAM's functions of a field, such as "max(T)", whose brackets hold no unit.
bool is_field_function(std::string_view text);

/// The unit in the brackets of any heading, or "".
std::string_view bracketed_unit(std::string_view text);

}  // namespace helmflash::io
