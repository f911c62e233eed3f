// Values printed in the papers, as read in secondary sources. Each is good to two units of its last digit.
#include <helmflash/tests/support/gtest_fluids.hpp>

namespace helmflash::test {
namespace {

enum Given { molar_density, density, pressure, quality };  // mol/dm3, kg/m3, MPa, 1

struct Printed {
  double T;
  Given given;
  double value;
  P property;
  const char* printed;
  bool molar = false;
};

double last_digit(const std::string& printed) {
  const std::size_t exponent = std::min(printed.find('e'), printed.size());
  const double power = exponent < printed.size() ? std::stod(printed.substr(exponent + 1)) : 0;
  return std::pow(10, power - double(exponent - printed.find('.') - 1));
}

// Where a fluid keeps CoolProp's constants, and those are not quite its paper's: ammonia's gas constant is 3.4e-7
// lower, and propane's and ethanol's Einstein temperatures are rounded.
constexpr double coolprop_rounding = 4e-7;

void expect_printed(const std::string& name, const std::vector<Printed>& rows, double rounding = 0) {
  const Fluid& fluid = fluid_named(name);
  const double M = fluid.definition().molar_mass;
  for (const Printed& row : rows) {
    const Inputs inputs = row.given == pressure ? Inputs::T_p : row.given == quality ? Inputs::T_Q : Inputs::T_rho;
    const double y = row.value * (row.given == molar_density ? 1e3 * M : row.given == pressure ? 1e6 : 1);
    // The papers print MPa, uPa s, mW/(m K), and molar values in mol/dm3 and J/(mol K).
    double unit = row.property == P::p ? 1e6 : row.property == P::mu ? 1e-6 : row.property == P::lambda ? 1e-3 : 1;
    if (row.molar) unit = row.property == P::rho ? 1e3 * M : 1 / M;
    for (const Options& options : every_backend()) {
      // One viscosity is printed for a state beyond the equation of state's pressure limit.
      Options wide = options;
      wide.extrapolate = true;
      EXPECT_NEAR(evaluate(fluid, inputs, row.T, y, row.property, wide).value / unit, std::stod(row.printed),
                  2 * last_digit(row.printed) + rounding * std::stod(row.printed))
          << name_of(row.property) << " at " << row.T << " K, " << describe(options);
    }
  }
}

// Lemmon, Huber, Energy & Fuels 18 (2004) 960, table 5.
TEST(Published, DodecaneEquationOfState) {
  expect_printed("n-dodecane", {{300, molar_density, 0, P::cv, "271.3952", true},
                                {300, molar_density, 0, P::w, "122.8511"},
                                {300, molar_density, 4.4, P::p, "7.161946"},
                                {300, molar_density, 4.4, P::cv, "311.1937", true},
                                {300, molar_density, 4.4, P::cp, "377.1307", true},
                                {300, molar_density, 4.4, P::w, "1316.614"},
                                {600, molar_density, 0.2, P::p, "0.7228018"},
                                {600, molar_density, 0.2, P::cp, "526.2322", true},
                                {600, molar_density, 4, P::p, "120.2532"},
                                {600, molar_density, 4, P::w, "1255.247"},
                                {658.2, molar_density, 1.33, P::p, "1.820055"},
                                {658.2, molar_density, 1.33, P::cp, "128753.9", true},
                                {658.2, molar_density, 1.33, P::w, "49.76424"}});
}

// Huber, Laesecke, Perkins, Energy & Fuels 18 (2004) 968.
TEST(Published, DodecaneTransport) {
  expect_printed("n-dodecane", {{300, molar_density, 4.4115, P::mu, "1484.8"},
                                {500, pressure, 1, P::mu, "183.76"},
                                {300, pressure, 10, P::lambda, "138.29"},
                                {660, pressure, 1.8714, P::lambda, "90.346"}});
}

// Assael, Papalas, Huber, J. Phys. Chem. Ref. Data 46 (2017) 033103, tables 9-11.
TEST(Published, Undecane) {
  expect_printed("n-undecane", {{300, quality, 0, P::p, "6.639e-5"},
                                {300, quality, 0, P::rho, "734.99"},
                                {500, quality, 0, P::p, "0.2051"},
                                {500, quality, 0, P::rho, "569.74"},
                                {500, quality, 1, P::rho, "8.68"},
                                {300, pressure, 50, P::rho, "766.49"},
                                {600, pressure, 10, P::rho, "513.80"},
                                {550, density, 10, P::mu, "10.702"},
                                {550, density, 10, P::lambda, "31.211"},
                                {550, density, 600, P::mu, "188.68"},
                                {550, density, 600, P::lambda, "104.24"},
                                {635, density, 325, P::lambda, "78.669"}});
}

// Meng, Sun, Cao, Wu, Vesovic, J. Phys. Chem. Ref. Data 47 (2018) 033102, tables 5 and 8;
// Monogenidou, Assael, Huber, same volume, 013103, table 6.
TEST(Published, Hexadecane) {
  expect_printed("n-hexadecane", {{293.15, quality, 0, P::p, "1.157e-7"},
                                  {293.15, quality, 0, P::rho, "3.4168", true},
                                  {653.15, quality, 0, P::p, "0.5507"},
                                  {653.15, quality, 1, P::rho, "0.1381", true},
                                  {300, molar_density, 0, P::mu, "4.016"},
                                  {300, molar_density, 3.9643, P::mu, "64703.41"},
                                  {600, molar_density, 2.8585, P::mu, "325.831"},
                                  {300, pressure, 50, P::lambda, "157.98"},
                                  {700, pressure, 0.1, P::rho, "4.010"},
                                  {700, pressure, 0.1, P::lambda, "40.981"},
                                  {700, pressure, 10, P::lambda, "94.80"},
                                  {700, pressure, 50, P::rho, "605.77"}});
}

HELMFLASH_FOR_EACH_FLUID(ZeroOfEnergy);

TEST_P(ZeroOfEnergy, IsTheStandardsOrTheBoilingPoint) {
  EXPECT_EQ(definition.reference_state,
            GetParam().starts_with("n-tridecane") ? ReferenceState::gost : ReferenceState::nbp);
  const auto with_zero = [&](ReferenceState zero) {
    if (GetParam() != "from-a-file") return Fluid(GetParam(), zero);
    FluidDefinition changed = definition;
    changed.reference_state = zero;
    return Fluid(changed);
  };
  const Fluid gost = with_zero(ReferenceState::gost);
  const Fluid nbp = with_zero(ReferenceState::nbp);
  for (const Options& options : every_backend()) {
    EXPECT_NEAR(evaluate(gost, Inputs::T_Q, 298.15, 0, P::h, options).value, 523310, 1e-7);
    EXPECT_NEAR(evaluate(gost, Inputs::T_Q, 298.15, 0, P::s, options).value, 2836.2, 1e-10);
    EXPECT_NEAR(evaluate(nbp, Inputs::p_Q, 101325, 0, P::h, options).value, 0, 1e-7);
    EXPECT_NEAR(evaluate(nbp, Inputs::p_Q, 101325, 0, P::s, options).value, 0, 1e-10);
  }
}

// Michailidou et al. (2014), table 7; Assael et al. (2013), table 4; Span, Wagner (2003), table III.
TEST(Published, Heptane) {
  expect_printed("n-heptane", {{250, density, 0, P::mu, "4.9717"},
                               {400, density, 600, P::mu, "175.94"},
                               {550, density, 500, P::mu, "95.102"},
                               {250, density, 720, P::lambda, "137.08"},
                               {400, density, 2, P::lambda, "21.794"},
                               {400, density, 650, P::lambda, "120.74"},
                               {700, density, 200, P::p, "7.957"},
                               {700, density, 200, P::cp, "3.7079e3"}});
}

// Beckmueller et al. (2022), table 17.
TEST(Published, Octane) {
  expect_printed("n-octane", {{500, molar_density, 0.2, P::p, "0.679567285"},
                              {500, molar_density, 0.2, P::cp, "308.0591118", true},
                              {500, molar_density, 0.2, P::w, "158.7971365"},
                              {500, molar_density, 5, P::p, "22.12393515"},
                              {500, molar_density, 5, P::cp, "337.6029454", true},
                              {500, molar_density, 5, P::w, "741.4733129"}});
}

// Lemmon, Span (2006), table 10; Huber et al. (2004) and Huber, Perkins (2005), section 3.2.
TEST(Published, Nonane) {
  expect_printed("n-nonane", {{596, molar_density, 1, P::p, "2.200687"},
                              {596, molar_density, 1, P::cv, "379.897", true},
                              {596, molar_density, 1, P::cp, "715.553", true},
                              {596, molar_density, 1, P::w, "85.318"},
                              {300, pressure, 10, P::mu, "709.84"},
                              {300, pressure, 10, P::lambda, "130.31"}});
}

// The same, section 3.3.
TEST(Published, Decane) {
  expect_printed("n-decane", {{619, molar_density, 1, P::p, "2.071025"},
                              {619, molar_density, 1, P::cv, "437.033", true},
                              {619, molar_density, 1, P::cp, "1043.328", true},
                              {619, molar_density, 1, P::w, "74.576"},
                              {300, pressure, 10, P::mu, "926.37"},
                              {300, pressure, 10, P::lambda, "132.80"}});
}

// Lemmon, Span (2006), table 10; Avgeri et al. (2015), table 5; Assael et al. (2012), table 6.
TEST(Published, Toluene) {
  expect_printed("toluene", {{593, molar_density, 3, P::p, "4.186620"},
                             {593, molar_density, 3, P::cv, "214.488", true},
                             {593, molar_density, 3, P::cp, "7705.723", true},
                             {593, molar_density, 3, P::w, "89.464"},
                             {300, quality, 0, P::rho, "860.44"},
                             {300, quality, 0, P::mu, "539.7"},
                             {400, quality, 1, P::mu, "9.14"},
                             {298.15, density, 862.948, P::lambda, "130.65"},
                             {595, density, 0, P::lambda, "40.538"}});
}

// Cao et al. (2016), table 5; Mylona et al. (2014), table 11.
TEST(Published, MXylene) {
  expect_printed("m-xylene", {{273.15, quality, 0, P::rho, "8.2997", true},
                              {273.15, quality, 0, P::mu, "803.8"},
                              {453.15, quality, 1, P::p, "0.2713"},
                              {453.15, quality, 1, P::mu, "9.74"},
                              {400, density, 0, P::lambda, "18.04"},
                              {300, pressure, 0.1, P::lambda, "129.4"}});
}

// Setzmann, Wagner (1991), table 39.
TEST(Published, Methane) {
  expect_printed("methane", {{100, quality, 0, P::p, "0.034376"},
                             {100, quality, 0, P::rho, "438.89"},
                             {100, quality, 0, P::cv, "2.1136e3"},
                             {100, quality, 0, P::cp, "3.4084e3"}});
}

// Lemmon et al. (2009), table 5.
TEST(Published, Propane) {
  expect_printed("propane",
                 {{200, molar_density, 14, P::p, "2.3795138"},
                  {200, molar_density, 14, P::cv, "61.078424", true},
                  {200, molar_density, 14, P::cp, "93.475362", true},
                  {200, molar_density, 14, P::w, "1381.9552"},
                  {369.9, molar_density, 5, P::p, "4.2519399"},
                  {369.9, molar_density, 5, P::cv, "117.71621", true},
                  {369.9, molar_density, 5, P::w, "130.89800"}},
                 coolprop_rounding);
}

// Leachman et al. (2009), table 14; the erratum to Muzny et al. (2013); Assael et al. (2011), table 7.
TEST(Published, Hydrogen) {
  expect_printed("hydrogen", {{20, quality, 0, P::p, "0.090717"},
                              {20, quality, 0, P::rho, "71.265"},
                              {40, density, 0, P::mu, "1.9772"},
                              {40, density, 50, P::mu, "5.9905"},
                              {298.15, density, 14.4813, P::lambda, "201.35"},
                              {18, density, 75, P::lambda, "104.48"}});
}

// Gao et al. (2023), table 7; both papers of Monogenidou et al. (2018), section 3.
TEST(Published, Ammonia) {
  expect_printed("ammonia",
                 {{200, molar_density, 50, P::p, "555.5631"},
                  {200, molar_density, 50, P::cv, "56.15976", true},
                  {200, molar_density, 50, P::cp, "74.22262", true},
                  {200, molar_density, 50, P::w, "2940.432"},
                  {380, molar_density, 26, P::p, "8.174128"},
                  {380, molar_density, 26, P::cv, "47.82965", true},
                  {380, molar_density, 26, P::cp, "125.1971", true},
                  {380, molar_density, 26, P::w, "668.5456"},
                  {300, density, 8, P::mu, "9.9219"},
                  {300, density, 609, P::mu, "133.3937"},
                  {390, density, 0, P::lambda, "35.969501"}},
                 coolprop_rounding);
}

// Xiang et al. (2006), table 5; Sykioti et al. (2013), table 6.
TEST(Published, Methanol) {
  expect_printed("methanol", {{300, quality, 0, P::p, "0.018682"},
                              {300, quality, 0, P::rho, "784.51"},
                              {300, quality, 1, P::rho, "0.24623"},
                              {300, quality, 1, P::mu, "9.678"},
                              {300, density, 850, P::lambda, "241.48"},
                              {400, density, 690, P::lambda, "183.59"}});
}

// Schroeder et al. (2014), table 30; Assael et al. (2013), table 4.
TEST(Published, Ethanol) {
  expect_printed("ethanol",
                 {{300, molar_density, 18, P::p, "65.640781"},
                  {300, molar_density, 18, P::cv, "94.211739", true},
                  {300, molar_density, 18, P::cp, "110.34295", true},
                  {300, molar_density, 18, P::w, "1454.8360"},
                  {550, molar_density, 6, P::p, "10.315532"},
                  {550, molar_density, 6, P::cp, "440.13187", true},
                  {550, molar_density, 6, P::w, "207.74032"},
                  {300, density, 850, P::lambda, "209.68"},
                  {400, density, 2, P::lambda, "26.108"}},
                 coolprop_rounding);
}

// Span et al. (2000), the saturation table; Huber et al. (2024), table 7.
TEST(Published, Nitrogen) {
  expect_printed("nitrogen", {{80, quality, 0, P::p, "0.13687"},
                              {80, quality, 0, P::rho, "28.341", true},
                              {80, quality, 0, P::cp, "57.58", true},
                              {80, quality, 0, P::w, "824.4"},
                              {90, density, 756, P::mu, "108.42550781"},
                              {300, density, 28, P::mu, "18.23478803"},
                              {300, density, 560, P::mu, "50.59605975"}});
}

// Schmidt, Wagner (1985), table 4; Lemmon, Jacobsen (2004), table V.
TEST(Published, Oxygen) {
  expect_printed("oxygen", {{150, quality, 0, P::rho, "21.1096", true},
                            {100, molar_density, 35, P::mu, "172.136"},
                            {100, molar_density, 35, P::lambda, "146.044"},
                            {300, molar_density, 5, P::mu, "23.7577"},
                            {300, molar_density, 5, P::lambda, "32.5491"},
                            {154.6, molar_density, 13.6, P::mu, "24.7898"},
                            {154.6, molar_density, 13.6, P::lambda, "377.5"}});
}

// Span, Wagner (1996), table 34; Laesecke, Muzny (2017), table 6; Huber et al. (2016), table 7.
TEST(Published, CarbonDioxide) {
  expect_printed("carbon-dioxide", {{240, quality, 0, P::p, "1.2825"},
                                    {240, quality, 0, P::rho, "1088.87"},
                                    {240, quality, 0, P::cv, "945.35"},
                                    {225, density, 1150, P::mu, "222.18"},
                                    {700, density, 100, P::mu, "33.112"},
                                    {250, density, 1058, P::lambda, "140.00"},
                                    {310, density, 400, P::lambda, "73.04"}});
}

// Wagner, Pruss (2002), table 6.6; Huber et al. (2009), tables 6 and 7; Huber et al. (2012), tables 7 and 8.
TEST(Published, Water) {
  expect_printed("water", {{500, density, 838.025, P::ar_00, "-3.42693206"},
                           {298.15, density, 998, P::mu, "889.735100"},
                           {298.15, density, 998, P::lambda, "607.712868"},
                           {873.15, density, 600, P::mu, "77.430195"},
                           {647.35, density, 122, P::mu, "25.520677"},
                           {647.35, density, 122, P::lambda, "130.922885"},
                           {647.35, density, 322, P::lambda, "1443.75556"}});
}

// The normal boiling points, as pychemqt quotes them.
TEST(Published, IsoOctaneAndTetradecane) {
  EXPECT_NEAR(evaluate(fluid_named("iso-octane"), Inputs::p_Q, 101325, 0, P::T).value, 372.358, 0.002);
  EXPECT_NEAR(evaluate(fluid_named("n-tetradecane"), Inputs::p_Q, 101325, 0, P::T).value, 526.7, 0.2);
}

}  // namespace
}  // namespace helmflash::test
