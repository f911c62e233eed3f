// helmflash._core: flat arrays in and out. Broadcasting and conversions are in the Python package.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/variant.h>
#include <nanobind/stl/vector.h>

#include <algorithm>
#include <helmflash/core/variables.hpp>
#include <helmflash/io/system/part_file.hpp>
#include <helmflash/kernels/mixture.hpp>
#include <helmflash/kernels/mixture/phase.hpp>

#include "coolprop/bind.hpp"
#include "headings.hpp"
#include "interruptible.hpp"

namespace {

namespace nb = nanobind;
using namespace helmflash;

template <class T>
using Array = nb::ndarray<T, nb::ndim<1>, nb::c_contig, nb::device::cpu>;
using Names = std::pair<std::string, std::string>;

InputOrder order_of(const Names& given) {
  return inputs_for(as_input(parse_property(given.first)), as_input(parse_property(given.second)));
}

bool has_molar_Q(const Names& given) { return given.first == "Q_molar" || given.second == "Q_molar"; }

Fluid make_fluid(const std::string& name, const std::optional<std::string>& text,
                 const std::optional<std::string>& reference_state) {
  const auto zero = chosen_reference_state(reference_state.value_or(""));
  if (!text) return Fluid(name, zero);
  FluidDefinition definition = parse_fluid(*text, name);
  definition.reference_state = zero.value_or(definition.reference_state);
  return Fluid(definition);
}

/// A blend's text, or each fluid with its fraction; then the basis.
using StreamArgument = std::pair<std::variant<std::string, std::vector<std::pair<Fluid, double>>>, std::string>;

Stream stream_of(const StreamArgument& given) {
  const Basis basis = parse_basis(given.second);
  if (const auto* text = std::get_if<std::string>(&given.first)) return parse_stream(*text, basis);
  Stream stream{{}, basis};
  for (const auto& [fluid, fraction] : std::get<1>(given.first))
    stream.shares.push_back({fluid.definition(), fraction});
  return stream;
}

Fluid make_mixed(const StreamArgument& first, const std::optional<StreamArgument>& second, const std::string& pairs,
                 const std::optional<std::string>& reference_state) {
  const MixtureOptions options{pairs.empty() ? std::vector<BinaryPair>() : parse_pairs(pairs, "pairs"),
                               chosen_reference_state(reference_state.value_or(""))};
  return Fluid(
      Mixture(make_mixture(stream_of(first), second ? std::optional(stream_of(*second)) : std::nullopt, options)));
}

std::vector<std::string> notes_on_hot_components(const Fluid& fluid) {
  std::vector<std::string> notes;
  if (const Mixture* mixture = fluid.mixture()) {
    for (const std::size_t i : mixture->hot_components())
      notes.push_back(note_on_hot_component(mixture->definition(), i));
  }
  return notes;
}

/// Each component's name and molar mass, each stream's mole fractions, the pair file, the notes and the first stream's
/// name.
auto describe_mixture(const Fluid& fluid) {
  if (fluid.mixture() == nullptr) throw InputError(fluid.definition().name + " is a pure fluid");
  const MixtureDefinition& mixture = fluid.mixture()->definition();
  std::vector<std::pair<std::string, double>> components;
  for (const FluidDefinition& component : mixture.components)
    components.emplace_back(component.name, component.molar_mass);
  return std::tuple(components, mixture.first, mixture.second, pair_file_of(mixture), mixture.notes,
                    mixture.first_name);
}

template <class Number>
void eval(const Fluid& fluid, const Names& given, const Array<const Number>& x, const Array<const Number>& y,
          const Array<const Number>& Y, const std::vector<std::string>& names, const std::vector<Array<Number>>& out,
          const Array<std::uint8_t>& status, const std::string& phase, bool extrapolate, const std::string& backend,
          int threads) {
  const InputOrder order = order_of(given);
  std::vector<detail::ColumnOf<Number>> columns;
  for (std::size_t c = 0; c < names.size(); ++c)
    columns.push_back({parse_property(names[c]), {out.at(c).data(), out.at(c).size()}});
  std::span first(x.data(), x.size());
  std::span second(y.data(), y.size());
  if (order.swapped) std::swap(first, second);
  const std::span statuses(reinterpret_cast<Status*>(status.data()), status.size());
  Options options{parse_branch(phase), extrapolate, parse_backend(backend), threads};
  options.molar_Q = has_molar_Q(given);
  run_interruptibly(options, [&](const Options& own) {
    detail::eval_in<Number>(fluid, order.inputs, first, second, {Y.data(), Y.size()}, columns, statuses, own);
  });
}

/// Of a mixture with those mole fractions, in mol/m3.
double reducing_density(const Fluid& fluid, const std::vector<double>& fractions) {
  if (fluid.mixture() == nullptr || fractions.size() != fluid.mixture()->definition().components.size())
    throw InputError("a mixture needs a mole fraction for each fluid");
  double x[max_components] = {};
  std::ranges::transform(fractions, x, [](double one) { return std::max(one, conventions::least_present); });
  detail::Reducing<double, max_components> volume;
  detail::set_reducing(fluid.mixture()->model(), detail::of_volume, x, volume);
  return 1 / volume.value;
}

std::map<std::string, double> constants(const Fluid& fluid) {
  const FluidDefinition& d = fluid.definition();
  const FixedPoints f = fluid.fixed_points();
  return {{"molar_mass", d.molar_mass},
          {"gas_constant", d.gas_constant},
          {"T_reducing", d.T_reducing},
          {"rho_reducing", d.mass_rho_reducing()},
          {"T_critical", f.T_critical},
          {"p_critical", f.p_critical},
          {"rho_critical", f.rho_critical},
          {"T_triple", f.T_triple},
          {"p_triple", f.p_triple},
          {"T_max", d.T_max},
          {"p_max", d.p_max}};
}

std::vector<std::string> default_names(const Fluid& fluid, const Names& given) {
  std::vector<std::string> names;
  for (const Property property : default_properties(fluid.definition(), order_of(given).inputs))
    names.push_back(name_of(property));
  if (has_molar_Q(given)) names.emplace_back("Q");
  return names;
}

std::map<std::string, std::string> info() {
  const RuntimeInfo machine = runtime_info();
  return {{"kokkos", machine.kokkos_version},
          {"execution_space", machine.execution_space},
          {"instruction_set", std::string(name_of(machine.instruction_set))},
          {"threads", std::to_string(machine.threads)}};
}

}  // namespace

