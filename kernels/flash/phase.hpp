// Which phase a state is in: fast tests in float for nearly all states, and exact ones for the rest.
#pragma once

#include <helmflash/core/conventions.hpp>
#include <helmflash/kernels/flash/guess.hpp>

namespace helmflash::detail {

/// Whether the first look at a state is `rough_saturation` at its given T; for the other pairs it is `band_at`.
HELMFLASH_INLINE constexpr bool starts_on_the_curve(Inputs inputs) {
  return inputs == Inputs::T_p || inputs == Inputs::T_rho;
}

HELMFLASH_INLINE bool can_be_two_phase(Inputs inputs, Branch branch) {
  return is_given(inputs, Property::Q) || (inputs != Inputs::T_p && branch == Branch::equilibrium);
}

template <class F>
HELMFLASH_INLINE F band_coordinate(Inputs inputs, const F& x) {
  const Property first = variables_of(inputs).x;
  return first == Property::p || first == Property::rho ? rough_log(x) : x;
}

/// Whether the band also chooses between the dense and the light sheet.
HELMFLASH_INLINE constexpr bool is_split_by_band(Inputs inputs) {
  return needs_guesses(inputs) && inputs != Inputs::T_p && !is_given(inputs, Property::rho);
}

template <class F>
HELMFLASH_INLINE Cell<F> band_cell(const Guesses& guesses, Inputs inputs, const F& x) {
  return locate(position_on(guesses.band_axis, band_coordinate(inputs, x)) + 0.5, Guesses::band_cells, 4);
}

/// Where the second input lies against the dome. If this is wrong, it costs time and nothing else.
template <class F>
struct BandCall {
  Mask<F> two_phase;
  F lightness;  ///< Positive on the light side.
};

/// A cell's limits slope with the edge of the dome, which leaves a far thinner strip undecided than level ones would.
template <class F, class Offset>
HELMFLASH_INLINE BandCall<F> band_call(const Guesses& guesses, const Offset& cell, const F& local, const F& y) {
  F c[4];
  gather4(guesses.bands, cell, c);
  const F level = mul_add(c[3], -local, y);
  return {level > c[0] && level < c[1], level - c[2]};
}

template <class F>
HELMFLASH_INLINE BandCall<F> band_at(const Guesses& guesses, Inputs inputs, const F& x, const F& y) {
  const Cell<F> cell = band_cell(guesses, inputs, x);
  return band_call(guesses, offset_of(cell.start), cell.local, y);
}

/// The same for (T, rho).
template <class F>
HELMFLASH_INLINE Mask<F> is_within_rough_dome(const Model& model, const RoughSaturation<F>& rough, const F& T,
                                              const F& rho) {
  return T < model.Tc && rho > rough.gas && rho < rough.liquid;
}

/// Whether the inputs belong to the light sheet. Only (T, p) reads `rough_p`.
template <class F>
HELMFLASH_INLINE Mask<F> is_light(const Model& model, Inputs inputs, Branch branch, const F& rough_p,
                                  const F& lightness, const F& x, const F& y) {
  if (is_split_by_band(inputs)) return lightness > 0.0;
  if (inputs != Inputs::T_p) return x < model.rhoc;
  const Mask<F> gas = y < rough_p;
  if (branch == Branch::equilibrium) return gas;
  return branch == Branch::gas ? gas || x < model.Tc : gas && x >= model.Tc;
}

/// Where (T, p) is too near the rough curve to tell liquid from gas.
template <class F>
HELMFLASH_INLINE Mask<F> is_close_call(const Model& model, const RoughSaturation<F>& rough, const F& T, const F& p) {
  return abs(p - rough.p) <= rough.p * model.saturation.p_margin && T <= model.Tc;
}

/// Below Tc. A state on the curve is liquid.
template <class Real>
HELMFLASH_INLINE Mask<Real> is_gas_at(const Model& model, const Real& T, const Real& p) {
  return p < vapour_pressure(model, T) * (1 - conventions::saturation_band);
}

/// For a close call: a stand-in for the rough vapour pressure, so far from p that the fast test finds the true side.
template <class Real>
HELMFLASH_INLINE Real settled_rough_pressure(const Model& model, const Real& T, const Real& p) {
  return p * select(is_gas_at(model, T, p), Real(2), Real(0.5));
}

/// Whether a root is sure to be the phase asked for, with room for the rounding of its coordinates.
template <class F>
HELMFLASH_INLINE Mask<F> passes_fast_phase_test(const Model& model, Branch branch, const RoughSaturation<F>& rough,
                                                const F& T, const F& rho, const F& p) {
  const Mask<F> above_the_dome = T > model.Tc * (1 + 1e-5);
  if (branch == Branch::liquid) return above_the_dome || rho > rough.liquid;
  if (branch == Branch::gas) return above_the_dome || rho < rough.gas;
  const double margin = model.saturation.p_margin;
  return above_the_dome || (rho > rough.liquid && p > rough.p * (1 + margin)) ||
         (rho < rough.gas && p < rough.p * (1 - margin));
}

/// On the metastable continuation of one phase, or above Tc.
template <class Real>
HELMFLASH_INLINE Mask<Real> is_on_branch(const Model& model, const State<Real>& state, Branch branch) {
  const Real edge = spinodal_bracket(model, state.T, branch).unstable;
  return state.T >= model.Tc ||
         (state.dp_drho_reduced > 0.0 && (branch == Branch::liquid ? state.rho > edge : state.rho < edge));
}

/// A liquid this close to the saturated density is on the bubble line.
HELMFLASH_INLINE double liquid_band(const Model& model, Inputs inputs) {
  const SaturationTables& of = model.saturation;
  return inputs == Inputs::h_s ? of.band_by_g : inputs == Inputs::T_s ? of.band_by_s : of.band_by_p;
}

/// The exact phase test, for states close to the curve. A state on the curve counts as one phase.
template <class Real>
HELMFLASH_OUTLINE Mask<Real> is_outside_dome(const Model& model, Inputs inputs, const Mask<Real>& asked,
                                             State<Real>& state) {
  const Real p_sat = vapour_pressure(model, state.T);
  const Coexistence<Real> rho = saturated_densities(model, state.T);
  const bool p_given = is_given(inputs, Property::p);
  // At low temperature the pressure tells a liquid best, near the critical point the density: both must agree.
  // The leeway is what the rounding of T does to the saturated densities. (T, p) goes by pressure alone.
  const double band = liquid_band(model, inputs);
  const Real width = (rho.liquid - rho.gas) * (1 / model.rhoc);
  const Real leeway = inputs == Inputs::T_p ? width * 0.002
                                            : width * smaller(1e-15 * model.Tc / (model.Tc - state.T), Real(0.002)) +
                                                  larger(5 * band, 1e-13);
  const Real noise = p_given ? Real(0) : gradient(model, state, Property::p).rho * band;
  const Mask<Real> liquid =
      state.rho >= rho.liquid * (1.0 - leeway) && state.p + noise >= p_sat * (1 - conventions::saturation_band);
  const double gas_limit = 1 + (inputs == Inputs::T_p ? -1 : 1) * conventions::saturation_band;
  const Mask<Real> gas =
      state.rho <= rho.gas * (leeway + (1 + conventions::saturation_band)) && state.p < p_sat * gas_limit;
  if (!p_given) state.p = select(asked && liquid && state.T < model.Tc, larger(state.p, p_sat), state.p);
  return state.T >= model.Tc || liquid || gas;
}

/// Of the `doubtful` roots, those that are the phase asked for. Equilibrium is decided only for those that are
/// `settled` to rounding.
template <class Real>
HELMFLASH_INLINE Mask<Real> passes_exact_phase_test(const Model& model, Inputs inputs, Branch branch,
                                                    const Mask<Real>& doubtful, const Mask<Real>& settled,
                                                    State<Real>& state) {
  if (branch != Branch::equilibrium) return doubtful && is_on_branch(model, state, branch);
  const Mask<Real> asked = doubtful && settled;
  return any(asked) ? asked && is_outside_dome(model, inputs, asked, state) : asked;
}

}  // namespace helmflash::detail
