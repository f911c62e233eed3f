// One state at a time, on the host or inside your own Kokkos kernel.
#pragma once

#include <helmflash/kernels/flash/one_state.hpp>
#include <helmflash/kernels/model.hpp>
#include <helmflash/kernels/physics/properties.hpp>

namespace helmflash {
/// A solved state. `equation` comes from `Fluid::equation` or, on a device, from `DeviceFluid::equation`.
class Point {
 public:
  HELMFLASH_INLINE Point(const Equation& equation, double x, double y, FlashOptions options = {})
      : model_(equation.model) {
    detail::Isotherm<double> scratch;
    status_ = detail::flash_point({equation, options}, x, y, scratch, state_);
  }

  HELMFLASH_INLINE Status status() const { return status_; }

  /// NaN if the state has no answer, or the property has no meaning there or no model in this fluid.
  HELMFLASH_INLINE double operator[](Property which) const {
    if (!has_answer(status_)) return detail::not_a_number;
    detail::Isotherm<double> scratch;
    return detail::Properties<double>(*model_, state_, scratch)(which);
  }

 private:
  const detail::Model* model_;
  detail::State<double> state_;
  Status status_;
};

}  // namespace helmflash
