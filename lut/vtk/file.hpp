// VTK's XML rectilinear grid (.vtr), with raw appended data. Its x is our second, fastest axis.
#pragma once

#include <helmflash/lut/fields.hpp>

namespace helmflash::lut {

void write_vtk(io::OutputFile& file, const Grid& grid, const TableContext& context);

}  // namespace helmflash::lut
