#include <helmflash/core/error.hpp>
#include <helmflash/kernels/runtime/kokkos_compat.hpp>
#include <helmflash/kernels/cpu/tile.hpp>
#include <helmflash/kernels/gpu/launch.hpp>
#include <helmflash/kernels/gpu/launches.hpp>

namespace helmflash::detail {
namespace {

using Space = Kokkos::DefaultExecutionSpace;

/// One copy of each kernel serves every launcher on the host.
template <class Kernel>
__attribute__((noinline)) void run_on_host(const DeviceBatch& batch, std::ptrdiff_t row) {
  batch.status_of(row) = Kernel::run(batch, row);
}

template <class Kernel>
struct OnDevice {
  KOKKOS_FORCEINLINE_FUNCTION void operator()(const DeviceBatch& batch, std::ptrdiff_t row) const {
    batch.status_of(row) = Kernel::run(batch, row);
  }
};

using OnHost = void (*)(const DeviceBatch&, std::ptrdiff_t);

template <class Body>
struct EveryRow {
  DeviceBatch batch;
  Body body;
  KOKKOS_FUNCTION void operator()(std::int64_t row) const { body(batch, row); }
};

/// A team lists the few rows of its stretch that wait, and shares them out. So its lanes are busy, and the call needs
/// neither memory of its own nor a word with the host.
template <class Body>
struct WaitingRows {
  static constexpr int stretch = 4096;
  static constexpr std::size_t scratch_bytes = sizeof(int) + stretch * sizeof(std::uint16_t);
  DeviceBatch batch;
  Body body;
  std::int64_t rows;
  Status mark;

  KOKKOS_FUNCTION void operator()(const Kokkos::TeamPolicy<Space>::member_type& team) const {
    auto* count = static_cast<int*>(team.team_scratch(0).get_shmem(std::size_t{scratch_bytes}));
    auto* list = reinterpret_cast<std::uint16_t*>(count + 1);
    const std::int64_t first = std::int64_t{stretch} * team.league_rank();
    if (team.team_rank() == 0) *count = 0;
    team.team_barrier();
    for (int i = team.team_rank(); i < stretch && first + i < rows; i += team.team_size()) {
      if (batch.status_of(first + i) == mark) list[Kokkos::atomic_fetch_add(count, 1)] = std::uint16_t(i);
    }
    team.team_barrier();
    for (int k = team.team_rank(); k < *count; k += team.team_size()) body(batch, first + list[k]);
  }
};

struct KokkosLauncher {
  static constexpr bool for_device = has_device;
  const Space& space;
  const DeviceBatch& batch;
  std::int64_t rows;

  template <class Kernel>
  static auto body() {
    if constexpr (for_device) {
      return OnDevice<Kernel>();
    } else {
      return OnHost(run_on_host<Kernel>);
    }
  }

  template <class Kernel>
  void all() const {
    Kokkos::parallel_for("helmflash::every_row",
                         Kokkos::RangePolicy<Space, Kokkos::IndexType<std::int64_t>>(space, 0, rows),
                         EveryRow<decltype(body<Kernel>())>{batch, body<Kernel>()});
  }

  template <class Kernel>
  void waiting(Status mark) const {
    using Functor = WaitingRows<decltype(body<Kernel>())>;
    Kokkos::TeamPolicy<Space> teams(space, int((rows + Functor::stretch - 1) / Functor::stretch), Kokkos::AUTO);
    // With room for the alignment that Kokkos adds.
    Kokkos::parallel_for("helmflash::waiting_rows",
                         teams.set_scratch_size(0, Kokkos::PerTeam(Functor::scratch_bytes + 16)),
                         Functor{batch, body<Kernel>(), rows, mark});
  }
};

/// The same launches as plain loops, for the instruction set `scalar`.
struct LoopLauncher {
  static constexpr bool for_device = false;
  const DeviceBatch& batch;
  int rows;

  template <class Kernel>
  void all() const {
    for (int row = 0; row < rows; ++row) run_on_host<Kernel>(batch, row);
  }

  template <class Kernel>
  void waiting(Status mark) const {
    for (int row = 0; row < rows; ++row) {
      if (batch.status_of(row) == mark) run_on_host<Kernel>(batch, row);
    }
  }
};

}  // namespace

DeviceBatch device_batch_for(const Query& query, bool single, const Property* properties, int count) {
  if (count > max_kernel_columns) throw InputError("one call on a device takes at most 64 properties");
  DeviceBatch batch{query, single, nullptr, nullptr, nullptr, nullptr, 1, 1, 1, 0, 1, count, {}};
  std::copy_n(properties, count, batch.properties);
  return batch;
}

void launch(const Space& space, const Model& model, const DeviceBatch& batch, std::size_t rows) {
  if (rows > 0) Launches(KokkosLauncher{space, batch, std::int64_t(rows)}, model, batch).run();
}

void tile_scalar(const Batch& batch, std::size_t begin, int count) {
  if (batch.column_count > max_kernel_columns) {
    for (std::size_t row = begin; row < begin + count; ++row) flash_row(batch, row);
    return;
  }
  constexpr int chunk = 64;
  const std::size_t size = batch.element_size();
  alignas(double) char out[sizeof(double) * chunk * max_kernel_columns];
  DeviceBatch part = device_batch_for(batch.query, batch.single, batch.properties, batch.column_count);
  part.out = out;
  part.column_stride = chunk;
  for (std::size_t first = begin; first < begin + count; first += chunk) {
    const std::size_t rows = std::min<std::size_t>(chunk, begin + count - first);
    part.x = static_cast<const char*>(batch.x) + first * size;
    part.y = static_cast<const char*>(batch.y) + first * size;
    part.status = batch.status + first;
    Launches(LoopLauncher{part, int(rows)}, *batch.query.equation.model, part).run();
    for (int c = 0; c < batch.column_count; ++c)
      std::copy_n(out + size * chunk * c, rows * size, static_cast<char*>(batch.columns[c]) + first * size);
  }
}

}  // namespace helmflash::detail
