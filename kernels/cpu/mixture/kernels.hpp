// The SIMD code for mixtures, as compiled for one instruction set.
#pragma once

#include <helmflash/kernels/cpu/mixture/binary_rows.hpp>
#include <helmflash/kernels/cpu/mixture/transport_rows.hpp>

namespace helmflash::detail {

struct MixtureKernels {
  BinaryKernel* binary;
  TransportKernel* transport;
};

}  // namespace helmflash::detail
