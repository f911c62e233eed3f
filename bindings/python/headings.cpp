#include "headings.hpp"

#include <fmt/format.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <helmflash/core/variables.hpp>
#include <helmflash/io/headings/candidates.hpp>
#include <helmflash/io/headings/outputs.hpp>
#include <helmflash/io/headings/species_headings.hpp>
#include <helmflash/kernels/fluid.hpp>

namespace helmflash {
namespace {

using Values = nanobind::ndarray<double, nanobind::ndim<1>, nanobind::c_contig, nanobind::device::cpu>;

/// The property's own name, and the factor and offset of its unit.
std::tuple<std::string, double, double> output_of(const std::string& text, const Fluid& fluid) {
  const io::Output output = io::parse_output(text, fluid.definition().molar_mass, fluid.mixture() != nullptr);
  return {name_of(output.property), output.to_si.factor, output.to_si.offset};
}

std::string unit_of_output(const std::string& text) {
  const io::Output output = io::parse_output(text, 1, true);
  return output.unit.empty() ? unit_of(output.property) : output.unit;
}

/// What an array holds that was passed as `name`, by its unit and the words of its attributes: the input's name, which
/// is X or Q_molar for a fraction by mole, and the factor and offset to SI.
std::tuple<std::string, double, double> input_of(const std::string& name, const std::string& unit,
                                                 const std::string& remarks, double molar_mass) try {
  const Property variable = name == "X" ? Property::Y : as_input(parse_property(name));
  const io::Sense sense = io::sense_in_words(remarks, variable);
  if (sense < io::Sense::unsaid || !io::unknown_qualifier_in(remarks).empty()) {
    throw InputError(
        fmt::format("its attributes call it '{}'; pass the fluid's static, absolute value as plain numbers", remarks));
  }
  if (!io::basis_of(variable)) {
    const io::Conversion to_si = io::parse_unit(unit, variable, molar_mass);
    return {name, to_si.factor, to_si.offset};
  }
  const auto fraction = io::find_fraction_unit(unit);
  if (!fraction) io::parse_unit(unit, variable, molar_mass);
  const bool is_named_molar = name == "X" || name == "Q_molar";
  const Basis named = is_named_molar ? Basis::mole : Basis::mass;
  const std::optional<Basis> in_words = io::basis_in_words(remarks);
  const Basis said = fraction.value_or(io::FractionUnit{}).basis.value_or(in_words.value_or(named));
  if (in_words.value_or(said) != said)
    throw InputError(fmt::format("it is in '{}', but its attributes call it '{}'", unit, remarks));
  if (is_named_molar && said == Basis::mass) throw InputError("it is by mass; pass it as " + name_of(variable));
  if (said == Basis::volume && name != "X") {
    throw InputError(variable == Property::Y
                         ? "it is a fraction by volume. If that is the mole fraction, as in an ideal gas, pass it as X"
                         : "it is a fraction by volume, and Q is the gas's share of the mass");
  }
  return {said == Basis::mass       ? name
          : variable == Property::Y ? "X"
                                    : "Q_molar",
          fraction.value_or(io::FractionUnit{}).to_si.factor, 0};
} catch (const InputError& error) {
  throw InputError(fmt::format("{}: {}", name, error.what()));
}

/// In place, from the first stream's mole fractions.
void to_mass_fractions(const Fluid& fluid, const Values& fractions) {
  if (!has_two_streams(fluid.definition())) throw InputError(fluid.definition().name + " takes no X");
  for (double& value : std::span(fractions.data(), fractions.size()))
    value = io::mass_fraction_from(*fluid.definition().mixture, value);
}

/// The unit in a heading such as "p [bar]", or "".
std::string unit_in_heading(const std::string& heading, const std::string& name) {
  const auto known = io::parse_heading(heading);
  return known ? known->unit : std::string(io::unit_in(heading, name == "X" ? Property::Y : parse_property(name)));
}

io::InputChoice choose_among_arrays(const std::vector<std::string>& names, const std::string& wishes,
                                    const Fluid& fluid, std::optional<double> gauge, std::optional<double> kinematic,
                                    const std::string& rest, const std::string& origin) {
  std::vector<io::Label> labels;
  labels.reserve(names.size());
  for (const std::string& name : names) labels.push_back({name});
  const FluidDefinition& definition = fluid.definition();
  return io::choose_inputs(labels,
                           {.molar_mass = definition.molar_mass,
                            .inputs = io::parse_wishes(wishes),
                            .gauge = gauge,
                            .kinematic = kinematic,
                            .fluid = definition.name,
                            .mixture = definition.mixture,
                            .rest = rest},
                           origin, io::Author::solver);
}

std::vector<std::pair<std::size_t, std::string>> chosen_columns(const io::InputChoice& choice) {
  std::vector<std::pair<std::size_t, std::string>> columns;
  columns.reserve(choice.columns.size());
  for (const io::InputColumn& column : choice.columns) columns.emplace_back(column.index, name_of(column.variable));
  return columns;
}

/// In place, and as the command does it.
void inputs_to_si(const io::InputChoice& choice, const std::vector<Values>& inputs, const std::string& origin) {
  std::vector<std::span<double>> values;
  for (std::size_t k = 0; k < choice.columns.size(); ++k)
    choice[k].to_si.apply(values.emplace_back(inputs.at(k).data(), inputs[k].size()));
  choice.finish(values, 0, origin);
}

}  // namespace

void bind_headings(nanobind::module_& module) {
  using nanobind::arg;
  nanobind::class_<io::InputChoice>(module, "InputChoice")
      .def_ro("notes", &io::InputChoice::notes)
      .def("columns", chosen_columns)
      .def("to_si", inputs_to_si);
  module.def("choose_inputs", choose_among_arrays, arg(), arg(), arg(), arg().none(), arg().none(), arg(), arg());
  module.def("output", output_of);
  module.def("unit", unit_of_output,
             "The unit of an output: unit(\"rho\") is \"kg/m3\", and unit(\"rho[g/cm3]\") is \"g/cm3\".");
  module.def("input", input_of);
  module.def("to_mass_fractions", to_mass_fractions);
  module.def("unit_in_heading", unit_in_heading);
}

}  // namespace helmflash
