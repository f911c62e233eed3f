// One state at a time on the CPU: the instruction set `scalar`, and the states that the SIMD stages leave.
#include <algorithm>
#include <helmflash/kernels/cpu/tile.hpp>
#include <helmflash/kernels/gpu/host_launches.hpp>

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

void flash_row(const Batch& batch, std::size_t row) {
  solve_row(batch, row, [&](double x, double y, auto& scratch, auto& state) {
    return flash_point(batch.query, x, y, scratch, state);
  });
}

void run_as_loops(const HostLaunches& launches, const DeviceBatch& batch, int rows) {
  for (const auto& [kernel, mark] : launches) {
    for (int row = 0; row < rows; ++row) {
      if (!mark || batch.status_of(row) == *mark) kernel(batch, row);
    }
  }
}

}  // namespace

void finish_leftover(const Batch& batch, std::size_t row) {
  solve_row(batch, row, [&](double x, double y, auto& scratch, auto& state) {
    return SafeFlash(batch.query, scratch, state).run(x, y);
  });
}

void tile_scalar(const Batch& batch, std::size_t begin, int count) {
  if (batch.column_count > max_kernel_columns) {
    for (std::size_t row = begin; row < begin + count; ++row) flash_row(batch, row);
    return;
  }
  constexpr int chunk = 64;
  const std::size_t size = batch.element_size();
  alignas(double) char out[sizeof(double) * chunk * max_kernel_columns];
  DeviceBatch part = device_batch_for(batch.query, batch.holds_float, batch.properties, batch.column_count);
  part.out = out;
  part.column_stride = chunk;
  const HostLaunches launches(*batch.query.equation.model, part);
  for (std::size_t first = begin; first < begin + count; first += chunk) {
    const std::size_t rows = std::min<std::size_t>(chunk, begin + count - first);
    part.x = static_cast<const char*>(batch.x) + first * size;
    part.y = static_cast<const char*>(batch.y) + first * size;
    part.status = batch.status + first;
    run_as_loops(launches, part, int(rows));
    for (int c = 0; c < batch.column_count; ++c)
      std::copy_n(out + size * chunk * c, rows * size, static_cast<char*>(batch.columns[c]) + first * size);
  }
}

}  // namespace helmflash::detail