NB_MODULE(_core, module) {  // NOLINT(performance-unnecessary-value-param): nanobind's signature
  // A daemon thread may still hold a fluid at exit.
  nb::set_leak_warnings(false);
  nb::register_exception_translator([](const std::exception_ptr& thrown, void* /*payload*/) {
    try {
      std::rethrow_exception(thrown);
    } catch (const IoError& error) {
      PyErr_SetString(PyExc_OSError, error.what());
    }
  });
  nb::class_<Fluid>(module, "Fluid")
      .def_static("load", make_fluid, nb::arg("name"), nb::arg("text").none(), nb::arg("reference_state").none())
      .def_static("mix", make_mixed, nb::arg(), nb::arg().none(), nb::arg(), nb::arg().none())
      .def("describe_mixture", describe_mixture)
      .def("notes_on_hot_components", notes_on_hot_components)
      .def("default_properties", default_names)
      .def("eval", eval<double>)
      .def("eval_single", eval<float>)
      .def("constants", constants)
      .def("reducing_density", reducing_density)
      .def("to_json", [](const Fluid& fluid) { return format_fluid(fluid.definition()); })
      .def_prop_ro("name", [](const Fluid& fluid) { return fluid.definition().name; })
      .def_prop_ro("source", [](const Fluid& fluid) { return fluid.definition().source; })
      .def_prop_ro("omitted", [](const Fluid& fluid) { return fluid.definition().omitted; })
      .def_prop_ro("uncertainty_note", [](const Fluid& fluid) { return fluid.definition().uncertainty_note; });
  nb::class_<io::PartFile>(module, "PartFile")
      .def(nb::init<const std::string&>())
      .def_prop_ro("path", &io::PartFile::path);
  bind_headings(module);
  module.def("fluids", builtin_fluid_names, "The names of the built-in fluids.");
  module.def("builtin_name", builtin_name_of);
  module.def("builtin_names_field", builtin_names_field);
  module.def("is_blend", is_blend);
  module.def("pair_file", [](const std::string& path) { return format_pairs(load_pairs(path)); });
  module.def("info", info, "The Kokkos version, the execution space, the instruction set and the threads in use.");
  coolprop::bind(module);
  module.attr("statuses") = names_of<Status>(status_count);
  module.attr("phases") = names_of<Phase>(phase_count);
  module.attr("version") = HELMFLASH_VERSION;
}
