#include <fmt/format.h>

#include <algorithm>
#include <helmflash/core/error.hpp>
#include <helmflash/core/text.hpp>
#include <helmflash/io/columns.hpp>
#include <helmflash/io/headings/inputs.hpp>
#include <helmflash/io/text/header.hpp>
#include <helmflash/io/text/records.hpp>

namespace helmflash::io {
namespace {

// A comma may also be a decimal mark or precede a unit, and a blank may be anywhere, so they come last.
constexpr std::string_view delimiters = "\t;|, ";
constexpr std::size_t max_title_lines = 200;

std::optional<char> number_delimiter(const std::string& line) {
  for (const char delimiter : delimiters) {
    if (std::ranges::count_if(cells_of(line, delimiter), is_number) >= 2) return delimiter;
  }
  return std::nullopt;
}

/// A title, such as a date, may have two numbers too. The rows at the end of the opening tell what data look like.
class DataShape {
 public:
  explicit DataShape(const std::vector<std::string>& lines) {
    for (std::size_t i = std::min(lines.size(), 2 * max_title_lines); i-- > 0 && !delimiter_;) {
      if (is_comment(lines[i])) continue;
      delimiter_ = number_delimiter(lines[i]);
      starts_with_number_ = delimiter_ && is_number(cells_of(lines[i], *delimiter_)[0]);
    }
  }

  bool is_title(const std::string& line, char delimiter) const {
    const std::string first = cells_of(line, delimiter)[0];
    return !is_number(first) && !is_missing_value(first) && (starts_with_number_ || delimiter != delimiter_);
  }

