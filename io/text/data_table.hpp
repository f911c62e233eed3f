// A small CSV file whose columns have fixed names, read whole.
#pragma once

#include <helmflash/io/units/numbers.hpp>
#include <map>
#include <vector>

namespace helmflash::io {

struct DataRow {
  std::string place;                         ///< File and line.
  std::map<std::string, std::string> cells;  ///< By column name, in lower case.
  DecimalMark decimal = DecimalMark::unknown;

  std::string text(const std::string& column) const;
  /// NaN for an empty or absent cell.
  double number(const std::string& column) const;
};

/// The header is the line above the numbers that has every `required` column; one that is not `known` is refused.
std::vector<DataRow> read_data_table(const std::string& path, const std::vector<std::string>& required,
                                     const std::vector<std::string>& known);

}  // namespace helmflash::io
