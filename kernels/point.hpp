// One state at a time, on the host or inside your own Kokkos kernel.
#pragma once

#include <helmflash/kernels/flash/safe_flash.hpp>
#include <helmflash/kernels/physics/properties.hpp>

namespace helmflash {
namespace detail {

/// The order in which kernels/cpu/tile.hpp tries the flashes, for one point.
HELMFLASH_OUTLINE inline Status flash_point(const Query& query, double x, double y, Isotherm<double>& isotherm,
                                            Attempt<double>& attempt) {
  attempt.done = false;
  if (!can_be_two_phase(query) || !looks_two_phase(query.equation, x, y)) {
    start_attempt(query, x, y, attempt);
    attempt.retry = true;
    for (int round = 0; round < max_attempts && attempt.retry; ++round) {
      evaluate(query, isotherm, attempt);
      conclude(query, x, y, attempt);
    }
  }
  if (attempt.done || (can_be_two_phase(query) && dome_attempt(query, x, y, attempt.state))) {
    return attempt.state.extrapolated ? Status::extrapolated : Status::ok;
  }
  return SafeFlash(query, isotherm, attempt.state).run(x, y);
}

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

}  // namespace detail

/// A solved state. `equation` comes from `Fluid::equation` or, on a device, from `DeviceFluid::equation`.
class Point {
 public:
  HELMFLASH_INLINE Point(const Equation& equation, double x, double y, FlashOptions options = {})
      : model_(equation.model) {
    detail::Isotherm<double> scratch;
    status_ = detail::flash_point({equation, options, true}, x, y, scratch, attempt_);
  }

  HELMFLASH_INLINE Status status() const { return status_; }

  /// NaN if the state has no answer, or the property has no meaning there or no model in this fluid.
  HELMFLASH_INLINE double operator[](Property which) const {
    if (!has_answer(status_)) return detail::not_a_number;
    detail::Isotherm<double> scratch;
    return detail::Properties<double>(*model_, attempt_.state, scratch)(which);
  }

 private:
  const detail::Model* model_;
  detail::Attempt<double> attempt_;
  Status status_;
};

}  // namespace helmflash
