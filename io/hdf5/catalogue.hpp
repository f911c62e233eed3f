// The columns that a group holds: its datasets, their members and lanes, or a pandas frame's.
#pragma once

#include <helmflash/io/binary_field.hpp>
#include <helmflash/io/hdf5/hdf5_handle.hpp>
#include <helmflash/io/headings/inputs.hpp>
#include <map>
#include <memory>

namespace helmflash::io::hdf5 {

struct Column {
  /// Whether the dataset is a matrix, and which of its axes counts the columns.
  enum class Lanes { none, last_axis, first_axis };

  Label label;
  std::string dataset;  ///< Its path.
  BinaryField field;    ///< Within an element of the dataset's native type.
  Lanes lanes = Lanes::none;
  std::size_t lane = 0;
  std::vector<std::uint64_t> shape;
  std::vector<std::string> scales;  ///< The path of each axis's dimension scale, or "".
  /// If the dataset holds codes, as pandas stores categories and the levels of an index: the column that they count in.
  std::shared_ptr<const Column> categories = {};
};

/// Columns that belong together.
struct Table {
  std::vector<Column> columns;
  bool is_unnamed = false;  ///< A matrix whose columns have only numbers.
  std::string shared_unit;  ///< A matrix's one unit, which may suit only some columns.

  std::vector<Label> labels() const;
};

struct Group {
  std::string path;  ///< "" for the root; no stroke at either end.
  /// The first has the datasets that are a column each. The rest are compound datasets and matrices.
  std::vector<Table> tables;
  std::vector<CopiedDataset> datasets;  ///< All that could be copied.
  std::vector<std::string> subgroups;
  Author author = Author::anyone;
  std::map<std::string, std::string> unreadable;  ///< The cause, by path.
};

Group read_group(hid_t file, const std::string& path);

/// The path of each axis's dimension scale, or "".
std::vector<std::string> scales_of(hid_t dataset, std::size_t rank);

/// The type in which a dataset is read.
Handle native_type(hid_t dataset);

}  // namespace helmflash::io::hdf5
