#include <algorithm>
#include <cmath>
#include <helmflash/core/uncertainty.hpp>
#include <helmflash/core/variables.hpp>
#include <helmflash/kernels/mixture.hpp>
#include <helmflash/lut/continuation.hpp>

namespace helmflash::lut {
namespace {

using P = Property;

struct Curve {
  double value, slope;
};

/// From `start` to `end` over `length`, at a distance x: Gregory and Delbourgo's rational quadratic, which
/// is monotonic for any end slopes of the right sign.
Curve bridge(Curve start, Curve end, double length, double x) {
  const double secant = (end.value - start.value) / length;
  const double t = x / length;
  const double middle = t * (1 - t);
  const double scale = secant + (start.slope + end.slope - 2 * secant) * middle;
  return {
      start.value + (end.value - start.value) * (secant * t * t + start.slope * middle) / scale,
      secant * secant * (end.slope * t * t + 2 * secant * middle + start.slope * (1 - t) * (1 - t)) / (scale * scale)};
}

/// From `start`, with a slope that relaxes to `far_slope` over `length`; x is negative.
Curve fade(Curve start, double far_slope, double length, double x) {
  const double excess = start.slope - far_slope;
  return {start.value + far_slope * x + excess * length * std::expm1(x / length),
          far_slope + excess * std::exp(x / length)};
}

/// Fills in one node from the states on its isobar at the limit (`row`) and at Tc (`row` + 1).
class Filler {
 public:
  Filler(const Result& ends, std::size_t row, bool liquid, double p, double T)
      : ends_(ends), row_(row), liquid_(liquid), p_(p), T_(T) {}

  double operator()(Property which) const {
    const double x = T_ - at(P::T);
    switch (which) {
      case P::h: return follow(enthalpy(0), enthalpy(1), at(P::cv)).value;
      case P::cp: return follow(enthalpy(0), enthalpy(1), at(P::cv)).slope;
      case P::s: return follow(entropy(0), entropy(1), at(P::cv) / at(P::T)).value;
      case P::rho: return std::exp(-follow(ln_volume(0), ln_volume(1), 1 / at(P::T)).value);
      case P::alpha_p: return follow(ln_volume(0), ln_volume(1), 1 / at(P::T)).slope;
      case P::u: return (*this)(P::h)-p_ / (*this)(P::rho);
      default: break;
    }
    if (!liquid_) return at(which);
    const double t = x / (at(P::T, 1) - at(P::T));
    return at(which) * std::pow(at(which, 1) / at(which), t * t * (3 - 2 * t));
  }

 private:
  double at(Property which, std::size_t end = 0) const { return ends_[which][row_ + end]; }
  Curve enthalpy(std::size_t end) const { return {at(P::h, end), at(P::cp, end)}; }
  Curve entropy(std::size_t end) const { return {at(P::s, end), at(P::cp, end) / at(P::T, end)}; }
  Curve ln_volume(std::size_t end) const { return {-std::log(at(P::rho, end)), at(P::alpha_p, end)}; }

  Curve follow(Curve start, Curve end, double far_slope) const {
    if (liquid_) return bridge(start, end, at(P::T, 1) - at(P::T), T_ - at(P::T));
    // The larger the excess, the sooner it fades, so that its integral stays bounded at the critical point.
    return fade(start, far_slope, 0.05 / at(P::alpha_p), T_ - at(P::T));
  }

