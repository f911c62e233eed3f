#include <dlfcn.h>
#include <fmt/format.h>
#include <udunits2.h>

#include <cmath>
#include <filesystem>
#include <helmflash/core/text.hpp>
#include <helmflash/io/units/numbers.hpp>
#include <helmflash/io/units/udunits.hpp>
#include <memory>

namespace helmflash::io {
namespace {

constexpr std::size_t max_unit_bytes = 64;

/// A wheel brings a database of its own, in the package's folder. The command lies in a folder beside that.
const ut_system* bundled_database() {
  Dl_info module{};
  dladdr(reinterpret_cast<void*>(&bundled_database), &module);
  for (const char* binary : {module.dli_fname != nullptr ? module.dli_fname : "", "/proc/self/exe"}) {
    std::error_code ignored;
    const auto path = std::filesystem::canonical(binary, ignored).parent_path() / "../helmflash/udunits/udunits2.xml";
    if (std::filesystem::exists(path, ignored)) return ut_read_xml(path.c_str());
  }
  return nullptr;
}

/// Read on first use, which takes some 20 ms.
const ut_system* database() {
  static const ut_system* const system = [] {
    ut_set_error_message_handler(ut_ignore);
    const ut_system* bundled = bundled_database();
    return bundled != nullptr ? bundled : ut_read_xml(nullptr);
  }();
  return system;
}

bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_'; }
bool is_digit(char c) { return c >= '0' && c <= '9'; }

/// UDUNITS has coulombs, farads, roentgens and galileos under these names, or nothing.
std::string_view meaning_of(std::string_view word) {
  constexpr auto words = std::to_array<std::pair<std::string_view, std::string_view>>({
      {"c", "degC"},        {"f", "degF"},          {"r", "degR"},       {"k", "K"},
      {"btu", "Btu"},       {"lbm", "lb"},          {"gal", "gallon"},   {"lbmol", "(453.59237 mol)"},
      {"cp", "centipoise"}, {"cst", "centistokes"}, {"psia", "psi"},     {"fps", "(ft/s)"},
      {"mph", "(mile/h)"},  {"sec", "s"},           {"dyn", "dyne"},     {"p", "poise"},
      {"reyn", "(psi s)"},  {"pas", "(Pa s)"},      {"mpas", "(mPa s)"}, {"upas", "(uPa s)"},
      {"lbr", "(lb degR)"},
  });
  const auto found = std::ranges::find(words, lower_case(word), &std::pair<std::string_view, std::string_view>::first);
  return found != words.end() ? found->second : word;
}

/// In UDUNITS' own words, and with a blank for the hyphen between two units.
std::string respelt(std::string_view unit) {
  const std::string text = replaced(std::string(unit), {{"/mK", "/m K"},
                                                        {".°", " "},
                                                        {"°", " "},
                                                        {"º", " "},
                                                        {"deg ", " "},
                                                        {"µ", "u"},
                                                        {"μ", "u"},
                                                        {"·", " "},
                                                        {"⋅", " "},
                                                        {"⁻", "-"},
                                                        {"\u2212", "-"},
                                                        {"¹", "1"},
                                                        {"²", "2"},
                                                        {"³", "3"},
                                                        {"\u00A0", " "}});
  std::string out;
  for (std::size_t i = 0; i < text.size();) {
    std::size_t end = i;
    while (end < text.size() && is_letter(text[end])) ++end;
    if (end > i) {
      out += meaning_of(std::string_view(text).substr(i, end - i));
    } else {
      ++end;
      const bool joins = text[i] == '-' && !(end < text.size() && is_digit(text[end]));
      const char c = joins ? ' ' : text[i];
      if (c != ' ' || !(out.empty() || out.ends_with(' ') || out.ends_with('/'))) out += c;
    }
    i = end;
  }
  return std::string(trimmed(out));
}

std::optional<Conversion> convert(const std::string& from, const std::string& to, bool has_zero) {
  using Parsed = std::unique_ptr<ut_unit, void (*)(ut_unit*)>;
  const Parsed given(ut_parse(database(), from.c_str(), UT_ASCII), ut_free);
  const Parsed wanted(ut_parse(database(), to.c_str(), UT_ASCII), ut_free);
  if (!given || !wanted || ut_are_convertible(given.get(), wanted.get()) == 0) return std::nullopt;
  const std::unique_ptr<cv_converter, void (*)(cv_converter*)> converter(ut_get_converter(given.get(), wanted.get()),
                                                                         cv_free);
  if (!converter) return std::nullopt;
  const auto at = [&](double x) { return cv_convert_double(converter.get(), x); };
  constexpr double far = 1U << 30U;
  const double factor = tidied((at(far) - at(0)) / far);
  // The library also converts to reciprocals and logarithms.
  if (!(factor > 0 && std::abs((at(2 * far) - at(far)) / far / factor - 1) < 1e-9)) return std::nullopt;
  return Conversion{factor, has_zero ? tidied(at(0) / factor) : 0};
}

}  // namespace

bool has_udunits() { return database() != nullptr; }

std::optional<Conversion> convert_by_udunits(std::string_view unit, const std::string& si, bool has_zero,
                                             double molar_mass) {
  if (unit.size() > max_unit_bytes || !has_udunits()) return std::nullopt;
  if (unit.starts_with('[') && unit.ends_with(']')) unit = unit.substr(1, unit.size() - 2);
  const std::string text = respelt(unit);
  const auto is_allowed = [](char c) {
    return is_letter(c) || is_digit(c) || std::string_view(" /*^.()-+%@").find(c) != std::string_view::npos;
  };
  if (text.empty() || !std::ranges::all_of(text, is_allowed)) return std::nullopt;
  // In J/kg K, all that follows the stroke divides. The dimensions tell which reading is meant.
  std::vector<std::string> readings{text};
  if (const std::size_t stroke = text.find('/'); stroke != std::string::npos)
    readings.push_back(fmt::format("{}/({})", text.substr(0, stroke), text.substr(stroke + 1)));
  for (const std::string& reading : readings) {
    if (const auto conversion = convert(reading, si, has_zero)) return conversion;
    for (const int power : {1, -1}) {
      if (si.find("kg") == std::string::npos) break;
      const auto molar = convert(reading, fmt::format("({}) (mol/kg)^{}", si, power), false);
      if (molar) return Conversion{molar->factor * std::pow(molar_mass, power)};
    }
  }
  return std::nullopt;
}

}  // namespace helmflash::io
