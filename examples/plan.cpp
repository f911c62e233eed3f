// A solver's inner loop: a flash that is prepared once, and run on the solver's own cells where they lie.
#include <cstdio>
#include <helmflash/kernels/plan.hpp>

int main() try {
  using helmflash::Property;
  const helmflash::Plan flash(helmflash::Fluid("n-dodecane"), helmflash::Inputs::T_rho, {Property::p, Property::w});

  // Each cell holds T, rho, p and w, so each of them has a stride of 4.
  constexpr std::size_t cells = 2;
  double fields[4 * cells] = {300, 749.473296, 0, 0, 500, 681.33936, 0, 0};
  double* const out[] = {fields + 2, fields + 3};
  helmflash::Status status[cells];
  flash.operator()<double>(cells, {fields, 4}, {fields + 1, 4}, {out, 4}, {status});
  for (std::size_t i = 0; i < cells; ++i) {
    if (status[i] != helmflash::Status::ok) return 1;
    std::printf("p = %.4f MPa, w = %.3f m/s\n", fields[4 * i + 2] / 1e6, fields[4 * i + 3]);
  }
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
