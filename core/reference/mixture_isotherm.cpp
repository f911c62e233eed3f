#include <helmflash/core/conventions.hpp>
#include <helmflash/core/reference/mixture_isotherm.hpp>
#include <helmflash/core/reference/roots.hpp>

namespace helmflash::reference {

MixtureTerms::Sums MixtureTerms::in_delta(const Term& k, double delta) {
  const double ln_delta = std::log(delta);
  const double y = k.g == 0 ? 0 : k.g * std::exp(k.l * ln_delta);
  const double value = std::exp(k.d * ln_delta - y - k.eta * (delta - k.epsilon) * (delta - k.epsilon));
  const double slope = k.d - k.l * y - 2 * k.eta * delta * (delta - k.epsilon);
  return {value, value * slope,
          value * (slope + slope * slope - k.l * k.l * y - 2 * k.eta * delta * (2 * delta - k.epsilon))};
}

MixtureTerms::MixtureTerms(const MixtureDefinition& mixture) {
  for (int i = 0; i < std::ssize(mixture.components); ++i) {
    const FluidDefinition& fluid = mixture.components[i];
    for (const auto& [n, d, t, l, g] : fluid.power)
      terms_.push_back({i, -1, n, t, double(d), l > 0 ? g : 0, double(l)});
    for (const auto& [n, d, t, eta, epsilon, beta, gamma] : fluid.gaussian)
      terms_.push_back({i, -1, n, t, double(d), 0, 0, eta, epsilon, beta, gamma});
    for (const auto& [n, d, t, g, l, h, m] : fluid.double_exponential)
      terms_.push_back({.i = i, .n = n, .t = t, .d = d, .g = g, .l = l, .h = h, .m = m});
    for (const auto& [n, d, t, eta, epsilon, beta, gamma, b] : fluid.associating)
      terms_.push_back({i, -1, n, t, d, 0, 0, eta, epsilon, beta, gamma, 0, 0, b});
    for (const NonAnalyticTerm& term : fluid.non_analytic) non_analytic_.emplace_back(i, term);
  }
  for (const MixtureDefinition::Link& link : mixture.links) {
    for (const auto& [n, d, t, l, eta, epsilon, beta, gamma] : link.pair.departure)
      terms_.push_back({link.i, link.j, link.pair.F * n * std::exp(beta * gamma), t, double(d), l > 0 ? 1 : beta,
                        double(std::max(l, 1)), eta, epsilon});
  }
  // A cold gas's spinodal lies at a very low density.
  for (int k = -62; k < 0; ++k) grid_.push_back(0.1 * std::pow(1.25, k));
  for (int k = 5; k <= 400; ++k) grid_.push_back(0.02 * k);
  for (const double delta : grid_) {
    std::vector<Sums>& row = on_grid_.emplace_back();
    for (const Term& term : terms_) row.push_back(in_delta(term, delta));
  }
}

/// One composition at one tau.
class MixtureTerms::Isotherm {
 public:
  Isotherm(const MixtureTerms& all, const Fractions& x, double tau, double wanted)
      : all_(all), x_(x), tau_(tau), wanted_(wanted) {
    const double ln_tau = std::log(tau);
    in_tau_.reserve(all.terms_.size());
    for (const Term& k : all.terms_) {
      const double bell = k.beta * (tau - k.gamma) * (tau - k.gamma);
      const double exponent =
          k.t * ln_tau - (k.h == 0 ? 0 : k.h * std::pow(tau, k.m)) + (k.b == 0 ? -bell : 1 / (bell + k.b));
      in_tau_.push_back(x[k.i] * (k.j < 0 ? 1 : x[k.j]) * k.n * std::exp(exponent));
    }
  }

  std::optional<Root> gas_root() const {
    const double thinnest = 1e-3 * std::min(wanted_, all_.grid_[0]);
    return walk({thinnest, thinnest - wanted_, 1}, 0, 1);
  }

  std::optional<Root> liquid_root() const {
    auto node = int(std::ranges::lower_bound(all_.grid_, 3.59) - all_.grid_.begin());
    for (; node < std::ssize(all_.grid_); ++node) {
      if (const Point start = at_node(node); start.miss > 0 && start.dp_drho_reduced > 0)
        return walk(start, node - 1, -1);
    }
    return std::nullopt;
  }

 private:
  struct Point {
    double delta, miss, dp_drho_reduced, alphar = 0;
  };

