// The bodies of the GPU's kernels, each in a bare kernel of its own, for scripts/gpu-report. A kernel's name is its
// row.
#if defined(__HIPCC__)
#include <hip/hip_runtime.h>
#endif

#include <helmflash/kernels/gpu/kernels.hpp>
#include <helmflash/kernels/tables/prebuilt/builtin_terms.hpp>

using helmflash::Inputs;
using namespace helmflash::detail;

using Fixed = FixedTerms<Builtin<HELMFLASH_REPORTED_FLUID>>;

#define HELMFLASH_REPORT(name, ...)                                                   \
  extern "C" __global__ void name(const DeviceBatch batch, std::ptrdiff_t rows) {     \
    const std::ptrdiff_t row = std::ptrdiff_t{blockIdx.x} * blockDim.x + threadIdx.x; \
    if (row < rows) batch.status_of(row) = __VA_ARGS__::run(batch, row);              \
  }

#define HELMFLASH_REPORT_PAIR(pair)                                                      \
  HELMFLASH_REPORT(pair, FirstAttempt<Inputs::pair, double, Fixed, true>)                \
  HELMFLASH_REPORT(pair##_single, FirstAttempt<Inputs::pair, Float, Fixed, true>)        \
  HELMFLASH_REPORT(pair##_from_file, FirstAttempt<Inputs::pair, double, AnyTerms, true>) \
  HELMFLASH_REPORT(pair##_retry, Retry<Inputs::pair, true>)

HELMFLASH_REPORT_PAIR(T_rho)
HELMFLASH_REPORT_PAIR(T_p)
HELMFLASH_REPORT_PAIR(p_h)
HELMFLASH_REPORT_PAIR(rho_u)
HELMFLASH_REPORT(p_h_dome, InDome<Inputs::p_h, true>)
HELMFLASH_REPORT(rho_u_dome, InDome<Inputs::rho_u, true>)
HELMFLASH_REPORT(T_p_any_columns, FirstAttempt<Inputs::T_p, double, AnyTerms, false>)
HELMFLASH_REPORT(general, General)
