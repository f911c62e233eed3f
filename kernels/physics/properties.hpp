// Every output column from a solved state. Work that only some columns need is done on first use.
#pragma once

#include <helmflash/kernels/physics/basic_properties.hpp>
#include <helmflash/kernels/physics/transport.hpp>
#include <helmflash/kernels/physics/uncertainty.hpp>

namespace helmflash::detail {

template <class Real>
class Properties {
 public:
  /// `scratch` is overwritten.
  HELMFLASH_INLINE Properties(const Model& model, const State<Real>& state, Isotherm<Real>& scratch)
      : model_(model), state_(state), scratch_(scratch) {}

  /// In one phase, a transport property is NaN only where its correlation gives no answer.
  HELMFLASH_INLINE Real operator()(Property which) {
    if (is_basic(which)) return basic_property(model_, state_, which);
    if (is_transport(which)) return state_.two_phase ? Real(not_a_number) : transport(which);
    return uncommon(which);
  }

  /// What is neither basic nor transport.
  HELMFLASH_OUTLINE Real uncommon(Property which) {
    if (is_partial(which)) return first_partial(variables_of(which));
    if (is_saturation_uncertainty(which)) return saturation_uncertainty(model_.saturation_uncertainty, state_, which);
    if (which >= P::unc_rho && state_.two_phase) return not_a_number;
    if (which >= P::a0_00) return ideal_derivative(int(which) - int(P::a0_00));
    if (which >= P::ar_30) return third_order().a[int(which) - int(P::ar_00)];
    if (which >= P::unc_rho)
      return uncertainty(model_, model_.uncertainty[int(which) - int(P::unc_rho)], state_,
                         phase_of(model_, state_) == double(Phase::gas));
    switch (which) {
      case P::alpha_p: return in_one_phase(state_, state_.dp_dT_reduced / (state_.T * state_.dp_drho_reduced));
      case P::mu_JT: return first_partial({P::T, P::p, P::h});
      case P::grueneisen: return grueneisen(model_, state_);
      case P::fundamental_derivative: return fundamental_derivative();
      case P::phi: return fugacity_coefficient();
      case P::B: return second_virial();
      default:
        return select(state_.T <= model_.Tc * (1 + conventions::saturation_band),
                      of_curve(which, smaller(state_.T, Real(model_.Tc))), Real(not_a_number));
    }
  }

 private:
  using P = Property;

  HELMFLASH_OUTLINE Gradient<Real> gradient_of(Property which) const { return gradient(model_, state_, which); }

  HELMFLASH_OUTLINE Real first_partial(PartialVariables of) const {
    const Gradient<Real> constant = gradient_of(of.constant);
    const Real value = cross(gradient_of(of.of), constant) / cross(gradient_of(of.by), constant);
    return select(abs(value) < infinity, value, Real(not_a_number));
  }

  HELMFLASH_OUTLINE const Residual<Real, 3>& third_order() {
    if (!has_third_order_) {
      set_temperature(model_, state_.T, scratch_);
      residual<3, 3>(model_, scratch_, state_.rho * model_.v_reducing, third_order_);
      has_third_order_ = true;
    }
    return third_order_;
  }

  /// tau^order d^order alpha0 / d tau^order
  HELMFLASH_OUTLINE Real ideal_derivative(int order) const {
    const Real& T = state_.T;
    Real a[4];
    ideal_energy<3>(model_, T, a);
    if (order == 0) return a[0] / (T * model_.R) + log(state_.rho * model_.v_reducing);
    if (order == 1) return (a[0] / T - a[1]) * (1 / model_.R);
    return T * (order == 2 ? a[2] * (2 / model_.R) : mul_add(T, a[3], a[2]) * (-6 / model_.R));
  }

