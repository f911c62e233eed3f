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

/// A mixture has one gas constant, the SI's, in J/(mol K). Each component keeps its own ideal-gas cv.
inline constexpr double mixture_gas_constant = 8.31446261815324;
/// No mixture's range goes further: the region in which our pairs were scanned for false splits.
inline constexpr double hottest_mixture = 1500, highest_mixture_pressure = 200e6;
/// A component that is absent has this mole fraction, so that its fugacity coefficient exists.
inline constexpr double least_fraction = 1e-30;
/// Below this mole fraction a component is absent: it takes no part in an equilibrium, and sets no limit.
inline constexpr double least_present = 1e-18;
/// A component with no more than this mole fraction in any phase is a trace. Its triple point and its melting line do
/// not limit the range.
inline constexpr double largest_trace = 1e-3;
/// Below this part of its triple point a component is frozen: its equation no longer describes its own liquid. There
/// its ideal gas keeps a constant cv, and no phase holds more of it than `largest_frozen_fraction`.
inline constexpr double frozen_factor = 0.88, largest_frozen_fraction = 0.1;
/// The lightest of several phases is a liquid, and not a gas, above this reduced density if it is also colder than its
/// components' mean critical point.
inline constexpr double least_liquid_delta = 1.25;
/// The most phases that coexist.
inline constexpr int max_phases = 4;
/// Extrapolation takes a mixture down to this part of its lowest temperature.
inline constexpr double extrapolated_cold_factor = 0.9;
/// Between these reduced densities a mixture's transport passes from the rule for gases to that for liquids.
inline constexpr double gas_rule_delta = 1.5, liquid_rule_delta = 2.2;
/// How strongly the liquid rule holds a dissolved gas near a liquid's density; see docs/mixture-model.md.
inline constexpr double dissolved_gas_pull = 4;
/// The reduced density of the dilute gas.
inline constexpr double dilute_delta = 1e-14;
/// A phase is stable unless another lies this far below its tangent plane, in RT times 1 + (dp/drho) / RT. Rounding
/// hides anything less.
inline constexpr double least_instability = 2e-14;

}  // namespace helmflash::conventions
