// The saturation curve from its tables: no iteration, except in p close to the critical point.
#pragma once

#include <helmflash/core/conventions.hpp>
#include <helmflash/kernels/physics/cells.hpp>
#include <helmflash/kernels/physics/model.hpp>

namespace helmflash::detail {

/// The vapour pressure and the Gibbs energy along the curve; [k] is the k-th derivative in T.
/// They define the whole dome, where a(T, v) = g(T) - p(T) v.
template <class Real, int Order = 2>
struct Vaporisation {
  Real p[Order + 1], g[Order + 1];
};

/// How far a cell's cold edge is below Tc.
template <class Real>
HELMFLASH_INLINE Real cold_edge(const Model& model, const Real& cell) {
  const Real y = (cell + 1.0) * (1 / model.saturation.y_scale);
  return y * y * (y * y) * model.Tc;
}

/// Where a temperature lies in the exact tables.
template <class Real>
struct CurvePlace {
  Real start;      ///< Of its cell's numbers.
  Real in_y;       ///< The variable of the densities' polynomials,
  Real from_edge;  ///< and that of the vaporisation's.
};

template <class Real>
HELMFLASH_INLINE CurvePlace<Real> curve_place(const Model& model, const Real& T) {
  const Real below = larger(model.Tc - T, Real(0));
  const Real y = root(root(larger(below * (1 / model.Tc), Real(1e-100))));
  const Cell<Real> cell = locate(y * model.saturation.y_scale, model.saturation.cells, 2 * cell_size);
  return {cell.start, cell.local, cold_edge(model, cell.number) - below};
}

/// Leaves ln(p/pc) and its derivatives in `out.p`, for `set_pressure`.
template <int Order, class Real, class Offset>
HELMFLASH_INLINE void vaporisation_in_logs(const Model& model, const Offset& cell, const Real& from_edge,
                                           Vaporisation<Real, Order>& out) {
  taylor<Order>(model.saturation.vaporisation, cell, from_edge, out.p);
  taylor<Order>(model.saturation.vaporisation + cell_size, cell, from_edge, out.g);
  unrolled<Order - 1>([&](int k) HELMFLASH_LAMBDA {
    const double factorial = k == 0 ? 2 : 6;
    out.p[k + 2] = out.p[k + 2] * factorial;
    out.g[k + 2] = out.g[k + 2] * factorial;
  });
}

template <class Real>
HELMFLASH_INLINE Real pressure_from_log(const Model& model, const Real& ln_p) {
  return exp(ln_p) * model.pc;
}

/// Turns the derivatives of ln p into those of p.
template <int Order, class Real>
HELMFLASH_INLINE void set_pressure(const Real& p, Vaporisation<Real, Order>& curve) {
  Real* l = curve.p;
  if constexpr (Order > 2) l[3] = p * mul_add(l[1], mul_add(l[1], l[1], l[2] * 3.0), l[3]);
  l[2] = p * mul_add(l[1], l[1], l[2]);
  l[1] = p * l[1];
  l[0] = p;
}

template <int Order, class Real>
HELMFLASH_OUTLINE void vaporisation(const Model& model, const Real& T, Vaporisation<Real, Order>& out) {
  const CurvePlace<Real> place = curve_place(model, T);
  vaporisation_in_logs(model, offset_of(place.start), place.from_edge, out);
  set_pressure(pressure_from_log(model, out.p[0]), out);
}

template <class Real>
HELMFLASH_OUTLINE Real vapour_pressure(const Model& model, const Real& T) {
  const CurvePlace<Real> place = curve_place(model, T);
  Real ln_p[1];
  taylor<0>(model.saturation.vaporisation, offset_of(place.start), place.from_edge, ln_p);
  return pressure_from_log(model, ln_p[0]);
}

// The saturation temperature, for p from the triple point to the critical point: a table, and Halley's
// method where the curve bends too sharply for that.
inline constexpr int max_curve_steps = 8;

/// In a table of so many `Cells` along the whole curve.
template <int Cells = SaturationTables::inverse_cells, int Stride = cell_size, class Real>
HELMFLASH_INLINE Cell<Real> inverse_cell(const Model& model, const Real& ln_p) {
  const double scale = model.saturation.inverse_scale * (double(Cells) / SaturationTables::inverse_cells);
  return locate(root(larger(-ln_p, Real(least_positive<Real>))) * scale, Cells, Stride);
}

template <class Real, class Offset>
HELMFLASH_INLINE Real tabulated_temperature(const Model& model, const Offset& cell, const Real& local) {
  Real T[1];
  taylor<0>(model.saturation.inverse, cell, clamped(local, -1, 1), T);
  return smaller(T[0], Real(model.Tc));
}

template <class Real>
HELMFLASH_INLINE Mask<Real> needs_curve_steps(const Model& model, const Real& p) {
  return p < model.pc && p >= model.saturation.inverse_exact_below;
}

/// Moves the `moving` lanes' T, which is at that place, and returns those that need another step.
template <class Real, class Offset>
HELMFLASH_INLINE Mask<Real> step_along_curve(const Model& model, const Offset& cell, const Real& from_edge,
                                             const Real& ln_p, const Mask<Real>& moving, Real& T) {
  Real l[3];
  taylor<2>(model.saturation.vaporisation, cell, from_edge, l);
  const Real miss = ln_p - l[0];
  const Real step = quotient(miss * l[1], mul_add(l[1], l[1], miss * l[2]));
  T = select(moving, smaller(T + step, Real(model.Tc)), T);
  return moving && abs(step) > mul_add(model.Tc - T, Real(1e-5), Real(1e-15 * model.Tc));
}

/// Rounding must not take either end of the curve out of range.
template <class Real>
HELMFLASH_INLINE Real pinned_to_curve_ends(const Model& model, const Real& p, const Real& T) {
  return select(p >= model.pc, Real(model.Tc),
                select(T >= model.T_triple * (1 - conventions::triple_point_band), larger(T, Real(model.T_triple)), T));
}

template <class Real>
HELMFLASH_OUTLINE Real saturation_temperature(const Model& model, const Real& p) {
  const Real ln_p = log(p * (1 / model.pc));
  const Cell<Real> cell = inverse_cell(model, ln_p);
  Real T = tabulated_temperature(model, offset_of(cell.start), cell.local);
  Mask<Real> moving = needs_curve_steps(model, p);
  for (int step = 0; step < max_curve_steps && any(moving); ++step) {
    const CurvePlace<Real> place = curve_place(model, T);
    moving = step_along_curve(model, offset_of(place.start), place.from_edge, ln_p, moving, T);
  }
  return pinned_to_curve_ends(model, p, T);
}

template <class Real>
struct Coexistence {
  Real liquid, gas;
};

/// Leaves ln(rho_gas/rhoc) in `gas`.
template <class Real, class Offset>
HELMFLASH_INLINE Coexistence<Real> densities_in_logs(const Model& model, const Offset& cell, const Real& in_y) {
  Real liquid[1];
  Real ln_gas[1];
  taylor<0>(model.saturation.densities, cell, in_y, liquid);
  taylor<0>(model.saturation.densities + cell_size, cell, in_y, ln_gas);
  return {liquid[0], ln_gas[0]};
}

template <class Real>
HELMFLASH_INLINE Real gas_density_from_log(const Model& model, const Real& ln_gas) {
  return exp(ln_gas) * model.rhoc;
}

/// The saturated densities; at and above Tc, the critical density.
template <class Real>
HELMFLASH_OUTLINE Coexistence<Real> saturated_densities(const Model& model, const Real& T) {
  const CurvePlace<Real> place = curve_place(model, T);
  const Coexistence<Real> rho = densities_in_logs(model, offset_of(place.start), place.in_y);
  return {rho.liquid, gas_density_from_log(model, rho.gas)};
}

template <class Real>
HELMFLASH_INLINE Cell<Real> bound_cell(const Model& model, const Real& T) {
  return locate((model.Tc - T) * model.saturation.bound_scale, SaturationTables::bound_cells, 4);
}

/// A cheap stand-in for the curve, in single precision, that settles the phase of nearly every state.
template <class Real>
struct RoughSaturation {
  Real p;            ///< Within `p_margin`. Above Tc it goes on along the critical isochore.
  Real liquid, gas;  ///< Beyond these densities the state is on that phase's branch.
};

template <class Real, class Offset>
HELMFLASH_INLINE RoughSaturation<Real> rough_saturation(const Model& model, const Offset& cell, const Real& local) {
  Real c[4];
  gather4(model.saturation.bounds, cell, c);
  return {mul_add(c[1], local, c[0]), c[2], c[3]};
}

template <class Real>
HELMFLASH_INLINE RoughSaturation<Real> rough_saturation(const Model& model, const Real& T) {
  const Cell<Real> cell = bound_cell(model, T);
  return rough_saturation(model, offset_of(cell.start), cell.local);
}

/// The spinodal lies between these densities.
template <class Real>
struct SpinodalBracket {
  Real unstable, stable;
};

template <class Real>
HELMFLASH_INLINE SpinodalBracket<Real> spinodal_bracket(const Model& model, const Real& T, Branch branch) {
  Real c[4];
  gather4(model.saturation.spinodals, offset_of(bound_cell(model, T).start), c);
  return branch == Branch::liquid ? SpinodalBracket<Real>{c[0], c[2]} : SpinodalBracket<Real>{c[1], c[3]};
}

}  // namespace helmflash::detail
