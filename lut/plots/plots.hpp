// gnuplot scripts for maps and diagrams.
#pragma once

#include <helmflash/lut/mixing_line.hpp>
#include <helmflash/lut/request.hpp>

namespace helmflash::lut {

/// One property over a grid, with the saturation curve.
std::string map_script(const Fluid& fluid, const Options& options, const std::array<io::Axis, 2>& axes,
                       Property property);

/// Each cell's worst interpolation error.
std::string error_map_script(const Fluid& fluid, const Table& table);

/// The p-h diagram with isotherms, or else the T-s diagram with isobars.
std::string diagram_script(const Fluid& fluid, const Options& options, bool pressure_enthalpy);

/// T over Y along the line, above the two-phase region of its pressure.
std::string mixing_script(const Mixture& mixture, const MixingLine& line, const Options& options);

}  // namespace helmflash::lut
