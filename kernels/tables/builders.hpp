// Turns a fluid's definition into what the kernels read. Host only.
#pragma once

#include <helmflash/kernels/model.hpp>
#include <memory>
#include <vector>

namespace helmflash::detail {

/// Throws an InputError if the equation has no usable critical point or saturation curve.
std::unique_ptr<Model> build_model(const FluidDefinition& fluid);

std::unique_ptr<Guesses> build_guesses(const Model& model, Inputs inputs);

/// A cheap way to all of tau^t; `slots` receives where each exponent's power will be.
PowerPlan plan_powers(const std::vector<double>& exponents, std::vector<int>& slots);

/// Needs `model.terms`; sets the critical point and `model.saturation`.
void build_saturation(const FluidDefinition& fluid, Model& model);

/// The ideal gas's Helmholtz energy at delta = 1 and its first two derivatives in T, in J/kg.
std::array<long double, 3> exact_ideal_energy(const FluidDefinition& fluid, long double T);

}  // namespace helmflash::detail
