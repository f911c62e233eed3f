#include <fmt/format.h>

#include <filesystem>
#include <helmflash/core/error.hpp>
#include <helmflash/core/fluid_file.hpp>
#include <helmflash/core/json_field.hpp>
#include <helmflash/core/text.hpp>
#include <map>

namespace helmflash {
namespace {

struct EmbeddedFile {
  std::string_view name;
  std::string_view text;
  std::string_view names;  ///< Its field of that name, apart, so that a look-up need not parse every file.
};

constexpr auto embedded = std::to_array<EmbeddedFile>({
#include <helmflash/embedded_fluids.inc>
});

/// Each built-in fluid's synonyms, as `squeezed` leaves them.
const std::map<std::string, std::string_view>& synonyms() {
  // Never destroyed, because a daemon thread may still ask at exit.
  static const auto* const all = [] {
    auto* found = new std::map<std::string, std::string_view>;
    for (const EmbeddedFile& file : embedded) {
      for (const JsonField& word : JsonField::parse_utf8(file.names, std::string(file.name))["synonyms"].items())
        found->emplace(squeezed(word.text()), file.name);
    }
    return found;
  }();
  return *all;
}

}  // namespace

std::vector<std::string> builtin_fluid_names() {
  std::vector<std::string> names;
  names.reserve(embedded.size());
  for (const EmbeddedFile& file : embedded) names.emplace_back(file.name);
  return names;
}

int compiled_fluid_count() { return HELMFLASH_COMPILED_FLUIDS; }

std::string builtin_synonym_of(const std::string& given) {
  std::string name = lower_case(given);
  if (std::ranges::count(embedded, name, &EmbeddedFile::name) > 0) return name;
  name = squeezed(name);
  for (const std::string_view normal : {"", "normal", "n", "н"}) {
    if (!name.starts_with(normal)) continue;
    if (const auto found = synonyms().find(name.substr(normal.size())); found != synonyms().end())
      return std::string(found->second);
  }
  return "";
}

std::string_view builtin_names_field(const std::string& name) {
  const auto* const found = std::ranges::find(embedded, name, &EmbeddedFile::name);
  if (found == embedded.end()) throw InputError(fmt::format("'{}' is not a built-in fluid", name));
  return found->names;
}

std::string builtin_name_of(const std::string& name_or_path) {
  std::string name = lower_case(name_or_path);
  if (std::ranges::find(embedded, name, &EmbeddedFile::name) - embedded.begin() < compiled_fluid_count()) return name;
  return is_file(name_or_path) ? "" : builtin_synonym_of(name);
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
