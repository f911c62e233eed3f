// A caller's arrays: their checks, and room for a result.
#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <helmflash/kernels/fluid.hpp>

namespace helmflash::detail {

template <class Number>
bool overlap(std::span<const Number> a, std::span<const Number> b) {
  return std::less()(a.data(), b.data() + b.size()) && std::less()(b.data(), a.data() + a.size());
}

template <class Number, class AnyColumn>
void check_arrays(std::span<const Number> x, std::span<const Number> y, std::span<const AnyColumn> columns,
                  std::size_t statuses) {
  const auto check_size = [&](std::string_view name, std::size_t size) {
    if (size != x.size())
      throw InputError(fmt::format("{} has {} values, but the first input has {}", name, size, x.size()));
  };
  check_size("the second input", y.size());
  check_size("status", statuses);
  for (const AnyColumn& column : columns) {
    if (column.values.size() != x.size()) check_size("column " + name_of(column.property), column.values.size());
    const auto shares = [&](const AnyColumn& other) {
      return &other != &column && overlap<Number>(other.values, column.values);
    };
    if (overlap<Number>(column.values, x) || overlap<Number>(column.values, y) ||
        std::any_of(columns.begin(), columns.end(), shares)) {
      throw InputError(
          fmt::format("column {} shares memory with an input or another column", name_of(column.property)));
    }
  }
}

/// Makes room for `rows` states in a result, and returns where they go.
template <class AnyColumn, class AnyResult>
std::vector<AnyColumn> allocate(AnyResult& result, std::size_t rows) {
  std::vector<AnyColumn> columns;
  result.status.resize(rows);
  result.columns.reserve(result.properties.size());
  for (const Property property : result.properties) columns.push_back({property, result.columns.emplace_back(rows)});
  return columns;
}

}  // namespace helmflash::detail
