// SU2's .drg look-up table, version 1.0.1.
#pragma once

#include <helmflash/lut/su2/mesh.hpp>

namespace helmflash::lut {

void write_su2(io::OutputFile& file, const IsochoreMesh& mesh, const TableContext& context);

}  // namespace helmflash::lut
