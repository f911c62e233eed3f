// Text as people save it, turned into UTF-8.
#pragma once

#include <memory>
#include <string>
#include <string_view>

namespace helmflash {

/// Decodes a stream in pieces. A byte-order mark or the pattern of zero bytes tells UTF-16 and UTF-32. Bytes that are
/// not UTF-8 are in the code page that `detect` names; failing that, Windows-1251 where they form words, and
/// Windows-1252 otherwise.
class Decoder {
 public:
  /// Returns a name that iconv knows, or "".
  using Detect = std::string (*)(std::string_view bytes);

  /// `opening` is the start of the stream, to be passed to `decode` as well. `given` names the encoding, if it is
  /// known.
  Decoder(std::string_view opening, std::string origin, Detect detect = nullptr, const std::string& given = "");

  std::string decode(std::string_view bytes, bool last);

  /// The code page, if one had to be guessed.
  std::string guess() const;

 private:
  void open(const char* encoding);
  void choose_code_page(std::string_view bytes);
  std::string convert(bool last);

  std::string origin_;
  Detect detect_;
  std::string encoding_;
  std::shared_ptr<void> converter_;
  std::string pending_;
  std::size_t mark_bytes_ = 0;
  bool seen_utf8_ = false, is_given_ = false, is_guessed_ = false;
};

}  // namespace helmflash
