#include <uchardet.h>

#include <bit>
#include <helmflash/core/text.hpp>
#include <helmflash/io/text/code_page.hpp>
#include <memory>
#include <set>

namespace helmflash::io {
namespace {

bool is_beyond_ascii(unsigned char c) { return c >= 0x80; }

/// Each word that is not ASCII, once. The numbers between them would only blur the statistics.
std::string foreign_words(std::string_view bytes) {
  std::set<std::string_view> seen;
  std::string words;
  for (std::size_t start = 0; start < bytes.size() && words.size() < 16384;) {
    const std::size_t end = std::min(bytes.find_first_of(" \t\r\n,;\"", start), bytes.size());
    const std::string_view word = bytes.substr(start, end - start);
    if (std::ranges::any_of(word, is_beyond_ascii) && seen.insert(word).second) words.append(word).append(" ");
    start = end + 1;
  }
  return words;
}

std::string ask_uchardet(const std::string& words) {
  const std::unique_ptr<uchardet, void (*)(uchardet_t)> detector(uchardet_new(), uchardet_delete);
  // It holds back its verdict on a few words.
  for (std::size_t fed = 0; fed < 4096; fed += words.size())
    uchardet_handle_data(detector.get(), words.data(), words.size());
  uchardet_data_end(detector.get());
  return uchardet_get_charset(detector.get());
}

/// Whether the words read as common two-byte characters, which start with a byte in that range and come in runs.
/// Accented Latin letters stand alone, and most Cyrillic ones lie above the range.
bool reads_as_pairs(std::string_view words, unsigned char low, unsigned char high) {
  int pairs = 0, common = 0;
  bool has_run = false, after_common = false, has_ascii_half = false;
  for (std::size_t i = 0; i + 1 < words.size(); ++i) {
    const auto lead = static_cast<unsigned char>(words[i]);
    const bool is_common = lead >= low && lead <= high && words[i + 1] != ' ';
    has_run = has_run || (is_common && after_common);
    after_common = is_common;
    if (!is_beyond_ascii(lead)) continue;
    ++pairs, common += is_common ? 1 : 0;
    has_ascii_half = has_ascii_half || !is_beyond_ascii(words[++i]);
  }
  return 3 * common > 2 * pairs && (has_run || !has_ascii_half);
}

/// Rare characters defeat the statistics, but still lie in the rows of Korean's syllables, or of Chinese's wider block.
std::string by_rows(std::string_view words) {
  unsigned char highest = 0;
  int pairs = 0;
  bool has_no_letter = false;
  for (std::size_t i = 0; i + 1 < words.size(); ++i) {
    const auto lead = static_cast<unsigned char>(words[i]);
    if (!is_beyond_ascii(lead)) continue;
    const auto trail = static_cast<unsigned char>(words[++i]);
    if (lead < 0xB0 || lead > 0xD7 || trail < 0xA1) return "";
    highest = std::max(highest, lead), ++pairs;
    has_no_letter = has_no_letter || std::min(lead, trail) < 0xC0;
  }
  // Russian capitals lie in the same rows, but from 0xC0 up.
  return pairs < 2 || !has_no_letter ? "" : highest <= 0xC8 ? "CP949" : "GB18030";
}

/// A stray byte spoils UTF-8, but does not make it a code page.
bool is_mostly_utf8(std::string_view words) {
  int sound = 0;
  for (std::size_t i = 0; i < words.size(); ++i) {
    const int length = std::countl_one(static_cast<unsigned char>(words[i]));
    const std::string_view tail = words.substr(i + 1, std::size_t(std::max(length - 1, 0)));
    if (length >= 2 && length <= 4 &&
        std::ranges::all_of(tail, [](unsigned char c) { return std::countl_one(c) == 1; }))
      sound += length;
  }
  return sound >= 6 && 5 * std::ptrdiff_t{sound} >= 4 * std::ranges::count_if(words, is_beyond_ascii);
}

}  // namespace

std::string detect_code_page(std::string_view bytes) {
  const std::string words = foreign_words(bytes);
  if (words.empty()) return "";
  if (is_mostly_utf8(words)) return "UTF-8";
  std::string name = ask_uchardet(words);
  std::string rows = by_rows(words);
  if (name == "BIG5" && !rows.empty()) name = rows;
  // In Big5, about two characters in five end in an ASCII byte. Its commonest lie where EUC-JP has its kana.
  if (name == "BIG5" && words.size() > 16 && std::ranges::none_of(words, [](char c) { return c >= '@' && c <= '~'; }))
    name = words.find_first_of("\xA4\xA5") != std::string::npos ? "EUC-JP" : "GB18030";
  const bool is_long = std::ranges::count_if(words, is_beyond_ascii) >= 24;
  // Windows' own supersets, since that is where such files come from.
  if (name == "SHIFT_JIS" && is_long) return "CP932";
  if (is_one_of(name, "GB18030 UHC EUC-KR BIG5 EUC-JP") && (is_long || reads_as_pairs(words, 0xA1, 0xD7)))
    return name == "UHC" || name == "EUC-KR" ? "CP949" : name == "BIG5" ? "CP950" : name;
  if (!rows.empty()) return rows;
  const bool is_western = name.empty() || is_one_of(name, "ASCII UTF-8 WINDOWS-1252 ISO-8859-1 ISO-8859-15");
  // It misses Japanese that has no kana.
  if ((is_western || !is_long) && reads_as_pairs(words, 0x81, 0x9F) && name != "IBM866") return "CP932";
  const bool is_short = std::ranges::count_if(words, is_beyond_ascii) < 6;
  const bool is_alphabet = is_one_of(name, "KOI8-R IBM866 ISO-8859-2 ISO-8859-5 ISO-8859-7 ISO-8859-9 TIS-620") ||
                           name.starts_with("WINDOWS-");
  // One Russian word is easily taken for Greek or Hebrew.
  const bool could_be_russian = std::ranges::none_of(words, [](unsigned char c) { return c > '9' && c < 0xC0; });
  if (is_western || is_short || !is_alphabet || (could_be_russian && !is_long)) return "";
  return replaced(name, {{"WINDOWS-", "CP"}, {"ISO-8859-9", "CP1254"}, {"TIS-620", "CP874"}});
}

}  // namespace helmflash::io
