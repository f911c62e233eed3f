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
  std::size_t singular = 0;     ///< States whose inputs fix T or rho less closely than the cap on their bounds.
  double worst = 0;             ///< The largest error, as a fraction of its bound.
  std::string first_fault;

  bool clean() const { return states > 0 && failed + wrong_phase + inexact == 0; }
  void fault(std::size_t& counter, const std::string& what);
};

/// Makes states from `points`, recovers them from the pair `back`, and compares. T and rho must return to
/// 1e-9, or to 1e-13 of the reference's condition number where that is more, up to 1e-8 in T and 1e-5 in rho. With
/// `any_phase`, for states on a boundary, the label may be that of either side.
void round_trip(const Fluid& fluid, Inputs forward, const Points& points, Inputs back, const Options& options,
                Tally& tally, bool any_phase = false);

/// The second half of `round_trip`, for results with the `round_trip_columns`. origin(row) describes a failing state.
void compare_states(const Fluid& fluid, Inputs back, const Result& truth, const Result& found,
                    const std::function<std::string(std::size_t)>& origin, Tally& tally, bool any_phase = false);
std::vector<P> round_trip_columns(Inputs back);

/// Checks (T, p) answers against the reference: the density must give p, on the stable side of the dome.
void check_roots(const Fluid& fluid, const Points& points, const Options& options, Tally& tally);

}  // namespace helmflash::test
