// A fluid file that CoolProp loads. It is here because CoolProp needs ancillary equations fitted to the fluid.
#pragma once

#include <helmflash/core/definition.hpp>

namespace helmflash::fit {

std::string format_coolprop(const FluidDefinition& fluid);

}  // namespace helmflash::fit
