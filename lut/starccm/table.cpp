// STAR-CCM+'s user-defined equation of state, as a table in (p, T).
#include <fmt/format.h>

#include <helmflash/lut/solver_csv.hpp>
#include <helmflash/lut/solvers.hpp>

namespace helmflash::lut {

using P = Property;

Solver starccm_solver(const Request& request) {
  const auto derive = [](Fields fields, const Vector& T) {
    const Vector& rho = fields["rho"];
    Vector dh_dp = combined(combined(T, fields["alpha_p"], std::multiplies()), rho,
                            [](double x, double density) { return (1 - x) / density; });
    fields.values[1] = combined(rho, fields["K_T"], std::divides());
    fields.values[2] = combined(rho, fields["alpha_p"], [](double density, double alpha) { return -density * alpha; });
    fields.info[1] = {"drho_dp_T", "", false, ""};
    fields.info[2] = {"drho_dT_p", "", false, ""};
    fields.info.insert(fields.info.begin() + 3, {"dh_dp_T", "", false, ""});
    fields.values.insert(fields.values.begin() + 3, std::move(dh_dp));
    return fields;
  };
  const auto properties = with_transport(request.fluid, {P::rho, P::K_T, P::alpha_p, P::h, P::cp, P::s, P::w});
  return {transformed(Continuation(request.fluid, request.options).source(properties), derive),
          {},
          csv_with({"AbsolutePressure", "Temperature"},
                   {"Density", "dDensity_dPressure", "dDensity_dTemperature", "dEnthalpy_dPressure", "Enthalpy",
                    "SpecificHeat", "Entropy", "SpeedOfSound", "DynamicViscosity", "ThermalConductivity"},
                   false),
          [](const std::string& path) {
            return fmt::format(
                "Tools > Tables > New Table > File Table: {}\nPhysics model: User Defined EOS. For each material "
                "property choose Table(T,P), with\n"
                "  temperature column Temperature, pressure column AbsolutePressure, and the data column of its name.\n"
                "Values are SI. Keep the linear interpolation: the reported error is for it.\n",
                path);
          }};
}

}  // namespace helmflash::lut
