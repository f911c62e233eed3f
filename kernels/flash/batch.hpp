// One call's arrays, in host memory.
#pragma once

#include <helmflash/kernels/flash/domain.hpp>
#include <helmflash/kernels/flash/single_phase_flash.hpp>

namespace helmflash::detail {

/// The properties up to w, except g, are stored with a solved state.
inline constexpr int member_count = int(Property::w) + 1;
HELMFLASH_INLINE constexpr bool is_member(Property which) { return which <= Property::w && which != Property::g; }

/// What a call's columns ask of the stages.
struct Wanted {
  static constexpr int none = -1;
  int column_of[member_count];
  bool only_members = true;  ///< Each once, and none of them an input.
  bool transport = false, conductivity = false, uncommon = false, residuals = false;
  bool heat_ratio = false;  ///< Whether a column reads cp/cv.
};

inline Wanted wanted_by(Inputs inputs, const Property* properties, int count) {
  Wanted wanted;
  for (int& column : wanted.column_of) column = Wanted::none;
  for (int c = 0; c < count; ++c) {
    const Property which = properties[c];
    wanted.only_members = wanted.only_members && is_member(which) && wanted.column_of[int(which)] == Wanted::none &&
                          !is_given(inputs, which);
    if (is_member(which)) wanted.column_of[int(which)] = c;
    wanted.transport = wanted.transport || is_transport(which);
    wanted.conductivity = wanted.conductivity || needs_conductivity(which);
    wanted.uncommon = wanted.uncommon || !(is_basic(which) || is_transport(which));
    wanted.residuals = wanted.residuals || wanted.uncommon || is_residual_to_second_order(which);
    wanted.heat_ratio = wanted.heat_ratio || needs_heat_ratio(which);
  }
  return wanted;
}

struct Batch {
  Query query;
  Wanted wanted;
  bool holds_float;  ///< Whether the arrays hold float; else double.
  const void* x;
  const void* y;
  int column_count;
  const Property* properties;
  void* const* columns;
  Status* status;

  HELMFLASH_INLINE std::size_t element_size() const { return holds_float ? sizeof(float) : sizeof(double); }

  HELMFLASH_INLINE double read(const void* from, std::size_t row) const {
    return holds_float ? static_cast<const float*>(from)[row] : static_cast<const double*>(from)[row];
  }

  HELMFLASH_INLINE void write(int column, std::size_t row, double value) const {
    if (holds_float) {
      static_cast<float*>(columns[column])[row] = float(value);
    } else {
      static_cast<double*>(columns[column])[row] = value;
    }
  }
};

/// Whether a call on floats computes in float wherever it can. Any other is computed in double, and rounded.
HELMFLASH_INLINE bool computes_in_float(const Model& model, Inputs inputs, const Property* properties, int count) {
  bool can = suits_float(inputs) && model.float_limits.least_dp_drho < infinity;
  for (int c = 0; c < count; ++c) {
    can = can && (is_transport(properties[c]) ? model.float_limits.most_viscosity > 0 : is_basic(properties[c]));
  }
  return can;
}

}  // namespace helmflash::detail
