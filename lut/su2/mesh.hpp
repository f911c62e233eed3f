// A triangle mesh on (rho, e) whose edges follow the saturation curve.
#pragma once

#include <helmflash/lut/request.hpp>
#include <helmflash/lut/su2/entropy.hpp>

namespace helmflash::lut {

/// Nodes lie on isochores, so that no triangle can fold over.
struct IsochoreMesh {
  /// A node of the left isochore, one of the right, and the next node up either.
  using Triangle = std::array<std::uint32_t, 3>;

  std::vector<Su2Node> nodes;       ///< By isochore, and along each by rising e.
  std::vector<Triangle> triangles;  ///< By the strip between two isochores, and along each by rising e.
  /// Where each isochore's nodes and each strip's triangles start, and where the last end.
  std::vector<std::size_t> isochores{0}, strips{0};

  std::size_t isochore_count() const { return isochores.size() - 1; }

  /// Triangulates from nodes (left, right) up to (left_end, right_end), always to the next node that is_lower(a, b).
  template <class IsLower>
  void zip(std::size_t left, std::size_t left_end, std::size_t right, std::size_t right_end, const IsLower& is_lower) {
    while (left < left_end || right < right_end) {
      const bool step_left = right == right_end || (left < left_end && is_lower(left + 1, right + 1));
      triangles.push_back({std::uint32_t(left), std::uint32_t(right), std::uint32_t(step_left ? left + 1 : right + 1)});
      ++(step_left ? left : right);
    }
  }
};

/// The states that the user asked for.
struct Su2Region {
  IsochoreMesh mesh;
  /// The saturation curve is a double row of nodes, one on each side, because second derivatives jump there.
  std::vector<bool> on_curve;
  std::vector<bool> in_dome;
  std::size_t two_phase = 0, extrapolated = 0;
};

/// Covers the states within a (T, p) or a (rho, u) box. `axes` is {T, p} or {u, rho}: the first count is
/// of nodes on an isochore, the second of isochores.
Su2Region make_su2_region(const Request& request, const std::array<io::Axis, 2>& axes);

}  // namespace helmflash::lut
