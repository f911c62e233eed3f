// What a thread hands to the SIMD code for two pure streams: rows that all take the same form of Newton's method.
#pragma once

#include <helmflash/kernels/mixture/batch.hpp>

namespace helmflash::detail {

/// `tie_line` takes the row's T and p in place of its inputs.
enum class Form { one_phase, split, tie_line };

struct BinaryPhase {
  double rho, x[2], tau, delta, dp_drho_reduced;
};

struct BinaryRow {
  std::size_t index;
  double z[2];
  // The start, and then the result.
  double T, p, ln_c[2][2], beta;
  // Of the result only.
  BinaryPhase phase[2];
  double converged;
  double cp;  ///< Only for one phase, and if the batch has Pr.
};

/// Writes every column but transport for each row that converges to a state of its feed. The caller may overrule it.
using BinaryKernel = void(const MixtureBatch& batch, Form form, BinaryRow* const* rows, int count);

BinaryKernel binary_scalar, binary_baseline, binary_avx2, binary_avx512;

}  // namespace helmflash::detail
