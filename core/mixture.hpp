// A mixture as data: a blend of fixed composition, or two streams that each state mixes in its own proportion.
#pragma once

#include <helmflash/core/hot_gas.hpp>
#include <helmflash/core/pairs.hpp>
#include <helmflash/core/portability.hpp>

namespace helmflash {

/// What fractions are of. Volumes are the pure fluids', at 298.15 K and 101325 Pa.
enum class Basis { mole, mass, volume };

Basis parse_basis(std::string_view name);

struct Share {
  FluidDefinition fluid;
  double fraction = 1;
};

/// One fluid or a blend. The fractions add up to 1, or to 100.
struct Stream {
  std::vector<Share> shares;
  Basis basis = Basis::mole;
  std::string name = {};    ///< Of a named blend.
  std::string source = {};  ///< Likewise.
};

/// Whether the text names a blend, and not one fluid or its file.
bool is_blend(const std::string& text);

/// Takes a fluid, a named blend such as "diesel", or NAME:FRACTION+NAME:FRACTION.
Stream parse_stream(const std::string& text, Basis basis = Basis::mole);

struct MixtureDefinition {
  struct Link {
    int i, j;  ///< The components that are the pair's first and second.
    BinaryPair pair;
  };

  std::string name;
  std::string first_name;  ///< Of the first stream alone.
  std::string source;
  std::vector<FluidDefinition> components;  ///< The first stream's, then the second's.
  /// Each stream's mole fractions, of all components. A blend has no second.
  std::vector<double> first, second;
  std::vector<Link> links;  ///< One for each two components; see `has_pair`.
  /// The range of every state. One in which a component is absent, or only a trace, may have a wider one.
  double T_min = 0, T_max = 0, p_max = 0;
  std::vector<std::string> notes;  ///< The pairs' caveats. They go wherever the results go.
  std::string second_name = {};    ///< Of the second stream alone.

  bool has_two_streams() const { return !second.empty(); }
  /// A component's mole fraction in its own stream. At 0 it is absent.
  HELMFLASH_OWN_COPY double fraction_of(std::size_t i) const { return first[i] + (has_two_streams() ? second[i] : 0); }
  /// False for a link that only stands in for an absent component's missing pair.
  static bool has_pair(const Link& link) { return !link.pair.first.empty(); }
  double molar_mass(std::span<const double> x) const;
  /// With a mass fraction Y of the first stream. A blend ignores Y.
  std::vector<double> mole_fractions(double Y) const;
};

/// What a user may choose beyond the streams.
struct MixtureOptions {
  std::vector<BinaryPair> pairs = {};                  ///< These go before the built-in ones.
  std::optional<ReferenceState> reference_state = {};  ///< Of every component; without it, each keeps its own.
};

/// Throws an InputError for bad fractions, a fluid that is there twice, or two that are present and have no pair.
MixtureDefinition make_mixture(const Stream& first, const std::optional<Stream>& second = {},
                               const MixtureOptions& options = {});

/// From the text of each stream. A blend has "" for the second.
MixtureDefinition parse_mixture(const std::string& first, const std::string& second, Basis basis,
                                const MixtureOptions& options);

/// For code that takes a fluid. The molar mass of two streams is NaN, since it depends on Y.
FluidDefinition as_fluid(MixtureDefinition mixture);

/// The text of a pair file with all its pairs.
std::string pair_file_of(const MixtureDefinition& mixture);

/// For a mixture also Q, and for two streams each phase's Y and density and each stream's partial enthalpy. With a
/// component that may form a second liquid, also that liquid's share.
std::vector<Property> default_properties(const FluidDefinition& fluid, Inputs inputs);

/// Whether each state needs a Y.
inline bool has_two_streams(const FluidDefinition& fluid) { return fluid.mixture && fluid.mixture->has_two_streams(); }

/// Empty if the mixture has that property.
std::string why_not_provided(const MixtureDefinition& mixture, Property property);
/// Throws that as an InputError.
void require(const MixtureDefinition& mixture, Property property);

Hottest hottest_of(const MixtureDefinition& mixture);
std::string describe_range(const MixtureDefinition& mixture, bool extrapolated);

/// What a user is told once a component has been used above its own T_max.
std::string note_on_hot_component(const MixtureDefinition& mixture, std::size_t component);

}  // namespace helmflash
