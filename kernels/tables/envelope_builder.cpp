// Traces a blend's dew and bubble lines from its lowest temperature toward its critical point.
#include <algorithm>
#include <helmflash/kernels/mixture/general_flash.hpp>
#include <helmflash/kernels/tables/mixture_builders.hpp>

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

TracedLine trace_line(const MixtureModel& model, const Amounts& z, double Q) {
  constexpr double last_gap = 0.02;
  double sum = 0;
  for (int i = 0; i < model.count; ++i) {
    const Model& pure = *model.component[i].pure;
    sum +=
        z[i] * std::pow(pure.pc * std::exp(model.component[i].wilson * (1 - pure.Tc / model.T_low)), Q == 0 ? 1 : -1);
  }
  TracedLine line;
  AnyEquilibrium state;
  Bulk<double> bulk;
  const Hint hint{model.T_low, Q == 0 ? sum : 1 / sum};
  if (!has_answer(GeneralFlash(model, z, {.extrapolate = true}, state).run(Inputs::T_Q, model.T_low, Q, hint, bulk)))
    return line;

  const auto mass_density = [&](const AnyPhase& phase) { return phase.rho * molar_mass_of(model, phase.x); };
  const auto place_of = [&](const AnyEquilibrium& at) {
    return std::array{std::log(at.gas.T), std::log(at.gas.pressure()),
                      std::log(mass_density(at.liquid) / mass_density(at.gas))};
  };
  // A line may turn back in ln T, ln p or the density gap, so each step is led by whichever changes fastest.
  constexpr std::array leaders{Property::T, Property::p, density_gap};
  std::array<double, 3> heading{1, 0, 0};
  for (double stride = 0.1; stride > 1e-3 && line.points.size() < 5000;) {
    const std::array here = place_of(state);
    const double gap = here[2];
    line.points.push_back({state.gas.T, state.gas.pressure(), mass_density(Q == 0 ? state.liquid : state.gas)});
    if (gap <= last_gap * 1.001 || state.gas.pressure() > model.p_high) {
      line.end = gap <= last_gap * 1.001 ? TracedLine::critical : TracedLine::out_of_range;
      break;
    }
    const std::array unit{0.008, 0.12, 0.12 * std::min(gap, 1.0)};
    const auto leader = std::size_t(
        std::ranges::max_element(heading, {}, [](double change) { return std::abs(change); }) - heading.begin());
    const double target = here[leader] + std::copysign(stride * unit[leader], heading[leader]);
    AnyEquilibrium next = state;
    const Given<double> given{leaders[leader], leader == 2 ? std::max(target, last_gap) : std::exp(target)};
    bool is_near = solve_split(model, &z, {given, {Property::Q, Q}}, 12, next);
    std::array change = place_of(next);
    for (std::size_t k = 0; k < 3; ++k) {
      change[k] = (change[k] - here[k]) / unit[k];
      is_near = is_near && std::abs(change[k]) < 1.5;
    }
    stride = is_near ? std::min(2 * stride, 1.0) : stride / 3;
    if (is_near) state = next, heading = change;
  }
  return line;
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

}  // namespace

std::unique_ptr<Envelope> build_envelope(const MixtureModel& blend) {
  auto envelope = std::make_unique<Envelope>(Envelope{blend.T_low, 0, {{-infinity, infinity}}, NAN, NAN, NAN});
  if (blend.may_demix) return envelope;
  Amounts z = {};
  set_feed(blend, 1.0, z);
  const TracedLine dew = trace_line(blend, z, 1);
  if (dew.end == TracedLine::lost) return envelope;
  const TracedLine bubble = trace_line(blend, z, 0);
  std::vector<LinePoint> outline = dew.points;
  const bool is_closed = dew.end == TracedLine::critical && bubble.end == TracedLine::critical;
  if (is_closed) {
    const LinePoint& a = dew.points.back();
    const LinePoint& b = bubble.points.back();
    envelope->T_critical = (a.T + b.T) / 2;
    envelope->p_critical = (a.p + b.p) / 2;
    envelope->rho_critical = (a.rho + b.rho) / 2;
    outline.insert(outline.end(), bubble.points.rbegin(), bubble.points.rend());
  } else if (dew.end == TracedLine::critical &&
             dew.points.back().T > std::ranges::max(outline, {}, &LinePoint::T).T - 1) {
    // The dome goes on to higher temperatures, along a bubble line that was not found.
    return envelope;
  }
  envelope->cells_per_kelvin = (Envelope::cells - 1) / (std::ranges::max(outline, {}, &LinePoint::T).T - blend.T_low);
  std::ranges::fill(envelope->band, Envelope::Band{infinity, is_closed ? 0 : infinity});
  for (std::size_t k = 1; k < outline.size(); ++k) cover(outline[k - 1], outline[k], *envelope);
  return envelope;
}

}  // namespace helmflash::detail
