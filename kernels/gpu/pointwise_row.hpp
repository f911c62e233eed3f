// One row of any input pair, from the inputs to the columns.
#pragma once

#include <helmflash/kernels/flash/one_state.hpp>
#include <helmflash/kernels/flash/row.hpp>

namespace helmflash::detail {

/// Writes through store(column, value).
template <class Store>
HELMFLASH_INLINE Status pointwise_row(const Query& query, double x, double y, const Property* properties, int count,
                                      const Store& store) {
  Isotherm<double> scratch;
  State<double> state;
  const Status solved = flash_point(query, x, y, scratch, state);
  return write_row(*query.equation.model, solved, state, scratch, properties, count, store);
}

/// The same on the host, compiled with the library's flags.
Status pointwise_row_in_library(const Query& query, double x, double y, const Property* properties, int count,
                                double* values);

}  // namespace helmflash::detail