 private:
  std::optional<char> delimiter_;
  bool starts_with_number_ = false;
};

/// A sentence that mentions temperature and pressure is not a header: the first row below must be as wide.
bool fits_rows(const std::vector<std::string>& lines, std::size_t from, char delimiter, std::size_t width) {
  for (std::size_t i = from; i < std::min(lines.size(), from + max_title_lines); ++i) {
    if (is_comment(lines[i])) continue;
    Cells cells = cells_of(lines[i], delimiter, width);
    if (std::ranges::none_of(cells, is_number) && !number_delimiter(lines[i])) continue;
    while (cells.size() > width && cells.back().empty()) cells.pop_back();
    return cells.size() == width;
  }
  return true;
}

[[noreturn]] void refuse_width(const std::string& origin, std::size_t line) {
  throw InputError(fmt::format("{}: more than the limit of {} columns", place_of(origin, line), max_columns));
}

}  // namespace

std::string place_of(const std::string& origin, std::size_t line) {
  return fmt::format("{}, line {}", origin, line + 1);
}

Cells cells_of(std::string_view line, char delimiter, std::size_t width) {
  Splitter splitter(delimiter);
  splitter.split(line);
  if (delimiter == ' ' && splitter.cells().size() > width) splitter.join_vectors();
  return {splitter.cells().begin(), splitter.cells().end()};
}

bool is_number(const std::string& cell) { return parse_local_number(cell, DecimalMark::point).has_value(); }

std::string_view header_text(std::string_view line) {
  if (is_comment(line)) line = trimmed(line.substr(std::min(line.find_first_not_of("#%!/ \t"), line.size())));
  if (lower_case(line.substr(0, 9)) == "variables" && line.find('=') != std::string_view::npos)
    line.remove_prefix(line.find('=') + 1);
  return line;
}

Cells header_cells(std::string_view line, char delimiter) {
  Cells names;
  for (const std::string& cell : cells_of(header_text(line), delimiter)) {
    if (!names.empty() && names.back().size() < 256 && !cell.empty() && (delimiter == ' ' || delimiter == ',')) {
      std::string& last = names.back();
      const auto count = [&](std::string_view marks) {
        return std::count_if(last.begin(), last.end(), [&](char c) { return marks.find(c) != std::string_view::npos; });
      };
      const auto heading = parse_heading(last);
      const bool is_its_unit = heading && heading->unit.empty() && !is_number(cell) && cell.size() > 1 &&
                               find_common_unit(cell, heading->variable, 1);
      const bool is_kelvin =
          heading && heading->unit.empty() && heading->variable == Property::T && (cell == "K" || cell == "К");
      // COMSOL's "T (K) @ t=0.1, a=2".
      const bool is_parameter =
          cell == "@" || (last.find(" @") != std::string::npos && cell.find('=') != std::string::npos &&
                          cell.find(" @ ") == std::string::npos);
      if (is_its_unit || is_kelvin || is_parameter ||
          (delimiter == ' ' && (cell[0] == '[' || cell[0] == '(' || count("[(") > count("])")))) {
        last += " " + cell;
        continue;
      }
    }
    names.push_back(cell);
  }
  while (!names.empty() && names.back().empty()) names.pop_back();
  return names;
}

Author author_of(const std::vector<std::string>& lines) {
  for (const std::string& line : std::span(lines).first(std::min<std::size_t>(lines.size(), 40))) {
    const std::string text = squeezed(header_text(std::string_view(line).substr(0, 200)));
    if (text.starts_with("[data]") && !is_comment(line)) return Author::cfd_post;
    if (!is_comment(line)) continue;
    if (text.starts_with("version") && text.find("comsol") != std::string::npos) return Author::comsol;
    if (text.starts_with("converge") || text.starts_with("column12")) return Author::converge;
  }
  return Author::anyone;
}

std::vector<std::string> with_whole_records(std::vector<std::string> lines) {
  constexpr std::size_t max_breaks = 100;
  const auto is_open = [](const std::string& text) { return std::ranges::count(text, '"') % 2 == 1; };
  for (std::size_t first = 0; first < std::min(lines.size(), max_title_lines); ++first) {
    // A quote inside a cell, as in 5" pipe, opens nothing.
    const auto opens = [&](char delimiter) { return !Splitter(delimiter).split(lines[first]); };
    if (!is_open(lines[first]) || is_comment(lines[first]) || std::ranges::none_of(delimiters.substr(0, 4), opens))
      continue;
    std::string record = lines[first];
    std::size_t last = first;
    while (is_open(record) && last + 1 < std::min(lines.size(), first + max_breaks)) record += " " + lines[++last];
    if (is_open(record)) continue;
    lines[first] = std::move(record);
    while (last > first) lines[last--].clear();
  }
  return lines;
}

Opening find_header(const std::vector<std::string>& lines, const std::function<bool(const Cells&)>& suit,
                    const std::string& origin) {
  Opening opening;
  const DataShape shape(lines);
  const auto header_at = [&](std::size_t line) -> std::optional<Header> {
    for (const char delimiter : delimiters) {
      if (cells_of(lines[line], delimiter).size() > 4 * max_columns) {
        if (delimiter != ' ') refuse_width(origin, line);
        continue;
      }
      Cells names = header_cells(lines[line], delimiter);
      const bool is_prose = is_comment(lines[line]) || delimiter == ' ';
      if (suit(names) && (!is_prose || fits_rows(lines, line + 1, delimiter, names.size())))
        return Header{line, delimiter, std::move(names)};
    }
    return std::nullopt;
  };
  for (std::size_t i = 0, titles = 0; i < lines.size() && titles < max_title_lines; ++i) {
    const bool commented = is_comment(lines[i]);
    titles += commented ? 0 : 1;
    if (auto header = header_at(i)) {
      opening.header = std::move(header);
    } else if (const auto delimiter = commented ? std::nullopt : number_delimiter(lines[i])) {
      if (opening.header) break;
      if (!opening.first_numbers && !shape.is_title(lines[i], *delimiter))
        opening.first_numbers = i, opening.numbers_delimiter = *delimiter;
    }
  }
  if (opening.header && opening.header->names.size() > max_columns) refuse_width(origin, opening.header->line);
  return opening;
}

}  // namespace helmflash::io
