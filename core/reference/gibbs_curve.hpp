// The Gibbs energy of two components at one T and p, sampled over their composition on both outer roots. Its lower
// convex hull is the equilibrium.
#pragma once

#include <helmflash/core/reference/mixture.hpp>

namespace helmflash::reference {

class GibbsCurve {
 public:
  /// Of the two components that are present in z. The mixture must outlive it.
  GibbsCurve(const Mixture& mixture, double T, double p, Fractions z);

  /// The edges of the hull that pass under a sample or jump in density, each as two phases that are near a tie line's
  /// ends. A tie line that is shorter than the samples' spacing may be missing.
  std::vector<std::array<MixturePhase, 2>> rough_tie_lines() const;

  /// The lowest point of the whole curve below the tangent that these phases share.
  TrialPhase lowest_trial(const std::vector<MixturePhase>& phases) const;

 private:
  /// At a logit, ln(x_first / x_second).
  struct Sample {
    double logit;
    Fractions x;
    OuterRoots roots;
    bool is_known = false;  ///< Whether it is one of the phases under test.
  };

  Sample sample_at(double logit) const;
  static TrialPhase trial_of(const Sample& sample, std::size_t root, const MixturePhase& plane);
  TrialPhase minimum_between(double low, double middle, double high, std::size_t root, const MixturePhase& plane) const;

  const Mixture& mixture_;
  double T_, p_;
  Fractions z_;
  std::vector<std::size_t> present_;
  std::vector<Sample> samples_;
};

}  // namespace helmflash::reference
