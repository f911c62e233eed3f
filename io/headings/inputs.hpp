// Which of a file's columns are the inputs, and in what units.
#pragma once

#include <algorithm>
#include <helmflash/io/headings/composition.hpp>
#include <helmflash/io/headings/headings.hpp>
#include <helmflash/io/units/numbers.hpp>
#include <helmflash/io/units/units.hpp>
#include <span>
#include <vector>

namespace helmflash::io {

/// What --inputs says of one input: "T", "p[bar]", "T=COLUMN NAME" or "T=3".
struct Wish {
  Heading heading;
  std::string column;

  /// The column as a number from 1, if it is one.
  std::optional<std::size_t> number() const;
};

/// The two wishes of --inputs, then that for Y or X if there is one; none for "".
std::vector<Wish> parse_wishes(std::string_view text);

struct ReadOptions {
  double molar_mass = 1;  ///< For molar units.
  std::vector<Wish> inputs = {};
  DecimalMark decimal = DecimalMark::unknown;
  std::string encoding = {};
  std::optional<double> gauge = {};      ///< What the file's pressures are measured from, in Pa.
  std::optional<double> kinematic = {};  ///< The density by which they were divided.
  bool passes_through = true;            ///< Whether the other columns are wanted.
  bool copies_datasets = false;          ///< Whether the writer will copy an HDF5 file's other datasets by itself.
  std::string fluid = {};                ///< Its name.
  std::shared_ptr<const MixtureDefinition> mixture = {};  ///< If it is one.
  std::string rest = {};                                  ///< The stream that all other species count as.
  std::string sheet = {};                                 ///< Of a workbook.

  /// Whether the states have a third input, Y.
  bool has_two_streams() const { return mixture && mixture->has_two_streams(); }
};

struct InputColumn {
  enum class Use {
    taken,    ///< The output has it as an input, in SI.
    source,   ///< An input is worked out from it, and it passes through.
    checked,  ///< It passes through, and must agree with the inputs where it has a value for the state.
  };

  std::size_t index = 0;
  Property variable = Property::T;  ///< `Q_molar` for a mixture's Q by mole.
  Conversion to_si;
  bool has_unit = false;
  Use use = Use::taken;

  bool is_needed() const { return use != Use::checked; }
};

struct InputChoice {
  std::vector<InputColumn> columns;  ///< The two inputs, then those of the composition.
  std::optional<Composition> composition;
  std::vector<std::string> notes;  ///< What the user should know of it.
  bool may_be_kinematic = false;   ///< Only the values can tell.

  const InputColumn& operator[](std::size_t k) const { return columns[k]; }
  bool takes(std::size_t index) const {
    return std::ranges::any_of(
        columns, [&](const InputColumn& one) { return one.index == index && one.use == InputColumn::Use::taken; });
  }
  /// Takes the values of each column, in SI, and leaves Y in the third. Throws an InputError if they belie the
  /// headings.
  void finish(std::span<const std::span<double>> values, std::uint64_t first_row, const std::string& origin) const;
};

/// Whether two of the labels look like inputs, or are asked for by name.
bool names_two_inputs(std::span<const Label> labels, const ReadOptions& options, Author author = Author::anyone);

/// Throws an InputError, which starts with `origin`, unless the choice is clear.
InputChoice choose_inputs(std::span<const Label> labels, const ReadOptions& options, const std::string& origin,
                          Author author = Author::anyone);

/// "1", "2" and so on, for a file with no names.
std::vector<Label> numbered_labels(std::size_t count);

/// For such a file: the columns that `options.inputs` numbers, or else the only two, in its order.
InputChoice inputs_by_position(std::span<const Label> labels, const ReadOptions& options, const std::string& origin);

}  // namespace helmflash::io
