// The melting, dew and bubble lines that limit a fluid's range, and where its liquid is densest.
#include <algorithm>
#include <helmflash/core/phase_lines.hpp>
#include <helmflash/kernels/physics/state.hpp>
#include <helmflash/kernels/tables/builders.hpp>

namespace helmflash::detail {
namespace {

void build_melting(const FluidDefinition& fluid, Model& model) {
  const MeltingLine line(fluid, [&](double T) { return vapour_pressure(model, T); });
  MeltingCurve& out = model.melting;
  for (const MeltingPiece& from : line.pieces()) {
    MeltingCurve::Piece& piece = out.piece[out.count++];
    piece = {from.T_from, 1 / from.T_0, from.p_0, from.in_excess, int(from.a.size()), {}, {}};
    std::ranges::copy(from.a, piece.a);
    std::ranges::copy(from.t, piece.t);
  }
  if (out.count == 0) return;
  out.least_pressure = line.least_pressure();
  // The steepest line, from a little above the triple point, that no sample of the curve falls below.
  const double T_start = 1.001 * model.T_triple;
  // A line may step down where its pieces meet.
  const double p_start = 0.98 * std::min(line.pressure(model.T_triple), line.pressure(T_start));
  double slope = 1e4 * model.p_max / model.T_triple;
  for (int k = 1; T_start * std::pow(1.002, k - 1) < model.T_max; ++k) {
    const double T = T_start * std::pow(1.002, k);
    const double p = 0.99 * line.pressure(T / 1.002);
    if (p < model.p_max) slope = std::min(slope, (p - p_start) / (T - T_start));
  }
  out.line_slope = slope;
  out.line_at_zero = p_start - slope * T_start;
}

void copy_line(const PressureLine& from, GlideLines::Line& to) {
  to = {from.T_0, from.p_0, int(from.n.size()), {}, {}};
  std::ranges::copy(from.n, to.n);
  std::ranges::copy(from.t, to.t);
}

double temperature_of_densest_liquid(const Model& model) {
  const auto shrinks = [&](double T) {
    Isotherm<double> isotherm;
    State<double> state;
    set_temperature(model, T, isotherm);
    set_one_phase(model, isotherm, saturated_densities(model, T).liquid, false, state);
    return state.dp_dT_reduced < 0;
  };
  if (!shrinks(model.T_low)) return 0;
  double low = model.T_low;
  double high = 0.9 * model.Tc;
  for (int halving = 0; halving < 50; ++halving) {
    const double middle = (low + high) / 2;
    (shrinks(middle) ? low : high) = middle;
  }
  return high;
}

}  // namespace

void build_range_limits(const FluidDefinition& fluid, Model& model) {
  build_melting(fluid, model);
  model.T_densest = temperature_of_densest_liquid(model);
  if (!fluid.glide) return;
  model.glide.T_top = std::max(fluid.glide->dew.T_0, model.Tc);
  copy_line(fluid.glide->bubble, model.glide.bubble);
  copy_line(fluid.glide->dew, model.glide.dew);
}

}  // namespace helmflash::detail
