// Polynomials through Chebyshev nodes.
#pragma once

#include <array>
#include <cmath>
#include <helmflash/kernels/physics/powers.hpp>
#include <numbers>
#include <optional>

namespace helmflash::detail {

/// On [-1/2, 1/2], in falling order.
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

/// The coefficients are lowest first.
template <class Coefficients>
long double value_at(const Coefficients& c, long double x) {
  long double sum = 0;
  for (std::size_t k = c.size(); k-- > 0;) sum = sum * x + c[k];
  return sum;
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

/// A smooth function on an interval, from which polynomials of any accuracy can be cut.
class ChebyshevSeries {
 public:
  static constexpr std::size_t size = 32;

  template <class Function>
  ChebyshevSeries(long double low, long double high, const Function& f)
      : centre_((low + high) / 2), radius_((high - low) / 2) {
    for (const long double node : chebyshev_nodes<size>()) {
      const long double x = 2 * node;
      const long double value = f(centre_ + radius_ * x) * 2 / size;
      long double before = x;
      long double chebyshev = 1;
      for (long double& c : c_) {
        c += value * chebyshev;
        before = std::exchange(chebyshev, 2 * x * chebyshev - before);
      }
    }
    c_[0] /= 2;
  }

  /// Within `tolerance` in double and `float_tolerance` in float, if `MaxDegree` is enough for that.
  template <int MaxDegree>
  std::optional<Polynomial<MaxDegree>> polynomial(double tolerance, double float_tolerance) const {
    Polynomial<MaxDegree> out{degree_for(tolerance), degree_for(float_tolerance), {}};
    if (std::max(out.degree, out.float_degree) > MaxDegree) return std::nullopt;
    const auto full = monomials(out.degree);
    const auto in_float = monomials(out.float_degree);
    for (int k = 0; k <= MaxDegree; ++k) out.c[k] = {double(full[k]), float(in_float[k])};
    return out;
  }

 private:
  using Coefficients = std::array<long double, size>;

  int degree_for(double tolerance) const {
    int degree = size - 1;
    for (long double dropped = 0; degree > 0 && (dropped += std::abs(c_[degree])) <= tolerance;) --degree;
    return degree;
  }

  /// Clenshaw's recurrence, on polynomials.
  Coefficients monomials(int degree) const {
    Coefficients next{};
    Coefficients after{};
    for (int k = degree; k >= 0; --k) {
      Coefficients sum{c_[k]};
      for (int i = 0; i <= degree - k; ++i)
        sum[i] += (k > 0 ? 2 : 1) * ((i > 0 ? next[i - 1] : 0) - centre_ * next[i]) / radius_ - after[i];
      after = std::exchange(next, sum);
    }
    return next;
  }

  long double centre_, radius_;
  Coefficients c_{};
};

}  // namespace helmflash::detail
