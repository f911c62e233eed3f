// What the multi-fluid model needs to know of each two fluids. docs/mixture-model.md gives the formulas and the file.
#pragma once

#include <helmflash/core/definition.hpp>
#include <span>

namespace helmflash {

inline constexpr std::string_view pair_file_format = "helmflash-pairs";
inline constexpr int pair_file_version = 1;
inline constexpr int max_departure_terms = 12;

/// n delta^d tau^t exp(-delta^l), without the exponential where l = 0, or
/// n delta^d tau^t exp(-eta (delta - epsilon)^2 - beta (delta - gamma))
struct DepartureTerm {
  double n = 0;
  int d = 0;
  double t = 0;
  int l = 0;
  double eta = 0, epsilon = 0, beta = 0, gamma = 0;
};

/// Whose numbers they are: a paper's, a fit to measurements, or a guess that no measurement has checked.
enum class PairKind { published, fitted, estimate };

struct BinaryPair {
  std::string first, second;  ///< Swapping them inverts both betas.
  double betaT = 1, gammaT = 1, betaV = 1, gammaV = 1;
  double F = 0;
  std::vector<DepartureTerm> departure = {};
  PairKind kind = PairKind::fitted;
  std::string source = {};
  std::string deviation = {};  ///< From measurements, in words.
};

std::string_view name_of(PairKind kind);

/// Reads the text of a pair file. A wrong one is refused with `origin`, the field and the reason.
std::vector<BinaryPair> parse_pairs(std::string_view text, const std::string& origin);
/// The text that `parse_pairs` reads back exactly.
std::string format_pairs(std::span<const BinaryPair> pairs);

/// Where two are for the same fluids, the first is the default.
const std::vector<BinaryPair>& builtin_pairs();

/// The pairs of a file, or for "published" the built-in ones of that kind. None for "".
std::vector<BinaryPair> load_pairs(const std::string& path);

/// The pair for these two, in their order: the first in `preferred`, or else the built-in one.
std::optional<BinaryPair> find_pair(const FluidDefinition& first, const FluidDefinition& second,
                                    std::span<const BinaryPair> preferred);
/// The same, or for two liquid fuels Lorentz and Berthelot's rule. Throws an InputError for any others.
BinaryPair pair_for(const FluidDefinition& first, const FluidDefinition& second, std::span<const BinaryPair> preferred);

/// What a user must be told wherever the pair is used; "" for most.
std::string caveat_of(const BinaryPair& pair);

/// Whether the fluid may form a second liquid with a fuel.
bool may_demix(const FluidDefinition& fluid);

/// The name under which a fluid's pairs are listed: that of the built-in fluid of the same substance, if there is one.
std::string substance_of(const std::string& name);

}  // namespace helmflash
