#include <fmt/format.h>

#include <algorithm>
#include <helmflash/core/error.hpp>
#include <helmflash/core/text.hpp>
#include <helmflash/io/columns.hpp>
#include <helmflash/io/headings/candidates.hpp>
#include <helmflash/io/text/csv_layout.hpp>
#include <helmflash/io/text/header.hpp>
#include <helmflash/io/text/records.hpp>

namespace helmflash::io {
namespace {

std::vector<Label> labels_of(const Cells& names, const Cells& units = {}) {
  std::vector<Label> labels;
  for (std::size_t i = 0; i < names.size(); ++i) labels.push_back({names[i], i < units.size() ? units[i] : ""});
  return labels;
}

/// pandas heads unnamed columns with 0, 1, 2 and so on.
bool counts_from_zero(const Cells& names) {
  const std::size_t first = !names.empty() && names[0].empty() ? 1 : 0;
  for (std::size_t i = first; i < names.size(); ++i) {
    if (names[i] != std::to_string(i - first)) return false;
  }
  return true;
}

bool is_header(const Cells& names, const ReadOptions& options, Author author) {
  std::vector<Label> labels = labels_of(names);
  // --inputs T=3 means the third column, and not a row that has a 3.
  const auto is_a_position = [&](const Label& label) {
    const auto number = Wish{{}, label.name}.number();
    return number && *number <= names.size();
  };
  if (!counts_from_zero(names)) std::erase_if(labels, is_a_position);
  return names_two_inputs(labels, options, author);
}

/// A line of dashes or the like.
bool is_rule(const std::string& line) {
  return line.size() > 4 && line.find_first_not_of("-=+|:;, \t") == std::string::npos;
}

class Detector {
 public:
  Detector(const std::vector<std::string>& lines, const ReadOptions& options, const std::string& origin)
      : lines_(with_whole_records(lines)), options_(options), origin_(origin) {}

  CsvLayout detect() {
    layout_.author = author_of(lines_);
    const Opening opening = find_header(
        lines_, [&](const Cells& names) { return is_header(names, options_, layout_.author); }, origin_);
    if (const auto header = opening.header ? opening.header : unknown_header(opening)) {
      read_header(*header);
    } else {
      read_headerless(*opening.first_numbers, opening.numbers_delimiter);
    }
    find_decimal_mark();
    return layout_;
  }

 private:
  std::string place(std::size_t line) const { return place_of(origin_, line); }

  void read_header(const Header& header) {
    layout_.names = header.names;
    layout_.delimiter = header.delimiter;
    const bool is_openfoams = is_comment(lines_[header.line]) && header.names[0] == "Time";
    const auto choose = [&](const Cells& units, std::size_t line) {
      return choose_inputs(labels_of(header.names, units), options_, place(line),
                           is_openfoams && layout_.author == Author::anyone ? Author::openfoam : layout_.author);
    };
    Cells units;
    std::size_t line = header.line + 1, units_line = header.line;
    for (; line < lines_.size(); ++line) {
      if (trimmed(lines_[line]).empty() || lines_[line].starts_with("ZONE") || is_rule(lines_[line])) continue;
      Cells cells = cells_of(header_text(lines_[line]), layout_.delimiter);
      if (line < header.line + 200 && is_unit_row(cells, is_comment(lines_[line]))) {
        units = std::move(cells), units_line = line;
      } else if (!is_comment(lines_[line])) {
        break;
      }
    }
    layout_.inputs = choose(units, units_line);
    layout_.lines_before_data = line;
  }

  /// No number under a column that may be an input, and a unit under one at least. An unknown unit beside it is then
  /// refused.
  bool is_unit_row(const Cells& cells, bool commented) const {
    bool found = false;
    const std::vector<Label> labels = labels_of(layout_.names);
    std::vector<std::optional<Heading>> headings = headings_of(labels, layout_.author);
    for (std::size_t i = 0; i < std::min(cells.size(), layout_.names.size()); ++i) {
      const std::string& name = layout_.names[i];
      std::optional<Heading>& heading = headings[i];
      for (const Wish& wish : options_.inputs) {
        if (wish.column == name || wish.number() == i + 1) heading = wish.heading;
      }
      if (!heading || is_missing_value(cells[i])) continue;
      if (is_number(cells[i]) && !(basis_of(heading->variable) && cells[i] == "1")) return false;
      // Not so a quantity, such as "300 K", which UDUNITS would take for a unit.
      const bool is_word = cells[i].find_first_of("0123456789+-.") != 0;
      found = found || (is_word && (find_unit(cells[i], heading->variable, 1) || without_gauge(cells[i])));
    }
    return found && (!commented || cells.size() == layout_.names.size());
  }

