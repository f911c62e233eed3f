// A fluid as the kernels read it. These structures hold no pointer, so a byte copy moves them to a device.
#pragma once

#include <helmflash/core/hot_gas.hpp>
#include <helmflash/kernels/physics/program.hpp>
#include <helmflash/kernels/physics/terms.hpp>

namespace helmflash::detail {

/// Each cell of a function table is a polynomial of degree 7, exact to rounding.
inline constexpr int cell_size = 8;

/// a0(T, delta = 1) in J/kg. The leading bits of T are the cell's number.
struct IdealTable {
  static constexpr int bits_per_octave = 7;
  static constexpr int max_cells = 13 << bits_per_octave;
  double T_low, T_high;
  int first_cell;
  alignas(64) double cells[max_cells * cell_size];
};

/// The ideal gas at delta = 1 as polynomials in ln tau - centre, which need no look-up. They cover the fluid's own
/// range; `T_high` is 0 if that is too wide for them. Rational functions with one denominator would need as many
/// multiply-adds, and a division besides.
struct IdealPolynomials {
  static constexpr int max_degree = 23;
  using Fit = Polynomial<max_degree>;
  double T_low, T_high, centre;
  Fit u, s, cv, cv_slope;  ///< The slope is T dcv/dT, to six digits.
};

/// The saturation curve. Cells are counted from the critical point down. Those of the exact tables are
/// equal in y = (1 - T/Tc)^(1/4): many equations have so flat a critical isotherm that the dome changes
/// shape within a millikelvin of Tc.
struct SaturationTables {
  static constexpr int max_cells = 1024;
  static constexpr int bound_cells = 512;
  static constexpr int inverse_cells = 256;
  int cells;
  double y_scale, bound_scale, inverse_scale;  ///< Cells per unit.
  double p_margin;                             ///< The relative error of `bounds`' pressure.
  /// How far rounding may move the saturated liquid's ln rho, if p, s or g places it. It grows as the terms cancel.
  double band_by_p, band_by_s, band_by_g;
  /// ln(p/pc) and g, in T less that of the cell's cold edge. Both are regular at the critical point.
  alignas(64) double vaporisation[max_cells * 2 * cell_size];
  /// rho_liquid and ln(rho_gas/rhoc) in y.
  alignas(64) double densities[max_cells * 2 * cell_size];
  /// A linear vapour pressure, and densities past which the liquid and the gas branch are certain.
  alignas(64) float bounds[bound_cells * 4];
  /// Densities just inside the liquid and the gas spinodal, then just outside them.
  alignas(64) double spinodals[bound_cells * 4];
  /// T in the root of ln(pc/p). From the pressure `inverse_exact_below` up, it is only a first guess.
  alignas(64) double inverse[inverse_cells * cell_size];
  double inverse_exact_below;
};

/// The curve for single precision, as cubics in the root of ln(pc/p). A cell that they do not fit holds NaN.
struct FloatDome {
  /// p1, p2, g1 and g2 are derivatives in T along the curve; `liquid` and `gas` are densities.
  enum Function { T, p1_over_p, p2_over_p, g0, g1, g2, liquid, gas_over_p, function_count };
  static constexpr int cells = 128, cell_size = 4 * function_count;
  alignas(64) float cubics[cells * cell_size];  ///< Four functions at a time, as `gather_cubics` reads them.
};

/// n tau^t delta^d (shift - ln tau)^k
struct TransportTerm {
  static constexpr int unplanned = -1;
  Constant n;
  int tau_power, delta_power;  ///< Slots; `unplanned` if the term takes an exponential of its own.
  int k;
  bool closes;  ///< Whether it is the last with its power of delta.
  double t, d;
  bool operator==(const TransportTerm&) const = default;
};

struct TransportSeries {
  int count;
  bool is_plain;  ///< Every term is planned and has k = 0.
  double shift;
  TransportTerm term[max_series_terms];
  bool operator==(const TransportSeries&) const = default;
};

/// The series of eq. (11) and (12), and the powers that they share.
struct TransportTerms {
  static constexpr int max_slots = PowerPlan::max_slots / 2;  ///< For each of the two plans.
  PowerPlan of_tau, of_delta;
  bool needs_ln_delta;
  ViscosityOf<TransportSeries, bool> viscosity;          ///< Its formula is `TransportModel`'s.
  TransportSeries dilute, dilute_denominator, residual;  ///< Of the conductivity.
  bool operator==(const TransportTerms&) const = default;
};

/// The reduced dp/drho along the critical term's reference isotherm, on cells that are equal in rho.
struct ReferenceIsotherm {
  static constexpr int max_cells = 1024;
  bool is_exact;  ///< False for an equation too sharp to tabulate, whose transport is then in double only.
  int cells;
  double scale;  ///< Cells per unit.
  alignas(64) double full[max_cells * cell_size];
  alignas(64) float in_float[max_cells * 4];  ///< Cubics.
};

struct TransportModel {
  int builtin_terms;  ///< Which built-in fluid has these same terms, or -1.
  TransportTerms terms;
  Program viscosity, conductivity;  ///< In place of the series, where they have steps.
  double per_molar_mass;
  bool reads_residuals;  ///< Whether a formula needs the residual derivatives.
  bool has_critical;
  CriticalEnhancement critical;
  ReferenceIsotherm at_T_ref;
  int sigma_count;
  double sigma_Tc;
  SurfaceTensionTerm sigma[max_series_terms];
};

struct UncertaintyTable {
  int T_count, p_count, saturation_count;
  double gas_floor;
  double T[max_uncertainty_nodes], p[max_uncertainty_nodes];
  double values[max_uncertainty_nodes][max_uncertainty_nodes];
  double saturation_T[max_uncertainty_nodes], saturated[2][max_uncertainty_nodes];
};

/// `SaturationUncertainty`, for the kernels.
struct SaturationUncertaintyTable {
  int count;
  double T[max_uncertainty_nodes], values[saturation_uncertainty_count][max_uncertainty_nodes];
};

/// `MeltingLine`, for the kernels.
struct MeltingCurve {
  struct Piece {
    double T_from, per_T_0, p_0;
    bool in_excess;
    int count;
    double a[max_melting_terms], t[max_melting_terms];
  };
  int count;
  Piece piece[max_melting_pieces];
  double least_pressure;
  double line_at_zero, line_slope;  ///< A straight line in T that stays below the curve.
};

/// `Glide`, for the kernels.
struct GlideLines {
  struct Line {
    double T_0, p_0;
    int count;
    double n[max_series_terms], t[max_series_terms];
  };
  double T_top;  ///< 0 for a pure fluid.
  Line bubble, dew;
};

/// Where single precision keeps its bounds. Other states are finished in double.
struct FloatLimits {
  double least_dp_drho;  ///< Infinite if it keeps them nowhere.
  double most_viscosity;
};

struct Model {
  double R, T_reducing, rho_reducing, v_reducing;  ///< Mass-based; v_reducing = 1/rho_reducing.
  double Tc, pc, rhoc;                             ///< The equation's own critical point.
  double T_triple, p_triple, T_max, p_max;
  double T_low, T_high, rho_low, rho_high;  ///< Where flashes search first.
  Hottest hottest;                          ///< Under `extrapolate` they then go on to `hottest.state`.
  double hot_theta;                         ///< T_high / T_reducing
  double T_densest;                         ///< Below it the saturated liquid shrinks as it warms; 0 if it never does.
  MeltingCurve melting;
  GlideLines glide;
  FloatLimits float_limits;
  int builtin_terms;  ///< Which built-in fluid has these same terms, or -1.
  Terms terms;
  RareTerms rare;
  IdealPolynomials ideal_fit;
  IdealTable ideal;
  SaturationTables saturation;
  FloatDome float_dome;
  TransportModel transport;
  UncertaintyTable uncertainty[uncertainty_count];
  SaturationUncertaintyTable saturation_uncertainty;
};

}  // namespace helmflash::detail
