// The checks of mixtures that tests and sweeps share.
#pragma once

#include <helmflash/tests/sweeps/mixture_aims.hpp>

namespace helmflash::test {

struct MixtureTally {
  std::size_t states = 0, two_phase = 0, three_phase = 0;
  std::size_t not_converged = 0, refused = 0, false_root = 0, wrong_split = 0, inexact = 0;
  std::vector<std::string> faults;  ///< The first few, in words.

  std::size_t wrong() const { return refused + false_root + wrong_split + inexact; }
  bool clean() const { return wrong() + not_converged == 0; }
  std::string first_fault() const { return faults.empty() ? "" : faults[0]; }
  void add(const MixtureTally& other);
};

/// Proves each answer at (T, p) by the reference's Gibbs energy. Each phase must be an outer root with a positive cv,
/// the phases must share a tangent plane and add up to the feed, and no composition may lie below that plane.
void check_equilibria(const Mixture& mixture, const reference::Mixture& exact, const MixturePoints& points,
                      const Options& options, MixtureTally& tally);

/// Solves the states from `given`, then again from `inputs`. With Q among those, only the states that have a gas
/// beside a liquid count.
void round_trip(const Mixture& mixture, Inputs given, const MixturePoints& points, Inputs inputs,
                const Options& options, MixtureTally& tally);

/// Solves the reference's states of three phases from `inputs`.
void check_three_phases(const Mixture& mixture, const reference::Mixture& exact,
                        const std::vector<reference::MixtureState>& states, Inputs inputs, MixtureTally& tally);

/// All of those checks on `count` aimed states: (p, h), (rho, u), (T, Q) and (p, Q) on one in `every`, and the other
/// pairs on fewer.
MixtureTally check_mixture(const Mixture& mixture, std::size_t count, std::size_t every, std::uint64_t seed);

}  // namespace helmflash::test
