// The command's rules for headings and units, for the Python package.
#pragma once

#include <nanobind/nanobind.h>

namespace helmflash {

void bind_headings(nanobind::module_& module);

}  // namespace helmflash
