// The multi-fluid model, as Kunz and Wagner print it, and a phase's density.
#include <helmflash/core/reference/mixture.hpp>
#include <numeric>

namespace helmflash::reference {
namespace {

Derivatives<double> departure_part(const BinaryPair& pair, double at_tau, double at_delta) {
  Derivatives<double> sum{};
  for (const DepartureTerm& k : pair.departure) {
    detail::add_jet(sum, at_tau, at_delta, [&](const Jet<double>& tau, const Jet<double>& delta) {
      const Jet<double> exponent =
          k.l > 0 ? -1.0 * pow(delta, k.l)
                  : -k.eta * (delta - k.epsilon) * (delta - k.epsilon) - k.beta * (delta - k.gamma);
      return pair.F * k.n * pow(delta, k.d) * pow(tau, k.t) * exp(exponent);
    });
  }
  return sum;
}

/// n df/dn_i, from the derivatives in the mole fractions.
double by_moles(const std::vector<double>& slope, const Fractions& x, std::size_t i) {
  return slope[i] - std::inner_product(x.begin(), x.end(), slope.begin(), 0.0);
}

}  // namespace

Mixture::Mixture(MixtureDefinition definition) : definition_(std::move(definition)) {
  for (const FluidDefinition& fluid : definition_.components) pure_.emplace_back(fluid);
}

Mixture::Reducing Mixture::reducing(const Fractions& x, bool of_volume) const {
  const auto own = [&](std::size_t i) {
    return of_volume ? 1 / definition_.components[i].rho_reducing : definition_.components[i].T_reducing;
  };
  Reducing out{0, Fractions(x.size())};
  for (std::size_t i = 0; i < x.size(); ++i) {
    out.value += x[i] * x[i] * own(i);
    out.slope[i] = 2 * x[i] * own(i);
  }
  for (const auto& [i, j, pair] : definition_.links) {
    const double beta = of_volume ? pair.betaV : pair.betaT;
    const double cross = of_volume ? pair.gammaV * std::pow(std::cbrt(own(i)) + std::cbrt(own(j)), 3) / 8
                                   : pair.gammaT * std::sqrt(own(i) * own(j));
    const double below = beta * beta * x[i] + x[j];
    const double term = 2 * x[i] * x[j] * beta * cross * (x[i] + x[j]) / below;
    out.value += term;
    out.slope[i] += term * (1 / x[i] + 1 / (x[i] + x[j]) - beta * beta / below);
    out.slope[j] += term * (1 / x[j] + 1 / (x[i] + x[j]) - 1 / below);
  }
  return out;
}

Derivatives<double> Mixture::residual_part(double tau, double delta, const Fractions& x,
                                           std::vector<double>& by_x) const {
  Derivatives<double> sum{};
  const auto add = [&](double weight, const Derivatives<double>& part) {
    Jet<double>::for_each([&](int i, int j) { sum[i][j] += weight * part[i][j]; });
    return part[0][0];
  };
  by_x.resize(x.size());
  for (std::size_t i = 0; i < x.size(); ++i) by_x[i] = add(x[i], residual(definition_.components[i], tau, delta));
  for (const auto& [i, j, pair] : definition_.links) {
    const double value = add(x[i] * x[j], departure_part(pair, tau, delta));
    by_x[i] += x[j] * value;
    by_x[j] += x[i] * value;
  }
  return sum;
}

bool Mixture::is_frozen(std::size_t i, double T) const {
  return T < conventions::frozen_factor * definition_.components[i].T_triple;
}

/// At delta = 1. A frozen component keeps the cv that it had on freezing.
Derivatives<double> Mixture::ideal_part(std::size_t i, double T) const {
  if (!is_frozen(i, T)) return pure_[i].ideal_part(T, 1);
  const double T_0 = conventions::frozen_factor * definition_.components[i].T_triple;
  Derivatives<double> a = pure_[i].ideal_part(T_0, 1);
  const double cv = -a[2][0];
  const double s = a[1][0] - a[0][0] + cv * std::log(T / T_0);
  a[1][0] = (a[1][0] * T_0 + cv * (T - T_0)) / T;
  a[0][0] = a[1][0] - s;
  a[3][0] = 2 * cv;
  return a;
}

MixturePhase Mixture::homogeneous(double T, double rho, const Fractions& x) const {
  constexpr double R = conventions::mixture_gas_constant;
  const Reducing T_r = reducing(x, false);
  const Reducing v_r = reducing(x, true);
  MixturePhase phase;
  phase.x = x;
  phase.molar_mass = definition_.molar_mass(x);
  phase.tau = T_r.value / T;
  phase.delta = rho * v_r.value;
  std::vector<double> by_x;
  const auto& ar = phase.alphar = residual_part(phase.tau, phase.delta, x, by_x);

  auto& a0 = phase.alpha0;
  for (std::size_t i = 0; i < x.size(); ++i) {
    const FluidDefinition& fluid = definition_.components[i];
    const Derivatives<double> own = ideal_part(i, T);
    for (int order = 0; order < 4; ++order) a0[order][0] += x[i] * fluid.gas_constant / R * own[order][0];
    a0[0][0] += x[i] * (std::log(x[i]) + std::log(rho / fluid.rho_reducing));

    const double m = ar[0][0] + ar[0][1] * (1 + by_moles(v_r.slope, x, i) / v_r.value) +
                     ar[1][0] * by_moles(T_r.slope, x, i) / T_r.value + by_moles(by_x, x, i);
    phase.ln_phi.push_back(m - std::log1p(ar[0][1]));
    phase.ln_f.push_back(m + std::log(x[i]) + std::log(rho * R * T));
  }
  set_properties(R / phase.molar_mass, T, rho * phase.molar_mass, phase);
  return phase;
}

OuterRoots Mixture::outer_roots(double T, double p, const Fractions& x) const {
  OuterRoots out;
  double mixing = 0;
  for (std::size_t i = 0; i < x.size(); ++i) {
    if (x[i] > conventions::largest_frozen_fraction && is_frozen(i, T)) return out;
    mixing += x[i] * std::log(x[i]);
  }
  const double v_r = reducing(x, true).value;
  const double wanted = p * v_r / (conventions::mixture_gas_constant * T);
  const auto roots = terms_.roots(x, reducing(x, false).value / T, wanted);
  for (std::size_t k = 0; k < 2; ++k) {
    if (!roots[k]) continue;
    const auto [delta, alphar] = *roots[k];
    const double Z = wanted / delta;
    out[k] = {delta / v_r, delta, mixing + alphar + Z - 1 + std::log(p / Z)};
  }
  return out;
}

MixturePhase Mixture::phase_on_root(double T, double p, const Fractions& x, double rho) const {
  MixturePhase phase = homogeneous(T, rho, x);
  // A liquid's own pressure has lost digits.
  phase.p = p;
  for (std::size_t i = 0; i < x.size(); ++i) phase.ln_phi[i] = phase.ln_f[i] - std::log(x[i]) - std::log(p);
  return phase;
}

std::optional<MixturePhase> Mixture::phase_at(double T, double p, const Fractions& x, Branch branch) const {
  auto [liquid, gas] = outer_roots(T, p, x);
  if (branch == Branch::gas) liquid.reset();
  if (branch == Branch::liquid) gas.reset();
  if (!liquid && !gas) return std::nullopt;
  return phase_on_root(T, p, x, (!gas || (liquid && liquid->g < gas->g) ? liquid : gas)->rho);
}

std::optional<MixturePhase> Mixture::phase_like(const MixturePhase& like, double T, double p,
                                                const Fractions& x) const {
  const auto [liquid, gas] = outer_roots(T, p, x);
  if (!liquid && !gas) return std::nullopt;
  const bool is_dense = !gas || (liquid && 2 * like.delta > liquid->delta + gas->delta);
  return phase_on_root(T, p, x, (is_dense ? liquid : gas)->rho);
}

}  // namespace helmflash::reference
