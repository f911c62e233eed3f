// The real-gas property file of Ansys CFX and Fluent.
#pragma once

#include <helmflash/lut/fields.hpp>

namespace helmflash::lut {

struct RgpMaterial {
  std::string name;  ///< Up to eight characters.
  std::string description;
  double gas_constant = 0, p_critical = 0, T_critical = 0, p_triple = 0, T_triple = 0;
  /// For each pressure of the grid: the temperature at which the solver clips, and the grid's fields there.
  std::vector<double> clip_T;
  Fields at_clip;
  std::vector<double> saturation_p, saturation_T;
  Fields liquid, gas;  ///< h, cp, rho, (drho/dp)_T, s, cv, w, mu and lambda on the saturation curve.
};

/// The grid holds h, w, v, cv, cp, (dp/dv)_T, s, mu and lambda, in that order.
void write_rgp(io::OutputFile& file, const Grid& grid, const RgpMaterial& material, const TableContext& context);

}  // namespace helmflash::lut
