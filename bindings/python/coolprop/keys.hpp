// CoolProp's numbers for quantities and phases. Scripts pass them, so their order is fixed.
#pragma once

namespace helmflash::coolprop {

// clang-format off
enum class Key {
  invalid, gas_constant, molar_mass, acentric_factor, rhomolar_reducing, rhomolar_critical, T_reducing, T_critical,
  rhomass_reducing, rhomass_critical, P_critical, P_reducing, T_triple, P_triple, T_min, T_max, P_max, P_min,
  dipole_moment, Hmolar_formation, T, P, Q, Qmass, Tau, Delta, Dmolar, Hmolar, Smolar, Cpmolar, Cp0molar, Cvmolar,
  Umolar, Gmolar, Helmholtzmolar, Hmolar_residual, Smolar_residual, Gmolar_residual, Hmolar_idealgas, Smolar_idealgas,
  Umolar_idealgas, Dmass, Hmass, Smass, Cpmass, Cp0mass, Cvmass, Umass, Gmass, Helmholtzmass, Hmass_idealgas,
  Smass_idealgas, Umass_idealgas, viscosity, conductivity, surface_tension, Prandtl, speed_sound,
  isothermal_compressibility, isobaric_expansion_coefficient, isentropic_expansion_coefficient,
  fundamental_derivative_of_gas_dynamics, alphar, dalphar_dtau_constdelta, dalphar_ddelta_consttau, alpha0,
  dalpha0_dtau_constdelta, dalpha0_ddelta_consttau, d2alpha0_ddelta2_consttau, d3alpha0_ddelta3_consttau, Bvirial,
  Cvirial, dBvirial_dT, dCvirial_dT, Z, PIP, fraction_min, fraction_max, T_freeze, GWP20, GWP100, GWP500, FH, HH, PH,
  ODP, Phase, count
};
// clang-format on

enum class PhaseIndex {
  liquid,
  supercritical,
  supercritical_gas,
  supercritical_liquid,
  critical_point,
  gas,
  twophase,
  unknown,
  not_imposed
};

/// Whether it needs no state.
constexpr bool is_constant(Key key) { return key < Key::T || (key >= Key::fraction_min && key < Key::Phase); }

/// A quantity is its twin by mass, times a power of the molar mass.
struct ByMass {
  Key key;
  int molar_power;
};

constexpr ByMass by_mass(Key key) {
  const auto twin = [&](Key molar, Key mass) { return Key(int(key) - int(molar) + int(mass)); };
  if (key == Key::Dmolar) return {Key::Dmass, -1};
  if (key >= Key::Hmolar && key <= Key::Helmholtzmolar) return {twin(Key::Hmolar, Key::Hmass), 1};
  if (key >= Key::Hmolar_idealgas && key <= Key::Umolar_idealgas)
    return {twin(Key::Hmolar_idealgas, Key::Hmass_idealgas), 1};
  return {key, 0};
}

}  // namespace helmflash::coolprop
