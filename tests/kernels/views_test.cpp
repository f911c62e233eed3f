// The Kokkos interface, in a program that starts and stops Kokkos itself. With a device back end these run on it.
#include <gtest/gtest.h>

#include <helmflash/kernels/gpu/staged_batch.hpp>
#include <helmflash/kernels/views.hpp>
#include <helmflash/tests/support/fixtures.hpp>

namespace helmflash::test {

using Space = Kokkos::DefaultExecutionSpace;

struct Case {
  Fluid fluid{"n-dodecane"};
  std::vector<P> properties{P::T, P::p, P::w, P::lambda};
  Points points;
  Result expected;

  Case() {
    const Points single = single_phase_points(fluid, 4000, 41);
    const Points wet = two_phase_points(fluid, 1000, 42);
    for (const auto& [inputs, states] : {std::pair(Inputs::T_p, &single), std::pair(Inputs::T_Q, &wet)}) {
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
void check_views() {
  const Case c;
  const Kokkos::View<double**, Layout, Space> out("test::out", c.points.size(), c.properties.size());
  const Kokkos::View<Status*, Space> status("test::status", c.points.size());
  const DeviceFluid<> fluid(c.fluid);
  const auto x = on_device(c.points.x);
  const auto y = on_device(c.points.y);
  eval(Space(), fluid, Inputs::rho_u, x, y, c.properties, out, status);
  const auto host_out = Kokkos::create_mirror_view_and_copy(Kokkos::HostSpace(), out);
  const auto host_status = Kokkos::create_mirror_view_and_copy(Kokkos::HostSpace(), status);
  for (std::size_t i = 0; i < c.points.size(); ++i) c.expect(i, host_out(i, 0), host_status(i));
  EXPECT_NEAR(host_out(4500, 2) / c.expected[P::w][4500], 1, 1e-9);
  EXPECT_THROW(eval(Space(), fluid, Inputs::rho_u, x, y, {P::T}, out, status), InputError);
}

TEST(Views, ContiguousColumns) { check_views<Kokkos::LayoutLeft>(); }
TEST(Views, OnePointForEachThread) { check_views<Kokkos::LayoutRight>(); }

TEST(Views, HostArraysAreStagedInChunks) {
  const Case c;
  std::vector<double> T(c.points.size());
  std::vector<Status> status(c.points.size());
  double* column = T.data();
  const detail::Batch batch{detail::make_query(c.fluid.equation(Inputs::rho_u), {}, c.properties.data(), 1),
                            c.points.x.data(),
                            c.points.y.data(),
                            1,
                            c.properties.data(),
                            &column,
                            status.data()};
  detail::run_staged(Space(), batch, c.points.size(), 700);
  for (std::size_t i = 0; i < c.points.size(); ++i) c.expect(i, T[i], status[i]);
}

}  // namespace helmflash::test

int main(int argc, char** argv) {
  testing::InitGoogleTest(&argc, argv);
  const Kokkos::ScopeGuard kokkos(argc, argv);
  return RUN_ALL_TESTS();
}
