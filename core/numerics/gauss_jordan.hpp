// A small dense linear system.
#pragma once

#include <algorithm>
#include <cmath>
#include <helmflash/core/portability.hpp>
#include <vector>

namespace helmflash::numerics {

/// Each row ends in its right-hand side.
HELMFLASH_OWN_COPY inline std::vector<double> gauss_jordan(std::vector<std::vector<double>> rows) {
  const std::size_t n = rows.size();
  for (std::size_t k = 0; k < n; ++k) {
    std::swap(rows[k],
              *std::max_element(rows.begin() + std::ptrdiff_t(k), rows.end(),
                                [&](const auto& a, const auto& b) { return std::abs(a[k]) < std::abs(b[k]); }));
    for (std::size_t i = 0; i < n; ++i) {
      const double factor = i == k ? 0 : rows[i][k] / rows[k][k];
      for (std::size_t j = 0; j <= n; ++j) rows[i][j] -= factor * rows[k][j];
    }
  }
  std::vector<double> solution(n);
  for (std::size_t k = 0; k < n; ++k) solution[k] = rows[k][n] / rows[k][k];
  return solution;
}

}  // namespace helmflash::numerics
