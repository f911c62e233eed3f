// The saturation curve from its tables: no iteration, except in p close to the critical point.
#pragma once

#include <helmflash/core/conventions.hpp>
#include <helmflash/kernels/physics/cells.hpp>
#include <helmflash/kernels/physics/model.hpp>

namespace helmflash::detail {

/// The vapour pressure and the Gibbs energy along the curve; [k] is the k-th derivative in T.
/// They define the whole dome, where a(T, v) = g(T) - p(T) v.
template <class R, int Order = 2>
struct Vaporisation {
  R p[Order + 1], g[Order + 1];
};

/// How far a cell's cold edge is below Tc.
template <class R>
HELMFLASH_INLINE R cold_edge(const Model& model, const R& cell) {
  const R y = (cell + 1.0) * (1 / model.saturation.y_scale);
  return y * y * (y * y) * model.Tc;
}

/// Where a temperature lies in the exact tables.
template <class R>
struct CurvePlace {
  R start;      ///< Of its cell's numbers.
  R in_y;       ///< The variable of the densities' polynomials,
  R from_edge;  ///< and that of the vaporisation's.
};

template <class R>
HELMFLASH_INLINE CurvePlace<R> curve_place(const Model& model, const R& T) {
  const R below = larger(model.Tc - T, R(0));
  const R y = root(root(larger(below * (1 / model.Tc), R(1e-100))));
  const Cell<R> cell = locate(y * model.saturation.y_scale, model.saturation.cells, 2 * cell_size);
  return {cell.start, cell.local, cold_edge(model, cell.number) - below};
}

/// Leaves ln(p/pc) and its derivatives in `out.p`, for `set_pressure`.
template <int Order, class R, class Offset>
HELMFLASH_INLINE void vaporisation_in_logs(const Model& model, const Offset& cell, const R& from_edge,
                                           Vaporisation<R, Order>& out) {
  taylor<Order>(model.saturation.vaporisation, cell, from_edge, out.p);
  taylor<Order>(model.saturation.vaporisation + cell_size, cell, from_edge, out.g);
  unrolled<Order - 1>([&](int k) HELMFLASH_LAMBDA {
    const double factorial = k == 0 ? 2 : 6;
    out.p[k + 2] = out.p[k + 2] * factorial;
    out.g[k + 2] = out.g[k + 2] * factorial;
  });
}

template <class R>
HELMFLASH_INLINE R pressure_from_log(const Model& model, const R& ln_p) {
  return exp(ln_p) * model.pc;
}

/// Turns the derivatives of ln p into those of p.
template <int Order, class R>
HELMFLASH_INLINE void set_pressure(const R& p, Vaporisation<R, Order>& curve) {
  R* l = curve.p;
  if constexpr (Order > 2) l[3] = p * mul_add(l[1], mul_add(l[1], l[1], l[2] * 3.0), l[3]);
  l[2] = p * mul_add(l[1], l[1], l[2]);
  l[1] = p * l[1];
  l[0] = p;
}

template <int Order, class R>
HELMFLASH_OUTLINE void vaporisation(const Model& model, const R& T, Vaporisation<R, Order>& out) {
  const CurvePlace<R> place = curve_place(model, T);
  vaporisation_in_logs(model, offset_of(place.start), place.from_edge, out);
  set_pressure(pressure_from_log(model, out.p[0]), out);
}

template <class R>
HELMFLASH_OUTLINE R vapour_pressure(const Model& model, const R& T) {
  const CurvePlace<R> place = curve_place(model, T);
  R ln_p[1];
  taylor<0>(model.saturation.vaporisation, offset_of(place.start), place.from_edge, ln_p);
  return pressure_from_log(model, ln_p[0]);
}

// The saturation temperature, for p from the triple point to the critical point: a table, and Halley's
// method where the curve bends too sharply for that.
inline constexpr int max_curve_steps = 8;

/// In a table of so many `Cells` along the whole curve.
template <int Cells = SaturationTables::inverse_cells, int Stride = cell_size, class R>
HELMFLASH_INLINE Cell<R> inverse_cell(const Model& model, const R& ln_p) {
  const double scale = model.saturation.inverse_scale * (double(Cells) / SaturationTables::inverse_cells);
  return locate(root(larger(-ln_p, R(least_positive<R>))) * scale, Cells, Stride);
}

template <class R, class Offset>
HELMFLASH_INLINE R tabulated_temperature(const Model& model, const Offset& cell, const R& local) {
  R T[1];
  taylor<0>(model.saturation.inverse, cell, clamped(local, -1, 1), T);
  return smaller(T[0], R(model.Tc));
}

template <class R>
HELMFLASH_INLINE Mask<R> needs_curve_steps(const Model& model, const R& p) {
  return p < model.pc && p >= model.saturation.inverse_exact_below;
}

/// Moves the `moving` lanes' T, which is at that place, and returns those that need another step.
template <class R, class Offset>
HELMFLASH_INLINE Mask<R> step_along_curve(const Model& model, const Offset& cell, const R& from_edge, const R& ln_p,
                                          const Mask<R>& moving, R& T) {
  R l[3];
  taylor<2>(model.saturation.vaporisation, cell, from_edge, l);
  const R miss = ln_p - l[0];
  const R step = quotient(miss * l[1], mul_add(l[1], l[1], miss * l[2]));
  T = select(moving, smaller(T + step, R(model.Tc)), T);
  return moving && abs(step) > mul_add(model.Tc - T, R(1e-5), R(1e-15 * model.Tc));
}

/// Rounding must not take either end of the curve out of range.
template <class R>
HELMFLASH_INLINE R pinned_to_curve_ends(const Model& model, const R& p, const R& T) {
  return select(p >= model.pc, R(model.Tc),
                select(T >= model.T_triple * (1 - conventions::triple_point_band), larger(T, R(model.T_triple)), T));
}

template <class R>
HELMFLASH_OUTLINE R saturation_temperature(const Model& model, const R& p) {
  const R ln_p = log(p * (1 / model.pc));
  const Cell<R> cell = inverse_cell(model, ln_p);
  R T = tabulated_temperature(model, offset_of(cell.start), cell.local);
  Mask<R> moving = needs_curve_steps(model, p);
  for (int step = 0; step < max_curve_steps && any(moving); ++step) {
    const CurvePlace<R> place = curve_place(model, T);
    moving = step_along_curve(model, offset_of(place.start), place.from_edge, ln_p, moving, T);
  }
  return pinned_to_curve_ends(model, p, T);
}

template <class R>
struct Coexistence {
  R liquid, gas;
};

/// Leaves ln(rho_gas/rhoc) in `gas`.
template <class R, class Offset>
HELMFLASH_INLINE Coexistence<R> densities_in_logs(const Model& model, const Offset& cell, const R& in_y) {
  R liquid[1];
  R ln_gas[1];
  taylor<0>(model.saturation.densities, cell, in_y, liquid);
  taylor<0>(model.saturation.densities + cell_size, cell, in_y, ln_gas);
  return {liquid[0], ln_gas[0]};
}

template <class R>
HELMFLASH_INLINE R gas_density_from_log(const Model& model, const R& ln_gas) {
  return exp(ln_gas) * model.rhoc;
}

/// The saturated densities; at and above Tc, the critical density.
template <class R>
HELMFLASH_OUTLINE Coexistence<R> saturated_densities(const Model& model, const R& T) {
  const CurvePlace<R> place = curve_place(model, T);
  const Coexistence<R> rho = densities_in_logs(model, offset_of(place.start), place.in_y);
  return {rho.liquid, gas_density_from_log(model, rho.gas)};
}

template <class R>
HELMFLASH_INLINE Cell<R> bound_cell(const Model& model, const R& T) {
  return locate((model.Tc - T) * model.saturation.bound_scale, SaturationTables::bound_cells, 4);
}

/// A cheap stand-in for the curve, in single precision, that settles the phase of nearly every state.
template <class R>
struct RoughSaturation {
  R p;            ///< Within `p_margin`. Above Tc it goes on along the critical isochore.
  R liquid, gas;  ///< Beyond these densities the state is on that phase's branch.
};

template <class R, class Offset>
HELMFLASH_INLINE RoughSaturation<R> rough_saturation(const Model& model, const Offset& cell, const R& local) {
  R c[4];
  gather4(model.saturation.bounds, cell, c);
  return {mul_add(c[1], local, c[0]), c[2], c[3]};
}

template <class R>
HELMFLASH_INLINE RoughSaturation<R> rough_saturation(const Model& model, const R& T) {
  const Cell<R> cell = bound_cell(model, T);
  return rough_saturation(model, offset_of(cell.start), cell.local);
}

/// The spinodal lies between these densities.
template <class R>
struct SpinodalBracket {
  R unstable, stable;
};

template <class R>
HELMFLASH_INLINE SpinodalBracket<R> spinodal_bracket(const Model& model, const R& T, Branch branch) {
  R c[4];
  gather4(model.saturation.spinodals, offset_of(bound_cell(model, T).start), c);
  return branch == Branch::liquid ? SpinodalBracket<R>{c[0], c[2]} : SpinodalBracket<R>{c[1], c[3]};
}

}  // namespace helmflash::detail
