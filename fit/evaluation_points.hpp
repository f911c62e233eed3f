// The states at which the functional looks at the equation.
//
// At a fixed (T, delta) every derivative of eq. (2) is linear in the coefficients. Most states are given
// by a condition instead, such as a pressure or the Maxwell rule. Those keep a working density, and the
// condition moves them from it to first order; `settle` then makes the move for good. At the end of a fit
// the moves are zero, and every deviation is exact.
#pragma once

#include <array>
#include <helmflash/core/reference/fluid.hpp>
#include <helmflash/fit/least_squares.hpp>

namespace helmflash::fit {

/// Residual derivatives at one state; aij is tau^i delta^j d^(i+j) alpha / (d tau^i d delta^j).
struct Local {
  double delta, a00, a10, a01, a20, a11, a02, a21, a12, a03;

  double Z() const { return 1 + a01; }
  double dp_drho_reduced() const { return 1 + 2 * a01 + a02; }
  double d2p_drho2_reduced() const { return 2 * a01 + 4 * a02 + a03; }
  double dp_dT_reduced() const { return 1 + a01 - a11; }
};

/// Z = 1, (dZ/drho)_T = 0 and (dZ/dT)_p = 0.
enum class IdealCurve { classical, boyle, inversion };

class EvaluationPoints {
 public:
  EvaluationPoints(const FluidDefinition& fluid, const FluidDefinition& similar);

  // Each returns the new point's number.
  std::size_t at_density(double T, double delta);
  std::size_t at_pressure(double T, double p, bool liquid);
  /// The liquid; the gas is the next point.
  std::size_t at_saturation(double T);
  std::size_t on_curve(double T, IdealCurve curve);

  /// By corresponding states; for telling liquid data from gas.
  double rough_vapour_pressure(double T) const;

  /// Evaluates every term at every point. Call it after any change of exponents or densities.
  void set_terms(const FluidDefinition& fluid);
  /// The coefficients that best copy the surface last remembered; at first, the similar fluid's.
  Vector copying_coefficients() const;
  void remember(const Vector& n);
  std::vector<Local> evaluate(const Vector& n) const;
  void settle(const Vector& n);

 private:
  enum class Condition { density, pressure, liquid, gas, curve };
  struct Point {
    Condition condition;
    double T, delta;
    double reduced_p = 0;  ///< p / (rho_reducing R T)
    IdealCurve curve = IdealCurve::classical;
    double first_delta = delta;
  };
  static constexpr std::size_t derivative_count = 9;

  std::size_t add(const Point& point);
  std::array<double, derivative_count> sum_at(std::size_t point, const Vector& n) const;
  double similar_T(double T) const;

  FluidDefinition fluid_;
  reference::Fluid<double> similar_;
  std::vector<Point> points_;
  std::vector<std::array<double, derivative_count>> surface_;
  std::size_t terms_ = 0;
  std::vector<std::array<double, derivative_count>> basis_;  ///< By point, then by term.
};

}  // namespace helmflash::fit
