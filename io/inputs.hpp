// Which of a file's columns are the inputs, and in what units.
#pragma once

#include <algorithm>
#include <helmflash/io/headings.hpp>
#include <helmflash/io/numbers.hpp>
#include <helmflash/io/units.hpp>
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

/// The two wishes of --inputs, then that for Y if there is one; none for "".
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
  std::string first_stream = {};  ///< If the states have a third input, Y: the name of the stream that it counts.
};

struct Label {
  std::string name;
  std::string unit = {};         ///< From a row or an attribute of its own.
  std::string path = {};         ///< If the file has groups.
  std::string description = {};  ///< A longer name.

  const std::string& full_name() const { return path.empty() ? name : path; }
};

/// What is known of the program that wrote a file.
enum class Author { anyone, solver, fluent, openfoam };

struct InputColumn {
  std::size_t index = 0;
  Property variable = Property::T;
  Conversion to_si;
  bool has_unit = false;
};

struct InputChoice {
  std::vector<InputColumn> columns;  ///< The two inputs, then Y if there is one.
  std::vector<std::string> notes;    ///< What the user should know of it.
  bool may_be_kinematic = false;     ///< Only the values can tell.

  const InputColumn& operator[](std::size_t k) const { return columns[k]; }
  bool takes(std::size_t index) const { return std::ranges::count(columns, index, &InputColumn::index) > 0; }
  /// Throws an InputError if these first values, in SI, belie the headings.
  void check(std::span<const double> first, std::span<const double> second, const std::string& origin) const;
};

/// Whether two of the labels look like inputs, or are asked for by name.
bool names_two_inputs(std::span<const Label> labels, const ReadOptions& options);

/// Throws an InputError, which starts with `origin`, unless the choice is clear.
InputChoice choose_inputs(std::span<const Label> labels, const ReadOptions& options, const std::string& origin,
                          Author author = Author::anyone);

/// "1", "2" and so on, for a file with no names.
std::vector<Label> numbered_labels(std::size_t count);

/// For such a file: the columns that `options.inputs` numbers, or else the only two, in its order.
InputChoice inputs_by_position(std::span<const Label> labels, const ReadOptions& options, const std::string& origin);

}  // namespace helmflash::io
