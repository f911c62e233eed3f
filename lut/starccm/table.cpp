// STAR-CCM+'s user-defined equation of state, as a table in (p, T).
#include <fmt/format.h>

#include <helmflash/lut/solver_csv.hpp>
#include <helmflash/lut/solvers.hpp>

namespace helmflash::lut {

using P = Property;

Solver starccm_solver(const Request& request) {
  const auto derive = [](const Fields& from, const Vector& T) {
    Fields to;
    const auto copy = [&](std::size_t c) { to.add(from.info[c], from.values[c]); };
    copy(0);
    to.add({"drho_dp_T", "", false, ""}, combined(from["rho"], from["K_T"], std::divides()));
    to.add({"drho_dT_p", "", false, ""},
           combined(from["rho"], from["alpha_p"], [](double rho, double alpha) { return -rho * alpha; }));
    to.add({"dh_dp_T", "", false, ""}, combined(combined(T, from["alpha_p"], std::multiplies()), from["rho"],
                                                [](double x, double rho) { return (1 - x) / rho; }));
    for (std::size_t c = 3; c < from.info.size(); ++c) copy(c);
    return to;
  };
  const auto properties = with_transport(request.fluid, {P::rho, P::K_T, P::alpha_p, P::h, P::cp, P::s, P::w});
  return {transformed(Continuation(request.fluid, request.options).source(properties), derive), Scheme::bilinear,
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