  /// A non-analytic term, and delta times its derivative in delta.
  std::array<double, 2> non_analytic(const NonAnalyticTerm& k, double delta, double bell) const {
    const double x = std::max(std::abs(delta - 1), conventions::least_off_critical);
    const double in_theta = k.A * std::pow(x, 1 / k.beta);
    const double rest = k.B * std::pow(x, 2 * k.a);
    const double theta = 1 - tau_ + in_theta;
    const double Delta = theta * theta + rest;
    const double slope = std::copysign(2 / x, delta - 1) * (theta * in_theta / k.beta + k.a * rest);
    const double value = k.n * std::pow(Delta, k.b) * delta * std::exp(bell - k.C * x * x);
    return {value, value * (1 + delta * (k.b * slope / Delta - 2 * k.C * (delta - 1)))};
  }

  template <class Factor>
  Point sum(double delta, const Factor& factor) const {
    Sums total{0, 1, 1};
    for (std::size_t k = 0; k < in_tau_.size(); ++k) {
      const Sums own = factor(k);
      total = {total.alphar + in_tau_[k] * own.alphar, total.Z + in_tau_[k] * own.Z,
               total.dp_drho_reduced + in_tau_[k] * own.dp_drho_reduced};
    }
    for (const auto& [i, k] : all_.non_analytic_) {
      const double bell = -k.D * (tau_ - 1) * (tau_ - 1);
      if (bell - k.C * (delta - 1) * (delta - 1) < -42) continue;
      // dp/drho only says where a branch ends, so a difference will do.
      constexpr double step = 1e-7;
      const auto [value, Z] = non_analytic(k, delta, bell);
      const double dp_drho_reduced = ((1 + step) * non_analytic(k, delta * (1 + step), bell)[1] - Z) / step;
      total = {total.alphar + x_[i] * value, total.Z + x_[i] * Z, total.dp_drho_reduced + x_[i] * dp_drho_reduced};
    }
    return {delta, delta * total.Z - wanted_, total.dp_drho_reduced, total.alphar};
  }

  Point at(double delta) const {
    return sum(delta, [&](std::size_t k) { return in_delta(all_.terms_[k], delta); });
  }

  Point at_node(int node) const {
    return sum(all_.grid_[node], [&row = all_.on_grid_[node]](std::size_t k) { return row[k]; });
  }

  /// From node to node, until the pressure is passed or the branch ends.
  std::optional<Root> walk(Point last, int node, int direction) const {
    for (; node >= 0 && node < std::ssize(all_.grid_); node += direction) {
      Point next = at_node(node);
      const bool has_ended = next.dp_drho_reduced <= 0;
      if (has_ended) {
        if (std::abs(last.miss) > 2 * last.dp_drho_reduced * std::abs(next.delta - last.delta)) return std::nullopt;
        next = at(bracketed_root([&](double d) { return at(d).dp_drho_reduced; }, last.delta, next.delta)
                      .value_or(last.delta));
      }
      if (next.miss * direction >= 0) return direction > 0 ? between(last, next) : between(next, last);
      if (has_ended) return std::nullopt;
      last = next;
    }
    // The liquid's walk has come all the way down an isotherm with no loop.
    return direction < 0 ? gas_root() : std::nullopt;
  }

  /// Newton's method, kept inside the bracket.
  Root between(Point low, Point high) const {
    double delta = low.delta + (high.delta - low.delta) * low.miss / (low.miss - high.miss);
    for (int iteration = 1;; ++iteration) {
      const Point here = at(delta);
      const double step = -here.miss / here.dp_drho_reduced;
      if (std::abs(step) < 1e-9 * delta * std::min(here.dp_drho_reduced, 1.0))
        return {delta + step, here.alphar + ((here.miss + wanted_) / delta - 1) * step / delta};
      if (iteration == 100) return {delta, here.alphar};
      (here.miss < 0 ? low : high) = here;
      delta = delta + step > low.delta && delta + step < high.delta ? delta + step : (low.delta + high.delta) / 2;
    }
  }

  const MixtureTerms& all_;
  const Fractions& x_;
  double tau_, wanted_;
  std::vector<double> in_tau_;
};

std::array<std::optional<MixtureTerms::Root>, 2> MixtureTerms::roots(const Fractions& x, double tau,
                                                                     double wanted) const {
  const Isotherm isotherm(*this, x, tau, wanted);
  return {isotherm.liquid_root(), isotherm.gas_root()};
}

}  // namespace helmflash::reference
