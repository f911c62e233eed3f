// What `MixturePoint` runs on the host, compiled with the library's flags.
#include <helmflash/kernels/mixture_point.hpp>
#include <helmflash/kernels/runtime/no_traps.hpp>

namespace helmflash {

void MixturePoint::solve_in_library(Inputs inputs, double x, double y, FlashOptions options) {
  const detail::NoKernelTraps while_in_kernel;
  solve(inputs, x, y, options);
}

double MixturePoint::value_in_library(Property which) const {
  const detail::NoKernelTraps while_in_kernel;
  return value_of(which);
}

}  // namespace helmflash
