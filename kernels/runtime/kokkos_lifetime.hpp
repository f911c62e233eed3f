// Whether Kokkos is running, and which threads and devices the caller may use.
#pragma once

#include <atomic>

namespace helmflash::detail {

/// Set while a call has the host's threads. Kokkos is not stopped during that time.
inline std::atomic<bool> threads_are_busy = false;

/// OpenMP's threads do not survive a fork, and a child that waits for them hangs.
bool is_forked_child();

/// Inside such a region Kokkos can neither start nor stop, and the caller's own threads already fill the cores.
bool is_in_openmp_region();

/// Kokkos' threads belong to the thread that started it. From any other, they are missing, or OpenMP would move that
/// thread to a core of its own choice.
bool may_lead_kokkos_threads();

/// Whether Kokkos is running, and in this very process.
bool kokkos_is_usable();

/// False after `stay_on_host`.
bool device_is_allowed();

/// The number that `start_kokkos` was given, or 0.
int requested_thread_count();

}  // namespace helmflash::detail
