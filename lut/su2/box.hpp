// Fills the (rho, e) box that SU2's Newton iteration walks through.
#pragma once

#include <helmflash/lut/su2/mesh.hpp>

namespace helmflash::lut {

/// SU2 starts each inversion from an ideal gas, with e = cv T, which it fits at the centre of the box.
struct Su2Start {
  double R, cv;
  double rho, T;  ///< A state on the isentrope that 8.1 follows from the centre.
};

/// The region, within padding nodes that lead the iteration to it. They go on from its edges with the same slopes, and
/// are not physical further out. The centre lies among them, and gives `start`: 8.1 has no option for that, and 8.3.0
/// swaps its two.
IsochoreMesh fill_box(const Su2Region& region, const Su2Start& start);

}  // namespace helmflash::lut
