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

  /// Lets Python's handlers deal with any signal. True if one has raised an exception, as for Ctrl-C. Only for the
  /// thread that made this.
  bool has_raised() {
    PyEval_RestoreThread(thread_);
    const bool raised = PyErr_CheckSignals() != 0;
    thread_ = PyEval_SaveThread();
    return raised;
  }

 private:
  PyThreadState* thread_ = PyEval_SaveThread();
};

}  // namespace helmflash
