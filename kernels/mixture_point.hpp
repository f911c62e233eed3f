// One state of a mixture, by the general flash. It is valid host and device code.
#pragma once

#include <helmflash/kernels/exact_math.hpp>
#include <helmflash/kernels/mixture/general_flash.hpp>
#include <helmflash/kernels/mixture/row.hpp>

namespace helmflash {

/// `model` comes from `Mixture::model`, and Y is 1 for a blend. For Q = 0 or 1 the derivatives are those on the dome's
/// side. On the host it calls the library's code, as `Point` does.
class MixturePoint {
 public:
  HELMFLASH_INLINE MixturePoint(const detail::MixtureModel& model, Inputs inputs, double x, double y, double Y = 1,
                                FlashOptions options = {})
      : model_(&model), Y_(Y) {
#ifdef HELMFLASH_ON_DEVICE
    solve(inputs, x, y, options);
#else
    solve_in_library(inputs, x, y, options);
#endif
  }

  HELMFLASH_INLINE Status status() const { return status_; }

  /// For a property that the mixture provides. NaN if the state has no answer, or the property has no meaning there.
  HELMFLASH_INLINE double operator[](Property which) const {
#ifdef HELMFLASH_ON_DEVICE
    return value_of(which);
#else
    return value_in_library(which);
#endif
  }

 private:
  HELMFLASH_INLINE void solve(Inputs inputs, double x, double y, FlashOptions options) {
    if (!detail::are_valid_inputs(inputs, x, y, Y_)) return;
    detail::PerComponent z = {};
    detail::set_feed(*model_, Y_, z);
    status_ = detail::flash_mixture(*model_, z, inputs, x, y, options, {}, state_, bulk_);
  }

  HELMFLASH_INLINE double value_of(Property which) const {
    return has_answer(status_) ? detail::MixtureRow(*model_, state_, bulk_, Y_)(which) : detail::not_a_number;
  }

  void solve_in_library(Inputs inputs, double x, double y, FlashOptions options);
  double value_in_library(Property which) const;

  const detail::MixtureModel* model_;
  double Y_;
  Status status_ = Status::invalid_input;
  detail::AnyEquilibrium state_;
  detail::Bulk<double> bulk_;
};

}  // namespace helmflash
