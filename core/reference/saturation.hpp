// The equation's own critical point, its saturation curve by the Maxwell rule, and its spinodals.
#pragma once

#include <helmflash/core/definition.hpp>
#include <optional>
#include <vector>

namespace helmflash::reference {

template <class Real>
class SaturationCurve {
 public:
  struct Point {
    Real T, p, rho_liquid, rho_gas;
  };

  /// Throws an InputError if the equation has no critical point or no curve down to its triple point.
  explicit SaturationCurve(FluidDefinition fluid);

  const Point& critical() const { return critical_; }
  const Point& triple() const { return triple_; }

  /// The critical point for T at or above it.
  Point at_T(Real T) const;
  std::optional<Point> at_p(Real p) const;

  /// The density at which the metastable liquid or gas ends, for T below the critical point.
  Real spinodal_density(Real T, Branch branch) const;

 private:
  struct Densities {
    Real liquid, gas;
  };

  Real dp_drho_reduced(Real T, Real delta) const;
  Real pressure(Real T, Real delta) const;
  void find_critical_point();
  std::optional<Densities> maxwell(Real T, Densities guess) const;
  std::optional<Densities> coexisting(Real T, Densities guess) const;
  Densities between_nodes(std::size_t i, Real position) const;
  void trace();

  FluidDefinition fluid_;
  Point critical_{};
  Point triple_{};
  bool is_flat_ = false;          ///< Whether the critical isotherm is so flat that it may ripple.
  Real spacing_ = 0;              ///< Of the nodes, in (1 - T/Tc)^(1/4).
  std::vector<Densities> nodes_;  ///< Starting values only.
};

extern template class SaturationCurve<double>;
extern template class SaturationCurve<long double>;

}  // namespace helmflash::reference
