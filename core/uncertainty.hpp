// The standard's uncertainty tables, read between their nodes. docs/standard.md states the rules.
#pragma once

#include <helmflash/core/definition.hpp>
#include <vector>

namespace helmflash {

/// The field's values with each dash replaced by the larger of its warmer and its lower-pressure neighbour.
std::vector<double> filled_values(const UncertaintyField& field);

/// Bilinear in T and p; outside the table, the value on its edge.
double field_value(const UncertaintyField& field, double T, double p);

/// Linear between the nodes, constant beyond them.
double interpolate(const std::vector<double>& nodes, const std::vector<double>& values, double x);

}  // namespace helmflash
