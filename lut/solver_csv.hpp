// The CSV tables of STAR-CCM+ and MOOSE.
#pragma once

#include <helmflash/lut/solvers.hpp>

namespace helmflash::lut {

/// A writer of one row for each node, in which the axes and the fields go by the solver's names.
GridWriter csv_with(const std::array<std::string, 2>& axis_names, const std::vector<std::string>& names,
                    bool takes_comments);

}  // namespace helmflash::lut
