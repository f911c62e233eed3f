// The built-in fluids' tables, made when the library is compiled: that spares each process a tenth of a second.
#pragma once

#include <helmflash/kernels/model.hpp>

namespace helmflash::detail {

/// One for each of `builtin_fluid_names()`, in that order.
struct Prebuilt {
  Model model;
  Guesses T_p;
};

/// Null unless that is a built-in fluid's name, in lower case.
const Prebuilt* prebuilt_named(std::string_view name);

/// Notes which built-in fluid has the same terms, if any does: its compiled stages then serve.
void match_builtin_terms(Model& model);

}  // namespace helmflash::detail
