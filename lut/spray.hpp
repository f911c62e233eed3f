// Two streams: the errors of a table with a Y axis, and the adiabatic mixing line.
#pragma once

#include <helmflash/kernels/mixture.hpp>
#include <helmflash/lut/source.hpp>

namespace helmflash::lut {

/// How far trilinear interpolation is from the model, by a sample of the cells. One of the axes is Y.
std::string report_errors(const Mixture& mixture, const std::array<io::Axis, 3>& axes, std::vector<Property> properties,
                          const Options& options);

/// The two streams mixed at one pressure, with no heat lost.
class MixingLine {
 public:
  /// Throws an InputError if either stream has no state.
  MixingLine(const Mixture& mixture, double T, double T_with, double p, const Options& options);

  double p() const { return p_; }
  double h(double Y) const { return std::lerp(h_with_, h_, Y); }

  /// The states (p, h, Y) along an axis.
  std::unique_ptr<io::Reader> reader(const io::Axis& Y) const;

 private:
  double p_, h_, h_with_;
};

}  // namespace helmflash::lut
