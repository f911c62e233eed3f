// The saturation curve from its tables: no iteration in T, one or two steps in p.
#pragma once

#include <helmflash/kernels/model.hpp>
#include <helmflash/kernels/physics/cells.hpp>

namespace helmflash::detail {

/// The vapour pressure and the Gibbs energy along the curve; [k] is the k-th derivative in T.
/// They define the whole dome, where a(T, v) = g(T) - p(T) v.
template <class R, int Order = 2>
struct Vaporisation {
  R p[Order + 1], g[Order + 1];
};

template <class R>
HELMFLASH_INLINE Cell<R> curve_cell(const Model& model, const R& T) {
  const R y = sqrt(sqrt(larger((model.Tc - T) * (1 / model.Tc), R(0))));
  return locate(y * model.saturation.y_scale, model.saturation.cells, 2 * cell_size);
}

/// How far a cell's cold edge is below Tc.
template <class R>
HELMFLASH_INLINE R cold_edge(const Model& model, const R& cell) {
  const R y = (cell + 1.0) * (1 / model.saturation.y_scale);
  return y * y * (y * y) * model.Tc;
}

template <class R>
HELMFLASH_INLINE Cell<R> vaporisation_cell(const Model& model, const R& T) {
  Cell<R> cell = curve_cell(model, T);
  cell.local = smaller(T - model.Tc, R(0)) + cold_edge(model, cell.number);
  return cell;
}

template <int Order, class R>
HELMFLASH_OUTLINE void vaporisation(const Model& model, const R& T, Vaporisation<R, Order>& out) {
  const Cell<R> cell = vaporisation_cell(model, T);
  R l[Order + 1];
  taylor<Order>(model.saturation.vaporisation, cell.offset, cell.local, l);
  taylor<Order>(model.saturation.vaporisation + cell_size, cell.offset, cell.local, out.g);
  double factor = 1;
  HELMFLASH_UNROLL
  for (int k = 2; k <= Order; ++k) {
    factor *= k;
    l[k] = l[k] * factor;
    out.g[k] = out.g[k] * factor;
  }
  out.p[0] = exp(l[0]) * model.pc;
  out.p[1] = out.p[0] * l[1];
  out.p[2] = out.p[0] * mul_add(l[1], l[1], l[2]);
  if constexpr (Order > 2) out.p[3] = out.p[0] * mul_add(l[1], mul_add(l[1], l[1], l[2] * 3.0), l[3]);
}

template <class R>
HELMFLASH_OUTLINE R vapour_pressure(const Model& model, const R& T) {
  const Cell<R> cell = vaporisation_cell(model, T);
  R ln_p[1];
  taylor<0>(model.saturation.vaporisation, cell.offset, cell.local, ln_p);
  return exp(ln_p[0]) * model.pc;
}

/// For p from the triple point to the critical point.
template <class R>
HELMFLASH_OUTLINE R saturation_temperature(const Model& model, const R& p) {
  const SaturationTables& tables = model.saturation;
  const R target = log(p * (1 / model.pc));
  const Cell<R> guess = locate(target * -tables.inverse_scale, SaturationTables::inverse_cells, 4);
  R c[4];
  gather4(tables.inverse, guess.offset, c);
  R T = smaller(mul_add(mul_add(mul_add(c[3], guess.local, c[2]), guess.local, c[1]), guess.local, c[0]), R(model.Tc));
  // One step of Halley's method finishes, except where the curve bends sharply, close to the critical point.
  Mask<R> moving = p < model.pc && p > 0.5 * model.p_triple;
  for (int iteration = 0; iteration < 8 && any(moving); ++iteration) {
    const Cell<R> cell = vaporisation_cell(model, T);
    R l[3];
    taylor<2>(tables.vaporisation, cell.offset, cell.local, l);
    const R miss = target - l[0];
    const R step = miss * l[1] / mul_add(l[1], l[1], miss * l[2]);
    T = select(moving, smaller(T + step, R(model.Tc)), T);
    moving = moving && abs(step) > mul_add(model.Tc - T, R(1e-5), R(1e-15 * model.Tc));
  }
  return select(p >= model.pc, R(model.Tc), T);
}

template <class R>
struct Coexistence {
  R liquid, gas;
};

/// The saturated densities; at and above Tc, the critical density.
template <class R>
HELMFLASH_OUTLINE Coexistence<R> saturated_densities(const Model& model, const R& T) {
  const SaturationTables& tables = model.saturation;
  const Cell<R> cell = curve_cell(model, T);
  R liquid[1];
  R ln_gas[1];
  taylor<0>(tables.densities, cell.offset, cell.local, liquid);
  taylor<0>(tables.densities + cell_size, cell.offset, cell.local, ln_gas);
  return {liquid[0], exp(ln_gas[0]) * model.rhoc};
}

template <class R>
HELMFLASH_INLINE Cell<R> bound_cell(const Model& model, const R& T) {
  return locate((model.Tc - T) * model.saturation.bound_scale, SaturationTables::bound_cells, 4);
}

/// A cheap stand-in for the curve that settles the phase of nearly every state.
template <class R>
struct RoughSaturation {
  R p;            ///< Within `p_margin`. Above Tc it goes on along the critical isochore.
  R liquid, gas;  ///< Beyond these densities the state is on that phase's branch.
};

template <class R>
HELMFLASH_INLINE RoughSaturation<R> rough_saturation(const Model& model, const R& T) {
  const Cell<R> cell = bound_cell(model, T);
  R c[4];
  gather4(model.saturation.bounds, cell.offset, c);
  return {mul_add(c[1], cell.local, c[0]), c[2], c[3]};
}

/// The spinodal lies between these densities.
template <class R>
struct SpinodalBracket {
  R unstable, stable;
};

template <class R>
HELMFLASH_INLINE SpinodalBracket<R> spinodal_bracket(const Model& model, const R& T, Branch branch) {
  R c[4];
  gather4(model.saturation.spinodals, bound_cell(model, T).offset, c);
  return branch == Branch::liquid ? SpinodalBracket<R>{c[0], c[2]} : SpinodalBracket<R>{c[1], c[3]};
}

}  // namespace helmflash::detail
