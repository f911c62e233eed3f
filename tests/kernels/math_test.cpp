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
    for (double& value : x) value = random.sign() * random.log_uniform(1e-3, 700);
    simd::Pack pack;
    load(x, pack);
    store(exp(pack), exps);
    store(log(exp(pack)), logs);
    for (int i = 0; i < width; ++i) {
      ASSERT_NEAR(double(exps[i] / std::exp(static_cast<long double>(x[i])) - 1), 0, 0x1p-51) << x[i];
      ASSERT_NEAR(double(logs[i] / std::log(static_cast<long double>(exps[i])) - 1), 0, 0x1p-51) << exps[i];
    }
  }
}

}  // namespace
}  // namespace helmflash::test
