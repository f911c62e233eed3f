// A table in memory, as the solvers' writers take it. docs/solver-tables.md has each layout's source.
#pragma once

#include <array>
#include <helmflash/io/text/items.hpp>

namespace helmflash::lut {

/// Named columns of equal length, in memory.
struct Fields {
  std::vector<io::ColumnInfo> info;
  std::vector<std::vector<double>> values;

  const std::vector<double>& operator[](std::string_view name) const;
  void add(io::ColumnInfo column, std::vector<double> numbers);
};

/// Fields at every pair of nodes; the first axis is slowest. The solver formats have p first, then T.
struct Grid {
  std::array<Property, 2> variables{};
  std::array<std::vector<double>, 2> nodes;
  Fields fields;
};

/// Every writer is given these.
struct TableContext {
  std::string title;  ///< One line that says what made the table, for formats that take comments.
  io::TaskRunner run_tasks;
};

}  // namespace helmflash::lut
