// A thin gas's high powers of delta underflow a float, and x86 takes a hundred cycles over each subnormal result.
#pragma once

#include <helmflash/kernels/cpu/packs/isa.hpp>

namespace helmflash::detail::inline HELMFLASH_ISA {

/// While this lives, the thread rounds such results to zero.
class FlushToZero {
#if defined(__SSE2__)
 public:
  HELMFLASH_INLINE FlushToZero() { __builtin_ia32_ldmxcsr(saved_ | flush_bit); }
  FlushToZero(const FlushToZero&) = delete;
  FlushToZero& operator=(const FlushToZero&) = delete;
  HELMFLASH_INLINE ~FlushToZero() { __builtin_ia32_ldmxcsr(saved_); }

 private:
  static constexpr unsigned flush_bit = 0x8000;
  unsigned saved_ = __builtin_ia32_stmxcsr();
#endif
};

}  // namespace helmflash::detail::inline HELMFLASH_ISA
