// Names and units of properties, statuses and input pairs, as users write them.
#pragma once

#include <helmflash/core/types.hpp>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace helmflash {

std::string name_of(Property property);
std::string_view name_of(Status status);
std::string_view name_of(Phase phase);
std::string name_of(Inputs inputs);

/// The names of the first `count` codes of `Status` or `Phase`.
template <class Enum>
std::vector<std::string_view> names_of(int count) {
  std::vector<std::string_view> names(count);
  for (int code = 0; code < count; ++code) names[code] = name_of(Enum(code));
  return names;
}

/// The SI unit; "1" for a pure number.
std::string unit_of(Property property);

/// Every property of a pure fluid but the partial derivatives.
std::vector<Property> named_properties();

bool is_valid(Property property);

/// Takes "cp", a long name such as "Speed of sound", or a derivative as "dp_drho_T" or "d(p)/d(rho)|T".
std::optional<Property> find_property(std::string_view name);
/// The same, with an InputError for an unknown name.
Property parse_property(std::string_view name);

struct InputOrder {
  Inputs inputs;
  bool swapped;  ///< The caller's first quantity is the pair's second.
};

std::optional<InputOrder> find_inputs(Property first, Property second);
/// The same, with an InputError that lists the pairs.
InputOrder inputs_for(Property first, Property second);

/// rho, h, s, cv, cp, w and the like, without the two inputs.
std::vector<Property> default_properties(Inputs inputs);

Branch parse_branch(std::string_view name);

}  // namespace helmflash
