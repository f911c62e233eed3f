// No fmt here: a CUDA build sends this file to nvcc, which cannot compile fmt 9.
#include <pthread.h>
#include <sched.h>

#include <algorithm>
#include <atomic>
#include <cstdlib>
#include <helmflash/core/error.hpp>
#include <helmflash/kernels/cpu/host_batch.hpp>
#include <helmflash/kernels/cpu/kokkos_compat.hpp>
#include <helmflash/kernels/cpu/tile.hpp>
#include <helmflash/kernels/runtime.hpp>
#include <mutex>
#include <thread>

namespace helmflash {
namespace {

using HostSpace = Kokkos::DefaultHostExecutionSpace;

// OpenMP's threads do not survive a fork, and a child that waits for them hangs.
std::atomic<bool> is_forked_child = false;
const int fork_watch = pthread_atfork(nullptr, nullptr, [] { is_forked_child = true; });

std::atomic<bool> threads_are_busy = false;
std::thread::id kokkos_owner;

std::atomic<bool> device_is_off = false;
std::atomic<int> plain_threads = 0;

void stop_kokkos() {
  const bool may = detail::any_thread_may_finalize || kokkos_owner == std::this_thread::get_id();
  if (may && !is_forked_child && !threads_are_busy && Kokkos::is_initialized()) Kokkos::finalize();
}

InstructionSet default_instruction_set() {
  const char* name = std::getenv("HELMFLASH_ISA");
  if (name == nullptr || *name == '\0') return available_instruction_sets().back();
  for (const auto set :
       {InstructionSet::scalar, InstructionSet::baseline, InstructionSet::avx2, InstructionSet::avx512}) {
    if (name_of(set) == name) return set;
  }
  throw InputError(std::string("HELMFLASH_ISA is '") + name + "'; use scalar, baseline, avx2 or avx512");
}

/// What `start_kokkos` was told, or OMP_NUM_THREADS, or else the cores that this process may use.
int plain_thread_count() {
  if (plain_threads > 0) return plain_threads;
  if (const char* given = std::getenv("OMP_NUM_THREADS"); given != nullptr && std::atoi(given) > 0)
    return std::atoi(given);
#if defined(__linux__)
  if (cpu_set_t allowed; sched_getaffinity(0, sizeof allowed, &allowed) == 0) return CPU_COUNT(&allowed);
#endif
  return int(std::max(std::thread::hardware_concurrency(), 1U));
}

}  // namespace

bool detail::kokkos_is_usable() { return !is_forked_child && Kokkos::is_initialized(); }

bool detail::device_is_allowed() { return !device_is_off; }

void stay_on_host() { device_is_off = true; }

std::string_view name_of(InstructionSet set) {
  constexpr std::array<std::string_view, 5> names{"automatic", "scalar", "baseline", "avx2", "avx512"};
  return names.at(std::size_t(set));
}

std::vector<InstructionSet> available_instruction_sets() {
  std::vector<InstructionSet> sets{InstructionSet::scalar, InstructionSet::baseline};
#if defined(HELMFLASH_X86)
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && __builtin_cpu_supports("bmi")) {
    sets.push_back(InstructionSet::avx2);
    if (detail::avx512_is_emulated || (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq")))
      sets.push_back(InstructionSet::avx512);
  }
#endif
  return sets;
}

InstructionSet resolve(InstructionSet wanted) {
  static const InstructionSet widest = available_instruction_sets().back();
  static const InstructionSet fallback = default_instruction_set();
  const InstructionSet set = wanted == InstructionSet::automatic ? fallback : wanted;
  if (set > widest) throw InputError("this CPU cannot run " + std::string(name_of(set)));
  return set;
}

void start_kokkos(int threads) {
  static std::once_flag started;
  if (is_forked_child) return;
  if (detail::has_device && device_is_off) {
    if (threads > 0) plain_threads = threads;
    return;
  }
  std::call_once(started, [&] {
    if (Kokkos::is_initialized() || detail::kokkos_has_ended()) return;
    detail::initialize_kokkos(threads);
    kokkos_owner = std::this_thread::get_id();
    std::atexit(stop_kokkos);
  });
}

RuntimeInfo runtime_info() {
  start_kokkos();
  const int threads = detail::kokkos_is_usable()               ? int(HostSpace().concurrency())
                      : detail::has_device && !is_forked_child ? plain_thread_count()
                                                               : 1;
  const char* space = Kokkos::DefaultExecutionSpace::name();
  if (device_is_off) space = HostSpace::name();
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
  if (count <= 1 || is_forked_child) return work(0);
  if (detail::has_device && !Kokkos::is_initialized()) {
    // Starting Kokkos would claim the device, and fail where there is none.
    std::vector<std::jthread> helpers(std::min<std::size_t>(threads > 0 ? threads : plain_thread_count(), count) - 1);
    for (std::jthread& helper : helpers) helper = std::jthread(work, 0);
    return work(0);
  }
  start_kokkos();
  if (!detail::kokkos_is_usable() || threads_are_busy.exchange(true)) return work(0);
  const int available = HostSpace().concurrency();
  const int workers = std::max(threads > 0 ? std::min(threads, available) : available, 1);
  const auto launch = [&](const auto& space) {
    Kokkos::parallel_for("helmflash::tiles", Kokkos::RangePolicy<std::decay_t<decltype(space)>>(space, 0, workers),
                         work);
    space.fence();
  };
  workers == 1 ? launch(detail::OneThreadSpace()) : launch(HostSpace());
  threads_are_busy = false;
}

}  // namespace helmflash
