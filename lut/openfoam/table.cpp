// OpenFOAM's (p, T) tables, and the lines that select them.
#include <fmt/format.h>

#include <helmflash/lut/openfoam/file.hpp>
#include <helmflash/lut/openfoam/replay.hpp>
#include <helmflash/lut/solvers.hpp>

namespace helmflash::lut {

using P = Property;

Solver openfoam_solver(const Request& request) {
  for (const io::Axis& axis : request.axes) {
    if (axis.logarithmic || !axis.listed.empty())
      throw InputError("OpenFOAM's tables have evenly spaced axes only; use FIRST:LAST:COUNT");
  }
  const bool enthalpy = request.energy == P::h;
  const auto with_psi = [](Fields fields, const Vector& /*T*/) {
    fields.values.back() = combined(fields["rho"], fields["K_T"], std::divides());
    fields.info.back() = {"psi", "", false, ""};
    return fields;
  };
  const Continuation phase(request.fluid, request.options);
  return {transformed(phase.source({P::rho, request.energy, P::cp, P::cv, P::mu, P::lambda, P::K_T}), with_psi),
          {.inverted = {name_of(request.energy)}, .derives_psi = true},
          [M = request.fluid.definition().molar_mass](auto& file, const auto& grid, const auto& context) {
            write_openfoam(file, grid, M, context);
          },
          [=](const std::string& path) {
            return fmt::format(
                "// constant/physicalProperties (version 9: constant/thermophysicalProperties)\n"
                "thermoType\n{{\n    type            heRhoThermo;\n    mixture         pureMixture;\n    specie        "
                "  specie;\n"
                "    equationOfState rhoTabulated;\n    thermo          {}Tabulated;\n    transport       tabulated;\n"
                "    energy          {};\n}}\nmixture\n{{\n    #include \"{}\"\n}}\n"
                "// A state outside the table, or exactly on an upper bound, stops the solver.\n"
                "// openfoam.com has no such table; helmflash's bindings/openfoam gives it the exact equation.\n",
                enthalpy ? "h" : "e", enthalpy ? "sensibleEnthalpy" : "sensibleInternalEnergy", path);
          },
          replay_openfoam};
}

}  // namespace helmflash::lut
