// A fluid's tables in a device's memory.
#pragma once

#include <Kokkos_Core.hpp>
#include <helmflash/kernels/flash/equation.hpp>

namespace helmflash::detail {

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
