#include <csv.h>
#include <fmt/format.h>

#include <algorithm>
#include <helmflash/core/error.hpp>
#include <helmflash/core/text.hpp>
#include <helmflash/io/text/code_page.hpp>
#include <helmflash/io/text/records.hpp>
#include <helmflash/io/units/numbers.hpp>

namespace helmflash::io {
namespace {

/// As find_first_of, which would call memchr for every character.
std::size_t find_blank(std::string_view text, std::size_t from) {
  for (; from < text.size(); ++from) {
    if (text[from] == ' ' || text[from] == '\t') return from;
  }
  return std::string_view::npos;
}

/// Names the files that are not text by their first bytes.
void refuse_other_formats(std::string_view bytes, const std::string& origin) {
  constexpr auto formats = std::to_array<std::pair<std::string_view, std::string_view>>({
      {"PK\3\4", "a workbook or a zip archive, which cannot come through a pipe; name the .xlsx file"},
      {"\xD0\xCF\x11\xE0", "an old or an encrypted workbook; save it as .xlsx or CSV"},
      {"\x1F\x8B", "compressed; pipe it through gunzip"},
      {"CDF\1", "classic netCDF; convert it to netCDF-4, as by nccopy -k nc4"},
      {"CDF\2", "classic netCDF; convert it to netCDF-4, as by nccopy -k nc4"},
      {"CDF\5", "classic netCDF; convert it to netCDF-4, as by nccopy -k nc4"},
      {"MATLAB 5", "a MATLAB file older than v7.3; save it with -v7.3"},
      {"#!TDV", "binary Tecplot; export it as ASCII"},
      {"#!SZPLT", "binary Tecplot; export it as ASCII"},
      {"PAR1\x15", "Parquet; save it as CSV or HDF5"},
      {"\x89HDF", "HDF5, which cannot come through a pipe; name the file"},
      {"\x93NUMPY", "a .npy file, which cannot come through a pipe; name the file"},
  });
  for (const auto& [magic, what] : formats) {
    if (bytes.starts_with(magic)) throw InputError(fmt::format("{}: is {}", origin, what));
  }
}

}  // namespace

LineReader::LineReader(std::unique_ptr<std::istream> stream, std::string origin, std::string encoding)
    : stream_(std::move(stream)), origin_(std::move(origin)), encoding_(std::move(encoding)) {}

void LineReader::add_note(std::vector<std::string>& notes) const {
  if (const std::string page = decoder_ ? decoder_->guess() : ""; !page.empty())
    notes.push_back(fmt::format("not UTF-8, so its text was read as {}; --encoding names another", page));
}

bool LineReader::refill() {
  if (ended_) return false;
  constexpr std::size_t size = std::size_t{1} << 18U;
  const auto block = std::make_unique_for_overwrite<char[]>(size);
  stream_->read(block.get(), size);
  if (stream_->bad()) throw IoError(origin_ + ": read error");
  ended_ = stream_->eof() || stream_->fail();
  const std::string_view bytes(block.get(), std::size_t(stream_->gcount()));
  if (!decoder_) {
    refuse_other_formats(bytes, origin_);
    decoder_.emplace(bytes, origin_, detect_code_page, encoding_);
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
  is_quoted_ = record.find('"') != std::string::npos;
  if (is_quoted_) return split_quoted(record);
  for (std::size_t start = 0;;) {
    const std::size_t end = delimiter_ == ' ' ? find_blank(record, start) : record.find(delimiter_, start);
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

void Splitter::join_vectors() {
  if (is_quoted_) return;
  std::size_t kept = 0;
  std::ptrdiff_t depth = 0;
  // The cells are parts of one record, so a vector is the span from its first to its last.
  for (const std::string_view cell : cells_) {
    const bool continues = depth > 0;
    if (continues || cell.starts_with('(')) depth += std::ranges::count(cell, '(') - std::ranges::count(cell, ')');
    depth = std::max<std::ptrdiff_t>(depth, 0);
    kept += continues ? 0 : 1;
    cells_[kept - 1] = {continues ? cells_[kept - 1].data() : cell.data(), cell.data() + cell.size()};
  }
  cells_.resize(kept);
}

bool is_comment(std::string_view line) {
  line = trimmed(line);
  // A spreadsheet's error value and a cell such as "#12" start a row, not a comment.
  if (line.starts_with('#')) {
    const std::string_view cell = line.substr(0, line.find_first_of(",;\t"));
    const bool is_number_sign = cell.size() > 1 && cell.size() < line.size() &&
                                cell.find_first_not_of("0123456789", 1) == std::string_view::npos;
    return !is_missing_value(cell) && !is_number_sign;
  }
  return line.starts_with('%') || line.starts_with('!') || line.starts_with("//");
}

bool RowReader::next() {
  std::size_t empty = 0;
  while (const auto line = lines_.next()) {
    if (is_comment(*line) || *line == "\x1A") continue;
    bytes_ += line->size();
    if (!splitter_.split(*line)) join_quoted_lines(std::string(*line));
    if (splitter_.delimiter() == ' ' && cells().size() > width_) splitter_.join_vectors();
    if (std::ranges::any_of(cells(), [](std::string_view cell) { return !cell.empty(); })) {
      empty_rows_ += empty;
      return true;
    }
    empty += cells().size() > 1 ? 1 : 0;
  }
  return false;
}

void RowReader::join_quoted_lines(std::string record) {
  const std::string start = lines_.place();
  for (bool closed = false; !closed;) {
    const auto line = lines_.next();
    if (!line || record.size() > max_line_bytes) throw InputError(start + ": a quote opens and never closes");
    record.append("\n").append(*line);
    bytes_ += line->size();
    closed = line->find('"') != std::string_view::npos && splitter_.split(record);
  }
}

}  // namespace helmflash::io
