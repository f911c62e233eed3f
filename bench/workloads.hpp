// The states that the benchmarks evaluate. bench/workloads.py draws from the same distributions.
#pragma once

#include <helmflash/kernels/fluid.hpp>

namespace helmflash::bench {

enum class Order { shuffled, grid };

struct States {
  std::vector<double> x, y;
};

/// T is uniform in 270-700 K (from 292 K for a fluid that freezes above that) and p log-uniform in 1 kPa-100 MPa.
/// For a pair without T, a fifth of the states are instead two-phase, uniform in T and Q.
States make_states(const Fluid& fluid, Inputs inputs, std::size_t count, Order order);

/// Whichever of rho and T is not given, then h, s, cp and w.
std::vector<Property> usual_outputs(Inputs inputs);

}  // namespace helmflash::bench
