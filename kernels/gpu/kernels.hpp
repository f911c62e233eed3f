// What a GPU thread does with one row, in each of the launches. Nothing here needs Kokkos.
#pragma once

#include <cstddef>
#include <helmflash/kernels/flash/batch.hpp>
#include <helmflash/kernels/gpu/pointwise_row.hpp>

namespace helmflash::detail {

/// Properties travel inside the kernel's arguments.
inline constexpr int max_kernel_columns = 64;

/// One call's arrays, in memory that the device can reach. Strides count elements.
struct DeviceBatch {
  Query query;
  bool holds_float;  ///< Whether the arrays hold float; else double.
  const void* x;
  const void* y;
  void* out;
  Status* status;
  std::ptrdiff_t x_stride, y_stride, row_stride, column_stride, status_stride;
  int column_count;
  Property properties[max_kernel_columns];

  template <class Real>
  HELMFLASH_INLINE Real read(const void* from, std::ptrdiff_t at) const {
    return is_float<Real> || holds_float ? Real(static_cast<const float*>(from)[at])
                                         : Real(static_cast<const double*>(from)[at]);
  }

  template <class Real>
  HELMFLASH_INLINE void write(std::ptrdiff_t row, int column, Real value) const {
    const std::ptrdiff_t at = row * row_stride + column * column_stride;
    if (is_float<Real> || holds_float) {
      static_cast<float*>(out)[at] = float(value);
    } else {
      static_cast<double*>(out)[at] = double(value);
    }
  }

  HELMFLASH_INLINE Status& status_of(std::ptrdiff_t row) const { return status[row * status_stride]; }
};

/// All of a `DeviceBatch` but its arrays. Throws an InputError for too many properties.
DeviceBatch device_batch_for(const Query& query, bool holds_float, const Property* properties, int count);

/// Until a row is final, its status says which later launch it waits for.
namespace waits {
inline constexpr auto for_retry = Status(status_count);
inline constexpr auto for_dome = Status(status_count + 1);
inline constexpr auto for_general = Status(status_count + 2);
}  // namespace waits

/// With `Basic`, every column is, and the kernel needs no stack for them.
template <bool Basic, class Real>
HELMFLASH_INLINE Status write_state(const DeviceBatch& batch, std::ptrdiff_t row, Status status,
                                    const State<Real>& state) {
  const Model& model = *batch.query.equation.model;
  if constexpr (Basic) {
    Rolled::repeat(0, batch.column_count, [&](int c) HELMFLASH_LAMBDA {
      batch.write(row, c, basic_property(model, state, batch.properties[c]));
    });
    return status;
  } else {
    Isotherm<double> scratch;
    return write_row(model, status, state, scratch, batch.properties, batch.column_count,
                     [&](int column, double value) HELMFLASH_LAMBDA { batch.write(row, column, value); });
  }
}

template <class Real, class Set>
HELMFLASH_INLINE OneState<Real, Set> state_of_row(const DeviceBatch& batch, Inputs inputs, std::ptrdiff_t row) {
  return {batch.query, inputs, batch.read<Real>(batch.x, row * batch.x_stride),
          batch.read<Real>(batch.y, row * batch.y_stride)};
}

/// A guess and one evaluation, which finishes nearly every state in one phase. In float, so does a look-up
/// for most in two.
template <Inputs Pair, class Real, class Set, bool Basic>
struct FirstAttempt {
  HELMFLASH_INLINE static Status run(const DeviceBatch& batch, std::ptrdiff_t row) {
    auto flash = state_of_row<Real, Set>(batch, Pair, row);
    State<Real> state{};
    if (flash.looks_two_phase()) {
      if (!is_float<Real> || !flash.solve_in_the_dome(state)) return waits::for_dome;
    } else if (!flash.template solve_in_one_phase<false>(1, state)) {
      return waits::for_retry;
    }
    return write_state<Basic>(batch, row, status_of_answer(state), state);
  }
};

/// The same again in double, with as many steps as it takes.
template <Inputs Pair, bool Basic>
struct Retry {
  HELMFLASH_INLINE static Status run(const DeviceBatch& batch, std::ptrdiff_t row) {
    State<double> state;
    if (state_of_row<double, AnyTerms>(batch, Pair, row).template solve_in_one_phase<false>(max_attempts, state))
      return write_state<Basic>(batch, row, status_of_answer(state), state);
    return waits::for_general;
  }
};

template <Inputs Pair, bool Basic>
struct InDome {
  HELMFLASH_INLINE static Status run(const DeviceBatch& batch, std::ptrdiff_t row) {
    State<double> state;
    if (!state_of_row<double, AnyTerms>(batch, Pair, row).solve_in_the_dome(state)) return waits::for_general;
    return write_state<Basic>(batch, row, status_of_answer(state), state);
  }
};

/// Any pair, any property, any state.
struct General {
  HELMFLASH_INLINE static Status run(const DeviceBatch& batch, std::ptrdiff_t row) {
    const Query query = batch.query;
    return pointwise_row(query, batch.read<double>(batch.x, row * batch.x_stride),
                         batch.read<double>(batch.y, row * batch.y_stride), batch.properties, batch.column_count,
                         [&](int column, double value) HELMFLASH_LAMBDA { batch.write(row, column, value); });
  }
};

}  // namespace helmflash::detail
