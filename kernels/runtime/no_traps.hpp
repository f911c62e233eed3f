// Solvers often make floating-point exceptions stop the program, as OpenFOAM and gfortran's -ffpe-trap do. The kernels
// raise them as a matter of course, in lanes whose result they then drop.
#pragma once

#include <cfenv>

namespace helmflash::detail {

/// While this lives, the thread computes in the default mode: no trap, and rounding to nearest. Its exceptions are then
/// forgotten.
class NoTraps {
 public:
  NoTraps(const NoTraps&) = delete;
  NoTraps& operator=(const NoTraps&) = delete;

  NoTraps() {
    std::fegetenv(&saved_);
    std::fesetenv(FE_DFL_ENV);
  }
  ~NoTraps() { std::fesetenv(&saved_); }

 private:
  std::fenv_t saved_;
};

#if defined(__x86_64__)
/// The same for code with no long double, at a tenth of the cost. Exceptions are forgotten only if the mode had to
/// change.
class NoKernelTraps {
 public:
  NoKernelTraps(const NoKernelTraps&) = delete;
  NoKernelTraps& operator=(const NoKernelTraps&) = delete;

  NoKernelTraps() {
    if (differs()) __builtin_ia32_ldmxcsr(default_mode);
  }
  ~NoKernelTraps() {
    if (differs()) __builtin_ia32_ldmxcsr(saved_);
  }

 private:
  static constexpr unsigned default_mode = 0x1f80, raised = 0x3f;
  bool differs() const { return (saved_ & ~raised) != default_mode; }
  unsigned saved_ = __builtin_ia32_stmxcsr();
};
#else
using NoKernelTraps = NoTraps;
#endif

}  // namespace helmflash::detail
