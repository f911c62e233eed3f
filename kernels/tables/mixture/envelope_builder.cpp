// Traces a blend's dew and bubble lines from its lowest temperature toward its critical point, and tests where else it
// splits.
#include <algorithm>
#include <helmflash/kernels/mixture/general_flash.hpp>
#include <helmflash/kernels/tables/mixture/builders.hpp>

namespace helmflash::detail {
namespace {

struct LinePoint {
  double T, p, rho;
};

struct TracedLine {
  enum End { lost, out_of_range, critical };
  std::vector<LinePoint> points;
  End end = lost;
};

TracedLine trace_line(const MixtureModel& model, const PerComponent& z, double Q) {
  const MixtureRange range = range_of(model, z);
  TracedLine traced;
  AnyEquilibrium start;
  const BothGiven given = {{Property::T, range.T_low}, {Property::Q, Q}};
  if (QualityFlash flash(model, z, given, start); !flash.from_wilson(given[0], start) && !flash.run()) return traced;
  start.count = 2;
  QualityLine line(model, z, given[1], start, 1, 1, 0.02);
  do {
    const AnyEquilibrium& state = line.state();
    traced.points.push_back({state.gas().T, state.gas().pressure(), mass_density(model, state.phase[Q == 0 ? 0 : 1])});
  } while (traced.points.back().p <= range.p_high && traced.points.size() < 5000 && line.advance());
  if (line.is_critical()) traced.end = TracedLine::critical;
  if (traced.points.back().p > range.p_high) traced.end = TracedLine::out_of_range;
  return traced;
}

/// Widens the bands around a stretch of a line, by more than the line can bulge.
void cover(const LinePoint& a, const LinePoint& b, Envelope& envelope) {
  constexpr int pieces = 32;
  for (int k = 0; k <= pieces; ++k) {
    const double position = (std::lerp(a.T, b.T, double(k) / pieces) - envelope.T_min) * envelope.cells_per_kelvin;
    const double p = a.p * std::pow(b.p / a.p, double(k) / pieces);
    for (int cell = std::max(int(position - 0.4), 0); cell <= std::min(int(position + 0.4), Envelope::cells - 1);
         ++cell) {
      Envelope::Band& band = envelope.band[cell];
      band = {std::min(band.low, p / 1.01), std::max(band.high, p * 1.01)};
    }
  }
}

/// Sets the bands, or leaves the first one for every T if the lines do not enclose the dome.
void set_bands(const MixtureModel& model, const PerComponent& z, Envelope& envelope) {
  const TracedLine dew = trace_line(model, z, 1);
  if (dew.end == TracedLine::lost) return;
  const TracedLine bubble = trace_line(model, z, 0);
  std::vector<LinePoint> outline = dew.points;
  const bool is_closed = dew.end == TracedLine::critical && bubble.end == TracedLine::critical;
  if (is_closed) {
    const LinePoint& a = dew.points.back();
    const LinePoint& b = bubble.points.back();
    envelope.T_critical = (a.T + b.T) / 2;
    envelope.p_critical = (a.p + b.p) / 2;
    envelope.rho_critical = (a.rho + b.rho) / 2;
    outline.insert(outline.end(), bubble.points.rbegin(), bubble.points.rend());
  } else if (dew.end == TracedLine::critical &&
             dew.points.back().T > std::ranges::max(outline, {}, &LinePoint::T).T - 1) {
    // The dome goes on to higher temperatures, along a bubble line that was not found.
    return;
  }
  envelope.cells_per_kelvin = (Envelope::cells - 1) / (std::ranges::max(outline, {}, &LinePoint::T).T - envelope.T_min);
  std::ranges::fill(envelope.band, Envelope::Band{infinity, is_closed ? 0 : infinity});
  for (std::size_t k = 1; k < outline.size(); ++k) cover(outline[k - 1], outline[k], envelope);
}

/// The pressure up to which the stability test finds the blend whole outside its band. It tests a ladder of pressures,
/// and stays a rung short of the last that passed.
double ceiling_at(const MixtureModel& model, const PerComponent& z, const Envelope& envelope, double T) {
  const auto is_whole = [&](double p) {
    AnyEquilibrium state;
    return IsothermalFlash(model, T, p).run(z, Branch::equilibrium, state) && state.count == 1;
  };
  const Envelope::Band* band = envelope.band_at(T);
  const double top = range_of(model, z).p_high;
  if (band != nullptr && band->low > 0 && band->low < top && !is_whole(band->low)) return 0;
  const double bottom = band != nullptr && band->high > 0 ? band->high : 1e6;
  if (bottom >= top) return infinity;
  const double rungs[] = {bottom, 0.03 * top, 0.1 * top, 0.2 * top, 0.35 * top, 0.6 * top, top};
  std::array passed{band != nullptr ? bottom : 0, band != nullptr ? bottom : 0};
  for (const double p : rungs) {
    if (p < bottom) continue;
    if (!is_whole(p)) return passed[0];
    passed = {passed[1], p};
  }
  return infinity;
}

/// Each cell takes the lowest ceiling of its own edges and its neighbours'.
void set_ceilings(const MixtureModel& model, const PerComponent& z, Envelope& envelope) {
  constexpr int cells = Envelope::ceiling_cells;
  std::ranges::fill(envelope.ceiling, infinity);
  for (int edge = 0; edge < cells; ++edge) {
    const double T = envelope.T_min / (1 - double(edge) / cells);
    if (T > range_of(model, z).T_high) break;
    const double ceiling = ceiling_at(model, z, envelope, T);
    for (int cell = std::max(edge - 2, 0); cell < std::min(edge + 2, cells); ++cell)
      envelope.ceiling[cell] = std::min(envelope.ceiling[cell], ceiling);
  }
}

}  // namespace

std::unique_ptr<Envelope> build_envelope(const MixtureDefinition& blend, const MixtureModel& model) {
  PerComponent z = {};
  set_feed(model, 1.0, z);
  auto envelope =
      std::make_unique<Envelope>(Envelope{range_of(model, z).T_low, 0, {{-infinity, infinity}}, NAN, NAN, NAN, {}});
  // A second liquid may then form in an island that the ceilings' tests would miss.
  for (std::size_t i = 0; i < blend.components.size(); ++i) {
    if (blend.fraction_of(i) > 0 && may_demix(blend.components[i])) return envelope;
  }
  const PresentComponents present(model, z);
  set_bands(present.model, present.z, *envelope);
  if (envelope->cells_per_kelvin > 0) set_ceilings(present.model, present.z, *envelope);
  return envelope;
}

}  // namespace helmflash::detail
