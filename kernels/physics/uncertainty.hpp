// The standard's uncertainty tables, interpolated without a search. docs/standard.md states the rules.
#pragma once

#include <helmflash/core/conventions.hpp>
#include <helmflash/kernels/physics/state.hpp>

namespace helmflash::detail {

/// Linear interpolation as a sum of ramps, one for each interval; value(i) is the value at nodes[i].
template <class Real, class Values>
HELMFLASH_INLINE Real ramp_sum(const double* nodes, int count, const Real& x, const Values& value) {
  Real previous = value(0);
  Real sum = previous;
  for (int i = 1; i < count; ++i) {
    const Real current = value(i);
    sum = mul_add(clamped((x - nodes[i - 1]) * (1 / (nodes[i] - nodes[i - 1])), 0, 1), current - previous, sum);
    previous = current;
  }
  return sum;
}

template <class Real>
HELMFLASH_OUTLINE Real uncertainty(const Model& model, const UncertaintyTable& table, const State<Real>& state,
                                   const Mask<Real>& gas) {
  if (table.T_count == 0) return not_a_number;
  Real value = ramp_sum(table.p, table.p_count, state.p, [&](int row) HELMFLASH_LAMBDA {
    return ramp_sum(table.T, table.T_count, state.T,
                    [&](int i) HELMFLASH_LAMBDA { return Real(table.values[row][i]); });
  });
  value = select(gas, larger(value, Real(table.gas_floor)), value);
  if (const Mask<Real> saturated = state.Q >= 0.0; table.saturation_count > 0 && any(saturated)) {
    const auto on_curve = [&](int i) HELMFLASH_LAMBDA {
      return select(state.Q == 0.0, Real(table.saturated[0][i]), Real(table.saturated[1][i]));
    };
    value = select(saturated, ramp_sum(table.saturation_T, table.saturation_count, state.T, on_curve), value);
  }
  const Real delta = state.rho * model.v_reducing;
  const Mask<Real> critical_region = state.T <= conventions::critical_region_tau * model.T_reducing &&
                                     delta >= conventions::critical_region_delta_low &&
                                     delta <= conventions::critical_region_delta_high;
  return select(critical_region || state.extrapolated, Real(not_a_number), value);
}

/// For unc_p, unc_h, unc_s or unc_h_vap.
template <class Real>
HELMFLASH_INLINE Real saturation_uncertainty(const SaturationUncertaintyTable& table, const State<Real>& state,
                                             Property which) {
  if (table.count == 0) return not_a_number;
  const double* values = table.values[int(which) - int(Property::unc_p)];
  const Real value = ramp_sum(table.T, table.count, state.T, [&](int i) HELMFLASH_LAMBDA { return Real(values[i]); });
  Mask<Real> applies = state.T <= table.T[table.count - 1] && !state.extrapolated;
  if (which != Property::unc_h_vap) applies = applies && (which == Property::unc_p ? state.Q >= 0.0 : state.Q == 0.0);
  return select(applies, value, Real(not_a_number));
}

}  // namespace helmflash::detail
