#include <fmt/format.h>

#include <array>
#include <helmflash/core/error.hpp>
#include <helmflash/core/names.hpp>
#include <helmflash/core/text.hpp>
#include <helmflash/core/variables.hpp>

namespace helmflash {
namespace {

struct Label {
  std::string_view name;
  std::string_view unit;
};

// In the order of enum Property.
constexpr auto labels = std::to_array<Label>({
    {"T", "K"},
    {"p", "Pa"},
    {"rho", "kg/m3"},
    {"h", "J/kg"},
    {"s", "J/(kg K)"},
    {"u", "J/kg"},
    {"g", "J/kg"},
    {"cv", "J/(kg K)"},
    {"cp", "J/(kg K)"},
    {"w", "m/s"},
    {"Q", "1"},
    {"phase", "1"},
    {"mu", "Pa s"},
    {"lambda", "W/(m K)"},
    {"sigma", "N/m"},
    {"Pr", "1"},
    {"h_vap", "J/kg"},
    {"Z", "1"},
    {"K_T", "Pa"},
    {"K_s", "Pa"},
    {"alpha_p", "1/K"},
    {"mu_JT", "K/Pa"},
    {"grueneisen", "1"},
    {"fundamental_derivative", "1"},
    {"phi", "1"},
    {"B", "m3/kg"},
    {"rho_spinodal_liquid", "kg/m3"},
    {"p_spinodal_liquid", "Pa"},
    {"rho_spinodal_gas", "kg/m3"},
    {"p_spinodal_gas", "Pa"},
    {"unc_rho", "%"},
    {"unc_cp", "%"},
    {"unc_w", "%"},
    {"unc_mu", "%"},
    {"unc_lambda", "%"},
    {"ar_00", "1"},
    {"ar_10", "1"},
    {"ar_01", "1"},
    {"ar_20", "1"},
    {"ar_11", "1"},
    {"ar_02", "1"},
    {"ar_30", "1"},
    {"ar_21", "1"},
    {"ar_12", "1"},
    {"ar_03", "1"},
    {"a0_00", "1"},
    {"a0_10", "1"},
    {"a0_20", "1"},
    {"a0_30", "1"},
    {"nu", "m2/s"},
    {"unc_p", "%"},
    {"unc_h", "%"},
    {"unc_s", "%"},
    {"unc_h_vap", "%"},
});
static_assert(labels.size() == std::size_t(Property::unc_h_vap) + 1);

// In the same order, from Y on.
constexpr auto mixture_labels = std::to_array<Label>({
    {"Y", "1"},
    {"Y_liquid", "1"},
    {"Y_gas", "1"},
    {"h_partial", "J/kg"},
    {"h_partial_with", "J/kg"},
    {"rho_liquid", "kg/m3"},
    {"rho_gas", "kg/m3"},
    {"mu_liquid", "Pa s"},
    {"mu_gas", "Pa s"},
    {"lambda_liquid", "W/(m K)"},
    {"lambda_gas", "W/(m K)"},
    {"second_liquid", "1"},
    {"rho_second_liquid", "kg/m3"},
    {"Y_second_liquid", "1"},
    {"Q_molar", "1"},
});
static_assert(mixture_labels.size() == int(Property::Q_molar) - int(Property::Y) + 1);

// In lower case, without blanks, hyphens and underscores.
constexpr auto long_names = std::to_array<std::pair<Property, std::string_view>>({
    {Property::T, "temperature"},
    {Property::p, "pressure"},
    {Property::rho, "density massdensity"},
    {Property::h, "enthalpy specificenthalpy"},
    {Property::s, "entropy specificentropy"},
    {Property::u, "internalenergy specificinternalenergy"},
    {Property::g, "gibbsenergy gibbsfreeenergy"},
    {Property::cv, "cv isochoricheatcapacity"},
    {Property::cp, "cp isobaricheatcapacity heatcapacity specificheat specificheatcapacity"},
    {Property::w, "speedofsound soundspeed"},
    {Property::Q, "quality vapourquality vaporquality"},
    {Property::mu, "viscosity dynamicviscosity"},
    {Property::nu, "kinematicviscosity"},
    {Property::lambda, "conductivity thermalconductivity"},
    {Property::sigma, "surfacetension"},
    {Property::Pr, "prandtl prandtlnumber"},
    {Property::h_vap, "latentheat heatofvaporization heatofvaporisation enthalpyofvaporization enthalpyofvaporisation"},
    {Property::Z, "compressibilityfactor"},
    {Property::K_T, "isothermalbulkmodulus bulkmodulusisothermal"},
    {Property::K_s, "bulkmodulus isentropicbulkmodulus adiabaticbulkmodulus bulkmodulusisentropic"},
    {Property::alpha_p, "expansivity thermalexpansion thermalexpansioncoefficient"},
    {Property::mu_JT, "joulethomson joulethomsoncoefficient"},
    {Property::phi, "fugacitycoefficient"},
});

constexpr int partial_count = variable_count * variable_count * variable_count;

/// A component's property still lacks its number.
Label label_of(Property property) {
  if (!is_of_mixture(property)) return labels.at(std::size_t(property));
  if (!is_of_component(property)) return mixture_labels.at(int(property) - int(Property::Y));
  switch (first_of(property)) {
    case Property::x_liquid_1: return {"x_liquid_", "1"};
    case Property::x_gas_1: return {"x_gas_", "1"};
    case Property::x_second_liquid_1: return {"x_second_liquid_", "1"};
    default: return {"ln_phi_", "1"};
  }
}

std::optional<Property> find_of_mixture(std::string_view name) {
  for (auto code = int(Property::Y); code < int(Property::first_partial); ++code) {
    if (is_valid(Property(code)) && name_of(Property(code)) == name) return Property(code);
  }
  return std::nullopt;
}

std::string bracketed(std::string_view unit) {
  return unit.find('/') == std::string_view::npos ? std::string(unit) : fmt::format("({})", unit);
}

std::optional<Property> find_partial(std::string_view name) {
  for (int code = 0; code < partial_count; ++code) {
    const auto candidate = Property(int(Property::first_partial) + code);
    if (!is_valid(candidate)) continue;
    const auto [of, by, constant] = variables_of(candidate);
    const auto long_form = fmt::format("d({})/d({})|{}", name_of(of), name_of(by), name_of(constant));
    if (name == name_of(candidate) || name == long_form) return candidate;
  }
  return std::nullopt;
}

}  // namespace

std::string name_of(Property property) {
  if (is_of_component(property)) return fmt::format("{}{}", label_of(property).name, component_of(property) + 1);
  if (!is_partial(property)) return std::string(label_of(property).name);
  const auto [of, by, constant] = variables_of(property);
  return fmt::format("d{}_d{}_{}", label_of(of).name, label_of(by).name, label_of(constant).name);
}

std::string_view name_of(Status status) {
  constexpr std::array<std::string_view, status_count> names{"ok",    "extrapolated",  "out_of_range",
                                                             "solid", "invalid_input", "not_converged"};
  return names.at(std::size_t(status));
}

std::string_view name_of(Phase phase) {
  constexpr std::array<std::string_view, phase_count> names{"liquid", "gas", "supercritical", "two_phase",
                                                            "three_phase"};
  return names.at(std::size_t(phase));
}

std::string name_of(Inputs inputs) {
  return fmt::format("{},{}", name_of(variables_of(inputs).x), name_of(variables_of(inputs).y));
}

std::string unit_of(Property property) {
  if (!is_partial(property)) return std::string(label_of(property).unit);
  const auto variables = variables_of(property);
  return bracketed(label_of(variables.of).unit) + "/" + bracketed(label_of(variables.by).unit);
}

std::vector<Property> named_properties() {
  std::vector<Property> all(labels.size());
  for (std::size_t i = 0; i < all.size(); ++i) all[i] = Property(i);
  return all;
}

bool is_valid(Property property) {
  if (is_of_component(property)) return component_of(property) < max_components;
  if (is_of_mixture(property)) return property <= Property::Q_molar;
  if (!is_partial(property)) return std::size_t(property) < labels.size();
  return int(property) < int(Property::first_partial) + partial_count &&
         variables_of(property).by != variables_of(property).constant;
}

std::optional<Property> find_property(std::string_view name) {
  for (std::size_t i = 0; i < labels.size(); ++i) {
    if (labels[i].name == name) return Property(i);
  }
  const std::string key = squeezed(name);
  for (const auto& [property, words] : long_names) {
    if (is_one_of(key, words)) return property;
  }
  return name.starts_with('d') ? find_partial(name) : find_of_mixture(name);
}

Property parse_property(std::string_view name) {
  if (const auto property = find_property(name)) return *property;
  std::string known;
  for (const Label& label : labels) known += fmt::format("{}{}", known.empty() ? "" : " ", label.name);
  std::string of_mixtures;
  for (const Label& label : mixture_labels) of_mixtures += fmt::format("{} ", label.name);
  throw InputError(
      fmt::format("unknown property '{}'; known: {}, long names such as density, derivatives such as dp_drho_T, and "
                  "for a mixture {}x_liquid_1 x_gas_1 x_second_liquid_1 ln_phi_1",
                  name, known, of_mixtures));
}

std::optional<InputOrder> find_inputs(Property first, Property second) {
  for (int i = 0; i < inputs_count; ++i) {
    const auto [x, y] = variables_of(Inputs(i));
    if (x == first && y == second) return InputOrder{Inputs(i), false};
    if (x == second && y == first) return InputOrder{Inputs(i), true};
  }
  return std::nullopt;
}

InputOrder inputs_for(Property first, Property second) {
  if (const auto order = find_inputs(first, second)) return *order;
  std::string known;
  for (int i = 0; i < inputs_count; ++i) known += fmt::format(" ({})", name_of(Inputs(i)));
  throw InputError(
      fmt::format("({},{}) is not an input pair; the pairs are{}", name_of(first), name_of(second), known));
}

std::vector<Property> default_properties(Inputs inputs) {
  using P = Property;
  std::vector<Property> chosen{P::T, P::p, P::rho, P::h, P::s, P::u, P::cv, P::cp, P::w, P::Q, P::phase};
  std::erase_if(chosen, [&](Property p) { return is_given(inputs, p) || (p == P::Q && inputs == Inputs::T_p); });
  return chosen;
}

Branch parse_branch(std::string_view name) {
  if (name == "liquid") return Branch::liquid;
  if (name == "gas") return Branch::gas;
  if (name == "equilibrium") return Branch::equilibrium;
  throw InputError(fmt::format("unknown phase '{}'; use liquid or gas", name));
}

}  // namespace helmflash
