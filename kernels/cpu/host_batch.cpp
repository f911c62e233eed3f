#include <algorithm>
#include <helmflash/kernels/cpu/host_batch.hpp>
#include <helmflash/kernels/runtime/no_traps.hpp>
#include <helmflash/kernels/flash/one_state.hpp>
#include <helmflash/kernels/flash/row.hpp>

namespace helmflash::detail {
namespace {

template <class Flash>
void solve_row(const Batch& batch, std::size_t row, const Flash& flash) {
  Isotherm<double> scratch;
  State<double> state;
  const Status status = flash(batch.read(batch.x, row), batch.read(batch.y, row), scratch, state);
  batch.status[row] = write_row(*batch.query.equation.model, status, state, scratch, batch.properties,
                                batch.column_count, [&](int column, double value) { batch.write(column, row, value); });
}

}  // namespace

std::span<const CompiledKernels> compiled_kernels() {
  static constexpr CompiledKernels all[] = {
    {InstructionSet::scalar, tile_scalar, binary_scalar, mixture_transport_scalar},
#if defined(HELMFLASH_HAS_BASELINE)
    {InstructionSet::baseline, tile_baseline, binary_baseline, mixture_transport_baseline},
#endif
#if defined(HELMFLASH_HAS_AVX2)
    {InstructionSet::avx2, tile_avx2, binary_avx2, mixture_transport_avx2},
#endif
#if defined(HELMFLASH_HAS_AVX512)
    {InstructionSet::avx512, tile_avx512, binary_avx512, mixture_transport_avx512},
#endif
  };
  return all;
}

const CompiledKernels& kernels_for(InstructionSet set) {
  return *std::ranges::find(compiled_kernels(), set, &CompiledKernels::set);
}

void finish_leftover(const Batch& batch, std::size_t row) {
  solve_row(batch, row, [&](double x, double y, auto& scratch, auto& state) {
    return SafeFlash(batch.query, scratch, state).run(x, y);
  });
}

void flash_row(const Batch& batch, std::size_t row) {
  solve_row(batch, row, [&](double x, double y, auto& scratch, auto& state) {
    return flash_point(batch.query, x, y, scratch, state);
  });
}

void run_on_host(const Batch& batch, std::size_t count, const Options& options) {
  TileKernel* kernel = kernels_for(resolve(options.instruction_set)).tile;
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
