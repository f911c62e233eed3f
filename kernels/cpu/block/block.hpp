// A block: a few dozen states, as plain arrays of numbers that stay in the L1 cache while the stages pass over them.
#pragma once

#include <helmflash/kernels/cpu/block/lanes.hpp>
#include <helmflash/kernels/flash/batch.hpp>
#include <helmflash/kernels/flash/phase.hpp>
#include <helmflash/kernels/flash/single_phase_flash.hpp>
#include <helmflash/kernels/physics/transport.hpp>

namespace helmflash::detail::inline HELMFLASH_ISA {

/// The inputs and the iterate. An input that is T or rho lies in that array.
template <class S>
struct Variables {
  LaneArray<S> T, rho, p, other_x, other_y;

  HELMFLASH_INLINE LaneArray<S>& x(Inputs inputs) { return array_of(variables_of(inputs).x, other_x); }
  HELMFLASH_INLINE LaneArray<S>& y(Inputs inputs) { return array_of(variables_of(inputs).y, other_y); }

  template <class Real>
  HELMFLASH_INLINE Iterate<Real> iterate(int i) const {
    return {T.template get<Real>(i), rho.template get<Real>(i)};
  }

 private:
  HELMFLASH_INLINE LaneArray<S>& array_of(Property which, LaneArray<S>& other) {
    return which == Property::T ? T : which == Property::rho ? rho : which == Property::p ? p : other;
  }
};

/// What the stages in float work on, whichever precision the rest of the block has.
struct FloatGuess {
  Variables<float> at;
  LaneArray<float> p_sat, liquid, gas;  ///< `RoughSaturation`
  LaneArray<float> lightness;           ///< `BandCall`
  LaneArray<float> along_a, along_b, patch;
  LaneArray<int, block_size<float>> offset;

  HELMFLASH_INLINE RoughSaturation<GuessPack> saturation(int i) const {
    return {p_sat.get<GuessPack>(i), liquid.get<GuessPack>(i), gas.get<GuessPack>(i)};
  }
};

struct DomeArrays {
  LaneArray<double> T, in_y, from_edge, ln_p[3], p[3], g[3], liquid, gas;
  LaneArray<int, block_size<double>> cell;
};

template <class S>
struct TransportArrays {
  LaneArray<S> mu, lambda, ln_delta, excess, length;
  LaneArray<S> slots[Program::max_slots];  ///< The series' powers, or a formula's values.

  HELMFLASH_INLINE LaneArray<S>* of_tau() { return slots; }
  HELMFLASH_INLINE LaneArray<S>* of_delta() { return slots + TransportTerms::max_slots; }
};

/// A stage's arrays are free once the next stage has read them. Sharing their memory keeps a block small.
template <class S>
struct Block {
  LaneArray<S> delta, ln_tau, ln_delta, u0, s0, cv0, cv0_slope;
  LaneArray<S> residual[derivative_count];
  LaneArray<S> step_T, step_rho;
  union {
    struct {
      LaneArray<S> power[PowerPlan::max_slots];
      LaneArray<S> exponential_factor[max_exponential_factors], gaussian[max_terms];
      LaneArray<S> delta_power[AnyTerms::delta_powers];
    } terms;
    struct {
      LaneArray<S> values, dp_dT_reduced, dp_drho_reduced, cp_over_cv, member[member_count], Q;
      union {
        TransportArrays<S> transport;
        DomeArrays dome;
        LaneArray<S> curve_in_float[FloatDome::function_count];
      };
    } solved;
  };

  template <class Real>
  HELMFLASH_INLINE Gradient<Real> step(int i) const {
    return {step_T.template get<Real>(i), step_rho.template get<Real>(i)};
  }

  template <int Order, class Real>
  HELMFLASH_INLINE void get_residual(int i, Residual<Real, Order>& out) const {
    unrolled<Residual<Real, Order>::size>([&](int at)
                                              HELMFLASH_LAMBDA { out.a[at] = residual[at].template get<Real>(i); });
  }

  template <int Order, class Real>
  HELMFLASH_INLINE Energies<Real, Order> energies(int i) const {
    Energies<Real, Order> out;
    get_residual(i, out.residual);
    out.ideal = {u0.template get<Real>(i), s0.template get<Real>(i), cv0.template get<Real>(i),
                 cv0_slope.template get<Real>(i)};
    out.ln_delta = ln_delta.template get<Real>(i);
    return out;
  }
};

}  // namespace helmflash::detail::inline HELMFLASH_ISA
