// Every mixture that is offered, and seeded states of them that are aimed where a flash goes wrong.
#pragma once

#include <helmflash/core/reference/mixture.hpp>
#include <helmflash/kernels/mixture.hpp>
#include <helmflash/tests/support/fixtures.hpp>

namespace helmflash::test {

struct MixturePoints : Points {
  std::vector<double> Y;  ///< Empty for a blend.

  double Y_of(std::size_t i) const { return Y.empty() ? 1 : Y[i]; }
};

/// Every two built-in fluids that have a pair, as FIRST/SECOND.
std::vector<std::string> every_binary();

/// Of three to eight components, as a blend or as FIRST/SECOND. Every third has water.
std::vector<std::string> seeded_mixtures(std::size_t count);

/// From FIRST or FIRST/SECOND.
Mixture mixture_named(const std::string& name);

struct AimedStates {
  MixturePoints points;                              ///< (T, p, Y). States of one T and p follow one another.
  std::vector<reference::MixtureState> three_phase;  ///< On the three-phase lines that were met.
};

/// For two pure streams, from the reference alone: beside the ends of tie lines and each component's vapour pressure,
/// at high pressure, and where tie lines end, which is on a critical line, a three-phase line or an azeotrope.
AimedStates aim_at_binary(const reference::Mixture& exact, std::size_t count, std::uint64_t seed);

/// (T, p, Y) of a fuel and a gas, in groups of one T and p. A fifth of the groups lie within 1e-6 to 5 K of the
/// kernels' critical line, and a tenth beside the fuel's vapour pressure. In each, some Y are at or near the ends, and
/// some beside the ends of the tie line.
MixturePoints aim_at_spray(const Mixture& mixture, std::size_t groups, std::size_t group_size, std::uint64_t seed);

/// For any mixture: (T, p) over its range, and beside the places where the kernels' number of phases changes.
MixturePoints aim_at_boundaries(const Mixture& mixture, std::size_t count, std::uint64_t seed);

/// (T, p), and Y if it has two streams. Half lie below 1.05 times its hottest component's critical temperature.
MixturePoints any_points(const Mixture& mixture, std::size_t count, std::uint64_t seed);

}  // namespace helmflash::test
