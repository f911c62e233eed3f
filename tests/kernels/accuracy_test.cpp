// The kernels against the reference in long double. The bound is 1e-11 + 1e-13 kappa, relative, where the
// condition number kappa is the output's relative change for a relative change of the inputs' terms.
#include <fmt/format.h>

#include <algorithm>
#include <helmflash/tests/support/gtest_fluids.hpp>
#include <helmflash/tests/sweeps/round_trip.hpp>

namespace helmflash::test {
namespace {

using Real = long double;
using ExactState = reference::State<Real>;

/// A reference state and two close neighbours in the same phase, for slopes.
struct Neighbourhood {
  ExactState centre;
  std::array<ExactState, 2> beside;
  Real step;

  Neighbourhood(const Exact& exact, Inputs inputs, double x, double y, FlashOptions options)
      : centre(exact.flash(inputs, x, y, options)) {
    step = 1e-6L * std::clamp<Real>(std::abs(1 - centre.T / exact.saturation().critical().T), 1e-6L, 1);
    const Real T = centre.T * (1 - step);
    if (!has_answer(centre.status)) return;
    if (centre.two_phase) {
      beside = {exact.flash(Inputs::T_Q, T, centre.Q), exact.flash(Inputs::T_Q, centre.T, centre.Q * (1 - step))};
    } else {
      beside = {exact.homogeneous(T, centre.rho), exact.homogeneous(centre.T, centre.rho * (1 - step))};
    }
    for (ExactState& state : beside) state.status = centre.status;
    if (variables_of(inputs).y == P::Q) beside[0] = exact.flash(Inputs::T_Q, T, centre.Q);
    if (variables_of(inputs).y == P::Q && !centre.two_phase) beside[1] = centre;
  }

  std::array<Real, 2> slopes(const Exact& exact, P which) const {
    const Real value = exact.property(centre, which);
    const auto slope = [&](const ExactState& state) {
      const Real change = (value - exact.property(state, which)) / step;
      return std::isnan(change) ? 0 : change;
    };
    return {slope(beside[0]), slope(beside[1])};
  }

  /// kappa times the value.
  Real sensitivity(const Exact& exact, Inputs inputs, P which) const {
    // The zero of an energy or an entropy is arbitrary, so near it only the size of its terms has meaning.
    const Real terms = which == P::s                                     ? centre.cv
                       : which == P::h || which == P::u || which == P::g ? centre.cv * centre.T
                                                                         : 0;
    // A mixture's cv and w are 0/0 at the critical point, where long double itself is good to 1e-17 / (1 - T/Tc).
    const bool is_limit = centre.two_phase && (which == P::cv || which == P::w);
    const Real oracle =
        is_limit ? 1e-4L * exact.property(centre, which) / (1 - centre.T / exact.saturation().critical().T) : 0;
    return terms + oracle + propagated(exact, inputs, which);
  }

  Real propagated(const Exact& exact, Inputs inputs, P which) const {
    const auto z = slopes(exact, which);
    const auto x = slopes(exact, variables_of(inputs).x);
    const Real x_size = std::abs(centre.variable(variables_of(inputs).x)) + std::abs(x[0]) + std::abs(x[1]);
    if (variables_of(inputs).y == P::Q) return x_size * std::abs(z[0] / x[0]) + std::abs(z[1]);
    const auto y = slopes(exact, variables_of(inputs).y);
    const Real y_size = std::abs(centre.variable(variables_of(inputs).y)) + std::abs(y[0]) + std::abs(y[1]);
    return (x_size * std::abs(z[0] * y[1] - z[1] * y[0]) + y_size * std::abs(z[1] * x[0] - z[0] * x[1])) /
               std::abs(x[0] * y[1] - x[1] * y[0]) +
           std::abs(z[0]) + std::abs(z[1]);
  }
};

const std::vector<P> basic{P::T, P::p, P::rho, P::h, P::s, P::u, P::g, P::cv, P::cp, P::w, P::Q, P::phase};

class Accuracy : public EachFluid {
 protected:
  const Exact& exact = exact_named(GetParam());

  void expect_agreement(Inputs inputs, const Points& points, std::vector<P> properties, FlashOptions flash = {}) const {
    std::erase_if(properties, [&](P property) { return !provides(definition, property); });
    std::vector<Result> results;
    for (Options options : every_kernel()) {
      options.phase = flash.phase;
      options.extrapolate = flash.extrapolate;
      results.push_back(fluid.eval(inputs, points.x, points.y, properties, options));
    }
    std::vector<std::string> faults(points.size());
    parallel_tasks(points.size(), 0,
                   [&](std::size_t i) { faults[i] = compare(inputs, points.x[i], points.y[i], flash, results, i); });
    std::erase(faults, "");
    EXPECT_TRUE(faults.empty()) << faults.size() << " of " << points.size() << " states differ:\n"
                                << faults.front() << "\n"
                                << faults.back();
  }

  /// The values that the pair takes at the given states.
  Points converted(Inputs from, const Points& points, Inputs to, const Options& options = {}) const {
    const Result result = fluid.eval(from, points.x, points.y, {variables_of(to).x, variables_of(to).y}, options);
    return {result.columns[0], result.columns[1]};
  }

