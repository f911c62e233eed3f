#include <gtest/gtest.h>

#include <helmflash/kernels/simd/math.hpp>
#include <helmflash/tests/support/fixtures.hpp>

namespace helmflash::test {
namespace {

TEST(PackMath, ExpAndLogAreWithinTwoUnitsInTheLastPlace) {
  constexpr int width = simd::lanes<simd::Pack>;
  Random random(31);
  for (int round = 0; round < 5000; ++round) {
    double x[width];
    double exps[width];
    double logs[width];
    double products[width];
    for (double& value : x) value = random.sign() * random.log_uniform(1e-3, 700);
    simd::Pack pack;
    load(x, pack);
    store(exp(pack), exps);
    store(log(exp(pack)), logs);
    store(exp_of_product(pack, -0.875), products);
    for (int i = 0; i < width; ++i) {
      ASSERT_NEAR(double(exps[i] / std::exp(static_cast<long double>(x[i])) - 1), 0, 0x1p-51) << x[i];
      ASSERT_NEAR(double(logs[i] / std::log(static_cast<long double>(exps[i])) - 1), 0, 0x1p-51) << exps[i];
      // The factor and log2(e) are each rounded, which the exponent amplifies.
      ASSERT_NEAR(double(products[i] / std::exp(-0.875L * x[i]) - 1), 0, 0x1p-51 + 0x1p-52 * std::abs(x[i])) << x[i];
    }
  }
}

}  // namespace
}  // namespace helmflash::test
