// What a thread hands to the SIMD code for a mixture's viscosity and conductivity.
#pragma once

#include <cstddef>
#include <helmflash/kernels/mixture/transport.hpp>

namespace helmflash::detail {

/// Which of a row's transport columns a phase fills.
enum class PhaseRole { whole, liquid, gas };

struct TransportRow {
  std::size_t index;
  PhaseRole role;
  TransportInputs<double> phase;
  double cp;  ///< For the whole only.
  Transport<double> result;
};

using TransportKernel = void(const MixtureModel& model, TransportRow* rows, int count);

TransportKernel mixture_transport_scalar, mixture_transport_baseline, mixture_transport_avx2, mixture_transport_avx512;

}  // namespace helmflash::detail
