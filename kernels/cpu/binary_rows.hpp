// What a thread hands to the SIMD code for two pure streams: rows that all take the same form of Newton's method.
#pragma once

#include <helmflash/kernels/mixture/batch.hpp>

namespace helmflash::detail {

/// `tie_line` takes the row's T and p in place of its inputs.
enum class Form { single, split, tie_line };

struct BinaryRow {
  std::size_t index;
  double z[2];
  // The start, and then the result.
  double T, p, ln_c[2][2], beta;
  // Of the result only.
  double rho[2], x[2][2], tau[2], delta[2], converged;
};

/// Writes every column but transport for each row that converges to a state of its feed. The caller may overrule it.
using BinaryKernel = void(const MixtureBatch& batch, Form form, BinaryRow* const* rows, int count);

BinaryKernel binary_scalar, binary_baseline, binary_avx2, binary_avx512;

}  // namespace helmflash::detail
