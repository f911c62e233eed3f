// The errors of a table with a Y axis.
#pragma once

#include <helmflash/kernels/mixture.hpp>
#include <helmflash/lut/source.hpp>

namespace helmflash::lut {

/// How far trilinear interpolation is from the model: the rms over random points, and the worst that a search finds.
/// One of the axes is Y.
std::string report_errors(const Mixture& mixture, const std::array<io::Axis, 3>& axes, std::vector<Property> properties,
                          const Options& options);

}  // namespace helmflash::lut
