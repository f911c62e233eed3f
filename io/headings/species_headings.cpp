#include <helmflash/core/fluid_file.hpp>
#include <helmflash/core/text.hpp>
#include <helmflash/io/headings/headings.hpp>
#include <helmflash/io/headings/species_headings.hpp>

namespace helmflash::io {
namespace {

constexpr std::string_view word_marks = " _-.:";

// Of those that start alike, the longest comes first.
constexpr std::pair<Basis, std::string_view> fraction_phrases[] = {
    {Basis::mass, "mass fractions,mass fraction,massfraction,mass frac,massfrac,weight fraction,wt fraction,by mass"},
    {Basis::mole,
     "mole fractions,mole fraction,molefraction,molar fraction,mol fraction,mole frac,molefrac,mol frac,molef ,by "
     "mole"},
    {Basis::volume, "volume fraction,volumefraction,vol fraction,vol frac,by volume"},
};

struct Phrase {
  Basis basis;
  std::size_t begin, size;
};

std::optional<Phrase> find_phrase(std::string_view text) {
  std::string plain = lower_case(text);
  std::ranges::replace_if(
      plain, [](char c) { return word_marks.find(c) != std::string_view::npos; }, ' ');
  for (const auto& [basis, phrases] : fraction_phrases) {
    for (std::string_view rest = phrases; !rest.empty();) {
      const std::string_view phrase = rest.substr(0, rest.find(','));
      if (const std::size_t at = plain.find(phrase); at != std::string::npos) return Phrase{basis, at, phrase.size()};
      rest.remove_prefix(std::min(phrase.size() + 1, rest.size()));
    }
  }
  return std::nullopt;
}

std::string_view without_marks(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(word_marks), text.size()));
  return text.substr(0, text.find_last_not_of(word_marks) + 1);
}

/// As mechanisms write them: OH, NC12H26, AR, CH2(S) or c7h15o2-1.
bool is_formula(std::string_view name) {
  const std::string key = lower_case(name.substr(0, name.find_first_of("(*")));
  const bool has_count = key.find_first_of("0123456789") != std::string::npos;
  if (is_one_of(key, "ar he ne kr xe")) return true;
  if (key.empty() || (key[0] >= '0' && key[0] <= '9')) return false;
  // Small letters alone, as in Y_c or Y_on, are a subscript.
  if (!has_count && key == name) return is_one_of(key, "oh co no");
  const std::size_t carbon = key.find('c');
  const bool is_hydrocarbon =
      carbon < 3 && key.find_first_of("123456789") == carbon + 1 && key.find('h', carbon) != std::string::npos;
  return is_hydrocarbon || key.find_first_not_of("chons0123456789") == std::string::npos;
}

bool is_named(std::string_view name, std::span<const std::string> names) {
  const std::string substance = substance_of(std::string(name));
  return !builtin_synonym_of(std::string(name)).empty() ||
         std::ranges::any_of(names, [&](const std::string& own) { return substance_of(own) == substance; });
}

/// The name and the unit. Brackets that hold no unit stay in the name, as in CH2(S) and Y(N2).
std::pair<std::string_view, std::string_view> name_and_unit(std::string_view text) {
  text = trimmed(text);
  const bool has_brackets = text.ends_with(']') || text.ends_with(')');
  const std::size_t open = has_brackets ? text.rfind(text.back() == ']' ? '[' : '(') : text.find_last_of(" ,_");
  if (open == 0 || open == std::string_view::npos) return {text, ""};
  const std::string_view unit = trimmed(text.substr(open + 1, text.size() - open - (has_brackets ? 2 : 1)));
  const bool is_unit = has_brackets ? text[open - 1] == ' ' || find_fraction_unit(unit)
                                    : unit.find_first_of("%/") != std::string_view::npos && find_fraction_unit(unit);
  const std::string_view name = trimmed(text.substr(0, open));
  return is_unit ? std::pair(name.substr(0, name.find_last_not_of(',') + 1), unit)
                 : std::pair(text, std::string_view());
}

std::optional<SpeciesHeading> by_name(std::string_view text, const std::string& own_unit,
                                      std::span<const std::string> names) {
  if (text.size() > 200) return std::nullopt;
  // Of OpenFOAM's functions of a field, an average is a composition.
  if (is_field_function(text)) {
    const std::size_t open = text.find('(');
    if (!lower_case(text.substr(0, open)).ends_with("average")) return std::nullopt;
    text = text.substr(open + 1, text.rfind(')') - open - 1);
  }
  const auto [name, unit] = name_and_unit(text);
  SpeciesHeading heading{"", std::string(unit), {}, {}};
  if (name.empty()) return std::nullopt;
  if (is_among(name, "mixturefraction")) return SpeciesHeading{"fuel", heading.unit, {}, Basis::mass};
  if (const auto phrase = find_phrase(name)) {
    std::string_view after = without_marks(name.substr(phrase->begin + phrase->size));
    if (after.size() > 2 && is_among(after.substr(0, 3), "of")) after.remove_prefix(3);
    heading.species = without_marks(std::string(name.substr(0, phrase->begin)) + " " + std::string(after));
    heading.stated = phrase->basis;
    // These are the shares of phases.
    if (phrase->basis == Basis::volume || is_among(heading.species, "vapor vapour gas liquid solid"))
      return std::nullopt;
    return heading;
  }
  const bool is_known = is_named(name, names);
  if (is_known) {
    // By itself, a name such as C12 or "water" may be a probe or a flow. A formula, or a fraction's unit, tells more.
    const auto fraction = find_fraction_unit(unit.empty() ? own_unit : unit);
    const bool is_molecule =
        is_among(name, "n2 o2 h2 co2") || (is_formula(name) && lower_case(name).find('h') != std::string::npos);
    heading.species = name;
    return fraction && (is_molecule || fraction->basis) ? std::optional(heading) : std::nullopt;
  }
  if (!is_among(name.substr(0, 1), "x y")) return std::nullopt;
  heading.implied = is_among(name.substr(0, 1), "y") ? Basis::mass : Basis::mole;
  std::string_view rest = without_marks(name.substr(1));
  if (rest.size() > 2 && (rest[0] == '(' || rest[0] == '[')) rest = rest.substr(1, rest.size() - 2);
  heading.species = rest;
  if (name.size() == 1) return name == "Y" || name == "X" ? std::optional(heading) : std::nullopt;
  const bool is_parted = rest.size() + 1 < name.size();
  const bool is_species = is_named(rest, names) || is_among(rest, "fuel air") || (is_parted && is_formula(rest));
  return is_species ? std::optional(heading) : std::nullopt;
}

}  // namespace

std::optional<Basis> basis_in_words(std::string_view text) {
  const auto phrase = find_phrase(text);
  return phrase ? std::optional(phrase->basis) : std::nullopt;
}

std::optional<SpeciesHeading> parse_species_heading(const Label& label, std::span<const std::string> names) {
  std::optional<SpeciesHeading> heading = by_name(label.name, label.unit, names);
  if (heading && !heading->stated) heading->stated = basis_in_words(label.remarks);
  return heading;
}

}  // namespace helmflash::io
