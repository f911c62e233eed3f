// What a column's heading says that it holds.
#pragma once

#include <helmflash/core/mixture.hpp>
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
  std::optional<Basis> basis = {};  ///< Of Q or Y, if the name tells it.
  bool may_be_subscript = false;    ///< The unit is a small letter, as in T_f, that may stand for something else.
};

/// Reads "T", "Total Temperature [K]", "p, MPa", "P_bar", "areaAverage(p)" or "Давление, МПа". The unit is not checked.
std::optional<Heading> parse_heading(std::string_view text);

/// Reads "Y", "Y [%]" or "X", which is Y by mole.
std::optional<Heading> parse_fraction_heading(std::string_view text);

/// Whether a heading is one of OpenFOAM's functions of a field, such as "max(T)", whose brackets hold no unit.
bool is_field_function(std::string_view text);

/// "K" for "[K]" or "(K)".
std::string_view unbracketed(std::string_view text);

/// The unit in the brackets of any heading, or "".
std::string_view bracketed_unit(std::string_view text);

/// The same, or else a common unit of that variable at its end: "bar" of "Tank 2, bar" or of "p_inlet_bar".
std::string_view unit_in(std::string_view text, Property variable);

/// What the words of any text, such as "gauge pressure at the inlet", say of a variable.
Sense sense_in_words(std::string_view text, Property variable);

/// A word such as "partial" or "difference", which makes it another quantity; or "".
std::string unknown_qualifier_in(std::string_view text);

}  // namespace helmflash::io
