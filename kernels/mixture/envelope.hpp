// Where a blend may split: a band in p for each stretch of T, a little wider than its dew and bubble lines, and a
// ceiling above which it may split in another way, as into two liquids.
#pragma once

#include <helmflash/kernels/physics/real.hpp>

namespace helmflash::detail {

struct Envelope {
  static constexpr int cells = 256;
  double T_min, cells_per_kelvin;  ///< With no cells to a kelvin, the first band is for every T.
  struct Band {
    double low, high;
  } band[cells];
  double T_critical, p_critical, rho_critical;  ///< NaN if the lines do not meet.

  /// The ceilings' cells are even in 1/T, from `T_min` to infinity.
  static constexpr int ceiling_cells = 32;
  double ceiling[ceiling_cells];

  /// Null above the hottest dew point.
  HELMFLASH_INLINE const Band* band_at(double T) const {
    const double position = (T - T_min) * cells_per_kelvin;
    return position < cells ? &band[int(larger(position, 0))] : nullptr;
  }

  HELMFLASH_INLINE bool may_split(double T, double p) const {
    const Band* own = band_at(T);
    return (own != nullptr && !(p < own->low || p > own->high)) ||
           p > ceiling[int(clamped((1 - T_min / T) * ceiling_cells, 0, ceiling_cells - 1))];
  }
};

}  // namespace helmflash::detail