  /// 1 + (d ln w / d ln rho)_s, from the gradients of the reduced dp/drho and dp/dT, and of cv/R.
  HELMFLASH_OUTLINE Real fundamental_derivative() {
    const Real& T = state_.T;
    Gradient<Real> dp_drho_reduced{Real(0), Real(0)};
    Gradient<Real> dp_dT_reduced;
    Real cv_by_T;
    if (state_.two_phase) {
      Vaporisation<Real, 3> curve;
      vaporisation(model_, T, curve);
      dp_dT_reduced = {T * curve.p[2] / (state_.rho * model_.R), -state_.dp_dT_reduced};
      cv_by_T = mul_add(T * T, curve.p[3] / state_.rho - curve.g[3], state_.cv) * (1 / model_.R);
    } else {
      const Residual<Real, 3>& a = third_order();
      dp_drho_reduced = {a(1, 1) * -2.0 - a(1, 2), d2p_drho2_reduced_of(third_order_)};
      dp_dT_reduced = {a(2, 1), a(0, 1) + a(0, 2) - a(1, 1) - a(1, 2)};
      cv_by_T = a(3, 0) + ideal_derivative(3) - state_.cv * (2 / model_.R);
    }
    // Along an isentrope d ln T = G d ln rho.
    const Real G = grueneisen(model_, state_);
    const auto along = [&](const Gradient<Real>& of) HELMFLASH_LAMBDA { return mul_add(G, of.T, of.rho); };
    const Real change =
        along(dp_drho_reduced) + G * (along(dp_dT_reduced) * 2.0 - G * along({cv_by_T, -dp_dT_reduced.T}));
    return mul_add(G + change / isentropic_dp_drho_reduced(model_, state_), Real(0.5), Real(1));
  }

  HELMFLASH_OUTLINE Real fugacity_coefficient() {
    if (!state_.two_phase) {
      const Residual<Real, 2>& a = state_.residual;
      const Real Z = basic_property(model_, state_, P::Z);
      return select(Z > 0.0, exp(a(0, 0) + a(0, 1)) / Z, Real(not_a_number));
    }
    // Both phases have the same; the vapour's is the better conditioned.
    Residual<Real, 3> gas;
    set_temperature(model_, state_.T, scratch_);
    residual<3, 3>(model_, scratch_, saturated_densities(model_, state_.T).gas * model_.v_reducing, gas);
    return exp(gas(0, 0) + gas(0, 1)) / (gas(0, 1) + 1.0);
  }

  HELMFLASH_OUTLINE Real second_virial() {
    constexpr double thin = 0x1p-100;
    Residual<Real, 3> r;
    set_temperature(model_, state_.T, scratch_);
    residual<3, 3>(model_, scratch_, Real(thin), r);
    return r(0, 1) * (model_.v_reducing / thin);
  }

  /// What belongs to the saturation curve or the spinodal at T.
  HELMFLASH_OUTLINE Real of_curve(Property which, const Real& T) {
    if (which == P::sigma) return surface_tension(model_, T);
    if (which == P::h_vap) {
      Vaporisation<Real> curve;
      vaporisation(model_, T, curve);
      const Coexistence<Real> rho = saturated_densities(model_, T);
      return T * curve.p[1] * (rho.liquid - rho.gas) / (rho.liquid * rho.gas);
    }
    const bool liquid = which == P::rho_spinodal_liquid || which == P::p_spinodal_liquid;
    SpinodalBracket<Real> bracket = spinodal_bracket(model_, T, liquid ? Branch::liquid : Branch::gas);
    Residual<Real, 3> r;
    Real rho;
    set_temperature(model_, T, scratch_);
    for (int halving = 0; halving < 52; ++halving) {
      rho = select(T < model_.Tc, (bracket.stable + bracket.unstable) * 0.5, Real(model_.rhoc));
      residual<3, 3>(model_, scratch_, rho * model_.v_reducing, r);
      const Mask<Real> stable = dp_drho_reduced_of(r) > 0.0;
      bracket = {select(stable, bracket.unstable, rho), select(stable, rho, bracket.stable)};
    }
    if (which == P::rho_spinodal_liquid || which == P::rho_spinodal_gas) return rho;
    return rho * T * model_.R * (r(0, 1) + 1.0);
  }

  HELMFLASH_OUTLINE Real transport(Property which) {
    if (!has_transport_) transport_ = transport_at(model_, state_, scratch_);
    has_transport_ = true;
    return transport_property(model_, state_, which, transport_.mu, transport_.lambda);
  }

  const Model& model_;
  const State<Real>& state_;
  Isotherm<Real>& scratch_;
  bool has_third_order_ = false, has_transport_ = false;
  Residual<Real, 3> third_order_;
  Transport<Real> transport_;
};

}  // namespace helmflash::detail
