// Numbers as people and programs write them.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace helmflash::io {

/// The whole of `text` with a decimal point; also takes a leading plus and Fortran's exponents.
std::optional<double> parse_number(std::string_view text);

enum class DecimalMark { unknown, point, comma };

/// The decimal mark that this number proves. "1,250" and "1.250" prove none.
DecimalMark decimal_mark_of(std::string_view text);

/// A number that may have a decimal comma, groups of digits or a typographic minus.
/// Throws an InputError, which ends in `advice`, if `mark` does not settle its value.
std::optional<double> parse_local_number(std::string_view text, DecimalMark mark,
                                         std::string_view advice = "say which with --decimal point or --decimal comma");

/// Empty, or a word such as NA for "no value".
bool is_missing_value(std::string_view text);

/// The nearest number of 15 digits if that is within rounding, so that 426.85 C is 700 K and not just over.
double tidied(double x);

/// The shortest text that reads back as exactly x.
void append_number(std::string& out, double x);
void append_single(std::string& out, float x);

/// "1.5 GB"
std::string human_size(double bytes);

}  // namespace helmflash::io
