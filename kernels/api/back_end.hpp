// Chooses between the device and the CPU for a pure fluid's batch of host arrays.
#pragma once

#include <helmflash/kernels/flash/batch.hpp>
#include <helmflash/kernels/fluid.hpp>

namespace helmflash::detail {

/// `fluid` is a number that no other fluid has.
void run_kernels(const Batch& batch, std::uint64_t fluid, std::size_t count, const Options& options);

}  // namespace helmflash::detail
