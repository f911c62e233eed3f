// The packs' elementary functions against the C library's, in long double.
#include <gtest/gtest.h>

#include <helmflash/kernels/cpu/packs/elementary.hpp>
#include <helmflash/tests/support/fixtures.hpp>

namespace helmflash::test {
namespace {

template <class Number>
class PackMath : public testing::Test {
 protected:
  using Pack = detail::Pack<Number, 2>;
  static constexpr double largest = detail::Format<Number>::largest_exponent;

  /// `units(x)` is the bound, in units of the last place.
  template <class Draw, class Ours, class Exact, class Units>
  static void expect_within(const Draw& draw, const Ours& ours, const Exact& exact, const Units& units) {
    Random random(31);
    for (int round = 0; round < 10000; ++round) {
      Number x[Pack::lanes];
      Number y[Pack::lanes];
      for (Number& value : x) value = Number(draw(random));
      ours(Pack::load(x)).store(y);
      for (int i = 0; i < Pack::lanes; ++i)
        ASSERT_NEAR(double(y[i] / exact(static_cast<long double>(x[i])) - 1), 0,
                    units(x[i]) * std::numeric_limits<Number>::epsilon())
            << x[i];
    }
  }

  static double exponent(Random& random) { return random.sign() * random.log_uniform(1e-3, largest); }
  static double two(double /*x*/) { return 2; }
};

using Numbers = testing::Types<double, float>;
TYPED_TEST_SUITE(PackMath, Numbers);

TYPED_TEST(PackMath, Exp) {
  this->expect_within(
      this->exponent, [](const auto& x) { return exp(x); }, expl, this->two);
  this->expect_within([&](Random& random) { return -std::abs(this->exponent(random)); },
                      [](const auto& x) { return expm1(x); }, expm1l, this->two);
  // The factor and log2(e) are each rounded, which the exponent amplifies.
  this->expect_within(
      this->exponent, [](const auto& x) { return exp_of_product(x, -0.875); },
      [](long double x) { return expl(-0.875L * x); }, [](double x) { return 2 + std::abs(x); });
}

TYPED_TEST(PackMath, Log) {
  this->expect_within([&](Random& random) { return std::exp(this->exponent(random)); },
                      [](const auto& x) { return log(x); }, logl, this->two);
}

TYPED_TEST(PackMath, Atan) {
  this->expect_within([](Random& random) { return random.log_uniform(1e-6, 1e6); },
                      [](const auto& x) { return atan(x); }, atanl, this->two);
}

}  // namespace
}  // namespace helmflash::test
