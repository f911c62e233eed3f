// What flows from a reader through the kernels to a writer, a chunk at a time.
#pragma once

#include <cstdint>
#include <functional>
#include <helmflash/core/types.hpp>
#include <helmflash/io/axis.hpp>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace helmflash::io {

inline constexpr std::size_t max_columns = 4096;
inline constexpr int table_format_version = 1;

/// As NumPy names them: the kind is f, i, u or b.
struct NumberType {
  char kind = 'f';
  std::size_t size = 8;
};

/// A column of the user's own, such as a cell number, that passes from input to output.
struct ExtraColumn {
  enum class Kind { text, real, integer };

  std::string name;
  std::string unit;
  Kind kind = Kind::text;
  NumberType type;  ///< How a binary file stores it.
  std::vector<double> reals;
  std::vector<std::int64_t> integers;  ///< The same bits, if the type is unsigned.
  std::string characters;
  std::vector<std::size_t> ends;  ///< Of each text cell in `characters`.

  void add_text(std::string_view cell) {
    characters += cell;
    ends.push_back(characters.size());
  }
  std::string_view text(std::size_t row) const {
    const std::size_t begin = row == 0 ? 0 : ends[row - 1];
    return std::string_view(characters).substr(begin, ends[row] - begin);
  }
  void clear() {
    reals.clear();
    integers.clear();
    characters.clear();
    ends.clear();
  }
};

/// Inputs, in SI units and in the order in which the user gave them.
struct InputChunk {
  std::vector<double> first, second;
  std::vector<ExtraColumn> extras;
  std::vector<double> Y = {};                            ///< Only for two streams.
  std::vector<std::vector<double>> more_fractions = {};  ///< A reader's own: the further columns that Y depends on.

  std::size_t size() const { return first.size(); }
  std::vector<double>& input(std::size_t k) {
    return k == 0 ? first : k == 1 ? second : k == 2 ? Y : more_fractions[k - 3];
  }
};

/// A dataset that an HDF5 writer copies from the input as it stands.
struct CopiedDataset {
  std::string path;
  std::vector<std::string> scales;  ///< The path of each axis's dimension scale, or "".
  bool is_scale = false;
};

/// How a file's states are laid out, for a format that can keep that.
struct Layout {
  std::vector<std::uint64_t> shape;
  std::string file = {};
  std::vector<CopiedDataset> datasets = {};
  std::vector<std::string> scales = {};  ///< Of the states' own axes.
};

class Reader {
 public:
  virtual ~Reader() = default;
  /// What the user should know of how the file was read.
  virtual std::vector<std::string> notes() const { return {}; }

  virtual std::array<Property, 2> variables() const = 0;
  /// Known in advance for grids and binary files.
  virtual std::optional<std::uint64_t> row_count() const = 0;
  virtual Layout layout() const { return {}; }
  /// Replaces `chunk` with up to `limit` further rows; with none at the end. Its extra columns are always named.
  virtual void read(InputChunk& chunk, std::size_t limit) = 0;
  /// Goes to a row. Only for readers that know their row count.
  virtual void seek(std::uint64_t /*row*/) {}
};

struct ColumnInfo {
  std::string name;  ///< It ends in the unit, in square brackets, if that is not SI.
  std::string unit;
  bool is_phase = false;
  std::string note;  ///< Goes wherever the format has room for it.
};

/// What a writer is told before the first row. `status` always follows the columns.
struct Schema {
  std::vector<ColumnInfo> columns;
  std::vector<Axis> axes;  ///< If the rows are a grid; the first is slowest.
  std::optional<std::uint64_t> row_count;
  std::vector<std::pair<std::string, std::string>> attributes;
  bool single = false;  ///< Whether the columns hold float.
  Layout input = {};

  std::vector<std::uint64_t> shape() const {
    std::vector<std::uint64_t> extents;
    extents.reserve(axes.size());
    for (const Axis& axis : axes) extents.push_back(axis.count);
    return axes.empty() ? std::vector{row_count.value_or(0)} : extents;
  }
};

/// One column's part of a chunk, in the schema's precision.
class Numbers {
 public:
  template <class Number>
  explicit Numbers(const std::vector<Number>& values) : data_(values.data()), single_(std::is_same_v<Number, float>) {}

  /// Calls use(the first number), with a pointer to float or to double.
  template <class Use>
  auto visit(const Use& use) const {
    return single_ ? use(static_cast<const float*>(data_)) : use(static_cast<const double*>(data_));
  }

  double operator[](std::size_t row) const {
    return visit([&](const auto* values) { return double(values[row]); });
  }

 private:
  const void* data_;
  bool single_;
};

struct OutputChunk {
  std::uint64_t first_row = 0;
  std::span<const ExtraColumn> extras;
  std::vector<Numbers> columns;
  std::span<const Status> status;
};

/// Nothing appears under the output's name until `finish`. `write` is called at least once.
class Writer {
 public:
  virtual ~Writer() = default;
  virtual void write(const OutputChunk& chunk) = 0;
  virtual void finish() = 0;
};

/// Runs task(0) ... task(count - 1), on several threads if it can.
using TaskRunner = std::function<void(std::size_t count, const std::function<void(std::size_t)>& task)>;

}  // namespace helmflash::io
