// A fluid as the kernels read it. These structures hold no pointer, so a byte copy moves them to a device.
#pragma once

#include <helmflash/core/definition.hpp>

namespace helmflash::detail {

inline constexpr int max_powers = 96;
inline constexpr int max_groups = 16;
inline constexpr int derivative_count = 10;

/// Where tau^i delta^j d^(i+j) alpha / (d tau^i d delta^j) is kept: the order of the ar_ij properties.
template <int I, int J>
inline constexpr int slot = (I + J) * (I + J + 1) / 2 + J;

/// How to get every tau^t: slots 0-2 hold 1, tau and 1/tau, then come exponentials, then products.
struct PowerPlan {
  static constexpr int free_slots = 3;
  struct Product {
    int left, right;
  };
  bool uses_inverse;
  int exp_count, product_count;
  double exponent[max_terms];
  Product product[max_powers];
};

struct Term {
  double weight[derivative_count];  ///< n times the falling factorials of t and d, by slot.
  int d, power;
};

// Below this an exponential no longer counts, and stays clear of slow subnormal numbers.
inline constexpr double least_exponent = -230;

/// The terms before `end` that share exp(-g delta^l), by falling d. Group 0 has no exponential.
struct Group {
  int end, l;
  double g;
  double reach;  ///< The delta^l past which the exponential no longer counts.
};

struct Bell {
  GaussianTerm term;
  int power;
};

struct Terms {
  enum class Layout { any, standard, non_polar } layout;
  PowerPlan plan;
  int group_count, bell_count, max_delta_power;
  Group group[max_groups];
  Term term[max_terms];
  Bell bell[max_terms];
};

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

/// The saturation curve. Cells are counted from the critical point down. Those of the exact tables are
/// equal in y = (1 - T/Tc)^(1/4): many equations have so flat a critical isotherm that the dome changes
/// shape within a millikelvin of Tc.
struct SaturationTables {
  static constexpr int max_cells = 1024;
  static constexpr int bound_cells = 512;
  static constexpr int inverse_cells = 64;
  int cells;
  double y_scale, bound_scale, inverse_scale;  ///< Cells per unit.
  double p_margin;                             ///< The relative error of `bounds`' pressure.
  /// ln(p/pc) and g, in T less that of the cell's cold edge. Both are regular at the critical point.
  alignas(64) double vaporisation[max_cells * 2 * cell_size];
  /// rho_liquid and ln(rho_gas/rhoc) in y.
  alignas(64) double densities[max_cells * 2 * cell_size];
  /// A linear vapour pressure, and densities past which the liquid and the gas branch are certain.
  alignas(64) double bounds[bound_cells * 4];
  /// Densities just inside the liquid and the gas spinodal, then just outside them.
  alignas(64) double spinodals[bound_cells * 4];
  /// A cubic first guess of T in ln(p/pc).
  alignas(64) double inverse[inverse_cells * 4];
};

/// n (T/T_reducing)^t delta^d (ln(T/T_reducing) + shift)^k
struct TransportTerm {
  double n, t, d;
  int k;
  int whole_t, whole_d;  ///< The exponents, where `whole` says that multiplication serves.
  bool whole;
};

struct TransportSeries {
  int count;
  double shift;
  TransportTerm term[max_series_terms];
};

struct TransportModel {
  static constexpr int max_whole_power = 6;
  ViscosityOf<TransportSeries> viscosity;
  TransportSeries dilute, dilute_denominator, residual;  ///< Of the conductivity.
  bool has_critical;
  CriticalEnhancement critical;
  int sigma_count;
  SurfaceTensionTerm sigma[max_series_terms];
};

struct UncertaintyTable {
  int T_count, p_count, saturation_count;
  double gas_floor;
  double T[max_uncertainty_nodes], p[max_uncertainty_nodes];
  double values[max_uncertainty_nodes][max_uncertainty_nodes];
  double saturation_T[max_uncertainty_nodes], saturated[2][max_uncertainty_nodes];
};

struct Model {
  double R, T_reducing, rho_reducing, v_reducing;  ///< Mass-based; v_reducing = 1/rho_reducing.
  double Tc, pc, rhoc;                             ///< The equation's own critical point.
  double T_triple, p_triple, T_max, p_max;
  double T_low, T_high, rho_low, rho_high;  ///< Where flashes search.
  int melting_count;
  double melting[max_melting_terms];
  Terms terms;
  IdealTable ideal;
  SaturationTables saturation;
  TransportModel transport;
  UncertaintyTable uncertainty[uncertainty_count];
};

/// First guesses for one input pair. They set the speed of a flash and never its answer.
struct Guesses {
  static constexpr int nodes = 128;
  static constexpr int sheet_size = nodes * nodes;
  static constexpr int band_cells = 512;
  enum Sheet { dense, light, dome };
  struct Axis {
    double origin, scale;
  };
  Axis band_axis, a[3], b[3];
  /// By the first input: the second's range that is surely two-phase, and what parts dense from light.
  alignas(64) double bands[band_cells * 4];
  alignas(64) double T[3 * sheet_size];
  alignas(64) double density[2 * sheet_size];  ///< As `decode_density` reads it.
};

}  // namespace helmflash::detail

namespace helmflash {

/// A fluid prepared for one input pair, in one memory space. Kernels capture it by value.
struct Equation {
  const detail::Model* model;
  const detail::Guesses* guesses;
  Inputs inputs;
};

}  // namespace helmflash
