// One phase on (p, T), continued smoothly past saturation for solvers that know nothing of phases.
#pragma once

#include <helmflash/lut/source.hpp>

namespace helmflash::lut {

/// The phase follows the equation halfway, in pressure, to its spinodal, where cp diverges. Beyond that:
/// - the liquid is bridged, along each isobar, to the real gas at Tc;
/// - the gas cools on as a gas, with its excess heat capacity and expansivity fading.
/// In both, h and ln(rho) have continuous slopes in T, and cp is the slope of h.
class Continuation {
 public:
  Continuation(Fluid fluid, const Options& options);

  /// The temperature at which the equation is left, on an isobar; 0 if it never is.
  double limit_T(double p) const;

  /// Takes rho, h, s, u, cv, cp, w, mu, lambda, K_T and alpha_p, on axes (p, T).
  Source source(const std::vector<Property>& properties) const;

 private:
  /// The pressure past which the phase is metastable.
  Vector boundary_at(const Vector& T) const;
  Values evaluate(const std::vector<Property>& properties, const Vector& p, const Vector& T) const;

  Fluid fluid_;
  Options options_;
  Vector T_, limit_p_;
  Vector boundary_p_;  ///< A blend's bubble or dew line, which is too slow to solve for each node.
};

}  // namespace helmflash::lut