  /// Text just above the numbers is a header, though we know no two of its names. To go by position could swap the
  /// inputs.
  std::optional<Header> unknown_header(const Opening& opening) const {
    const auto is_blank = [](const std::string& line) {
      return trimmed(line).empty() || is_comment(line) || is_rule(line);
    };
    if (std::ranges::all_of(lines_, is_blank)) throw InputError(origin_ + ": is empty");
    const std::size_t data = opening.first_numbers.value_or(lines_.size());
    const char delimiter = opening.numbers_delimiter;
    std::optional<Header> in_comment, found;
    for (std::size_t above = data; above-- > 0;) {
      if (trimmed(lines_[above]).empty() || is_rule(lines_[above])) continue;
      Header header{above, delimiter, header_cells(lines_[above], delimiter)};
      const bool are_names =
          !header.names.empty() && header.names.size() <= max_columns && std::ranges::none_of(header.names, is_number);
      const std::size_t width = header.names.size();
      if (is_comment(lines_[above])) {
        // Under --inputs, two columns go by position whatever a comment says, unless it is OpenFOAM's.
        if (!in_comment && are_names && (width > 2 || options_.inputs.empty() || header.names[0] == "Time") &&
            data < lines_.size() && cells_of(lines_[data], delimiter, width).size() == width)
          in_comment = std::move(header);
        continue;
      }
      // A row of units may stand between.
      if (found) return are_names && width == found->names.size() ? header : found;
      if (!are_names || (opening.first_numbers && width == 1))
        throw InputError(place(above) + ": expected a header such as T,p or two numbers");
      found = std::move(header);
    }
    return found ? found : in_comment;
  }

  void read_headerless(std::size_t data, char delimiter) {
    Cells cells = cells_of(lines_[data], delimiter, 0);
    while (cells.back().empty()) cells.pop_back();
    if (cells.size() > max_columns)
      throw InputError(fmt::format("{}: more than the limit of {} columns", place(data), max_columns));
    const std::vector<Label> labels = numbered_labels(cells.size());
    layout_.inputs = inputs_by_position(labels, options_, origin_);
    layout_.delimiter = delimiter;
    layout_.lines_before_data = data;
    for (const Label& label : labels) layout_.names.push_back("column" + label.name);
  }

  void find_decimal_mark() {
    layout_.decimal = options_.decimal;
    if (layout_.decimal != DecimalMark::unknown) return;
    bool seen[3] = {}, seen_beside[3] = {};
    std::string grouped;
    for (std::size_t line = layout_.lines_before_data; line < std::min(lines_.size(), layout_.lines_before_data + 1000);
         ++line) {
      const Cells cells = cells_of(lines_[line], layout_.delimiter, layout_.names.size());
      if (is_comment(lines_[line])) continue;
      for (const InputColumn& input : layout_.inputs.columns) {
        if (input.index >= cells.size()) continue;
        const std::string& cell = cells[input.index];
        seen[int(decimal_mark_of(cell))] = true;
        if (!seen[int(DecimalMark::point)] && cell.find('.') != std::string::npos && is_number(cell)) grouped = cell;
      }
      if (seen[int(DecimalMark::point)] || seen[int(DecimalMark::comma)]) continue;
      for (const std::string& cell : cells) seen_beside[int(decimal_mark_of(cell))] = true;
    }
    const bool comma = seen[int(DecimalMark::comma)];
    if (comma && seen[int(DecimalMark::point)]) {
      throw InputError(origin_ +
                       ": has both decimal points and decimal commas; say how to read 1,250 and 1.250 with --decimal");
    }
    // The other columns may be text, so they raise a doubt but settle nothing.
    if (!comma && !seen[int(DecimalMark::point)] && !grouped.empty() && seen_beside[int(DecimalMark::comma)] &&
        !seen_beside[int(DecimalMark::point)]) {
      throw InputError(
          fmt::format("{}: other columns have decimal commas, so '{}' may be a whole number; say --decimal comma or "
                      "--decimal point",
                      origin_, grouped));
    }
    layout_.decimal = comma                           ? DecimalMark::comma
                      : seen[int(DecimalMark::point)] ? DecimalMark::point
                                                      : DecimalMark::unknown;
  }

  std::vector<std::string> lines_;
  const ReadOptions& options_;
  const std::string& origin_;
  CsvLayout layout_;
};

}  // namespace

CsvLayout detect_layout(const std::vector<std::string>& lines, const ReadOptions& options, const std::string& origin) {
  return Detector(lines, options, origin).detect();
}

}  // namespace helmflash::io
