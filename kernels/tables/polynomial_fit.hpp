// Polynomials through Chebyshev nodes on [-1/2, 1/2].
#pragma once

#include <array>
#include <cmath>
#include <numbers>

namespace helmflash::detail {

/// In falling order.
template <std::size_t N>
const std::array<long double, N>& chebyshev_nodes() {
  static const auto nodes = [] {
    std::array<long double, N> x{};
    for (std::size_t i = 0; i < N; ++i) x[i] = std::cos(std::numbers::pi_v<long double> * (i + 0.5L) / N) / 2;
    return x;
  }();
  return nodes;
}

/// The coefficients, lowest first, of the polynomial that has `values` at x. Newton's divided differences.
template <std::size_t N>
std::array<long double, N> interpolating_polynomial(const std::array<long double, N>& x,
                                                    std::array<long double, N> values) {
  for (std::size_t order = 1; order < N; ++order) {
    for (std::size_t i = N - 1; i >= order; --i) values[i] = (values[i] - values[i - 1]) / (x[i] - x[i - order]);
  }
  for (std::size_t k = N - 1; k-- > 0;) {
    for (std::size_t i = k; i + 1 < N; ++i) values[i] -= x[k] * values[i + 1];
  }
  return values;
}

/// The cell that has this value and slope at 0 and these second derivatives at x. Fitting the second
/// derivative and integrating keeps it as exact as the value; differentiating a fit would not.
inline void integrate_twice(long double value, long double slope, const std::array<long double, 6>& x,
                            const std::array<long double, 6>& second_derivatives, double* cell) {
  const auto second = interpolating_polynomial(x, second_derivatives);
  cell[0] = double(value);
  cell[1] = double(slope);
  for (std::size_t k = 0; k < second.size(); ++k) cell[k + 2] = double(second[k] / ((k + 1) * (k + 2)));
}

}  // namespace helmflash::detail
