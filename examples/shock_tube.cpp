// A finite-volume shock tube in which hot, pressurised fuel flashes into its vapour.
// Each cell holds (rho, rho v, rho E), and calls the (rho, u) flash from inside the kernel.
#include <cstdio>
#include <helmflash/kernels/views.hpp>

namespace {

using helmflash::Property;

constexpr int cells = 400;
constexpr double dx = 1.0 / cells;

using Field = Kokkos::View<double* [3]>;
using Speeds = Kokkos::View<double*>;

void fill(const helmflash::Equation& by_T_p, const Field& conserved) {
  Kokkos::parallel_for(
      "tube::fill", cells, KOKKOS_LAMBDA(int i) {
        const helmflash::Point fuel(by_T_p, 600, i < cells / 2 ? 5e6 : 1e5);
        conserved(i, 0) = fuel[Property::rho];
        conserved(i, 2) = fuel[Property::rho] * fuel[Property::u];
      });
}

/// Sets each cell's flux and fastest wave, and returns the fastest of all; infinity if a cell has no state.
double flash(const helmflash::Equation& by_rho_u, const Field& conserved, const Field& flux, const Speeds& speed) {
  double fastest = 0;
  Kokkos::parallel_reduce(
      "tube::flash", cells,
      KOKKOS_LAMBDA(int i, double& highest) {
        const double rho = conserved(i, 0);
        const double v = conserved(i, 1) / rho;
        const helmflash::Point fuel(by_rho_u, rho, conserved(i, 2) / rho - v * v / 2);
        flux(i, 0) = rho * v;
        flux(i, 1) = rho * v * v + fuel[Property::p];
        flux(i, 2) = (conserved(i, 2) + fuel[Property::p]) * v;
        speed(i) = fuel.status() == helmflash::Status::ok ? fabs(v) + fuel[Property::w] : HUGE_VAL;
        highest = fmax(highest, speed(i));
      },
      Kokkos::Max<double>(fastest));
  return fastest;
}

/// One step of Rusanov's scheme, with open ends.
void advance(double dt, const Field& conserved, const Field& flux, const Speeds& speed, const Field& next) {
  Kokkos::parallel_for(
      "tube::advance", cells, KOKKOS_LAMBDA(int i) {
        for (int k = 0; k < 3; ++k) {
          const auto across = [&](int left, int right) {
            return (flux(left, k) + flux(right, k) -
                    fmax(speed(left), speed(right)) * (conserved(right, k) - conserved(left, k))) /
                   2;
          };
          next(i, k) =
              conserved(i, k) - dt / dx * (across(i, i + 1 < cells ? i + 1 : i) - across(i > 0 ? i - 1 : i, i));
        }
      });
}

int run() {
  const helmflash::DeviceFluid<> fuel(helmflash::Fluid("n-dodecane"));
  Field conserved("tube::conserved", cells);
  Field next("tube::next", cells);
  const Field flux("tube::flux", cells);
  const Speeds speed("tube::speed", cells);
  fill(fuel.equation(helmflash::Inputs::T_p), conserved);
  for (double time = 0; time < 8e-4;) {
    const double fastest = flash(fuel.equation(helmflash::Inputs::rho_u), conserved, flux, speed);
    if (!std::isfinite(fastest)) return 1;
    const double dt = 0.8 * dx / fastest;
    advance(dt, conserved, flux, speed, next);
    std::swap(conserved, next);
    time += dt;
  }

  const auto result = Kokkos::create_mirror_view_and_copy(Kokkos::HostSpace(), conserved);
  int boiling = 0;
  for (int i = 0; i < cells; ++i) {
    const double v = result(i, 1) / result(i, 0);
    const helmflash::Point cell(fuel.host().equation(helmflash::Inputs::rho_u), result(i, 0),
                                result(i, 2) / result(i, 0) - v * v / 2);
    boiling += cell[Property::Q] > 0 ? 1 : 0;
    if (i % 20 == 0)
      std::printf("x %.2f m  p %9.0f Pa  T %.2f K  Q %.4f\n", i * dx, cell[Property::p], cell[Property::T],
                  cell[Property::Q]);
  }
  std::printf("%d cells are boiling\n", boiling);
  return boiling > 0 ? 0 : 1;
}

}  // namespace

int main(int argc, char** argv) try {
  const Kokkos::ScopeGuard kokkos(argc, argv);
  return run();
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
