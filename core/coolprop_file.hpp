// CoolProp's JSON fluid files.
#pragma once

#include <functional>
#include <helmflash/core/definition.hpp>
#include <helmflash/core/json_field.hpp>

namespace helmflash {

bool is_coolprop_file(const JsonField& root);

/// Refuses an equation that has an unsupported term, by its name.
FluidDefinition read_coolprop(const JsonField& root);

/// Sets the models that can be evaluated here, and returns the names of the others. It takes a whole fluid's entry,
/// or its TRANSPORT alone.
std::vector<std::string> read_coolprop_transport(const JsonField& entry, double p_reducing, FluidDefinition& fluid);

/// Returns the x that minimises |rows x - targets|.
using LeastSquares = std::function<std::vector<double>(const std::vector<std::vector<double>>& rows,
                                                       const std::vector<double>& targets)>;

/// The oldest CoolProp that loads the fluid's export, if that matters; else empty.
std::string coolprop_version_for(const FluidDefinition& fluid);

/// A file that CoolProp loads. Its ancillary equations are fitted by the caller's solver, so that core needs none.
std::string format_coolprop(const FluidDefinition& fluid, const LeastSquares& solve);

}  // namespace helmflash
