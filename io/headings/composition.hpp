// From a file's columns of fractions to Y, the mass fraction of the first stream.
#pragma once

#include <helmflash/io/headings/label.hpp>
#include <helmflash/io/units/units.hpp>
#include <memory>
#include <vector>

namespace helmflash::io {

/// Y, from the first stream's share of the moles.
double mass_fraction_from(const MixtureDefinition& mixture, double mole_fraction);

/// One column of fractions.
struct FractionColumn {
  std::size_t index = 0;
  std::string name;
  Conversion to_si;
  std::optional<Basis> basis;    ///< Only a column that is checked may have none.
  std::vector<bool> components;  ///< Those of the mixture that it counts. A species that the mixture lacks has none.
  bool is_source = false;        ///< Y comes from the sum of the sources. The others are checked against it.
};

struct Composition {
  std::shared_ptr<const MixtureDefinition> mixture;
  std::vector<FractionColumn> columns;  ///< The sources come first.
  bool counts_second = false;           ///< Whether the sources add up to the second stream.

  /// Whether the first column is Y as it stands.
  bool is_plain() const;
  /// For a user: "from 'X_CH4', the mole fraction of methane".
  std::string describe() const;
  /// Replaces the values of the first column with Y. Throws an InputError if a row holds another mixture.
  void resolve(std::span<const std::span<double>> values, std::uint64_t first_row) const;
};

/// What the user has said of the fractions.
struct FractionWish {
  std::optional<std::size_t> column;
  std::string unit;
  bool is_molar = false;
  std::string rest;  ///< The stream that all other species count as, or "".
};

/// For two streams. Throws an InputError unless the choice is clear.
Composition choose_fractions(std::span<const Label> labels, std::shared_ptr<const MixtureDefinition> mixture,
                             const FractionWish& wish, std::vector<std::string>& notes);

/// For a pure fluid or a blend: says so if the file has a composition of its own.
void note_unused_fractions(std::span<const Label> labels, const std::string& fluid, std::vector<std::string>& notes);

}  // namespace helmflash::io
