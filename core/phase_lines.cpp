#include <algorithm>
#include <cmath>
#include <helmflash/core/phase_lines.hpp>

namespace helmflash {

MeltingLine::MeltingLine(const FluidDefinition& fluid, const std::function<double(double T)>& vapour_pressure)
    : pieces_(fluid.melting_pieces) {
  double T = fluid.T_triple;
  if (!fluid.melting.empty()) {
    pieces_ = {{T, T, vapour_pressure(T), true, fluid.melting, {}}};
    while (pieces_[0].t.size() < fluid.melting.size()) pieces_[0].t.push_back(double(pieces_[0].t.size() + 1));
  }
  while (pressure(T) < vapour_pressure(T) && T < 1.1 * fluid.T_triple) T *= 1.0001;
  least_pressure_ = vapour_pressure(T);
}

double MeltingLine::pressure(double T) const {
  double p = HUGE_VAL;
  for (const MeltingPiece& piece : pieces_) {
    if (T < piece.T_from && &piece != pieces_.data()) break;
    const double ratio = std::max(T, piece.T_from) / piece.T_0;
    p = piece.p_0;
    for (std::size_t k = 0; k < piece.a.size(); ++k) {
      p += piece.a[k] *
           (piece.in_excess ? std::pow(std::max(ratio - 1, 0.0), piece.t[k]) : std::pow(ratio, piece.t[k]) - 1);
    }
  }
  return std::max(p, least_pressure_);
}

double pressure_on(const PressureLine& line, double T) {
  T = std::min(T, line.T_0);
  double sum = 0;
  for (std::size_t k = 0; k < line.n.size(); ++k) sum += line.n[k] * std::pow(1 - T / line.T_0, line.t[k]);
  return line.p_0 * std::exp(line.T_0 / T * sum);
}

}  // namespace helmflash
