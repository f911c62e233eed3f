// Runs a batch whose arrays are in host memory on the device.
#pragma once

#include <cstddef>
#include <helmflash/kernels/flash/batch.hpp>

namespace helmflash::detail {

/// Returns false, having done nothing, in a build with no device, after `stay_on_host`, and where `run_staged` does.
/// `fluid` is a number that no other fluid has.
bool run_on_device(const Batch& batch, std::uint64_t fluid, std::size_t count);

/// The same on Kokkos' default execution space, whichever that is. False in a forked child, which inherits neither a
/// device's context nor threads, and once Kokkos has ended.
bool run_staged(const Batch& batch, std::uint64_t fluid, std::size_t count);

}  // namespace helmflash::detail
