// rhoTabulated, hTabulated or eTabulated, and tabulated transport, for openfoam.org 9 and later.
#pragma once

#include <helmflash/lut/fields.hpp>

namespace helmflash::lut {

/// Sub-dictionaries of `mixture`. The grid holds rho, h or u, cp, cv, mu and lambda on even axes.
void write_openfoam(io::OutputFile& file, const Grid& grid, double molar_mass, const TableContext& context);

}  // namespace helmflash::lut
