// Which instruction sets this CPU has.
#pragma once

#include <helmflash/kernels/runtime.hpp>

namespace helmflash::detail {

inline bool cpu_supports(InstructionSet set) {
  if (set <= InstructionSet::baseline) return true;
#if defined(__x86_64__)
  if (set == InstructionSet::avx512 && !(__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq")))
    return false;
  return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && __builtin_cpu_supports("bmi");
#else
  return false;
#endif
}

}  // namespace helmflash::detail
