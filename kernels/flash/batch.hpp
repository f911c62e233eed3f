// One call's arrays, in host memory.
#pragma once

#include <helmflash/kernels/flash/domain.hpp>
#include <helmflash/kernels/flash/single_phase_flash.hpp>

namespace helmflash::detail {

struct Batch {
  Query query;
  bool single;  ///< Whether the arrays hold float; else double.
  const void* x;
  const void* y;
  int column_count;
  const Property* properties;
  void* const* columns;
  Status* status;

  HELMFLASH_INLINE std::size_t element_size() const { return single ? sizeof(float) : sizeof(double); }

  HELMFLASH_INLINE double read(const void* from, std::size_t row) const {
    return single ? static_cast<const float*>(from)[row] : static_cast<const double*>(from)[row];
  }

  HELMFLASH_INLINE void write(int column, std::size_t row, double value) const {
    if (single) {
      static_cast<float*>(columns[column])[row] = float(value);
    } else {
      static_cast<double*>(columns[column])[row] = value;
    }
  }
};

/// Whether a call on floats computes in float wherever it can. Any other is computed in double, and rounded.
HELMFLASH_INLINE bool computes_in_single(const Model& model, Inputs inputs, const Property* properties, int count) {
  bool can = suits_single(inputs) && model.single.least_stiffness < infinity;
  for (int c = 0; c < count; ++c) {
    can = can && (is_transport(properties[c]) ? model.single.most_viscosity > 0 : is_basic(properties[c]));
  }
  return can;
}

}  // namespace helmflash::detail
