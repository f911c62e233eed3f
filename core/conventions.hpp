// Constants that define the answers, so that the reference and the kernels draw the same lines.
#pragma once

namespace helmflash::conventions {

// GOST R 8.946-2018, 3.1: the saturated liquid at 298.15 K fixes the zero of h and s.
inline constexpr double gost_T = 298.15;
inline constexpr double gost_h = 523.31e3;
inline constexpr double gost_s = 2.8362e3;
inline constexpr double normal_pressure = 101325;
inline constexpr double boltzmann = 1.380649e-23;

// How far past T_max and p_max extrapolation always goes.
inline constexpr double extrapolated_T_factor = 1.5;
inline constexpr double extrapolated_p_factor = 3;
// Beyond that, isotherms this far apart are checked in turn, up to the last.
inline constexpr double hot_gas_step = 50;
inline constexpr double hot_gas_T = 3000;
/// There, a viscosity or conductivity below this part of the thin gas's is a polynomial's artefact.
inline constexpr double least_of_thin_gas = 0.8;
/// A formula that gives more than this has overflowed.
inline constexpr double largest_transport = 1e100;

/// A state whose pressure is this close to the vapour pressure is on the saturation line.
inline constexpr double saturation_band = 1e-12;
/// The same in liquid density, for which the pressure is ill-conditioned.
inline constexpr double liquid_density_band = 2e-14;

// A solved T or p may pass an edge of the range by its rounding error. (h, s) is nearly singular
// on the bubble line at the triple point, where that error is the square root of the usual one.
inline constexpr double solved_T_slack = 1e-11;
inline constexpr double solved_T_slack_h_s = 1e-7;
inline constexpr double solved_p_slack = 1e-10;
/// A saturation temperature this close below the triple point is the triple point, so that it can be given back as T.
inline constexpr double triple_point_band = 1e-14;
/// Solvers search this much past the range, so that a root on its edge is bracketed.
inline constexpr double search_margin = 1e-6;

/// A non-analytic term is singular at tau = delta = 1, so it takes |delta - 1| as at least this.
inline constexpr double least_off_critical = 1e-17;
/// An equation is searched this much colder than its melting line, and further only if that finds nothing: deep in the
/// solid it need not be monotonic.
inline constexpr double melting_search_margin = 0.01;

/// The thinnest gas that a flash looks for, as a reduced density.
inline constexpr double min_delta = 1e-200;

// GOST R 8.946-2018, 5.1: the critical region, for which it claims no accuracy.
inline constexpr double critical_region_tau = 1.05;
inline constexpr double critical_region_delta_low = 0.7;
inline constexpr double critical_region_delta_high = 1.3;

}  // namespace helmflash::conventions
