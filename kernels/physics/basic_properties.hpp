// The columns that are a few operations away from a solved state.
#pragma once

#include <helmflash/core/conventions.hpp>
#include <helmflash/kernels/physics/state.hpp>

namespace helmflash::detail {

HELMFLASH_INLINE bool needs_entropy(Property which) { return which == Property::s || which == Property::g; }

HELMFLASH_INLINE bool needs_conductivity(Property which) { return which == Property::lambda || which == Property::Pr; }

HELMFLASH_INLINE bool is_transport(Property which) {
  return which == Property::mu || which == Property::nu || needs_conductivity(which);
}

HELMFLASH_INLINE bool is_residual_to_second_order(Property which) {
  return which >= Property::ar_00 && which <= Property::ar_02;
}

HELMFLASH_INLINE bool is_basic(Property which) {
  return which <= Property::phase || (which >= Property::Z && which <= Property::K_s) ||
         is_residual_to_second_order(which);
}

HELMFLASH_INLINE bool needs_heat_ratio(Property which) {
  return which == Property::cp || which == Property::w || which == Property::K_s || !is_basic(which);
}

template <class Real>
HELMFLASH_INLINE Real in_one_phase(const State<Real>& state, const Real& value) {
  return state.two_phase ? Real(not_a_number) : value;
}

template <class Real>
HELMFLASH_INLINE Real ideal_pressure(const Model& model, const State<Real>& state) {
  return state.rho * state.T * model.R;
}

template <class Real>
HELMFLASH_INLINE Real grueneisen(const Model& model, const State<Real>& state) {
  return state.dp_dT_reduced * model.R / state.cv;
}

/// Eq. (10): w^2 / (R T)
template <class Real>
HELMFLASH_INLINE Real isentropic_dp_drho_reduced(const Model& model, const State<Real>& state) {
  return state.two_phase ? state.dp_dT_reduced * grueneisen(model, state) : state.dp_drho_reduced * state.cp_over_cv;
}

template <class Real>
HELMFLASH_INLINE Real sound_speed(const Model& model, const State<Real>& state) {
  return root(isentropic_dp_drho_reduced(model, state) * (state.T * model.R));
}

template <class Real>
HELMFLASH_INLINE Real isobaric_heat_capacity(const State<Real>& state) {
  return in_one_phase(state, state.cv * state.cp_over_cv);
}

template <class Real>
HELMFLASH_INLINE Real phase_of(const Model& model, const State<Real>& state) {
  if (state.two_phase) return double(Phase::two_phase);
  const Real gas = double(Phase::gas);
  return select(
      state.T >= model.Tc,
      select(state.p >= model.pc * (1 - conventions::saturation_band), Real(double(Phase::supercritical)), gas),
      select(state.rho > model.rhoc, Real(double(Phase::liquid)), gas));
}

/// Hands use(formula) the formula of a basic property, a function of the state. A loop inside `use` holds no switch.
template <class Real, class Use>
HELMFLASH_INLINE void with_formula(const Model& model, Property which, const Use& use) {
  using P = Property;
#define HELMFLASH_FORMULA(name, value) \
  case P::name: return use([&](const State<Real>& state) HELMFLASH_LAMBDA -> Real { return value; });
  switch (which) {
    HELMFLASH_FORMULA(T, state.T)
    HELMFLASH_FORMULA(p, state.p)
    HELMFLASH_FORMULA(rho, state.rho)
    HELMFLASH_FORMULA(h, state.h)
    HELMFLASH_FORMULA(s, state.s)
    HELMFLASH_FORMULA(u, state.u)
    HELMFLASH_FORMULA(g, state.h - state.T * state.s)
    HELMFLASH_FORMULA(cv, state.cv)
    HELMFLASH_FORMULA(cp, isobaric_heat_capacity(state))
    HELMFLASH_FORMULA(w, sound_speed(model, state))
    HELMFLASH_FORMULA(Q, state.Q)
    HELMFLASH_FORMULA(phase, phase_of(model, state))
    HELMFLASH_FORMULA(Z, select(state.rho > 1e-280, state.p / ideal_pressure(model, state), Real(1)))
    HELMFLASH_FORMULA(K_T, ideal_pressure(model, state) * state.dp_drho_reduced)
    HELMFLASH_FORMULA(K_s, ideal_pressure(model, state) * isentropic_dp_drho_reduced(model, state))
    HELMFLASH_FORMULA(ar_00, in_one_phase(state, state.residual(0, 0)))
    HELMFLASH_FORMULA(ar_10, in_one_phase(state, state.residual(1, 0)))
    HELMFLASH_FORMULA(ar_01, in_one_phase(state, state.residual(0, 1)))
    HELMFLASH_FORMULA(ar_20, in_one_phase(state, state.residual(2, 0)))
    HELMFLASH_FORMULA(ar_11, in_one_phase(state, state.residual(1, 1)))
    HELMFLASH_FORMULA(ar_02, in_one_phase(state, state.residual(0, 2)))
    default: return;
  }
#undef HELMFLASH_FORMULA
}

template <class Real>
HELMFLASH_INLINE Real basic_property(const Model& model, const State<Real>& state, Property which) {
  Real value = not_a_number;
  with_formula<Real>(model, which, [&](const auto& formula) HELMFLASH_LAMBDA { value = formula(state); });
  return value;
}

}  // namespace helmflash::detail
