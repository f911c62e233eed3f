// The Kokkos interface, in a program that starts and stops Kokkos itself. With a device back end these run on it.
#include <gtest/gtest.h>
#include <sys/wait.h>
#include <unistd.h>

#include <helmflash/kernels/gpu/device_batch.hpp>
#include <helmflash/kernels/gpu/stager.hpp>
#include <helmflash/kernels/mixture_point.hpp>
#include <helmflash/kernels/views.hpp>
#include <helmflash/tests/support/fixtures.hpp>
#include <helmflash/tests/sweeps/mixture_check.hpp>

namespace helmflash::test {

using Space = Kokkos::DefaultExecutionSpace;

struct Case {
  Fluid fluid{"n-dodecane"};
  std::vector<P> properties{P::T, P::p, P::w, P::lambda};
  Points points;
  Result expected;

  Case() {
    const Points dry = one_phase_points(fluid, 4000, 41);
    const Points wet = two_phase_points(fluid, 1000, 42);
    for (const auto& [inputs, states] : {std::pair(Inputs::T_p, &dry), std::pair(Inputs::T_Q, &wet)}) {
      const Result result =
          fluid.eval(inputs, states->x, states->y, {P::rho, P::u}, {.instruction_set = InstructionSet::scalar});
      for (std::size_t i = 0; i < states->size(); ++i) points.add(result[P::rho][i], result[P::u][i]);
    }
    points.add(-1, 0);
    expected = fluid.eval(Inputs::rho_u, points.x, points.y, properties, {.instruction_set = InstructionSet::scalar});
  }

  // T is well conditioned, so it shows agreement whatever the rounding of the back end.
  void expect(std::size_t row, double T, Status status) const {
    ASSERT_EQ(status, expected.status[row]);
    ASSERT_TRUE(has_answer(status) ? std::abs(T / expected[P::T][row] - 1) < 1e-12 : std::isnan(T)) << row;
  }
};

Kokkos::View<double*, Space> on_device(const std::vector<double>& values) {
  Kokkos::View<double*, Space> view("test::input", values.size());
  Kokkos::deep_copy(
      view, Kokkos::View<const double*, Kokkos::HostSpace, Kokkos::MemoryUnmanaged>(values.data(), values.size()));
  return view;
}

template <class Layout>
void check_views(const Options& options = {}) {
  const Case c;
  const Kokkos::View<double**, Layout, Space> out("test::out", c.points.size(), c.properties.size());
  const Kokkos::View<Status*, Space> status("test::status", c.points.size());
  const DeviceFluid<> fluid(c.fluid);
  const auto x = on_device(c.points.x);
  const auto y = on_device(c.points.y);
  eval(Space(), fluid, Inputs::rho_u, x, y, c.properties, out, status, options);
  const auto host_out = Kokkos::create_mirror_view_and_copy(Kokkos::HostSpace(), out);
  const auto host_status = Kokkos::create_mirror_view_and_copy(Kokkos::HostSpace(), status);
  for (std::size_t i = 0; i < c.points.size(); ++i) c.expect(i, host_out(i, 0), host_status(i));
  EXPECT_NEAR(host_out(4500, 2) / c.expected[P::w][4500], 1, 1e-9);
  EXPECT_THROW(eval(Space(), fluid, Inputs::rho_u, x, y, {P::T}, out, status), InputError);
}

// Here, since the other tests would link this unoptimised copy of the general flash.
TEST(Views, AMixturesPointIsWhatABatchGives) {
  const Mixture spray("n-dodecane", "nitrogen");
  const MixturePoints points = any_points(spray, 50, 8);
  const Result batch = spray.eval(Inputs::T_p, points.x, points.y, points.Y, {P::w});
  for (std::size_t i = 0; i < points.size(); ++i)
    EXPECT_NEAR(MixturePoint(spray.model(), Inputs::T_p, points.x[i], points.y[i], points.Y[i])[P::w] / batch[P::w][i],
                1, 1e-9);
}

TEST(Views, ContiguousColumns) { check_views<Kokkos::LayoutLeft>(); }
TEST(Views, StridedColumns) { check_views<Kokkos::LayoutRight>(); }
TEST(Views, OnePointForEachThread) { check_views<Kokkos::LayoutRight>({.instruction_set = InstructionSet::scalar}); }

TEST(Views, FloatsInEitherLayout) {
  const Fluid fluid("n-tridecane");
  const std::vector<P> properties{P::rho, P::w};
  const Kokkos::View<float*, Space> T("test::T", 100);
  const Kokkos::View<float*, Space> p("test::p", 100);
  const Kokkos::View<Status*, Space> status("test::status", 100);
  Kokkos::deep_copy(T, 350);
  Kokkos::deep_copy(p, 6e7);
  const double expected = evaluate(fluid, Inputs::T_p, 350, 6e7, P::w, {.backend = Backend::reference}).value;
  const auto check = [&](const auto& out, const Options& options = {}) {
    eval_single(Space(), DeviceFluid<>(fluid), Inputs::T_p, T, p, properties, out, status, options);
    EXPECT_NEAR(Kokkos::create_mirror_view_and_copy(Kokkos::HostSpace(), out)(99, 1) / expected, 1, 1e-4);
  };
  check(Kokkos::View<float**, Kokkos::LayoutLeft, Space>("test::out", 100, 2));
  for (const InstructionSet set : {InstructionSet::automatic, InstructionSet::scalar})
    check(Kokkos::View<float**, Kokkos::LayoutRight, Space>("test::out", 100, 2), {.instruction_set = set});
}

/// As many rows as one of the command's chunks, in host arrays.
struct HostArrays {
  static constexpr std::size_t rows = 65536;
  Case c;
  Points points;
  std::vector<double> T = std::vector<double>(rows);
  std::vector<Status> status = std::vector<Status>(rows);
  void* column = T.data();

