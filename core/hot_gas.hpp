// How hot extrapolation goes: as far as a fluid's equations stay physical.
#pragma once

#include <helmflash/core/definition.hpp>

namespace helmflash {

/// The highest temperatures that have an answer, in K. None is below 1.5 T_max.
struct Hottest {
  double state, viscosity, conductivity;
};

/// It takes a few milliseconds.
Hottest hottest_of(const FluidDefinition& fluid);

/// "n-tridecane covers 267.79 to 700 K, up to 100 MPa", or the same for its extrapolation.
std::string describe_range(const FluidDefinition& fluid, bool extrapolated);

}  // namespace helmflash
