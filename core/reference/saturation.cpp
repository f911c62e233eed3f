#include <fmt/format.h>

#include <helmflash/core/conventions.hpp>
#include <helmflash/core/error.hpp>
#include <helmflash/core/gauss_legendre.hpp>
#include <helmflash/core/reference/helmholtz.hpp>
#include <helmflash/core/reference/roots.hpp>
#include <helmflash/core/reference/saturation.hpp>

namespace helmflash::reference {

template <class Real>
SaturationCurve<Real>::SaturationCurve(FluidDefinition fluid) : fluid_(std::move(fluid)) {
  find_critical_point();
  trace();
  triple_ = at_T(fluid_.T_triple);
}

/// (dp/drho)_T / (R T)
template <class Real>
Real SaturationCurve<Real>::dp_drho_reduced(Real T, Real delta) const {
  const auto ar = residual(fluid_, fluid_.T_reducing / T, delta);
  return 1 + 2 * ar[0][1] + ar[0][2];
}

template <class Real>
Real SaturationCurve<Real>::pressure(Real T, Real delta) const {
  const Real Z = 1 + residual(fluid_, fluid_.T_reducing / T, delta)[0][1];
  return delta * fluid_.mass_rho_reducing() * fluid_.specific_gas_constant() * T * Z;
}

// The critical isotherm is the one whose least slope is zero.
template <class Real>
void SaturationCurve<Real>::find_critical_point() {
  const auto flattest = [&](Real T) {
    const auto curvature = [&](Real delta) {
      const auto ar = residual(fluid_, fluid_.T_reducing / T, delta);
      return 2 * ar[0][1] + 4 * ar[0][2] + ar[0][3];
    };
    // A very flat isotherm has several minima.
    Real best = bracketed_root<Real>(curvature, 0.75, 1.25).value_or(NAN);
    const bool is_near = std::abs(dp_drho_reduced(T, best)) < 1e-5;
    for (int piece = 0; is_near && piece < 100; ++piece) {
      const auto other = bracketed_root<Real>(curvature, 0.9 + 0.002 * piece, 0.9 + 0.002 * (piece + 1));
      if (other && dp_drho_reduced(T, *other) < dp_drho_reduced(T, best) - 1e-13) best = *other;
    }
    return best;
  };
  const auto least_slope = [&](Real T) { return dp_drho_reduced(T, flattest(T)); };
  const auto T = scanned_root<Real>(least_slope, 1.03 * fluid_.T_reducing, 0.97 * fluid_.T_reducing, 7);
  if (!T) throw InputError(fluid_.name + ": the equation has no critical point near T_reducing and rho_reducing");
  const Real delta = flattest(*T);
  const Real rho = delta * fluid_.mass_rho_reducing();
  critical_ = {*T, pressure(*T, delta), rho, rho};
}

// Newton's method on equal pressure and equal Gibbs energy, both reduced.
template <class Real>
auto SaturationCurve<Real>::maxwell(Real T, Densities guess) const -> std::optional<Densities> {
  auto [liquid, gas] = guess;
  const Real tau = fluid_.T_reducing / T;
  Real previous = 1;
  for (int step = 0; step < 60; ++step) {
    const auto l = residual(fluid_, tau, liquid);
    const auto v = residual(fluid_, tau, gas);
    Real dp = liquid * (1 + l[0][1]) - gas * (1 + v[0][1]);
    Real dg = l[0][0] + l[0][1] - v[0][0] - v[0][1] + std::log(liquid / gas);
    if (const Real half = (liquid - gas) / 2; half < 0.25) {
      // Near the critical point those differences cancel; as integrals of the slope they do not.
      // The non-analytic terms are too small to cancel, and too rough to integrate.
      const auto rough = [&](Real delta) { return non_analytic_part(fluid_, tau, delta)[0]; };
      dp = liquid * rough(liquid)[1] - gas * rough(gas)[1];
      dg = rough(liquid)[0] + rough(liquid)[1] - rough(gas)[0] - rough(gas)[1];
      for (const auto& node : gauss_legendre()) {
        const Real delta = gas + half * Real(1 + node.x);
        const auto a = rough(delta);
        const Real part = half * Real(node.weight) * (dp_drho_reduced(T, delta) - 2 * a[1] - a[2]);
        dp += part;
        dg += part / delta;
      }
    }
    const Real rise = (dp / gas - dg) / (1 / liquid - 1 / gas);
    const Real liquid_step = rise / (1 + 2 * l[0][1] + l[0][2]) / liquid;
    const Real gas_step = (dg + rise / liquid) / (1 + 2 * v[0][1] + v[0][2]);
    const Real size = std::abs(liquid_step) + std::abs(gas_step);
    if (size < 1e-4 * (liquid - gas) && size >= previous / 2) return Densities{liquid, gas};
    previous = size;
    liquid *= 1 + liquid_step;
    gas *= std::exp(gas_step);
    if (!(liquid > gas)) break;
  }
  return std::nullopt;
}

// Beside a flat critical point the dome can widen abruptly, so there each solve starts from the convex envelope of the
// free energy per volume.
template <class Real>
auto SaturationCurve<Real>::coexisting(Real T, Densities guess) const -> std::optional<Densities> {
  if (!is_flat_ || T < critical_.T * (1 - 2e-6)) return maxwell(T, guess);
  const Real centre = critical_.rho_gas / fluid_.mass_rho_reducing();
  Real unstable = 0.1;
  while (unstable > 1e-8 && std::min(dp_drho_reduced(T, centre + unstable), dp_drho_reduced(T, centre - unstable)) > 0)
    unstable *= 0.9;
  constexpr int points = 161;
  const auto delta = [&](int i) { return centre + 3.5 * unstable * (Real(2 * i) / (points - 1) - 1); };
  std::vector<Real> energy{0, 0};
  for (int i = 1; i + 1 < points; ++i)
    energy.push_back(2 * energy[i] - energy[i - 1] + dp_drho_reduced(T, delta(i)) / delta(i));
  Real lowest = energy[points / 2];
  for (int gas = 0; gas < points / 2; ++gas) {
    for (int liquid = points / 2 + 1; liquid < points; ++liquid) {
      const Real chord = std::lerp(energy[gas], energy[liquid], (centre - delta(gas)) / (delta(liquid) - delta(gas)));
      if (chord < lowest) lowest = chord, guess = {delta(liquid), delta(gas)};
    }
  }
  return maxwell(T, guess);
}

// Linear in sqrt(1 - T/Tc), as the densities are near the critical point.
template <class Real>
auto SaturationCurve<Real>::between_nodes(std::size_t i, Real position) const -> Densities {
  const Real f = (position * position - Real(i * i)) / Real(2 * i + 1);
  return {std::lerp(nodes_[i].liquid, nodes_[i + 1].liquid, f),
          nodes_[i].gas * std::pow(nodes_[i + 1].gas / nodes_[i].gas, f)};
}

template <class Real>
void SaturationCurve<Real>::trace() {
  constexpr int count = 200;
  const Real delta_c = critical_.rho_gas / fluid_.mass_rho_reducing();
  spacing_ = std::pow(1 - fluid_.T_triple / critical_.T, Real(0.25)) / count;
  const auto T_at = [&](int i) { return critical_.T * (1 - std::pow(i * spacing_, Real(4))); };
  // A cubic isotherm's dome is sqrt(3) times as wide as its spinodal.
  const Real step = 1e-3;
  const Real bend =
      (dp_drho_reduced(critical_.T, delta_c + step) + dp_drho_reduced(critical_.T, delta_c - step)) / (step * step);
  const Real width = std::sqrt(-6 * dp_drho_reduced(T_at(1), delta_c) / bend);
  is_flat_ = bend < 0.05;
  nodes_.push_back({delta_c, delta_c});
  Densities guess{delta_c + width, delta_c - width};
  for (int i = 1; i <= count; ++i) {
    const Real T = T_at(i);
    const auto node = coexisting(T, guess);
    if (!node)
      throw InputError(fmt::format("{}: the equation has no saturation state at {:.6g} K", fluid_.name, double(T)));
    nodes_.push_back(*node);
    guess = between_nodes(std::size_t(i) - 1, Real(i + 1));
  }
}

template <class Real>
auto SaturationCurve<Real>::at_T(Real T) const -> Point {
  if (T >= critical_.T) return critical_;
  const Real below = (critical_.T - T) / critical_.T;
  const Real position = std::pow(below, Real(0.25)) / spacing_;
  Densities delta = between_nodes(std::min(std::size_t(position), nodes_.size() - 2), position);
  // Closer to the critical point than this, the asymptote is better than a solve in rounded arithmetic.
  if (below > 1e6 * std::numeric_limits<Real>::epsilon()) {
    delta = coexisting(T, delta).value_or(Densities{NAN, NAN});
  }
  const Real rho = fluid_.mass_rho_reducing();
  return {T, pressure(T, delta.gas), delta.liquid * rho, delta.gas * rho};
}

template <class Real>
auto SaturationCurve<Real>::at_p(Real p) const -> std::optional<Point> {
  if (p >= critical_.p) {
    return p <= critical_.p * (1 + conventions::saturation_band) ? std::optional(critical_) : std::nullopt;
  }
  const auto excess = [&](Real T) { return std::log(at_T(T).p / p); };
  const auto T = bracketed_root<Real>(excess, fluid_.T_triple * (1 - conventions::search_margin), critical_.T);
  if (!T) return std::nullopt;
  return at_T(*T >= fluid_.T_triple * (1 - conventions::triple_point_band) ? std::max<Real>(*T, fluid_.T_triple) : *T);
}

// Walks in from the saturated state, because the isotherm has further, false, stable stretches inside.
template <class Real>
Real SaturationCurve<Real>::spinodal_density(Real T, Branch branch) const {
  const Point saturated = at_T(T);
  const Real rho = fluid_.mass_rho_reducing();
  const Real start = (branch == Branch::liquid ? saturated.rho_liquid : saturated.rho_gas) / rho;
  const Real end = critical_.rho_gas / rho;
  const auto slope = [&](Real ln_delta) { return dp_drho_reduced(T, std::exp(ln_delta)); };
  const int pieces = 16 + int((branch == Branch::liquid ? 32 : 4) * std::abs(std::log(start / end)));
  return rho * std::exp(scanned_root<Real>(slope, std::log(start), std::log(end), pieces).value_or(std::log(end)));
}

template class SaturationCurve<double>;
template class SaturationCurve<long double>;

}  // namespace helmflash::reference
