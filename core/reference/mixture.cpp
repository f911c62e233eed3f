// The multi-fluid model, as Kunz and Wagner print it, and a phase's density.
#include <helmflash/core/reference/mixture.hpp>
#include <helmflash/core/reference/roots.hpp>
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

/// The terms of one composition at one tau, as functions of delta alone: a search for a density needs them many times.
class IsothermTerms {
 public:
  IsothermTerms(const MixtureDefinition& mixture, const Fractions& x, double tau) : tau_(tau) {
    for (std::size_t i = 0; i < x.size(); ++i) {
      const FluidDefinition& fluid = mixture.components[i];
      if (fluid.has_rare_terms()) {
        others_.emplace_back(x[i], &fluid);
        continue;
      }
      for (const auto& [n, d, t, l, g] : fluid.power)
        terms_.push_back({x[i] * n * std::pow(tau, t), d, l, l > 0 ? g : 0});
      for (const auto& [n, d, t, eta, epsilon, beta, gamma] : fluid.gaussian)
        terms_.push_back(
            {x[i] * n * std::pow(tau, t) * std::exp(-beta * (tau - gamma) * (tau - gamma)), d, 0, 0, eta, epsilon});
    }
    for (const auto& [i, j, pair] : mixture.links) {
      for (const auto& [n, d, t, l, eta, epsilon, beta, gamma] : pair.departure)
        terms_.push_back({x[i] * x[j] * pair.F * n * std::pow(tau, t) * std::exp(beta * gamma), d, std::max(l, 1),
                          l > 0 ? 1 : beta, eta, epsilon});
    }
  }

  /// Z, and (dp/drho) / (R T).
  std::array<double, 2> at(double delta) const {
    std::array<double, max_density_exponent + 1> power{1};
    for (std::size_t k = 1; k < power.size(); ++k) power[k] = power[k - 1] * delta;
    std::array<double, 2> sum{1, 1};
    for (const auto& [n, d, l, g, eta, epsilon] : terms_) {
      const double value = n * power[d] * std::exp(-g * power[l] - eta * (delta - epsilon) * (delta - epsilon));
      const double slope = d - g * l * power[l] - 2 * eta * delta * (delta - epsilon);
      sum = {sum[0] + value * slope,
             sum[1] + value * (slope + slope * slope - g * l * l * power[l] - 2 * eta * delta * (2 * delta - epsilon))};
    }
    for (const auto& [x, fluid] : others_) {
      const Derivatives<double> a = residual(*fluid, tau_, delta);
      sum = {sum[0] + x * a[0][1], sum[1] + x * (2 * a[0][1] + a[0][2])};
    }
    return sum;
  }

 private:
  /// n delta^d exp(-g delta^l - eta (delta - epsilon)^2)
  struct Term {
    double n;
    int d, l;
    double g, eta = 0, epsilon = 0;
  };
  double tau_;
  std::vector<Term> terms_;
  std::vector<std::pair<double, const FluidDefinition*>> others_;
};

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
    const Derivatives<double> own = pure_[i].ideal_part(T, 1);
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

std::optional<double> Mixture::outer_root(double T, double p, const Fractions& x, bool dense) const {
  const IsothermTerms terms(definition_, x, reducing(x, false).value / T);
  const double v_r = reducing(x, true).value;
  const double wanted = p * v_r / (conventions::mixture_gas_constant * T);
  double stiffness = 0;
  const auto excess = [&](double ln_delta) {
    const auto [Z, slope] = terms.at(std::exp(ln_delta));
    stiffness = slope;
    return std::exp(ln_delta) * Z - wanted;
  };
  // Walk in from the outside until the pressure is passed, or the branch ends.
  double delta = dense ? 3.5 : std::min(wanted / 2, 1e-3);
  while (dense && excess(std::log(delta)) < 0 && delta < 8) delta += 0.25;
  double stride = 1;
  while (stride > 1e-6 && delta > 1e-3 * std::min(wanted, 1.0) && delta < 8) {
    const double next = dense ? delta - stride * std::min(0.15, delta / 2) : delta + stride * std::min(0.1, delta);
    const double miss = excess(std::log(next));
    if (stiffness <= 0) {
      stride /= 4;
    } else if (dense ? miss < 0 : miss > 0) {
      const auto root = bracketed_root(excess, std::log(delta), std::log(next));
      return root ? std::optional(std::exp(*root) / v_r) : std::nullopt;
    } else if (stride < 1 && std::abs(miss) > 8 * stiffness * std::abs(next - delta)) {
      break;  // The spinodal is within four such steps, and the slope only falls.
    } else {
      delta = next;
    }
  }
  return std::nullopt;
}

std::optional<MixturePhase> Mixture::phase_at(double T, double p, const Fractions& x, Branch branch) const {
  std::optional<MixturePhase> best;
  for (const bool dense : {true, false}) {
    const auto rho = branch == (dense ? Branch::gas : Branch::liquid) ? std::nullopt : outer_root(T, p, x, dense);
    if (!rho) continue;
    MixturePhase phase = homogeneous(T, *rho, x);
    if (!best || phase.h - T * phase.s < best->h - T * best->s) best = std::move(phase);
  }
  if (!best) return best;
  // A liquid's own pressure has lost digits.
  best->p = p;
  for (std::size_t i = 0; i < x.size(); ++i) best->ln_phi[i] = best->ln_f[i] - std::log(x[i]) - std::log(p);
  return best;
}

}  // namespace helmflash::reference
