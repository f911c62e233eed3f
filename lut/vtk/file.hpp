// VTK's XML rectilinear grid (.vtr), with raw appended data. Its x is our second, fastest axis.
#pragma once

#include <helmflash/lut/fields.hpp>
#include <memory>

namespace helmflash::lut {

void write_vtk(io::OutputFile& file, const Grid& grid, const TableContext& context);

/// For a grid of three axes and any size.
std::unique_ptr<io::Writer> vtk_writer(const std::string& target, io::Schema schema, const std::string& title);

}  // namespace helmflash::lut
