// CoolProp's JSON fluid files.
#pragma once

#include <functional>
#include <helmflash/core/definition.hpp>
#include <helmflash/core/json_field.hpp>

namespace helmflash {

bool is_coolprop_file(const JsonField& root);

/// Refuses an equation that has an unsupported term, by its name.
FluidDefinition read_coolprop(const JsonField& root);

/// Sets the models that can be evaluated here, and returns the names of the others.
std::vector<std::string> read_coolprop_transport(const JsonField& transport, double p_reducing, FluidDefinition& fluid);

/// Returns the x that minimises |rows x - targets|.
using LeastSquares = std::function<std::vector<double>(const std::vector<std::vector<double>>& rows,
                                                       const std::vector<double>& targets)>;

/// A file that CoolProp loads. Its ancillary equations are fitted by the caller's solver, so that core needs none.
std::string format_coolprop(const FluidDefinition& fluid, const LeastSquares& solve);

}  // namespace helmflash
