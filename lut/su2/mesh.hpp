// A triangle mesh on (rho, u) whose edges follow the saturation curve.
#pragma once

#include <helmflash/lut/request.hpp>

namespace helmflash::lut {

/// Nodes lie on isochores, so that no triangle can fold over. The curve is a double row of nodes, one on
/// each side, because second derivatives jump there.
struct IsochoreMesh {
  Vector T, rho, u;
  std::vector<bool> on_curve;
  std::vector<std::array<std::size_t, 3>> triangles;
  std::vector<std::size_t> hull;
};

/// Covers the states within a (T, p) or a (rho, u) box. `axes` is {T, p} or {u, rho}: the first count is
/// of nodes on an isochore, the second of isochores.
IsochoreMesh make_isochore_mesh(const Request& request, const std::array<io::Axis, 2>& axes);

}  // namespace helmflash::lut
