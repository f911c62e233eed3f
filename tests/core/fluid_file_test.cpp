#include <gmock/gmock.h>

#include <helmflash/tests/support/gtest_fluids.hpp>

namespace helmflash::test {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

HELMFLASH_FOR_EACH_FLUID(FluidFile);

TEST_P(FluidFile, ExportedTextGivesTheSameAnswers) {
  const std::string text = format_fluid(definition);
  const Fluid copy(parse_fluid(text, "copy"));
  EXPECT_EQ(format_fluid(copy.definition()), text);
  const Points points = one_phase_points(fluid, 200, 1);
  std::vector<P> properties{P::rho, P::h, P::s, P::w};
  if (definition.viscosity) properties.push_back(P::Pr);
  const Result expected = fluid.eval(Inputs::T_p, points.x, points.y, properties);
  const Result found = copy.eval(Inputs::T_p, points.x, points.y, properties);
  for (std::size_t c = 0; c < properties.size(); ++c)
    EXPECT_THAT(found.columns[c], testing::Pointwise(testing::NanSensitiveDoubleEq(), expected.columns[c]));
}

TEST(FluidFileErrors, NameTheFieldAndTheReason) {
  const std::string good = format_fluid(load_fluid("n-dodecane"));
  const std::vector<std::array<std::string_view, 3>> cases{
      {"\"version\": 1", "\"version\": 4", "version: this release reads versions up to 3"},
      {"\"molar_mass\": 0.17033484", "\"molar_mass\": 170.33484", "molar_mass: must be in kg/mol"},
      {"\"rho_reducing\": 1330.0", "\"rho_reducing\": 1.33", "rho_reducing: must be in mol/m3"},
      {"\"T_max\"", "\"Tmax\"", "unknown field 'Tmax'"},
      {"\"T_max\": 700.0", "\"T_max\": \"700\"", "T_max: must be a number"},
      {"\"T_max\": 700.0", "\"T_max\": 700, \"T_max\": 800", "appears twice"},
      {"[0.32, ", "[", "residual.power.t: has 11 entries, not 12"},
      {"\"d\": [1, 1, 1, 2, 3, 7", "\"d\": [1, 1, 1.5, 2, 3, 7", "residual.power.d[2]: must be a whole number"},
      {"[1280.0", "[-1280.0", "ideal.einstein.theta[0]: must be positive"},
      {"\"ideal\":", "\"ideal\"", "not valid JSON"},
      {"-2.85352", "-0.285352", "no critical point"},
      {"[23.085]", "[-230.85]", "heat capacity is not positive"},
  };
  for (const auto& [from, to, message] : cases) {
    const std::string text = replaced(good, {{from, to}});
    ASSERT_NE(text, good) << from;
    EXPECT_THAT([&] { Fluid(parse_fluid(text, "f.json")); },
                ThrowsMessage<InputError>(HasSubstr(std::string(message))));
  }
  EXPECT_THAT([] { parse_fluid(std::string(100000, '['), "f.json"); },
              ThrowsMessage<InputError>(HasSubstr("nested deeper")));
  EXPECT_THAT([] { load_fluid("kerosine"); }, ThrowsMessage<InputError>(HasSubstr("n-dodecane")));
}

TEST(FluidFileErrors, TooManyTermsAreRefused) {
  FluidDefinition fluid = load_fluid("n-dodecane");
  fluid.power.resize(max_terms + 1, fluid.power[0]);
  EXPECT_THAT([&] { Fluid{fluid}; }, ThrowsMessage<InputError>(HasSubstr("the limit is 64")));
}

TEST(Names, EveryPropertyReadsBack) {
  for (const P property : named_properties()) EXPECT_EQ(parse_property(name_of(property)), property);
  EXPECT_EQ(parse_property("d(p)/d(rho)|T"), partial(P::p, P::rho, P::T));
  EXPECT_EQ(unit_of(parse_property("dh_dp_s")), "(J/kg)/Pa");
  EXPECT_FALSE(find_property("dp_dT_T"));
}

}  // namespace
}  // namespace helmflash::test
