#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <helmflash/core/error.hpp>
#include <helmflash/core/text.hpp>
#include <helmflash/io/readers.hpp>
#include <helmflash/io/text/csv_layout.hpp>
#include <helmflash/io/text/records.hpp>

namespace helmflash::io {
namespace {

constexpr std::size_t max_chunk_text = std::size_t{16} << 20U;

class CsvReader final : public Reader {
 public:
  CsvReader(std::unique_ptr<std::istream> stream, const std::string& origin, const ReadOptions& options)
      : stream_(std::move(stream)),
        lines_(*stream_, origin),
        layout_(detect_layout(lines_.preview(), options, origin)),
        splitter_(layout_.delimiter),
        molar_mass_(options.molar_mass) {
    for (std::size_t i = 0; i < layout_.lines_before_data; ++i) lines_.next();
    for (std::size_t i = 0; i < layout_.names.size(); ++i) {
      if (i != layout_.inputs[0].index && i != layout_.inputs[1].index) extras_.push_back(i);
    }
  }

  std::array<Property, 2> variables() const override {
    return {layout_.inputs[0].variable, layout_.inputs[1].variable};
  }
  std::optional<std::uint64_t> row_count() const override { return std::nullopt; }

  std::vector<std::string> notes() const override {
    std::vector<std::string> notes;
    if (const std::string page = lines_.guessed_code_page(); !page.empty())
      notes.push_back(fmt::format("{}: not UTF-8, so its text was read as {}", lines_.origin(), page));
    if (empty_rows_ > 0)
      notes.push_back(
          fmt::format("{}: skipped {} row(s) of only empty cells among the data", lines_.origin(), empty_rows_));
    return notes;
  }

  void read(InputChunk& chunk, std::size_t limit) override {
    chunk.first.clear();
    chunk.second.clear();
    chunk.extras.resize(extras_.size());
    for (std::size_t k = 0; k < extras_.size(); ++k) {
      chunk.extras[k].name = layout_.names[extras_[k]];
      chunk.extras[k].clear();
    }
    for (chunk_text_ = 0; chunk.size() < limit && chunk_text_ < max_chunk_text && next_record();) {
      try {
        add_row(chunk);
      } catch (const InputError& error) {
        throw InputError(fmt::format("{}: {}", lines_.place(), error.what()));
      }
    }
  }

 private:
  /// Skips blank lines, comments and the rows of bare delimiters that spreadsheets leave.
  bool next_record() {
    std::size_t empty = 0;
    while (const auto line = lines_.next()) {
      if (is_comment(*line) || *line == "\x1A") continue;
      if (!splitter_.split(*line)) join_quoted_lines(std::string(*line));
      chunk_text_ += line->size() + 8 * extras_.size();
      const auto& cells = splitter_.cells();
      if (std::any_of(cells.begin(), cells.end(), [](std::string_view cell) { return !cell.empty(); })) {
        empty_rows_ += empty;
        return true;
      }
      empty += cells.size() > 1 ? 1 : 0;
    }
    return false;
  }

  void join_quoted_lines(std::string record) {
    const std::string start = lines_.place();
    for (bool closed = false; !closed;) {
      const auto line = lines_.next();
      if (!line || record.size() > max_line_bytes) throw InputError(start + ": a quote opens and never closes");
      record.append("\n").append(*line);
      closed = line->find('"') != std::string_view::npos && splitter_.split(record);
    }
  }

  void add_row(InputChunk& chunk) {
    const auto& cells = splitter_.cells();
    std::size_t width = cells.size();
    while (width > layout_.names.size() && cells[width - 1].empty()) --width;
    // Some programs drop a row's empty last cells; between blanks there is no telling which cell is missing.
    const std::size_t needed = layout_.delimiter == ' '
                                   ? layout_.names.size()
                                   : std::max(layout_.inputs[0].index, layout_.inputs[1].index) + 1;
    if (width > layout_.names.size() || width < needed) {
      const bool commas = layout_.delimiter == ',' && width > layout_.names.size();
      throw InputError(fmt::format("expected {} cells but found {}{}", layout_.names.size(), width,
                                   commas ? "; a number with a comma in it needs quotes" : ""));
    }
    chunk.first.push_back(value(layout_.inputs[0]));
    chunk.second.push_back(value(layout_.inputs[1]));
    for (std::size_t k = 0; k < extras_.size(); ++k) {
      const std::string_view cell = extras_[k] < width ? cells[extras_[k]] : "";
      if (layout_.decimal == DecimalMark::comma && cell.find(',') != std::string_view::npos) {
        const std::string with_point = replaced(std::string(cell), {{",", "."}});
        chunk.extras[k].add_text(parse_number(with_point) ? with_point : cell);
      } else {
        chunk.extras[k].add_text(cell);
      }
    }
  }

  double value(const InputColumn& input) const try {
    const std::string_view cell = splitter_.cells()[input.index];
    if (layout_.decimal != DecimalMark::comma || cell.find('.') == std::string_view::npos) {
      if (const auto number = parse_number(cell)) return input.to_si(*number);
    }
    if (const auto number = parse_local_number(cell, layout_.decimal)) return input.to_si(*number);
    if (is_missing_value(cell)) return NAN;
    if (input.has_unit) throw InputError(fmt::format("'{}' is not a number", cell.substr(0, 64)));
    return parse_quantity(cell, input.variable, molar_mass_);
  } catch (const InputError& error) {
    throw InputError(fmt::format("column '{}': {}", layout_.names[input.index], error.what()));
  }

  std::unique_ptr<std::istream> stream_;
  LineReader lines_;
  CsvLayout layout_;
  Splitter splitter_;
  double molar_mass_;
  std::vector<std::size_t> extras_;
  std::size_t chunk_text_ = 0, empty_rows_ = 0;
};

}  // namespace

std::unique_ptr<Reader> csv_reader(std::unique_ptr<std::istream> stream, const std::string& origin,
                                   const ReadOptions& options) {
  return std::make_unique<CsvReader>(std::move(stream), origin, options);
}

}  // namespace helmflash::io
