#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <helmflash/core/error.hpp>
#include <helmflash/core/json_field.hpp>
#include <helmflash/core/text.hpp>
#include <helmflash/io/text/csv_layout.hpp>
#include <helmflash/io/text/data_table.hpp>
#include <helmflash/io/text/records.hpp>
#include <sstream>

namespace helmflash::io {
namespace {

bool contains(const std::vector<std::string>& names, const std::string& name) {
  return std::ranges::find(names, name) != names.end();
}

/// Reads up to and including the header; returns its names and leaves `splitter` set to its delimiter.
std::vector<std::string> find_header(LineReader& lines, Splitter& splitter, const std::vector<std::string>& required) {
  while (const auto line = lines.next()) {
    for (const char delimiter : {',', ';', '\t', '|', ' '}) {
      splitter = Splitter(delimiter);
      splitter.split(*line);
      std::vector<std::string> names;
      for (const std::string_view cell : splitter.cells()) names.push_back(lower_case(cell));
      while (!names.empty() && names.back().empty()) names.pop_back();
      if (!is_comment(*line) && std::ranges::all_of(required, [&](const auto& name) { return contains(names, name); }))
        return names;
    }
  }
  return {};
}

}  // namespace

std::string DataRow::text(const std::string& column) const { return cells.contains(column) ? cells.at(column) : ""; }

double DataRow::number(const std::string& column) const try {
  if (is_missing_value(text(column))) return NAN;
  if (const auto value = parse_local_number(text(column), decimal)) return *value;
  throw InputError(fmt::format("'{}' is not a number", text(column)));
} catch (const InputError& error) {
  throw InputError(fmt::format("{}: column '{}': {}", place, column, error.what()));
}

std::vector<DataRow> read_data_table(const std::string& path, const std::vector<std::string>& required,
                                     const std::vector<std::string>& known) {
  std::istringstream stream(read_small_file(path));
  LineReader lines(stream, path);
  Splitter splitter(',');
  const std::vector<std::string> names = find_header(lines, splitter, required);
  if (names.empty())
    throw InputError(fmt::format("{}: no header with the columns {}", path, fmt::join(required, ", ")));
  for (const std::string& name : names) {
    if (contains(known, name) && std::ranges::count(names, name) == 1) continue;
    throw InputError(
        fmt::format("{}: unknown or repeated column '{}'; known: {}", lines.place(), name, fmt::join(known, ", ")));
  }
  std::vector<DataRow> rows;
  bool has_decimal_comma = false;
  while (const auto line = lines.next()) {
    if (is_comment(*line)) continue;
    if (!splitter.split(*line)) throw InputError(lines.place() + ": a quote opens and never closes");
    DataRow row{lines.place(), {}};
    for (std::size_t i = 0; i < splitter.cells().size(); ++i) {
      const std::string_view cell = splitter.cells()[i];
      if (cell.empty()) continue;
      if (i >= names.size())
        throw InputError(fmt::format("{}: more cells than the header's {}", row.place, names.size()));
      row.cells[names[i]] = cell;
      has_decimal_comma = has_decimal_comma || decimal_mark_of(cell) == DecimalMark::comma;
    }
    if (!row.cells.empty()) rows.push_back(std::move(row));
  }
  for (DataRow& row : rows) row.decimal = has_decimal_comma ? DecimalMark::comma : DecimalMark::unknown;
  return rows;
}

}  // namespace helmflash::io
