// The general kernel for Views of any type, on an execution space other than Kokkos' default.
#pragma once

#include <Kokkos_Core.hpp>
#include <helmflash/kernels/exact_math.hpp>
#include <helmflash/kernels/gpu/kernels.hpp>

namespace helmflash::detail {

template <class X, class Y, class Out, class Statuses>
struct PointwiseKernel {
  Query query;
  X x;
  Y y;
  Out out;
  Statuses status;
  int count;
  Property properties[max_kernel_columns];

  KOKKOS_FUNCTION void operator()(std::int64_t row) const {
#ifdef HELMFLASH_ON_DEVICE
    status(row) = pointwise_row(query, x(row), y(row), properties, count,
                                [&](int column, double value) { out(row, column) = value; });
#else
    double values[max_kernel_columns];
    status(row) = pointwise_row_in_library(query, x(row), y(row), properties, count, values);
    for (int column = 0; column < count; ++column) out(row, column) = values[column];
#endif
  }
};

/// `query.equation` must point into memory that `space` can read.
template <class Space, class X, class Y, class Out, class Statuses>
void launch_pointwise(const Space& space, const Query& query, std::size_t rows, const X& x, const Y& y,
                      const Property* properties, int count, const Out& out, const Statuses& status) {
  PointwiseKernel<X, Y, Out, Statuses> kernel{query, x, y, out, status, count, {}};
  for (int c = 0; c < count; ++c) kernel.properties[c] = properties[c];
  Kokkos::parallel_for("helmflash::pointwise",
                       Kokkos::RangePolicy<Space, Kokkos::IndexType<std::int64_t>>(space, 0, std::int64_t(rows)),
                       kernel);
}

}  // namespace helmflash::detail