 private:
  std::string compare(Inputs inputs, double x, double y, FlashOptions flash, const std::vector<Result>& results,
                      std::size_t row) const {
    const Neighbourhood around(exact, inputs, x, y, flash);
    Status status = around.centre.status;
    const std::vector<P>& properties = results[0].properties;
    if (std::ranges::count(properties, P::Pr) > 0 && has_answer(status) && !around.centre.two_phase &&
        std::isnan(exact.property(around.centre, P::Pr))) {
      status = Status::out_of_range;
    }
    for (std::size_t c = 0; c < properties.size(); ++c) {
      // The reference differentiates numerically for this one; derivatives_test.cpp covers it.
      if (properties[c] == P::fundamental_derivative && around.centre.two_phase) continue;
      const Real expected = has_answer(status) ? exact.property(around.centre, properties[c]) : NAN;
      Real bound = 1e-11L * std::abs(expected);
      for (std::size_t k = 0; k < results.size(); ++k) {
        const double found = results[k].columns[c][row];
        if (std::abs(found - expected) > bound)
          bound = 1e-11L * std::abs(expected) + 1e-13L * around.sensitivity(exact, inputs, properties[c]);
        if (results[k].status[row] == status &&
            (std::isnan(expected) ? std::isnan(found) : std::abs(found - expected) <= bound))
          continue;
        return fmt::format("({}) = ({}, {}), {}: {} is {} ({}), not {} ({}); error/bound {:.3g} at T = {}",
                           name_of(inputs), x, y, describe(every_kernel()[k]), name_of(properties[c]), found,
                           name_of(results[k].status[row]), double(expected), name_of(status),
                           double(std::abs(found - expected) / bound), double(around.centre.T));
      }
    }
    return "";
  }
};

HELMFLASH_INSTANTIATE_FOR_EACH_FLUID(Accuracy);

/// For fluids whose ranges have little in common.
class LibraryAccuracy : public Accuracy {};
HELMFLASH_INSTANTIATE_FOR(library_fluid_names(), LibraryAccuracy);

TEST_P(LibraryAccuracy, EveryPropertyInOnePhaseAndTwo) {
  expect_agreement(Inputs::T_p, one_phase_points(fluid, 200, 21), basic);
  expect_agreement(Inputs::T_p, one_phase_points(fluid, 40, 22), named_properties());
  Points wet = two_phase_points(fluid, 40, 23);
  for (std::size_t i = 0; i < 20; ++i) wet.y[i] = double(i % 2);
  expect_agreement(Inputs::T_Q, wet, basic);
  expect_agreement(Inputs::T_Q, wet, {P::sigma, P::h_vap, P::Pr});
}

TEST_P(LibraryAccuracy, TransportAroundTheCriticalPoint) {
  Random random(24);
  Points points;
  for (int i = 0; i < 40; ++i)
    points.add(fixed.T_critical * (1 + random.log_uniform(1e-5, 0.05)), fixed.rho_critical * random.uniform(0.5, 1.5));
  expect_agreement(Inputs::T_rho, points,
                   {P::cp, P::w, P::ar_30, P::ar_21, P::ar_12, P::ar_03, P::mu, P::lambda, P::Pr});
}

TEST_P(LibraryAccuracy, TheRangeEndsWhereTheReferencesDoes) {
  Random random(25);
  Points points;
  for (int i = 0; i < 60; ++i) {
    points.add(random.log_uniform(0.9 * fixed.T_triple, 1.2 * definition.T_max),
               random.log_uniform(1e2, 1.2 * definition.p_max));
    const double T = random.uniform(1, 1.2) * fixed.T_triple;
    points.add(T, highest_pressure(fluid, T) * (1 + random.sign() * 1e-6));
  }
  expect_agreement(Inputs::T_p, points, {P::rho});
}

TEST_P(Accuracy, TemperatureAndPressure) {
  Points points = one_phase_points(fluid, 1500, 11);
  for (const double T : {fixed.T_triple + 1e-6, 300.0, 500.0, fixed.T_critical - 1, fixed.T_critical - 1e-3}) {
    for (const double factor : {1 - 1e-9, 1 + 1e-9}) points.add(T, vapour_pressure(fluid, T) * factor);
    points.add(T, 1e-3);
  }
  expect_agreement(Inputs::T_p, points, basic);
}

TEST(SafeFlash, FinishesWhereItsBracketStallsBesideTheCriticalPoint) {
  const Points points{{722.0985788456094}, {1479865.1714810492}};
  Tally tally;
  check_roots(fluid_named("n-hexadecane"), points, {}, tally);
  EXPECT_TRUE(tally.clean()) << tally.first_fault;
}

TEST(CriticalConductivity, FollowsAReferenceIsothermThatIsTooSharpToTabulate) {
  FluidDefinition spiked = fluid_named("n-dodecane").definition();
  // Only at T_ref, and a fraction of a cell wide.
  const double tau = spiked.T_reducing / spiked.conductivity.value().critical.value().T_ref;
  spiked.gaussian.push_back({.n = -1e-7, .d = 1, .t = 0, .eta = 3e5, .epsilon = 1, .beta = 1e3, .gamma = tau});
  const Fluid fluid(spiked);
  for (const double delta : {0.998, 1.0, 1.001}) {
    const double rho = delta * spiked.mass_rho_reducing();
    const double expected = evaluate(fluid, Inputs::T_rho, 680, rho, P::lambda, {.backend = Backend::reference}).value;
    EXPECT_GT(std::abs(evaluate(fluid_named("n-dodecane"), Inputs::T_rho, 680, rho, P::lambda).value / expected - 1),
              1e-5);
    for (const Options& options : every_kernel())
      EXPECT_NEAR(evaluate(fluid, Inputs::T_rho, 680, rho, P::lambda, options).value / expected, 1, 1e-11)
          << describe(options);
  }
}

TEST(Transport, AnEditedBuiltInFluidLeavesTheCompiledSeries) {
  const Fluid& builtin = fluid_named("n-dodecane");
  FluidDefinition edited = builtin.definition();
  edited.viscosity.value().dilute.scale *= 2;
  const Fluid fluid(edited);
  const double expected = evaluate(fluid, Inputs::T_p, 600, 1e4, P::mu, {.backend = Backend::reference}).value;
  EXPECT_NEAR(expected / evaluate(builtin, Inputs::T_p, 600, 1e4, P::mu).value, 2, 0.01);
  for (const Options& options : every_kernel()) {
    EXPECT_NEAR(evaluate(fluid, Inputs::T_p, 600, 1e4, P::mu, options).value / expected, 1, 1e-11) << describe(options);
  }
}

TEST_P(Accuracy, TemperatureAndDensity) {
  expect_agreement(Inputs::T_rho, converted(Inputs::T_p, one_phase_points(fluid, 1000, 12), Inputs::T_rho), basic);
  expect_agreement(Inputs::T_rho, converted(Inputs::T_Q, two_phase_points(fluid, 500, 13), Inputs::T_rho), basic);
}

TEST_P(Accuracy, Saturation) {
  Points points = two_phase_points(fluid, 300, 14);
  for (std::size_t i = 0; i < 150; ++i) points.y[i] = double(i % 2);
  for (const double Q : {0.0, 0.5, 1.0}) {
    points.add(fixed.T_triple + 1e-3, Q);
    for (int k = 8; k <= 36; ++k) points.add(fixed.T_critical * (1 - std::pow(10, -k / 4.0)), Q);
  }
  expect_agreement(Inputs::T_Q, points, basic);
  expect_agreement(Inputs::p_Q, converted(Inputs::T_Q, points, Inputs::p_Q), basic);
}

TEST_P(Accuracy, EveryProperty) {
  std::vector<P> all = named_properties();
  for (const char* name :
       {"dp_drho_T", "dp_dT_rho", "du_drho_T", "dh_dp_T", "drho_dh_p", "drho_dp_h", "dp_du_rho", "dT_dp_s"})
    all.push_back(parse_property(name));
  expect_agreement(Inputs::T_p, one_phase_points(fluid, 300, 15), all);
  expect_agreement(Inputs::T_Q, two_phase_points(fluid, 60, 16), all);
  expect_agreement(Inputs::T_Q, {{300, 300, 500, 500, 625, 625}, {0, 1, 0, 1, 0, 1}}, all);
}

TEST_P(Accuracy, EveryFlash) {
  for (const Inputs inputs : flash_inputs()) {
    Points mixed = two_phase_points(fluid, 12, 18);
    for (double& Q : mixed.y) Q = std::clamp(Q, 1e-3, 1 - 1e-3);
    expect_agreement(inputs, converted(Inputs::T_p, one_phase_points(fluid, 24, 17), inputs), basic);
    expect_agreement(inputs, converted(Inputs::T_Q, mixed, inputs), basic);
  }
}

TEST_P(Accuracy, MetastableAndExtrapolatedStatesAndTheirLimits) {
  Random random(19);
  Points wide;
  Points near;
  for (int i = 0; i < 150; ++i) {
    wide.add(random.uniform(0.9 * fixed.T_triple, 1.6 * definition.T_max),
             random.log_uniform(1e2, 4 * definition.p_max));
    const double T = random.uniform(fixed.T_triple, fixed.T_critical + 5);
    near.add(T, i % 2 == 0 ? -random.log_uniform(1e4, 2e8) : random.log_uniform(1e2, 3e6));
  }
  expect_agreement(Inputs::T_p, wide, basic);
  expect_agreement(Inputs::T_p, wide, basic, {.extrapolate = true});
  Points hot;
  for (int i = 0; i < 60; ++i)
    hot.add(random.uniform(1.4 * definition.T_max, 3100), random.log_uniform(1e2, 4 * definition.p_max));
  expect_agreement(Inputs::T_p, hot, basic, {.extrapolate = true});
  expect_agreement(Inputs::T_p, near, basic, {.phase = Branch::liquid});
  expect_agreement(Inputs::T_p, near, basic, {.phase = Branch::gas});
}

}  // namespace
}  // namespace helmflash::test
