#include <fmt/format.h>

#include <algorithm>
#include <helmflash/lut/solvers.hpp>

namespace helmflash::lut {
namespace {

using P = Property;

/// Adds viscosity and conductivity where the fluid has them.
std::vector<Property> with_transport(const Fluid& fluid, std::vector<Property> properties) {
  for (const P property : {P::mu, P::lambda}) {
    if (provides(fluid.definition(), property)) properties.push_back(property);
  }
  return properties;
}

/// A writer of CSV in which the fields go by other names.
auto csv_with(const std::array<std::string, 2>& axis_names, const std::vector<std::string>& names,
              bool takes_comments) {
  return [=](io::OutputFile& file, io::Grid grid, io::TableContext context) {
    for (std::size_t c = 0; c < grid.fields.info.size(); ++c) grid.fields.info[c].name = names[c];
    if (!takes_comments) context.title.clear();
    io::write_solver_csv(file, grid, axis_names, context);
  };
}

Solver openfoam(const Request& request) {
  for (const io::Axis& axis : request.axes) {
    if (axis.logarithmic || !axis.listed.empty())
      throw InputError("OpenFOAM's tables have evenly spaced axes only; use FIRST:LAST:COUNT");
  }
  const bool enthalpy = request.energy == P::h;
  return {Continuation(request.fluid, request.options).source({P::rho, request.energy, P::cp, P::cv, P::mu, P::lambda}),
          Scheme::bilinear,
          [M = request.fluid.definition().molar_mass](auto& file, const auto& grid, const auto& context) {
            io::write_openfoam(file, grid, M, context);
          },
          [=](const std::string& path) {
            return fmt::format(
                "// constant/physicalProperties (version 9: constant/thermophysicalProperties)\n"
                "thermoType\n{{\n    type            heRhoThermo;\n    mixture         pureMixture;\n    specie        "
                "  specie;\n"
                "    equationOfState rhoTabulated;\n    thermo          {}Tabulated;\n    transport       tabulated;\n"
                "    energy          {};\n}}\nmixture\n{{\n    #include \"{}\"\n}}\n"
                "// A state outside the table, or exactly on an upper bound, stops the solver.\n",
                enthalpy ? "h" : "e", enthalpy ? "sensibleEnthalpy" : "sensibleInternalEnergy", path);
          }};
}

Solver starccm(const Request& request) {
  const auto derive = [](const io::Fields& from, const Vector& T) {
    io::Fields to;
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

Solver moose(const Request& request) {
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

}  // namespace

Vector combined(const Vector& a, const Vector& b, const std::function<double(double, double)>& f) {
  Vector out(a.size());
  std::ranges::transform(a, b, out.begin(), f);
  return out;
}

Source transformed(Source source, const std::function<io::Fields(const io::Fields&, const Vector&)>& change) {
  return [source = std::move(source), change](const Vector& p, const Vector& T) {
    Values values = source(p, T);
    values.fields = change(values.fields, T);
    return values;
  };
}

Solver solver_for(const Request& request) {
  if (request.format == "openfoam") return openfoam(request);
  if (request.format == "rgp") return rgp_solver(request);
  return request.format == "moose" ? moose(request) : starccm(request);
}

}  // namespace helmflash::lut
