// The standard's search: random steps, a step back after a failure, and adaptive length and direction.
#pragma once

#include <functional>
#include <helmflash/fit/spec.hpp>

namespace helmflash::fit {

using Exponents = std::vector<double>;

/// The best linear coefficients for some exponents, and their cost: infinity for exponents that are not allowed.
struct Trial {
  double cost;
  std::vector<double> coefficients;
};

/// `keep` is handed each success, and returns the cost to beat from then on. Returns the best point.
Exponents random_search(Exponents start, const SearchSettings& settings, std::uint64_t seed,
                        const std::function<Trial(const Exponents&)>& attempt,
                        const std::function<double(const Trial&)>& keep = &Trial::cost);

}  // namespace helmflash::fit
