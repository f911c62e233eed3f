// One point for each thread: the kernel of a GPU, which any execution space can run.
#pragma once

#include <Kokkos_Core.hpp>
#include <helmflash/kernels/point.hpp>

namespace helmflash::detail {

/// Properties travel inside the kernel's arguments.
inline constexpr int max_kernel_columns = 64;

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
    Isotherm<double> scratch;
    Attempt<double> attempt;
    const Status solved = flash_point(query, x(row), y(row), scratch, attempt);
    status(row) = write_row(*query.equation.model, solved, attempt.state, scratch, properties, count,
                            [&](int column, double value) { out(row, column) = value; });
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

/// A copy of one of the pointer-free tables in a memory space.
template <class MemorySpace, class Space, class Table>
Kokkos::View<char*, MemorySpace> upload(const Space& space, const Table* table) {
  if (table == nullptr) return {};
  Kokkos::View<char*, MemorySpace> copy(Kokkos::view_alloc(Kokkos::WithoutInitializing, "helmflash::table"),
                                        sizeof(Table));
  const Kokkos::View<const char*, Kokkos::HostSpace, Kokkos::MemoryUnmanaged> source(
      reinterpret_cast<const char*>(table), sizeof(Table));
  Kokkos::deep_copy(space, copy, source);
  space.fence();
  return copy;
}

inline Equation equation_in(const char* model, const char* guesses, Inputs inputs) {
  return {reinterpret_cast<const Model*>(model), reinterpret_cast<const Guesses*>(guesses), inputs};
}

}  // namespace helmflash::detail
