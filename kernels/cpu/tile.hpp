// The unit of work of a CPU thread. tile.cpp is compiled once for each instruction set, with no Kokkos or
// standard-library code, so that no inline function built for a newer CPU can reach an older one.
#pragma once

#include <cstddef>
#include <helmflash/kernels/flash/batch.hpp>

namespace helmflash::detail {

/// Evaluates `count` states from `begin` on.
using TileKernel = void(const Batch& batch, std::size_t begin, int count);

TileKernel tile_scalar, tile_baseline, tile_avx2, tile_avx512;

/// Whether `tile_avx512` was built on SIMDe, as one test does, so that any CPU runs it.
extern const bool avx512_is_emulated;

/// The safeguarded flash, for a row that the stages left.
void finish_leftover(const Batch& batch, std::size_t row);
}  // namespace helmflash::detail
