// MOOSE's TabulatedBicubicFluidProperties.
#include <fmt/format.h>

#include <helmflash/lut/moose/replay.hpp>
#include <helmflash/lut/solver_csv.hpp>
#include <helmflash/lut/solvers.hpp>

namespace helmflash::lut {

using P = Property;

Solver moose_solver(const Request& request) {
  const auto properties = with_transport(request.fluid, {P::rho, P::h, P::u, P::s, P::cp, P::cv, P::w});
  std::vector<std::string> names{"density", "enthalpy", "internal_energy", "entropy", "cp", "cv", "c"};
  for (std::size_t c = names.size(); c < properties.size(); ++c)
    names.emplace_back(properties[c] == P::mu ? "viscosity" : "k");
  // Shared, because the replay settles it before the lines are printed.
  const auto set_up = std::make_shared<MooseSetUp>();
  return {Continuation(request.fluid, request.options).source(properties),
          {.scheme = Scheme::bicubic},
          csv_with({"pressure", "temperature"}, names, true),
          [set_up](const std::string& path) {
            return fmt::format(
                "[FluidProperties]\n  [fuel]\n    type = TabulatedBicubicFluidProperties\n"
                "    fluid_property_file = {0}{1}{0}\n    T_initial_guess = {2}\n    p_initial_guess = {3}\n"
                "    construct_pT_from_ve = true\n    num_v = {4}\n    num_e = {4}\n    use_log_grid_v = {5}\n"
                "    # Newton's steps may leave the table on their way, which the default takes for an error.\n"
                "    out_of_bounds_behavior = warn_invalid\n  []\n[]\n",
                path.find_first_of(" \t#[]'") == std::string::npos ? "" : "\"", path, set_up->start.T, set_up->start.p,
                MooseSetUp::nodes, set_up->log_volume);
          },
          [request, set_up](Table& table) { *set_up = replay_moose(request, table); }};
}

}  // namespace helmflash::lut
