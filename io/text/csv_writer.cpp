#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <helmflash/core/names.hpp>
#include <helmflash/core/text.hpp>
#include <helmflash/io/text/items.hpp>
#include <helmflash/io/units/numbers.hpp>
#include <helmflash/io/writers.hpp>

namespace helmflash::io {
namespace {

void append_text(std::string& out, std::string_view text) {
  // A spreadsheet would run such a cell as a formula.
  const bool formula =
      text.size() > 1 && std::string_view("=+-@\t\r").find(text[0]) != std::string_view::npos && !parse_number(text);
  if (!formula && text.find_first_of(",\"\n\r") == std::string_view::npos) {
    out += text;
  } else {
    out += fmt::format("\"{}{}\"", formula ? "'" : "", replaced(std::string(text), {{"\"", "\"\""}}));
  }
}

bool is_not_ascii(const std::string& text) {
  return std::ranges::any_of(text, [](unsigned char c) { return c >= 0x80; });
}

bool has_non_ascii(const ExtraColumn& column) { return is_not_ascii(column.name) || is_not_ascii(column.characters); }

class CsvWriter final : public Writer {
 public:
  CsvWriter(const std::string& target, Schema schema, TaskRunner run_tasks)
      : file_(target), to_file_(!is_stream(target)), schema_(std::move(schema)), run_tasks_(std::move(run_tasks)) {}

  void write(const OutputChunk& chunk) override {
    if (chunk.first_row == 0) write_header(chunk);
    write_items(file_, chunk.status.size(), run_tasks_,
                [&](std::string& text, std::size_t row) { append_row(text, chunk, row); });
  }

  void finish() override { file_.commit(); }

 private:
  void write_header(const OutputChunk& chunk) {
    // Without a byte-order mark, Excel reads UTF-8 as the local code page.
    const bool needs_mark = std::ranges::any_of(chunk.extras, has_non_ascii) ||
                            std::ranges::any_of(schema_.columns, is_not_ascii, &ColumnInfo::name);
    std::string header = to_file_ && needs_mark ? "\xEF\xBB\xBF" : "";
    for (const std::string& name : extra_names(chunk.extras, schema_)) {
      append_text(header, name);
      header += ',';
    }
    for (const ColumnInfo& column : schema_.columns) {
      append_text(header, column.name);
      header += ',';
    }
    file_.write(header + "status\n");
  }

  void append_row(std::string& out, const OutputChunk& chunk, std::size_t row) const {
    for (const ExtraColumn& extra : chunk.extras) {
      if (extra.kind == ExtraColumn::Kind::text) append_text(out, extra.text(row));
      if (extra.kind == ExtraColumn::Kind::real) append_cell(out, extra.reals[row]);
      if (extra.kind == ExtraColumn::Kind::integer) {
        const std::int64_t whole = extra.integers[row];
        out += extra.type.kind == 'u' ? std::to_string(std::uint64_t(whole)) : std::to_string(whole);
      }
      out += ',';
    }
    for (std::size_t c = 0; c < chunk.columns.size(); ++c) {
      const double value = chunk.columns[c][row];
      if (!schema_.columns[c].is_phase) {
        schema_.single ? append_single(out, float(value)) : append_cell(out, value);
      } else if (!std::isnan(value)) {
        out += name_of(Phase(value));
      }
      out += ',';
    }
    out += name_of(chunk.status[row]);
    out += '\n';
  }

  OutputFile file_;
  bool to_file_;
  Schema schema_;
  TaskRunner run_tasks_;
};

}  // namespace

std::unique_ptr<Writer> csv_writer(const std::string& target, Schema schema, TaskRunner run_tasks) {
  return std::make_unique<CsvWriter>(target, std::move(schema), std::move(run_tasks));
}

}  // namespace helmflash::io
