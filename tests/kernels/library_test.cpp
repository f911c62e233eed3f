// The fuel library: round trips over each fluid's range, and what is hard in water and carbon dioxide.
#include <helmflash/tests/support/gtest_fluids.hpp>
#include <helmflash/tests/sweeps/float_check.hpp>

namespace helmflash::test {
namespace {

class Library : public EachFluid {};
HELMFLASH_INSTANTIATE_FOR(library_fluid_names(), Library);

TEST_P(Library, RoundTrips) {
  expect_round_trip(Inputs::T_p, one_phase_points(fluid, 700, 31), flash_inputs(), every_kernel());
  expect_round_trip(Inputs::T_Q, two_phase_points(fluid, 300, 32), flash_inputs(), every_kernel());
  expect_round_trip(Inputs::T_p, one_phase_points(fluid, 4, 33), flash_inputs(), {{.backend = Backend::reference}});
  expect_round_trip(Inputs::T_Q, two_phase_points(fluid, 2, 34), flash_inputs(), {{.backend = Backend::reference}});
}

TEST_P(Library, TheCornersOfTheRangeAndTheMeltingLine) {
  Points points;
  for (const double T : {fixed.T_triple * 1.001, fixed.T_triple * 1.05, fixed.T_triple * 1.5, definition.T_max}) {
    for (const double p : {1e-3, 0.5 * highest_pressure(fluid, T), highest_pressure(fluid, T)}) points.add(T, p);
  }
  expect_round_trip(Inputs::T_p, points, flash_inputs(), every_kernel(), true);
}

TEST_P(Library, SinglePrecisionKeepsItsBounds) {
  for (const Inputs inputs : {Inputs::T_p, Inputs::p_h, Inputs::rho_u}) {
    FloatTally tally;
    check_float(fluid, Inputs::T_p, one_phase_points(fluid, 2000, 35), inputs, {}, tally);
    check_float(fluid, Inputs::T_p, critical_region_points(fluid, 500, 36), inputs, {}, tally);
    EXPECT_TRUE(tally.clean()) << tally.first_fault;
  }
}

TEST_P(Library, AStatesBitsDoNotDependOnItsNeighbours) {
  const Points points = one_phase_points(fluid, 150, 37);
  std::vector<P> wanted{P::rho, P::cp, P::mu, P::lambda};
  std::erase_if(wanted, [&](P which) { return !provides(definition, which); });
  const Result together = fluid.eval(Inputs::T_p, points.x, points.y, wanted);
  for (std::size_t i = 0; i < points.size(); ++i) {
    const Result alone = fluid.eval(Inputs::T_p, {&points.x[i], 1}, {&points.y[i], 1}, wanted);
    ASSERT_EQ(alone.status[0], together.status[i]);
    for (const P which : wanted) {
      if (has_answer(alone.status[0])) ASSERT_EQ(alone[which][0], together[which][i]) << name_of(which) << " " << i;
    }
  }
}

TEST_P(Library, ItsExportReadsBack) {
  const std::string text = format_fluid(definition);
  EXPECT_EQ(format_fluid(parse_fluid(text, "copy")), text);
}

TEST(LibraryFluid, WaterAroundItsDensityMaximum) {
  const Fluid& water = fluid_named("water");
  Random random(38);
  Points liquid;
  Points wet;
  for (int i = 0; i < 2000; ++i) {
    liquid.add(random.uniform(273.16, 283), random.log_uniform(1300, 1e8));
    wet.add(random.uniform(273.16, 283), random.log_uniform(1e-9, 1e-2));
  }
  for (const Options& options : every_backend()) {
    const std::ptrdiff_t count = options.backend == Backend::reference ? 6 : 2000;
    const auto first = [&](const Points& of) {
      return Points{{of.x.begin(), of.x.begin() + count}, {of.y.begin(), of.y.begin() + count}};
    };
    for (const Inputs inputs : flash_inputs()) {
      Tally tally;
      round_trip(water, Inputs::T_p, first(liquid), inputs, options, tally);
      round_trip(water, Inputs::T_Q, first(wet), inputs, options, tally);
      EXPECT_TRUE(tally.clean()) << tally.first_fault;
    }
    // At 1 atm, 2 C is as dense as nearly 6 C.
    const double rho = evaluate(water, Inputs::T_p, 275.15, 101325, P::rho).value;
    EXPECT_NEAR(evaluate(water, Inputs::rho_p, rho, 101325, P::T, options).value, 279.15, 0.05);
    const double s = evaluate(water, Inputs::T_p, 275.15, 101325, P::s).value;
    EXPECT_NEAR(evaluate(water, Inputs::T_s, 275.15, s, P::p, options).value, 101325, 0.1);
  }
}

TEST(LibraryFluid, StatesBesideTheBubbleLineKeepTheirPhase) {
  for (const Options& options : every_kernel()) {
    Tally tally;
    round_trip(fluid_named("methanol"), Inputs::T_Q, {{252.66825718356367}, {3.607642462222705e-09}}, Inputs::h_s,
               options, tally);
    round_trip(fluid_named("methanol"), Inputs::T_p, {{180.59900899277505}, {0.4128686691493701}}, Inputs::T_s, options,
               tally);
    round_trip(fluid_named("propane"), Inputs::T_Q, {{91.00119633271771}, {2.4419337149390255e-07}}, Inputs::h_s,
               options, tally);
    round_trip(fluid_named("water"), Inputs::T_p, {{278.3767844233761}, {886.4764661453373}}, Inputs::T_s, options,
               tally);
    EXPECT_TRUE(tally.clean()) << tally.first_fault;
  }
}

TEST(LibraryFluid, TheRoundTripCatchesAWrongDensityEvenWhereItIsIllConditioned) {
  const Fluid& fluid = fluid_named("n-dodecane");
  const auto is_caught = [&](double T, double Q, Inputs back, double factor) {
    const Result truth = fluid.eval(Inputs::T_Q, {&T, 1}, {&Q, 1}, round_trip_columns(back));
    Result found = truth;
    found.columns[1][0] *= factor;
    Tally tally;
    compare_states(
        fluid, back, truth, found, [](std::size_t /*row*/) { return "altered"; }, tally);
    return !tally.clean();
  };
  EXPECT_FALSE(is_caught(500, 0.3, Inputs::p_h, 1));
  EXPECT_TRUE(is_caught(500, 0.3, Inputs::p_h, 1 + 1e-8));
  // Here the condition number alone would allow any density.
  EXPECT_FALSE(is_caught(270, 1e-9, Inputs::h_s, 1));
  EXPECT_TRUE(is_caught(270, 1e-9, Inputs::h_s, 1 + 1e-3));
}

TEST(LibraryFluid, IceSixStartsWhereIceFiveEnds) {
  for (const double T : {273.309, 273.311}) {
    EXPECT_EQ(evaluate(fluid_named("water"), Inputs::T_p, T, 632e6, P::rho).status, Status::ok);
    EXPECT_EQ(evaluate(fluid_named("water"), Inputs::T_p, T, 633e6, P::rho).status, Status::solid);
  }
}

TEST(LibraryFluid, NonAnalyticTermsAtAndBesideTheCriticalPoint) {
  for (const char* name : {"carbon-dioxide", "water"}) {
    const Fluid& fluid = fluid_named(name);
    const FixedPoints fixed = fluid.fixed_points();
    const double rho = fluid.definition().mass_rho_reducing();
    for (const Options& options : every_kernel()) {
      const Answer p = evaluate(fluid, Inputs::T_rho, fluid.definition().T_reducing, rho, P::p, options);
      EXPECT_EQ(p.status, Status::ok);
      EXPECT_NEAR(p.value / fixed.p_critical, 1, 1e-9);
      for (const Inputs inputs : flash_inputs()) {
        Tally tally;
        round_trip(fluid, Inputs::T_p, critical_region_points(fluid, 2000, 39), inputs, options, tally);
        round_trip(fluid, Inputs::T_rho, {{fixed.T_critical * (1 + 1e-8), fixed.T_critical * (1 - 1e-8)}, {rho, rho}},
                   inputs, options, tally, true);
        EXPECT_TRUE(tally.clean()) << tally.first_fault;
      }
    }
  }
}

}  // namespace
}  // namespace helmflash::test
