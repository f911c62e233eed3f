// Runs a batch on the CPU.
#pragma once

#include <helmflash/kernels/cpu/mixture/binary_rows.hpp>
#include <helmflash/kernels/cpu/tile.hpp>
#include <helmflash/kernels/cpu/mixture/transport_rows.hpp>
#include <helmflash/kernels/fluid.hpp>
#include <span>

namespace helmflash::detail {

struct CompiledKernels {
  InstructionSet set;
  TileKernel* tile;
  BinaryKernel* binary;
  TransportKernel* mixture_transport;
};

/// Those of this build, narrowest first.
std::span<const CompiledKernels> compiled_kernels();
/// `set` is among those.
const CompiledKernels& kernels_for(InstructionSet set);

void run_on_host(const Batch& batch, std::size_t count, const Options& options);

/// Whether Kokkos is running, and in this very process.
bool kokkos_is_usable();
/// False after `stay_on_host`.
bool device_is_allowed();

}  // namespace helmflash::detail
