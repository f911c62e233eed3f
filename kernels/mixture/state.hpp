// Every column but transport, from an equilibrium. In several phases the derivatives are those of the equilibrium.
#pragma once

#include <helmflash/kernels/mixture/split_newton.hpp>

namespace helmflash::detail {

/// In mass-based SI units.
template <class Real>
struct Bulk {
  Real T, p, rho, h, s, u, Q, cv, molar_mass;
  Gradient<Real> of_p;
  Real u_by_rho, h_by_rho;  ///< In ln rho.
  Real h_partial[2];

  HELMFLASH_INLINE Gradient<Real> gradient(Property which) const {
    switch (which) {
      case Property::T: return {T, Real(0)};
      case Property::rho: return {Real(0), rho};
      case Property::p: return of_p;
      case Property::h: return {mul_add(T, cv, of_p.T / rho), h_by_rho};
      case Property::u: return {T * cv, u_by_rho};
      default: return {cv, -of_p.T / (T * rho)};
    }
  }

  /// NaN where it is infinite, as cp is for a pure end that boils.
  HELMFLASH_OUTLINE Real derivative(Property of, Property by, Property constant) const {
    const Real value = cross(gradient(of), gradient(constant)) / cross(gradient(by), gradient(constant));
    return select(abs(value) < infinity, value, Real(not_a_number));
  }
};

template <class Real, int N, int M>
HELMFLASH_INLINE void set_bulk_of_one(const MixtureModel& model, const Equilibrium<Real, N, M>& state,
                                      Bulk<Real>& out) {
  const int n = count_in<N>(model);
  const Homogeneous<Real, N>& phase = state.liquid();
  const Residual<Real, 2>& a = phase.a;
  Linear<Real, N> p;
  Linear<Real, N> h;
  Linear<Real, N> s;
  set_quantity(model, state.ideal, phase, Property::p, p);
  set_quantity(model, state.ideal, phase, Property::h, h);
  set_quantity(model, state.ideal, phase, Property::s, s);
  const Real per_mass = Real(1) / out.molar_mass;
  const Real RT = phase.T * per_mass * molar_R;
  out.of_p = {p.by_T, p.by_rho(n)};
  out.u_by_rho = RT * a(1, 1);
  out.h_by_rho = RT * (a(0, 1) + a(0, 2) + a(1, 1));
  out.cv = s.by_T * per_mass;
  out.Q = not_a_number;

  const Gradient<Real>& step = state.last_step;
  const auto carried = [&](const Linear<Real, N>& q)
                           HELMFLASH_LAMBDA { return q.value + mul_add(q.by_T, step.T, q.by_rho(n) * step.rho); };
  out.T = mul_add(phase.T, step.T, phase.T);
  out.rho = mul_add(phase.rho, step.rho, phase.rho) * out.molar_mass;
  out.p = carried(p);
  out.h = carried(h) * per_mass;
  out.s = carried(s) * per_mass;
  out.u = out.h - out.p / out.rho;

  const Real h_per_p = h.by_rho(n) / out.of_p.rho;
  out.h_partial[0] = out.h_partial[1] = 0;
  for (int i = 0; i < n; ++i) {
    const Real of_mole = h.value + (h.by_c[i] - h_per_p * p.by_c[i]) / phase.x[i];
    for (int k = 0; k < 2; ++k)
      out.h_partial[k] = mul_add(of_mole, Real(model.component[i].moles[k]), out.h_partial[k]);
  }
}

/// How the phases answer a change of ln T, of ln v, or of a mole toward each stream. With T and v held, unlike T and p,
/// that stays regular at a pure end and on a three-phase line.
template <class Real, int N, int M>
HELMFLASH_INLINE void set_bulk_derivatives(const MixtureModel& model, const Real (&z)[N],
                                           const Equilibrium<Real, N, M>& state, const Linear<Real, N>& p,
                                           const Linear<Real, N> (&u)[M], Bulk<Real>& out) {
  using P = Property;
  const int n = count_in<N>(model);
  enum { warmer, larger_volume, toward_stream };
  SplitSystem<Real, N, M> system(model, z, {{P::T, out.T}, {P::rho, out.rho}}, state);
  double moles[2] = {0, 0};
  for (int row = 0; row < system.size(); ++row) {
    for (int which = 0; which < system.max_sides; ++which)
      system.side(row, which) = which < 2 && row == system.given_row(which) ? 1 : 0;
  }
  for (int k = 0; k < 2; ++k) {
    for (int i = 0; i < n; ++i) moles[k] += model.component[i].moles[k];
    const Real of_last = model.component[n - 1].moles[k] / z[n - 1];
    for (int i = 0; i + 1 < n; ++i)
      system.side(system.balance_row(i), toward_stream + k) =
          (model.component[i].moles[k] / z[i] - of_last) * system.balance_scale[i];
  }
  system.solve(system.max_sides);
  const auto change_of_u = [&](int which) HELMFLASH_LAMBDA {
    Real sum = state.moles(0) * system.change(u[0], 0, which);
    for (int k = 1; k < state.several(); ++k) {
      sum = mul_add(state.beta[k], system.change(u[k], k, which), sum);
      sum = mul_add(u[k].value - u[0].value, system.side(system.beta(k), which), sum);
    }
    return sum;
  };
  // With more phases than components, T alone fixes p.
  Real present = 0;
  for (int i = 0; i < n; ++i) present = present + select(z[i] < conventions::least_present, Real(0), Real(1));
  const Real softness = -system.change(p, 1, larger_volume);
  const Mask<Real> is_mixed = softness > out.p * 1e-13 && present >= double(state.several());
  out.of_p = {system.change(p, 1, warmer), select(is_mixed, softness, Real(0))};
  out.cv = change_of_u(warmer) / (out.molar_mass * out.T);
  out.u_by_rho = (out.p - out.of_p.T) / out.rho;
  out.h_by_rho = (out.of_p.rho - out.of_p.T) / out.rho;
  const Real v = out.molar_mass / out.rho;
  for (int k = 0; k < 2; ++k) {
    // The volume that restores p takes up T (dp/dT) of enthalpy.
    const Real at_constant_p =
        change_of_u(toward_stream + k) + out.of_p.T * v * system.change(p, 1, toward_stream + k) / softness;
    out.h_partial[k] =
        select(is_mixed, mul_add(out.h * out.molar_mass, Real(moles[k]), at_constant_p), Real(not_a_number));
  }
}

template <class Real, int N, int M>
HELMFLASH_INLINE void set_bulk_of_several(const MixtureModel& model, const Real (&z)[N],
                                          const Equilibrium<Real, N, M>& state, Bulk<Real>& out) {
  Linear<Real, N> p;
  Linear<Real, N> u[M];
  set_quantity(model, state.ideal, state.gas(), Property::p, p);
  Real v = 0;
  out.u = out.s = 0;
  for (int k = 0; k < state.several(); ++k) {
    Linear<Real, N> s;
    set_quantity(model, state.ideal, state.phase[k], Property::u, u[k]);
    set_quantity(model, state.ideal, state.phase[k], Property::s, s);
    const Real moles = state.moles(k);
    v = v + moles / state.phase[k].rho;
    out.u = mul_add(moles, u[k].value, out.u);
    out.s = mul_add(moles, s.value, out.s);
  }
  const Real per_mass = Real(1) / out.molar_mass;
  out.T = state.liquid().T;
  out.p = p.value;
  out.rho = out.molar_mass / v;
  out.u = out.u * per_mass;
  out.s = out.s * per_mass;
  out.h = out.u + out.p / out.rho;
  out.Q = clamped(state.beta[1] * molar_mass_of(model, state.gas().x) * per_mass, 0, 1);
  set_bulk_derivatives(model, z, state, p, u, out);
}

template <class Real, int N, int M>
HELMFLASH_OUTLINE void set_bulk(const MixtureModel& model, const Real (&z)[N], const Equilibrium<Real, N, M>& state,
                                Bulk<Real>& out) {
  out.molar_mass = molar_mass_of(model, z);
  state.count > 1 ? set_bulk_of_several(model, z, state, out) : set_bulk_of_one(model, state, out);
}

/// One phase is named as a pure fluid's would be, about the components' mean critical point.
template <class Real, int N>
HELMFLASH_INLINE Real name_phase(const MixtureModel& model, const Real (&x)[N], const Real& tau, const Real& delta,
                                 const Real& p) {
  const MeanCritical<Real> critical = mean_critical(model, x);
  const Real gas = double(Phase::gas);
  return select(tau * critical.theta <= 1.0, select(p >= critical.p, Real(double(Phase::supercritical)), gas),
                select(delta > critical.delta, Real(double(Phase::liquid)), gas));
}

/// In a mole of the phase.
template <class Real, int N>
HELMFLASH_INLINE Real mass_of_first_stream(const MixtureModel& model, const Homogeneous<Real, N>& phase) {
  Real mass = 0;
  for (int i = 0; i < count_in<N>(model); ++i) {
    if (model.component[i].moles[0] > 0) mass = mul_add(phase.x[i], Real(model.component[i].molar_mass), mass);
  }
  return mass;
}

/// What belongs to the liquid or the gas of several phases.
template <class Real, int N, int M>
HELMFLASH_INLINE Real of_liquid_or_gas(const MixtureModel& model, const Equilibrium<Real, N, M>& state,
                                       Property which) {
  using P = Property;
  const bool of_gas =
      which == P::Y_gas || which == P::rho_gas || (is_of_component(which) && first_of(which) == P::x_gas_1);
  const Homogeneous<Real, N>& phase = of_gas ? state.gas() : state.liquid();
  if (is_of_component(which)) return phase.x[component_of(which)];
  if (which == P::rho_liquid || which == P::rho_gas) return mass_density(model, phase);
  return mass_of_first_stream(model, phase) / molar_mass_of(model, phase.x);
}

/// Of two liquids, the second is the one with more moles in a volume. Any further ones count with it.
template <class Real, int N, int M>
HELMFLASH_INLINE Real of_second_liquid(const MixtureModel& model, const Equilibrium<Real, N, M>& state,
                                       const Bulk<Real>& bulk, Property which) {
  using P = Property;
  Real moles = 0;
  Real mass = 0;
  Real sum = 0;
  for (int k = 0; k < state.count && state.count > 1; ++k) {
    const Homogeneous<Real, N>& phase = state.phase[k];
    // One that is just appearing has no moles yet.
    Real own = larger(state.moles(k), Real(1e-200));
    if (state.count == 2)
      own = select(is_liquid(model, state.gas()) && phase.rho > state.phase[1 - k].rho, own, Real(0));
    if (state.count > 2 && k < 2) continue;
    moles = moles + own;
    mass = mul_add(own, molar_mass_of(model, phase.x), mass);
    sum = sum + own * (is_of_component(which)          ? phase.x[component_of(which)]
                       : which == P::rho_second_liquid ? Real(1) / phase.rho
                                                       : mass_of_first_stream(model, phase));
  }
  if (which == P::second_liquid) return mass / bulk.molar_mass;
  return select(moles > 0.0,
                is_of_component(which)          ? sum / moles
                : which == P::rho_second_liquid ? mass / sum
                                                : sum / mass,
                Real(not_a_number));
}

HELMFLASH_INLINE bool is_mixture_transport(Property which) {
  using P = Property;
  return which == P::mu || which == P::nu || which == P::lambda || which == P::Pr ||
         (which >= P::mu_liquid && which <= P::lambda_gas);
}

/// Any column but Y and transport.
template <class Real, int N, int M>
HELMFLASH_OUTLINE Real mixture_property(const MixtureModel& model, const Equilibrium<Real, N, M>& state,
                                        const Bulk<Real>& bulk, Property which) {
  using P = Property;
  if (which <= P::u || which == P::Q) return variable(bulk, which);
  if (is_partial(which))
    return bulk.derivative(variables_of(which).of, variables_of(which).by, variables_of(which).constant);
  if (which >= P::ar_00 && which <= P::ar_02)
    return state.count > 1 ? Real(not_a_number) : state.liquid().a.a[int(which) - int(P::ar_00)];
  if (is_of_second_liquid(which)) return of_second_liquid(model, state, bulk, which);
  if (is_ln_phi(which)) {
    const Homogeneous<Real, N>& phase = state.lightest();
    const Real Z = bulk.p / (phase.rho * phase.T * molar_R);
    return select(Z > 0.0, phase.mu_residual[component_of(which)] - log(larger(Z, Real(least_positive<Real>))),
                  Real(not_a_number));
  }
  const Real heating = bulk.of_p.T * bulk.of_p.T / (bulk.rho * bulk.T);
  switch (which) {
    case P::g: return bulk.h - bulk.T * bulk.s;
    case P::cv: return bulk.cv;
    case P::cp: return select(bulk.of_p.rho > 0.0, bulk.cv + heating / bulk.of_p.rho, Real(not_a_number));
    case P::w: return sqrt((bulk.of_p.rho + heating / bulk.cv) / bulk.rho);
    case P::phase:
      return state.count > 1 ? Real(double(state.count == 2 ? Phase::two_phase : Phase::three_phase))
                             : name_phase(model, state.liquid().x, state.liquid().tau, state.liquid().delta, bulk.p);
    case P::Z: return bulk.p * bulk.molar_mass / (bulk.rho * bulk.T * molar_R);
    case P::K_T: return bulk.of_p.rho;
    case P::K_s: return bulk.of_p.rho + heating / bulk.cv;
    case P::alpha_p: return -bulk.derivative(P::rho, P::T, P::p) / bulk.rho;
    case P::mu_JT: return bulk.derivative(P::T, P::p, P::h);
    case P::grueneisen: return bulk.of_p.T / (bulk.rho * bulk.T * bulk.cv);
    case P::Q_molar: return state.count > 1 ? clamped(state.beta[1], 0, 1) : Real(not_a_number);
    case P::h_partial: return bulk.h_partial[0];
    case P::h_partial_with: return bulk.h_partial[1];
    default: return state.count > 1 ? of_liquid_or_gas(model, state, which) : Real(not_a_number);
  }
}

}  // namespace helmflash::detail
