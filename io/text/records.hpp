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
  /// An empty `encoding` is detected.
  LineReader(std::unique_ptr<std::istream> stream, std::string origin, std::string encoding = "");

  /// The view lasts until the next call.
  std::optional<std::string_view> next();
  /// The whole lines among the first quarter megabyte. Call it before `next`.
  std::vector<std::string> preview();

  /// "states.csv, line 7", of the line last returned.
  std::string place() const;
  const std::string& origin() const { return origin_; }
  /// Says so if the code page was guessed.
  void add_note(std::vector<std::string>& notes) const;

 private:
  bool refill();

  std::unique_ptr<std::istream> stream_;
  std::string origin_, encoding_;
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
  /// Makes one cell of each of OpenFOAM's vectors, "(1 2 3)", that blanks have parted.
  void join_vectors();
  const std::vector<std::string_view>& cells() const { return cells_; }
  char delimiter() const { return delimiter_; }

 private:
  bool split_quoted(std::string_view record);

  char delimiter_;
  bool is_quoted_ = false;
  std::vector<std::string> unquoted_;
  std::vector<std::string_view> cells_;
};

bool is_comment(std::string_view line);

/// The rows below a header. It skips blank lines, comments and the rows of bare delimiters that spreadsheets leave.
class RowReader {
 public:
  /// `lines` has just given the last line before the rows.
  RowReader(LineReader& lines, char delimiter, std::size_t width)
      : lines_(lines), splitter_(delimiter), width_(width) {}

  /// False at the end.
  bool next();
  const std::vector<std::string_view>& cells() const { return splitter_.cells(); }
  std::size_t bytes() const { return bytes_; }
  /// How many rows of empty cells had data after them.
  std::size_t empty_rows() const { return empty_rows_; }

 private:
  void join_quoted_lines(std::string record);

  LineReader& lines_;
  Splitter splitter_;
  std::size_t width_, bytes_ = 0, empty_rows_ = 0;
};

}  // namespace helmflash::io
