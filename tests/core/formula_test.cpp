// The language of transport formulas, in the reference and in the kernels.
#include <gmock/gmock.h>

#include <helmflash/tests/support/gtest_fluids.hpp>

namespace helmflash::test {
namespace {

FluidDefinition with_viscosity(std::vector<std::string> lines) {
  FluidDefinition fluid = load_fluid("n-dodecane");
  lines.insert(lines.begin(), "dilute = 1e-6");
  fluid.viscosity.emplace().formula.emplace(lines, "mu");
  return fluid;
}

TEST(Formulas, MeanWhatArithmeticDoes) {
  constexpr double T = 400;
  constexpr double rho = 700;
  const std::vector<std::pair<std::string, double>> cases{
      {"1e6 - T - rho", 1e6 - T - rho},
      {"1e6 + -T^2", 1e6 - T * T},
      {"T/rho/2*3", T / rho / 2 * 3},
      {"T^-0.75 * rho^1.25 + (T/rho)^(2/3) + 2^(T/rho)",
       std::pow(T, -0.75) * std::pow(rho, 1.25) + std::cbrt(T * T / rho / rho) + std::pow(2, T / rho)},
      {"1e9 + (T - rho)^3", 1e9 + std::pow(T - rho, 3)},
      {"sum([1, 2, .5e1]*T^i) + sum([3, 4]*rho^-i)", 1 + 2 * T + 5 * T * T + 3 + 4 / rho},
      {"2 + sin(T) + sin(-rho)/4", 2 + std::sin(T) - std::sin(rho) / 4},
      {"2 + atan(1 - rho/T)*ln(T)/exp(rho/T)", 2 + std::atan(1 - rho / T) * std::log(T) / std::exp(rho / T)},
      {"min(T, rho) + 2*max(T, rho) + sqrt(abs(T - rho))", T + 2 * rho + std::sqrt(rho - T)},
      {"if_less(T, rho, 1, ln(-T)) + if_less(rho, T, 10, 20)", 21},
      {"rho_molar*R", rho * 8.314472 / (0.17033484 * 0.17033484)},
      {"7", 7}};
  for (const auto& [text, expected] : cases) {
    const Fluid fluid(with_viscosity({"mu = " + text}));
    for (const Options& options : every_backend())
      EXPECT_NEAR(evaluate(fluid, Inputs::T_rho, T, rho, P::mu, options).value / expected, 1, 1e-12)
          << text << describe(options);
  }
}

TEST(Formulas, WithNoValueLeaveTheStateOutOfRange) {
  for (const char* text :
       {"1/positive(T - rho)^2", "1 + (T - rho)^0.3", "1 + 0.1*abs(ln(T - rho))", "T - rho", "exp(T*rho)"}) {
    const Fluid fluid(with_viscosity({std::string("mu = ") + text}));
    for (const Options& options : every_backend())
      EXPECT_EQ(evaluate(fluid, Inputs::T_rho, 400, 700, P::mu, options).status, Status::out_of_range)
          << text << describe(options);
  }
}

TEST(Formulas, ThatAreWrongNameTheLineAndTheCause) {
  std::vector<std::string> too_many_steps{"mu = T"};
  for (int k = 0; k < 150; ++k) too_many_steps.emplace_back("mu = ln(exp(mu/T + 1)*rho + 2)");
  const std::vector<std::pair<std::vector<std::string>, std::string>> cases{
      {{"mu = T +"}, "line 2: cannot be read at column 9"},
      {{"mu = 2T"}, "line 2: cannot be read"},
      {{"mu = Tr"}, "'Tr' has no value"},
      {{"mu = mu"}, "'mu' has no value"},
      {{"mu = cos(T)"}, "'cos' is not a function"},
      {{"mu = min(T)"}, "min takes 2 values"},
      {{"mu = sum([1, 2]*[1, 2, 3])"}, "a list of 2 meets one of 3"},
      {{"mu = [1, 2]"}, "must set 'mu' to a number"},
      {{"mu = sum(T^i)"}, "sum needs a list"},
      {{"mu = 1e999"}, "too large"},
      {{"mu = " + std::string(1000, '(')}, "deeper than 32"},
      {too_many_steps, "the limit of 640 steps"}};
  for (const auto& [lines, message] : cases) {
    EXPECT_THAT([&lines = lines] { Fluid(with_viscosity(lines)); },
                testing::ThrowsMessage<InputError>(testing::HasSubstr(message)));
  }
}

}  // namespace
}  // namespace helmflash::test
