// How much float loses depends on how far a fluid's terms cancel. So each fluid is evaluated in both precisions over
// its range, and single precision is kept to the states with a larger dp/drho, and less viscosity, than any that came
// near a bound.
#include <algorithm>
#include <helmflash/kernels/flash/one_state.hpp>
#include <helmflash/kernels/physics/properties.hpp>
#include <helmflash/kernels/tables/builders.hpp>

namespace helmflash::detail {
namespace {

/// The promised bounds: of T, rho, cp and w; and of viscosity and conductivity.
constexpr double bound = 1e-4;
constexpr double transport_bound = 1e-3;
/// The worst rounding error of a billion states may be this many times the worst of a sample.
constexpr double headroom = 2.5;

template <class Real>
State<Real> homogeneous(const Model& model, Real T, Real rho) {
  Isotherm<Real> isotherm;
  set_temperature(model, T, isotherm);
  const Real ln_tau = log(isotherm.power[PowerPlan::itself]);
  const Real delta = rho * model.v_reducing;
  const auto ideal = [&](const auto& fit) { return ideal_from_fit(model, fit, ln_tau); };
  Energies<Real, 2> energies{
      {}, {ideal(model.ideal_fit.u), ideal(model.ideal_fit.s), ideal(model.ideal_fit.cv), 0}, log(delta)};
  residual<2, 2>(model, isotherm, delta, energies.residual);
  State<Real> state;
  set_from_energies(model, {T, rho}, energies, state);
  return state;
}

template <class Real>
std::array<double, 2> transport_of(const Model& model, const State<Real>& state) {
  Isotherm<Real> scratch;
  const Transport<Real> both = transport_at(model, state, scratch);
  return {double(both.mu), double(both.lambda)};
}

/// The error of cp or w: float's own, and what the misplacing of T and rho makes of their slopes.
double error_at(const Model& model, const State<double>& exact, const State<Float>& in_float) {
  const auto miss = [&](Property which) {
    return std::abs(double(basic_property(model, in_float, which)) - basic_property(model, exact, which));
  };
  const double cp = exact.cv * exact.cp_over_cv;
  const double own = std::max(miss(Property::cp) / cp, miss(Property::w) / basic_property(model, exact, Property::w));
  const double in_T = headroom * std::max(miss(Property::u) / exact.T, miss(Property::s)) / exact.cv + float_step;
  const double in_rho = headroom * miss(Property::p) / gradient(model, exact, Property::p).rho + float_step;

  Isotherm<double> isotherm;
  Residual<double, 3> a;
  set_temperature(model, exact.T, isotherm);
  residual<3, 3>(model, isotherm, exact.rho * model.v_reducing, a);
  const double share = std::max(1 - 1 / exact.cp_over_cv, 0.5) / exact.dp_drho_reduced;
  const double moved =
      share * std::max(std::abs(d2p_drho2_reduced_of(a)) * in_rho, std::abs(2 * a(1, 1) + a(1, 2)) * in_T);
  // The margin around the saturation curve allows for a tenth of the bound in T.
  return std::max({headroom * own + moved, in_rho, 10 * in_T});
}

}  // namespace

void measure_float_limits(Model& model) {
  FloatLimits& limits = model.float_limits = {.least_dp_drho = infinity, .most_viscosity = infinity};
  if (model.ideal_fit.T_high == 0 || model.rare.non_analytic_count > 0) return;
  limits.least_dp_drho = 0.05;
  if (model.transport.has_critical && !model.transport.at_T_ref.is_exact) limits.most_viscosity = 0;
  const bool has_formula = model.transport.viscosity.count + model.transport.conductivity.count > 0;
  if (has_formula) limits.most_viscosity = 0;
  const bool has_transport =
      !has_formula && model.transport.terms.viscosity.dilute.count + model.transport.terms.dilute.count > 0;
  double most_viscous_sample = 0;
  const auto sample = [&](double T, double rho) {
    const State<Float> in_float = homogeneous<Float>(model, T, rho);
    const State<double> exact = homogeneous<double>(model, double(in_float.T), double(in_float.rho));
    if (exact.dp_drho_reduced < 0.05 || !(exact.cv > 0) || exact.p > 1.001 * model.p_max) return;
    if (!(error_at(model, exact, in_float) < bound))
      limits.least_dp_drho = std::max(limits.least_dp_drho, 1.05 * exact.dp_drho_reduced);
    if (!has_transport || exact.dp_drho_reduced < limits.least_dp_drho) return;
    const auto [mu, lambda] = transport_of(model, exact);
    const auto [float_mu, float_lambda] = transport_of(model, in_float);
    const double moved_mu =
        transport_of(model, homogeneous(model, exact.T * (1 - float_step), exact.rho * (1 + float_step)))[0];
    if (mu > 0 && !(headroom * std::abs(float_mu / mu - 1) + 2 * std::abs(moved_mu / mu - 1) < transport_bound))
      limits.most_viscosity = std::min(limits.most_viscosity, mu / 2);
    if (headroom * std::abs(float_lambda / lambda - 1) > transport_bound) limits.most_viscosity = 0;
    // Close to a pole, only double can tell which side a state is on.
    if (mu < 10) most_viscous_sample = std::max(most_viscous_sample, mu);
  };

  constexpr int isotherms = 48;
  constexpr int steps = 24;
  for (int i = 0; i < 2 * isotherms; ++i) {
    // Over the range, then around the critical point.
    const double f = double(i % isotherms) / (isotherms - 1);
    const double T =
        i < isotherms ? model.T_triple * std::pow(model.T_max / model.T_triple, f) : model.Tc * (0.95 + 0.15 * f);
    if (T < model.T_triple || T > model.ideal_fit.T_high) continue;
    const Coexistence<double> saturated = saturated_densities(model, T);
    const double densest = std::max(density_at_p_max(model, T), saturated.liquid);
    for (const double thin : {1e-2, 1e-5, 1e-9}) sample(T, saturated.gas * thin);
    for (int k = 1; k <= steps; ++k) {
      const double g = double(k) / steps;
      sample(T, saturated.gas * g);
      sample(T, std::lerp(saturated.liquid, densest, g * g));
    }
  }
  limits.most_viscosity = std::min(limits.most_viscosity, most_viscous_sample);
}

}  // namespace helmflash::detail
