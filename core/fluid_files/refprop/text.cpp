// The lines and blocks of a .FLD file.
#include <fmt/format.h>

#include <charconv>
#include <cmath>
#include <helmflash/core/error.hpp>
#include <helmflash/core/fluid_files/refprop/file.hpp>
#include <helmflash/core/text.hpp>

namespace helmflash::refprop {
namespace {

constexpr std::size_t max_lines = 100'000;

bool opens_block(std::string_view text) { return text.starts_with('#') || text.starts_with('@'); }

std::string_view before_comment(std::string_view text) { return trimmed(text.substr(0, text.find('!'))); }

}  // namespace

void Block::refuse(std::string_view reason) const {
  if (read_ == 0) throw InputError(fmt::format("{}: {}", origin_, reason));
  throw InputError(fmt::format("{}, line {}: {}", origin_, lines_[read_ - 1].number, reason));
}

const Line& Block::next() {
  if (read_ == lines_.size() || opens_block(lines_[read_].text))
    refuse(fmt::format("the {} block ends too soon", model));
  return lines_[read_++];
}

std::string Block::word() { return std::string(before_comment(next().text)); }

std::vector<double> Block::numbers(std::size_t least) {
  std::vector<double> all;
  // As Fortran reads a list: what follows the numbers that it needs does not count.
  for (const std::string& cell : split(replaced(lower_case(word()), {{"\t", " "}, {",", " "}, {"d", "e"}}), ' ')) {
    if (cell.empty()) continue;
    double value = 0;
    const char* const end = cell.data() + cell.size();
    const auto [stop, error] = std::from_chars(cell.data() + (cell[0] == '+' ? 1 : 0), end, value);
    if (error != std::errc() || stop != end || !std::isfinite(value)) break;
    all.push_back(value);
  }
  if (all.size() < least) refuse(fmt::format("expected {} number(s) but found {}", least, all.size()));
  return all;
}

int Block::whole(double value, int most) const {
  if (value != std::floor(value) || value < 0 || value > most)
    refuse(fmt::format("{} must be a whole number from 0 to {}", value, most));
  return int(value);
}

void Block::skip_limits() {
  for (int limit = 0; limit < 4; ++limit) number();
}

std::optional<File> File::parse(std::string_view utf8, const std::string& origin) {
  const std::size_t first = utf8.find_first_not_of(" \t\r\n");
  if (first == std::string::npos || std::string_view("{[/").find(utf8[first]) != std::string_view::npos ||
      utf8.find("#EOS") == std::string::npos)
    return std::nullopt;
  File file;
  file.origin_ = origin;
  for (std::size_t start = 0, number = 1; start < utf8.size(); ++number) {
    if (number > max_lines) throw InputError(fmt::format("{}: more than the limit of {} lines", origin, max_lines));
    const std::size_t end = std::min(utf8.find_first_of("\r\n", start), utf8.size());
    const std::string_view line = trimmed(utf8.substr(start, end - start));
    start = end + (utf8.compare(end, 2, "\r\n") == 0 ? 2 : 1);
    if (line.starts_with("@END")) break;
    // The head's fields go by position, and one may be empty but for its comment.
    const bool is_field = number <= 15;
    if (is_field || (!line.empty() && std::string_view("?!:").find(line[0]) == std::string_view::npos))
      file.lines_.push_back({number, std::string(line)});
  }
  return file;
}

Block File::block_at(std::size_t index) const {
  const std::string_view line = lines_[index + 1].text;
  Block block(origin_, std::span(lines_).subspan(index + 2));
  block.model = line.substr(0, line.find_first_of(" \t!"));
  block.title = line.substr(std::min(line.find_first_not_of(" \t!", block.model.size()), line.size()));
  return block;
}

std::optional<Block> File::recommended(std::string_view keyword) const {
  for (std::size_t i = 0; i + 1 < lines_.size(); ++i) {
    if (before_comment(lines_[i].text) == fmt::format("#{}", keyword)) return block_at(i);
  }
  return std::nullopt;
}

bool File::has_secondary(std::string_view keyword) const {
  const std::string mark = fmt::format("@{}", keyword);
  return std::ranges::any_of(lines_, [&](const Line& line) { return line.text.starts_with(mark); });
}

std::optional<Block> File::auxiliary(std::string_view model) const {
  for (const std::string_view mark : {"#AUX", "@AUX"}) {
    for (std::size_t i = 0; i + 1 < lines_.size(); ++i) {
      if (lines_[i].text.starts_with(mark) && block_at(i).model == model) return block_at(i);
    }
  }
  return std::nullopt;
}

}  // namespace helmflash::refprop
