// Small string helpers.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

namespace helmflash {

/// For ASCII and the Russian alphabet in UTF-8; other bytes stay as they are.
inline std::string lower_case(std::string_view text) {
  std::string out(text);
  for (std::size_t i = 0; i < out.size(); ++i) {
    const auto next = static_cast<unsigned char>(i + 1 < out.size() ? out[i + 1] : 0);
    if (out[i] >= 'A' && out[i] <= 'Z') out[i] = char(out[i] - 'A' + 'a');
    if (out[i] != '\xD0' || next < 0x90 || next > 0xAF) continue;
    if (next >= 0xA0) out[i] = '\xD1';
    out[i + 1] = char(next < 0xA0 ? next + 0x20 : next - 0x20);
  }
  return out;
}

/// Without blanks, tabs and no-break spaces at either end.
inline std::string_view trimmed(std::string_view text) {
  constexpr std::string_view no_break_space = "\xC2\xA0";
  while (!text.empty() && (text.front() == ' ' || text.front() == '\t' || text.starts_with(no_break_space))) {
    text.remove_prefix(text.front() == no_break_space.front() ? 2 : 1);
  }
  while (!text.empty() && (text.back() == ' ' || text.back() == '\t' || text.ends_with(no_break_space))) {
    text.remove_suffix(text.back() == no_break_space.back() ? 2 : 1);
  }
  return text;
}

/// Makes each replacement in turn, wherever it applies.
inline std::string replaced(std::string text,
                            std::initializer_list<std::pair<std::string_view, std::string_view>> changes) {
  for (const auto& [from, to] : changes) {
    for (std::size_t at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size()))
      text.replace(at, from.size(), to);
  }
  return text;
}

inline std::vector<std::string> split(std::string_view text, char separator) {
  std::vector<std::string> parts;
  for (std::size_t start = 0;;) {
    const std::size_t end = text.find(separator, start);
    parts.emplace_back(trimmed(text.substr(start, end - start)));
    if (end == std::string_view::npos) return parts;
    start = end + 1;
  }
}

/// In lower case, and without the marks that people put between words.
inline std::string squeezed(std::string_view name) {
  return replaced(lower_case(name), {{" ", ""}, {"-", ""}, {"_", ""}, {".", ""}, {"\u00A0", ""}});
}

/// Whether `word` is one of the `words`, which have blanks between them.
inline bool is_one_of(std::string_view word, std::string_view words) {
  for (std::size_t start = 0; start <= words.size();) {
    const std::size_t end = std::min(words.find(' ', start), words.size());
    if (words.substr(start, end - start) == word) return true;
    start = end + 1;
  }
  return false;
}

inline bool is_among(std::string_view name, std::string_view words) { return is_one_of(squeezed(name), words); }

}  // namespace helmflash
