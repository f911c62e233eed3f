// `Equation`, a fluid as a kernel takes it.
#pragma once

#include <helmflash/kernels/flash/equation.hpp>
