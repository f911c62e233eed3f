// OpenFOAM's iteration for T, run on our table.
#pragma once

#include <helmflash/lut/request.hpp>

namespace helmflash::lut {

/// Filled-in states count too: a two-phase solver evaluates both phases in every cell.
void replay_openfoam(Table& table);

}  // namespace helmflash::lut
