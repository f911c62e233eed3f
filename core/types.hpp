// The vocabulary that every layer shares. The numeric values are stored in files: only append.
#pragma once

#include <cstdint>

namespace helmflash {

enum class Status : std::uint8_t { ok, extrapolated, out_of_range, solid, invalid_input, not_converged };
inline constexpr int status_count = 6;

/// Values of the `phase` column. Only a mixture can be `three_phase`, which stands for three phases or more.
enum class Phase : std::uint8_t { liquid, gas, supercritical, two_phase, three_phase };
inline constexpr int phase_count = 5;

/// Which surface to solve on: phase equilibrium, or one phase continued to its spinodal.
enum class Branch : std::uint8_t { equilibrium, liquid, gas };

/// The two given quantities, in the order in which they are passed.
enum class Inputs : std::uint8_t { T_rho, T_p, T_Q, p_Q, p_h, p_s, p_u, rho_u, rho_h, rho_s, rho_p, T_s, h_s };
inline constexpr int inputs_count = 13;

/// The most fluids that a mixture holds.
inline constexpr int max_components = 8;

/// Output columns; docs/properties.md defines each. `partial()` makes the first partial derivatives.
enum class Property : std::int32_t {
  T,
  p,
  rho,
  h,
  s,
  u,
  g,
  cv,
  cp,
  w,
  Q,
  phase,
  mu,
  lambda,
  sigma,
  Pr,
  h_vap,
  Z,
  K_T,
  K_s,
  alpha_p,
  mu_JT,
  grueneisen,
  fundamental_derivative,
  phi,
  B,
  rho_spinodal_liquid,
  p_spinodal_liquid,
  rho_spinodal_gas,
  p_spinodal_gas,
  unc_rho,
  unc_cp,
  unc_w,
  unc_mu,
  unc_lambda,
  ar_00,
  ar_10,
  ar_01,
  ar_20,
  ar_11,
  ar_02,
  ar_30,
  ar_21,
  ar_12,
  ar_03,
  a0_00,
  a0_10,
  a0_20,
  a0_30,
  nu,
  unc_p,
  unc_h,
  unc_s,
  unc_h_vap,
  // Of mixtures only; docs/mixtures.md defines each. `of_component()` makes those of the other components.
  Y = 500,
  Y_liquid,
  Y_gas,
  h_partial,
  h_partial_with,
  rho_liquid,
  rho_gas,
  mu_liquid,
  mu_gas,
  lambda_liquid,
  lambda_gas,
  second_liquid,
  rho_second_liquid,
  Y_second_liquid,
  Q_molar,
  x_liquid_1 = 600,
  x_gas_1 = 700,
  ln_phi_1 = 800,
  x_second_liquid_1 = 900,
  first_partial = 1000
};

/// `first` is x_liquid_1, x_gas_1, x_second_liquid_1 or ln_phi_1, and components count from 0.
constexpr Property of_component(Property first, int component) { return Property(int(first) + component); }

/// T, p, rho, h, s and u: the quantities that a partial derivative relates.
inline constexpr int variable_count = 6;

/// (d of / d by) at constant `constant`.
constexpr Property partial(Property of, Property by, Property constant) {
  const int code = (int(of) * variable_count + int(by)) * variable_count + int(constant);
  return Property(int(Property::first_partial) + code);
}

/// What a flash is asked beyond its two inputs.
struct FlashOptions {
  Branch phase = Branch::equilibrium;
  bool extrapolate = false;
  bool molar_Q = false;  ///< A given Q is the gas's share of the moles. That makes no difference to a pure fluid.
};

}  // namespace helmflash
