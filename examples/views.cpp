// A batch in Kokkos Views, which may lie on a device.
#include <cstdio>
#include <helmflash/kernels/views.hpp>

int main(int argc, char** argv) try {
  using helmflash::Property;
  const Kokkos::ScopeGuard kokkos(argc, argv);
  const Kokkos::DefaultExecutionSpace space;
  const helmflash::DeviceFluid<> fuel(helmflash::Fluid("n-dodecane"));

  constexpr std::size_t cells = 1000;
  const Kokkos::View<double*> T("T", cells);
  const Kokkos::View<double*> rho("rho", cells);
  const Kokkos::View<double**, Kokkos::LayoutLeft> out("p and w", cells, 2);
  const Kokkos::View<helmflash::Status*> status("status", cells);
  Kokkos::deep_copy(T, 300);
  Kokkos::deep_copy(rho, 749.473296);

  helmflash::eval(space, fuel, helmflash::Inputs::T_rho, T, rho, {Property::p, Property::w}, out, status);
  space.fence();

  const auto values = Kokkos::create_mirror_view_and_copy(Kokkos::HostSpace(), out);
  const auto statuses = Kokkos::create_mirror_view_and_copy(Kokkos::HostSpace(), status);
  if (statuses(0) != helmflash::Status::ok) return 1;
  std::printf("p = %.4f MPa, w = %.3f m/s\n", values(0, 0) / 1e6, values(0, 1));
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
