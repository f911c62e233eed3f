// Every output column from a solved state. Work that only some columns need is done on first use.
#pragma once

#include <helmflash/kernels/physics/transport.hpp>
#include <helmflash/kernels/physics/uncertainty.hpp>

namespace helmflash::detail {

HELMFLASH_INLINE bool needs_entropy(Property which) { return which == Property::s || which == Property::g; }

HELMFLASH_INLINE bool is_transport(Property which) {
  return which == Property::mu || which == Property::lambda || which == Property::Pr;
}

template <class R>
class Properties {
 public:
  /// `scratch` is overwritten.
  HELMFLASH_INLINE Properties(const Model& model, const State<R>& state, Isotherm<R>& scratch)
      : model_(model), state_(state), scratch_(scratch) {}

  /// In one phase, a transport property is NaN only where its correlation gives no answer.
  HELMFLASH_INLINE R operator()(Property which) {
    switch (which) {
      case P::cv: return state_.cv;
      case P::cp: return cp();
      case P::w: return sqrt(isentropic_stiffness() * state_.T * model_.R);
      case P::g: return state_.h - state_.T * state_.s;
      default:
        if (which >= P::ar_00 && which <= P::ar_02) return in_one_phase(state_.residual.a[int(which) - int(P::ar_00)]);
        return which <= P::Q ? variable(state_, which) : uncommon(which);
    }
  }

 private:
  using P = Property;

  HELMFLASH_INLINE R in_one_phase(const R& value) const { return state_.two_phase ? R(not_a_number) : value; }
  HELMFLASH_INLINE R grueneisen() const { return state_.thermal * model_.R / state_.cv; }
  HELMFLASH_INLINE R ideal_pressure() const { return state_.rho * state_.T * model_.R; }

  /// Eq. (9)
  HELMFLASH_INLINE R cp() const {
    return in_one_phase(mul_add(state_.thermal * model_.R, state_.thermal / state_.stiffness, state_.cv));
  }

  /// Eq. (10): w^2 / (R T)
  HELMFLASH_INLINE R isentropic_stiffness() const { return mul_add(state_.thermal, grueneisen(), state_.stiffness); }

  HELMFLASH_INLINE R Z() const { return select(state_.rho > 1e-280, state_.p / ideal_pressure(), R(1)); }

  HELMFLASH_INLINE R phase() const {
    if (state_.two_phase) return double(Phase::two_phase);
    const R gas = double(Phase::gas);
    return select(
        state_.T >= model_.Tc,
        select(state_.p >= model_.pc * (1 - conventions::saturation_band), R(double(Phase::supercritical)), gas),
        select(state_.rho > model_.rhoc, R(double(Phase::liquid)), gas));
  }

  HELMFLASH_OUTLINE R uncommon(Property which) {
    if (is_partial(which)) return first_partial(variables_of(which));
    if (which >= P::unc_rho && state_.two_phase) return not_a_number;
    if (which >= P::a0_00) return ideal_derivative(int(which) - int(P::a0_00));
    if (which >= P::ar_30) return third_order().a[int(which) - int(P::ar_00)];

    if (which >= P::unc_rho)
      return uncertainty(model_, model_.uncertainty[int(which) - int(P::unc_rho)], state_,
                         phase() == double(Phase::gas));
    if (is_transport(which)) return state_.two_phase ? R(not_a_number) : transport(which);
    switch (which) {
      case P::phase: return phase();
      case P::Z: return Z();
      case P::K_T: return ideal_pressure() * state_.stiffness;
      case P::K_s: return ideal_pressure() * isentropic_stiffness();
      case P::alpha_p: return in_one_phase(state_.thermal / (state_.T * state_.stiffness));
      case P::mu_JT: return first_partial({P::T, P::p, P::h});
      case P::grueneisen: return grueneisen();
      case P::fundamental_derivative: return fundamental_derivative();
      case P::phi: return fugacity_coefficient();
      case P::B: return second_virial();
      default:
        return select(state_.T <= model_.Tc * (1 + conventions::saturation_band),
                      of_curve(which, smaller(state_.T, R(model_.Tc))), R(not_a_number));
    }
  }

  HELMFLASH_OUTLINE R first_partial(PartialVariables of) const {
    const Gradient<R> constant = gradient(model_, state_, of.constant);
    const R value = cross(gradient(model_, state_, of.of), constant) / cross(gradient(model_, state_, of.by), constant);
    return select(abs(value) < infinity, value, R(not_a_number));
  }

  HELMFLASH_OUTLINE const Residual<R, 3>& third_order() {
    if (!has_third_order_) {
      set_temperature(model_, state_.T, scratch_);
      residual<3, true>(model_, scratch_, state_.rho * model_.v_reducing, third_order_);
      has_third_order_ = true;
    }
    return third_order_;
  }

  /// tau^order d^order alpha0 / d tau^order
  HELMFLASH_OUTLINE R ideal_derivative(int order) const {
    const R& T = state_.T;
    R a[4];
    ideal_energy<3>(model_, T, a);
    if (order == 0) return a[0] / (T * model_.R) + log(state_.rho * model_.v_reducing);
    if (order == 1) return (a[0] / T - a[1]) * (1 / model_.R);
    return T * (order == 2 ? a[2] * (2 / model_.R) : mul_add(T, a[3], a[2]) * (-6 / model_.R));
  }

