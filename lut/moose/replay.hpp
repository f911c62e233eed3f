// MOOSE's own inversions, run on our table.
#pragma once

#include <helmflash/lut/operating_point.hpp>

namespace helmflash::lut {

struct MooseSetUp {
  static constexpr std::size_t nodes = 200;  ///< On each axis of the table in (v, e) that MOOSE makes for itself.
  OperatingPoint start;
  bool log_volume;
};

/// Adds to the table's errors and warnings, and returns the settings for which they hold.
MooseSetUp replay_moose(const Request& request, Table& table);

}  // namespace helmflash::lut
