#include <fmt/compile.h>
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <helmflash/core/error.hpp>
#include <helmflash/core/text.hpp>
#include <helmflash/io/units/numbers.hpp>

namespace helmflash::io {
namespace {

constexpr std::string_view digits = "0123456789";

/// With ASCII signs, and an underscore for each kind of blank or apostrophe that groups digits.
std::string plain(std::string_view text) {
  return replaced(std::string(text), {{"\u2212", "-"},
                                      {"\u2013", "-"},
                                      {"\u00A0", "_"},
                                      {"\u202F", "_"},
                                      {"\u2009", "_"},
                                      {"\u2019", "_"},
                                      {"'", "_"},
                                      {" ", "_"}});
}

/// Whether the marks in the whole part of a number set off groups of three digits.
bool is_grouped(std::string_view whole, char mark) {
  if (whole.starts_with('-') || whole.starts_with('+')) whole.remove_prefix(1);
  const std::vector<std::string> groups = split(whole, mark);
  for (std::size_t i = 0; i < groups.size(); ++i) {
    const std::string& group = groups[i];
    const bool sized = i == 0 ? !group.empty() && group.size() <= 3 && group[0] != '0' : group.size() == 3;
    if (!sized || group.find_first_not_of(digits) != std::string::npos) return false;
  }
  return true;
}

std::optional<double> read_with(std::string text, char decimal) {
  const std::size_t end = std::min(text.find(decimal), text.size());
  for (const char mark : {'_', decimal == '.' ? ',' : '.'}) {
    if (text.find(mark) == std::string::npos) continue;
    if (text.find(mark, end) != std::string::npos || !is_grouped(std::string_view(text).substr(0, end), mark))
      return std::nullopt;
    std::erase(text, mark);
    break;
  }
  if (decimal == ',' && text.find('.') != std::string::npos) return std::nullopt;
  if (decimal == ',') std::replace(text.begin(), text.end(), ',', '.');
  return parse_number(text);
}

template <class Number>
void append_shortest(std::string& out, Number x) {
  if (std::isnan(x)) {
    out += "nan";
    return;
  }
  char text[32];
  out.append(text, std::size_t(fmt::format_to(text, FMT_COMPILE("{}"), x) - text));
}

}  // namespace

std::optional<double> parse_number(std::string_view text) {
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error == std::errc::invalid_argument) return std::nullopt;
  const auto used = std::size_t(end - text.data());
  if (used == text.size()) {
    if (error == std::errc()) return value;
    const bool tiny = text.find("e-") != std::string::npos || text.find("E-") != std::string::npos;
    return std::copysign(tiny ? 0 : HUGE_VAL, text[0] == '-' ? -1 : 1);
  }
  // Fortran writes 1.5D+03, and drops the letter from a three-digit exponent.
  const std::string_view mantissa = text.substr(0, used);
  const bool lettered = text[used] == 'D' || text[used] == 'd';
  const bool bare =
      (text[used] == '+' || text[used] == '-') && text.size() - used == 4 && mantissa.find('.') != std::string::npos;
  if ((!lettered && !bare) || mantissa.find_first_not_of("-.0123456789") != std::string::npos) return std::nullopt;
  const std::string_view exponent = text.substr(used + (lettered ? 1 : 0));
  if (exponent.empty() || exponent.find_first_not_of("+-0123456789") != std::string::npos) return std::nullopt;
  return parse_number(fmt::format("{}e{}", mantissa, exponent));
}

DecimalMark decimal_mark_of(std::string_view text) {
  if (text.find_first_of(".,") == std::string::npos) return DecimalMark::unknown;
  const bool point = read_with(plain(text), '.').has_value();
  const bool comma = read_with(plain(text), ',').has_value();
  return point == comma ? DecimalMark::unknown : point ? DecimalMark::point : DecimalMark::comma;
}

std::optional<double> parse_local_number(std::string_view text, DecimalMark mark, std::string_view advice) {
  const auto point = read_with(plain(text), '.');
  const auto comma = read_with(plain(text), ',');
  if (!point || !comma || *point == *comma) return point ? point : comma;
  if (mark == DecimalMark::unknown && text.find(',') != std::string::npos) {
    throw InputError(fmt::format("'{}' may be {} or {}; {}", text, *point, *comma, advice));
  }
  return mark == DecimalMark::comma ? comma : point;
}

bool is_missing_value(std::string_view text) {
  constexpr std::array<std::string_view, 17> words{"",        "na",      "n/a",    "#n/a",   "null",  "none",
                                                   "-",       "--",      "\u2014", "\u2013", "<na>",  "#num!",
                                                   "#value!", "#div/0!", "#ref!",  "#name?", "#null!"};
  return std::find(words.begin(), words.end(), lower_case(text)) != words.end();
}

double tidied(double x) {
  if (!(std::abs(x) >= 1e-7 && std::abs(x) < 1e14)) return x;
  double scale = 1;
  while (std::abs(x) * scale < 1e14) scale *= 10;
  const double rounded = std::nearbyint(x * scale) / scale;
  return std::abs(rounded - x) <= 3e-16 * std::abs(x) ? rounded : x;
}

// Flattened, so that the empty format's choices are made at compile time.
[[gnu::flatten]] void append_number(std::string& out, double x) { append_shortest(out, x); }
void append_single(std::string& out, float x) { append_shortest(out, x); }

std::string human_size(double bytes) {
  constexpr std::array<std::string_view, 7> units{"B", "kB", "MB", "GB", "TB", "PB", "EB"};
  std::size_t unit = 0;
  for (; bytes >= 999.5 && unit + 1 < units.size(); ++unit) bytes /= 1000;
  return fmt::format("{:.3g} {}", bytes, units[unit]);
}

}  // namespace helmflash::io
