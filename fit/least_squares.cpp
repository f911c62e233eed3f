#include <Eigen/Core>
#include <helmflash/fit/least_squares.hpp>
#include <unsupported/Eigen/NonLinearOptimization>

namespace helmflash::fit {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

VectorXd to_eigen(const Vector& values) { return Eigen::Map<const VectorXd>(values.data(), Index(values.size())); }

struct Problem {
  const std::function<void(const Vector&, Vector&)>& residuals;
  Index count;
  double difference;

  Index values() const { return count; }

  int operator()(const VectorXd& x, VectorXd& out) const {
    Vector found;
    found.reserve(std::size_t(count));
    residuals({x.begin(), x.end()}, found);
    out = to_eigen(found);
    if (!out.allFinite()) out.setConstant(1e6);
    return 0;
  }

  // Forward differences with an absolute step: the coefficients span many decades, and may be zero.
  int df(const VectorXd& x, MatrixXd& jacobian) const {
    VectorXd centre;
    VectorXd beside;
    (*this)(x, centre);
    for (Index k = 0; k < x.size(); ++k) {
      VectorXd moved = x;
      moved[k] += difference * (std::abs(x[k]) + 1e-2);
      (*this)(moved, beside);
      jacobian.col(k) = (beside - centre) / (moved[k] - x[k]);
    }
    return 0;
  }
};

}  // namespace

LinearSolution solve_linear(const std::vector<Vector>& rows, const Vector& targets, double ridge) {
  const auto height = Index(rows.size());
  const auto width = Index(rows.at(0).size());
  MatrixXd matrix = MatrixXd::Zero(height + width, width);
  for (Index i = 0; i < height; ++i) matrix.row(i) = to_eigen(rows[std::size_t(i)]);
  const VectorXd norms = matrix.colwise().norm().cwiseMax(1e-300);
  matrix = matrix * norms.cwiseInverse().asDiagonal();
  matrix.bottomRows(width).diagonal().setConstant(std::sqrt(ridge));
  VectorXd right = VectorXd::Zero(height + width);
  right.head(height) = to_eigen(targets);
  const VectorXd scaled = matrix.colPivHouseholderQr().solve(right);
  const VectorXd x = scaled.cwiseQuotient(norms);
  return {{x.begin(), x.end()}, (matrix * scaled - right).squaredNorm()};
}

double minimise(const std::function<void(const Vector&, Vector&)>& residuals, Vector& x, int iterations,
                double difference) {
  Vector first;
  residuals(x, first);
  Problem problem{residuals, Index(first.size()), difference};
  Eigen::LevenbergMarquardt<Problem> solver(problem);
  solver.parameters.ftol = 1e-7;
  solver.parameters.xtol = 1e-15;
  solver.parameters.maxfev = 10 * Index{iterations};
  VectorXd point = to_eigen(x);
  solver.minimizeInit(point);
  for (int i = 0; i < iterations && solver.minimizeOneStep(point) == Eigen::LevenbergMarquardtSpace::Running; ++i) {
  }
  x.assign(point.begin(), point.end());
  return solver.fnorm * solver.fnorm;
}

}  // namespace helmflash::fit
