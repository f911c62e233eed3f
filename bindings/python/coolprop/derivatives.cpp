// Derivatives of the Helmholtz energy, of one quantity in another, and along the saturation curve.
#include <helmflash/kernels/physics/properties.hpp>

#include "state.hpp"

namespace helmflash::coolprop {
namespace {

using Jet = numerics::Jet<double>;

/// Of functions of T and rho.
Jet slope_holding(const Jet& of, const Jet& by, const Jet& constant) {
  const auto cross = [&](const Jet& f) {
    return f.slope(false) * constant.slope(true) - f.slope(true) * constant.slope(false);
  };
  const Jet below = cross(by);
  return below.c[0][0] != 0 ? cross(of) / below : Jet(NAN, NAN, NAN);
}

bool is_second_order(Key key) {
  const Key twin = by_mass(key).key;
  return twin == Key::Cpmass || twin == Key::Cvmass || twin == Key::speed_sound;
}

}  // namespace

double State::scaled_alpha(bool residual, int i, int j) {
  require_answer();
  if (i < 0 || j < 0 || i + j > 3) throw InputError("helmflash has derivatives up to the third order");
  if (residual) return column(Property(int(Property::ar_00) + detail::slot(i, j)));
  if (j > 0) return i > 0 ? 0 : j == 1 ? 1 : j == 2 ? -1 : 2;
  // The ideal gas has no dome, so this goes to its table directly.
  const detail::Model& model = of_->model;
  const double T = at(Property::T);
  double a[4];
  detail::ideal_energy<3>(model, T, a);
  a[0] += of_->h_shift - T * of_->s_shift;
  a[1] -= of_->s_shift;
  if (i == 0) return a[0] / (T * model.R) + std::log(at(Property::rho) * model.v_reducing);
  return (i == 1 ? a[0] / T - a[1] : i == 2 ? 2 * T * a[2] : -6 * T * (a[2] + T * a[3])) / model.R;
}

double State::alpha(bool residual, int i, int j) {
  const double scaled = scaled_alpha(residual, i, j);
  return scaled / (std::pow(by_mass_value(Key::Tau), i) * std::pow(by_mass_value(Key::Delta), j));
}

/// As a function of T and rho. It is good to second order; a heat capacity or the speed of sound, to first.
Jet State::jet_of(Key key) {
  require_answer();
  const Jet T(at(Property::T), 1, 0);
  const Jet rho(at(Property::rho), 0, 1);
  const detail::Model& model = of_->model;
  detail::Isotherm<double> scratch;
  detail::Properties<double> column_of(model, solved(), scratch);
  // Taylor's series in the relative changes of tau and delta.
  const Jet change[] = {T.c[0][0] / T - 1, rho / rho.c[0][0] - 1};
  Jet reduced;
  Jet::for_each([&](int i, int j) {
    const double residual = column_of(Property(int(Property::ar_00) + detail::slot(i, j)));
    Jet term = (residual + scaled_alpha(false, i, j)) / (Jet::factorial(i) * Jet::factorial(j));
    for (int k = 0; k < i + j; ++k) term = term * change[k < i ? 0 : 1];
    reduced = reduced + term;
  });
  const Jet a = model.R * T * reduced;
  const Jet p = rho * rho * a.slope(true);
  const Jet s = 0 - a.slope(false);
  const ByMass twin = by_mass(key);
  const auto by_mass_jet = [&]() -> Jet {
    switch (twin.key) {
      case Key::T: return T;
      case Key::Dmass: return rho;
      case Key::Tau: return model.T_reducing / T;
      case Key::Delta: return rho * model.v_reducing;
      case Key::P: return p;
      case Key::Smass: return s;
      case Key::Helmholtzmass: return a;
      case Key::Umass: return a + T * s;
      case Key::Gmass: return a + p / rho;
      case Key::Hmass: return a + T * s + p / rho;
      case Key::Cvmass: return T * s.slope(false);
      case Key::Cpmass: return T * slope_holding(s, T, p);
      case Key::speed_sound: return pow(slope_holding(p, rho, s), 0.5);
      default: throw InputError("helmflash does not support this quantity in a derivative");
    }
  };
  return by_mass_jet() * of_->molar_factor(twin.molar_power);
}

double State::partial(Key of, Key by, Key constant) {
  const auto variable = [](Key key) { return variable_of(by_mass(key).key).value_or(Property::Q); };
  if (variable(of) == Property::Q || variable(by) == Property::Q || variable(constant) == Property::Q)
    return slope_holding(jet_of(of), jet_of(by), jet_of(constant)).c[0][0];
  if (variable(by) == variable(constant)) return NAN;
  return column(helmflash::partial(variable(of), variable(by), variable(constant))) *
         of_->molar_factor(by_mass(of).molar_power) / of_->molar_factor(by_mass(by).molar_power);
}

double State::second_partial(Key of, Key by, Key constant, Key then_by, Key then_constant) {
  if (is_second_order(of) || is_second_order(by) || is_second_order(constant))
    throw InputError("helmflash has no second derivative of a heat capacity or of the speed of sound");
  const Jet first = slope_holding(jet_of(of), jet_of(by), jet_of(constant));
  return slope_holding(first, jet_of(then_by), jet_of(then_constant)).c[0][0];
}

double State::along_saturation(Key of, Key by) {
  require_answer();
  if (by != Key::T && by != Key::P) throw InputError("a derivative along the saturation curve is in T or P");
  if (std::isnan(at(Property::Q))) return NAN;
  detail::Vaporisation<double> curve;
  detail::vaporisation(of_->model, at(Property::T), curve);
  const double dp_dT = curve.p[1];
  const double by_T = of == Key::T   ? 1
                      : of == Key::P ? dp_dT
                                     : partial(of, Key::T, Key::P) + partial(of, Key::P, Key::T) * dp_dT;
  return by == Key::T ? by_T : by_T / dp_dT;
}

}  // namespace helmflash::coolprop
