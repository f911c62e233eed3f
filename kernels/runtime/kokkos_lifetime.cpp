// No fmt in this folder: a CUDA build sends these files to nvcc, which cannot compile fmt 9.
#include <pthread.h>
#include <unistd.h>
#if defined(_OPENMP)
#include <omp.h>
#endif

#include <cstdlib>
#include <helmflash/kernels/runtime.hpp>
#include <helmflash/kernels/runtime/kokkos_compat.hpp>
#include <helmflash/kernels/runtime/kokkos_lifetime.hpp>
#include <mutex>

namespace helmflash {
namespace detail {
namespace {

std::atomic<bool> has_forked = false;
const int fork_watch = pthread_atfork(nullptr, nullptr, [] { has_forked = true; });

std::atomic<bool> we_started_kokkos = false;
thread_local bool started_kokkos_here = false;
std::atomic<bool> device_is_off = false;
std::atomic<int> requested_threads = 0;

bool is_main_thread() {
#if defined(__linux__)
  return gettid() == getpid();
#else
  return pthread_main_np() != 0;
#endif
}

void stop_kokkos() {
  const bool may = (any_thread_may_finalize || started_kokkos_here) && !is_in_openmp_region();
  if (may && !has_forked && !threads_are_busy && Kokkos::is_initialized()) Kokkos::finalize();
}

}  // namespace

bool is_forked_child() { return has_forked; }

bool is_in_openmp_region() {
#if defined(_OPENMP)
  return omp_get_level() > 0;
#else
  return false;
#endif
}

bool may_lead_kokkos_threads() {
  return !has_forked && !is_in_openmp_region() && (we_started_kokkos ? started_kokkos_here : is_main_thread());
}

bool kokkos_is_usable() { return !has_forked && Kokkos::is_initialized(); }

bool device_is_allowed() { return !device_is_off; }

int requested_thread_count() { return requested_threads; }

}  // namespace detail

void stay_on_host() { detail::device_is_off = true; }

void start_kokkos(int threads) {
  using namespace detail;
  static std::once_flag started;
  if (threads > 0 && !we_started_kokkos) requested_threads = threads;
  if (has_forked || is_in_openmp_region() || (has_device && device_is_off)) return;
  std::call_once(started, [&] {
    if (Kokkos::is_initialized() || kokkos_has_ended()) return;
    initialize_kokkos(threads);
    started_kokkos_here = true;
    we_started_kokkos = true;
    std::atexit(stop_kokkos);
  });
}

}  // namespace helmflash
