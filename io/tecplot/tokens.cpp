#include <fmt/format.h>

#include <helmflash/core/error.hpp>
#include <helmflash/core/text.hpp>
#include <helmflash/io/tecplot/tokens.hpp>
#include <helmflash/io/units/numbers.hpp>

namespace helmflash::io::tecplot {
namespace {

bool is_separator(char c) { return c == ' ' || c == ',' || c == '\t' || c == '\x1A'; }

}  // namespace

bool Token::is(std::string_view lower_case_word) const {
  return kind == Kind::word && text.size() == lower_case_word.size() && lower_case(text) == lower_case_word;
}

bool Token::starts_record() const {
  if (kind != Kind::word || text[0] < 'A') return kind == Kind::end;
  return is_one_of(lower_case(text),
                   "zone title variables filetype text geometry customlabels datasetauxdata varauxdata");
}

bool Token::is_value() const { return kind == Kind::word && parse_number(text.substr(text.find('*') + 1)); }

void Tokens::refuse(std::string_view reason) const { throw InputError(fmt::format("{}: {}", lines_.place(), reason)); }

bool Tokens::next_line() {
  while (const auto line = lines_.next()) {
    rest_ = trimmed(*line);
    if (!rest_.starts_with('#')) return true;
  }
  rest_ = {};
  return false;
}

void Tokens::take_quoted() {
  const char quote = rest_[0];
  held_.clear();
  std::size_t i = 1;
  for (; i < rest_.size() && rest_[i] != quote; ++i) {
    if (rest_[i] == '\\' && i + 1 < rest_.size() && (rest_[i + 1] == quote || rest_[i + 1] == '\\')) ++i;
    held_ += rest_[i];
  }
  if (i == rest_.size()) refuse("a quote opens and never closes");
  rest_.remove_prefix(i + 1);
  token_ = {Token::Kind::quoted, held_};
}

void Tokens::take_list() {
  const char closing = rest_[0] == '(' ? ')' : ']';
  held_.clear();
  std::size_t close = 0;
  while ((close = rest_.find(closing)) == std::string_view::npos) {
    held_.append(rest_).append(" ");
    if (held_.size() > max_line_bytes || !next_line()) refuse("a bracket opens and never closes");
  }
  held_ += rest_.substr(0, close + 1);
  rest_.remove_prefix(close + 1);
  token_ = {Token::Kind::list, held_};
}

void Tokens::advance() {
  for (;;) {
    while (!rest_.empty() && is_separator(rest_[0])) rest_.remove_prefix(1);
    if (!rest_.empty()) break;
    if (next_line()) continue;
    token_ = {};
    return;
  }
  if (rest_[0] == '"' || rest_[0] == '\'') return take_quoted();
  if (rest_[0] == '(' || rest_[0] == '[') return take_list();
  const bool is_equals = rest_[0] == '=';
  std::size_t end = 1;
  while (!is_equals && end < rest_.size() && !is_separator(rest_[end]) && rest_[end] != '=' && rest_[end] != '"') ++end;
  token_ = {is_equals ? Token::Kind::equals : Token::Kind::word, rest_.substr(0, end)};
  rest_.remove_prefix(end);
}

std::size_t Tokens::left_on_line() const {
  std::size_t count = 1;
  for (std::size_t i = 1; i < rest_.size(); ++i) count += is_separator(rest_[i - 1]) && !is_separator(rest_[i]) ? 1 : 0;
  return count;
}

}  // namespace helmflash::io::tecplot
