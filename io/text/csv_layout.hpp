// Finds the delimiter, the header and the decimal mark from a file's opening lines.
#pragma once

#include <helmflash/io/headings.hpp>

namespace helmflash::io {

struct CsvLayout {
  char delimiter = ',';
  std::size_t lines_before_data = 0;
  std::vector<std::string> names;
  InputColumns inputs;
  DecimalMark decimal = DecimalMark::unknown;
};

bool is_comment(std::string_view line);

CsvLayout detect_layout(const std::vector<std::string>& lines, const ReadOptions& options, const std::string& origin);

}  // namespace helmflash::io
