// One state at a time, on the host or inside your own Kokkos kernel.
#pragma once

#include <helmflash/kernels/exact_math.hpp>
#include <helmflash/kernels/flash/one_state.hpp>
#include <helmflash/kernels/model.hpp>
#include <helmflash/kernels/physics/properties.hpp>

namespace helmflash {

/// A solved state. `equation` comes from `Fluid::equation` or, on a device, from `DeviceFluid::equation`.
///
/// On the host it calls code that is compiled into the library, so the caller's flags and floating-point mode have no
/// effect on it.
class Point {
 public:
  HELMFLASH_INLINE Point(const Equation& equation, double x, double y, FlashOptions options = {})
      : model_(equation.model) {
#ifdef HELMFLASH_ON_DEVICE
    solve({equation, options}, x, y);
#else
    solve_in_library({equation, options}, x, y);
#endif
  }

  HELMFLASH_INLINE Status status() const { return status_; }

  /// NaN if the state has no answer, or the property has no meaning there or no model in this fluid.
  HELMFLASH_INLINE double operator[](Property which) const {
#ifdef HELMFLASH_ON_DEVICE
    return value_of(which);
#else
    return value_in_library(which);
#endif
  }

 private:
  HELMFLASH_INLINE void solve(const detail::Query& query, double x, double y) {
    detail::Isotherm<double> scratch;
    status_ = detail::flash_point(query, x, y, scratch, state_);
  }

  HELMFLASH_INLINE double value_of(Property which) const {
    if (!has_answer(status_)) return detail::not_a_number;
    detail::Isotherm<double> scratch;
    return detail::Properties<double>(*model_, state_, scratch)(which);
  }

  void solve_in_library(const detail::Query& query, double x, double y);
  double value_in_library(Property which) const;

  const detail::Model* model_;
  detail::State<double> state_;
  Status status_;
};

}  // namespace helmflash
