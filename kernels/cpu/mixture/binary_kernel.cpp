// Compiled once for each instruction set, like tile.cpp.
#include <helmflash/kernels/cpu/mixture/binary_lanes.hpp>
#include <helmflash/kernels/cpu/packs/elementary.hpp>

namespace helmflash::detail {

void HELMFLASH_BINARY_KERNEL(const MixtureBatch& batch, Form form, BinaryRow* const* rows, int count) {
  // Packs of three or four registers are no faster.
  solve_binary_rows<Pack<double, 2>>(batch, form, rows, count);
}

}  // namespace helmflash::detail
