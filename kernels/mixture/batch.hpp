// One call's arrays for a mixture, in host memory.
#pragma once

#include <cstddef>
#include <helmflash/kernels/mixture/model.hpp>

namespace helmflash::detail {

struct MixtureBatch {
  const MixtureModel* model;
  Inputs inputs;
  FlashOptions options;
  const double *x, *y;
  const double* Y;  ///< Null for a blend.
  int column_count;
  const Property* properties;
  double* const* columns;
  Status* status;

  HELMFLASH_INLINE double Y_of(std::size_t row) const { return Y != nullptr ? Y[row] : 1; }

  HELMFLASH_INLINE void set_status(std::size_t row, Status value) const {
    status[row] = value;
    for (int c = 0; c < column_count && value > Status::extrapolated; ++c) columns[c][row] = not_a_number;
  }
};

}  // namespace helmflash::detail
