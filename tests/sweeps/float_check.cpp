#include <fmt/format.h>

#include <helmflash/kernels/physics/basic_properties.hpp>
#include <helmflash/tests/sweeps/float_check.hpp>

namespace helmflash::test {
namespace {

/// What an error counts against. The zero of an energy or an entropy is arbitrary, and a residual derivative has zeros.
double scale_of(P property, const Result& exact, std::size_t row) {
  const double value = std::abs(exact[property][row]);
  const double T = exact[P::T][row];
  const double cv = exact[P::cv][row];
  if (property == P::h || property == P::u) return std::max(value, cv * T);
  if (property == P::s) return std::max(value, cv);
  if (property == P::g) return std::max({value, cv * T, std::abs(exact[P::h][row])});
  if (detail::is_residual_to_second_order(property)) return std::max(value, 1.0);
  return value;
}

/// Returns how many states were computed in float.
std::size_t compare_precisions(const Fluid& fluid, Inputs back, const std::vector<float>& x,
                               const std::vector<float>& y, const std::vector<P>& wanted, const Options& options,
                               FloatTally& tally) {
  const Result exact = fluid.eval(back, std::vector<double>(x.begin(), x.end()),
                                  std::vector<double>(y.begin(), y.end()), wanted, options);
  const SingleResult single = fluid.eval_single(back, x, y, wanted, options);

  const auto fault = [&](std::size_t& counter, std::size_t c, std::size_t i) {
    tally.fault(counter,
                fmt::format("{} {} ({}) = ({}, {}): {} is {} ({}), not {} ({})", fluid.definition().name,
                            describe(options), name_of(back), x[i], y[i], name_of(wanted[c]), single.columns[c][i],
                            name_of(single.status[i]), exact.columns[c][i], name_of(exact.status[i])));
  };
  std::size_t in_float = 0;
  for (std::size_t i = 0; i < x.size(); ++i) {
    if (single.status[i] != exact.status[i]) fault(tally.failed, 0, i);
    const auto differs = [&](P which) { return std::abs(single[which][i] - float(exact[which][i])) > 0; };
    if (std::ranges::any_of(wanted, differs)) ++in_float;
  }
  for (std::size_t c = 0; c < wanted.size(); ++c) {
    double& largest = tally.largest[wanted[c]];
    for (std::size_t i = 0; i < x.size(); ++i) {
      const double expected = exact.columns[c][i];
      const float found = single.columns[c][i];
      if (found == float(expected) || (std::isnan(found) && std::isnan(expected))) continue;
      const double error = std::abs(found - expected) / scale_of(wanted[c], exact, i);
      if (!(error <= float_bound(wanted[c]))) fault(wanted[c] == P::phase ? tally.wrong_phase : tally.inexact, c, i);
      largest = std::max(largest, error);
    }
    if (wanted[c] != P::phase) tally.worst = std::max(tally.worst, largest / float_bound(wanted[c]));
  }
  return in_float;
}

}  // namespace

double float_bound(P property) {
  if (property == P::phase) return 0;
  if (detail::is_transport(property) || detail::is_residual_to_second_order(property)) return 1e-3;
  return property == P::K_T || property == P::K_s ? 2e-4 : 1e-4;
}

void check_float(const Fluid& fluid, Inputs forward, const Points& points, Inputs back, const Options& options,
                 FloatTally& tally) {
  const Result given = fluid.eval(forward, points.x, points.y, {variables_of(back).x, variables_of(back).y}, options);
  const std::vector<float> x(given.columns[0].begin(), given.columns[0].end());
  const std::vector<float> y(given.columns[1].begin(), given.columns[1].end());
  tally.states += x.size();
  std::vector<P> wanted{P::T,     P::p, P::rho, P::h,   P::s,     P::u,     P::g,     P::cv,    P::cp,    P::w,    P::Q,
                        P::phase, P::Z, P::K_T, P::K_s, P::ar_00, P::ar_10, P::ar_01, P::ar_20, P::ar_11, P::ar_02};
  tally.in_float += compare_precisions(fluid, back, x, y, wanted, options, tally);
  if (!provides(fluid.definition(), P::Pr)) return;
  // A call of its own, because transport takes the whole of it to double on a GPU, and for some fluids anywhere.
  wanted.insert(wanted.end(), {P::mu, P::nu, P::lambda, P::Pr});
  compare_precisions(fluid, back, x, y, wanted, options, tally);
}

Points critical_region_points(const Fluid& fluid, std::size_t count, std::uint64_t seed) {
  const FixedPoints fixed = fluid.fixed_points();
  Random random(seed);
  Points points;
  while (points.size() < count) {
    points.add(random.uniform(0.9 * fixed.T_critical, std::min(1.1 * fixed.T_critical, fluid.definition().T_max)),
               fixed.p_critical * random.log_uniform(0.3, 4));
  }
  return points;
}

}  // namespace helmflash::test