  /// 1 + (d ln w / d ln rho)_s, from the gradients of stiffness, thermal and cv/R.
  HELMFLASH_OUTLINE R fundamental_derivative() {
    const R& T = state_.T;
    Gradient<R> stiffness{R(0), R(0)};
    Gradient<R> thermal;
    R cv_by_T;
    if (state_.two_phase) {
      Vaporisation<R, 3> curve;
      vaporisation(model_, T, curve);
      thermal = {T * curve.p[2] / (state_.rho * model_.R), -state_.thermal};
      cv_by_T = mul_add(T * T, curve.p[3] / state_.rho - curve.g[3], state_.cv) * (1 / model_.R);
    } else {
      const R* a = third_order().a;
      stiffness = {a[slot<1, 1>] * -2.0 - a[slot<1, 2>], curvature_of(third_order_)};
      thermal = {a[slot<2, 1>], a[slot<0, 1>] + a[slot<0, 2>] - a[slot<1, 1>] - a[slot<1, 2>]};
      cv_by_T = a[slot<3, 0>] + ideal_derivative(3) - state_.cv * (2 / model_.R);
    }
    // Along an isentrope d ln T = G d ln rho.
    const R G = grueneisen();
    const auto along = [&](const Gradient<R>& of) HELMFLASH_LAMBDA { return mul_add(G, of.T, of.rho); };
    const R change = along(stiffness) + G * (along(thermal) * 2.0 - G * along({cv_by_T, -thermal.T}));
    return mul_add(G + change / isentropic_stiffness(), R(0.5), R(1));
  }

  HELMFLASH_OUTLINE R fugacity_coefficient() {
    if (!state_.two_phase) {
      const R* a = state_.residual.a;
      return select(Z() > 0.0, exp(a[slot<0, 0>] + a[slot<0, 1>]) / Z(), R(not_a_number));
    }
    // Both phases have the same; the vapour's is the better conditioned.
    Residual<R, 3> gas;
    set_temperature(model_, state_.T, scratch_);
    residual<3, false>(model_, scratch_, saturated_densities(model_, state_.T).gas * model_.v_reducing, gas);
    return exp(gas.a[slot<0, 0>] + gas.a[slot<0, 1>]) / (gas.a[slot<0, 1>] + 1.0);
  }

  HELMFLASH_OUTLINE R second_virial() {
    constexpr double thin = 0x1p-100;
    Residual<R, 3> r;
    set_temperature(model_, state_.T, scratch_);
    residual<3, false>(model_, scratch_, R(thin), r);
    return r.a[slot<0, 1>] * (model_.v_reducing / thin);
  }

  /// What belongs to the saturation curve or the spinodal at T.
  HELMFLASH_OUTLINE R of_curve(Property which, const R& T) {
    if (which == P::sigma) return surface_tension(model_, T);
    if (which == P::h_vap) {
      Vaporisation<R> curve;
      vaporisation(model_, T, curve);
      const Coexistence<R> rho = saturated_densities(model_, T);
      return T * curve.p[1] * (rho.liquid - rho.gas) / (rho.liquid * rho.gas);
    }
    const bool liquid = which == P::rho_spinodal_liquid || which == P::p_spinodal_liquid;
    SpinodalBracket<R> bracket = spinodal_bracket(model_, T, liquid ? Branch::liquid : Branch::gas);
    Residual<R, 3> r;
    R rho;
    set_temperature(model_, T, scratch_);
    for (int halving = 0; halving < 52; ++halving) {
      rho = select(T < model_.Tc, (bracket.stable + bracket.unstable) * 0.5, R(model_.rhoc));
      residual<3, false>(model_, scratch_, rho * model_.v_reducing, r);
      const Mask<R> stable = stiffness_of(r) > 0.0;
      bracket = {select(stable, bracket.unstable, rho), select(stable, rho, bracket.stable)};
    }
    if (which == P::rho_spinodal_liquid || which == P::rho_spinodal_gas) return rho;
    return rho * T * model_.R * (r.a[slot<0, 1>] + 1.0);
  }

  HELMFLASH_OUTLINE R transport(Property which) {
    if (!has_viscosity_) {
      powers_.set(model_, state_.T, state_.rho);
      mu_ = viscosity(model_, powers_);
      has_viscosity_ = true;
    }
    if (which == P::mu) return mu_;
    if (!has_conductivity_) {
      lambda_ = background_conductivity(model_, powers_);
      if (model_.transport.has_critical) lambda_ = lambda_ + critical_conductivity(model_, state_, cp(), mu_, scratch_);
      lambda_ = select(lambda_ > 0.0, lambda_, R(not_a_number));
      has_conductivity_ = true;
    }
    return which == P::lambda ? lambda_ : cp() * mu_ / lambda_;
  }

  const Model& model_;
  const State<R>& state_;
  Isotherm<R>& scratch_;
  bool has_third_order_ = false, has_viscosity_ = false, has_conductivity_ = false;
  Residual<R, 3> third_order_;
  TransportPowers<R> powers_;
  R mu_, lambda_;
};

}  // namespace helmflash::detail
