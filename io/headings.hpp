// Which of a file's columns are the two inputs, and in what units.
#pragma once

#include <array>
#include <helmflash/io/numbers.hpp>
#include <helmflash/io/units.hpp>
#include <string>
#include <vector>

namespace helmflash::io {

struct Heading {
  Property variable;
  std::string name;  ///< As written, without the unit.
  std::string unit;
};

/// Reads "T", "Temperature [K]", "p, MPa", "P_bar" or "Давление, МПа". The unit is not checked here.
std::optional<Heading> parse_heading(std::string_view text);

struct ReadOptions {
  double molar_mass = 1;            ///< For molar units.
  std::vector<std::string> inputs;  ///< Empty, or two of: "T", "p[bar]", or "T=COLUMN NAME".
  DecimalMark decimal = DecimalMark::unknown;
};

struct InputColumn {
  std::size_t index = 0;
  Property variable = Property::T;
  Conversion to_si;
  bool has_unit = false;
};

using InputColumns = std::array<InputColumn, 2>;

/// `units` is empty or holds a unit for each name, from a row or an attribute of their own.
/// Throws an InputError, which starts with `origin`, unless the choice is clear.
InputColumns choose_inputs(const std::vector<std::string>& names, const std::vector<std::string>& units,
                           const ReadOptions& options, const std::string& origin);

/// For a file with no names: the first two columns, as `options.inputs` describes them.
InputColumns inputs_by_position(const ReadOptions& options, const std::string& origin);

}  // namespace helmflash::io
