// A structured .npy array; `phase` and `status` are byte strings.
#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>
#include <helmflash/core/error.hpp>
#include <helmflash/core/names.hpp>
#include <helmflash/core/text.hpp>
#include <helmflash/io/output_file.hpp>
#include <helmflash/io/writers.hpp>

namespace helmflash::io {
namespace {

using Kind = ExtraColumn::Kind;
constexpr std::size_t word_size = 13;  // "supercritical", "invalid_input"
constexpr char byte_order = std::endian::native == std::endian::little ? '<' : '>';

class NpyWriter final : public Writer {
 public:
  NpyWriter(const std::string& target, Schema schema) : file_(target), schema_(std::move(schema)) {}

  void write(const OutputChunk& chunk) override {
    if (chunk.first_row == 0) {
      lay_out(chunk);
      file_.write(header(schema_.shape()));
    }
    const std::size_t rows = chunk.status.size();
    bytes_.assign(rows * record_size_, '\0');
    std::size_t offset = 0;
    const auto put = [&](std::size_t size, const auto& cell) {
      for (std::size_t row = 0; row < rows; ++row) std::ranges::copy(cell(row), &bytes_[row * record_size_ + offset]);
      offset += size;
    };
    const auto raw = [](const auto& value) {
      return std::string_view(reinterpret_cast<const char*>(&value), sizeof value);
    };
    for (std::size_t k = 0; k < extras_.size(); ++k) {
      const ExtraColumn column = converted(chunk.extras[k], extras_[k].first, chunk.first_row);
      const std::size_t size = extras_[k].second;
      if (longest_text(column) > size)
        throw InputError(
            fmt::format("column '{}' has text longer than {} bytes; write CSV or HDF5", column.name, size));
      put(size, [&](std::size_t row) {
        return column.kind == Kind::text   ? column.text(row)
               : column.kind == Kind::real ? raw(column.reals[row])
                                           : raw(column.integers[row]);
      });
    }
    for (std::size_t c = 0; c < chunk.columns.size(); ++c) {
      const std::span<const double> values = chunk.columns[c];
      if (schema_.columns[c].is_phase) {
        put(word_size, [&](std::size_t row) { return std::isnan(values[row]) ? "" : name_of(Phase(values[row])); });
      } else {
        put(sizeof(double), [&](std::size_t row) { return raw(values[row]); });
      }
    }
    put(word_size, [&](std::size_t row) { return name_of(chunk.status[row]); });
    file_.write(bytes_);
    rows_ += rows;
  }

  void finish() override {
    if (!schema_.row_count) file_.overwrite_start(header({rows_}));
    file_.commit();
  }

 private:
  static std::size_t longest_text(const ExtraColumn& column) {
    std::size_t longest = 0;
    for (std::size_t row = 0; row < column.ends.size(); ++row) longest = std::max(longest, column.text(row).size());
    return longest;
  }

  void add_field(const std::string& name, char kind, std::size_t size) {
    fields_ += fmt::format("('{}', '{}{}{}'), ", replaced(name, {{"\\", "\\\\"}, {"'", "\\'"}, {"\n", " "}}),
                           kind == 'S' ? '|' : byte_order, kind, size);
    record_size_ += size;
  }

  void lay_out(const OutputChunk& chunk) {
    const std::vector<std::string> names = extra_names(chunk.extras, schema_);
    for (std::size_t k = 0; k < names.size(); ++k) {
      const Kind kind = storage_kind(chunk.extras[k]);
      extras_.emplace_back(kind, kind == Kind::text ? 2 * longest_text(chunk.extras[k]) + 16 : 8);
      add_field(names[k], kind == Kind::text ? 'S' : kind == Kind::real ? 'f' : 'i', extras_.back().second);
    }
    for (const ColumnInfo& column : schema_.columns)
      add_field(column.name, column.is_phase ? 'S' : 'f', column.is_phase ? word_size : 8);
    add_field("status", 'S', word_size);
  }

  /// Its length does not depend on the shape, so that a row count can be filled in at the end.
  std::string header(const std::vector<std::uint64_t>& shape) const {
    std::string text = fmt::format("{{'descr': [{}], 'fortran_order': False, 'shape': {:<46}}}", fields_,
                                   fmt::format("({},)", fmt::join(shape, ", ")));
    const bool simple =
        text.size() < 60000 && std::ranges::all_of(text, [](char c) { return static_cast<unsigned char>(c) < 0x80; });
    const std::size_t length_bytes = simple ? 2 : 4;
    text.append(63 - (8 + length_bytes + text.size()) % 64, ' ').push_back('\n');
    std::string start = std::string("\x93NUMPY") + char(simple ? 1 : 3) + '\0';
    for (std::size_t i = 0; i < length_bytes; ++i) start += char(text.size() >> 8 * i);
    return start + text;
  }

  OutputFile file_;
  Schema schema_;
  std::vector<std::pair<Kind, std::size_t>> extras_;
  std::string fields_, bytes_;
  std::size_t record_size_ = 0;
  std::uint64_t rows_ = 0;
};

}  // namespace

std::unique_ptr<Writer> npy_writer(const std::string& target, Schema schema) {
  return std::make_unique<NpyWriter>(target, std::move(schema));
}

}  // namespace helmflash::io
