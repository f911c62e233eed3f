// One call's arrays for a mixture, in host memory.
#pragma once

#include <atomic>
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
  std::atomic<unsigned>* too_hot;  ///< Bit i is set once component i has been used above its own T_max.

  /// Records the components that an answer with those mole fractions uses above their own T_max.
  void note_temperature(const double* z, double T) const {
    for (int i = 0; i < model->count; ++i) {
      const bool is_hot =
          T > model->component[i].pure->T_max * (1 + conventions::solved_p_slack) && z[i] >= conventions::least_present;
      if (is_hot && (too_hot->load(std::memory_order_relaxed) >> unsigned(i) & 1U) == 0) *too_hot |= 1U << unsigned(i);
    }
  }

  HELMFLASH_INLINE double Y_of(std::size_t row) const { return Y != nullptr ? Y[row] : 1; }

  HELMFLASH_INLINE void set_status(std::size_t row, Status value) const {
    status[row] = value;
    for (int c = 0; c < column_count && value > Status::extrapolated; ++c) columns[c][row] = not_a_number;
  }
};

}  // namespace helmflash::detail
