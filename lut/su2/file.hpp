// SU2's .drg look-up table, version 1.0.1.
#pragma once

#include <helmflash/lut/fields.hpp>

namespace helmflash::lut {

struct Su2File {
  Fields fields;
  std::vector<std::array<std::size_t, 3>> triangles;
  std::vector<std::size_t> hull;
};

void write_su2(io::OutputFile& file, const Su2File& mesh, const TableContext& context);

}  // namespace helmflash::lut
