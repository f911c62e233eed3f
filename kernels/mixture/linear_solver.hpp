// Small dense linear systems, for any real type.
#pragma once

#include <helmflash/kernels/physics/real.hpp>

namespace helmflash::detail {

/// Gauss's elimination in place, with each lane choosing its own pivots. Each of the first `size` rows ends in `sides`
/// right-hand sides, which become the solutions.
template <class Real, int Rows, int Columns>
HELMFLASH_INLINE void solve_by_elimination(int size, int sides, Real (&matrix)[Rows][Columns]) {
  const int width = size + sides;
  const auto subtract = [&](int pivot, int row, int first) HELMFLASH_LAMBDA {
    const Real factor = -matrix[row][pivot];
    for (int column = first; column < width; ++column)
      matrix[row][column] = mul_add(factor, matrix[pivot][column], matrix[row][column]);
  };
  for (int k = 0; k < size; ++k) {
    for (int row = k + 1; row < size; ++row) {
      const Mask<Real> better = abs(matrix[row][k]) > abs(matrix[k][k]) * 4.0;
      for (int column = k; column < width && any(better); ++column) {
        const Real upper = matrix[k][column];
        matrix[k][column] = select(better, matrix[row][column], upper);
        matrix[row][column] = select(better, upper, matrix[row][column]);
      }
    }
    const Real per = Real(1) / matrix[k][k];
    for (int column = k + 1; column < width; ++column) matrix[k][column] = matrix[k][column] * per;
    for (int row = k + 1; row < size; ++row) subtract(k, row, k + 1);
  }
  for (int k = size - 1; k > 0; --k) {
    for (int row = 0; row < k; ++row) subtract(k, row, size);
  }
}

/// Gauss's elimination without exchanges, in place. For a matrix that is a symmetric one with its columns scaled, the
/// result says whether that is positive definite.
template <class Real, int N>
HELMFLASH_INLINE Mask<Real> factor_definite(int n, Real (&matrix)[N][N]) {
  Mask<Real> definite = matrix[0][0] > 0.0;
  for (int k = 0; k + 1 < n; ++k) {
    for (int i = k + 1; i < n; ++i) {
      matrix[i][k] = matrix[i][k] / matrix[k][k];
      for (int j = k + 1; j < n; ++j) matrix[i][j] = matrix[i][j] - matrix[i][k] * matrix[k][j];
    }
    definite = definite && matrix[k + 1][k + 1] > 0.0;
  }
  return definite;
}

}  // namespace helmflash::detail
