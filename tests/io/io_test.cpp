// The parsers by themselves. tests/cli drives whole files through the command.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include <bit>
#include <helmflash/core/error.hpp>
#include <helmflash/io/readers.hpp>
#include <helmflash/io/text/items.hpp>
#include <helmflash/tests/support/fixtures.hpp>
#include <sstream>

namespace helmflash::test {
namespace {

using namespace io;

TEST(Numbers, EveryDoubleReadsBackExactly) {
  std::mt19937_64 bits(51);
  for (int i = 0; i < 20000; ++i) {
    const auto x = std::bit_cast<double>(bits());
    std::string text;
    append_number(text, x);
    EXPECT_TRUE(std::isnan(x) ? text == "nan" : parse_number(text) == x) << text;
  }
}

TEST(Numbers, ACellHasTheTextThatFmtGives) {
  std::mt19937_64 bits(52);
  for (int i = 0; i < 40000; ++i) {
    const double digits = std::floor(double(bits() >> 11U) / std::pow(10, i % 16));
    const double x = (i % 3 == 0 ? -digits : digits) * std::pow(10, int(bits() % 26) - 16);
    std::string text;
    append_cell(text, x);
    ASSERT_EQ(text, fmt::format("{}", x));
  }
}

TEST(Numbers, LocalAndFortranSpellings) {
  const std::vector<std::pair<const char*, double>> cases{{"1.5D+03", 1500},
                                                          {"1.5+003", 1500},
                                                          {"+2", 2},
                                                          {"1,5", 1.5},
                                                          {"0,250", 0.25},
                                                          {"1,250,000", 1250000},
                                                          {"1.250.000,5", 1250000.5},
                                                          {"1 250 000", 1250000},
                                                          {"1'250.5", 1250.5},
                                                          {"\u22123,5E2", -350}};
  for (const auto& [text, value] : cases) EXPECT_EQ(parse_local_number(text, DecimalMark::unknown), value) << text;
  for (const char* text : {"1,2,3", "12 34", "1.5.2", "0x10", "1e", "2024-123", "--1", ""})
    EXPECT_FALSE(parse_local_number(text, DecimalMark::unknown)) << text;
  EXPECT_THROW(parse_local_number("1,250", DecimalMark::unknown), InputError);
  EXPECT_EQ(parse_local_number("1,250", DecimalMark::comma), 1.25);
  EXPECT_EQ(parse_local_number("1,250", DecimalMark::point), 1250);
}

TEST(Quantities, ConvertToSiWithoutRoundingPastAnEdge) {
  EXPECT_EQ(parse_quantity("426.85C", P::T, 1), 700);
  EXPECT_EQ(parse_quantity("1.1MPa", P::p, 1), 1100000);
  EXPECT_EQ(parse_quantity("2 mPa", P::p, 1), 0.002);
  EXPECT_EQ(parse_quantity("32°F", P::T, 1), 273.15);
  EXPECT_EQ(parse_quantity("4mol/L", P::rho, 0.17), 680);
  EXPECT_EQ(parse_quantity("2.5 kJ/(kg K)", P::s, 1), 2500);
  EXPECT_EQ(parse_quantity("2 kPa (abs)", P::p, 1), 2000);
  for (const char* text : {"1 500 kPa", "1.5.3MPa", "5+6MPa"})
    EXPECT_THROW(parse_quantity(text, P::p, 1), InputError) << text;
  EXPECT_THROW(parse_quantity("0.5.3", P::Q, 1), InputError);
  EXPECT_THROW(parse_quantity("1K", P::p, 1), InputError);
  EXPECT_THAT([] { parse_quantity("1barg", P::p, 1); },
              testing::ThrowsMessage<InputError>(testing::HasSubstr("gauge")));
}

TEST(Axes, HaveExactEndsAndRoundNodes) {
  EXPECT_EQ(parse_axis("p=0.1MPa:100MPa:4:log", 1).nodes(), (std::vector{1e5, 1e6, 1e7, 1e8}));
  EXPECT_EQ(parse_axis("T=310:300:3", 1).nodes(), (std::vector{310.0, 305.0, 300.0}));
  EXPECT_EQ(parse_axis("T=300:400", 1).count, 0);
  for (const char* text : {"T", "x=1", "T=1:2:0", "T=1:2:2.5", "p=0:1:5:log", "T=1:2:3:4", "T=300,5", "T=1:inf:3"})
    EXPECT_THROW(parse_axis(text, 1), InputError) << text;
}

TEST(CsvReader, RowsSurviveEveryBufferBoundary) {
  std::string text = "T;p;note\r\n";
  constexpr int rows = 40000;
  for (int i = 0; i < rows; ++i) text += std::to_string(i) + ",5;7;\"é\r\n;\"\"\"\r\n";
  const auto reader = text_reader(std::make_unique<std::istringstream>(text), "test", {});
  InputChunk chunk;
  int row = 0;
  for (reader->read(chunk, 999); chunk.size() > 0; reader->read(chunk, 999)) {
    for (std::size_t i = 0; i < chunk.size(); ++i, ++row) {
      ASSERT_EQ(chunk.first[i], row + 0.5);
      ASSERT_EQ(chunk.extras[0].text(i), "é\n;\"");
    }
  }
  EXPECT_EQ(row, rows);
}

}  // namespace
}  // namespace helmflash::test
