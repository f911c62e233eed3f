// A column's values, a chunk at a time, by the CF conventions.
#pragma once

#include <cmath>
#include <helmflash/io/hdf5/catalogue.hpp>

namespace helmflash::io::hdf5 {

/// How a dataset's numbers stand for values: section 2.5.1 and 8.1 of CF.
struct Packing {
  double scale = 1, offset = 0;
  std::vector<double> missing;
  double least = -HUGE_VAL, most = HUGE_VAL;  ///< As stored.
  bool is_unsigned = false;
  bool is_declared = false;  ///< Whether any attribute asks for decoding.

  void unpack(std::vector<double>& values) const;
};

/// Reads runs of a dataset's rows, once for all its columns, and inflates each of its chunks once.
class DatasetRows {
 public:
  /// `column` is any of those that it will serve. The cache takes what it needs out of `cache_left`.
  DatasetRows(hid_t file, const Column& column, std::size_t& cache_left);
  DatasetRows(const DatasetRows&) = delete;
  DatasetRows& operator=(const DatasetRows&) = delete;
  ~DatasetRows() { release(); }

  bool serves(const Column& column) const;
  std::size_t row_bytes() const { return element_size_ * width_; }
  /// False if its chunks are too large to be inflated only once.
  bool is_cached() const { return is_cached_; }

  /// Before `get` is called for a column of codes.
  void load_categories(hid_t file, const Column& column);
  void load(std::uint64_t first, std::size_t count);
  void get(const Column& column, std::vector<double>& out) const;
  void get(const Column& column, ExtraColumn& out) const;

 private:
  BinaryField field_for(const Column& column) const;
  void release();
  void decode(const ExtraColumn& categories, const Column& column, ExtraColumn& out) const;

  Column column_;
  Handle dataset_, type_;
  Packing packing_;
  std::size_t element_size_ = 0, width_ = 1, rows_ = 0;
  bool is_cached_ = true;
  std::string bytes_;
  std::map<const Column*, ExtraColumn> categories_;
};

}  // namespace helmflash::io::hdf5
