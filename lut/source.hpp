// Where a table's values come from: the exact equation, or its continuation past a phase's limit.
#pragma once

#include <helmflash/kernels/fluid.hpp>
#include <helmflash/lut/fields.hpp>

namespace helmflash::lut {

using Vector = std::vector<double>;

enum class Origin : std::uint8_t { stable, metastable, filled, none };

struct Values {
  Fields fields;
  std::vector<Origin> origin;
  std::vector<Status> status;
  Vector phase;  ///< Left empty by a source that has no jumps.
};

/// Evaluates a table's fields at points given on its two axes.
using Source = std::function<Values(const Vector& first, const Vector& second)>;

io::ColumnInfo describe_column(const FluidDefinition& fluid, Property property);

/// The properties as the kernels give them.
Source exact_source(const Fluid& fluid, std::array<Property, 2> variables, const std::vector<Property>& properties,
                    const Options& options);

struct SampledGrid {
  Grid grid;
  std::vector<Origin> origin;
  std::vector<Status> status;
  Vector phase;
};

SampledGrid sample(const Source& source, std::array<Property, 2> variables, std::array<Vector, 2> nodes);

/// One property at one state; NaN if it has no answer.
double value_at(const Fluid& fluid, Inputs inputs, double x, double y, Property property, const Options& options = {});

}  // namespace helmflash::lut
