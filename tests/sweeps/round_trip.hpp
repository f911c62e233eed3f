// Checks that run over millions of states in the sweep, and over thousands in the tests.
#pragma once

#include <helmflash/tests/support/fixtures.hpp>

namespace helmflash::test {

struct Tally {
  std::size_t states = 0;
  std::size_t failed = 0;  ///< No answer.
  std::size_t wrong_phase = 0;
  std::size_t inexact = 0;      ///< T or rho is outside its bound.
  std::size_t on_the_line = 0;  ///< The inputs are within rounding of the saturation curve, so either label is right.
  std::size_t twins = 0;        ///< States that share their inputs with the one that came back.
  double worst = 0;             ///< The largest error, as a fraction of its bound.
  std::string first_fault;

  bool clean() const { return states > 0 && failed + wrong_phase + inexact == 0; }
  void fault(std::size_t& counter, const std::string& what);
};

/// Makes states from `points`, recovers them from the pair `back`, and compares. T and rho must return to
/// 1e-9, or to 1e-13 of their condition number where that is more. With `any_phase`, for states on a
/// boundary, the label may be that of either side.
void round_trip(const Fluid& fluid, Inputs forward, const Points& points, Inputs back, const Options& options,
                Tally& tally, bool any_phase = false);

/// Checks (T, p) answers against the reference: the density must give p, on the stable side of the dome.
void check_roots(const Fluid& fluid, const Points& points, const Options& options, Tally& tally);

}  // namespace helmflash::test
