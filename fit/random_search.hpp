// The standard's search: random steps, a step back after a failure, and adaptive length and direction.
#pragma once

#include <functional>
#include <helmflash/fit/spec.hpp>

namespace helmflash::fit {

using Exponents = std::vector<double>;

/// `cost` may return infinity for a point that is not allowed. `keep` is called after each success, and
/// returns the cost to beat from then on. Returns the best point.
Exponents random_search(Exponents start, const SearchSettings& settings, std::uint64_t seed,
                        const std::function<double(const Exponents&)>& cost,
                        const std::function<double(double)>& keep = std::identity());

}  // namespace helmflash::fit
