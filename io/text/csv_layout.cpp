#include <fmt/format.h>

#include <algorithm>
#include <helmflash/core/error.hpp>
#include <helmflash/core/text.hpp>
#include <helmflash/io/columns.hpp>
#include <helmflash/io/text/csv_layout.hpp>
#include <helmflash/io/text/records.hpp>

namespace helmflash::io {
namespace {

using Cells = std::vector<std::string>;

// A comma may also be a decimal mark or precede a unit, and a blank may be anywhere, so they come last.
constexpr std::string_view delimiters = "\t;|, ";
constexpr std::size_t max_title_lines = 200;

Cells cells_of(std::string_view line, char delimiter) {
  Splitter splitter(delimiter);
  splitter.split(line);
  return {splitter.cells().begin(), splitter.cells().end()};
}

bool is_number(const std::string& cell) { return parse_local_number(cell, DecimalMark::point).has_value(); }
bool is_empty(const std::string& cell) { return cell.empty(); }

/// Without the marks that NumPy, OpenFOAM and Tecplot put before their column names.
std::string_view header_text(std::string_view line) {
  if (is_comment(line)) line = trimmed(line.substr(std::min(line.find_first_not_of("#%!/ \t"), line.size())));
  if (lower_case(line.substr(0, 9)) == "variables" && line.find('=') != std::string_view::npos)
    line.remove_prefix(line.find('=') + 1);
  return line;
}

/// Rejoins a name and its unit where the delimiter has parted them: "T [K] p [MPa]".
Cells header_cells(std::string_view line, char delimiter) {
  Cells names;
  for (const std::string& cell : cells_of(header_text(line), delimiter)) {
    if (!names.empty() && !cell.empty() && (delimiter == ' ' || delimiter == ',')) {
      std::string& last = names.back();
      const auto count = [&](std::string_view marks) {
        return std::count_if(last.begin(), last.end(), [&](char c) { return marks.find(c) != std::string_view::npos; });
      };
      const auto heading = parse_heading(last);
      const bool is_its_unit = heading && heading->unit.empty() && !is_number(cell) && cell.size() > 1 &&
                               find_unit(cell, heading->variable, 1);
      const bool is_kelvin =
          heading && heading->unit.empty() && heading->variable == Property::T && (cell == "K" || cell == "К");
      if (is_its_unit || is_kelvin ||
          (delimiter == ' ' && (cell[0] == '[' || cell[0] == '(' || count("[(") > count("])")))) {
        last += " " + cell;
        continue;
      }
    }
    names.push_back(cell);
  }
  return names;
}

/// How many of the cells name an input.
int header_score(const Cells& names, const ReadOptions& options) {
  return int(std::count_if(names.begin(), names.end(), [&](const std::string& name) {
    const auto is_wished = [&](const std::string& wish) { return wish.ends_with("=" + name); };
    return parse_heading(name) || std::any_of(options.inputs.begin(), options.inputs.end(), is_wished);
  }));
}

class Detector {
 public:
  Detector(const std::vector<std::string>& lines, const ReadOptions& options, const std::string& origin)
      : lines_(lines), options_(options), origin_(origin) {}

  CsvLayout detect() {
    std::optional<std::size_t> header;
    std::optional<std::size_t> first_numbers;
    for (std::size_t i = 0; i < std::min(lines_.size(), max_title_lines); ++i) {
      if (std::count_if(lines_[i].begin(), lines_[i].end(), [](char c) { return c == ',' || c == ';' || c == '\t'; }) >
          std::ptrdiff_t(4 * max_columns))
        too_wide(i);
      if (const auto delimiter = header_delimiter(i)) {
        header = i;
        layout_.delimiter = *delimiter;
      } else if (!is_comment(lines_[i]) && number_delimiter(i)) {
        if (header) break;
        first_numbers = first_numbers.value_or(i);
      }
    }
    header ? read_header(*header) : read_headerless(first_numbers);
    if (layout_.names.size() > max_columns) too_wide(header.value_or(0));
    find_decimal_mark();
    return layout_;
  }

 private:
  [[noreturn]] void too_wide(std::size_t line) const {
    throw InputError(fmt::format("{}: more than the limit of {} columns", place(line), max_columns));
  }

  std::string place(std::size_t line) const { return fmt::format("{}, line {}", origin_, line + 1); }

  std::optional<char> header_delimiter(std::size_t line) const {
    for (const char delimiter : delimiters) {
      const Cells names = header_cells(lines_[line], delimiter);
      if (names.size() > 4 * max_columns || header_score(names, options_) < 2) continue;
      // A sentence that mentions temperature and pressure is not a header: the rows below must be as wide.
      const std::size_t data = first_data_line(line + 1, delimiter);
      const bool is_prose = is_comment(lines_[line]) || delimiter == ' ';
      if (!is_prose || data == lines_.size() || cells_of(lines_[data], delimiter).size() == names.size())
        return delimiter;
    }
    return std::nullopt;
  }

  std::optional<char> number_delimiter(std::size_t line) const {
    for (const char delimiter : delimiters) {
      const Cells cells = cells_of(lines_[line], delimiter);
      if (std::count_if(cells.begin(), cells.end(), is_number) >= 2) return delimiter;
    }
    return std::nullopt;
  }

