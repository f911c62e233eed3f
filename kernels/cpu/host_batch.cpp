#include <algorithm>
#include <helmflash/kernels/cpu/host_batch.hpp>
#include <helmflash/kernels/point.hpp>

namespace helmflash::detail {
namespace {

TileKernel* kernel_for([[maybe_unused]] InstructionSet set) {
#if defined(HELMFLASH_X86)
  if (set == InstructionSet::avx512) return tile_avx512;
  if (set == InstructionSet::avx2) return tile_avx2;
#endif
  return tile_baseline;
}

void run_tile(const Batch& batch, std::size_t begin, int count, InstructionSet set) {
  Isotherm<double> scratch;
  Attempt<double> attempt;
  const auto write = [&](std::size_t row, Status status) {
    batch.status[row] =
        write_row(*batch.query.equation.model, status, attempt.state, scratch, batch.properties, batch.column_count,
                  [&](int column, double value) { batch.columns[column][row] = value; });
  };
  if (set == InstructionSet::scalar) {
    for (std::size_t row = begin; row < begin + count; ++row)
      write(row, flash_point(batch.query, batch.x[row], batch.y[row], scratch, attempt));
    return;
  }
  Leftover leftovers[tile_size];
  const int left = kernel_for(set)(batch, begin, count, leftovers);
  for (int i = 0; i < left; ++i) {
    write(begin + leftovers[i].index,
          SafeFlash(batch.query, scratch, attempt.state).run(leftovers[i].x, leftovers[i].y));
  }
}

}  // namespace

Query make_query(const Equation& equation, FlashOptions options, const Property* properties, int count) {
  return {equation, options,
          is_given(equation.inputs, Property::s) || std::any_of(properties, properties + count, needs_entropy)};
}

void run_on_host(const Batch& batch, std::size_t count, InstructionSet set, int threads) {
  const InstructionSet chosen = resolve(set);
  parallel_tasks((count + tile_size - 1) / tile_size, threads, [&](std::size_t tile) {
    const std::size_t begin = tile * tile_size;
    run_tile(batch, begin, int(std::min<std::size_t>(tile_size, count - begin)), chosen);
  });
}

}  // namespace helmflash::detail
