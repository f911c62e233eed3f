// Delimited text, one record at a time.
#pragma once

#include <helmflash/core/encoding.hpp>
#include <istream>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace helmflash::io {

inline constexpr std::size_t max_line_bytes = std::size_t{1} << 20U;

/// Lines of a stream in any encoding, ended by LF, CRLF or CR.
class LineReader {
 public:
  LineReader(std::istream& stream, std::string origin);

  /// The view lasts until the next call.
  std::optional<std::string_view> next();
  /// The whole lines among the first quarter megabyte. Call it before `next`.
  std::vector<std::string> preview();

  /// "states.csv, line 7", of the line last returned.
  std::string place() const;
  const std::string& origin() const { return origin_; }
  std::string guessed_code_page() const { return decoder_ ? decoder_->guess() : ""; }

 private:
  bool refill();

  std::istream& stream_;
  std::string origin_;
  std::optional<Decoder> decoder_;
  std::string buffer_;
  std::size_t position_ = 0, line_ = 0;
  bool ended_ = false, after_cr_ = false;
};

/// Splits records into trimmed cells. A blank as delimiter stands for any run of blanks and tabs.
class Splitter {
 public:
  explicit Splitter(char delimiter) : delimiter_(delimiter) {}

  /// False if the record ends inside quotes. The cells last until the next call.
  bool split(std::string_view record);
  const std::vector<std::string_view>& cells() const { return cells_; }
  char delimiter() const { return delimiter_; }

 private:
  bool split_quoted(std::string_view record);

  char delimiter_;
  std::vector<std::string> unquoted_;
  std::vector<std::string_view> cells_;
};

}  // namespace helmflash::io
