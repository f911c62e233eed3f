#include <helmflash/core/variables.hpp>
#include <helmflash/lut/source.hpp>

namespace helmflash::lut {

io::ColumnInfo describe_column(const FluidDefinition& fluid, Property property) {
  return {name_of(property), unit_of(property), property == Property::phase,
          is_uncertainty(property) ? fluid.uncertainty_note : ""};
}

Source exact_source(const Fluid& fluid, std::array<Property, 2> variables, const std::vector<Property>& properties,
                    const Options& options) {
  const InputOrder order = inputs_for(variables[0], variables[1]);
  return [=](const Vector& first, const Vector& second) {
    std::vector<Property> wanted = properties;
    wanted.push_back(Property::phase);
    Result result =
        fluid.eval(order.inputs, order.swapped ? second : first, order.swapped ? first : second, wanted, options);
    Values values{{}, {}, std::move(result.status), std::move(result.columns.back())};
    for (std::size_t c = 0; c < properties.size(); ++c)
      values.fields.add(describe_column(fluid.definition(), properties[c]), std::move(result.columns[c]));
    for (const Status status : values.status)
      values.origin.push_back(has_answer(status) ? Origin::stable : Origin::none);
    return values;
  };
}

SampledGrid sample(const Source& source, std::array<Property, 2> variables, std::array<Vector, 2> nodes) {
  Vector first;
  Vector second;
  for (const double slow : nodes[0]) {
    first.insert(first.end(), nodes[1].size(), slow);
    second.insert(second.end(), nodes[1].begin(), nodes[1].end());
  }
  Values values = source(first, second);
  return {{variables, std::move(nodes), std::move(values.fields)},
          std::move(values.origin),
          std::move(values.status),
          std::move(values.phase)};
}

double value_at(const Fluid& fluid, Inputs inputs, double x, double y, Property property, const Options& options) {
  return fluid.eval(inputs, {&x, 1}, {&y, 1}, {property}, options).columns[0][0];
}

}  // namespace helmflash::lut
