#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <helmflash/core/error.hpp>
#include <helmflash/core/text.hpp>
#include <helmflash/io/text/csv_layout.hpp>
#include <helmflash/io/text/csv_reader.hpp>

namespace helmflash::io {
namespace {

constexpr std::size_t max_chunk_text = std::size_t{16} << 20U;

class CsvReader final : public FileReader {
 public:
  CsvReader(std::unique_ptr<LineReader> lines, const std::vector<std::string>& opening, const ReadOptions& options)
      : FileReader(lines->origin()),
        lines_(std::move(lines)),
        layout_(detect_layout(opening, options, origin_)),
        rows_(*lines_, layout_.delimiter, layout_.names.size()),
        molar_mass_(options.molar_mass) {
    inputs_ = layout_.inputs;
    for (const InputColumn& input : inputs_.columns)
      last_input_ = std::max(last_input_, input.is_needed() ? input.index : 0);
    for (std::size_t i = 0; i < layout_.lines_before_data; ++i) lines_->next();
    for (std::size_t i = 0; i < layout_.names.size(); ++i) {
      if (!inputs_.takes(i)) extras_.push_back(i);
    }
  }

  std::optional<std::uint64_t> row_count() const override { return std::nullopt; }

 private:
  void add_notes(std::vector<std::string>& notes) const override {
    lines_->add_note(notes);
    if (rows_.empty_rows() > 0)
      notes.push_back(fmt::format("skipped {} row(s) of only empty cells among the data", rows_.empty_rows()));
  }

  void read_rows(InputChunk& chunk, std::size_t limit) override {
    for (std::size_t k = 0; k < inputs_.columns.size(); ++k) chunk.input(k).clear();
    chunk.extras.resize(extras_.size());
    for (std::size_t k = 0; k < extras_.size(); ++k) {
      chunk.extras[k].name = layout_.names[extras_[k]];
      chunk.extras[k].clear();
    }
    const std::size_t most_bytes = rows_.bytes() + max_chunk_text;
    while (chunk.size() < limit && rows_.bytes() + 8 * extras_.size() * chunk.size() < most_bytes && rows_.next()) {
      try {
        if (layout_.author == Author::cfd_post && is_section() && !skip_to_next_data()) return;
        add_row(chunk);
      } catch (const InputError& error) {
        throw InputError(fmt::format("{}: {}", lines_->place(), error.what()));
      }
    }
  }

  bool is_section() const { return rows_.cells()[0].starts_with('[') && rows_.cells()[0].ends_with(']'); }

  /// CFD-Post writes [Name] and [Data] for each location, and may add [Faces] or [Lines]. False at the file's end.
  bool skip_to_next_data() {
    while (is_section()) {
      while (rows_.cells()[0] != "[Data]") {
        if (!rows_.next()) return false;
      }
      if (!rows_.next()) return false;
      if (!std::ranges::equal(rows_.cells(), layout_.names))
        throw InputError("this location has other columns than the first; export it by itself");
      if (!rows_.next()) return false;
    }
    return true;
  }

  void add_row(InputChunk& chunk) {
    const auto& cells = rows_.cells();
    std::size_t width = cells.size();
    while (width > layout_.names.size() && cells[width - 1].empty()) --width;
    // Some programs drop a row's empty last cells; between blanks there is no telling which cell is missing.
    const std::size_t needed = layout_.delimiter == ' ' ? layout_.names.size() : last_input_ + 1;
    if (width > layout_.names.size() || width < needed) {
      const bool commas = layout_.delimiter == ',' && width > layout_.names.size();
      throw InputError(fmt::format("expected {} cells but found {}{}", layout_.names.size(), width,
                                   commas ? "; a number with a comma in it needs quotes" : ""));
    }
    for (std::size_t k = 0; k < inputs_.columns.size(); ++k) chunk.input(k).push_back(value(inputs_[k]));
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
    if (input.index >= rows_.cells().size()) return NAN;
    const std::string_view cell = rows_.cells()[input.index];
    if (layout_.decimal != DecimalMark::comma || cell.find('.') == std::string_view::npos) {
      if (const auto number = parse_number(cell)) return input.to_si(*number);
    }
    if (const auto number = parse_local_number(cell, layout_.decimal)) return input.to_si(*number);
    if (is_missing_value(cell)) return NAN;
    // A spreadsheet's percentages.
    if (cell.ends_with('%') && input.to_si == Conversion{0.01}) return parse_quantity(cell, input.variable, 1);
    if (input.has_unit || input.to_si != Conversion{})
      throw InputError(fmt::format("'{}' is not a number", cell.substr(0, 64)));
    return parse_quantity(cell, input.variable, molar_mass_);
  } catch (const InputError& error) {
    throw InputError(fmt::format("column '{}': {}", layout_.names[input.index], error.what()));
  }

  std::unique_ptr<LineReader> lines_;
  CsvLayout layout_;
  RowReader rows_;
  double molar_mass_;
  std::vector<std::size_t> extras_;
  std::size_t last_input_ = 0;
};

}  // namespace

std::unique_ptr<FileReader> csv_reader(std::unique_ptr<LineReader> lines, const std::vector<std::string>& opening,
                                       const ReadOptions& options) {
  return std::make_unique<CsvReader>(std::move(lines), opening, options);
}

}  // namespace helmflash::io
