// The scalar reference for mixtures: slow, plain, and free of any solver or derivative code of the kernels.
#pragma once

#include <helmflash/core/mixture.hpp>
#include <helmflash/core/reference/fluid.hpp>
#include <helmflash/core/reference/mixture_isotherm.hpp>

namespace helmflash::reference {

/// One phase, in mass-based SI units.
struct MixturePhase : State<double> {
  Fractions x;
  double molar_mass = nan, tau = nan, delta = nan;
  std::vector<double> ln_phi, ln_f;  ///< f is in Pa.
};

struct MixtureState {
  Status status = Status::ok;
  double Y = 1;
  State<double> whole;  ///< In several phases its derivatives are unset.
  /// One; or the liquid and the gas, and then any further liquids. The gas is the lightest, even if it is a liquid.
  std::vector<MixturePhase> phases;
  mutable std::optional<State<double>> with_derivatives = {};  ///< Kept from its first use.
  std::vector<double> moles = {1};                             ///< Each phase's share of them.
};

/// One of T, p, rho, h, s, u and Q, with its value.
struct Condition {
  Property which;
  double value;
  bool is_molar = false;  ///< For Q, which is then the gas's share of the moles.

  /// That quantity in a state whose phases have those shares of the moles.
  double in(const State<double>& whole, const std::vector<double>& moles) const {
    return is_molar ? moles.at(1) : whole.variable(which);
  }
};
using Conditions = std::array<Condition, 2>;

/// A composition on one outer root, and how far it lies above a tangent plane, in RT.
struct TrialPhase {
  Fractions x;
  double rho = NAN;  ///< In mol/m3.
  double height = HUGE_VAL;
};

class Mixture {
 public:
  explicit Mixture(MixtureDefinition definition);

  const MixtureDefinition& definition() const { return definition_; }

  /// The equation at (T, rho, x), with no phase or range test. rho is in mol/m3.
  MixturePhase homogeneous(double T, double rho, const Fractions& x) const;

  /// Only the two outer branches of an isotherm are physical: the liquid's, from the dense end down to the last
  /// spinodal, and the gas's, up to the first. These are their roots, the liquid's first.
  OuterRoots outer_roots(double T, double p, const Fractions& x) const;

  /// For `equilibrium`, the outer root with the lower Gibbs energy.
  std::optional<MixturePhase> phase_at(double T, double p, const Fractions& x,
                                       Branch branch = Branch::equilibrium) const;

  /// The state that has the given inputs; look at its status first. It needs no guess.
  MixtureState flash(Inputs inputs, double x, double y, double Y, FlashOptions options = {}) const;

  /// Newton's method from the phases of `start`, for a feed z. The result need not be stable, and a phase's share may
  /// be negative.
  std::optional<MixtureState> coexist(const Conditions& given, const Fractions& z, const MixtureState& start) const;

  /// The lowest point below the tangent plane that these phases share. A stable state has none below rounding error.
  TrialPhase lowest_trial(const MixtureState& state, const Fractions& z) const;

  /// Whether the lightest of several phases is a liquid too.
  bool is_liquid(const MixturePhase& phase) const;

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
  Derivatives<double> ideal_part(std::size_t i, double T) const;
  bool is_frozen(std::size_t i, double T) const;
  MixturePhase phase_on_root(double T, double p, const Fractions& x, double rho) const;
  /// On the outer root that is nearer to that phase's reduced density.
  std::optional<MixturePhase> phase_like(const MixturePhase& like, double T, double p, const Fractions& x) const;

  // mixture_stability.cpp
  TrialPhase descend(const MixtureState& state, const Fractions& z, const TrialPhase& start) const;
  TrialPhase lowest_from_many_starts(const MixtureState& state, const Fractions& z) const;

  // mixture_split.cpp
  /// From the ratios of these two phases' fractions. The feed may lie outside the tie line.
  Found split(double T, double p, const Fractions& z, const MixturePhase& first, const MixturePhase& second) const;
  Found split_in_turn(const Fractions& z, MixtureState state) const;
  Found with_phase(const Fractions& z, const MixtureState& state, const MixturePhase& trial) const;
  Found from_T_p(double T, double p, const Fractions& z, Branch branch) const;

  // mixture_flash.cpp
  Found settle(const Conditions& given, const Fractions& z, MixtureState state) const;
  Found settle_between(const Conditions& given, const Fractions& z, const Found& a, const Found& b) const;
  /// Along an isobar or an isotherm. `answer` is set once a state on the way leads Newton's method to `goal`.
  Found along(Condition fixed, Condition target, const Fractions& z, Branch branch, const Conditions& goal,
              Found& answer) const;
  Found from_quality(const Conditions& given, const Fractions& z) const;
  /// The gas of those phases beside one liquid, made of all the others.
  Found with_whole_liquid(const Conditions& given, const Fractions& z, const MixtureState& state) const;
  Found solve(const Conditions& given, const Fractions& z, Branch branch) const;

  // mixture_range.cpp
  struct Range {
    double T_min, T_max, p_max;
    double T_low, T_high, p_high;  ///< How far extrapolation goes.
  };
  Range range_of(const Fractions& x) const;
  Status range_status(double T, double p, const Fractions& richest, bool extrapolate) const;
  Status range_status(const MixtureState& state, const Fractions& z, bool extrapolate) const;

  // mixture_properties.cpp
  State<double> with_derivatives(const MixtureState& state) const;
  double partial_enthalpy(const MixtureState& state, bool of_first) const;
  Phase phase_of(const MixturePhase& phase) const;
  double of_second_liquid(const MixtureState& state, Property which) const;
  double transport(const MixturePhase& phase, Property which) const;

  MixtureDefinition definition_;
  std::vector<Fluid<double>> pure_;
  MixtureTerms terms_{definition_};
};

/// The components that are not absent from z.
std::vector<std::size_t> present_in(const Fractions& z);

/// The state that those phases make, with those shares of the moles. It puts them in order.
MixtureState state_of(std::vector<MixturePhase> phases, std::vector<double> moles);

/// How far a composition with the Gibbs energy g lies above a phase's tangent plane, in RT.
double height_over(const MixturePhase& plane, const Fractions& x, double g);

/// The greatest difference in the logarithm of a concentration, among the components of z.
double distance(const MixturePhase& a, const MixturePhase& b, const Fractions& z);

}  // namespace helmflash::reference
