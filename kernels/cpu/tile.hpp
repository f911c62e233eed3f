// The unit of work of a CPU thread. tile.cpp is compiled once for each instruction set, with no Kokkos or
// standard-library code, so that no inline function built for a newer CPU can reach an older one.
#pragma once

#include <cstddef>
#include <helmflash/kernels/flash/domain.hpp>

namespace helmflash::detail {

inline constexpr int tile_size = 2048;

/// One call's arrays, in host memory.
struct Batch {
  Query query;
  const double* x;
  const double* y;
  int column_count;
  const Property* properties;
  double* const* columns;
  Status* status;
};

/// A point that the fast flashes left to the safeguarded one.
struct Leftover {
  double x, y;
  int index;  ///< Within the tile.
};

/// Evaluates up to `tile_size` points from `begin` on, and returns how many are left over.
using TileKernel = int(const Batch& batch, std::size_t begin, int count, Leftover* leftovers);

TileKernel tile_baseline, tile_avx2, tile_avx512;

}  // namespace helmflash::detail
