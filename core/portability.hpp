// Marks for functions that also run on a device. They are what KOKKOS_FUNCTION expands to, spelled
// out so that the SIMD translation units need no Kokkos header (see kernels/cpu/tile.hpp).
#pragma once

#if defined(__CUDACC__) || defined(__HIPCC__)
#define HELMFLASH_FUNCTION __host__ __device__
#else
#define HELMFLASH_FUNCTION
#endif

#define HELMFLASH_INLINE HELMFLASH_FUNCTION inline __attribute__((always_inline))
#define HELMFLASH_LAMBDA __attribute__((always_inline))

/// Defined while a compiler translates for a device. It translates the same source for the host as well.
#if defined(__CUDA_ARCH__) || defined(__HIP_DEVICE_COMPILE__) || defined(__SYCL_DEVICE_ONLY__)
#define HELMFLASH_ON_DEVICE
#endif

/// The compiler moves no load or store across this. It costs no instruction.
#define HELMFLASH_FENCE asm volatile("" ::: "memory")

// The linker keeps one copy of an inline function, and it may be a caller's, compiled with -ffast-math. So the
// library's copy of one that computes has a name of its own.
#ifdef HELMFLASH_IN_LIBRARY
#define HELMFLASH_OWN_COPY __attribute__((abi_tag("library")))
#else
#define HELMFLASH_OWN_COPY
#endif

// For large building blocks with many callers: one copy keeps a kernel within the instruction cache.
#define HELMFLASH_OUTLINE HELMFLASH_OWN_COPY HELMFLASH_FUNCTION __attribute__((noinline))

#if defined(__CUDA_ARCH__) || defined(__HIP_DEVICE_COMPILE__)
#define HELMFLASH_UNROLL _Pragma("unroll")
#define HELMFLASH_NO_UNROLL _Pragma("unroll 1")
#elif defined(__CUDACC__) || defined(__HIPCC__)
#define HELMFLASH_UNROLL
#define HELMFLASH_NO_UNROLL
#else
#define HELMFLASH_UNROLL _Pragma("GCC unroll 16")
#define HELMFLASH_NO_UNROLL _Pragma("GCC unroll 1")
#endif
