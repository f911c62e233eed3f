// One row of output from a solved state.
#pragma once

#include <helmflash/kernels/physics/properties.hpp>

namespace helmflash::detail {

/// Writes one row through store(column, value): all of it, or NaN throughout if it has no answer.
template <class Store>
HELMFLASH_INLINE Status write_row(const Model& model, Status status, const State<double>& state,
                                  Isotherm<double>& scratch, const Property* properties, int count,
                                  const Store& store) {
  Properties<double> value_of(model, state, scratch);
  for (int column = 0; column < count && has_answer(status); ++column) {
    const double value = value_of(properties[column]);
    store(column, value);
    if (is_transport(properties[column]) && !state.two_phase && !(value > 0)) status = Status::out_of_range;
  }
  for (int column = 0; column < count && !has_answer(status); ++column) store(column, not_a_number);
  return status;
}

}  // namespace helmflash::detail
