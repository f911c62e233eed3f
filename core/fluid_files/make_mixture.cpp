// From streams to a mixture: its fractions, its pairs and its range.
#include <fmt/format.h>

#include <algorithm>
#include <helmflash/core/error.hpp>
#include <helmflash/core/fluid_file.hpp>
#include <helmflash/core/mixture.hpp>
#include <helmflash/core/reference/fluid.hpp>
#include <numeric>

namespace helmflash {
namespace {

void check_fractions(const Stream& stream) {
  double sum = 0;
  for (const auto& [fluid, fraction] : stream.shares) {
    if (!(fraction >= 0 && std::isfinite(fraction)))
      throw InputError(fmt::format("the fraction of {} is {}; it must be 0 or more", fluid.name, fraction));
    if (fluid.glide || fluid.mixture)
      throw InputError(fluid.name + " is itself a mixture, and cannot be a component; give its components instead");
    sum += fraction;
  }
  // Three printed digits may not add up.
  if (std::abs(sum - 1) > 1.5e-3 && std::abs(sum - 100) > 0.15)
    throw InputError(fmt::format("the fractions add up to {:.6g}; they must add up to 1, or to 100", sum));
}

/// In mol/m3. For gases, fractions by volume are those by mole.
std::vector<double> concentrations_for_volume(const Stream& stream) {
  std::vector<double> liquids;
  std::string gas;
  for (const Share& share : stream.shares) {
    const reference::Fluid<double> pure(share.fluid);
    const auto state = pure.flash(Inputs::T_p, conventions::gost_T, conventions::normal_pressure);
    if (state.status != Status::ok)
      throw InputError(share.fluid.name + " has no volume at 298.15 K and 101325 Pa; give fractions by mole or mass");
    if (Phase(pure.property(state, Property::phase)) == Phase::liquid) {
      liquids.push_back(state.rho / share.fluid.molar_mass);
    } else {
      gas = share.fluid.name;
    }
  }
  if (!gas.empty() && !liquids.empty())
    throw InputError(gas + " is a gas, so its volume cannot be set against a liquid's; give fractions by mole or mass");
  liquids.resize(stream.shares.size(), 1);
  return liquids;
}

/// Adds the stream's components, and returns its mole fractions of all so far.
std::vector<double> add_stream(const Stream& stream, MixtureDefinition& mixture) {
  check_fractions(stream);
  const std::vector<double> per_volume =
      stream.basis == Basis::volume ? concentrations_for_volume(stream) : std::vector<double>();
  std::vector<double> x(mixture.components.size());
  for (std::size_t k = 0; k < stream.shares.size(); ++k) {
    const auto& [fluid, fraction] = stream.shares[k];
    const auto is_same = [&, name = fluid.name](const FluidDefinition& other) { return other.name == name; };
    if (std::ranges::any_of(mixture.components, is_same))
      throw InputError(fluid.name + " is there twice; a fluid may be in one stream only, and once");
    mixture.components.push_back(fluid);
    x.push_back(stream.basis == Basis::mass     ? fraction / fluid.molar_mass
                : stream.basis == Basis::volume ? fraction * per_volume[k]
                                                : fraction);
  }
  const double sum = std::accumulate(x.begin(), x.end(), 0.0);
  for (double& fraction : x) fraction /= sum;
  return x;
}

std::string name_of_stream(const Stream& stream, const MixtureDefinition& mixture, std::size_t offset,
                           const std::vector<double>& x) {
  if (!stream.name.empty()) return stream.name;
  if (stream.shares.size() == 1) return stream.shares[0].fluid.name;
  std::vector<std::string> parts;
  for (std::size_t i = offset; i < offset + stream.shares.size(); ++i)
    parts.push_back(fmt::format("{}:{:.6g}", mixture.components[i].name, x[i]));
  return fmt::format("{}", fmt::join(parts, "+"));
}

void link_components(std::span<const BinaryPair> preferred, MixtureDefinition& mixture) {
  for (int j = 0; j < std::ssize(mixture.components); ++j) {
    for (int i = 0; i < j; ++i) {
      if (mixture.fraction_of(i) == 0 || mixture.fraction_of(j) == 0) {
        // Only the absent one's fugacity coefficient would use the pair.
        mixture.links.push_back(
            {i, j, find_pair(mixture.components[i], mixture.components[j], preferred).value_or(BinaryPair())});
        continue;
      }
      const BinaryPair pair = pair_for(mixture.components[i], mixture.components[j], preferred);
      mixture.links.push_back({i, j, pair});
      const std::string line = fmt::format("{} + {}: {}", pair.first, pair.second, pair.source);
      mixture.source += " " + line + (line.ends_with('.') ? "" : ".");
      if (std::string caveat = caveat_of(pair); !caveat.empty()) mixture.notes.push_back(std::move(caveat));
    }
  }
}

/// A misspelt name in a pair file would otherwise leave the built-in pair at work, unseen.
void check_given_pairs(std::span<const BinaryPair> given, MixtureDefinition& mixture) {
  const auto is_component = [&](const std::string& name) {
    return std::ranges::any_of(
        mixture.components, [&](const FluidDefinition& own) { return substance_of(own.name) == substance_of(name); });
  };
  const auto is_used = [&](const BinaryPair& pair) { return is_component(pair.first) && is_component(pair.second); };
  const auto is_own = [](const BinaryPair& pair) { return pair.kind != PairKind::published; };
  if (std::ranges::any_of(given, is_own) && std::ranges::none_of(given, is_used))
    throw InputError(fmt::format("none of the given pairs is for two components of {}; the first is for {} + {}",
                                 mixture.name, given[0].first, given[0].second));
  for (const BinaryPair& pair : given) {
    for (const std::string& name : {pair.first, pair.second}) {
      if (!builtin_synonym_of(name).empty() || is_component(name)) continue;
      mixture.notes.push_back(
          fmt::format("the given pair {} + {} is not used: '{}' is neither a component nor a built-in fluid",
                      pair.first, pair.second, name));
      break;
    }
  }
}

void set_range(MixtureDefinition& mixture) {
  mixture.p_max = conventions::highest_mixture_pressure;
  for (std::size_t i = 0; i < mixture.components.size(); ++i) {
    const FluidDefinition& fluid = mixture.components[i];
    if (mixture.fraction_of(i) == 0) continue;
    if (mixture.fraction_of(i) > conventions::largest_trace) mixture.T_min = std::max(mixture.T_min, fluid.T_triple);
    mixture.T_max = std::max(mixture.T_max, fluid.T_max);
    mixture.p_max = std::min(mixture.p_max, fluid.p_max);
  }
  mixture.T_max = std::min({mixture.T_max, conventions::hottest_mixture, hottest_of(mixture).state});
  if (mixture.T_min >= mixture.T_max) throw InputError(mixture.name + ": the components have no temperature in common");
}

}  // namespace

MixtureDefinition make_mixture(const Stream& first, const std::optional<Stream>& second,
                               const MixtureOptions& options) {
  const std::size_t count = first.shares.size() + (second ? second->shares.size() : 0);
  if (count < 2 || count > max_components)
    throw InputError(fmt::format("a mixture has 2 to {} components, and this one has {}", max_components, count));
  MixtureDefinition mixture;
  mixture.source = "The multi-fluid model of Kunz and Wagner, J. Chem. Eng. Data 57 (2012) 3032.";
  mixture.first = add_stream(first, mixture);
  mixture.name = mixture.first_name = name_of_stream(first, mixture, 0, mixture.first);
  if (!first.source.empty()) mixture.source += fmt::format(" {}: {}", first.name, first.source);
  if (second) {
    mixture.second = add_stream(*second, mixture);
    mixture.first.resize(count);
    mixture.second_name = name_of_stream(*second, mixture, first.shares.size(), mixture.second);
    mixture.name += " with " + mixture.second_name;
  }
  for (FluidDefinition& fluid : mixture.components)
    fluid.reference_state = options.reference_state.value_or(fluid.reference_state);
  link_components(options.pairs, mixture);
  check_given_pairs(options.pairs, mixture);
  set_range(mixture);
  return mixture;
}

}  // namespace helmflash
