// A state's value of each of CoolProp's keys.
#include <helmflash/core/reference/helmholtz.hpp>
#include <helmflash/kernels/physics/properties.hpp>

#include "state.hpp"

namespace helmflash::coolprop {

double State::column(Property which) {
  require(of_->fluid.definition(), which);
  detail::Isotherm<double> scratch;
  return detail::Properties<double>(of_->model, solved(), scratch)(which);
}

double State::transport(Property which) {
  if (at(which) == 0) at(which) = column(which);
  return at(which);
}

PhaseIndex State::phase() {
  using I = PhaseIndex;
  if (!std::isnan(at(Property::Q))) return I::twophase;
  if (imposed_ != I::not_imposed && imposed_ != I::twophase && !of_->lenient && heeds_imposed_phase(inputs_))
    return imposed_;
  const double hot = at(Property::T) / of_->constant(Key::T_critical) - 1;
  const double high = at(Property::p) / of_->constant(Key::P_critical) - 1;
  if (std::abs(hot) < 1e-12 && std::abs(high) < 1e-12) return I::critical_point;
  if (hot >= 0) return high >= 0 ? I::supercritical : I::supercritical_gas;
  if (at(Property::rho) < of_->model.rhoc) return I::gas;
  return high > 0 ? I::supercritical_liquid : I::liquid;
}

/// The second or third coefficient, by mole, or its derivative in T.
double State::virial(int order, bool slope) {
  constexpr double thin = 1e-30;
  const FluidDefinition& fluid = of_->fluid.definition();
  const double T = at(Property::T);
  const auto a = reference::residual(fluid, fluid.T_reducing / T, thin);
  return (slope ? -a[1][order - 1] / T : a[0][order - 1]) / std::pow(thin * fluid.rho_reducing, order - 1);
}

double State::value(Key key) {
  if (is_constant(key)) return of_->constant(key);
  require_answer();
  const ByMass twin = by_mass(key);
  return by_mass_value(twin.key) * of_->molar_factor(twin.molar_power);
}

double State::by_mass_value(Key key) {
  using P = Property;
  const detail::Model& model = of_->model;
  const double T = at(P::T);
  const double RT = model.R * T;
  const double h = at(P::h) + of_->h_shift;
  const double s = at(P::s) + of_->s_shift;
  const double u = at(P::u) + of_->h_shift;
  const bool in_dome = std::isnan(at(P::cp));
  const bool saturated = !std::isnan(at(P::Q));
  const auto residual = [&](int i, int j) { return scaled_alpha(true, i, j); };
  const auto ideal = [&](int i) { return scaled_alpha(false, i, 0); };
  switch (key) {
    case Key::T: return T;
    case Key::P: return at(P::p);
    case Key::Q: return saturated ? at(P::Q) : -1;
    case Key::Qmass: return saturated || !of_->lenient ? at(P::Q) : -1;
    case Key::Tau: return model.T_reducing / T;
    case Key::Delta: return at(P::rho) * model.v_reducing;
    case Key::Dmass: return at(P::rho);
    case Key::Hmass: return h;
    case Key::Smass: return s;
    case Key::Umass: return u;
    case Key::Gmass: return h - T * s;
    case Key::Helmholtzmass: return u - T * s;
    case Key::Cpmass: return at(P::cp);
    case Key::Cvmass: return at(P::cv);
    case Key::Cp0mass: return model.R * (1 - ideal(2));
    case Key::Hmass_idealgas: return RT * (1 + ideal(1));
    case Key::Smass_idealgas: return model.R * (ideal(1) - ideal(0));
    case Key::Umass_idealgas: return RT * ideal(1);
    case Key::Hmolar_residual: return RT * of_->molar_mass * (residual(1, 0) + residual(0, 1));
    case Key::Smolar_residual: return model.R * of_->molar_mass * (residual(1, 0) - residual(0, 0));
    case Key::Gmolar_residual: return RT * of_->molar_mass * (residual(0, 0) + residual(0, 1));
    case Key::viscosity: return transport(P::mu);
    case Key::conductivity: return transport(P::lambda);
    case Key::Prandtl: return at(P::cp) * transport(P::mu) / transport(P::lambda);
    case Key::surface_tension: return saturated || of_->lenient ? column(P::sigma) : NAN;
    case Key::speed_sound: return in_dome && !of_->lenient ? NAN : at(P::w);
    case Key::isothermal_compressibility: return 1 / column(P::K_T);
    case Key::isobaric_expansion_coefficient: return column(P::alpha_p);
    case Key::isentropic_expansion_coefficient: return at(P::rho) * at(P::w) * at(P::w) / at(P::p);
    case Key::fundamental_derivative_of_gas_dynamics:
      return in_dome && !of_->lenient ? NAN : column(P::fundamental_derivative);
    case Key::alphar: return alpha(true, 0, 0);
    case Key::dalphar_dtau_constdelta: return alpha(true, 1, 0);
    case Key::dalphar_ddelta_consttau: return alpha(true, 0, 1);
    case Key::alpha0: return alpha(false, 0, 0);
    case Key::dalpha0_dtau_constdelta: return alpha(false, 1, 0);
    case Key::dalpha0_ddelta_consttau: return alpha(false, 0, 1);
    case Key::d2alpha0_ddelta2_consttau: return alpha(false, 0, 2);
    case Key::d3alpha0_ddelta3_consttau: return alpha(false, 0, 3);
    case Key::Bvirial: return virial(2, false);
    case Key::Cvirial: return virial(3, false);
    case Key::dBvirial_dT: return virial(2, true);
    case Key::dCvirial_dT: return virial(3, true);
    case Key::Z: return at(P::rho) > 0 ? at(P::p) / (at(P::rho) * RT) : 1;
    case Key::PIP: {
      // The phase identification parameter.
      const Jet p = jet_of(Key::P);
      return 2 - at(P::rho) * (p.derivative(1, 1) / p.derivative(1, 0) - p.derivative(0, 2) / p.derivative(0, 1));
    }
    case Key::Phase: return double(phase());
    default: throw InputError("helmflash does not support this output");
  }
}

}  // namespace helmflash::coolprop
