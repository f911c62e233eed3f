// The dome in single precision, for the pairs that give p: all of the curve from two cache lines, with no iteration.
#pragma once

#include <helmflash/kernels/flash/two_phase_flash.hpp>
#include <helmflash/kernels/physics/float.hpp>

namespace helmflash::detail {

HELMFLASH_INLINE constexpr bool has_float_dome(Inputs inputs) {
  return is_given(inputs, Property::p) && inputs != Inputs::T_p && inputs != Inputs::p_Q;
}

template <class F>
HELMFLASH_INLINE Cell<F> float_dome_cell(const Model& model, const F& p) {
  const F ln_p = log(larger(p * (1 / model.pc), F(least_positive<F>)));
  return inverse_cell<FloatDome::cells, FloatDome::cell_size>(model, ln_p);
}

/// `values` is indexed by `FloatDome::Function`.
template <class F, class Offset>
HELMFLASH_INLINE void look_up_float_dome(const Model& model, const Offset& cell, const F& local, F* values) {
  gather_cubics(model.float_dome.cubics, cell, local, values);
  gather_cubics(model.float_dome.cubics + FloatDome::cell_size / 2, cell, local, values + 4);
}

/// Q is the vapour's heat, Q (h_gas - h_liquid), over the latent heat. Float knows the first to about 3e-7 of the terms
/// of the liquid's enthalpy, so it must be this share of them for Q and the volume to keep their bounds.
inline constexpr double least_vapour_heat = 0.007;

/// Sets the two-phase state that has the inputs. Returns the lanes in which float is sure of it, and of its range.
template <class F>
HELMFLASH_INLINE Mask<F> set_float_two_phase(const Model& model, Inputs inputs, const F& x, const F& y, const F* values,
                                             State<F>& state) {
  using Of = FloatDome;
  const F p = input_on_curve(inputs, x, y);
  const F& T = values[Of::T];
  const Vaporisation<F> curve{{p, p * values[Of::p1_over_p], p * values[Of::p2_over_p]},
                              {values[Of::g0], values[Of::g1], values[Of::g2]}};
  const Coexistence<F> rho{values[Of::liquid], p * values[Of::gas_over_p]};
  const Mask<F> found = set_solved_two_phase(model, inputs, x, y, T, curve, rho, state);
  // Both sides are times rho rho_liquid, which saves two divisions.
  const F vapour_heat = T * curve.p[1] * (rho.liquid - state.rho);
  const F terms = mul_add(mul_add(abs(curve.g[2]), T, abs(curve.g[1])), T, abs(curve.g[0])) * state.rho * rho.liquid;
  return found && vapour_heat > terms * least_vapour_heat && state.Q < 1 - 10 * rough_margin &&
         is_safely_in_range(model, has_range_limits(model), T, state.rho, p);
}

/// All of the above, for one state. Returns whether `state` is the answer, which is never an extrapolated one.
HELMFLASH_INLINE bool float_dome_attempt(const Model& model, Inputs inputs, Float x, Float y, State<Float>& state) {
  const Cell<Float> cell = float_dome_cell(model, input_on_curve(inputs, x, y));
  Float values[FloatDome::function_count];
  look_up_float_dome(model, offset_of(cell.start), cell.local, values);
  return set_float_two_phase(model, inputs, x, y, values, state);
}

}  // namespace helmflash::detail
