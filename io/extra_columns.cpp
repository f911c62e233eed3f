#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <helmflash/core/error.hpp>
#include <helmflash/io/units/numbers.hpp>
#include <helmflash/io/writers.hpp>

namespace helmflash::io {
namespace {

/// Whether a double keeps all that the cell says: not so for "007" or a 19-digit identifier.
bool fits_real(std::string_view cell) {
  const bool digits_only = std::ranges::all_of(cell, [](char c) { return c == '-' || (c >= '0' && c <= '9'); });
  if (digits_only && (cell.size() > 15 || (cell.size() > 1 && cell[0] == '0'))) return false;
  return cell.empty() || parse_number(cell);
}

}  // namespace

std::string FreeNames::take(std::string name, std::string_view suffix) {
  while (!taken_.insert(name).second) name += suffix;
  return name;
}

std::vector<std::string> extra_names(std::span<const ExtraColumn> extras, const Schema& schema) {
  FreeNames free;
  for (const ColumnInfo& column : schema.columns) free.take(column.name);
  return extra_names(extras, free);
}

std::vector<std::string> extra_names(std::span<const ExtraColumn> extras, FreeNames& free) {
  std::vector<std::string> names;
  for (const ExtraColumn& extra : extras)
    names.push_back(free.take(extra.name.empty() ? fmt::format("column{}", names.size() + 1) : extra.name));
  return names;
}

ExtraColumn::Kind storage_kind(const ExtraColumn& column) {
  if (column.kind != ExtraColumn::Kind::text || column.characters.empty()) return column.kind;
  for (std::size_t row = 0; row < column.ends.size(); ++row) {
    if (!fits_real(column.text(row))) return column.kind;
  }
  return ExtraColumn::Kind::real;
}

ExtraColumn converted(const ExtraColumn& column, ExtraColumn::Kind kind, std::uint64_t first_row) {
  if (column.kind == kind) return column;
  ExtraColumn numbers;
  numbers.kind = kind;
  for (std::size_t row = 0; row < column.ends.size(); ++row) {
    if (!fits_real(column.text(row))) {
      throw InputError(
          fmt::format("column '{}' starts with numbers but has '{}' in row {}; only CSV output can hold that",
                      column.name, column.text(row).substr(0, 40), first_row + row + 1));
    }
    numbers.reals.push_back(parse_number(column.text(row)).value_or(NAN));
  }
  return numbers;
}

}  // namespace helmflash::io
