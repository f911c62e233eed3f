// Turns a fluid's definition into what the kernels read. Host only.
#pragma once

#include <helmflash/kernels/model.hpp>
#include <memory>
#include <optional>
#include <vector>

namespace helmflash::detail {

/// Throws an InputError if the equation has no usable critical point or saturation curve.
std::unique_ptr<Model> build_model(const FluidDefinition& fluid);

std::unique_ptr<Guesses> build_guesses(const Model& model, Inputs inputs);

/// The interval of ln x over which a plan must hold.
struct LogRange {
  double low, high;
};

/// A cheap way to all of x^t in at most `slots` slots; `places` receives where each exponent's power will be.
/// Without a range, x may be any positive number.
PowerPlan plan_powers(const std::vector<double>& exponents, std::optional<LogRange> range, int slots,
                      std::vector<int>& places);

/// Of ln tau, over every T that a flash may visit.
LogRange range_of_ln_tau(const Model& model);

/// Eq. (2), for any tau if there is no range.
void build_terms(const FluidDefinition& fluid, std::optional<LogRange> ln_tau, Terms& out, RareTerms& rare);

// The parts of a model, in the order in which they are built. Each may read those before it.
void build_ideal(const FluidDefinition& fluid, Model& model);
/// Also sets the critical point.
void build_saturation(const FluidDefinition& fluid, Model& model);
void build_range_limits(const FluidDefinition& fluid, Model& model);
void build_transport(const FluidDefinition& fluid, Model& model);
void build_float_dome(Model& model);
void measure_float_limits(Model& model);

/// `origin` starts the message for a formula that is too long.
Program compile(const Formula& formula, const std::string& origin);

/// Adds u - T s to the ideal gas's Helmholtz energy.
void shift_ideal(Model& model, double u, double s);

/// The density of the stable liquid, or of the fluid above Tc, at `p_max`.
double density_at_p_max(const Model& model, double T);

/// The ideal gas's Helmholtz energy at delta = 1 and its first two derivatives in T, in J/kg.
std::array<long double, 3> exact_ideal_energy(const FluidDefinition& fluid, long double T);

}  // namespace helmflash::detail
