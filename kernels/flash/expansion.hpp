// The Helmholtz energy to third order about an iterate: enough for Newton's step, and for the state after it.
#pragma once

#include <helmflash/kernels/physics/state.hpp>

namespace helmflash::detail {

template <class R>
class Expansion {
 public:
  HELMFLASH_OUTLINE void set(const Model& model, const Isotherm<R>& isotherm, const R& rho, bool entropy) {
    const R delta = rho * model.v_reducing;
    ideal_energy<3>(model, isotherm.T, ideal_);
    ln_delta_ = entropy ? log(delta) : R(0);
    residual<3, true>(model, isotherm, delta, residual_);
  }

  /// `scratch` is overwritten.
  HELMFLASH_INLINE Gradient<R> newton_step(const Model& model, Inputs inputs, const R& x, const R& y,
                                           const Iterate<R>& at, State<R>& scratch) const {
    if (inputs == Inputs::T_p) {
      // The most common pair needs nothing of the state but its pressure.
      const R ideal_p = at.rho * at.T * model.R;
      return {R(0), (y - mul_add(ideal_p, residual_.a[slot<0, 1>], ideal_p)) / (ideal_p * stiffness_of(residual_))};
    }
    for_each_slot<2, true>([&](int s, int, int) HELMFLASH_LAMBDA { scratch.residual.a[s] = residual_.a[s]; });
    set_from_energies(model, at.T, at.rho, ln_delta_, ideal_, scratch);
    return detail::newton_step(model, scratch, inputs, x, y);
  }

  /// The state a short step away, to first order.
  HELMFLASH_INLINE void set_state(const Model& model, Inputs inputs, const Iterate<R>& at, const Gradient<R>& step,
                                  State<R>& state) {
    const bool T_moves = !is_given(inputs, Property::T);
    const R* a = residual_.a;
    for_each_slot<2, true>([&](int s, int i, int j) HELMFLASH_LAMBDA {
      // The next order's slots lie i + j + 1 further on: first the one in tau, then the one in delta.
      const R* next = a + s + i + j + 1;
      R moved = mul_add(plus_multiple(next[1], j, a[s]), step.rho, a[s]);
      if (T_moves) moved = moved - plus_multiple(next[0], i, a[s]) * step.T;
      state.residual.a[s] = moved;
    });
    const R rise = at.T * step.T;
    if (T_moves) {
      HELMFLASH_UNROLL
      for (int k = 0; k < 3; ++k) ideal_[k] = mul_add(ideal_[k + 1], rise * (k + 1.0), ideal_[k]);
    }
    set_from_energies(model, at.T + rise, mul_add(at.rho, step.rho, at.rho), ln_delta_ + step.rho, ideal_, state);
  }

 private:
  /// x + k y, for k from 0 to 2.
  HELMFLASH_INLINE static R plus_multiple(const R& x, int k, const R& y) {
    return k == 0 ? x : k == 1 ? x + y : x + (y + y);
  }

  R ln_delta_, ideal_[4];
  Residual<R, 3> residual_;
};

}  // namespace helmflash::detail
