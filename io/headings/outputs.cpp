#include <fmt/format.h>

#include <helmflash/core/error.hpp>
#include <helmflash/core/names.hpp>
#include <helmflash/core/text.hpp>
#include <helmflash/io/headings/outputs.hpp>

namespace helmflash::io {

Output Output::of(Property property) { return {property, name_of(property), "", {}}; }

std::string Output::heading(std::string_view suffix) const {
  return unit.empty() ? fmt::format("{}{}", name, suffix) : fmt::format("{}{}[{}]", name, suffix, unit);
}

Output parse_output(std::string_view text, double molar_mass, bool is_mixture) {
  text = trimmed(text);
  const bool is_round = text.ends_with(')') && text.find('|') == std::string_view::npos;
  const std::size_t bracket = text.ends_with(']') ? text.find('[') : is_round ? text.find('(') : std::string_view::npos;
  const std::string_view name = trimmed(text.substr(0, bracket));
  Output output = Output::of(parse_property(name));
  // A derivative has one name, whichever way it was written.
  if (name.find('|') == std::string_view::npos) output.name = name;
  if (bracket != std::string_view::npos) {
    output.unit = trimmed(text.substr(bracket + 1, text.size() - bracket - 2));
    if (output.property == Property::phase) throw InputError("phase is a word, and has no unit");
    if (output.property == Property::Q && find_fraction_unit(output.unit).value_or(FractionUnit{}).basis == Basis::mole)
      output.property = Property::Q_molar;
    output.to_si = parse_unit(output.unit, output.property, molar_mass);
  }
  if (output.property == Property::Q_molar && !is_mixture) output.property = Property::Q;
  return output;
}

}  // namespace helmflash::io
