// A test suite that runs once for each of `test_fluid_names()`.
#pragma once

#include <gtest/gtest.h>

#include <helmflash/core/text.hpp>
#include <helmflash/tests/sweeps/round_trip.hpp>

namespace helmflash::test {

class EachFluid : public testing::TestWithParam<std::string> {
 protected:
  const Fluid& fluid = fluid_named(GetParam());
  const FluidDefinition& definition = fluid.definition();
  const FixedPoints fixed = fluid.fixed_points();

  void expect_round_trip(Inputs forward, const Points& points, const std::vector<Inputs>& pairs,
                         const std::vector<Options>& backends, bool any_phase = false) const {
    for (const Options& options : backends) {
      for (const Inputs back : pairs) {
        Tally tally;
        round_trip(fluid, forward, points, back, options, tally, any_phase);
        EXPECT_TRUE(tally.clean()) << tally.failed << " failed, " << tally.wrong_phase << " wrong phase, "
                                   << tally.inexact << " inexact of " << tally.states
                                   << "; first: " << tally.first_fault;
      }
    }
  }
};

// NOLINTBEGIN(bugprone-macro-parentheses): the argument names a class
#define HELMFLASH_INSTANTIATE_FOR(names, Suite)                                       \
  INSTANTIATE_TEST_SUITE_P(, Suite, testing::ValuesIn(names), [](const auto& fluid) { \
    return replaced(fluid.param, {{"-", "_"}});                                       \
  })
#define HELMFLASH_INSTANTIATE_FOR_EACH_FLUID(Suite) HELMFLASH_INSTANTIATE_FOR(test_fluid_names(), Suite)
#define HELMFLASH_FOR_EACH_FLUID(Suite) \
  class Suite : public EachFluid {};    \
  HELMFLASH_INSTANTIATE_FOR_EACH_FLUID(Suite)
// NOLINTEND(bugprone-macro-parentheses)

}  // namespace helmflash::test
