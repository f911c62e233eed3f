// Headings of the columns that hold a fraction of a stream or of a species.
#pragma once

#include <helmflash/io/headings/label.hpp>
#include <helmflash/io/units/units.hpp>

namespace helmflash::io {

struct SpeciesHeading {
  std::string species;  ///< As written. It is empty in "Y" and "mole fraction", and "fuel" in "mixture fraction".
  std::string unit;
  std::optional<Basis> stated;   ///< By words, such as "mole fraction".
  std::optional<Basis> implied;  ///< By the letter Y or X. A bare formula has neither.
};

/// Reads "Y", "Y_N2", "X(CH4)", "N2.Mass Fraction", "molef-n2" or "CO2". After a letter, or by itself, a name must be a
/// chemical formula, a built-in fluid or one of `names`, so that "Y_plus" is no species.
std::optional<SpeciesHeading> parse_species_heading(const Label& label, std::span<const std::string> names = {});

/// What words such as "mole fraction" or "by mass" in any text say.
std::optional<Basis> basis_in_words(std::string_view text);

}  // namespace helmflash::io
