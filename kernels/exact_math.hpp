// The flash needs arithmetic as it is written, with NaN and infinity. Device code is compiled with the caller's flags,
// so a file that could run the flash there does not compile under flags that would make it wrong.
#pragma once

#include <helmflash/core/portability.hpp>

// nvcc shows the host compiler's macros to device code, but has no flag that reorders arithmetic in double.
#if defined(HELMFLASH_ON_DEVICE) && !defined(__NVCC__)
#if defined(__FAST_MATH__) || __FINITE_MATH_ONLY__
#error "helmflash's device code is wrong under -ffast-math, -Ofast and -ffinite-math-only; add -fno-fast-math"
#elif __clang_major__ >= 15
// No macro tells of Intel's default, -fp-model=fast, or of -fassociative-math. Clang refuses this pragma under them.
inline void helmflash_needs_exact_math() {
#pragma clang fp eval_method(source)  // helmflash is wrong under -fp-model=fast and its like; add -fno-fast-math
}
#endif
#endif
