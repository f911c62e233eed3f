// The lines that end a fluid's range: where it freezes, and where a pseudo-pure one splits.
#pragma once

#include <functional>
#include <helmflash/core/definition.hpp>

namespace helmflash {

class MeltingLine {
 public:
  /// A fluid with no melting line is never solid.
  MeltingLine(const FluidDefinition& fluid, const std::function<double(double T)>& vapour_pressure);

  const std::vector<MeltingPiece>& pieces() const { return pieces_; }
  /// Published lines miss the equation's triple point by a little. Up to this pressure, at which the line clears the
  /// saturation curve, nothing is solid.
  double least_pressure() const { return least_pressure_; }
  /// Above this the fluid is solid.
  double pressure(double T) const;

 private:
  std::vector<MeltingPiece> pieces_;
  double least_pressure_ = 0;
};

double pressure_on(const PressureLine& line, double T);

}  // namespace helmflash
