#include <fmt/format.h>

#include <helmflash/core/error.hpp>
#include <helmflash/fit/functional.hpp>

namespace helmflash::fit {
namespace {

using Q = Quantity;

/// Eq. (5)-(10) on one isotherm.
struct Isotherm {
  double T, R, rho_reducing, ideal_u, ideal_cv;  // The ideal parts are reduced.

  Isotherm(const FluidDefinition& fluid, double at)
      : T(at),
        R(fluid.specific_gas_constant()),
        rho_reducing(fluid.mass_rho_reducing()),
        ideal_u(reference::ideal(fluid, at, 1.0)[1][0]),
        ideal_cv(-reference::ideal(fluid, at, 1.0)[2][0]) {}

  double p(const Local& s) const { return s.delta * rho_reducing * R * T * s.Z(); }
  double h(const Local& s) const { return R * T * (ideal_u + s.a10 + s.Z()); }
  double cv(const Local& s) const { return R * (ideal_cv - s.a20); }

  double single(Quantity quantity, const Local& s) const {
    switch (quantity) {
      case Q::p: return p(s);
      case Q::cv: return cv(s);
      case Q::cp: return cv(s) + R * s.dp_dT_reduced() * s.dp_dT_reduced() / s.dp_drho_reduced();
      case Q::w:
        return std::sqrt(R * T * std::abs(s.dp_drho_reduced() + R * s.dp_dT_reduced() * s.dp_dT_reduced() / cv(s)));
      case Q::B: return s.a01 / (s.delta * rho_reducing);
      default: return s.delta * rho_reducing;
    }
  }

  double saturated(Quantity quantity, const Local& liquid, const Local& gas) const {
    const double h_vap = h(gas) - h(liquid);
    if (quantity == Q::h_vap) return h_vap;
    if (quantity == Q::p_sat) return p(gas);
    if (quantity != Q::c_sat) return single(Q::rho, quantity == Q::rho_liquid ? liquid : gas);
    // T ds/dT along the curve, with dp/dT from Clausius and Clapeyron.
    const double reduced_slope = h_vap / (R * T) / (liquid.delta / gas.delta - 1);
    return cv(liquid) +
           R * liquid.dp_dT_reduced() * (liquid.dp_dT_reduced() - reduced_slope) / liquid.dp_drho_reduced();
  }
};

std::size_t point_of(const Datum& datum, const FluidDefinition& fluid, EvaluationPoints& points) {
  if (datum.quantity == Q::B) return points.at_density(datum.T, 1e-12);
  if (datum.quantity > Q::B) {
    if (datum.T > 0.9995 * fluid.T_reducing)
      throw InputError(fmt::format("{}: {} at {} K is too close to the critical point, or above it", datum.set,
                                   name_of(datum.quantity), datum.T));
    return points.at_saturation(datum.T);
  }
  if (datum.quantity != Q::rho && datum.rho > 0)
    return points.at_density(datum.T, datum.rho / fluid.mass_rho_reducing());
  return points.at_pressure(datum.T, datum.p, is_liquid(datum, fluid, points.rough_vapour_pressure(datum.T)));
}

}  // namespace

bool is_liquid(const Datum& datum, const FluidDefinition& fluid, double vapour_pressure) {
  if (datum.phase != Branch::equilibrium) return datum.phase == Branch::liquid;
  return datum.quantity == Q::rho ? datum.value > fluid.mass_rho_reducing() : datum.p > vapour_pressure;
}

std::vector<Term> data_terms(const Spec& spec, const FluidDefinition& fluid, const std::vector<Datum>& data,
                             EvaluationPoints& points) {
  std::vector<Term> terms;
  std::optional<std::size_t> anchor;
  for (const Datum& datum : data) {
    if (!shapes_residual_part(datum)) continue;
    if (datum.quantity == Q::h && !anchor) anchor = points.at_saturation(spec.h_reference_T);
    terms.push_back(
        {datum.weight, [quantity = datum.quantity, value = datum.value, point = point_of(datum, fluid, points), anchor,
                        h0 = spec.h_reference, at = Isotherm(fluid, datum.T),
                        at_anchor = Isotherm(fluid, spec.h_reference_T)](const States& states) {
           const double computed = quantity == Q::h  ? h0 + at.h(states[point]) - at_anchor.h(states[*anchor])
                                   : quantity > Q::B ? at.saturated(quantity, states[point], states[point + 1])
                                                     : at.single(quantity, states[point]);
           return (value - computed) / value;
         }});
  }
  return terms;
}

}  // namespace helmflash::fit
