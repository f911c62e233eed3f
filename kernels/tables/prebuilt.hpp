// The built-in fluids' tables, made when the library is compiled: that spares each process a tenth of a second.
#pragma once

#include <helmflash/kernels/model.hpp>

namespace helmflash::detail {

/// One for each of `builtin_fluid_names()`, in that order.
struct Prebuilt {
  Model model;
  Guesses T_p;
};

/// Null unless the definition is a built-in fluid's, to the last digit.
const Prebuilt* find_prebuilt(const FluidDefinition& fluid);

}  // namespace helmflash::detail
