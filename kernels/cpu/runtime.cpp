// No fmt here: a CUDA build sends this file to nvcc, which cannot compile fmt 9.
#include <pthread.h>

#include <algorithm>
#include <atomic>
#include <cstdlib>
#include <helmflash/core/error.hpp>
#include <helmflash/kernels/cpu/kokkos_compat.hpp>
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

}  // namespace

std::string_view name_of(InstructionSet set) {
  constexpr std::array<std::string_view, 5> names{"automatic", "scalar", "baseline", "avx2", "avx512"};
  return names.at(std::size_t(set));
}

std::vector<InstructionSet> available_instruction_sets() {
  std::vector<InstructionSet> sets{InstructionSet::scalar, InstructionSet::baseline};
#if defined(HELMFLASH_X86)
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
    sets.push_back(InstructionSet::avx2);
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq")) sets.push_back(InstructionSet::avx512);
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
  std::call_once(started, [&] {
    if (Kokkos::is_initialized() || detail::kokkos_has_ended()) return;
    detail::initialize_kokkos(threads);
    kokkos_owner = std::this_thread::get_id();
    std::atexit(stop_kokkos);
  });
}

RuntimeInfo runtime_info() {
  start_kokkos();
  return {std::to_string(KOKKOS_VERSION / 10000) + "." + std::to_string(KOKKOS_VERSION / 100 % 100) + "." +
              std::to_string(KOKKOS_VERSION % 100),
          Kokkos::DefaultExecutionSpace::name(), HostSpace::name(), resolve(InstructionSet::automatic),
          Kokkos::is_initialized() && !is_forked_child ? int(HostSpace().concurrency()) : 1};
}

void parallel_tasks(std::size_t count, int threads, const std::function<void(std::size_t)>& task) {
  // Workers draw tasks from one counter: tasks differ in cost, and a shared machine's cores in speed.
  std::atomic<std::size_t> next = 0;
  const auto work = [&](int /*worker*/) {
    for (std::size_t i = next++; i < count; i = next++) task(i);
  };
  if (count > 1) start_kokkos();
  if (count <= 1 || is_forked_child || !Kokkos::is_initialized() || threads_are_busy.exchange(true)) return work(0);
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
