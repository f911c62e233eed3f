// Chooses how SU2's iterations start and how far they step, by replaying them.
#pragma once

#include <helmflash/lut/operating_point.hpp>
#include <helmflash/lut/su2/replay.hpp>

namespace helmflash::lut {

/// The operating point, and then random states of the table that are in one phase. The table's e is u + `e_offset`.
std::vector<Su2Trial> make_su2_trials(const Request& request, const std::array<io::Axis, 2>& axes,
                                      const OperatingPoint& point, double e_offset, std::size_t count);

struct Su2Iteration {
  std::shared_ptr<const IsochoreMesh> box;
  double relaxation = 1;
  bool from_operating_point = true;
};

/// The first that finds every state; else the one that finds most, the operating point above all. Relaxation costs the
/// solver time.
Su2Iteration choose_su2_iteration(const Request& request, const Su2Region& region, const std::array<io::Axis, 2>& axes,
                                  const OperatingPoint& point, double e_offset);

}  // namespace helmflash::lut
