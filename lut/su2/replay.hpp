// SU2's own inversions, run on our table.
#pragma once

#include <helmflash/lut/su2/mesh.hpp>

namespace helmflash::lut {

/// A state to find again, and one at a higher pressure on its isentrope, as an inlet's total state is.
struct Su2Trial {
  double p, T;
  std::array<double, 2> at, upstream;  ///< rho and e
};

/// Takes each state's values from the table, and counts those that the iterations of SU2 8.1 and 8.3 do not lead back
/// to.
std::vector<Replay> replay_su2(const IsochoreMesh& box, double relaxation, const std::vector<Su2Trial>& trials,
                               int threads);

}  // namespace helmflash::lut
