// What a ZONE record says of the numbers that follow it.
#pragma once

#include <cstdint>
#include <helmflash/io/tecplot/tokens.hpp>

namespace helmflash::io::tecplot {

struct Variable {
  bool in_cells = false;
  bool passive = false;
  std::size_t shared_from = 0;  ///< An earlier zone's number, from 1; 0 if the values are here.

  bool has_values() const { return !passive && shared_from == 0; }
};

struct Zone {
  std::optional<std::uint64_t> nodes;  ///< Absent if the rows go on until the next record.
  std::uint64_t cells = 0;
  bool is_block = false;
  bool is_ordered = true;
  std::optional<std::uint64_t> connectivity;  ///< How many numbers it has, where that is plain.
  std::vector<Variable> variables;
};

/// Reads from after the word ZONE to the first value. `number` counts from 1.
Zone read_zone(Tokens& tokens, std::size_t variable_count, std::size_t number);

}  // namespace helmflash::io::tecplot
