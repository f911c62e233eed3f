#include <csv.h>
#include <fmt/format.h>

#include <algorithm>
#include <helmflash/core/error.hpp>
#include <helmflash/core/text.hpp>
#include <helmflash/io/text/records.hpp>

namespace helmflash::io {

LineReader::LineReader(std::istream& stream, std::string origin) : stream_(stream), origin_(std::move(origin)) {}

bool LineReader::refill() {
  if (ended_) return false;
  std::string bytes(std::size_t{1} << 18U, '\0');
  stream_.read(bytes.data(), std::streamsize(bytes.size()));
  if (stream_.bad()) throw IoError(origin_ + ": read error");
  ended_ = stream_.eof() || stream_.fail();
  bytes.resize(std::size_t(stream_.gcount()));
  if (!decoder_) {
    if (bytes.starts_with("PK\3\4") || bytes.starts_with("\xD0\xCF\x11\xE0"))
      throw InputError(origin_ + ": is a workbook or a zip archive; save the sheet as CSV");
    if (bytes.starts_with("\x1F\x8B")) throw InputError(origin_ + ": is compressed; pipe it through gunzip");
    decoder_.emplace(bytes, origin_);
  }
  std::string text = decoder_->decode(bytes, ended_);
  if (text.find('\0') != std::string::npos) throw InputError(origin_ + ": is not a text file");
  if (after_cr_ && text.starts_with('\n')) text.erase(0, 1);
  after_cr_ = text.ends_with('\r');
  if (text.find('\r') != std::string::npos) {
    std::size_t kept = 0;
    for (std::size_t i = 0; i < text.size(); ++i) {
      if (text[i] != '\r' || text[i + 1] != '\n') text[kept++] = text[i] == '\r' ? '\n' : text[i];
    }
    text.resize(kept);
  }
  buffer_.erase(0, position_);
  position_ = 0;
  buffer_ += text;
  return true;
}

std::optional<std::string_view> LineReader::next() {
  std::size_t end = buffer_.find('\n', position_);
  while (end == std::string::npos && buffer_.size() - position_ <= max_line_bytes && refill())
    end = buffer_.find('\n', position_);
  if (position_ >= buffer_.size()) return std::nullopt;
  const std::string_view line = std::string_view(buffer_).substr(position_, end - position_);
  position_ = std::min(position_ + line.size() + 1, buffer_.size());
  ++line_;
  if (line.size() > max_line_bytes) throw InputError(place() + ": longer than the limit of 1 MiB");
  return line;
}

std::vector<std::string> LineReader::preview() {
  while (std::count(buffer_.begin(), buffer_.end(), '\n') < 3 && buffer_.size() <= 3 * max_line_bytes && refill()) {
  }
  std::vector<std::string> lines;
  for (std::size_t start = 0; start < buffer_.size();) {
    const std::size_t end = std::min(buffer_.find('\n', start), buffer_.size());
    if (end - start > max_line_bytes)
      throw InputError(fmt::format("{}, line {}: longer than the limit of 1 MiB", origin_, lines.size() + 1));
    if (end < buffer_.size() || ended_) lines.push_back(buffer_.substr(start, end - start));
    start = end + 1;
  }
  return lines;
}

std::string LineReader::place() const { return fmt::format("{}, line {}", origin_, line_); }

bool Splitter::split(std::string_view record) {
  cells_.clear();
  if (record.find('"') != std::string::npos) return split_quoted(record);
  for (std::size_t start = 0;;) {
    const std::size_t end = delimiter_ == ' ' ? record.find_first_of(" \t", start) : record.find(delimiter_, start);
    const std::string_view cell = trimmed(record.substr(start, end - start));
    if (delimiter_ != ' ' || !cell.empty()) cells_.push_back(cell);
    if (end == std::string::npos) return true;
    start = end + 1;
  }
}

bool Splitter::split_quoted(std::string_view record) {
  std::string line(record);
  if (delimiter_ == ' ') std::replace(line.begin(), line.end(), '\t', ' ');
  line += '\n';
  unquoted_.clear();
  const auto on_cell = [](void* text, std::size_t size, void* self) {
    auto& splitter = *static_cast<Splitter*>(self);
    if (text != nullptr || splitter.delimiter_ != ' ')
      splitter.unquoted_.emplace_back(size > 0 ? static_cast<char*>(text) : "", size);
  };
  csv_parser parser{};
  csv_init(&parser, CSV_EMPTY_IS_NULL);
  csv_set_delim(&parser, static_cast<unsigned char>(delimiter_));
  csv_parse(&parser, line.data(), line.size(), on_cell, nullptr, this);
  // A complete record leaves nothing for the parser's last call to flush.
  const std::size_t complete = unquoted_.size();
  csv_fini(&parser, on_cell, nullptr, this);
  csv_free(&parser);
  for (const std::string& cell : unquoted_) cells_.push_back(trimmed(cell));
  return unquoted_.size() == complete;
}

}  // namespace helmflash::io
