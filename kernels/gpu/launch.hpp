// The batch kernels on Kokkos' default execution space. They are compiled into the library, once.
#pragma once

#include <Kokkos_Core.hpp>
#include <helmflash/kernels/gpu/kernels.hpp>

namespace helmflash::detail {

/// Asynchronous on a device. `model` is the host's copy of the one that `batch` points to.
void launch(const Kokkos::DefaultExecutionSpace& space, const Model& model, const DeviceBatch& batch, std::size_t rows);

}  // namespace helmflash::detail
