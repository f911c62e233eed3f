#include <helmflash/kernels/gpu/host_launches.hpp>
#include <helmflash/kernels/gpu/launch.hpp>
#include <helmflash/kernels/gpu/launches.hpp>
#include <helmflash/kernels/runtime/kokkos_compat.hpp>

namespace helmflash::detail {
namespace {

using Space = Kokkos::DefaultExecutionSpace;

template <class Kernel>
struct OnDevice {
  KOKKOS_FORCEINLINE_FUNCTION void operator()(const DeviceBatch& batch, std::ptrdiff_t row) const {
    batch.status_of(row) = Kernel::run(batch, row);
  }
};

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
  static constexpr bool for_device = true;
  const Space& space;
  const DeviceBatch& batch;
  std::int64_t rows;

  template <class Body>
  void on_every_row(const Body& body) const {
    Kokkos::parallel_for("helmflash::every_row",
                         Kokkos::RangePolicy<Space, Kokkos::IndexType<std::int64_t>>(space, 0, rows),
                         EveryRow<Body>{batch, body});
  }

  template <class Body>
  void on_waiting_rows(const Body& body, Status mark) const {
    using Functor = WaitingRows<Body>;
    Kokkos::TeamPolicy<Space> teams(space, int((rows + Functor::stretch - 1) / Functor::stretch), Kokkos::AUTO);
    // The extra bytes are for the alignment that Kokkos adds.
    Kokkos::parallel_for("helmflash::waiting_rows",
                         teams.set_scratch_size(0, Kokkos::PerTeam(Functor::scratch_bytes + 16)),
                         Functor{batch, body, rows, mark});
  }

  template <class Kernel>
  void all() const {
    on_every_row(OnDevice<Kernel>());
  }

  template <class Kernel>
  void waiting(Status mark) const {
    on_waiting_rows(OnDevice<Kernel>(), mark);
  }
};

/// A template, so that a build with no device compiles no kernel here.
template <class Launcher>
void launch_with(const Launcher& launcher, const Model& model) {
  if constexpr (has_device) {
    Launches(launcher, model, launcher.batch).run();
  } else {
    for (const auto& [kernel, mark] : HostLaunches(model, launcher.batch))
      mark ? launcher.on_waiting_rows(kernel, *mark) : launcher.on_every_row(kernel);
  }
}

}  // namespace

void launch(const Space& space, const Model& model, const DeviceBatch& batch, std::size_t rows) {
  if (rows > 0) launch_with(KokkosLauncher{space, batch, std::int64_t(rows)}, model);
}

}  // namespace helmflash::detail
