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

void expect_printed(const std::string& name, const std::vector<Printed>& rows) {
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
                  2 * last_digit(row.printed))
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

}  // namespace
}  // namespace helmflash::test