  const Result& ends_;
  std::size_t row_;
  bool liquid_;
  double p_, T_;
};

}  // namespace

Continuation::Continuation(Fluid fluid, const Options& options) : fluid_(std::move(fluid)), options_(options) {
  if (options.phase == Branch::equilibrium) return;
  const Fluid& one_phase = fluid_.mixture() != nullptr ? fluid_.mixture()->in_one_phase() : fluid_;
  const FixedPoints fixed = one_phase.fixed_points();
  constexpr int count = 2000;
  for (int i = count; i >= 0; --i)
    T_.push_back(std::lerp(fixed.T_critical, fixed.T_triple, std::pow(double(i) / count, 2)));
  const Result curve = one_phase.eval(
      Inputs::T_Q, T_, Vector(T_.size(), 0),
      {P::p, options.phase == Branch::liquid ? P::p_spinodal_liquid : P::p_spinodal_gas}, {.extrapolate = true});

  for (std::size_t i = 0; i < T_.size(); ++i) {
    const double halfway = (curve.columns[0][i] + curve.columns[1][i]) / 2;
    limit_p_.push_back(i == 0 ? halfway : std::max(halfway, std::nextafter(limit_p_.back(), HUGE_VAL)));
  }
  if (fluid_.mixture() != nullptr)
    boundary_p_ =
        fluid_.eval(Inputs::T_Q, T_, Vector(T_.size(), options.phase == Branch::liquid ? 0 : 1), {P::p}, options)
            .columns[0];
}

double Continuation::limit_T(double p) const {
  if (options_.phase == Branch::equilibrium) return 0;
  if (options_.phase == Branch::liquid ? p >= limit_p_.back() : p <= limit_p_.front()) return 0;
  return interpolate(limit_p_, T_, p);
}

Vector Continuation::boundary_at(const Vector& T) const {
  if (boundary_p_.empty()) return fluid_.eval(Inputs::T_Q, T, Vector(T.size(), 0), {P::p}, options_).columns[0];
  Vector p;
  for (const double at : T) p.push_back(at <= T_.back() ? interpolate(T_, boundary_p_, at) : NAN);
  return p;
}

Source Continuation::source(const std::vector<Property>& properties) const {
  return [self = *this, properties](const Vector& p, const Vector& T) { return self.evaluate(properties, p, T); };
}

Values Continuation::evaluate(const std::vector<Property>& properties, const Vector& p, const Vector& T) const {
  const auto at_nodes = [&](const Vector& pressures, const Vector& temperatures) {
    return exact_source(fluid_, {P::p, P::T}, properties, options_)(pressures, temperatures);
  };
  const bool liquid = options_.phase == Branch::liquid;
  std::vector<std::size_t> to_fill;
  Vector end_T;
  Vector end_p;
  // A node to be filled in takes the kernels no time as NaN; as it stands they would search for its state.
  Vector exact_T = T;
  for (std::size_t i = 0; i < T.size() && !T_.empty(); ++i) {
    const double limit = limit_T(p[i]);
    if (limit == 0 || T[i] < T_.front() || !(liquid ? T[i] > limit && T[i] < T_.back() : T[i] < limit)) continue;
    to_fill.push_back(i);
    exact_T[i] = NAN;
    end_T.insert(end_T.end(), {limit, T_.back()});
    end_p.insert(end_p.end(), {p[i], p[i]});
  }
  Values values = at_nodes(p, exact_T);
  values.phase.clear();
  if (T_.empty()) return values;

  const Vector saturation_p = boundary_at(T);
  for (std::size_t i = 0; i < T.size(); ++i) {
    if (values.origin[i] == Origin::stable && (liquid ? p[i] < saturation_p[i] : p[i] > saturation_p[i]))
      values.origin[i] = Origin::metastable;
  }
  std::vector<Property> wanted{P::T, P::rho, P::h, P::s, P::cv, P::cp, P::alpha_p};
  wanted.insert(wanted.end(), properties.begin(), properties.end());
  const Result ends = fluid_.eval(Inputs::T_p, end_T, end_p, wanted, options_);
  for (std::size_t k = 0; k < to_fill.size(); ++k) {
    const std::size_t i = to_fill[k];
    const Filler filler(ends, 2 * k, liquid, p[i], T[i]);
    for (std::size_t c = 0; c < properties.size(); ++c) values.fields.values[c][i] = filler(properties[c]);
    values.status[i] = ends.status[2 * k];
    values.origin[i] = has_answer(values.status[i]) ? Origin::filled : Origin::none;
  }
  return values;
}

}  // namespace helmflash::lut
