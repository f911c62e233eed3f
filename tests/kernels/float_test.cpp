// Single precision: within its bounds of double everywhere, with the same status and phase.
#include <helmflash/tests/support/gtest_fluids.hpp>
#include <helmflash/tests/sweeps/float_check.hpp>

namespace helmflash::test {
namespace {

HELMFLASH_FOR_EACH_FLUID(Single);

void expect_clean(const FloatTally& tally) {
  EXPECT_TRUE(tally.clean()) << tally.failed << " other statuses, " << tally.wrong_phase << " other phases, "
                             << tally.inexact << " inexact values in " << tally.states
                             << " states; first: " << tally.first_fault;
}

TEST_P(Single, EveryPairKeepsItsBounds) {
  for (const Options& options : every_kernel()) {
    for (const Inputs inputs : all_inputs()) {
      FloatTally tally;
      if (!is_given(inputs, P::Q)) {
        check_float(fluid, Inputs::T_p, one_phase_points(fluid, 1000, 51), inputs, options, tally);
        check_float(fluid, Inputs::T_p, critical_region_points(fluid, 1000, 52), inputs, options, tally);
      }
      check_float(fluid, Inputs::T_Q, two_phase_points(fluid, 200, 53), inputs, options, tally);
      expect_clean(tally);
    }
  }
}

TEST_P(Single, MostStatesAreReallyComputedInFloat) {
  for (const Inputs inputs : {Inputs::T_p, Inputs::p_h, Inputs::p_s}) {
    FloatTally tally;
    check_float(fluid, Inputs::T_p, one_phase_points(fluid, 2000, 54), inputs, {.backend = Backend::cpu}, tally);
    EXPECT_GT(tally.in_float, tally.states / 2) << name_of(inputs);
  }
}

TEST_P(Single, SoAreMostMixturesOfGivenPressure) {
  for (const Options& options : every_kernel()) {
    for (const Inputs inputs : {Inputs::p_h, Inputs::p_s, Inputs::p_u, Inputs::rho_p}) {
      // Of these, the GPU's code has a lean kernel only for (p, h).
      if (inputs != Inputs::p_h && options.instruction_set == InstructionSet::scalar) continue;
      FloatTally tally;
      check_float(fluid, Inputs::T_Q, two_phase_points(fluid, 500, 58), inputs, options, tally);
      expect_clean(tally);
      EXPECT_GT(tally.in_float, tally.states / 2) << name_of(inputs);
    }
  }
}

/// Float hands these to double somewhere on the way to each edge of the dome.
TEST_P(Single, MixturesKeepTheBoundsUpToTheEdgesOfTheDome) {
  Points points;
  for (const double from_end : {1e-7, 1e-5, 1e-4, 1e-3, 0.003, 0.01, 0.03, 0.1, 0.4}) {
    for (const double part : {from_end, 1 - from_end}) {
      const double T = std::lerp(fixed.T_triple, fixed.T_critical, part);
      for (int k = 0; k < 30; ++k) points.add(T, 0.5 * std::pow(0.7, k)), points.add(T, 1 - 0.5 * std::pow(0.6, k));
    }
  }
  for (const Options& options : every_kernel()) {
    for (const Inputs inputs : {Inputs::p_h, Inputs::p_s, Inputs::p_u, Inputs::rho_p}) {
      FloatTally tally;
      check_float(fluid, Inputs::T_Q, points, inputs, options, tally);
      expect_clean(tally);
    }
  }
}

/// Floats on either side of each line at which a status or a phase's label changes.
TEST_P(Single, EdgesAreWhereDoubleHasThem) {
  Points points;
  for (int k = -6; k <= 6; ++k) {
    const double near = 1 + k * 5e-8;
    const double T = fixed.T_triple + 3;
    points.add(fixed.T_triple * near, 1e5);
    points.add(definition.T_max * near, 1e5);
    points.add(500, definition.p_max * near);
    points.add(T, highest_pressure(fluid, T) * near);
    points.add(fixed.T_critical * near, 10 * fixed.p_critical);
    points.add(std::min(definition.T_max, 1.1 * fixed.T_critical) - 1, fixed.p_critical * near);
    points.add(450, vapour_pressure(fluid, 450) * near);
  }
  for (Options options : every_kernel()) {
    for (const Inputs inputs : {Inputs::T_p, Inputs::p_h, Inputs::rho_u, Inputs::T_rho}) {
      for (const bool extrapolate : {false, true}) {
        options.extrapolate = extrapolate;
        FloatTally tally;
        check_float(fluid, Inputs::T_p, points, inputs, options, tally);
        expect_clean(tally);
      }
    }
  }
}

TEST_P(Single, MetastableStatesKeepTheBounds) {
  for (Options options : every_kernel()) {
    for (const Branch branch : {Branch::liquid, Branch::gas}) {
      options.phase = branch;
      FloatTally tally;
      check_float(fluid, Inputs::T_p, one_phase_points(fluid, 300, 55), Inputs::T_p, options, tally);
      check_float(fluid, Inputs::T_p, critical_region_points(fluid, 300, 56), Inputs::p_h, options, tally);
      expect_clean(tally);
    }
  }
}

TEST(SinglePrecision, OtherColumnsAreDoublesRounded) {
  const Fluid& fluid = fluid_named("n-tridecane");
  const std::vector<P> wanted{P::rho, P::mu_JT, parse_property("dp_drho_T")};
  for (const Options& options : every_backend()) {
    const Result exact = fluid.eval(Inputs::T_p, std::array{350.0}, std::array{6e7}, wanted, options);
    const SingleResult single = fluid.eval_single(Inputs::T_p, std::array{350.0F}, std::array{6e7F}, wanted, options);
    for (const P property : wanted) EXPECT_EQ(single[property][0], float(exact[property][0])) << describe(options);
  }
}

/// Two large terms that cancel leave the equation as it was in double, and nothing of it in float.
TEST(SinglePrecision, AFluidThatFloatCannotHoldGoesToDouble) {
  FluidDefinition definition = load_fluid("n-dodecane");
  definition.power.push_back({.n = 300, .d = 2, .t = 1});
  definition.power.push_back({.n = -300, .d = 2, .t = 1.000001});
  const Fluid fluid(definition);
  FloatTally tally;
  check_float(fluid, Inputs::T_p, one_phase_points(fluid, 3000, 57), Inputs::T_p, {}, tally);
  expect_clean(tally);
}

}  // namespace
}  // namespace helmflash::test
