// Mixtures: the check values, the kernels beside the reference, and round trips.
#include <gmock/gmock.h>

#include <algorithm>
#include <helmflash/tests/sweeps/mixture_check.hpp>
#include <map>
#include <numeric>

namespace helmflash::test {
namespace {

constexpr const char* four_alkanes = "n-heptane:0.1+n-octane:0.2+n-decane:0.3+n-dodecane:0.4";

const Mixture& spray() {
  static const Mixture mixture("n-dodecane", "nitrogen");
  return mixture;
}

/// The sets of the check values, with the first fluid as the first stream.
const Mixture& check_set(char name) {
  static const std::map<char, Mixture> sets{
      {'A', Mixture("nitrogen", "n-dodecane", Basis::mole, {{{"nitrogen", "n-dodecane", 0.943, 1.952}}})},
      {'B', Mixture("nitrogen", "n-dodecane")},
      {'G', Mixture("nitrogen", "n-decane")},
      {'M', Mixture("methane", "nitrogen")},
      {'K', Mixture(four_alkanes, "", Basis::mole, {load_pairs("published")})},
      {'T', Mixture("n-dodecane:0.5+n-tridecane:0.5")}};
  return sets.at(name);
}

std::vector<double> Y_for(const MixtureDefinition& mixture, double x) {
  if (!mixture.has_two_streams()) return {};
  return {x * mixture.components[0].molar_mass / mixture.molar_mass(std::vector{x, 1 - x})};
}

/// To half a unit of the last printed digit.
void expect_digits(double value, const std::string& printed) {
  const double unit = std::pow(10, -double(printed.size() - printed.find('.') - 1));
  EXPECT_NEAR(value, std::stod(printed), 0.505 * unit);
}

// By CoolProp 8.1: rho in mol/m3, alphar, the residual h in J/mol, cp in J/(mol K), w, and the first and last ln phi.
TEST(Mixtures, MeetTheCheckValuesInOnePhase) {
  const struct {
    char set;
    double T, p, x;
    std::array<const char*, 7> values;
  } cases[] = {{'A',
                900,
                6,
                0.9,
                {"781.958586", "0.0245713017", "-40.925102", "89.994871", "454.59544", "0.025541492", "0.019010315"}},
               {'A',
                363,
                60,
                0.05,
                {"4592.63846", "-7.64100123", "-43283.138", "390.68725", "1360.6321", "0.65333873", "-6.1161124"}},
               {'B',
                900,
                6,
                0.9,
                {"779.958503", "0.0267672935", "-63.416171", "90.097400", "456.12395", "0.026708793", "0.031148537"}},
               {'B',
                700,
                6,
                0.5,
                {"1204.56037", "-0.201478308", "-5267.9709", "301.94095", "227.61965", "0.28950552", "-0.66943706"}},
               {'B',
                363,
                60,
                0.05,
                {"4555.81244", "-7.64377246", "-43399.213", "390.96230", "1363.7659", "1.1297763", "-6.1157487"}},
               {'M',
                250,
                10,
                0.7,
                {"5998.32742", "-0.243025892", "-1811.8735", "50.976045", "375.93856", "-0.31096812", "-0.0090374332"}},
               {'K',
                400,
                20,
                0,
                {"4690.81000", "-5.47913609", "-41675.117", "368.62211", "1031.3438", "-3.5403354", "-6.5685713"}},
               {'T',
                300,
                1,
                0,
                {"4214.28755", "-12.6665591", "-63433.644", "392.12524", "1282.3976", "-10.657607", "-11.780242"}}};
  for (const auto& [set, T, p, x, values] : cases) {
    const Mixture& mixture = check_set(set);
    const MixtureDefinition& definition = mixture.definition();
    const std::vector<double> Y = Y_for(definition, x);
    const double M = definition.molar_mass(definition.mole_fractions(Y.empty() ? 1 : Y[0]));
    const P last = of_component(P::ln_phi_1, int(definition.components.size()) - 1);
    for (const Options& options : every_backend()) {
      SCOPED_TRACE(std::string(1, set) + " " + std::to_string(T) + " " + describe(options));
      const Result found =
          mixture.eval(Inputs::T_p, std::vector{T}, std::vector{p * 1e6}, Y,
                       {P::rho, P::ar_00, P::ar_10, P::ar_01, P::cp, P::w, P::ln_phi_1, last}, options);
      const auto at = [&](P which) { return found[which][0]; };
      const double h = conventions::mixture_gas_constant * T * (at(P::ar_10) + at(P::ar_01));
      const std::array ours{at(P::rho) / M, at(P::ar_00), h, at(P::cp) * M, at(P::w), at(P::ln_phi_1), at(last)};
      for (std::size_t k = 0; k < ours.size(); ++k) expect_digits(ours[k], values[k]);
    }
  }
}

// Nitrogen in the liquid, fuel in the vapour, each phase's rho in mol/m3, and the vapour's share of the moles.
TEST(Mixtures, MeetTheCheckValuesInTwoPhases) {
  const struct {
    char set;
    double T, p, x;
    std::array<const char*, 5> values;
  } cases[] = {{'G', 450, 10, 0.5, {"0.1649296", "0.02314816", "4986.677", "2581.435", "0.4126878"}},
               {'A', 500, 6, 0.5, {"0.1232208", "0.03243953", "3885.420", "1414.812", "0.4462412"}},
               {'B', 363, 6, 0.5, {"0.08156072", "0.0005374208", "4400.307", "1959.000", "0.4558649"}},
               {'B', 600, 6, 0.5, {"0.1634556", "0.2177249", "3026.448", "1242.266", "0.5438491"}},
               {'B', 550, 30, 0.7, {"0.5458574", "0.0695683", "5273.903", "5641.510", "0.4008136"}}};
  for (const auto& [set, T, p, z, values] : cases) {
    const MixtureDefinition& definition = check_set(set).definition();
    const auto M = [&](double x) { return definition.molar_mass(std::vector{x, 1 - x}); };
    for (const Options& options : every_backend()) {
      SCOPED_TRACE(std::string(1, set) + " " + std::to_string(T) + " " + describe(options));
      const Result found = check_set(set).eval(Inputs::T_p, std::vector{T}, std::vector{p * 1e6}, Y_for(definition, z),
                                               {P::x_liquid_1, P::x_gas_1, P::rho_liquid, P::rho_gas, P::Q}, options);
      const double x = found[P::x_liquid_1][0];
      const double y = found[P::x_gas_1][0];
      const std::array ours{x, 1 - y, found[P::rho_liquid][0] / M(x), found[P::rho_gas][0] / M(y),
                            found[P::Q][0] * M(z) / M(y)};
      for (std::size_t k = 0; k < ours.size(); ++k) expect_digits(ours[k], values[k]);
    }
  }
}

std::vector<P> columns_of(const MixtureDefinition& mixture) {
  std::vector<P> all = named_properties();
  for (int code = int(P::Y); code < int(P::first_partial); ++code) all.push_back(P(code));
  all.insert(all.end(), {partial(P::rho, P::p, P::h), partial(P::p, P::u, P::rho), partial(P::s, P::T, P::p)});
  std::erase_if(all, [&](P which) { return !why_not_provided(mixture, which).empty(); });
  return all;
}

void expect_as_reference(const Mixture& mixture, Inputs inputs, const MixturePoints& points) {
  const std::vector<P> columns = columns_of(mixture.definition());
  const Result exact = mixture.eval(inputs, points.x, points.y, points.Y, columns, {.backend = Backend::reference});
  ASSERT_GT(2 * std::ranges::count(exact.status, Status::ok), std::ssize(points.x));
  for (const Options& options : every_kernel()) {
    const Result found = mixture.eval(inputs, points.x, points.y, points.Y, columns, options);
    EXPECT_EQ(found.status, exact.status);
    for (std::size_t i = 0; i < points.size(); ++i) {
      const double cv_T = exact[P::cv][i] * exact[P::T][i];
      for (const P which : columns) {
        // What has an arbitrary zero, or passes through zero, is measured against its natural size.
        const bool is_pure_number = (which >= P::ar_00 && which <= P::ar_02) || is_ln_phi(which);
        const double floor = unit_of(which) == "J/kg"          ? cv_T
                             : which == P::s                   ? exact[P::cv][i]
                             : which == P::mu_JT               ? exact[P::T][i] / exact[P::rho][i] / cv_T
                             : is_pure_number || which == P::Q ? 1
                                                               : 0;
        const double tolerance = std::isnan(exact[which][i]) ? 0 : 1e-9 * std::max(std::abs(exact[which][i]), floor);
        EXPECT_THAT(found[which][i], testing::NanSensitiveDoubleNear(exact[which][i], tolerance))
            << mixture.definition().name << " " << name_of(which) << " at " << points.x[i] << ", " << points.y[i] << " "
            << describe(options);
      }
    }
  }
}

TEST(Mixtures, KernelsEqualTheReference) {
  expect_as_reference(spray(), Inputs::T_p, any_points(spray(), 60, 1));
  for (const Mixture& mixture :
       {check_set('K'), Mixture("diesel"), Mixture("n-heptane:0.4+n-dodecane:0.6", "nitrogen"),
        Mixture("n-decane", "carbon-dioxide"), Mixture("methane:0.7+nitrogen:0.2+carbon-dioxide:0.1")})
    expect_as_reference(mixture, Inputs::T_p, any_points(mixture, 12, 2));
  expect_as_reference(check_set('K'), Inputs::T_p, {{{450, 560}, {1e5, 9e5}}, {}});
}

TEST(Mixtures, OtherInputsEqualTheReference) {
  expect_as_reference(spray(), Inputs::p_h, {{{6e6, 6e6}, {3e5, 1e6}}, {0.6, 0.3}});
  expect_as_reference(spray(), Inputs::rho_u, {{{100}, {3e5}}, {0.6}});
  expect_as_reference(spray(), Inputs::T_Q, {{{400}, {0}}, {0.99}});
  expect_as_reference(check_set('K'), Inputs::T_Q, {{{400, 600, 500}, {0, 1, 0.3}}, {}});
}

TEST(Mixtures, SeveralLiquidsEqualTheReference) {
  const Mixture wet("n-decane", "nitrogen:0.9+carbon-dioxide:0.06+water:0.04");
  expect_as_reference(wet, Inputs::T_p, {{{330, 350}, {6e6, 2e7}}, {0.5, 0.2}});
  expect_as_reference(wet, Inputs::T_Q, {{{330}, {0.45}}, {0.5}});
  const Mixture two("n-octane", "water");
  expect_as_reference(two, Inputs::T_p, {{{450}, {5e6}}, {0.5}});
  expect_as_reference(two, Inputs::p_Q, {{{1e6}, {0.3}}, {0.5}});
}

TEST(Mixtures, FindNoFalseRootAndMissNoSplit) {
  constexpr std::size_t group = 40;
  const MixturePoints points = aim_at_spray(spray(), 100, group, 3);
  MixtureTally tally;
  check_equilibria(spray(), reference::Mixture(spray().definition()), points, {}, tally);
  for (const Options& options : every_kernel()) {
    for (const Inputs inputs : {Inputs::p_h, Inputs::rho_u})
      round_trip(spray(), Inputs::T_p, points, inputs, options, tally);
  }
  EXPECT_TRUE(tally.clean()) << tally.first_fault();
  EXPECT_GT(tally.two_phase, tally.states / 10);
}

TEST(Mixtures, SolveTheHardStates) {
  // Inside the spinodal beside the critical line; beside the fuel's own critical point; nearly pure, where the
  // liquid's root goes on past the dew line; with a shallow minimum behind a shoulder; and below the map's pressures.
  const MixturePoints points{
      {{635.7617537437661, 657.7099272219506, 620.388170354494, 652.8418018804524, 277.1284164202259},
       {12579893.866409143, 1886980.478713017, 1095677.453356515, 2533098.6305577504, 80.1923922814815}},
      {0.8016957128228691, 0.9988378585527754, 0.999932698624086, 0.985932563957857, 0.4591461685157251}};
  MixtureTally tally;
  check_equilibria(spray(), reference::Mixture(spray().definition()), points, {}, tally);
  EXPECT_EQ(tally.two_phase, 5);
  for (const Inputs inputs : {Inputs::p_h, Inputs::rho_u}) round_trip(spray(), Inputs::T_p, points, inputs, {}, tally);
  EXPECT_TRUE(tally.clean()) << tally.first_fault();
}

TEST(Mixtures, SplitRightlyAMillikelvinFromTheCriticalLine) {
  // The reference cannot resolve these. But the middle of a tie line and the square of its length are smooth in T, and
  // it gives three points of each.
  const double p = 45436954.39272004;
  const double Y = 0.5571012501062941;
  const auto at = [&](const std::vector<double>& T, Backend backend) {
    return spray().eval(Inputs::T_p, T, std::vector(T.size(), p), std::vector(T.size(), Y),
                        {P::Y_liquid, P::Y_gas, P::Q, P::cp}, {.backend = backend});
  };
  const Result far = at({556.4, 556.5, 556.6}, Backend::reference);
  const auto length = [&](int k) { return far[P::Y_liquid][k] - far[P::Y_gas][k]; };
  const auto middle = [&](int k) { return far[P::Y_gas][k] + length(k) / 2; };
  const std::vector T{556.714, 556.7144, 556.7145, 556.7146, 556.7146083266659};
  const Result near = at(T, Backend::cpu);
  for (std::size_t i = 0; i < T.size(); ++i) {
    const auto extrapolated = [&, s = (T[i] - 556.5) / 0.1](const auto& f) {
      return f(1) + s * (f(2) - f(0)) / 2 + s * s * (f(2) - 2 * f(1) + f(0)) / 2;
    };
    const double expected = std::sqrt(extrapolated([&](int k) { return length(k) * length(k); }));
    EXPECT_NEAR(near[P::Y_liquid][i] - near[P::Y_gas][i], expected, 0.01 * expected) << T[i];
    EXPECT_NEAR(near[P::Q][i], 0.5 + (extrapolated(middle) - Y) / expected, 0.01) << T[i];
    EXPECT_NEAR(near[P::cp][i] / far[P::cp][2], 1, 0.01) << T[i];
  }
}

TEST(Mixtures, SplitAlikeMicrokelvinsFromTheCriticalLine) {
  // A well shallower than 1e-12 RT, all of whose states lie between two that split.
  MixturePoints points;
  for (int k = 0; k <= 20; ++k) points.add(657.840486 + 5e-7 * k, 1864302.8493634516);
  points.Y.assign(points.size(), 0.999210866693271);
  const std::vector Q = spray().eval(Inputs::T_p, points.x, points.y, points.Y, {P::Q})[P::Q];
  for (int k = 0; k <= 20; ++k) EXPECT_NEAR(Q[k], std::lerp(Q[0], Q[20], k / 20.0), 0.005) << k;
  // Phases whose densities are 0.2 % apart.
  points.add(654.5799912736281, 2326487.9766480615);
  points.Y.push_back(0.9915612564914135);
  MixtureTally tally;
  for (const Inputs inputs : {Inputs::p_h, Inputs::rho_u}) round_trip(spray(), Inputs::T_p, points, inputs, {}, tally);
  EXPECT_TRUE(tally.clean()) << tally.first_fault();
}

TEST(Mixtures, ComeBackExactlyBesideTheJumpAtTheCriticalLine) {
  // Over these microkelvins rounding decides whether the flash splits, so h is not monotonic in T.
  MixturePoints points;
  for (int k = -30; k <= 30; ++k) points.add(655.5326147015654 + 5e-8 * k, 2206318.3477949873);
  points.Y.assign(points.size(), 0.9935740455397684);
  MixtureTally tally;
  for (const Inputs inputs : {Inputs::p_h, Inputs::p_s, Inputs::rho_u})
    round_trip(spray(), Inputs::T_p, points, inputs, {}, tally);
  EXPECT_TRUE(tally.clean()) << tally.first_fault();
}

TEST(Mixtures, TakeNoFalseRootBesideTheLighterFluidsVapourPressure) {
  const Mixture liquids("n-dodecane", "n-heptane");
  MixturePoints points;
  for (int k = 0; k < 20; ++k)
    points.add(335.2544172974759, 36705.8624312563), points.Y.push_back(0.4252281102040013 - 0.02 * k);
  MixtureTally tally;
  check_equilibria(liquids, reference::Mixture(liquids.definition()), points, {}, tally);
  EXPECT_TRUE(tally.clean()) << tally.first_fault();
}

TEST(Mixtures, EveryPairComesBack) {
  for (const Mixture& mixture : {spray(), check_set('K'), Mixture("n-heptane:0.4+n-dodecane:0.6", "nitrogen")}) {
    MixturePoints boiling;
    Random random(4);
    while (boiling.size() < 40) boiling.add(random.uniform(300, 600), random.uniform(0.01, 0.99));
    // A pure end boils too.
    if (mixture.definition().has_two_streams()) boiling.Y.assign(boiling.size(), 1);
    if (mixture.definition().components.size() == 3) boiling.Y.assign(boiling.size(), 0.999);
    MixtureTally tally;
    for (const Inputs inputs : flash_inputs()) {
      round_trip(mixture, Inputs::T_p, any_points(mixture, 60, 5), inputs, {}, tally);
      round_trip(mixture, Inputs::T_Q, boiling, inputs, {}, tally);
    }
    EXPECT_TRUE(tally.clean()) << mixture.definition().name << ": " << tally.first_fault();
  }
}

TEST(Mixtures, GiveTheSameBitsInAnyOrderChunkOrThread) {
  for (const Mixture& mixture : {spray(), check_set('K')}) {
    const MixturePoints points =
        mixture.definition().has_two_streams() ? aim_at_spray(mixture, 60, 50, 6) : any_points(mixture, 1500, 6);
    const Result start = mixture.eval(Inputs::T_p, points.x, points.y, points.Y, {P::T, P::p, P::rho, P::h, P::u});
    const std::vector<P> columns{P::T, P::rho, P::s, P::cp, P::w, P::Q, P::mu, P::Pr, P::mu_liquid, P::lambda_gas};
    for (const Inputs inputs : {Inputs::T_p, Inputs::p_h, Inputs::rho_u}) {
      const auto& x = start[variables_of(inputs).x];
      const auto& y = start[variables_of(inputs).y];
      const Result whole = mixture.eval(inputs, x, y, points.Y, columns);
      std::vector<std::size_t> order(points.size());
      std::iota(order.begin(), order.end(), 0);
      std::shuffle(order.begin(), order.end(), std::mt19937(7));
      for (std::size_t first = 0, size = 1; first < order.size(); first += size, size = size * 3 + 1) {
        MixturePoints part;
        for (std::size_t k = first; k < std::min(first + size, order.size()); ++k) {
          part.add(x[order[k]], y[order[k]]);
          if (!points.Y.empty()) part.Y.push_back(points.Y[order[k]]);
        }
        const Result some = mixture.eval(inputs, part.x, part.y, part.Y, columns, {.threads = 1});
        for (std::size_t k = 0; k < part.size(); ++k) {
          for (const P which : columns)
            ASSERT_EQ(detail::bits_of(some[which][k]), detail::bits_of(whole[which][order[first + k]]))
                << name_of(which);
        }
      }
    }
  }
}

TEST(Mixtures, EachEndIsThePureFluid) {
  const std::vector<P> columns{P::rho, P::cp, P::w, P::mu, P::lambda, P::phase};
  const std::vector<double> T{300, 363, 500, 640, 660, 700};
  const std::vector<double> p{1e5, 6e7, 1e4, 2e6, 2e6, 1e7};
  for (const auto& [name, Y] : {std::pair("n-dodecane", 1.0), {"nitrogen", 0.0}}) {
    const Result pure = fluid_named(name).eval(Inputs::T_p, T, p, columns);
    // By density, since the mixture's gas constant is not quite the fluid's.
    const Result end = spray().eval(Inputs::T_rho, T, pure[P::rho], std::vector(T.size(), Y), columns);
    for (std::size_t i = 0; i < T.size(); ++i) {
      for (const P which : columns)
        EXPECT_NEAR(end[which][i], pure[which][i], (which >= P::mu ? 1e-9 : 1e-5) * pure[which][i])
            << name << " " << name_of(which) << " " << T[i];
    }
  }
}

TEST(Mixtures, TransportIsContinuousFromGasToLiquid) {
  // Around the critical line, from nitrogen to the liquid fuel.
  MixturePoints path;
  for (int k = 0; k <= 2000; ++k) path.add(650, 3e7), path.Y.push_back(k / 2000.0);
  for (int k = 1; k <= 2000; ++k) path.add(650 - 0.17 * k, 3e7), path.Y.push_back(1);
  const Result found = spray().eval(Inputs::T_p, path.x, path.y, path.Y, {P::mu, P::lambda});
  for (const std::vector<double>& column : found.columns) {
    for (std::size_t i = 1; i < column.size(); ++i) ASSERT_NEAR(column[i] / column[i - 1], 1, 0.006) << i;
  }
}

TEST(Mixtures, ABlendInItsDomeIsNeverOnePhase) {
  for (const Mixture& blend : {check_set('K'), check_set('T'), Mixture("gasoline"), Mixture("methane:0.3+n-decane:0.7"),
                               Mixture("nitrogen:0.05+n-dodecane:0.95")}) {
    MixturePoints lines;
    const FixedPoints fixed = blend.fixed_points();
    for (int k = 0; k < 200; ++k)
      lines.add(std::lerp(fixed.T_triple + 1, fixed.T_critical - 0.2, std::sqrt(k / 199.0)), k % 2);
    const Result edge = blend.eval(Inputs::T_Q, lines.x, lines.y, {}, {P::p});
    for (const double side : {1.0, -1.0}) {
      std::vector<double> p = edge[P::p];
      for (std::size_t i = 0; i < p.size(); ++i) p[i] *= 1 + side * (lines.y[i] == 0 ? -1e-7 : 1e-7);
      const Result near = blend.eval(Inputs::T_p, lines.x, p, {}, {P::phase});
      for (std::size_t i = 0; i < p.size(); ++i) {
        ASSERT_EQ(near.status[i], Status::ok) << blend.definition().name << " " << lines.x[i] << " " << lines.y[i];
        EXPECT_EQ(near[P::phase][i] == double(Phase::two_phase), side > 0)
            << blend.definition().name << " " << lines.x[i];
      }
    }
  }
}

TEST(Mixtures, BadStatesGetTheirStatus) {
  const Mixture tridecane("n-tridecane", "nitrogen");
  const std::vector<double> T{400, 400, 400, NAN, 260, 1600, 400, 272};
  const std::vector<double> p{1e6, 1e6, -1, 1e6, 1e6, 1e6, 2e8, 9e7};
  const std::vector<double> Y{1.01, NAN, 0.5, 0.5, 0.5, 0.5, 0.5, 0.5};
  using S = Status;
  for (Options options : every_backend()) {
    const Result strict = tridecane.eval(Inputs::T_p, T, p, Y, {P::rho}, options);
    EXPECT_THAT(strict.status,
                testing::ElementsAre(S::invalid_input, S::invalid_input, S::invalid_input, S::invalid_input,
                                     S::out_of_range, S::out_of_range, S::out_of_range, S::solid));
    EXPECT_THAT(strict[P::rho], testing::Each(testing::IsNan()));
    options.extrapolate = true;
    EXPECT_EQ(std::ranges::count(tridecane.eval(Inputs::T_p, T, p, Y, {P::rho}, options).status, S::extrapolated), 4);
  }
  EXPECT_THAT(
      tridecane.eval(Inputs::p_h, std::vector{1e6, 1e6}, std::vector{-9e6, 9e9}, std::vector{0.5, 0.5}, {P::T}).status,
      testing::Each(S::out_of_range));
  EXPECT_THAT(
      tridecane.eval(Inputs::rho_u, std::vector{5e3, 10.0}, std::vector{5e5, 9e9}, std::vector{0.5, 0.5}, {P::T})
          .status,
      testing::Each(S::out_of_range));
  EXPECT_THROW(tridecane.eval(Inputs::T_p, T, p, {}, {P::rho}), InputError);
  EXPECT_THROW(Fluid(tridecane).equation(Inputs::T_p), InputError);
}

}  // namespace
}  // namespace helmflash::test
