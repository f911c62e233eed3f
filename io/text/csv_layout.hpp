// The inputs, their units and the decimal mark of delimited text, from its opening lines.
#pragma once

#include <helmflash/io/headings/inputs.hpp>

namespace helmflash::io {

struct CsvLayout {
  char delimiter = ',';
  Author author = Author::anyone;
  std::size_t lines_before_data = 0;
  std::vector<std::string> names;
  InputChoice inputs;
  DecimalMark decimal = DecimalMark::unknown;
};

CsvLayout detect_layout(const std::vector<std::string>& lines, const ReadOptions& options, const std::string& origin);

}  // namespace helmflash::io
