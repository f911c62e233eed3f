#include <fmt/format.h>

#include <algorithm>
#include <helmflash/core/conventions.hpp>
#include <helmflash/core/error.hpp>
#include <helmflash/core/mixture.hpp>
#include <helmflash/core/names.hpp>
#include <helmflash/core/variables.hpp>

namespace helmflash {

double MixtureDefinition::molar_mass(std::span<const double> x) const {
  double sum = 0;
  for (std::size_t i = 0; i < components.size(); ++i) sum += x[i] * components[i].molar_mass;
  return sum;
}

std::vector<double> MixtureDefinition::mole_fractions(double Y) const {
  std::vector<double> x = first;
  if (has_two_streams()) {
    const double of_first = Y / molar_mass(first);
    const double of_second = (1 - Y) / molar_mass(second);
    for (std::size_t i = 0; i < x.size(); ++i)
      x[i] = (of_first * first[i] + of_second * second[i]) / (of_first + of_second);
  }
  for (double& fraction : x) fraction = std::max(fraction, conventions::least_fraction);
  return x;
}

FluidDefinition as_fluid(MixtureDefinition mixture) {
  FluidDefinition fluid;
  fluid.name = mixture.name;
  fluid.source = mixture.source;
  fluid.gas_constant = conventions::mixture_gas_constant;
  fluid.molar_mass = mixture.has_two_streams() ? NAN : mixture.molar_mass(mixture.first);
  fluid.T_triple = mixture.T_min;
  fluid.T_max = mixture.T_max;
  fluid.p_max = mixture.p_max;
  fluid.reference_state = ReferenceState::native;
  fluid.mixture = std::make_shared<const MixtureDefinition>(std::move(mixture));
  return fluid;
}

std::vector<Property> default_properties(const FluidDefinition& fluid, Inputs inputs) {
  using P = Property;
  std::vector<P> chosen = default_properties(inputs);
  if (fluid.mixture && inputs == Inputs::T_p) chosen.insert(chosen.end() - 1, P::Q);
  if (has_two_streams(fluid))
    chosen.insert(chosen.end(), {P::Y_liquid, P::Y_gas, P::rho_liquid, P::rho_gas, P::h_partial, P::h_partial_with});
  if (fluid.mixture && std::ranges::any_of(fluid.mixture->components, may_demix)) chosen.push_back(P::second_liquid);
  return chosen;
}

std::string pair_file_of(const MixtureDefinition& mixture) {
  std::vector<BinaryPair> pairs;
  for (const MixtureDefinition::Link& link : mixture.links) {
    if (MixtureDefinition::has_pair(link)) pairs.push_back(link.pair);
  }
  return format_pairs(pairs);
}

std::string why_not_provided(const MixtureDefinition& mixture, Property property) {
  using P = Property;
  if (!is_valid(property)) return fmt::format("{} is not the code of a property", int(property));
  const std::string name = name_of(property);
  if (is_of_component(property) && component_of(property) >= std::ssize(mixture.components))
    return fmt::format("there is no '{}': {} has {} components", name, mixture.name, mixture.components.size());
  for (const MixtureDefinition::Link& link : mixture.links) {
    if (!is_ln_phi(property) || MixtureDefinition::has_pair(link)) continue;
    const int own = component_of(property);
    const int other = link.i + link.j - own;
    if ((own == link.i || own == link.j) && mixture.fraction_of(other) > 0)
      return fmt::format("'{}' needs a pair for {} + {}, and there is none", name, mixture.components[own].name,
                         mixture.components[other].name);
  }
  const bool is_of_streams = (property >= P::Y && property <= P::h_partial_with) || property == P::Y_second_liquid;
  if (is_of_streams && !mixture.has_two_streams())
    return fmt::format("'{}' is for two streams, and {} is one blend", name, mixture.name);
  if (property == P::sigma || property == P::h_vap || (property >= P::fundamental_derivative && property < P::ar_00) ||
      (property > P::ar_02 && property < P::nu) || is_saturation_uncertainty(property))
    return fmt::format("'{}' is for pure fluids, and {} is a mixture", name, mixture.name);
  const auto is_one_of_these = [&](std::initializer_list<P> list) { return std::ranges::count(list, property) > 0; };
  for (std::size_t i = 0; i < mixture.components.size(); ++i) {
    const FluidDefinition& fluid = mixture.components[i];
    if (mixture.fraction_of(i) == 0) continue;
    const bool lacks_mu = !fluid.viscosity && is_one_of_these({P::mu, P::nu, P::Pr, P::mu_liquid, P::mu_gas});
    if (lacks_mu || (!fluid.conductivity && is_one_of_these({P::lambda, P::Pr, P::lambda_liquid, P::lambda_gas})))
      return fmt::format("{} has no {} model, which '{}' needs", fluid.name, lacks_mu ? "viscosity" : "conductivity",
                         name);
  }
  return "";
}

void require(const MixtureDefinition& mixture, Property property) {
  if (const std::string why = why_not_provided(mixture, property); !why.empty()) throw InputError(why);
}

Hottest hottest_of(const MixtureDefinition& mixture) {
  Hottest all{HUGE_VAL, HUGE_VAL, HUGE_VAL};
  for (std::size_t i = 0; i < mixture.components.size(); ++i) {
    if (mixture.fraction_of(i) == 0) continue;
    const Hottest own = hottest_of(mixture.components[i]);
    all = {std::min(all.state, own.state), std::min(all.viscosity, own.viscosity),
           std::min(all.conductivity, own.conductivity)};
  }
  return all;
}

std::string describe_range(const MixtureDefinition& mixture, bool extrapolated) {
  const Hottest hottest = hottest_of(mixture);
  const double T_high = extrapolated ? hottest.state : mixture.T_max;
  std::string text =
      fmt::format("{}{} covers {:.6g} to {} K, up to {} MPa", extrapolated ? "extrapolated, " : "", mixture.name,
                  mixture.T_min * (extrapolated ? conventions::extrapolated_cold_factor : 1), T_high,
                  mixture.p_max / 1e6 * (extrapolated ? conventions::extrapolated_p_factor : 1));
  if (why_not_provided(mixture, Property::mu).empty() && hottest.viscosity < T_high)
    text += fmt::format("; its viscosity ends at {} K", hottest.viscosity);
  if (why_not_provided(mixture, Property::lambda).empty() && hottest.conductivity < T_high)
    text += fmt::format("; its conductivity ends at {} K", hottest.conductivity);
  return text;
}

std::string note_on_hot_component(const MixtureDefinition& mixture, std::size_t component) {
  const FluidDefinition& fluid = mixture.components.at(component);
  return fmt::format("{} is used above its own highest temperature, {} K, so its equation is extrapolated there",
                     fluid.name, fluid.T_max);
}

}  // namespace helmflash
