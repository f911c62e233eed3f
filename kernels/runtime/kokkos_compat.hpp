// The differences between Kokkos 3.4 and the current release.
#pragma once

#include <Kokkos_Core.hpp>
#include <array>

namespace helmflash::detail {

inline constexpr bool has_device =
    !Kokkos::SpaceAccessibility<Kokkos::DefaultExecutionSpace, Kokkos::HostSpace>::accessible;

inline void initialize_kokkos(int threads) {
#if KOKKOS_VERSION >= 30700
  Kokkos::InitializationSettings settings;
  settings.set_disable_warnings(true);
  if (threads > 0) settings.set_num_threads(threads);
#else
  Kokkos::InitArguments settings;
  settings.disable_warnings = true;
  if (threads > 0) settings.num_threads = threads;
#endif
  Kokkos::initialize(settings);
}

/// Kokkos cannot be started a second time; releases before 3.7 cannot tell that they have been stopped.
inline bool kokkos_has_ended() {
#if KOKKOS_VERSION >= 30700
  return Kokkos::is_finalized();
#else
  return false;
#endif
}

/// Before 3.7 the OpenMP back end belongs to the thread that started it.
inline constexpr bool any_thread_may_finalize = KOKKOS_VERSION >= 30700;

/// Two queues of work that a device can overlap; on the host, or in an old release, the same one twice.
template <class Space>
std::array<Space, 2> two_streams(const Space& space) {
#if KOKKOS_VERSION >= 30700
  if constexpr (!Kokkos::SpaceAccessibility<Space, Kokkos::HostSpace>::accessible) {
    const auto parts = Kokkos::Experimental::partition_space(space, 1, 1);
    return {parts[0], parts[1]};
  }
#endif
  return {space, space};
}

/// For a single worker: the idle threads of a parallel space would spin beside it.
#if defined(KOKKOS_ENABLE_SERIAL)
using OneThreadSpace = Kokkos::Serial;
#else
using OneThreadSpace = Kokkos::DefaultHostExecutionSpace;
#endif

/// Host memory from which a device can copy while it computes.
#if defined(KOKKOS_HAS_SHARED_HOST_PINNED_SPACE)
using PinnedSpace = Kokkos::SharedHostPinnedSpace;
#else
using PinnedSpace = Kokkos::HostSpace;
#endif

}  // namespace helmflash::detail
