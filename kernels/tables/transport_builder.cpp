#include <algorithm>
#include <cmath>
#include <helmflash/kernels/tables/builders.hpp>

namespace helmflash::detail {
namespace {

/// Where each exponent's power will be. A plan holds only so many; the rest are `unplanned`.
class Places {
 public:
  void add(double exponent) {
    if (exponents_.size() < TransportModel::max_slots - PowerPlan::given_slots &&
        std::ranges::count(exponents_, exponent) == 0)
      exponents_.push_back(exponent);
  }

  PowerPlan plan(std::optional<LogRange> range) {
    return plan_powers(exponents_, range, TransportModel::max_slots, places_);
  }

  int of(double exponent) const {
    const auto found = std::ranges::find(exponents_, exponent);
    return found == exponents_.end() ? TransportTerm::unplanned : places_[std::size_t(found - exponents_.begin())];
  }

 private:
  std::vector<double> exponents_;
  std::vector<int> places_;
};

/// Each series of the definition, with the place that it takes in the model.
std::vector<std::pair<const Series*, TransportSeries*>> series_of(const FluidDefinition& fluid, TransportModel& out) {
  std::vector<std::pair<const Series*, TransportSeries*>> all;
  if (const auto& mu = fluid.viscosity) {
    auto& to = out.viscosity;
    all = {{&mu->dilute, &to.dilute},
           {&mu->dilute_denominator, &to.dilute_denominator},
           {&mu->collision, &to.collision},
           {&mu->virial, &to.virial},
           {&mu->residual, &to.residual},
           {&mu->numerator, &to.numerator},
           {&mu->denominator, &to.denominator},
           {&mu->free_volume, &to.free_volume},
           {&mu->close_packed, &to.close_packed}};
  }
  if (const auto& lambda = fluid.conductivity) {
    all.emplace_back(&lambda->dilute, &out.dilute);
    all.emplace_back(&lambda->dilute_denominator, &out.dilute_denominator);
    all.emplace_back(&lambda->residual, &out.residual);
  }
  return all;
}

void build_series(const FluidDefinition& fluid, Model& model) {
  TransportModel& out = model.transport;
  const auto all = series_of(fluid, out);
  Places of_tau;
  Places of_delta;
  for (const auto& [from, to] : all) {
    for (const Monomial& term : from->terms) {
      of_tau.add(-term.t);
      of_delta.add(term.d);
    }
  }
  out.of_tau = of_tau.plan(range_of_ln_tau(model));
  out.of_delta = of_delta.plan(std::nullopt);
  out.needs_ln_delta = std::any_of(out.of_delta.step, out.of_delta.step + out.of_delta.count,
                                   [](const PowerStep& step) { return step.kind != PowerStep::product; });
  for (const auto& [from, to] : all) {
    const long double ratio = static_cast<long double>(fluid.T_reducing) / from->T_ref;
    to->shift = double(std::log(ratio));
    std::vector<Monomial> terms = from->terms;
    std::ranges::stable_sort(terms, {}, &Monomial::d);
    to->is_plain = true;
    for (const Monomial& term : terms) {
      const bool planned =
          of_tau.of(-term.t) != TransportTerm::unplanned && of_delta.of(term.d) != TransportTerm::unplanned;
      out.needs_ln_delta = out.needs_ln_delta || !planned;
      to->is_plain = to->is_plain && planned && term.k == 0;
      to->term[to->count++] = {.n = constant(std::pow(ratio, term.t) * from->scale * term.n),
                               .tau_power = planned ? of_tau.of(-term.t) : TransportTerm::unplanned,
                               .delta_power = of_delta.of(term.d),
                               .k = term.k,
                               .closes = &term == &terms.back() || (&term + 1)->d != term.d,
                               .t = -term.t,
                               .d = term.d};
    }
  }
}

/// Adds to the stiffness what weight delta^d exp(-g (delta - centre)^l) gives. With m = delta d/d delta of the
/// exponent, that is the term times d (d + 1) + (2 d + 1) m + m^2 + delta dm/d delta. The centre is zero unless l = 2.
void add_to_stiffness(long double weight, int d, int l, double g, double centre, TransportModel& out) {
  StiffnessPiece* const end = out.at_T_ref + out.piece_count;
  StiffnessPiece& piece = *std::find_if(out.at_T_ref, end, [&](const StiffnessPiece& other) {
    return other.l == l && (l == 0 || (other.g == g && other.centre == centre));
  });
  if (&piece == end) out.at_T_ref[out.piece_count++] = {l, g, centre, {}};
  const auto add = [&](int power, long double factor) {
    if (factor == 0) return;
    piece.factor.c[d + power] = constant(piece.factor.c[d + power].full + weight * factor);
    piece.factor.degree = piece.factor.single_degree = std::max(piece.factor.degree, d + power);
  };
  const std::pair<int, long double> m[] = {{l, -static_cast<long double>(g) * l}, {1, 2.0L * g * centre}};
  add(0, d * (d + 1));
  for (const auto& [power, factor] : m) {
    add(power, (2 * d + 1 + power) * factor);
    for (const auto& [other_power, other_factor] : m) add(power + other_power, factor * other_factor);
  }
}

void build_stiffness_at(long double tau, const FluidDefinition& fluid, TransportModel& out) {
  out.piece_count = 1;
  out.at_T_ref[0].factor.c[0] = constant(1);
  for (const PowerTerm& term : fluid.power)
    add_to_stiffness(term.n * std::pow(tau, term.t), term.d, term.l, term.g, 0, out);
  for (const GaussianTerm& term : fluid.gaussian) {
    const long double in_tau = std::pow(tau, term.t) * std::exp(-term.beta * (tau - term.gamma) * (tau - term.gamma));
    add_to_stiffness(term.n * in_tau, term.d, 2, term.eta, term.epsilon, out);
  }
}

}  // namespace

void build_transport(const FluidDefinition& fluid, Model& model) {
  TransportModel& out = model.transport;
  build_series(fluid, model);
  if (fluid.conductivity && fluid.conductivity->critical) {
    out.has_critical = true;
    out.critical = *fluid.conductivity->critical;
    build_stiffness_at(static_cast<long double>(fluid.T_reducing) / out.critical.T_ref, fluid, out);
  }
  for (const SurfaceTensionTerm& term : fluid.surface_tension) out.sigma[out.sigma_count++] = term;
}

}  // namespace helmflash::detail
