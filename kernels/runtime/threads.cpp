// No fmt here: a CUDA build sends this file to nvcc, which cannot compile fmt 9.
#include <pthread.h>
#include <sched.h>
#include <unistd.h>
#if defined(_OPENMP)
#include <omp.h>
#endif

#include <algorithm>
#include <atomic>
#include <cstdlib>
#include <helmflash/core/error.hpp>
#include <helmflash/kernels/cpu/host_batch.hpp>
#include <helmflash/kernels/runtime/kokkos_compat.hpp>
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
std::atomic<bool> we_started_kokkos = false;
thread_local bool started_kokkos_here = false;

std::atomic<bool> device_is_off = false;
std::atomic<int> plain_threads = 0;

/// There Kokkos can neither start nor stop, and the caller's own threads already fill the cores.
bool is_in_openmp_region() {
#if defined(_OPENMP)
  return omp_get_level() > 0;
#else
  return false;
#endif
}

bool is_main_thread() {
#if defined(__linux__)
  return gettid() == getpid();
#else
  return pthread_main_np() != 0;
#endif
}

/// Kokkos' threads belong to the thread that started it. From any other, they are missing, or OpenMP would move that
/// thread to a core of its own choice.
bool may_lead_kokkos_threads() {
  return !is_forked_child && !is_in_openmp_region() && (we_started_kokkos ? started_kokkos_here : is_main_thread());
}

void stop_kokkos() {
  const bool may = (detail::any_thread_may_finalize || started_kokkos_here) && !is_in_openmp_region();
  if (may && !is_forked_child && !threads_are_busy && Kokkos::is_initialized()) Kokkos::finalize();
}

bool cpu_runs(InstructionSet set) {
  if (set <= InstructionSet::baseline) return true;
#if defined(HELMFLASH_HAS_AVX512)
  if (set == InstructionSet::avx512 && !detail::avx512_is_emulated &&
      !(__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq")))
    return false;
#endif
#if defined(__x86_64__)
  return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && __builtin_cpu_supports("bmi");
#else
  return false;
#endif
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

/// Those that the calling thread may use. Threads that it starts inherit them.
int allowed_cores() {
#if defined(__linux__)
  if (cpu_set_t allowed; sched_getaffinity(0, sizeof allowed, &allowed) == 0) return CPU_COUNT(&allowed);
#endif
  return int(std::max(std::thread::hardware_concurrency(), 1U));
}

/// What `start_kokkos` was told, or OMP_NUM_THREADS, or else every allowed core.
int plain_thread_count() {
  if (plain_threads > 0) return plain_threads;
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

bool detail::kokkos_is_usable() { return !is_forked_child && Kokkos::is_initialized(); }

bool detail::device_is_allowed() { return !device_is_off; }

void stay_on_host() { device_is_off = true; }

std::string_view name_of(InstructionSet set) {
  constexpr std::array<std::string_view, 5> names{"automatic", "scalar", "baseline", "avx2", "avx512"};
  return names.at(std::size_t(set));
}

std::vector<InstructionSet> available_instruction_sets() {
  std::vector<InstructionSet> sets;
  for (const detail::CompiledKernels& kernels : detail::compiled_kernels()) {
    if (cpu_runs(kernels.set)) sets.push_back(kernels.set);
  }
  return sets;
}

InstructionSet resolve(InstructionSet wanted) {
  // A bit for each set, as a daemon thread may still ask after a static vector has been destroyed.
  static const unsigned available = [] {
    unsigned bits = 0;
    for (const InstructionSet set : available_instruction_sets()) bits |= 1U << unsigned(set);
    return bits;
  }();
  static const InstructionSet fallback = default_instruction_set();
  const InstructionSet set = wanted == InstructionSet::automatic ? fallback : wanted;
  if ((available >> unsigned(set) & 1U) == 0)
    throw InputError("this CPU cannot run " + std::string(name_of(set)) + ", or this build lacks it");
  return set;
}

void start_kokkos(int threads) {
  static std::once_flag started;
  if (threads > 0 && !we_started_kokkos) plain_threads = threads;
  if (is_forked_child || is_in_openmp_region() || (detail::has_device && device_is_off)) return;
  std::call_once(started, [&] {
    if (Kokkos::is_initialized() || detail::kokkos_has_ended()) return;
    detail::initialize_kokkos(threads);
    started_kokkos_here = true;
    we_started_kokkos = true;
    std::atexit(stop_kokkos);
  });
}

RuntimeInfo runtime_info() {
  if (may_lead_kokkos_threads()) start_kokkos();
  const int threads = is_forked_child                                           ? 1
                      : may_lead_kokkos_threads() && detail::kokkos_is_usable() ? int(HostSpace().concurrency())
                                                                                : plain_thread_count();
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
  if (count <= 1 || is_forked_child || is_in_openmp_region()) return work(0);
  const bool leads = may_lead_kokkos_threads();
  // In a GPU build, starting Kokkos would claim the device, and fail where there is none.
  if (leads && !detail::has_device) start_kokkos();
  if (threads_are_busy.exchange(true)) return work(0);
  if (leads && detail::kokkos_is_usable()) {
    run_on_kokkos_threads(threads, work);
  } else {
    run_on_plain_threads(threads > 0 ? std::min<std::size_t>(threads, count) : count, work);
  }
  threads_are_busy = false;
}

}  // namespace helmflash
