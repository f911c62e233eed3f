// Runs a batch whose arrays are in host memory.
#pragma once

#include <helmflash/kernels/cpu/tile.hpp>
#include <helmflash/kernels/runtime.hpp>

namespace helmflash::detail {

Query make_query(const Equation& equation, FlashOptions options, const Property* properties, int count);

void run_on_host(const Batch& batch, std::size_t count, InstructionSet set, int threads);

/// If Kokkos has a device, runs the batch there and returns true.
bool run_on_device(const Batch& batch, std::size_t count);

}  // namespace helmflash::detail
