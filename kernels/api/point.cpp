// What `Point` runs on the host, compiled with the library's flags.
#include <helmflash/kernels/gpu/pointwise_row.hpp>
#include <helmflash/kernels/point.hpp>
#include <helmflash/kernels/runtime/no_traps.hpp>

namespace helmflash {

void Point::solve_in_library(const detail::Query& query, double x, double y) {
  const detail::NoKernelTraps while_in_kernel;
  solve(query, x, y);
}

double Point::value_in_library(Property which) const {
  const detail::NoKernelTraps while_in_kernel;
  return value_of(which);
}

Status detail::pointwise_row_in_library(const Query& query, double x, double y, const Property* properties, int count,
                                        double* values) {
  const NoKernelTraps while_in_kernel;
  return pointwise_row(query, x, y, properties, count, [&](int column, double value) { values[column] = value; });
}

}  // namespace helmflash
