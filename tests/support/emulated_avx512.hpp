// Put ahead of cpu/tile.cpp, this makes its AVX-512 code run on any CPU, through SIMDe.
#pragma once

#define HELMFLASH_EMULATE_AVX512
#define SIMDE_ENABLE_NATIVE_ALIASES
// Inlined, its loops over lanes take many minutes to compile.
#define SIMDE_NO_INLINE
#include <simde/x86/avx512.h>

#include <cmath>

namespace helmflash::test {

/// SIMDe lacks the 14-bit estimates. These are as far off as Intel's manual allows, on either side.
template <class Vector, class Exact>
Vector estimate(Vector x, const Exact& exact) {
  for (unsigned lane = 0; lane < sizeof x / sizeof x[0]; ++lane) {
    int exponent = 0;
    const bool high = int(std::isfinite(x[lane]) ? std::frexp(x[lane], &exponent) * 0x1p20 : 0) % 2 == 0;
    x[lane] = exact(double(x[lane])) * (high ? 1 + 0x1p-14 : 1 - 0x1p-14);
  }
  return x;
}

}  // namespace helmflash::test

#define _mm512_rcp14_pd(x) helmflash::test::estimate(x, [](double value) { return 1 / value; })
#define _mm512_rsqrt14_pd(x) helmflash::test::estimate(x, [](double value) { return 1 / std::sqrt(value); })
#define _mm512_rcp14_ps _mm512_rcp14_pd
#define _mm512_rsqrt14_ps _mm512_rsqrt14_pd
