// The constraints of the standard's section 3.1, as penalties.
#include <helmflash/fit/functional.hpp>

namespace helmflash::fit {
namespace {

double shortfall(double value, double least) { return std::max(least - value, 0.0); }

class Constraints {
 public:
  Constraints(const ConstraintWeights& weights, const FluidDefinition& fluid, EvaluationPoints& points)
      : weights_(weights), fluid_(fluid), points_(points) {
    critical_point();
    saturation_curve();
    ideal_curve(IdealCurve::classical, 0.6);
    ideal_curve(IdealCurve::boyle, 1.0);
    ideal_curve(IdealCurve::inversion, 0.9);
    single_phase();
  }

  std::vector<Term> terms;

 private:
  template <class Function>
  void add(double weight, std::size_t point, const Function& penalty) {
    terms.push_back({weight, [=](const States& states) { return penalty(&states[point]); }});
  }

  void critical_point() {
    const std::size_t critical = points_.at_density(fluid_.T_reducing, 1);
    add(weights_.critical_point, critical, [](const Local* s) { return s->dp_drho_reduced(); });
    add(weights_.critical_point, critical, [](const Local* s) { return s->d2p_drho2_reduced(); });
    // The isotherm bends down before the critical density and up after it, so that there is no second one.
    for (const double offset : {-0.3, -0.2, -0.1, -0.03, 0.03, 0.1, 0.2, 0.3}) {
      add(weights_.derivative_signs, points_.at_density(fluid_.T_reducing, 1 + offset),
          [=](const Local* s) { return shortfall(s->d2p_drho2_reduced() / offset, 0.3); });
    }
  }

  void saturation_curve() {
    // The Maxwell rule must have a solution with both phases stable and apart.
    const double coldest = fluid_.T_triple / fluid_.T_reducing;
    for (int i = 0; i <= 12; ++i) {
      const std::size_t point = points_.at_saturation(fluid_.T_reducing * std::lerp(coldest, 0.995, i / 12.0));
      add(weights_.maxwell, point, [](const Local* s) {
        return shortfall(s[0].dp_drho_reduced(), 0.01) + shortfall(s[1].dp_drho_reduced(), 0.01) +
               shortfall(s[0].delta - s[1].delta, 0.1);
      });
      add(weights_.heat_capacities, point,
          [](const Local* s) { return shortfall(-s[0].a20, 0) + shortfall(-s[1].a20 / s[1].delta, 0) * 1e-3; });
    }
    // The rectilinear diameter has no second difference; evenly spaced points end at the critical point.
    constexpr int count = 6;
    std::size_t first = 0;
    for (int i = count; i > 0; --i)
      first = points_.at_saturation(fluid_.T_reducing * (1 - 0.025 * i)) - 2 * std::size_t(count - i);
    for (int i = 0; i + 2 <= count; ++i) {
      add(weights_.diameter, first + 2 * std::size_t(i), [last = i + 2 == count](const Local* s) {
        const auto diameter = [&](std::ptrdiff_t k) { return (s[2 * k].delta + s[2 * k + 1].delta) / 2; };
        return diameter(0) - 2 * diameter(1) + (last ? 1 : diameter(2));
      });
    }
  }

  /// Its pressure is concave in T.
  void ideal_curve(IdealCurve curve, double coldest) {
    constexpr double spacing = 0.1;
    for (int i = 0; coldest + spacing * i < 1.65; ++i) {
      const double T = coldest + spacing * i;
      const std::size_t point = points_.on_curve(T * fluid_.T_reducing, curve);
      if (i < 2) continue;
      add(weights_.ideal_curves, point - 2, [=](const Local* s) {
        const auto p = [&](int k) { return s[k].delta * s[k].Z() * (T + spacing * (k - 2)); };
        return shortfall(2 * p(1) - p(0) - p(2), 0);
      });
    }
  }

  /// Over the whole range that extrapolation may reach.
  void single_phase() {
    for (int i = 0; i <= 10; ++i) {
      const double T = std::lerp(fluid_.T_triple, conventions::extrapolated_T_factor * fluid_.T_max, i / 10.0);
      for (const double fraction : {0.1, 0.3, 1.0, 2.0, conventions::extrapolated_p_factor}) {
        const double p = std::max(fraction * fluid_.p_max, 4 * points_.rough_vapour_pressure(T));
        const std::size_t point = points_.at_pressure(T, p, true);
        // The residual cv is positive, and with it cv and cp.
        add(weights_.heat_capacities, point, [](const Local* s) { return shortfall(-s->a20, 0); });
        add(weights_.derivative_signs, point, [](const Local* s) {
          return shortfall(s->dp_drho_reduced(), 0) + shortfall(s->dp_dT_reduced(), 0) +
                 (s->delta > 1.3 ? shortfall(s->d2p_drho2_reduced(), 0) : 0);
        });
      }
    }
  }

  const ConstraintWeights& weights_;
  const FluidDefinition& fluid_;
  EvaluationPoints& points_;
};

}  // namespace

std::vector<Term> constraint_terms(const ConstraintWeights& weights, const FluidDefinition& fluid,
                                   EvaluationPoints& points) {
  return Constraints(weights, fluid, points).terms;
}

}  // namespace helmflash::fit
