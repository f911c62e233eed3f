// Phase equilibrium in long double, from which the saturation tables are made.
#pragma once

#include <helmflash/kernels/physics/residual.hpp>
#include <optional>
#include <vector>

namespace helmflash::detail {

class MaxwellSolver {
 public:
  using Real = long double;

  struct Solution {
    Real liquid, gas;  ///< Reduced densities.
    Real ln_p[3];      ///< ln(p/pc), and its derivatives in T.
    Real g[3];
  };

  /// Finds the critical point and follows the curve down to the triple point.
  MaxwellSolver(const FluidDefinition& fluid, const Model& model);

  Real Tc() const { return Tc_; }
  Real pc() const { return pc_; }
  Real delta_c() const { return path_.front().liquid; }

  /// Whether the critical isotherm is so flat that it ripples. The dome may then widen abruptly, within `rippled` of
  /// Tc.
  bool is_flat() const { return is_flat_; }
  static constexpr Real rippled = 1e-6L;

  /// At y = (1 - T/Tc)^(1/4) > 0.
  Solution solve(Real y) const;

 private:
  struct Guess {
    Real liquid, ln_gas;
  };

  struct Densities {
    Real liquid, gas;
  };

  void find_critical_point();
  Guess first_guess(Real y) const;
  Solution solve_from(Real y, Guess guess) const;
  std::optional<Densities> equal_areas(const Isotherm<Real>& isotherm, Real below, Guess guess) const;
  Guess lowest_chord(const Isotherm<Real>& isotherm) const;
  bool converge_on_critical_point(Real& T, Real& delta) const;
  Solution along_curve(const Isotherm<Real>& isotherm, Real liquid, Real gas) const;
  Residual<Real, 3> in_density(const Isotherm<Real>& isotherm, Real delta) const;

  const FluidDefinition& fluid_;
  const Model& model_;
  Real Tc_ = 0, pc_ = 0, spacing_ = 0;
  bool is_flat_ = false;
  std::vector<Guess> path_;
};

}  // namespace helmflash::detail
