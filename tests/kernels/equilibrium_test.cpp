// Mixtures: the right phases for every pair, three phases, and the edges of the range.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include <algorithm>
#include <helmflash/tests/sweeps/mixture_check.hpp>

namespace helmflash::test {
namespace {

using testing::HasSubstr;

constexpr const char* wet_spray = "n-decane/nitrogen:0.9+carbon-dioxide:0.06+water:0.04";

/// One state. A blend ignores Y.
Result state_of(const Mixture& mixture, Inputs inputs, double x, double y, double Y, const std::vector<P>& columns,
                const Options& options = {}) {
  return mixture.eval(inputs, {&x, 1}, {&y, 1}, std::vector(mixture.definition().has_two_streams() ? 1 : 0, Y), columns,
                      options);
}

/// The same two fluids as one blend.
Mixture blend_of(const Mixture& streams, double Y) {
  const auto& fluids = streams.definition().components;
  return Mixture(make_mixture({{{fluids[0], Y}, {fluids[1], 1 - Y}}, Basis::mass}));
}

TEST(Equilibria, MeetTheValuesOfHardStates) {
  using I = Inputs;
  const struct {
    const char* name;
    I inputs;
    double x, y, Y;
    P column;
    double value, last_digit;
  } cases[] = {// By CoolProp 8.1.
               {"n-heptane/n-decane", I::T_p, 494, 1.19e6, 0.87, P::rho, 64.84, 0.01},
               {"n-heptane/n-decane", I::T_p, 494, 1.19e6, 0.87, P::Q, 0.617, 0.001},
               {"nitrogen/oxygen", I::T_p, 118.6, 1.65e6, 0.6, P::rho, 86.28, 0.01},
               {"n-octane/water", I::T_p, 475, 1.8e6, 0.14, P::rho, 41.23, 0.01},
               {"carbon-dioxide:0.96+nitrogen:0.04", I::T_p, 292, 6.5e6, 1, P::rho, 393.81, 0.01},
               {"methane:0.97+carbon-dioxide:0+nitrogen:0.03", I::T_p, 115, 0.4e6, 1, P::rho, 425.797, 0.001},
               {"methane:0.98995+nitrogen:0.01+carbon-dioxide:0.00005", I::T_p, 112, 0.5e6, 1, P::rho, 425.062, 0.001},
               // By the reference.
               {"n-heptane/n-decane", I::p_h, 1.19e6, 517000, 0.87, P::T, 497.16, 0.01},
               {"methane/oxygen", I::T_p, 103, 285000, 0.04, P::rho, 12.62, 0.01},
               {"n-tetradecane/propane", I::T_p, 300, 1.2e6, 0.3, P::rho, 572.8, 0.1},
               {"propane/nitrogen", I::T_p, 100, 1.2e6, 0.1, P::rho, 699.6, 0.1},
               {"n-dodecane/methanol", I::T_p, 305, 17800, 0.7, P::rho, 0.761, 0.001},
               {"methanol/water", I::T_p, 604, 15.6e6, 0.143, P::rho, 594.3, 0.1},
               {"methanol/water", I::T_p, 604, 15.6e6, 0.143, P::cv, 3140, 1},
               {"n-decane/nitrogen", I::T_p, 325.6, 133.4e6, 0.272, P::Q, 0.954, 0.001},
               {"n-undecane/methanol", I::T_p, 363, 0.25e6, 0.49, P::phase, double(Phase::two_phase), 0},
               {"n-dodecane/nitrogen", I::p_Q, 5800467.78, 0, 0.98, P::T, 500, 1e-5}};
  for (const auto& [name, inputs, x, y, Y, column, value, last_digit] : cases) {
    std::vector mixtures{mixture_named(name)};
    if (mixtures[0].definition().has_two_streams()) mixtures.push_back(blend_of(mixtures[0], Y));
    for (const Mixture& mixture : mixtures) {
      for (const Options& options : every_backend()) {
        const Result found = state_of(mixture, inputs, x, y, Y, {column}, options);
        EXPECT_EQ(found.status[0], Status::ok) << mixture.definition().name << " " << describe(options);
        EXPECT_NEAR(found[column][0], value, 0.51 * last_digit)
            << mixture.definition().name << " " << describe(options);
      }
    }
  }
}

TEST(Equilibria, ABubblePointHasAGas) {
  const Mixture blend("n-decane:0.5+ethanol:0.5");
  const reference::Mixture exact(blend.definition());
  // CoolProp 8.1 gives 25492.5136 Pa, at which the whole liquid meets a gas.
  for (Options options : every_backend()) {
    options.phase = Branch::liquid;
    const Result whole = state_of(blend, Inputs::T_Q, 320, 0, 1, {P::p, P::phase, P::cv, P::w}, options);
    EXPECT_NEAR(whole[P::p][0], 25492.5136, 1e-3) << describe(options);
    EXPECT_EQ(whole[P::phase][0], double(Phase::liquid));
    EXPECT_TRUE(whole[P::cv][0] > 0 && whole[P::w][0] > 0);
  }
  // In this model that liquid splits in two.
  EXPECT_LT(exact.lowest_trial(exact.flash(Inputs::T_Q, 320, 0, 1, {Branch::liquid}), {0.5, 0.5}).height, -0.01);
  // So the first bubble forms from two liquids, a little lower.
  const double p = exact.flash(Inputs::T_Q, 320, 0, 1).whole.p;
  EXPECT_NEAR(p, 25.5e3, 2e3);
  EXPECT_GT(exact.flash(Inputs::T_p, 320, 1.001 * p, 1).phases[1].rho, 600);
  EXPECT_LT(exact.flash(Inputs::T_p, 320, 0.999 * p, 1).phases[1].rho, 1);
  for (const Options& options : every_kernel()) {
    const Result found = state_of(blend, Inputs::T_Q, 320, 0, 1, {P::p, P::phase, P::rho_gas}, options);
    EXPECT_NEAR(found[P::p][0], p, 1e-9 * p);
    EXPECT_EQ(found[P::phase][0], double(Phase::three_phase));
    EXPECT_LT(found[P::rho_gas][0], 1);
  }
}

TEST(Equilibria, AWholeLiquidIsPhysicalOrRefused) {
  const Mixture blend("n-decane:0.5+ethanol:0.5");
  const std::vector<P> columns{P::T, P::p, P::phase, P::cv, P::w};
  int answers = 0;
  for (const double Q : {0.0, 0.02, 0.1, 0.2, 0.5, 1.0}) {
    for (const auto& [inputs, x] : {std::pair(Inputs::T_Q, 320.0), std::pair(Inputs::p_Q, 25e3)}) {
      const Result found = state_of(blend, inputs, x, Q, 1, columns, {Branch::liquid});
      const Result exact = state_of(blend, inputs, x, Q, 1, columns, {Branch::liquid, false, Backend::reference});
      ASSERT_EQ(found.status[0], exact.status[0]) << Q;
      if (found.status[0] != Status::ok) continue;
      ++answers;
      EXPECT_NEAR(found[P::p][0] / exact[P::p][0] * found[P::T][0] / exact[P::T][0], 1, 1e-8) << Q;
      EXPECT_TRUE(found[P::cv][0] > 0 && found[P::w][0] > 0 && found[P::phase][0] != double(Phase::three_phase)) << Q;
    }
  }
  EXPECT_GE(answers, 6);
}

TEST(Equilibria, TakeAQualityByMoles) {
  // By CoolProp 8.1. The light gas makes the share of the moles change very little along these lines.
  const struct {
    const char* name;
    Inputs inputs;
    double x, Q;
    P column;
    double value;
  } cases[] = {{"hydrogen:0.5+n-decane:0.5", Inputs::T_Q, 300, 0.5, P::p, 296382.919},
               {"nitrogen:0.5+n-decane:0.5", Inputs::p_Q, 5e6, 0.4634023, P::T, 400.002905},
               {"nitrogen:0.5+water:0.5", Inputs::T_Q, 300, 0.518384, P::p, 99997.7711}};
  for (const auto& [name, inputs, x, Q, column, value] : cases) {
    const Mixture blend(name, "", Basis::mole, {load_pairs("published")});
    for (Options options : every_backend()) {
      options.molar_Q = true;
      const Result found = state_of(blend, inputs, x, Q, 1, {P::T, P::p, P::Q_molar, P::Q}, options);
      // That isobar has this Q twice, and the reference comes to the hotter state first.
      if (inputs == Inputs::T_Q || options.backend != Backend::reference)
        EXPECT_NEAR(found[column][0], value, 1e-7 * value) << name << " " << describe(options);
      EXPECT_NEAR(state_of(blend, Inputs::T_p, found[P::T][0], found[P::p][0], 1, {P::Q_molar})[P::Q_molar][0], Q,
                  1e-10);
      EXPECT_EQ(found[P::Q_molar][0], Q);
      EXPECT_GT(std::abs(found[P::Q][0] - Q), 0.05);
    }
  }
}

TEST(Equilibria, HoldForASliceOfEveryPair) {
  const std::vector<std::string> names = every_binary();
  ASSERT_GE(names.size(), 140);
  MixtureTally all;
  for (std::size_t k = 0; k < names.size(); ++k) {
    const MixtureTally tally = check_mixture(mixture_named(names[k]), 50, 3, k);
    EXPECT_TRUE(tally.clean()) << names[k] << ": " << tally.first_fault();
    all.add(tally);
  }
  EXPECT_GT(all.two_phase, all.states / 4);
  EXPECT_GT(all.three_phase, 0);
}

TEST(Equilibria, HoldForASliceOfLargerMixtures) {
  MixtureTally all;
  for (const std::string& name : seeded_mixtures(20)) {
    const MixtureTally tally = check_mixture(mixture_named(name), 20, 2, 7);
    EXPECT_TRUE(tally.clean()) << name << ": " << tally.first_fault();
    all.add(tally);
  }
  EXPECT_GT(all.three_phase, 10);
}

TEST(Equilibria, HoldForStatesOfEachHardKind) {
  const struct {
    const char* name;
    double T, p, Y;
  } cases[] = {// A liquid's surface with three wells.
               {"n-undecane/methanol", 386.0230954099849, 5403212.89221266, 0.5285127942205899},
               {"hydrogen/n-decane", 345.2438759609464, 131430088.2210146, 0.9994225411349577},
               // A liquid of 99 % methane, where pure methane has none.
               {"methane/n-heptane", 189.09169886580196, 4308486.940957221, 0.9947218228908431},
               // A trial phase so deep that substitution overshoots.
               {"hydrogen/n-decane", 394.40804895262016, 112459278.73882347, 0.9181359592655275},
               {"n-undecane/methanol", 340.0225010152261, 122286.22803630827, 0.15989110806338933},
               // A search that passes through water at 246 K, where rounding errors are large.
               {wet_spray, 312.0598312643145, 18675.981525387127, 0.8515157003845534},
               // A feed with no outer root.
               {"carbon-dioxide/nitrogen", 267.06781218746926, 5403212.89221266, 0.8981274765229961},
               // Q beside a critical point, and where it rises and falls again.
               {"n-dodecane/nitrogen", 642.9609933888859, 5715711.198740055, 0.9189669834604979},
               {"iso-octane/nitrogen", 278.45420360980665, 102796460.28877082, 0.46760792425131525},
               {"carbon-dioxide/n-octane", 570.8396147784755, 7440854.411499126, 0.17731563158560426},
               {"n-tridecane/nitrogen", 661.4143342707363, 3397317.070273688, 0.9564927004558191},
               {"n-tridecane/nitrogen", 674.0997962107848, 1796903.4419789594, 0.9980568274897097},
               {"n-tridecane/nitrogen", 269.8924445832173, 3396635.030198306, 0.9568150762502811},
               {"hydrogen/n-nonane", 707.9831725240432, 33800546.458603814, 0.008091649894444108},
               // The same by mole, where rounding blurs the line.
               {"n-dodecane/nitrogen", 461.73089473248217, 103552968.07195464, 0.44404506356432566},
               // A trace in a fluid that is millikelvins from its critical point.
               {"n-tridecane-huber2011/n-octane", 568.7412362070256, 2483487.6921037203, 4.9886573175116646e-05},
               {"n-tridecane/n-nonane", 594.5526245844538, 2281863.116966275, 8.79559317965017e-05},
               {"n-heptane/nitrogen", 471.4761550380819, 60515784.279048756, 0.5984943005723141},
               {"n-decane/nitrogen", 632.6357271123936, 3396025.192335096, 0.9804518601524671},
               // Q beside a second liquid that is a hundred-millionth of the feed.
               {"nitrogen/propane", 90.78573571998396, 374220.7614464205, 0.999999980679975},
               // Water beside two phases that are nearly critical.
               {"water:0.2426+n-octane:0.3734+carbon-dioxide:0.1191+methane:0.2265+propane:0.0383/nitrogen",
                423.3971681043609, 63078311.08268937, 0.5927511673731216},
               {"water:0.2951+nitrogen:0.3793+n-octane:0.2095+carbon-dioxide:0.0970+propane:0.0191", 490.617172052801,
                21971914.06559698, 1},
               // A split that gains less than rounding can show.
               {"carbon-dioxide/n-nonane", 304.13028653116845, 7377398.20368374, 0.9999906636556901},
               // A trace that would freeze where a search begins.
               {"n-dodecane/toluene", 296.8153913903549, 3544.413413524041, 8.576996670604831e-05},
               // Cold water, whose density is not monotonic.
               {"carbon-dioxide/water", 304.5753229338517, 4611.633503654778, 6.468095513708166e-08},
               // A liquid that has only just begun to boil.
               {"n-tridecane/m-xylene", 282.20358136687054, 1.2408143892351948, 0.9999989377668068},
               {"carbon-dioxide/water", 303.31112946327846, 4289.712311960312, 5.265730017188743e-08},
               {"ethanol/nitrogen", 173.67837985339295, 2.8320410472057587, 0.9999999911598292},
               {"n-dodecane/n-hexadecane", 294.7866150932571, 13.454721036730486, 0.9998750997348445}};
  for (const auto& [name, T, p, Y] : cases) {
    const Mixture mixture = mixture_named(name);
    const MixturePoints point{{{T}, {p}}, std::vector(mixture.definition().has_two_streams() ? 1 : 0, Y)};
    MixtureTally tally;
    const reference::Mixture exact(mixture.definition());
    check_equilibria(mixture, exact, point, {}, tally);
    if (mixture.definition().components.size() == 2)
      check_equilibria(mixture, exact, point, {.backend = Backend::reference}, tally);
    for (const Inputs inputs : all_inputs()) round_trip(mixture, Inputs::T_p, point, inputs, {}, tally);
    for (const Inputs inputs : {Inputs::T_Q, Inputs::p_Q})
      round_trip(mixture, Inputs::T_p, point, inputs, {.molar_Q = true}, tally);
    EXPECT_TRUE(tally.clean()) << name << ": " << tally.first_fault();
  }
}

TEST(Equilibria, TheCheckCatchesAMissedSplitAndAFalseDensity) {
  for (const char* name : {"n-heptane/n-decane", wet_spray}) {
    const Mixture mixture = mixture_named(name);
    const MixturePoints point{{{494}, {1.19e6}}, {0.87}};
    MixtureTally tally;
    check_equilibria(mixture, reference::Mixture(mixture.definition()), point, {.phase = Branch::liquid}, tally);
    EXPECT_EQ(tally.wrong(), 1) << name;
    MixtureDefinition other = mixture.definition();
    other.links[0].pair.gammaV *= 1 + 1e-6;
    check_equilibria(mixture, reference::Mixture(other), point, {}, tally);
    EXPECT_EQ(tally.false_root, 1) << name;
  }
}

TEST(Equilibria, PointsOnATieLineGiveItBackAsStreamsAndAsABlend) {
  const std::vector<P> columns{P::T, P::p, P::rho, P::h, P::u, P::Q, P::x_liquid_1, P::x_gas_1, P::second_liquid};
  const std::vector<std::string> names = every_binary();
  std::size_t lines = 0;
  for (std::size_t k = 0; k < names.size(); ++k) {
    const Mixture streams = mixture_named(names[k]);
    const MixturePoints points = aim_at_boundaries(streams, 100, k);
    const Result ends =
        streams.eval(Inputs::T_p, points.x, points.y, points.Y, {P::Y_liquid, P::Y_gas, P::x_liquid_1, P::x_gas_1});
    const auto length = [&](std::size_t i) { return std::abs(ends[P::Y_liquid][i] - ends[P::Y_gas][i]); };
    std::size_t i = 0;
    while (i < points.size() && !(length(i) > 0.01)) ++i;
    if (i == points.size()) continue;
    ++lines;
    const double Y = std::lerp(ends[P::Y_liquid][i], ends[P::Y_gas][i], Random(k).uniform(0.05, 0.95));
    const Result start = state_of(streams, Inputs::T_p, points.x[i], points.y[i], Y, columns);
    const Mixture blend = blend_of(streams, Y);
    for (const Inputs inputs : {Inputs::T_p, Inputs::p_h, Inputs::rho_u, Inputs::T_Q, Inputs::p_Q}) {
      if (is_given(inputs, P::Q) && start[P::second_liquid][0] > 0) continue;
      SCOPED_TRACE(fmt::format("{} T={} p={} Y={} ({})", names[k], points.x[i], points.y[i], Y, name_of(inputs)));
      const double x = start[variables_of(inputs).x][0];
      const double y = start[variables_of(inputs).y][0];
      const Result found = state_of(streams, inputs, x, y, Y, columns);
      const Result as_blend = state_of(blend, inputs, x, y, Y, columns);
      for (const P which : {P::T, P::p, P::rho}) EXPECT_NEAR(as_blend[which][0] / found[which][0], 1, 1e-8);
      // Where the dome is retrograde, another tie line may have this Q. It must then be the equilibrium at its T and p.
      const bool is_twin = is_given(inputs, P::Q) && std::abs(found[P::rho][0] / start[P::rho][0] - 1) > 1e-4;
      const Result twin = state_of(streams, Inputs::T_p, found[P::T][0], found[P::p][0], Y, columns);
      for (const P which : {P::x_liquid_1, P::x_gas_1})
        EXPECT_NEAR(found[which][0], is_twin ? twin[which][0] : ends[which][i], 1e-8);
    }
  }
  EXPECT_GT(lines, names.size() * 3 / 4);
}

TEST(Equilibria, ABlendOutsideItsBandsIsWhole) {
  // These have no second liquid at low pressure, so most of their states see no stability test.
  Random random(3);
  for (const std::string& name : every_binary()) {
    const Mixture streams = mixture_named(name);
    if (std::ranges::any_of(streams.definition().components, may_demix)) continue;
    const double Y = random.uniform(0.02, 0.98);
    const Mixture blend = blend_of(streams, Y);
    const MixturePoints points = aim_at_boundaries(blend, 100, 4);
    const std::vector<double> as_blend = blend.eval(Inputs::T_p, points.x, points.y, {}, {P::Q})[P::Q];
    const std::vector<double> Q = streams.eval(Inputs::T_p, points.x, points.y, std::vector(100, Y), {P::Q})[P::Q];
    for (std::size_t i = 0; i < points.size(); ++i) {
      EXPECT_THAT(as_blend[i], testing::NanSensitiveDoubleNear(Q[i], 1e-4))
          << fmt::format("{} T={} p={} Y={}", name, points.x[i], points.y[i], Y);
    }
  }
}

TEST(Equilibria, WaterCondensesBesideTheFuel) {
  const Mixture mixture = mixture_named(wet_spray);
  const std::vector<P> columns{P::phase,
                               P::Q,
                               P::second_liquid,
                               P::rho_second_liquid,
                               of_component(P::x_second_liquid_1, 3),
                               of_component(P::x_gas_1, 3),
                               of_component(P::ln_phi_1, 3)};
  const double T = 330;
  const double p = 6e6;
  const Result water = fluid_named("water").eval(Inputs::T_p, std::vector{T}, std::vector{p}, {P::rho, P::phi});
  for (const Options& options : every_backend()) {
    const Result found = state_of(mixture, Inputs::T_p, T, p, 0.5, columns, options);
    EXPECT_EQ(found[P::phase][0], double(Phase::three_phase));
    // The second liquid is nearly pure water, and holds most of the feed's.
    EXPECT_NEAR(found[P::rho_second_liquid][0] / water[P::rho][0], 1, 0.002);
    EXPECT_NEAR(found.columns[4][0], 1, 0.003);
    EXPECT_NEAR(found.columns[5][0] * std::exp(found.columns[6][0]) / water[P::phi][0], 1, 0.003);
    const MixtureDefinition& feed = mixture.definition();
    EXPECT_NEAR(found[P::second_liquid][0], 0.5 * 0.04 * feed.components[3].molar_mass / feed.molar_mass(feed.second),
                0.002);
  }
  MixtureTally tally;
  const MixturePoints points{{{T, 300, 350, 280}, {p, 1e5, 2e7, 1e6}}, {0.5, 0.9, 0.1, 0.01}};
  for (const Inputs inputs : all_inputs()) round_trip(mixture, Inputs::T_p, points, inputs, {}, tally);
  EXPECT_TRUE(tally.clean()) << tally.first_fault();
  EXPECT_EQ(tally.three_phase, tally.states);
}

TEST(Equilibria, TwoLiquidsBoilAtOneTemperature) {
  const Mixture mixture("n-octane", "water");
  const std::vector<P> columns{P::T, P::h, P::phase, P::second_liquid, P::cp, P::w};
  for (const Options& options : every_backend()) {
    const Result bubble = state_of(mixture, Inputs::p_Q, 101325, 0, 0.5, columns, options);
    // They hardly mix, so they boil where their own vapour pressures add up to p.
    const double T = bubble[P::T][0];
    EXPECT_NEAR((vapour_pressure(fluid_named("n-octane"), T) + vapour_pressure(fluid_named("water"), T)) / 101325, 1,
                0.02);
    const Result boiling = state_of(mixture, Inputs::p_h, 101325, bubble[P::h][0] + 1e5, 0.5, columns, options);
    EXPECT_EQ(boiling[P::phase][0], double(Phase::three_phase));
    EXPECT_NEAR(boiling[P::T][0], T, 1e-8);
    EXPECT_LT(boiling[P::second_liquid][0], bubble[P::second_liquid][0]);
    EXPECT_THAT(boiling[P::cp][0], testing::IsNan());
    EXPECT_GT(boiling[P::w][0], 0);
    const Result cold = state_of(mixture, Inputs::T_p, 300, 101325, 0.3, columns, options);
    EXPECT_NEAR(cold[P::second_liquid][0], 0.7, 0.01);
  }
}

TEST(Equilibria, QFindsThreePhasesWhereTheSecondLiquidIsAlmostAGas) {
  // Q is above the given one on both sides of this three-phase line, since beyond it the second liquid is the lightest.
  const Mixture mixture("n-dodecane", "methanol");
  const reference::Mixture exact(mixture.definition());
  const reference::MixtureState state = exact.flash(Inputs::T_Q, 495.42875547673157, 0.0334435498, 0.9339028100523001);
  ASSERT_EQ(state.phases.size(), 3);
  MixtureTally tally;
  for (const Inputs inputs : {Inputs::T_Q, Inputs::p_Q}) check_three_phases(mixture, exact, {state}, inputs, tally);
  EXPECT_TRUE(tally.clean()) << tally.first_fault();
}

TEST(Equilibria, AnImposedPhaseIsPhysicalOrHasNoAnswer) {
  const Mixture spray("n-dodecane", "nitrogen");
  for (const Mixture& mixture : {spray, blend_of(spray, 0.74)}) {
    for (Options options : every_backend()) {
      options.phase = Branch::gas;
      EXPECT_EQ(state_of(mixture, Inputs::T_p, 346, 13.8e6, 0.74, {P::cv}, options).status[0], Status::out_of_range);
    }
  }
  for (const std::string& name : every_binary()) {
    const Mixture streams = mixture_named(name);
    for (const Mixture& mixture : {streams, blend_of(streams, 0.7)}) {
      const MixturePoints points = any_points(mixture, 100, 8);
      for (const Branch phase : {Branch::liquid, Branch::gas}) {
        const Result found = mixture.eval(Inputs::T_p, points.x, points.y, points.Y, {P::cv, P::w}, {.phase = phase});
        for (std::size_t i = 0; i < points.size(); ++i)
          EXPECT_EQ(has_answer(found.status[i]), found[P::cv][i] > 0 && found[P::w][i] > 0) << name << " " << i;
      }
    }
  }
}

TEST(Equilibria, AnAbsentComponentNeedsNoPairAndSetsNoLimit) {
  const Mixture with("n-dodecane:0.5+n-decane:0.5+oxygen:0+iso-octane:0");
  const Mixture without("n-dodecane:0.5+n-decane:0.5");
  const std::vector<P> columns{P::rho, P::h, P::s, P::w, P::Q, P::mu, P::ln_phi_1};
  for (const Options& options : every_backend()) {
    // Above oxygen's highest pressure, and in the dome.
    for (const auto& [T, p] : {std::pair(400.0, 150e6), {470.0, 1e5}}) {
      const Result found = state_of(with, Inputs::T_p, T, p, 1, columns, options);
      const Result expected = state_of(without, Inputs::T_p, T, p, 1, columns, options);
      ASSERT_EQ(found.status[0], Status::ok);
      for (const P which : columns)
        EXPECT_THAT(found[which][0], testing::NanSensitiveDoubleNear(
                                         expected[which][0], 1e-9 * std::fmax(std::abs(expected[which][0]), 0)));
    }
    // Nitrogen boils far below the fuel's triple point.
    const Result boiling = state_of(Mixture("n-dodecane", "nitrogen"), Inputs::p_Q, 101325, 0.5, 0, {P::T}, options);
    EXPECT_NEAR(boiling[P::T][0], evaluate(fluid_named("nitrogen"), Inputs::p_Q, 101325, 0.5, P::T).value, 1e-4);
  }
  EXPECT_THAT(why_not_provided(with.definition(), of_component(P::ln_phi_1, 2)), HasSubstr("needs a pair for oxygen"));
  EXPECT_THAT(pair_file_of(with.definition()), testing::Not(HasSubstr("oxygen")));
}

TEST(Equilibria, ATraceMayBeFrozenButMayNotFreezeOut) {
  const Mixture air("water", "nitrogen");
  const Mixture gas("methane:0.98995+nitrogen:0.01+carbon-dioxide:0.00005");
  for (const Options& options : every_backend()) {
    // At each T, well below and well above the vapour pressure of supercooled water. At 200 K the water is frozen.
    for (const auto& [T, partial_pressure, status] : {std::tuple(250.0, 20.0, Status::ok),
                                                      {250.0, 150.0, Status::out_of_range},
                                                      {200.0, 0.05, Status::ok},
                                                      {200.0, 5.0, Status::out_of_range}}) {
      const double Y = partial_pressure / 2e5 * 18 / 28;
      EXPECT_EQ(state_of(air, Inputs::T_p, T, 2e5, Y, {P::rho}, options).status[0], status) << T << " " << Y;
    }
  }
  MixtureTally tally;
  for (const Inputs inputs : all_inputs())
    round_trip(gas, Inputs::T_p, {{{112, 150, 300}, {0.5e6, 1e5, 1e7}}, {}}, inputs, {}, tally);
  for (const Inputs inputs : flash_inputs())
    round_trip(gas, Inputs::T_Q, {{{112, 150}, {0.1, 0.5}}, {}}, inputs, {}, tally);
  EXPECT_TRUE(tally.clean()) << tally.first_fault();
}

TEST(Equilibria, AComponentAboveItsOwnRangeIsRecorded) {
  for (const Options& options : every_backend()) {
    for (const Mixture& mixture :
         {Mixture("n-dodecane", "nitrogen"), Mixture("n-dodecane", "nitrogen:0.9+oxygen:0+n-decane:0.1"),
          Mixture("n-dodecane:0.5+nitrogen:0.5")}) {
      state_of(mixture, Inputs::T_p, 670, 6e6, 1, {P::rho}, options);
      EXPECT_THAT(mixture.hot_components(), testing::IsEmpty());
      EXPECT_EQ(state_of(mixture, Inputs::T_p, 1200, 6e6, 1, {P::rho}, options).status[0], Status::ok);
      EXPECT_THAT(mixture.hot_components(), testing::ElementsAre(0));
    }
  }
}

/// The greatest second difference over the value, in the one-phase stretches that are far from the mixture's own
/// critical point.
double roughness(const Mixture& mixture, double middle_T, double p, double Y) {
  std::vector<double> T;
  for (int k = -8; k <= 8; ++k) T.push_back(middle_T * (1 + 2e-4 * k));
  const Result found = mixture.eval(Inputs::T_p, T, std::vector(T.size(), p), std::vector(T.size(), Y),
                                    {P::mu, P::lambda, P::K_T, P::Z});
  double most = 0;
  for (std::size_t i = 1; i + 1 < T.size(); ++i) {
    const bool is_stable = found[P::K_T][i] * found[P::Z][i] / p > 0.5;
    // A narrow dome may lie between two states.
    if (!is_stable || !(std::abs(found[P::Z][i + 1] / found[P::Z][i - 1] - 1) < 0.1)) continue;
    for (const P which : {P::mu, P::lambda}) {
      const std::vector<double>& f = found[which];
      most = std::fmax(most, std::abs(f[i - 1] - 2 * f[i] + f[i + 1]) / f[i]);
    }
  }
  return most;
}

TEST(Equilibria, NoComponentsCriticalPointOrBoilingShowsInTransport) {
  const std::vector lambda = Mixture("diesel").eval(Inputs::T_p, std::vector{610.0, 616.89, 625.0}, std::vector(3, 3e6),
                                                    {}, {P::lambda})[P::lambda];
  EXPECT_NEAR(lambda[1], std::lerp(lambda[0], lambda[2], 6.89 / 15), 0.002 * lambda[1]);
  for (const std::string& name : every_binary()) {
    const Mixture mixture = mixture_named(name);
    if (!why_not_provided(mixture.definition(), P::Pr).empty()) continue;
    // Methane's conductivity has a cusp along its critical isotherm at every density, of up to 0.1 % in a blend.
    const double bound = name.find("methane") != std::string::npos ? 1e-3 : 1e-4;
    for (const FluidDefinition& component : mixture.definition().components) {
      const Fluid& pure = fluid_named(component.name);
      const FixedPoints fixed = pure.fixed_points();
      for (const double part : {1.0, 0.98, 0.9}) {
        const double T = part * fixed.T_critical;
        const double p = part == 1 ? fixed.p_critical : vapour_pressure(pure, T);
        for (const double Y : {0.1, 0.3, 0.5, 0.7, 0.9})
          EXPECT_LT(roughness(mixture, T, p, Y), bound) << fmt::format("{} T={} p={} Y={}", name, T, p, Y);
      }
    }
  }
}

}  // namespace
}  // namespace helmflash::test
