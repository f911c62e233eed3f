// Measures the errors of SU2's mesh.
#pragma once

#include <helmflash/lut/su2/mesh.hpp>

namespace helmflash::lut {

/// Of s, T, p and w, as SU2 rebuilds them from values that are linear in each triangle.
Errors measure_su2(const Request& request, const Su2Region& region);

}  // namespace helmflash::lut
