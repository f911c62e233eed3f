// The adiabatic mixing line of two streams.
#pragma once

#include <helmflash/kernels/mixture.hpp>
#include <helmflash/lut/source.hpp>

namespace helmflash::lut {

/// Where a stream comes from.
struct Inlet {
  double T, p;
};

/// The two streams mixed at one pressure, with no heat lost. The first may come from another pressure, as through a
/// nozzle, and keeps its enthalpy.
class MixingLine {
 public:
  /// They mix at the second stream's pressure. Throws an InputError if either stream has no state.
  MixingLine(Mixture mixture, Inlet first, Inlet second, const Options& options);

  double p() const { return inlets_[1].p; }
  double h(double Y) const { return std::lerp(h_[1], h_[0], Y); }

  /// The states (p, h, Y) along an axis.
  std::unique_ptr<io::Reader> reader(const io::Axis& Y) const;

  /// Sentences on the phase in which each stream enters, and on where the line enters and leaves the dome.
  std::vector<std::string> describe() const;

 private:
  Result states_at(const Vector& Y) const;
  std::string describe_dome() const;

  Mixture mixture_;
  Options options_;
  std::array<Inlet, 2> inlets_;
  std::array<double, 2> h_{};
  std::array<Phase, 2> phases_{};
};

}  // namespace helmflash::lut
