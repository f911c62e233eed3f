// The kernels of each instruction set that this build has.
#pragma once

#include <helmflash/kernels/cpu/mixture/kernels.hpp>
#include <helmflash/kernels/cpu/tile.hpp>
#include <helmflash/kernels/runtime.hpp>

namespace helmflash::detail {

struct CompiledKernels {
  InstructionSet set;
  TileKernel* tile;
  MixtureKernels mixture;
};

/// Throws an InputError if this CPU or this build lacks that set.
const CompiledKernels& kernels_for(InstructionSet set);

}  // namespace helmflash::detail
