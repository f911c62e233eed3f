// The scalar reference for mixtures: slow, plain, and free of any solver or derivative code of the kernels.
#pragma once

#include <helmflash/core/mixture.hpp>
#include <helmflash/core/reference/fluid.hpp>

namespace helmflash::reference {

using Fractions = std::vector<double>;

/// One phase, in mass-based SI units.
struct MixturePhase : State<double> {
  Fractions x;
  double molar_mass = nan, tau = nan, delta = nan;
  std::vector<double> ln_phi, ln_f;  ///< f is in Pa.
};

struct MixtureState {
  Status status = Status::ok;
  double Y = 1;
  State<double> whole;                                         ///< In two phases its derivatives are unset.
  std::vector<MixturePhase> phases;                            ///< One, or the liquid and the gas.
  mutable std::optional<State<double>> with_derivatives = {};  ///< Kept from its first use.
};

class Mixture {
 public:
  explicit Mixture(MixtureDefinition definition);

  const MixtureDefinition& definition() const { return definition_; }

  /// The equation at (T, rho, x), with no phase or range test. rho is in mol/m3.
  MixturePhase homogeneous(double T, double rho, const Fractions& x) const;

  /// Only the two outer branches of an isotherm are physical: the liquid's, from the dense end down to the last
  /// spinodal, and the gas's, up to the first. For `equilibrium`, the root with the lower Gibbs energy.
  std::optional<MixturePhase> phase_at(double T, double p, const Fractions& x,
                                       Branch branch = Branch::equilibrium) const;

  /// The state that has the given inputs; look at its status first. It needs no guess.
  MixtureState flash(Inputs inputs, double x, double y, double Y, FlashOptions options = {}) const;

  /// NaN where the state has no answer or the property has no meaning.
  double property(const MixtureState& state, Property which) const;

 private:
  using Found = std::optional<MixtureState>;
  struct Reducing {
    double value;
    std::vector<double> slope;  ///< In each mole fraction, as if they were independent.
  };

  Reducing reducing(const Fractions& x, bool of_volume) const;
  /// The residual part, and its value's derivative in each mole fraction at fixed tau and delta.
  Derivatives<double> residual_part(double tau, double delta, const Fractions& x, std::vector<double>& by_x) const;
  std::optional<double> outer_root(double T, double p, const Fractions& x, bool dense) const;

  /// The phase that lies furthest below the feed's tangent plane, if any does.
  std::optional<MixturePhase> more_stable_than(const MixturePhase& feed) const;
  /// From the ratios of these two phases' fractions. The feed may lie outside the tie line.
  Found split(double T, double p, double Y, const Fractions& first, const Fractions& second) const;
  Found from_T_p(double T, double p, double Y, Branch branch) const;
  /// Along an isobar if T is not given, and along an isotherm if it is.
  Found along(Property fixed, double at, Property given, double value, double Y, Branch branch) const;
  Found solve(Inputs inputs, double x, double y, double Y, Branch branch) const;
  Status range_status(const MixtureState& state, bool extrapolate) const;

  State<double> with_derivatives(const MixtureState& state) const;
  double partial_enthalpy(const MixtureState& state, bool of_first) const;
  Phase phase_of(const MixturePhase& phase) const;
  double transport(const MixturePhase& phase, Property which) const;

  MixtureDefinition definition_;
  std::vector<Fluid<double>> pure_;
  Hottest hottest_ = hottest_of(definition_);
};

}  // namespace helmflash::reference
