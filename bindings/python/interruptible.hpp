// A long call that Ctrl-C can end.
#pragma once

#include <nanobind/nanobind.h>

#include <atomic>
#include <chrono>
#include <helmflash/kernels/fluid.hpp>
#include <thread>

#include "without_gil.hpp"

namespace helmflash {

/// Calls run(options) without the GIL. Python handles signals only on its main thread, so that one looks for them ten
/// times a second, and tells the others.
template <class Run>
void run_interruptibly(Options options, const Run& run) {
  using namespace std::chrono_literals;
  std::atomic<bool> has_raised = false;
  {
    WithoutGil unlocked;
    auto last_look = std::chrono::steady_clock::now();
    const std::thread::id caller = std::this_thread::get_id();
    const std::function<bool()> is_cancelled = [&] {
      if (has_raised || std::this_thread::get_id() != caller || std::chrono::steady_clock::now() - last_look < 100ms)
        return has_raised.load();
      has_raised = gettid() == getpid() && unlocked.has_raised();
      last_look = std::chrono::steady_clock::now();
      return has_raised.load();
    };
    options.is_cancelled = &is_cancelled;
    run(options);
  }
  if (has_raised) throw nanobind::python_error();
}

}  // namespace helmflash
