// The standard's uncertainty tables, interpolated without a search. docs/standard.md states the rules.
#pragma once

#include <helmflash/core/conventions.hpp>
#include <helmflash/kernels/physics/state.hpp>

namespace helmflash::detail {

/// Linear interpolation as a sum of ramps, one for each interval; value(i) is the value at nodes[i].
template <class R, class Values>
HELMFLASH_INLINE R ramp_sum(const double* nodes, int count, const R& x, const Values& value) {
  R previous = value(0);
  R sum = previous;
  for (int i = 1; i < count; ++i) {
    const R current = value(i);
    sum = mul_add(clamped((x - nodes[i - 1]) * (1 / (nodes[i] - nodes[i - 1])), 0, 1), current - previous, sum);
    previous = current;
  }
  return sum;
}

template <class R>
HELMFLASH_OUTLINE R uncertainty(const Model& model, const UncertaintyTable& table, const State<R>& state,
                                const Mask<R>& gas) {
  if (table.T_count == 0) return not_a_number;
  R value = ramp_sum(table.p, table.p_count, state.p, [&](int row) HELMFLASH_LAMBDA {
    return ramp_sum(table.T, table.T_count, state.T, [&](int i) HELMFLASH_LAMBDA { return R(table.values[row][i]); });
  });
  value = select(gas, larger(value, R(table.gas_floor)), value);
  if (const Mask<R> saturated = state.Q >= 0.0; table.saturation_count > 0 && any(saturated)) {
    const auto on_curve = [&](int i) HELMFLASH_LAMBDA {
      return select(state.Q == 0.0, R(table.saturated[0][i]), R(table.saturated[1][i]));
    };
    value = select(saturated, ramp_sum(table.saturation_T, table.saturation_count, state.T, on_curve), value);
  }
  const R delta = state.rho * model.v_reducing;
  const Mask<R> critical_region = state.T <= conventions::critical_region_tau * model.T_reducing &&
                                  delta >= conventions::critical_region_delta_low &&
                                  delta <= conventions::critical_region_delta_high;
  return select(critical_region || state.extrapolated, R(not_a_number), value);
}

/// For unc_p, unc_h, unc_s or unc_h_vap.
template <class R>
HELMFLASH_INLINE R saturation_uncertainty(const SaturationUncertaintyTable& table, const State<R>& state,
                                          Property which) {
  if (table.count == 0) return not_a_number;
  const double* values = table.values[int(which) - int(Property::unc_p)];
  const R value = ramp_sum(table.T, table.count, state.T, [&](int i) HELMFLASH_LAMBDA { return R(values[i]); });
  Mask<R> applies = state.T <= table.T[table.count - 1] && !state.extrapolated;
  if (which != Property::unc_h_vap) applies = applies && (which == Property::unc_p ? state.Q >= 0.0 : state.Q == 0.0);
  return select(applies, value, R(not_a_number));
}

}  // namespace helmflash::detail
