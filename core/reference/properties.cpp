// Every output column from a solved state.
#include <helmflash/core/reference/fluid.hpp>
#include <helmflash/core/reference/transport.hpp>
#include <helmflash/core/uncertainty.hpp>
#include <helmflash/core/variables.hpp>

namespace helmflash::reference {
namespace {

using P = Property;

/// {(d/dT)_rho, (d/drho)_T} of a variable, by Maxwell's relations.
template <class Real>
std::array<Real, 2> gradient(const State<Real>& a, Property variable) {
  const Real rho2 = a.rho * a.rho;
  // p - T dp/dT and the like cancel in a thin gas, so a single phase takes them from the residual part.
  const auto& r = a.alphar;
  const Real RT = a.dp_drho / (1 + 2 * r[0][1] + r[0][2]);
  const bool thin = !a.two_phase && std::abs(r[0][1]) < 0.1 && std::abs(r[0][2]) < 0.1;
  const Real du = thin ? RT * r[1][1] / a.rho : (a.p - a.T * a.dp_dT) / rho2;
  const Real dh = thin ? RT * (r[0][1] + r[0][2] + r[1][1]) / a.rho : a.dp_drho / a.rho - a.T * a.dp_dT / rho2;
  switch (variable) {
    case P::T: return {1, 0};
    case P::rho: return {0, 1};
    case P::p: return {a.dp_dT, a.dp_drho};
    case P::u: return {a.cv, du};
    case P::h: return {a.cv + a.dp_dT / a.rho, dh};
    default: return {a.cv / a.T, -a.dp_dT / rho2};
  }
}

template <class Real>
Real first_partial(const State<Real>& state, Property derivative) {
  const auto [of, by, constant] = variables_of(derivative);
  const auto a = gradient(state, of);
  const auto b = gradient(state, by);
  const auto c = gradient(state, constant);
  const Real value = (a[0] * c[1] - a[1] * c[0]) / (b[0] * c[1] - b[1] * c[0]);
  return std::isfinite(value) ? value : State<Real>::nan;
}

template <class Real>
Real helmholtz_derivative(const State<Real>& state, Property which) {
  if (state.two_phase) return State<Real>::nan;
  if (which >= P::a0_00) return state.alpha0[int(which) - int(P::a0_00)][0];
  int index = int(which) - int(P::ar_00);
  int order = 0;
  while (index > order) index -= ++order;
  return state.alphar[order - index][index];
}

template <class Real>
Phase phase_of(const State<Real>& state, const typename SaturationCurve<Real>::Point& critical) {
  if (state.two_phase) return Phase::two_phase;
  if (state.T >= critical.T)
    return state.p >= critical.p * (1 - conventions::saturation_band) ? Phase::supercritical : Phase::gas;
  return state.rho > critical.rho_gas ? Phase::liquid : Phase::gas;
}

template <class Real>
Real uncertainty(const FluidDefinition& fluid, const State<Real>& state, Phase phase, Property which) {
  const Real delta = state.rho / fluid.mass_rho_reducing();
  const bool critical_region = state.T <= conventions::critical_region_tau * fluid.T_reducing &&
                               delta >= conventions::critical_region_delta_low &&
                               delta <= conventions::critical_region_delta_high;
  if (state.two_phase || critical_region || state.status != Status::ok) return State<Real>::nan;
  const UncertaintyField& field = (*fluid.uncertainty)[int(which) - int(P::unc_rho)];
  if (!std::isnan(state.Q) && !field.saturation_T.empty()) {
    return interpolate(field.saturation_T, state.Q == 0 ? field.saturated_liquid : field.saturated_gas,
                       double(state.T));
  }
  return std::max(field_value(field, double(state.T), double(state.p)), phase == Phase::gas ? field.gas_floor : 0);
}

template <class Real>
Real saturation_uncertainty(const FluidDefinition& fluid, const State<Real>& state, Property which) {
  const SaturationUncertainty& table = *fluid.saturation_uncertainty;
  const bool applies = which == P::unc_h_vap || (which == P::unc_p ? !std::isnan(state.Q) : state.Q == 0);
  if (!applies || state.T > table.T.back() || state.status != Status::ok) return State<Real>::nan;
  return interpolate(table.T, table.values[int(which) - int(P::unc_p)], double(state.T));
}

}  // namespace

// 1 + (rho/w) (dw/drho)_s
template <class Real>
Real Fluid<Real>::fundamental_derivative(const State<Real>& state) const {
  const Real T = state.T;
  const Real R = definition_.specific_gas_constant();
  if (state.two_phase) {
    // A one-sided difference along the isentrope, toward the colder side, where the dome is wider.
    const auto on_isentrope = [&](Real T_near) {
      const Saturated saturated = saturation_.at_T(T_near);
      const Real s_liquid = homogeneous(T_near, saturated.rho_liquid).s;
      return mixture(saturated, (state.s - s_liquid) / (homogeneous(T_near, saturated.rho_gas).s - s_liquid));
    };
    const Real grueneisen = state.dp_dT / (state.rho * state.cv);
    const Real step = std::cbrt(std::numeric_limits<Real>::epsilon()) * T * std::min<Real>(grueneisen, 0.03);
    const Real dw_dT = (3 * state.w - 4 * on_isentrope(T - step).w + on_isentrope(T - 2 * step).w) / (2 * step);
    return 1 + grueneisen * T * dw_dT / state.w;
  }
  // Thompson's form in the derivatives of p(T, v), each made free of rho so that rho = 0 is regular.
  const auto& a = state.alphar;
  const Real p_T = R * (1 + a[0][1] - a[1][1]);
  const Real p_TT = R * a[2][1] / T;
  const Real p_vT = -R * (1 + 2 * a[0][1] + a[0][2] - 2 * a[1][1] - a[1][2]);
  const Real p_vv = R * T * (2 + 6 * a[0][1] + 6 * a[0][2] + a[0][3]);
  const Real cv_T = R / T * (2 * (a[2][0] + state.alpha0[2][0]) + a[3][0] + state.alpha0[3][0]);
  const Real heating = T * p_T / state.cv;
  return (p_vv - 3 * heating * p_vT + heating * heating * (3 * p_TT + p_T / T * (1 - T * cv_T / state.cv))) /
         (2 * state.w * state.w);
}

/// The properties of the saturation curve and the spinodal at this temperature.
template <class Real>
Real Fluid<Real>::of_temperature(Real T, Property which) const {
  const Real Tc = saturation_.critical().T;
  if (T > Tc * (1 + conventions::saturation_band)) return State<Real>::nan;
  if (which == P::sigma) {
    const Real end = definition_.surface_tension_Tc > 0 ? definition_.surface_tension_Tc : Tc;
    Real sigma = 0;
    for (const auto& [n, t] : definition_.surface_tension)
      sigma += n * std::pow(std::max<Real>(1 - T / end, 0), Real(t));
    return sigma;
  }
  if (which == P::h_vap) {
    const Saturated saturated = saturation_.at_T(T);
    return homogeneous(T, saturated.rho_gas).h - homogeneous(T, saturated.rho_liquid).h;
  }
  const bool liquid = which == P::rho_spinodal_liquid || which == P::p_spinodal_liquid;
  const Real rho = saturation_.spinodal_density(T, liquid ? Branch::liquid : Branch::gas);
  return which == P::rho_spinodal_liquid || which == P::rho_spinodal_gas ? rho : homogeneous(T, rho).p;
}

template <class Real>
Real Fluid<Real>::property(const State<Real>& state, Property which) const {
  constexpr Real nan = State<Real>::nan;
  if (!has_answer(state.status)) return nan;
  if (is_partial(which)) return first_partial(state, which);
  if (which == P::nu) return property(state, P::mu) / state.rho;
  if (is_saturation_uncertainty(which)) return saturation_uncertainty(definition_, state, which);
  if (which >= P::ar_00) return helmholtz_derivative(state, which);
  const Phase phase = phase_of(state, saturation_.critical());
  if (which >= P::unc_rho) return uncertainty(definition_, state, phase, which);

  const Real RT = definition_.specific_gas_constant() * state.T;
  const Real rho_reducing = definition_.mass_rho_reducing();
  const Real dp_dT_over_rho =
      state.two_phase ? state.dp_dT / state.rho : RT / state.T * (1 + state.alphar[0][1] - state.alphar[1][1]);
  const Real Z = state.rho > 0 ? state.p / (state.rho * RT) : 1;
  const auto has_none = [&](double hottest) {
    return state.two_phase || state.T > hottest * (1 + conventions::solved_T_slack_h_s);
  };
  switch (which) {
    case P::g: return state.h - state.T * state.s;
    case P::cv: return state.cv;
    case P::cp: return state.cp;
    case P::w: return state.w;
    case P::phase: return Real(phase);
    case P::mu: return has_none(hottest_.viscosity) ? nan : viscosity(definition_, state);
    case P::lambda: return has_none(hottest_.conductivity) ? nan : conductivity(definition_, state);
    case P::Pr: return state.cp * property(state, P::mu) / property(state, P::lambda);
    case P::Z: return Z;
    case P::K_T: return state.rho * state.dp_drho;
    case P::K_s: return state.rho * state.w * state.w;
    case P::alpha_p: return state.two_phase ? nan : dp_dT_over_rho / state.dp_drho;
    case P::mu_JT: {
      if (state.two_phase) return 1 / state.dp_dT;
      const auto& a = state.alphar;
      return -RT * (a[0][1] + a[0][2] + a[1][1]) / (state.dp_drho * state.rho * state.cp);
    }
    case P::grueneisen: return dp_dT_over_rho / state.cv;
    case P::fundamental_derivative: return fundamental_derivative(state);
    case P::phi: {
      if (state.two_phase) return property(on_saturation_curve(saturation_.at_T(state.T), 1), P::phi);
      return Z > 0 ? std::exp(state.alphar[0][0] + state.alphar[0][1]) / Z : nan;
    }
    case P::B: {
      const Real thin = 1e-30;
      return residual(definition_, definition_.T_reducing / state.T, thin)[0][1] / (thin * rho_reducing);
    }
    default: return which <= P::Q ? state.variable(which) : of_temperature(state.T, which);
  }
}

template double Fluid<double>::property(const State<double>&, Property) const;
template long double Fluid<long double>::property(const State<long double>&, Property) const;

}  // namespace helmflash::reference
