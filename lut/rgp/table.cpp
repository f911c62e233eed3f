// Ansys' RGP: nine (T, p) tables, the curve at which the solver clips them, and the saturation table.
#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <helmflash/lut/rgp/file.hpp>
#include <helmflash/lut/solvers.hpp>

namespace helmflash::lut {
namespace {

using P = Property;

const std::vector<Property> base_properties{P::h, P::w, P::rho, P::cv, P::cp, P::K_T, P::s, P::mu, P::lambda};

Fields in_volume(Fields fields, const Vector& /*T*/) {
  fields.info[5] = {"dp_dv_T", "", false, ""};
  fields.values[5] =
      combined(fields.values[2], fields.values[5], [](double rho, double modulus) { return -rho * modulus; });
  fields.info[2] = {"v", "m3/kg", false, ""};
  for (double& value : fields.values[2]) value = 1 / value;
  return fields;
}

std::string material_name(const std::string& fluid) {
  std::string name;
  for (const unsigned char c : std::string_view(fluid).substr(fluid.starts_with("n-") ? 2 : 0)) {
    if (std::isalnum(c) != 0 && name.size() < 8) name += char(std::toupper(c));
  }
  return name.empty() ? "FLUID" : name;
}

/// Below pc the curve is the end of the table's phase: saturation, or the end of its metastable states.
/// Above pc it is the critical isotherm, as the CFX Modeling Guide (12.2.1) assumes.
void add_clip_curve(const Request& request, const Grid& grid, RgpMaterial& material) {
  const Continuation continuation(request.fluid, request.options);
  const Vector& pressures = grid.nodes[0];
  const FixedPoints fixed = request.fluid.fixed_points();
  Options on_branch = request.options;
  on_branch.extrapolate = true;
  if (on_branch.phase == Branch::equilibrium) {
    const bool liquid = value_at(request.fluid, Inputs::T_p, grid.nodes[1].front(), pressures.front(), P::phase,
                                 on_branch) == double(Phase::liquid);
    on_branch.phase = liquid ? Branch::liquid : Branch::gas;
  }
  const double Q = on_branch.phase == Branch::liquid ? 0 : 1;
  for (const double p : pressures) {
    const double limit = request.options.phase == Branch::equilibrium ? value_at(request.fluid, Inputs::p_Q, p, Q, P::T)
                                                                      : continuation.limit_T(p);
    material.clip_T.push_back(p >= fixed.p_critical ? fixed.T_critical : std::fmax(limit, fixed.T_triple));
  }
  material.at_clip =
      in_volume(Continuation(request.fluid, on_branch).source(base_properties)(pressures, material.clip_T).fields, {});
}

void add_saturation_table(const Request& request, std::size_t count, RgpMaterial& material) {
  const FixedPoints fixed = request.fluid.fixed_points();
  // It stops short of the critical point, where cp is infinite. A blend's liquid is that of its bubble line, which also
  // gives p, and its gas that of its dew line.
  material.saturation_T = io::Axis{P::T, fixed.T_triple, 0.9995 * fixed.T_critical, count, false, {}}.nodes();
  const Source source =
      exact_source(request.fluid, {P::T, P::Q},
                   {P::h, P::cp, P::rho, partial(P::rho, P::p, P::T), P::s, P::cv, P::w, P::mu, P::lambda}, {});
  material.saturation_p = request.fluid.eval(Inputs::T_Q, material.saturation_T, Vector(count, 0), {P::p}).columns[0];
  material.liquid = source(material.saturation_T, Vector(count, 0)).fields;
  material.gas = source(material.saturation_T, Vector(count, 1)).fields;
}

RgpMaterial make_material(const Request& request, const Grid& grid) {
  const FluidDefinition& fluid = request.fluid.definition();
  const FixedPoints fixed = request.fluid.fixed_points();
  RgpMaterial material;
  material.name = material_name(fluid.name);
  material.description = material.name + " from helmflash";
  material.gas_constant = fluid.specific_gas_constant();
  material.p_critical = fixed.p_critical;
  material.T_critical = fixed.T_critical;
  material.p_triple = fixed.p_triple;
  material.T_triple = fixed.T_triple;
  add_clip_curve(request, grid, material);
  add_saturation_table(request, std::max<std::size_t>(grid.nodes[1].size(), 400), material);
  for (const Fields* fields : {&material.at_clip, &material.liquid, &material.gas}) {
    for (const Vector& values : fields->values) {
      if (!std::ranges::all_of(values, [](double value) { return std::isfinite(value); }))
        throw InputError(fluid.name + " has no answer on part of the saturation curve that an RGP file needs");
    }
  }
  return material;
}

}  // namespace

Solver rgp_solver(const Request& request) {
  return {transformed(Continuation(request.fluid, request.options).source(base_properties), in_volume),
          // The Modeling Guide (12.2.2) backs T out of the bilinear table.
          {.inverted = {"h", "s"}},
          [request](auto& file, const auto& grid, const auto& context) {
            write_rgp(file, grid, make_material(request, grid), context);
          },
          [name = material_name(request.fluid.definition().name)](const std::string& path) {
            return fmt::format(
                "CFX: Material > Material Properties > Option: Table; Table Format: TASCflow RGP\n  Table Name: {0}\n  "
                "Component Name: {1}\n"
                "Fluent: for each material property choose rgp-table, with the file {0} and the data set {1}\n",
                path, name);
          }};
}

}  // namespace helmflash::lut
