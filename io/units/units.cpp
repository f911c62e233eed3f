#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <helmflash/core/error.hpp>
#include <helmflash/core/names.hpp>
#include <helmflash/core/text.hpp>
#include <helmflash/core/variables.hpp>
#include <helmflash/io/units/numbers.hpp>
#include <helmflash/io/units/udunits.hpp>
#include <helmflash/io/units/units.hpp>

namespace helmflash::io {
namespace {

using P = Property;

struct Unit {
  Property variable;
  std::string_view spellings;  // As `normalised` leaves them, with blanks between; the first is shown to users.
  Conversion conversion;
  int molar_mass_power = 0;
};

// The customary units are exact by definition.
constexpr double pound = 0.45359237;
constexpr double inch = 0.0254;
constexpr double gravity = 9.80665;

// The rows of digits are OpenFOAM's dimension sets, of seven entries or of five.
constexpr Unit units[] = {
    {P::T, "K kelvin degk °k к 0001000 00010", {1}},
    {P::T, "C °c degc degreesc celsius °с с оc ос oc градс", {1, 273.15}},
    {P::T, "F °f degf degreesf fahrenheit", {5.0 / 9, 459.67}},
    {P::T, "R °r degr rankine", {5.0 / 9}},
    {P::p, "Pa pascal n/m2 nm-2 kgm-1s-2 па 1-1-20000 1-1-200", {1}},
    {P::p, "hPa mbar гпа", {100}},
    {P::p, "kPa кпа", {1e3}},
    {P::p, "MPa n/mm2 мпа", {1e6}},
    {P::p, "GPa", {1e9}},
    {P::p, "bar bara barabs бар", {1e5}},
    {P::p, "kbar", {1e8}},
    {P::p, "atm атм", {101325}},
    {P::p, "psi psia lbf/in2 lb/in2", {pound * gravity / (inch * inch)}},
    {P::p, "psf psfa lbf/ft2 lb/ft2", {pound * gravity / (144 * inch * inch)}},
    {P::p, "torr mmhg ммртст", {101325.0 / 760}},
    {P::p, "kgf/cm2 кгс/см2", {gravity * 1e4}},
    {P::rho, "kg/m3 kgm-3 kgm3 g/l g/dm3 кг/м3 1-300000 1-3000", {1}},
    {P::rho, "g/cm3 gcm-3 gcm3 g/cc g/ml kg/l kg/dm3 г/см3", {1e3}},
    {P::rho, "lb/ft3 lbm/ft3 pcf", {pound / (1728 * inch * inch * inch)}},
    {P::rho, "mol/m3 molm-3 molm3 моль/м3", {1}, 1},
    {P::rho, "mol/dm3 moldm-3 moldm3 mol/l kmol/m3 кмоль/м3", {1e3}, 1},
    {P::h, "J/kg jkg-1 jkg m2/s2 m2s-2 дж/кг 02-20000 02-200", {1}},
    {P::h, "kJ/kg kjkg-1 kjkg j/g кдж/кг", {1e3}},
    {P::h, "MJ/kg", {1e6}},
    {P::h, "Btu/lb btu/lbm", {2326}},
    {P::h, "J/mol jmol-1 jmol kj/kmol дж/моль", {1}, -1},
    {P::h, "kJ/mol kjmol-1 kjmol кдж/моль", {1e3}, -1},
    {P::s, "J/kg/K j/kgk j/kg-k jkg-1k-1 jkgk дж/кгк 02-2-1000 02-2-10", {1}},
    {P::s, "kJ/kg/K kj/kgk kj/kg-k kjkg-1k-1 kjkgk j/g/k j/gk кдж/кгк", {1e3}},
    {P::s, "Btu/lb/R btu/lbm/r btu/lbr btu/lbmr btu/lb-r btu/lbm-r", {2326 * 1.8}},
    {P::s, "J/mol/K j/molk j/mol-k jmol-1k-1 jmolk дж/мольк", {1}, -1},
    {P::Q, "1 - kg/kg fraction dimensionless none 0000000 00000", {1}},
    {P::Q, "% percent", {0.01}},
    {P::Q, "ppm", {1e-6}},
};

// Letter case is ignored, except where it alone tells milli from mega. These start a unit of the table above that has
// the other of the two.
constexpr std::pair<std::string_view, double> other_prefixes[] = {{"mPa", 1e-9}, {"mJ", 1e-9}, {"Mbar", 1e9}};

const std::pair<std::string_view, double>* other_prefix_of(std::string_view unit) {
  unit.remove_prefix(std::min(unit.find_first_not_of(" [("), unit.size()));
  const auto* found =
      std::ranges::find_if(other_prefixes, [&](const auto& one) { return unit.starts_with(one.first); });
  return found != std::end(other_prefixes) ? found : nullptr;
}

// Before or after a plain unit, as in "mol%" and "% by mass". Longer words come first.
constexpr std::pair<Basis, std::string_view> basis_words[] = {
    {Basis::mole, "bymole molar mole mol мольн моль мол"},
    {Basis::mass, "bymass byweight weight mass wt w/w w масс мас"},
    {Basis::volume, "byvolume volume vol v/v v об"},
};

std::string normalised(std::string_view unit) {
  return replaced(
      lower_case(unit),
      {{"³", "3"},  {"²", "2"},      {"¹", "1"}, {"⁻", "-"}, {"\u2212", "-"}, {"º", "°"}, {"˚", "°"},     {"℃", "°c"},
       {"℉", "°f"}, {"\u212A", "k"}, {"·", ""},  {"⋅", ""},  {"\u00A0", ""},  {" ", ""},  {"_per_", "/"}, {"_", ""},
       {"^", ""},   {"*", ""},       {".", ""},  {"(", ""},  {")", ""},       {"[", ""},  {"]", ""}});
}

/// Also the properties that have the same SI unit, as K_s has p's.
bool measures(const Unit& unit, Property variable) {
  if (basis_of(variable)) return unit.variable == P::Q;
  if (variable <= P::s || unit.variable == P::Q) return unit.variable == variable;
  return unit_of(unit.variable) == unit_of(variable);
}

/// The common unit of pressure that one of the suffixes follows, if any.
std::optional<std::string> without_suffix(std::string_view unit, std::initializer_list<std::string_view> suffixes) {
  const std::string key = normalised(unit);
  for (const std::string_view suffix : suffixes) {
    if (!key.ends_with(suffix) || (key == suffix && key.size() == 1)) continue;
    std::string rest = replaced(key.substr(0, key.size() - suffix.size()), {{",", ""}});
    if (const auto* prefix = other_prefix_of(unit)) rest.replace(0, prefix->first.size(), prefix->first);
    if (find_common_unit(rest, P::p, 1)) return rest;
  }
  return std::nullopt;
}

}  // namespace

double Conversion::operator()(double value) const {
  return *this == Conversion{} ? value : tidied((value + offset) * factor);
}

double Conversion::from_si(double value) const {
  // So that 350 K is 76.85 C, and not 76.85000000000002.
  return offset == 0 ? value / factor : std::nearbyint((value / factor - offset) * 1e12) / 1e12;
}

void Conversion::apply(std::span<double> values) const {
  if (*this == Conversion{}) return;
  for (double& value : values) value = (*this)(value);
}

std::optional<Conversion> find_common_unit(std::string_view unit, Property variable, double molar_mass) {
  const std::string key = normalised(unit);
  if (key.empty()) return Conversion{};
  for (const Unit& known : units) {
    if (!measures(known, variable) || !is_one_of(key, lower_case(known.spellings))) continue;
    Conversion conversion = known.conversion;
    if (const auto* prefix = other_prefix_of(unit)) conversion.factor = tidied(conversion.factor * prefix->second);
    if (known.molar_mass_power != 0) conversion.factor *= known.molar_mass_power > 0 ? molar_mass : 1 / molar_mass;
    return conversion;
  }
  return std::nullopt;
}

std::optional<Conversion> find_unit(std::string_view unit, Property variable, double molar_mass) {
  if (const auto common = find_common_unit(unit, variable, molar_mass)) return common;
  if (basis_of(variable)) {
    const auto fraction = find_fraction_unit(unit);
    return fraction ? std::optional(fraction->to_si) : std::nullopt;
  }
  if (variable == P::p && without_gauge(unit)) return std::nullopt;
  if (const auto plain = without_suffix(unit, {"absolute", "abs", "a"}); plain && variable == P::p)
    return find_common_unit(*plain, variable, molar_mass);
  return convert_by_udunits(unit, unit_of(variable), variable == P::T, molar_mass);
}

std::optional<std::string> without_gauge(std::string_view unit) {
  return normalised(unit) == "ати" ? "kgf/cm2" : without_suffix(unit, {"gauge", "gage", "изб", "g"});
}

std::optional<Basis> basis_of(Property property) {
  if (property == P::Q_molar || (is_of_component(property) && !is_ln_phi(property))) return Basis::mole;
  const bool is_by_mass = property == P::Q || (property >= P::Y && property <= P::Y_gas) ||
                          property == P::second_liquid || property == P::Y_second_liquid;
  return is_by_mass ? std::optional(Basis::mass) : std::nullopt;
}

std::string_view word_for(Basis basis) {
  return basis == Basis::mole ? "mole" : basis == Basis::mass ? "mass" : "volume";
}

std::optional<FractionUnit> find_fraction_unit(std::string_view unit) {
  const std::string key = normalised(unit);
  if (const auto plain = find_common_unit(unit, P::Q, 1); plain && key != "kg/kg") return FractionUnit{*plain, {}};
  if (const auto scale = parse_number(trimmed(unit)); scale && *scale > 0) return FractionUnit{{*scale}, {}};
  for (const auto& [basis, words] : basis_words) {
    for (const std::string& word : split(words, ' ')) {
      if (!key.starts_with(word) && !key.ends_with(word)) continue;
      const std::string rest = replaced(key.substr(key.starts_with(word) ? word.size() : 0, key.size() - word.size()),
                                        {{"-", ""}, {",", ""}});
      // By itself, "mol" is an amount.
      const bool is_whole = !rest.empty() || word.size() > 4 || word.find('/') != std::string::npos;
      if (const auto plain = find_common_unit(rest, P::Q, 1); plain && is_whole) return FractionUnit{*plain, basis};
    }
  }
  // A ratio. Its first word tells what it is a ratio of.
  unit.remove_prefix(std::min(unit.find_first_not_of(" [("), unit.size()));
  if (unit.ends_with(']')) unit.remove_suffix(1);
  const auto ratio = convert_by_udunits(unit, "1", false, NAN);
  for (const auto& [basis, si] : {std::pair(Basis::mole, "mol"), {Basis::volume, "m3"}, {Basis::mass, "g"}}) {
    if (ratio && convert_by_udunits(unit.substr(0, unit.find_first_of("/ .*")), si, false, NAN))
      return FractionUnit{*ratio, basis};
  }
  return key == "kg/kg" ? std::optional(FractionUnit{{}, Basis::mass}) : std::nullopt;
}

Conversion parse_unit(std::string_view unit, Property variable, double molar_mass) {
  if (const auto own = basis_of(variable)) {
    const Basis said = find_fraction_unit(unit).value_or(FractionUnit{}).basis.value_or(*own);
    if (said != *own) {
      throw InputError(fmt::format("'{}' is by {}, but {} is a {} fraction{}", unit, word_for(said), name_of(variable),
                                   word_for(*own),
                                   said == Basis::mole ? "; Q_molar, x_liquid_1 and x_gas_1 are mole fractions" : ""));
    }
  }
  if (const auto conversion = find_unit(unit, variable, molar_mass)) {
    if (std::isnan(conversion->factor))
      throw InputError(
          fmt::format("'{}' is by mole, and the molar mass of two streams varies; use a unit by mass", unit));
    return *conversion;
  }
  if (variable == P::p && without_gauge(unit)) {
    throw InputError(fmt::format("'{}' is a gauge pressure; add the ambient pressure and give the absolute one", unit));
  }
  std::vector<std::string_view> names;
  for (const Unit& known : units) {
    if (measures(known, variable)) names.push_back(known.spellings.substr(0, known.spellings.find(' ')));
  }
  const std::string si = unit_of(variable);
  if (names.empty()) names.emplace_back(si);
  throw InputError(fmt::format("unknown unit '{}' for {}; known: {}{}", unit.substr(0, 64), name_of(variable),
                               fmt::join(names, ", "),
                               has_udunits() ? " and their like" : "; more need UDUNITS' database, libudunits2-data"));
}

std::pair<double, std::string_view> split_quantity(std::string_view text, Property variable) {
  // The longest leading number; no real one has more characters than this.
  for (std::size_t length = std::min<std::size_t>(text.size(), 64); length > 0; --length) {
    if (const auto number = parse_number(text.substr(0, length))) {
      const std::string_view unit = trimmed(text.substr(length));
      // UDUNITS would multiply the parts of "1 500 kPa".
      if (unit.find_first_of("0123456789.+-(*/") == 0 && !find_common_unit(unit, variable, 1)) break;
      return {*number, unit};
    }
  }
  throw InputError(fmt::format("'{}' is not a number", text.substr(0, 64)));
}

double parse_quantity(std::string_view text, Property variable, double molar_mass) {
  const auto [number, unit] = split_quantity(text, variable);
  return parse_unit(unit, variable, molar_mass)(number);
}

}  // namespace helmflash::io
