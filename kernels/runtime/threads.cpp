// Runs tasks on Kokkos' host threads, or on plain ones where those cannot be used.
#include <sched.h>

#include <algorithm>
#include <cstdlib>
#include <helmflash/kernels/runtime.hpp>
#include <helmflash/kernels/runtime/kokkos_compat.hpp>
#include <helmflash/kernels/runtime/kokkos_lifetime.hpp>
#include <thread>

namespace helmflash {
namespace {

using HostSpace = Kokkos::DefaultHostExecutionSpace;

/// Those that the calling thread may use. Threads that it starts inherit them.
int allowed_cores() {
#if defined(__linux__)
  if (cpu_set_t allowed; sched_getaffinity(0, sizeof allowed, &allowed) == 0) return CPU_COUNT(&allowed);
#endif
  return int(std::max(std::thread::hardware_concurrency(), 1U));
}

/// What `start_kokkos` was told, or OMP_NUM_THREADS, or else every allowed core.
int plain_thread_count() {
  if (const int requested = detail::requested_thread_count(); requested > 0) return requested;
  const char* given = std::getenv("OMP_NUM_THREADS");
  return given != nullptr && std::atoi(given) > 0 ? std::atoi(given) : allowed_cores();
}

template <class Work>
void run_on_plain_threads(std::size_t most, const Work& work) {
  const auto workers = std::min<std::size_t>(most, std::min(plain_thread_count(), allowed_cores()));
  std::vector<std::jthread> helpers;
  try {
    while (helpers.size() + 1 < workers) helpers.emplace_back(work, 0);
  } catch (const std::exception&) {
    // Those that did start share the work.
  }
  work(0);
}

template <class Work>
void run_on_kokkos_threads(int most, const Work& work) {
  const int available = HostSpace().concurrency();
  const int workers = std::max(most > 0 ? std::min(most, available) : available, 1);
  const auto launch = [&](const auto& space) {
    Kokkos::parallel_for("helmflash::tiles", Kokkos::RangePolicy<std::decay_t<decltype(space)>>(space, 0, workers),
                         work);
    space.fence();
  };
  workers == 1 ? launch(detail::OneThreadSpace()) : launch(HostSpace());
}

}  // namespace

RuntimeInfo runtime_info() {
  if (detail::may_lead_kokkos_threads()) start_kokkos();
  const int threads = detail::is_forked_child()                                         ? 1
                      : detail::may_lead_kokkos_threads() && detail::kokkos_is_usable() ? int(HostSpace().concurrency())
                                                                                        : plain_thread_count();
  const char* space = Kokkos::DefaultExecutionSpace::name();
  if (!detail::device_is_allowed()) space = HostSpace::name();
  return {std::to_string(KOKKOS_VERSION / 10000) + "." + std::to_string(KOKKOS_VERSION / 100 % 100) + "." +
              std::to_string(KOKKOS_VERSION % 100),
          space, HostSpace::name(), resolve(InstructionSet::automatic), threads};
}

void parallel_tasks(std::size_t count, int threads, const std::function<void(std::size_t)>& task) {
  // Workers draw tasks from one counter: tasks differ in cost, and a shared machine's cores in speed.
  std::atomic<std::size_t> next = 0;
  const auto work = [&](int /*worker*/) {
    for (std::size_t i = next++; i < count; i = next++) task(i);
  };
  if (count <= 1 || detail::is_forked_child() || detail::is_in_openmp_region()) return work(0);
  const bool leads = detail::may_lead_kokkos_threads();
  // In a GPU build, starting Kokkos would claim the device, and fail where there is none.
  if (leads && !detail::has_device) start_kokkos();
  if (detail::threads_are_busy.exchange(true)) return work(0);
  if (leads && detail::kokkos_is_usable()) {
    run_on_kokkos_threads(threads, work);
  } else {
    run_on_plain_threads(threads > 0 ? std::min<std::size_t>(threads, count) : count, work);
  }
  detail::threads_are_busy = false;
}

}  // namespace helmflash
