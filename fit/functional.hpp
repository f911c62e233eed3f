// Eq. (3): the weighted deviations of the data, and the constraints as further terms.
#pragma once

#include <helmflash/fit/data.hpp>
#include <helmflash/fit/evaluation_points.hpp>
#include <helmflash/fit/spec.hpp>

namespace helmflash::fit {

using States = std::vector<Local>;

/// One term of eq. (3) is weight * deviation(states)^2.
struct Term {
  double weight;
  std::function<double(const States&)> deviation;
};

/// Eq. (4) for each datum that bears on the residual part, in order.
std::vector<Term> data_terms(const Spec& spec, const FluidDefinition& fluid, const std::vector<Datum>& data,
                             EvaluationPoints& points);

inline constexpr std::size_t critical_condition_count = 2;

/// Each is zero where its constraint holds. The critical conditions come first.
std::vector<Term> constraint_terms(const ConstraintWeights& weights, const FluidDefinition& fluid,
                                   EvaluationPoints& points);

/// Whether a datum at (T, p) is of the liquid: by its own word, its density, or the vapour pressure.
bool is_liquid(const Datum& datum, const FluidDefinition& fluid, double vapour_pressure);

}  // namespace helmflash::fit
