// The words, numbers, strings and lists of a Tecplot file, which may be parted by blanks, commas or line ends.
#pragma once

#include <helmflash/io/text/records.hpp>

namespace helmflash::io::tecplot {

struct Token {
  enum class Kind { end, word, quoted, list, equals };
  Kind kind = Kind::end;
  std::string_view text;  ///< It lasts until the next token.

  bool is(std::string_view lower_case_word) const;
  /// A word such as ZONE or TEXT, which ends whatever came before.
  bool starts_record() const;
  /// A number, or a repeated one such as 5*0.0.
  bool is_value() const;
};

class Tokens {
 public:
  explicit Tokens(LineReader& lines) : lines_(lines) { advance(); }

  const Token& current() const { return token_; }
  void advance();
  /// How many words and numbers the line holds from the current one on.
  std::size_t left_on_line() const;

  [[noreturn]] void refuse(std::string_view reason) const;

 private:
  bool next_line();
  void take_quoted();
  void take_list();

  LineReader& lines_;
  std::string_view rest_;
  std::string held_;
  Token token_;
};

}  // namespace helmflash::io::tecplot