  std::size_t first_data_line(std::size_t from, char delimiter) const {
    for (; from < lines_.size(); ++from) {
      const Cells cells = cells_of(lines_[from], delimiter);
      if (!is_comment(lines_[from]) && !lines_[from].starts_with("ZONE") &&
          std::any_of(cells.begin(), cells.end(), is_number))
        break;
    }
    return from;
  }

  void read_header(std::size_t header) {
    layout_.names = header_cells(lines_[header], layout_.delimiter);
    while (layout_.names.back().empty()) layout_.names.pop_back();
    layout_.inputs = choose_inputs(layout_.names, {}, options_, place(header));
    std::size_t line = header + 1;
    for (; line < lines_.size(); ++line) {
      const bool is_rule = lines_[line].find_first_not_of("-=+|:;, \t") == std::string::npos;
      if (trimmed(lines_[line]).empty() || lines_[line].starts_with("ZONE") || (is_rule && lines_[line].size() > 4))
        continue;
      const Cells units = cells_of(header_text(lines_[line]), layout_.delimiter);
      if (is_unit_row(units, is_comment(lines_[line]))) {
        layout_.inputs = choose_inputs(layout_.names, units, options_, place(line));
      } else if (!is_comment(lines_[line])) {
        break;
      }
    }
    layout_.lines_before_data = line;
  }

  /// No number under either input, and a unit under one at least. An unknown unit beside it is then refused.
  bool is_unit_row(const Cells& cells, bool commented) const {
    bool found = false;
    for (const InputColumn& input : layout_.inputs) {
      if (input.index >= cells.size()) return false;
      const std::string& cell = cells[input.index];
      if (is_number(cell) && !(input.variable == Property::Q && cell == "1")) return false;
      found = found || (!is_missing_value(cell) && !is_number(cell) && find_unit(cell, input.variable, 1));
    }
    return found && (!commented || cells.size() == layout_.names.size());
  }

  void read_headerless(std::optional<std::size_t> first_numbers) {
    const auto is_blank = [](const std::string& line) { return trimmed(line).empty() || is_comment(line); };
    if (std::all_of(lines_.begin(), lines_.end(), is_blank)) throw InputError(origin_ + ": is empty");
    const std::size_t data = first_numbers.value_or(lines_.size());
    const char delimiter = first_numbers ? *number_delimiter(data) : ',';
    // Text just above the numbers is a header that we failed to read; going by position could swap the inputs.
    for (std::size_t above = data; above-- > 0;) {
      if (is_blank(lines_[above])) continue;
      const Cells names = header_cells(lines_[above], delimiter);
      if (!std::any_of(names.begin(), names.end(), is_number) && (!first_numbers || names.size() > 1)) {
        choose_inputs(names, {}, options_, place(above));
      }
      throw InputError(place(above) + ": expected a header such as T,p or two numbers");
    }
    layout_.inputs = inputs_by_position(options_, origin_);
    layout_.delimiter = delimiter;
    layout_.lines_before_data = data;
    Cells cells = cells_of(lines_[data], delimiter);
    while (is_empty(cells.back())) cells.pop_back();
    if (cells.size() > 2)
      throw InputError(
          fmt::format("{}: {} columns but no header to say which are the inputs", place(data), cells.size()));
    layout_.names = {"1", "2"};
  }

  void find_decimal_mark() {
    layout_.decimal = options_.decimal;
    if (layout_.decimal != DecimalMark::unknown) return;
    bool seen[3] = {};
    for (std::size_t line = layout_.lines_before_data; line < std::min(lines_.size(), layout_.lines_before_data + 1000);
         ++line) {
      const Cells cells = cells_of(lines_[line], layout_.delimiter);
      for (const InputColumn& input : layout_.inputs) {
        if (input.index < cells.size() && !is_comment(lines_[line]))
          seen[int(decimal_mark_of(cells[input.index]))] = true;
      }
    }
    const bool comma = seen[int(DecimalMark::comma)];
    if (comma && seen[int(DecimalMark::point)]) {
      throw InputError(origin_ +
                       ": has both decimal points and decimal commas; say how to read 1,250 and 1.250 with --decimal");
    }
    layout_.decimal = comma                           ? DecimalMark::comma
                      : seen[int(DecimalMark::point)] ? DecimalMark::point
                                                      : DecimalMark::unknown;
  }

  const std::vector<std::string>& lines_;
  const ReadOptions& options_;
  const std::string& origin_;
  CsvLayout layout_;
};

}  // namespace

bool is_comment(std::string_view line) {
  line = trimmed(line);
  // A spreadsheet's error value and a cell such as "#12" start a row, not a comment.
  if (line.starts_with('#')) {
    const std::string_view cell = line.substr(0, line.find_first_of(",;\t"));
    const bool is_number_sign = cell.size() > 1 && cell.size() < line.size() &&
                                cell.find_first_not_of("0123456789", 1) == std::string_view::npos;
    return !is_missing_value(cell) && !is_number_sign;
  }
  return line.starts_with('%') || line.starts_with('!') || line.starts_with("//");
}

CsvLayout detect_layout(const std::vector<std::string>& lines, const ReadOptions& options, const std::string& origin) {
  return Detector(lines, options, origin).detect();
}

}  // namespace helmflash::io