  HostArrays() {
    for (std::size_t i = 0; i < rows; ++i) points.add(c.points.x[i % c.points.size()], c.points.y[i % c.points.size()]);
  }

  detail::Batch batch() {
    return {detail::make_query(c.fluid.equation(Inputs::rho_u), {}, c.properties.data(), 1),
            detail::wanted_by(Inputs::rho_u, c.properties.data(), 1),
            false,
            points.x.data(),
            points.y.data(),
            1,
            c.properties.data(),
            &column,
            status.data()};
  }

  void expect_filled(std::size_t count) {
    for (std::size_t i = 0; i < count; ++i) c.expect(i % c.points.size(), std::exchange(T[i], 0), status[i]);
  }
};

TEST(Staging, TheCommandsChunksOverlapAndNothingIsSentTwice) {
  HostArrays arrays;
  detail::Stager stager;
  for (const std::size_t count : {HostArrays::rows, HostArrays::rows, std::size_t{20001}}) {
    stager.run(arrays.batch(), 1, count);
    arrays.expect_filled(count);
  }
  EXPECT_EQ(stager.counts().uploads, 2);      // The model and the pair's guesses.
  EXPECT_EQ(stager.counts().allocations, 2);  // One for each stream.
  EXPECT_EQ(stager.counts().chunks, 4 + 4 + 2);
  EXPECT_EQ(stager.counts().overlapped_chunks, 3 + 3 + 1);
}

TEST(Staging, AnotherFluidAtTheSameAddressIsSentAndOldOnesMakeRoom) {
  HostArrays arrays;
  detail::Stager stager;
  constexpr std::size_t fluids = detail::Stager::kept_tables / 2 + 1;
  for (std::size_t fluid = 0; fluid < fluids; ++fluid) stager.run(arrays.batch(), fluid, 10);
  stager.run(arrays.batch(), fluids - 1, 10);
  EXPECT_EQ(stager.counts().uploads, 2 * fluids);
  stager.run(arrays.batch(), 0, 10);
  EXPECT_EQ(stager.counts().uploads, 2 * fluids + 2);
  arrays.expect_filled(10);
}

TEST(Staging, AForkedChildLeavesTheDeviceAloneAndStillGetsItsAnswers) {
  HostArrays arrays;
  ASSERT_TRUE(detail::run_staged(arrays.batch(), 1, 100));
  arrays.expect_filled(100);
  const pid_t child = fork();
  if (child == 0) {
    alarm(60);
    const bool staged = detail::run_staged(arrays.batch(), 1, 100);
    const Result result = arrays.c.fluid.eval(Inputs::rho_u, arrays.c.points.x, arrays.c.points.y, {P::T});
    _exit(!staged && result.status == arrays.c.expected.status ? 0 : 1);
  }
  int outcome = -1;
  waitpid(child, &outcome, 0);
  EXPECT_EQ(outcome, 0);
}

}  // namespace helmflash::test

int main(int argc, char** argv) {
  testing::InitGoogleTest(&argc, argv);
  const Kokkos::ScopeGuard kokkos(argc, argv);
  return RUN_ALL_TESTS();
}
