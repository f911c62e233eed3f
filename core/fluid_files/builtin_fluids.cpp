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

}  // namespace

std::vector<std::string> builtin_fluid_names() {
  std::vector<std::string> names;
  names.reserve(embedded.size());
  for (const EmbeddedFile& file : embedded) names.emplace_back(file.name);
  return names;
}

FluidDefinition load_fluid(const std::string& name_or_path) {
  const std::string name = lower_case(name_or_path);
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
