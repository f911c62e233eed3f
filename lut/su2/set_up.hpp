// The lines for SU2's configuration file. They hold only options that both 8.1 and 8.3 know.
#pragma once

#include <helmflash/lut/operating_point.hpp>
#include <helmflash/lut/su2/replay.hpp>

namespace helmflash::lut {

/// `zeros` says how the table's e and s are shifted.
std::string su2_table_lines(const std::string& path, const std::string& zeros, double relaxation);

/// Constants, since the compressible solver takes neither a table nor a polynomial. The trials give their true range.
std::string su2_transport_lines(const Request& request, const OperatingPoint& point,
                                const std::vector<Su2Trial>& trials);

}  // namespace helmflash::lut
