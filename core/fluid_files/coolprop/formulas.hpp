// The transport models of CoolProp's files, as the lines of formulas.
#pragma once

#include <functional>
#include <helmflash/core/definition.hpp>
#include <helmflash/core/json_field.hpp>
#include <stdexcept>

namespace helmflash::coolprop {

/// Its text names the form.
struct Unsupported : std::runtime_error {
  using std::runtime_error::runtime_error;
};

using Lines = std::vector<std::string>;

Lines viscosity_lines(const JsonField& model, const FluidDefinition& fluid);

/// Without an Olchowy-Sengers term. Some forms read the fluid's viscosity model, or the ancillaries of its `entry`.
Lines conductivity_lines(const JsonField& model, const std::function<JsonField()>& viscosity, const JsonField& entry,
                         const FluidDefinition& fluid);

/// A correlation that the files only name, as "viscosity.dilute.Ethane". Throws `Unsupported` for one that we lack.
Lines published_lines(const std::string& name);

CriticalEnhancement enhancement_of_water();

}  // namespace helmflash::coolprop
