// Round trips, and the kinds of state on which flashes are known to fail.
#include <algorithm>
#include <helmflash/tests/support/gtest_fluids.hpp>

namespace helmflash::test {
namespace {

HELMFLASH_FOR_EACH_FLUID(Flash);

const std::vector<Inputs> isobaric{Inputs::p_h, Inputs::p_s, Inputs::p_u};

std::vector<Options> on_branch(std::vector<Options> backends, Branch branch) {
  for (Options& options : backends) options.phase = branch;
  return backends;
}

TEST_P(Flash, FindsTheStableDensity) {
  Tally tally;
  for (const Options& options : every_kernel()) check_roots(fluid, one_phase_points(fluid, 20000, 1), options, tally);
  EXPECT_TRUE(tally.clean()) << tally.first_fault;
}

TEST_P(Flash, RoundTrips) {
  expect_round_trip(Inputs::T_p, one_phase_points(fluid, 7000, 2), flash_inputs(), every_kernel());
  expect_round_trip(Inputs::T_Q, two_phase_points(fluid, 3000, 3), flash_inputs(), every_kernel());
  expect_round_trip(Inputs::T_p, one_phase_points(fluid, 70, 4), flash_inputs(), {{.backend = Backend::reference}});
  expect_round_trip(Inputs::T_Q, two_phase_points(fluid, 30, 5), flash_inputs(), {{.backend = Backend::reference}});
}

TEST_P(Flash, SaturationAtAFewPascalAndAtTheTriplePoint) {
  const Points points{{fixed.p_triple, fixed.p_triple, fixed.p_triple, 1, 3, 10}, {0, 0.5, 1, 0.2, 0.5, 0.9}};
  expect_round_trip(Inputs::p_Q, points, flash_inputs(), every_backend(), true);
  for (const Options& options : every_backend()) {
    const Answer T = evaluate(fluid, Inputs::p_Q, fixed.p_triple, 0.5, P::T, options);
    EXPECT_EQ(T.status, Status::ok);
    EXPECT_NEAR(T.value, fixed.T_triple, 1e-10);
    EXPECT_EQ(evaluate(fluid, Inputs::p_Q, fixed.p_triple * (1 - 1e-8), 0.5, P::T, options).status,
              Status::out_of_range);
  }
}

TEST_P(Flash, OnTheVapourPressureIsLiquidAndJustBelowItGas) {
  for (const Options& options : every_backend()) {
    for (const double T : {fixed.T_triple, 350.0, 500.0, 630.0, fixed.T_critical - 1e-2, fixed.T_critical - 1e-5}) {
      const double p = evaluate(fluid, Inputs::T_Q, T, 0, P::p, options).value;
      for (const double offset : {-1e-6, -1e-10, 0.0, 1e-10, 1e-6}) {
        const Answer phase = evaluate(fluid, Inputs::T_p, T, p * (1 + offset), P::phase, options);
        EXPECT_EQ(phase.status, Status::ok) << T << " " << offset << " " << describe(options);
        EXPECT_EQ(phase.value, double(offset < 0 ? Phase::gas : Phase::liquid))
            << T << " " << offset << " " << describe(options);
      }
    }
  }
}

TEST_P(Flash, AroundTheCriticalPressure) {
  const Result critical =
      fluid.eval(Inputs::T_rho, {&fixed.T_critical, 1}, {&fixed.rho_critical, 1}, {P::h, P::s, P::u});

  for (const double offset : {-1e-2, -1e-3, -1e-5, -1e-7, -1e-9, -1e-12, 0.0, 1e-12, 1e-9, 1e-7, 1e-5, 1e-3, 1e-2}) {
    const double p = fixed.p_critical * (1 + offset);
    for (const Options& options : every_backend()) {
      if (offset > 1e-10) EXPECT_EQ(evaluate(fluid, Inputs::p_Q, p, 0.5, P::T, options).status, Status::out_of_range);
      for (const double Q : {0.0, 0.3, 1.0}) {
        if (offset <= 0)
          EXPECT_EQ(evaluate(fluid, Inputs::p_Q, p, Q, P::T, options).status, Status::ok)
              << offset << describe(options);
      }
      for (const Inputs inputs : isobaric) {
        const P given = variables_of(inputs).y;
        for (const double shift : {-3e4, -3e3, -100.0, -1.0, -1e-3, 0.0, 1e-3, 1.0, 100.0, 3e3, 3e4}) {
          const double y = critical[given][0] + (given == P::s ? shift / fixed.T_critical : shift);
          const Result found = fluid.eval(inputs, {&p, 1}, {&y, 1}, {P::T, P::rho}, options);
          const std::string where =
              name_of(inputs) + " " + testing::PrintToString(std::pair(offset, shift)) + " " + describe(options);
          ASSERT_EQ(found.status[0], Status::ok) << where;
          const auto check = exact_named(GetParam()).flash(Inputs::T_rho, found[P::T][0], found[P::rho][0]);
          EXPECT_NEAR(double(check.p) / p, 1, 1e-11) << where;
          EXPECT_NEAR(double(check.variable(given)) / y, 1, 1e-10) << where;
        }
      }
    }
  }
}

TEST_P(Flash, TheCriticalPointItself) {
  expect_round_trip(Inputs::T_rho, {{fixed.T_critical}, {fixed.rho_critical}}, flash_inputs(), every_backend(), true);
  for (const Options& options : every_backend()) {
    EXPECT_NEAR(evaluate(fluid, Inputs::T_Q, fixed.T_critical, 0.5, P::rho, options).value / fixed.rho_critical, 1,
                1e-4);
    EXPECT_NEAR(evaluate(fluid, Inputs::p_Q, fixed.p_critical, 1, P::T, options).value / fixed.T_critical, 1, 1e-12);
    // The isotherm is flat to third order or more, so rounding in p leaves rho uncertain by its root.
    EXPECT_NEAR(
        evaluate(fluid, Inputs::T_p, fixed.T_critical, fixed.p_critical, P::rho, options).value / fixed.rho_critical, 1,
        1e-3);
    EXPECT_GT(evaluate(fluid, Inputs::T_rho, fixed.T_critical, fixed.rho_critical, P::cp, options).value, 1e10);
  }
}

TEST_P(Flash, ColdCompressedLiquidAndTheCornersOfTheRange) {
  Points points;
  for (const double T :
       {fixed.T_triple, fixed.T_triple + 1e-6, fixed.T_triple + 5, fixed.T_triple + 30, definition.T_max}) {
    for (const double p : {1e-3, 10.0, 1e5, 1e7, highest_pressure(fluid, T)}) {
      if (p <= highest_pressure(fluid, T)) points.add(T, p);
    }
  }
  expect_round_trip(Inputs::T_p, points, flash_inputs(), every_backend(), true);
}

TEST_P(Flash, DensityAndEnergyAcrossTheDome) {
  Points points;
  for (const double p : {1.0, 1e3, 1e5, 0.9 * fixed.p_critical}) {
    for (const double edge : {1e-9, 1e-7, 1e-5, 1e-3, 0.1, 0.5}) {
      points.add(p, edge);
      points.add(p, 1 - edge);
    }
  }
  expect_round_trip(Inputs::p_Q, points, {Inputs::rho_u}, every_backend());
  const Result mixed = fluid.eval(Inputs::p_Q, points.x, points.y, {P::rho, P::u});
  const Result found = fluid.eval(Inputs::rho_u, mixed[P::rho], mixed[P::u], {P::Q, P::cp, P::alpha_p, P::ar_01});
  for (std::size_t i = 0; i < points.size(); ++i) {
    EXPECT_NEAR(found[P::Q][i], points.y[i], 1e-11 * points.y[i] + 1e-13);
    EXPECT_TRUE(std::isnan(found[P::cp][i]) && std::isnan(found[P::alpha_p][i]) && std::isnan(found[P::ar_01][i]));
  }
}

TEST_P(Flash, OnTheBubbleAndDewLines) {
  Points points;
  for (const double T : {fixed.T_triple, 300.0, 400.0, 500.0, 600.0, fixed.T_critical - 1, fixed.T_critical - 1e-3}) {
    points.add(T, 0);
    points.add(T, 1);
  }
  std::vector<Inputs> pairs = flash_inputs();
  pairs.push_back(Inputs::T_rho);
  expect_round_trip(Inputs::T_Q, points, pairs, every_backend(), true);
  Points many = two_phase_points(fluid, 4000, 6);
  for (std::size_t i = 0; i < many.size(); ++i) many.y[i] = double(i % 2);
  expect_round_trip(Inputs::T_Q, many, pairs, every_kernel(), true);
}

TEST_P(Flash, AnIsentropeThatCrossesTheDewLineTwice) {
  // The dew line's entropy peaks a little below Tc. Just under the peak an isentrope is gas, wet, then gas.
  double s = -HUGE_VAL;
  for (int below = 1; below < 60; ++below)
    s = std::max(s, evaluate(fluid, Inputs::T_Q, fixed.T_critical - below, 1, P::s).value);
  Points points;
  for (int i = 0; i < 80; ++i) points.add(fixed.T_critical - 0.05 - 0.5 * i, s - 5);
  const Result along = fluid.eval(Inputs::T_s, points.x, points.y, {P::phase});
  std::vector<double> phases = along[P::phase];
  phases.erase(std::unique(phases.begin(), phases.end()), phases.end());
  EXPECT_EQ(phases, (std::vector{double(Phase::gas), double(Phase::two_phase), double(Phase::gas)}));
  expect_round_trip(Inputs::T_s, points, {Inputs::p_s, Inputs::rho_s, Inputs::h_s}, every_backend());
}

TEST_P(Flash, VeryThinGas) {
  const double rho = 1e-8 * definition.molar_mass;
  expect_round_trip(Inputs::T_rho, {{fixed.T_triple, 400, definition.T_max, 400}, {rho, rho, rho, 1e-150}},
                    flash_inputs(), every_backend());
}

TEST_P(Flash, MetastableStatesComeBackOnTheirBranch) {
  for (const Branch branch : {Branch::liquid, Branch::gas}) {
    Points points;
    for (const double T : {fixed.T_triple + 30, 400.0, 500.0, 600.0, fixed.T_critical - 2}) {
      const double limit =
          evaluate(fluid, Inputs::T_Q, T, 0, branch == Branch::liquid ? P::p_spinodal_liquid : P::p_spinodal_gas).value;
      const auto toward_limit = [&](double fraction) { return std::lerp(vapour_pressure(fluid, T), limit, fraction); };
      for (const double fraction : {-1e-6, 1e-3, 0.5, 0.999}) points.add(T, toward_limit(fraction));
      for (const Options& options : on_branch(every_backend(), branch)) {
        EXPECT_EQ(evaluate(fluid, Inputs::T_p, T, toward_limit(0.5), P::phase, options).value,
                  double(branch == Branch::liquid ? Phase::liquid : Phase::gas));
        EXPECT_EQ(evaluate(fluid, Inputs::T_p, T, toward_limit(1.0001), P::rho, options).status, Status::out_of_range);
        EXPECT_EQ(evaluate(fluid, Inputs::T_rho, T, fixed.rho_critical, P::p, options).status, Status::out_of_range);
      }
    }
    expect_round_trip(Inputs::T_p, points, flash_inputs(), on_branch(every_backend(), branch));
  }
}

TEST_P(Flash, ExtrapolatedStatesComeBack) {
  Random random(7);
  Points points;
  for (int i = 0; i < 2000; ++i) points.add(random.uniform(fixed.T_triple, 1000), random.log_uniform(1e3, 3e8));
  std::vector<Options> backends = every_kernel();
  for (Options& options : backends) options.extrapolate = true;
  expect_round_trip(Inputs::T_p, points, flash_inputs(), backends);
}

TEST_P(Flash, PairsThatMatchNoStateAreOutOfRange) {
  const auto at = [&](double T, double p, P which) {
    return evaluate(fluid, Inputs::T_p, T, p, which, {.extrapolate = true}).value;
  };
  const double cold = fixed.T_triple;
  const double hot = definition.T_max + 1e-4;
  const double high = definition.p_max * (1 + 1e-6);
  const std::vector<std::tuple<Inputs, double, double>> cases{
      {Inputs::p_h, 1e5, at(cold, 1e5, P::h) - 1},
      {Inputs::p_h, 1e5, at(hot, 1e5, P::h)},
      {Inputs::p_h, high, at(500, high, P::h)},
      {Inputs::p_s, 1e5, -1e5},
      {Inputs::p_s, 1e5, 1e5},
      {Inputs::p_u, 1e-2, at(cold, 1e-2, P::u) - 1e4},
      {Inputs::p_u, 1e300, 0},
      {Inputs::rho_u, 2000, 0},
      {Inputs::rho_u, 100, -1e7},
      {Inputs::rho_u, at(500, high, P::rho), at(500, high, P::u)},
      {Inputs::rho_h, 1, 1e8},
      {Inputs::rho_s, 700, 1e4},
      {Inputs::rho_p, 1, 1e7},
      {Inputs::rho_p, 500, 1e-4},
      {Inputs::T_s, 300, -1e5},
      {Inputs::T_s, 300, 1e7},
      {Inputs::T_s, hot, at(hot, 1e5, P::s)},
      {Inputs::h_s, 1e8, 0},
      {Inputs::h_s, at(400, 1e5, P::h) - 2e6, at(400, 1e5, P::s)},
      {Inputs::h_s, at(hot, 1e5, P::h), at(hot, 1e5, P::s)},
      {Inputs::T_rho, 400, 2000},
      {Inputs::T_rho, 1e300, 1},
      {Inputs::T_p, hot, 1e5},
      {Inputs::T_p, 400, high},
      {Inputs::T_p, 100, 1e-9},
      {Inputs::T_Q, fixed.T_critical + 1e-6, 0.5},
      {Inputs::T_Q, cold - 1e-9, 0}};
  for (const auto& [inputs, x, y] : cases) {
    for (const Options& options : every_backend()) {
      const Answer answer = evaluate(fluid, inputs, x, y, P::w, options);
      EXPECT_EQ(answer.status, Status::out_of_range)
          << name_of(inputs) << " " << x << " " << y << " " << describe(options);
      EXPECT_TRUE(std::isnan(answer.value));
    }
  }
}

TEST_P(Flash, ArbitraryPairsGetTheReferencesVerdict) {
  Random random(8);
  const auto draw = [&](P which) {
    if (which == P::T) return random.uniform(200, 800);
    if (which == P::p) return random.log_uniform(1e-3, 1e9);
    if (which == P::rho) return random.uniform() < 0.5 ? random.log_uniform(1e-7, 1e3) : random.uniform(0, 1000);
    return which == P::s ? random.uniform(-2500, 7000) : random.uniform(-1e6, 2.2e6);
  };
  for (const Inputs inputs : flash_inputs()) {
    Points points;
    for (int i = 0; i < 20000; ++i) points.add(draw(variables_of(inputs).x), draw(variables_of(inputs).y));
    for (const Branch branch : {Branch::equilibrium, Branch::liquid, Branch::gas}) {
      const std::size_t count = branch == Branch::equilibrium ? points.size() : 500;
      const std::size_t checked = branch == Branch::equilibrium ? 128 : 24;
      const Result found =
          fluid.eval(inputs, {points.x.data(), count}, {points.y.data(), count}, {P::T}, {.phase = branch});
      EXPECT_EQ(std::ranges::count(found.status, Status::not_converged), 0) << name_of(inputs) << int(branch);
      const Result expected = fluid.eval(inputs, {points.x.data(), checked}, {points.y.data(), checked}, {P::T},
                                         {.phase = branch, .backend = Backend::reference});
      for (std::size_t i = 0; i < checked; ++i) {
        ASSERT_EQ(found.status[i], expected.status[i])
            << name_of(inputs) << " " << points.x[i] << " " << points.y[i] << " branch " << int(branch);
        if (has_answer(found.status[i])) EXPECT_NEAR(found[P::T][i] / expected[P::T][i], 1, 1e-9);
      }
    }
  }
}

}  // namespace
}  // namespace helmflash::test
