#include <fmt/format.h>

#include <filesystem>
#include <helmflash/core/error.hpp>
#include <helmflash/core/fluid_file.hpp>
#include <helmflash/core/json_field.hpp>
#include <helmflash/core/text.hpp>

namespace helmflash {
namespace {

struct EmbeddedFile {
  std::string_view name;
  std::string_view text;
};

constexpr auto embedded = std::to_array<EmbeddedFile>({
#include <helmflash/embedded_fluids.inc>
});

// As `squeezed` leaves them, and without a leading n. The last of each is its CAS number.
constexpr auto synonyms = std::to_array<std::pair<std::string_view, std::string_view>>({
    {"n-undecane", "undecane ундекан c11h24 c11 1120214"},
    {"n-dodecane", "dodecane додекан c12h26 c12 112403"},
    {"n-tridecane", "tridecane тридекан c13h28 c13 629505"},
    {"n-hexadecane", "hexadecane гексадекан cetane c16h34 c16 544763"},
});

}  // namespace

std::vector<std::string> builtin_fluid_names() {
  std::vector<std::string> names;
  names.reserve(embedded.size());
  for (const EmbeddedFile& file : embedded) names.emplace_back(file.name);
  return names;
}

std::string builtin_name_of(const std::string& name_or_path) {
  std::string name = lower_case(name_or_path);
  if (std::ranges::count(embedded, name, &EmbeddedFile::name) > 0) return name;
  std::error_code ignored;
  if (std::filesystem::exists(name_or_path, ignored) && !std::filesystem::is_directory(name_or_path, ignored))
    return "";
  name = squeezed(name);
  for (const std::string_view normal : {"normal", "n", "н"}) {
    if (name.starts_with(normal)) name.erase(0, normal.size());
  }
  for (const auto& [builtin, words] : synonyms) {
    if (is_one_of(name, words)) return std::string(builtin);
  }
  return "";
}

FluidDefinition load_fluid(const std::string& name_or_path) {
  const std::string name = builtin_name_of(name_or_path);
  for (const EmbeddedFile& file : embedded) {
    if (name == file.name) return parse_fluid(file.text, name);
  }
  std::error_code ignored;
  if (!std::filesystem::exists(name_or_path, ignored)) {
    throw InputError(fmt::format("'{}' is neither a fluid file nor a built-in fluid ({})", name_or_path,
                                 fmt::join(builtin_fluid_names(), ", ")));
  }
  return parse_fluid(read_small_file(name_or_path), name_or_path);
}

}  // namespace helmflash
