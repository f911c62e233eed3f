// The instruction set that this translation unit is compiled for. Its code lives in a namespace of that name, so that
// no function built for a newer CPU can reach an older one.
#pragma once

#if defined(__AVX512F__) || defined(HELMFLASH_EMULATE_AVX512)
#include <helmflash/kernels/cpu/packs/avx512.hpp>
#elif defined(__AVX2__) && defined(__FMA__)
#include <helmflash/kernels/cpu/packs/avx2.hpp>
#else
#include <helmflash/kernels/cpu/packs/baseline.hpp>
#endif
