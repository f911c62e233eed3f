// Which pair two fluids get.
#include <fmt/format.h>

#include <algorithm>
#include <helmflash/core/error.hpp>
#include <helmflash/core/fluid_file.hpp>
#include <helmflash/core/json_field.hpp>
#include <helmflash/core/pairs.hpp>
#include <helmflash/core/text.hpp>

namespace helmflash {
namespace {

/// Above every built-in gas, ammonia being the highest, and below every built-in liquid.
constexpr double hottest_gas_reducing_T = 420;

/// Only a built-in one is known for sure. A loaded one gets the wider warning, and the search for a second liquid.
bool is_alkane(const std::string& substance) {
  return substance.starts_with("n-") || is_one_of(substance, "iso-octane propane methane");
}

bool is_aromatic(const std::string& substance) { return is_one_of(substance, "toluene m-xylene"); }

bool is_polar(const std::string& substance) {
  return is_one_of(substance, "water methanol ethanol ammonia heavywater");
}

std::optional<BinaryPair> listed_pair(const std::string& first, const std::string& second,
                                      std::span<const BinaryPair> among) {
  for (BinaryPair pair : among) {
    const std::pair listed(substance_of(pair.first), substance_of(pair.second));
    if (listed == std::pair(first, second)) return pair;
    if (listed != std::pair(second, first)) continue;
    pair.betaT = 1 / pair.betaT;
    pair.betaV = 1 / pair.betaV;
    return pair;
  }
  return std::nullopt;
}

}  // namespace

std::string substance_of(const std::string& name) {
  const std::string builtin = builtin_synonym_of(name);
  return builtin == "n-tridecane-huber2011" ? "n-tridecane" : builtin.empty() ? squeezed(name) : builtin;
}

const std::vector<BinaryPair>& builtin_pairs() {
  static const std::vector<BinaryPair> pairs = parse_pairs(
#include <helmflash/embedded_pairs.inc>
      , "the built-in pairs");
  return pairs;
}

std::vector<BinaryPair> load_pairs(const std::string& path) {
  if (path.empty()) return {};
  if (path != name_of(PairKind::published)) return parse_pairs(read_small_file(path), path);
  std::vector<BinaryPair> pairs = builtin_pairs();
  std::erase_if(pairs, [](const BinaryPair& pair) { return pair.kind != PairKind::published; });
  return pairs;
}

std::optional<BinaryPair> find_pair(const FluidDefinition& first, const FluidDefinition& second,
                                    std::span<const BinaryPair> preferred) {
  for (const auto among : {preferred, std::span<const BinaryPair>(builtin_pairs())}) {
    std::optional<BinaryPair> pair = listed_pair(substance_of(first.name), substance_of(second.name), among);
    if (!pair) continue;
    pair->first = first.name;
    pair->second = second.name;
    return pair;
  }
  return std::nullopt;
}

BinaryPair pair_for(const FluidDefinition& first, const FluidDefinition& second,
                    std::span<const BinaryPair> preferred) {
  if (const auto pair = find_pair(first, second, preferred)) return *pair;
  const std::string a = substance_of(first.name);
  const std::string b = substance_of(second.name);
  if (std::min(a, b) == "methanol" && std::max(a, b) == "n-tetradecane") {
    throw InputError(
        "the published pair for n-tetradecane + methanol is refused: it puts the bubble pressure 75 times below "
        "Raoult's law, where it must lie above; give your own in a pair file (--pairs), which `helmflash fit` makes "
        "from bubble points");
  }
  const bool has_gas = std::min(first.T_reducing, second.T_reducing) < hottest_gas_reducing_T;
  if (has_gas || is_polar(a) || is_polar(b)) {
    throw InputError(
        fmt::format("there is no pair for {} + {}, and a combining rule would be far off for {}; give its parameters "
                    "in a pair file "
                    "(--pairs), which `helmflash fit` makes from bubble points",
                    first.name, second.name, has_gas ? "a gas" : "a polar fluid"));
  }
  BinaryPair pair{.first = first.name, .second = second.name, .kind = PairKind::estimate};
  pair.source = is_alkane(a) && is_alkane(b)
                    ? "Lorentz and Berthelot's rule, which gives the density of liquid alkane blends to 0.03-0.6 %"
                    : "Lorentz and Berthelot's rule, which may put the density of unlike liquids 1-2 % off";
  const double ratio = std::max(first.T_reducing, second.T_reducing) / std::min(first.T_reducing, second.T_reducing);
  if (ratio > 1.15) pair.source += "; its bubble pressure may be a tenth or more too high";
  // The built-in fluids that it would split have pairs of their own.
  if (ratio > 1.2 && (builtin_synonym_of(first.name).empty() || builtin_synonym_of(second.name).empty()))
    pair.source += ", and it may split the cold liquid falsely";
  return pair;
}

std::string caveat_of(const BinaryPair& pair) {
  if (pair.kind == PairKind::estimate)
    return fmt::format("estimated pair {} + {}: {}", pair.first, pair.second, pair.source);
  const auto is_alcohol = [](const std::string& name) { return is_one_of(substance_of(name), "methanol ethanol"); };
  const auto is_fuel = [](const std::string& name) {
    return is_alkane(substance_of(name)) || is_aromatic(substance_of(name));
  };
  const bool is_gasohol =
      (is_alcohol(pair.first) && is_fuel(pair.second)) || (is_alcohol(pair.second) && is_fuel(pair.first));
  if (pair.kind != PairKind::published || !is_gasohol) return "";
  return fmt::format(
      "pair {} + {}: fitted to bubble points alone, so it may split the cold liquid falsely; --phase liquid keeps it "
      "whole",
      pair.first, pair.second);
}

bool may_demix(const FluidDefinition& fluid) {
  const std::string substance = substance_of(fluid.name);
  return !(is_alkane(substance) || is_aromatic(substance) || is_one_of(substance, "nitrogen oxygen hydrogen"));
}

}  // namespace helmflash
