// Text as people save it, turned into UTF-8.
#pragma once

#include <memory>
#include <string>
#include <string_view>

namespace helmflash {

/// Decodes a stream in pieces. A byte-order mark or the pattern of zero bytes tells UTF-16 and UTF-32.
/// Bytes that are not UTF-8 are Windows-1251 where they form words, and Windows-1252 otherwise.
class Decoder {
 public:
  /// `opening` is the start of the stream, to be passed to `decode` as well.
  Decoder(std::string_view opening, std::string origin);

  std::string decode(std::string_view bytes, bool last);

  /// The code page, if one had to be guessed.
  std::string guess() const { return encoding_.starts_with("CP") ? "Windows-" + encoding_.substr(2) : ""; }

 private:
  void open(const char* encoding);
  void choose_code_page(std::string_view bytes);
  std::string convert(bool last);

  std::string origin_;
  std::string encoding_;
  std::shared_ptr<void> converter_;
  std::string pending_;
  std::size_t mark_bytes_ = 0;
  bool seen_utf8_ = false;
};

}  // namespace helmflash
