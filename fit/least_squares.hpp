// Eigen's solvers, kept in one translation unit.
#pragma once

#include <functional>
#include <vector>

namespace helmflash::fit {

using Vector = std::vector<double>;

struct LinearSolution {
  Vector x;
  double cost;  ///< The sum of squared residuals.
};

/// Minimises |rows x - targets|^2 + ridge |column norms * x|^2.
LinearSolution solve_linear(const std::vector<Vector>& rows, const Vector& targets, double ridge = 0);

/// Levenberg-Marquardt from x. `residuals` must always give the same number of values. Returns their sum of squares.
double minimise(const std::function<void(const Vector& x, Vector& residuals)>& residuals, Vector& x, int iterations,
                double difference = 1e-8);

}  // namespace helmflash::fit
