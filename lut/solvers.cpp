#include <algorithm>
#include <helmflash/lut/solvers.hpp>

namespace helmflash::lut {

std::vector<Property> with_transport(const Fluid& fluid, std::vector<Property> properties) {
  for (const Property property : {Property::mu, Property::lambda}) {
    if (provides(fluid.definition(), property)) properties.push_back(property);
  }
  return properties;
}

Source transformed(Source source, const std::function<Fields(Fields, const Vector&)>& change) {
  return [source = std::move(source), change](const Vector& p, const Vector& T) {
    Values values = source(p, T);
    values.fields = change(std::move(values.fields), T);
    return values;
  };
}

Solver solver_for(const Request& request) {
  if (request.format == "openfoam") return openfoam_solver(request);
  if (request.format == "rgp") return rgp_solver(request);
  return request.format == "moose" ? moose_solver(request) : starccm_solver(request);
}

}  // namespace helmflash::lut
