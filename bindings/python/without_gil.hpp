#pragma once

#include <Python.h>
#include <unistd.h>

namespace helmflash {

/// Releases the GIL. Python ends a daemon thread that wants it back during shutdown by unwinding its stack,
/// which would abort the process from here; such a thread sleeps until the exit instead.
class WithoutGil {
 public:
  WithoutGil() = default;
  WithoutGil(const WithoutGil&) = delete;
  WithoutGil& operator=(const WithoutGil&) = delete;
  ~WithoutGil() {
    try {
      PyEval_RestoreThread(thread_);
    } catch (...) {
      for (;;) pause();
    }
  }

 private:
  PyThreadState* thread_ = PyEval_SaveThread();
};

}  // namespace helmflash
