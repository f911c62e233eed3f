// Finds the header and the delimiter among a file's opening lines.
#pragma once

#include <functional>
#include <helmflash/io/headings/label.hpp>
#include <optional>
#include <string>
#include <vector>

namespace helmflash::io {

using Cells = std::vector<std::string>;

struct Header {
  std::size_t line;
  char delimiter;
  Cells names;
};

struct Opening {
  std::optional<Header> header;
  /// Failing a header, the first line that has two numbers.
  std::optional<std::size_t> first_numbers;
  char numbers_delimiter = ',';
};

/// The header is the last line above the numbers whose names `suit`, under some delimiter.
Opening find_header(const std::vector<std::string>& lines, const std::function<bool(const Cells&)>& suit,
                    const std::string& origin);

/// The program that the title lines above the numbers tell of.
Author author_of(const std::vector<std::string>& lines);

/// Where a quoted cell has a line break in it, its whole record takes the first line and leaves the others blank.
std::vector<std::string> with_whole_records(std::vector<std::string> lines);

/// With each of OpenFOAM's vectors as one cell, if there are more than `width` otherwise.
Cells cells_of(std::string_view line, char delimiter, std::size_t width = -1);
/// Without the marks that NumPy, OpenFOAM and Tecplot put before their column names.
std::string_view header_text(std::string_view line);
/// Rejoins a name and its unit where the delimiter has parted them: "T [K] p [MPa]".
Cells header_cells(std::string_view line, char delimiter);
bool is_number(const std::string& cell);
/// "states.csv, line 7", for a line counted from 0.
std::string place_of(const std::string& origin, std::size_t line);

}  // namespace helmflash::io
