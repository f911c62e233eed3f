// Where a solver's own iterations start.
#pragma once

#include <helmflash/lut/request.hpp>

namespace helmflash::lut {

struct OperatingPoint {
  double T, p;
};

/// The request's own, which must be one phase within the axes; else such a state near their middle.
OperatingPoint operating_point_of(const Request& request);

/// The state at fractions of the two axes.
std::array<double, 2> place_on(const std::array<io::Axis, 2>& axes, double first, double second);

}  // namespace helmflash::lut
