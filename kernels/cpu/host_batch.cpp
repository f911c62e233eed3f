#include <algorithm>
#include <helmflash/kernels/cpu/dispatch.hpp>
#include <helmflash/kernels/cpu/host_batch.hpp>
#include <helmflash/kernels/runtime/no_traps.hpp>

namespace helmflash::detail {
void run_on_host(const Batch& batch, std::size_t count, const Options& options) {
  TileKernel* kernel = kernels_for(options.instruction_set).tile;
  // A long tile spreads the cost of its last, half-empty blocks; many tiles keep the threads even.
  const std::size_t size = 2048 * std::clamp<std::size_t>(count / 32768, 1, 8);
  // In a long batch, a first tile of a few rows lets the others store whole cache lines.
  const std::size_t lead = count > 4 * size && batch.column_count > 0
                               ? -reinterpret_cast<std::uintptr_t>(batch.columns[0]) % 64 / batch.element_size()
                               : 0;
  const std::size_t tiles = (count - lead + size - 1) / size;
  parallel_tasks(tiles + (lead > 0 ? 1 : 0), options.threads, [&](std::size_t tile) {
    if (says_yes(options.is_cancelled)) return;
    const NoKernelTraps while_in_kernel;
    if (tile == tiles) return kernel(batch, 0, int(lead));
    const std::size_t begin = lead + tile * size;
    kernel(batch, begin, int(std::min(size, count - begin)));
  });
}

}  // namespace helmflash::detail
