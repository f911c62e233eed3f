#pragma once

#include <nanobind/nanobind.h>

namespace helmflash::coolprop {

/// Adds what `helmflash.coolprop` is built on.
void bind(nanobind::module_& module);

}  // namespace helmflash::coolprop
