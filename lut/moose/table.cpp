// MOOSE's TabulatedBicubicFluidProperties.
#include <fmt/format.h>

#include <helmflash/lut/solver_csv.hpp>
#include <helmflash/lut/solvers.hpp>

namespace helmflash::lut {

using P = Property;

Solver moose_solver(const Request& request) {
  const auto properties = with_transport(request.fluid, {P::rho, P::h, P::u, P::s, P::cp, P::cv, P::w});
  std::vector<std::string> names{"density", "enthalpy", "internal_energy", "entropy", "cp", "cv", "c"};
  for (std::size_t c = names.size(); c < properties.size(); ++c)
    names.emplace_back(properties[c] == P::mu ? "viscosity" : "k");
  return {Continuation(request.fluid, request.options).source(properties), Scheme::bicubic,
          csv_with({"pressure", "temperature"}, names, true), [](const std::string& path) {
            return fmt::format(
                "[FluidProperties]\n  [fuel]\n    type = TabulatedBicubicFluidProperties\n    fluid_property_file = "
                "{}\n  []\n[]\n",
                path);
          }};
}

}  // namespace helmflash::lut
