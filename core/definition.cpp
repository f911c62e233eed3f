#include <fmt/format.h>

#include <helmflash/core/definition.hpp>
#include <helmflash/core/error.hpp>
#include <helmflash/core/mixture.hpp>
#include <helmflash/core/names.hpp>
#include <helmflash/core/variables.hpp>

namespace helmflash {
namespace {

/// The model that `property` needs and the fluid lacks; empty if there is none.
std::string_view missing_model(const FluidDefinition& fluid, Property property) {
  using P = Property;
  if ((property == P::mu || property == P::nu || property == P::Pr) && !fluid.viscosity) return "viscosity model";
  if ((property == P::lambda || property == P::Pr) && !fluid.conductivity) return "conductivity model";
  if (property == P::sigma && fluid.surface_tension.empty()) return "surface tension model";
  if (property >= P::unc_rho && property <= P::unc_lambda && !fluid.uncertainty) return "uncertainty fields";
  if (is_saturation_uncertainty(property) && !(fluid.uncertainty && fluid.saturation_uncertainty))
    return "uncertainties along its saturation curve";
  return {};
}

}  // namespace

ReferenceState parse_reference_state(std::string_view name) {
  for (const auto state : {ReferenceState::gost, ReferenceState::nbp, ReferenceState::native}) {
    if (name == name_of(state)) return state;
  }
  throw InputError(fmt::format("unknown reference state '{}'; use gost, nbp or native", name));
}

std::optional<ReferenceState> chosen_reference_state(std::string_view name) {
  return name.empty() ? std::nullopt : std::optional(parse_reference_state(name));
}

std::string_view name_of(ReferenceState state) {
  constexpr std::array<std::string_view, 3> names{"gost", "nbp", "native"};
  return names.at(std::size_t(state));
}

bool provides(const FluidDefinition& fluid, Property property) {
  if (is_valid(property) && fluid.mixture) return why_not_provided(*fluid.mixture, property).empty();
  return is_valid(property) && !is_of_mixture(property) && missing_model(fluid, property).empty();
}

void require(const FluidDefinition& fluid, Property property) {
  if (!is_valid(property)) throw InputError(fmt::format("{} is not the code of a property", int(property)));
  if (fluid.mixture) return require(*fluid.mixture, property);
  if (is_of_mixture(property))
    throw InputError(
        fmt::format("'{}' is a property of mixtures, and {} is a pure fluid", name_of(property), fluid.name));
  const std::string_view missing = missing_model(fluid, property);
  if (missing.empty()) return;
  const bool transport = missing.starts_with("viscosity") || missing.starts_with("conductivity");
  const std::string why = transport && !fluid.omitted.empty() ? "; not supported in its file: " + fluid.omitted : "";
  throw InputError(fmt::format("{} has no {}, which '{}' needs{}", fluid.name, missing, name_of(property), why));
}

}  // namespace helmflash
