// Newton's method inside a bracket, for one point.
#pragma once

#include <helmflash/kernels/physics/real.hpp>

namespace helmflash::detail {

/// A rising function at one point. Outside its domain the value is -infinity or +infinity,
/// whichever keeps it rising.
struct Probe {
  double value, slope;
  double scale;  ///< Of the terms that make up the value; its rounding error is a few eps of this.
};

enum class Root { found, below, above, lost };

/// On `found`, the last call of f was at the root, which is also left in x.
template <class Function>
HELMFLASH_INLINE Root rising_root(const Function& f, double low, double high, double& x) {
  enum class End { untried, outside, inside };
  End low_end = End::untried;
  End high_end = End::untried;
  double last_step = high - low;
  double older_step = last_step;
  double last_miss = infinity;
  x = clamped(x, low, high);
  for (int iteration = 0; iteration < 300; ++iteration) {
    const Probe probe = f(x);
    const double miss = abs(probe.value);
    if (!(miss >= 0)) return Root::lost;
    const bool stagnant = miss < 1e-13 * probe.scale && miss > 0.9 * last_miss;
    if (miss <= 2e-16 * probe.scale || stagnant) return Root::found;
    last_miss = miss;
    const bool go_up = probe.value < 0;
    (go_up ? low : high) = x;
    (go_up ? low_end : high_end) = miss < infinity ? End::inside : End::outside;

    const double resolution = 4e-16 * larger(abs(x), 1.0);
    if (high - low <= resolution) {
      if (low_end == End::inside && high_end == End::inside) return Root::found;
      if (low_end == End::inside) return Root::above;
      return high_end == End::inside || !go_up ? Root::below : Root::above;
    }
    double next = probe.slope > 0 ? x + (go_up ? 1 : -1) * larger(miss / probe.slope, resolution / 2) : not_a_number;
    if (go_up ? high_end == End::untried && !(next < high) : low_end == End::untried && !(next > low)) {
      next = go_up ? high : low;
    } else if (!(next > low && next < high) || abs(next - x) > larger(older_step / 2, 100 * resolution)) {
      next = (low + high) / 2;
    }
    older_step = last_step;
    last_step = abs(next - x);
    x = next;
  }
  return Root::lost;
}

}  // namespace helmflash::detail
