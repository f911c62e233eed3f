// Runs a pure fluid's batch on the CPU's threads.
#pragma once

#include <helmflash/kernels/flash/batch.hpp>
#include <helmflash/kernels/fluid.hpp>

namespace helmflash::detail {

void run_on_host(const Batch& batch, std::size_t count, const Options& options);

}  // namespace helmflash::detail
