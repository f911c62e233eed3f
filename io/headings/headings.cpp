#include <algorithm>
#include <helmflash/core/text.hpp>
#include <helmflash/io/headings/headings.hpp>
#include <helmflash/io/units/units.hpp>
#include <unordered_map>

namespace helmflash::io {
namespace {

using P = Property;

// As `squeezed` leaves them. The single Russian letters look like T and p.
constexpr std::pair<Property, std::string_view> aliases[] = {
    {P::T, "t temp temperature temperatur température temperatura т температура 温度 온도"},
    {P::p, "p pres press pressure druck pression р давление 压力 压强 圧力 壓力 압력"},
    {P::rho, "rho density dens massdensity dmass ρ dichte плотность 密度 밀도"},
    {P::h, "h enthalpy specificenthalpy hmass enthalpie энтальпия"},
    {P::s, "s entropy specificentropy smass entropie энтропия"},
    {P::u, "u internalenergy specificinternalenergy umass внутренняяэнергия"},
    {P::Q, "q qmass quality vapourquality vaporquality степеньсухости"},
};
constexpr std::string_view molar_quality = "qmolar qmole qmol molarquality";

// Before or after a name.
constexpr std::pair<Sense, std::string_view> qualifiers[] = {
    {Sense::absolute, "absolute abs абсолютное"},
    {Sense::static_value, "static stat статическое статическая"},
    {Sense::gauge, "gauge gage relative избыточное"},
    {Sense::kinematic, "kinematic"},
    {Sense::total, "total tot stagnation stag 0 полное полная"},
};

struct Meaning {
  Property variable;
  Sense sense;
};

bool can_qualify(Sense sense, Property variable) {
  if (sense == Sense::total || sense == Sense::static_value) return variable != P::u && variable != P::Q;
  return variable == P::p || (variable == P::T && sense == Sense::absolute);
}

/// Every alias, alone and with each qualifier that suits it.
const std::unordered_map<std::string, Meaning>& meanings() {
  static const auto all = [] {
    std::unordered_map<std::string, Meaning> known;
    for (const auto& [variable, names] : aliases) {
      for (const std::string& name : split(names, ' ')) {
        known[name] = {variable, Sense::unsaid};
        for (const auto& [sense, words] : qualifiers) {
          if (!can_qualify(sense, variable)) continue;
          for (const std::string& word : split(words, ' ')) known[name + word] = known[word + name] = {variable, sense};
        }
      }
    }
    return known;
  }();
  return all;
}

std::optional<Heading> named(std::string_view name, std::string_view unit) {
  if (is_among(name, molar_quality))
    return Heading{P::Q, std::string(trimmed(name)), std::string(unbracketed(unit)), Sense::unsaid, Basis::mole};
  const auto found = meanings().find(squeezed(name));
  if (found == meanings().end()) return std::nullopt;
  return Heading{found->second.variable, std::string(trimmed(name)), std::string(unbracketed(unit)),
                 found->second.sense};
}

/// "Pressure (total) [Pa]" as "Pressure total [Pa]". Full-width brackets become plain.
std::string with_qualifier_in_name(std::string_view text) {
  std::string out = replaced(std::string(text), {{"\uFF08", "("}, {"\uFF09", ")"}});
  const std::size_t open = out.find_first_of("[(,");
  if (open == std::string::npos) return out;
  const std::size_t close = std::min(out.find_first_of("[]()/,", open + 1), out.size());
  const auto is_there = [&](const auto& qualifier) {
    return is_among(std::string_view(out).substr(open + 1, close - open - 1), qualifier.second);
  };
  if (std::ranges::none_of(qualifiers, is_there)) return out;
  if (out[open] != ',' && close < out.size()) out[close] = ' ';
  out[open] = ' ';
  return out;
}

std::vector<std::string> words_of(std::string_view text) {
  std::string plain = lower_case(text);
  std::ranges::replace_if(
      plain, [](char c) { return std::string_view("_-.,:;/()[]").find(c) != std::string_view::npos; }, ' ');
  return split(plain, ' ');
}

std::string function_of(std::string_view text) { return lower_case(text.substr(0, text.find('('))); }

/// An average is a state of the fluid. Two extremes, or two sums, are not one.
std::optional<Heading> parse_field_function(std::string_view text) {
  const std::string function = function_of(text);
  const std::size_t close = text.rfind(')');
  std::string_view field = text.substr(function.size() + 1, close - function.size() - 1);
  // A patch's name may come first.
  if (field.find('(') == std::string_view::npos) field.remove_prefix(field.find(',') + 1);
  const bool qualifies = function == "total" || function == "static";
  auto heading = qualifies ? named(function + std::string(field), "") : parse_heading(field);
  if (!heading || !(qualifies || function.ends_with("average") || function == "mean")) return std::nullopt;
  heading->name = text.substr(0, close + 1);
  heading->unit = unbracketed(text.substr(close + 1));
  return heading;
}

}  // namespace

std::string_view unbracketed(std::string_view text) {
  text = trimmed(text);
  const bool bracketed =
      (text.starts_with('[') && text.ends_with(']')) || (text.starts_with('(') && text.ends_with(')'));
  return bracketed && text.size() > 1 ? trimmed(text.substr(1, text.size() - 2)) : text;
}

bool is_field_function(std::string_view text) {
  const std::string function = function_of(text);
  if (text.find(')', function.size()) == std::string_view::npos) return false;
  return function.ends_with("average") || function.ends_with("integrate") ||
         is_one_of(function, "min max mean sum weightedsum summag mag cov total static");
}

std::string_view bracketed_unit(std::string_view text) {
  text = text.substr(0, text.find(" @ "));
  if (is_field_function(text)) text.remove_prefix(text.rfind(')') + 1);
  return unbracketed(text.substr(std::min(text.find_first_of("[("), text.size())));
}

std::string_view unit_in(std::string_view text, Property variable) {
  if (const std::string_view unit = bracketed_unit(text); !unit.empty()) return unit;
  const std::size_t mark = text.find_last_of(" _,");
  const std::string_view last = mark == std::string_view::npos ? "" : text.substr(mark + 1);
  // One letter or a number is as likely to be a probe's label.
  if (last.size() < 2 || (last[0] >= '0' && last[0] <= '9')) return last == "%" ? last : "";
  return find_common_unit(last, variable, 1) || (variable == P::p && without_gauge(last)) ? last : "";
}

Sense sense_in_words(std::string_view text, Property variable) {
  Sense found = Sense::unsaid;
  for (const std::string& word : words_of(text)) {
    for (const auto& [sense, words] : qualifiers) {
      if (word == "0" || !is_one_of(word, words) || !can_qualify(sense, variable)) continue;
      // "Static gauge pressure" is a gauge pressure, and "absolute total pressure" a total one.
      found = std::min(sense, found) < Sense::unsaid ? std::min(sense, found) : std::max(sense, found);
    }
  }
  return found;
}

std::string unknown_qualifier_in(std::string_view text) {
  for (const std::string& word : words_of(text)) {
    if (is_one_of(word,
                  "partial dynamic difference differential drop rise ratio coefficient perturbation anomaly "
                  "fluctuation rms variance gradient potential virtual reduced normalised normalized log"))
      return word;
  }
  return "";
}

std::optional<Heading> parse_fraction_heading(std::string_view text) {
  const std::string name(trimmed(text.substr(0, text.find_first_of("[("))));
  if (name != "Y" && name != "X") return std::nullopt;
  return Heading{P::Y, name, std::string(bracketed_unit(trimmed(text))), Sense::unsaid,
                 name == "X" ? std::optional(Basis::mole) : std::nullopt};
}

std::optional<Heading> parse_heading(std::string_view text) {
  // COMSOL adds the time or the parameters: "T (K) @ t=0.1".
  text = trimmed(text.substr(0, text.find(" @ ")));
  if (text.empty() || text.size() > 80 || (text[0] >= '0' && text[0] <= '9')) return std::nullopt;
  if (is_field_function(text)) return parse_field_function(text);
  const std::string plain = with_qualifier_in_name(text);
  text = plain;
  if (auto bare = named(text, "")) return bare;
  // What follows a bracket, a comma or a slash is a unit, known or not.
  if (const std::size_t mark = text.find_first_of("[(,/"); mark != std::string::npos) {
    const bool bracket = text[mark] == '[' || text[mark] == '(';
    if (auto heading = named(text.substr(0, mark), text.substr(bracket ? mark : mark + 1))) return heading;
  }
  // After a blank or an underscore only a known unit counts: p_bar is a pressure, p_rgh is something else.
  for (std::size_t mark = text.find_first_of(" _"); mark != std::string::npos;
       mark = text.find_first_of(" _", mark + 1)) {
    const std::string_view unit = text.substr(text.substr(mark + 1).starts_with("in ") ? mark + 4 : mark + 1);
    auto heading = named(text.substr(0, mark), unit);
    if (!heading) continue;
    heading->may_be_subscript = text.size() == 3 && text.starts_with("T_") && is_one_of(unit, "c f r");
    const bool gauge = heading->variable == P::p && without_gauge(unit);
    if (gauge || (heading->unit != "1" && find_common_unit(heading->unit, heading->variable, 1))) return heading;
  }
  return std::nullopt;
}

}  // namespace helmflash::io
