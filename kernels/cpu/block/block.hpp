// A block: a few dozen states, as plain rows of numbers that stay in the L1 cache while the stages pass over them.
#pragma once

#include <helmflash/kernels/cpu/block/lanes.hpp>
#include <helmflash/kernels/flash/batch.hpp>
#include <helmflash/kernels/flash/phase.hpp>
#include <helmflash/kernels/flash/single_phase_flash.hpp>
#include <helmflash/kernels/physics/transport.hpp>

namespace helmflash::detail::inline HELMFLASH_ISA {

/// The inputs and the iterate. An input that is T or rho lies in that row.
template <class S>
struct Variables {
  Row<S> T, rho, p, other_x, other_y;

  HELMFLASH_INLINE Row<S>& x(Inputs inputs) { return row_of(variables_of(inputs).x, other_x); }
  HELMFLASH_INLINE Row<S>& y(Inputs inputs) { return row_of(variables_of(inputs).y, other_y); }

  template <class R>
  HELMFLASH_INLINE Iterate<R> iterate(int i) const {
    return {T.template get<R>(i), rho.template get<R>(i)};
  }

 private:
  HELMFLASH_INLINE Row<S>& row_of(Property which, Row<S>& other) {
    return which == Property::T ? T : which == Property::rho ? rho : which == Property::p ? p : other;
  }
};

/// What the stages in float work on, whichever precision the rest of the block has.
struct Rough {
  Variables<float> at;
  Row<float> p_sat, liquid, gas;  ///< `RoughSaturation`
  Row<float> lightness;           ///< `BandCall`
  Row<float> along_a, along_b, patch;
  Row<int, block_size<float>> offset;

  HELMFLASH_INLINE RoughSaturation<GuessPack> saturation(int i) const {
    return {p_sat.get<GuessPack>(i), liquid.get<GuessPack>(i), gas.get<GuessPack>(i)};
  }
};

struct DomeRows {
  Row<double> T, in_y, from_edge, ln_p[3], p[3], g[3], liquid, gas;
  Row<int, block_size<double>> cell;
};

template <class S>
struct TransportRows {
  Row<S> mu, lambda, ln_delta, excess, length;
  Row<S> slots[Program::max_slots];  ///< The series' powers, or a formula's values.

  HELMFLASH_INLINE Row<S>* of_tau() { return slots; }
  HELMFLASH_INLINE Row<S>* of_delta() { return slots + TransportTerms::max_slots; }
};

/// A stage's rows are free once the next has read them. Sharing them keeps a block small.
template <class S>
struct Block {
  Row<S> delta, ln_tau, ln_delta, u0, s0, cv0, cv0_slope;
  Row<S> residual[derivative_count];
  Row<S> step_T, step_rho;
  union {
    struct {
      Row<S> power[PowerPlan::max_slots];
      Row<S> damping[max_dampings], bell[max_terms];
      Row<S> delta_power[AnyTerms::delta_powers];
    } terms;
    struct {
      Row<S> values, thermal, stiffness, cp_over_cv, member[member_count], Q;
      union {
        TransportRows<S> transport;
        DomeRows dome;
        Row<S> curve_in_single[SingleDome::function_count];
      };
    } solved;
  };

  template <class R>
  HELMFLASH_INLINE Gradient<R> step(int i) const {
    return {step_T.template get<R>(i), step_rho.template get<R>(i)};
  }

  template <int Order, class R>
  HELMFLASH_INLINE void get_residual(int i, Residual<R, Order>& out) const {
    unrolled<Residual<R, Order>::size>([&](int at) HELMFLASH_LAMBDA { out.a[at] = residual[at].template get<R>(i); });
  }

  template <int Order, class R>
  HELMFLASH_INLINE Energies<R, Order> energies(int i) const {
    Energies<R, Order> out;
    get_residual(i, out.residual);
    out.ideal = {u0.template get<R>(i), s0.template get<R>(i), cv0.template get<R>(i), cv0_slope.template get<R>(i)};
    out.ln_delta = ln_delta.template get<R>(i);
    return out;
  }
};

}  // namespace helmflash::detail::inline HELMFLASH_ISA
