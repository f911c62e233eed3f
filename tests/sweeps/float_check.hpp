// Single precision against double, on the same float inputs: over millions of states in the sweep, thousands in the
// tests.
#pragma once

#include <helmflash/tests/sweeps/round_trip.hpp>
#include <map>

namespace helmflash::test {

struct FloatTally : Tally {
  std::size_t in_float = 0;     ///< The states whose values are not just double's, rounded.
  std::map<P, double> largest;  ///< Each property's largest error, as `float_bound` measures it.
};

/// The bounds of docs/accuracy.md.
double float_bound(P property);

/// Makes states from `points`, rounds their values of the pair `back` to float, and evaluates those in both precisions.
void check_float(const Fluid& fluid, Inputs forward, const Points& points, Inputs back, const Options& options,
                 FloatTally& tally);

/// (T, p) over the critical region and what surrounds it, where float gives way to double.
Points critical_region_points(const Fluid& fluid, std::size_t count, std::uint64_t seed);

}  // namespace helmflash::test
