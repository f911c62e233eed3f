// Fluid files, built in or on disk. docs/fluid-files.md describes the format.
#pragma once

#include <helmflash/core/definition.hpp>
#include <string>
#include <string_view>
#include <vector>

namespace helmflash {

/// The newest. A file is written with the oldest version that holds it.
inline constexpr int fluid_file_version = 3;
inline constexpr std::string_view default_fluid = "n-tridecane";

class JsonField;

/// Reads the text of a fluid file, ours, CoolProp's or REFPROP's. A wrong one is refused with `origin`, the field and
/// the reason.
FluidDefinition parse_fluid(std::string_view text, const std::string& origin);
FluidDefinition read_fluid(const JsonField& root);

/// Gives a definition that was made in code the checks of a file.
void validate(const FluidDefinition& fluid, const std::string& origin);

/// The text of a fluid file that `parse_fluid` reads back exactly.
std::string format_fluid(const FluidDefinition& fluid);

std::vector<std::string> builtin_fluid_names();

/// How many of those, from the first, have their terms compiled into the kernels.
int compiled_fluid_count();

/// The built-in fluid that a name, a formula or a CAS number means, or "".
std::string builtin_synonym_of(const std::string& given);
/// The same, unless a file is called that.
std::string builtin_name_of(const std::string& name_or_path);

/// The field `names` of a built-in fluid's file, as JSON.
std::string_view builtin_names_field(const std::string& name);

/// That fluid, or else the file at that path.
FluidDefinition load_fluid(const std::string& name_or_path);

}  // namespace helmflash
