// The scalar reference: slow, plain, and free of any solver or derivative code of the kernels.
#pragma once

#include <helmflash/core/hot_gas.hpp>
#include <helmflash/core/phase_lines.hpp>
#include <helmflash/core/reference/saturation.hpp>
#include <helmflash/core/reference/state.hpp>

namespace helmflash::reference {

/// Instantiated for double and long double.
template <class Real>
class Fluid {
 public:
  explicit Fluid(FluidDefinition definition);

  const FluidDefinition& definition() const { return definition_; }
  const SaturationCurve<Real>& saturation() const { return saturation_; }
  const Hottest& hottest() const { return hottest_; }
  const MeltingLine& melting_line() const { return melting_; }

  /// The equation at (T, rho), with no phase or range test.
  State<Real> homogeneous(Real T, Real rho) const;

  /// Eq. (1), with the zero of h and s that the fluid has.
  Derivatives<Real> ideal_part(Real T, Real delta) const { return ideal(definition_, T, delta, h_shift_, s_shift_); }

  /// The state that has the given inputs; look at its status first.
  State<Real> flash(Inputs inputs, Real x, Real y, FlashOptions options = {}) const;

  /// NaN where the state has no answer or the property has no meaning.
  Real property(const State<Real>& state, Property which) const;

 private:
  using Saturated = typename SaturationCurve<Real>::Point;
  using Found = std::optional<State<Real>>;

  void anchor();
  State<Real> mixture(const Saturated& saturated, Real Q) const;
  State<Real> on_saturation_curve(const Saturated& saturated, Real Q) const;
  Found from_T_rho(Real T, Real rho, Branch branch) const;
  Found from_T(Real T, Property given, Real value, Branch branch) const;
  Found between_densities(Real T, Property given, Real value, Real low, Real high) const;
  Found from_p(Real p, Property given, Real value, Branch branch) const;
  Found along_isobar(Real p, Property given, Real value, Branch branch, Real T_low, Real T_high) const;
  Found solve(Inputs inputs, Real x, Real y, Branch branch) const;
  Found on_path(Inputs inputs, Real x, Real y, Branch branch, Real T_low, Real T_high) const;
  Found cold_liquid_from_T_s(Real T, Real s) const;
  Found cold_liquid_from_h_s(Real h, Real s) const;
  template <class Path>
  Found along(const Path& path, Property given, Real value, Real low, Real high, int pieces) const;
  Found solve_hot(Inputs inputs, Real x, Real y) const;
  Status range_status(const State<Real>& state, Inputs inputs, bool extrapolate) const;

  Real fundamental_derivative(const State<Real>& state) const;
  Real of_temperature(Real T, Property which) const;

  FluidDefinition definition_;
  SaturationCurve<Real> saturation_;
  Real h_shift_ = 0, s_shift_ = 0;
  Real T_low_, T_high_, rho_low_, rho_high_;  ///< Where flashes search first.
  Real T_densest_ = 0;                        ///< Below it the saturated liquid shrinks as it warms, as water does.
  Hottest hottest_ = hottest_of(definition_);
  MeltingLine melting_{definition_, [this](double T) { return double(saturation_.at_T(T).p); }};
};

}  // namespace helmflash::reference
