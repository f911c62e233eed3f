#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>
#include <cerrno>
#include <cstdint>
#include <cstring>
#include <helmflash/core/encoding.hpp>
#include <helmflash/core/error.hpp>

namespace helmflash {
namespace {

using namespace std::string_view_literals;

bool is_high(char c) { return static_cast<unsigned char>(c) >= 0x80; }
bool is_cyrillic_letter(char c) { return static_cast<unsigned char>(c) >= 0xC0; }
bool is_latin_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }

/// Eight bytes at a time, since every byte of a file comes this way.
bool is_ascii(std::string_view bytes) {
  std::uint64_t bits = 0;
  for (std::uint64_t word = 0; bytes.size() >= sizeof word; bytes.remove_prefix(sizeof word)) {
    std::memcpy(&word, bytes.data(), sizeof word);
    bits |= word;
  }
  return (bits & 0x8080808080808080U) == 0 && std::ranges::none_of(bytes, is_high);
}

/// Accented letters sit among Latin ones; Cyrillic letters sit among their own kind.
bool looks_cyrillic(std::string_view bytes) {
  int votes = 0;
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    if (!is_cyrillic_letter(bytes[i])) continue;
    const bool beside_latin =
        (i > 0 && is_latin_letter(bytes[i - 1])) || (i + 1 < bytes.size() && is_latin_letter(bytes[i + 1]));
    const bool in_word = i + 1 < bytes.size() && is_cyrillic_letter(bytes[i + 1]);
    // The Cyrillic twins of K, P, C, T, p and the small T, as in a heading.
    const bool is_symbol = "\xCA\xD0\xD1\xD2\xF0\xF2"sv.find(bytes[i]) != std::string_view::npos;
    votes += beside_latin ? -1 : int(in_word || is_symbol);
  }
  return votes > 0;
}

}  // namespace

Decoder::Decoder(std::string_view opening, std::string origin, Detect detect, const std::string& given)
    : origin_(std::move(origin)), detect_(detect) {
  const auto marked = [&](std::string_view mark, const char* encoding) {
    if (converter_ || !opening.starts_with(mark)) return;
    mark_bytes_ = mark.size();
    open(encoding);
  };
  marked("\xFF\xFE\0\0"sv, "UTF-32LE");
  marked("\0\0\xFE\xFF"sv, "UTF-32BE");
  marked("\xFF\xFE"sv, "UTF-16LE");
  marked("\xFE\xFF"sv, "UTF-16BE");
  marked("\xEF\xBB\xBF"sv, "UTF-8");
  if (converter_) return;
  is_given_ = !given.empty();
  if (is_given_) {
    open(given.c_str());
    return;
  }
  const std::size_t zero = opening.substr(0, 256).find('\0');
  if (zero != std::string_view::npos) open(zero % 2 == 1 ? "UTF-16LE" : "UTF-16BE");
}

void Decoder::open(const char* encoding) {
  iconv_t handle = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(handle) == -1) {
    throw InputError(fmt::format("{}: this system cannot decode {}; save the file as UTF-8", origin_, encoding));
  }
  converter_ = std::shared_ptr<void>(handle, iconv_close);
  encoding_ = encoding;
}

void Decoder::choose_code_page(std::string_view bytes) {
  const std::string detected = detect_ != nullptr ? detect_(bytes) : "";
  open(!detected.empty() ? detected.c_str() : looks_cyrillic(bytes) ? "CP1251" : "CP1252");
  is_guessed_ = true;
}

std::string Decoder::guess() const {
  if (!is_guessed_) return "";
  return encoding_.starts_with("CP125") ? "Windows-" + encoding_.substr(2) : encoding_;
}

std::string Decoder::convert(bool last) {
  std::string out(pending_.size() * 4, '\0');
  char* from = pending_.data();
  char* to = out.data();
  std::size_t from_left = pending_.size();
  std::size_t to_left = out.size();
  const bool failed = iconv(converter_.get(), &from, &from_left, &to, &to_left) == std::size_t(-1);
  if (failed && (errno != EINVAL || last)) {
    if (encoding_ != "UTF-8" || seen_utf8_ || is_given_ || is_guessed_) {
      throw InputError(fmt::format("{}: not text in {} throughout; save the file as UTF-8{}", origin_, encoding_,
                                   detect_ != nullptr ? ", or name its encoding with --encoding" : ""));
    }
    choose_code_page(pending_);
    return convert(last);
  }
  out.resize(out.size() - to_left);
  seen_utf8_ = seen_utf8_ || std::any_of(out.begin(), out.end(), is_high);
  pending_.erase(0, pending_.size() - from_left);
  return out;
}

std::string Decoder::decode(std::string_view bytes, bool last) {
  bytes.remove_prefix(std::min(mark_bytes_, bytes.size()));
  mark_bytes_ = 0;
  if (pending_.empty() && !is_given_ && !encoding_.starts_with("UTF-16") && !encoding_.starts_with("UTF-32")) {
    if (is_ascii(bytes)) return std::string(bytes);
  }
  if (!converter_) open("UTF-8");
  pending_ += bytes;
  return convert(last);
}

}  // namespace helmflash
