// A structured .npy array; `phase` and `status` are byte strings.
#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>
#include <helmflash/core/error.hpp>
#include <helmflash/core/names.hpp>
#include <helmflash/core/text.hpp>
#include <helmflash/io/binary_field.hpp>
#include <helmflash/io/system/output_file.hpp>
#include <helmflash/io/writers.hpp>
#include <utility>

namespace helmflash::io {
namespace {

using Kind = ExtraColumn::Kind;
constexpr std::size_t word_size = 13;  // "supercritical", "invalid_input"
constexpr std::ptrdiff_t numpy_header_limit = 10000;
constexpr char byte_order = std::endian::native == std::endian::little ? '<' : '>';

using Word = std::array<char, word_size>;

/// The names of an enumeration, and an empty word after them.
template <class Enum, int Count>
std::array<Word, Count + 1> words_of() {
  std::array<Word, Count + 1> words{};
  for (int code = 0; code < Count; ++code) std::ranges::copy(name_of(Enum(code)), words[code].begin());
  return words;
}

/// Fills one field after another of some records.
class Records {
 public:
  Records(char* bytes, std::size_t record_size, std::size_t first, std::size_t end)
      : field_(bytes), record_size_(record_size), first_(first), end_(end) {}

  /// cell(row) has the field's size, which the compiler knows, so that a copy is a move or two.
  template <class Cell>
  void put(const Cell& cell) {
    constexpr std::size_t size = sizeof(cell(first_));
    char* to = std::exchange(field_, field_ + size);
    // Copies, because any store of a char might otherwise have changed them.
    const std::size_t stride = record_size_;
    const std::size_t end = end_;
    for (std::size_t row = first_; row < end; ++row, to += stride) std::memcpy(to, &cell(row), size);
  }

  template <class Number>
  void put_array(const Number* values) {
    put([values](std::size_t row) -> const Number& { return values[row]; });
  }

  void put_bytes(const std::string& values, std::size_t size) {
    char* to = std::exchange(field_, field_ + size);
    for (std::size_t row = first_; row < end_; ++row, to += record_size_) std::memcpy(to, &values[row * size], size);
  }

  void put_text(const ExtraColumn& column, std::size_t size) {
    char* to = std::exchange(field_, field_ + size);
    for (std::size_t row = first_; row < end_; ++row, to += record_size_)
      std::fill(std::ranges::copy(column.text(row), to).out, to + size, '\0');
  }

 private:
  char* field_;
  std::size_t record_size_, first_, end_;
};

class NpyWriter final : public Writer {
 public:
  NpyWriter(const std::string& target, Schema schema) : file_(target), schema_(std::move(schema)) {}

  void write(const OutputChunk& chunk) override {
    if (chunk.first_row == 0) {
      lay_out(chunk);
      file_.write(header(schema_.shape()));
    }
    std::vector<ExtraColumn> extras;
    for (std::size_t k = 0; k < extras_.size(); ++k) {
      const ExtraColumn& column = extras.emplace_back(converted(chunk.extras[k], extras_[k].first, chunk.first_row));
      stored_[k] = column.kind == Kind::text ? "" : stored_bytes(column);
      if (const std::size_t size = extras_[k].second; longest_text(column) > size)
        throw InputError(
            fmt::format("column '{}' has text longer than {} bytes; write CSV or HDF5", column.name, size));
    }
    // Records are filled a field at a time while they fit the L1 cache, and written while they fit L2.
    const std::size_t per_fill = std::max<std::size_t>(16384 / record_size_, 1);
    const std::size_t per_write = 24 * per_fill;
    const std::size_t rows = chunk.status.size();
    bytes_.resize(per_write * record_size_);
    for (std::size_t begin = 0; begin < rows; begin += per_write) {
      const std::size_t end = std::min(rows, begin + per_write);
      for (std::size_t row = begin; row < end; row += per_fill)
        fill({&bytes_[(row - begin) * record_size_], record_size_, row, std::min(end, row + per_fill)}, extras, chunk);
      file_.write({bytes_.data(), (end - begin) * record_size_});
    }
    rows_ += rows;
  }

  void finish() override {
    if (!schema_.row_count) file_.overwrite_start(header({rows_}));
    file_.commit();
  }

 private:
  void fill(Records records, const std::vector<ExtraColumn>& extras, const OutputChunk& chunk) const {
    constexpr int no_phase = phase_count;
    static const auto phases = words_of<Phase, no_phase>();
    static const auto statuses = words_of<Status, status_count>();
    for (std::size_t k = 0; k < extras.size(); ++k) {
      const std::size_t size = extras_[k].second;
      extras[k].kind == Kind::text ? records.put_text(extras[k], size) : records.put_bytes(stored_[k], size);
    }
    for (std::size_t c = 0; c < chunk.columns.size(); ++c) {
      chunk.columns[c].visit([&](const auto* values) {
        if (!schema_.columns[c].is_phase) return records.put_array(values);
        records.put([values](std::size_t row) -> const Word& {
          return phases[std::isnan(values[row]) ? no_phase : int(values[row])];
        });
      });
    }
    records.put(
        [status = chunk.status.data()](std::size_t row) -> const Word& { return statuses[std::size_t(status[row])]; });
  }

  static std::size_t longest_text(const ExtraColumn& column) {
    std::size_t longest = 0;
    for (std::size_t row = 0; row < column.ends.size(); ++row) longest = std::max(longest, column.text(row).size());
    return longest;
  }

  void add_field(const std::string& name, char kind, std::size_t size) {
    fields_ +=
        fmt::format("('{}','{}{}{}'),", replaced(name, {{"\\", "\\\\"}, {"'", "\\'"}, {"\n", "\\n"}, {"\r", "\\r"}}),
                    kind == 'S' || size == 1 ? '|' : byte_order, kind, size);
    record_size_ += size;
  }

  void lay_out(const OutputChunk& chunk) {
    const std::vector<std::string> names = extra_names(chunk.extras, schema_);
    for (std::size_t k = 0; k < names.size(); ++k) {
      const Kind kind = storage_kind(chunk.extras[k]);
      const NumberType type = chunk.extras[k].type;
      extras_.emplace_back(kind, kind == Kind::text ? 2 * longest_text(chunk.extras[k]) + 16 : type.size);
      stored_.emplace_back();
      add_field(names[k], kind == Kind::text ? 'S' : type.kind, extras_.back().second);
    }
    for (const ColumnInfo& column : schema_.columns)
      add_field(column.name, column.is_phase ? 'S' : 'f', column.is_phase ? word_size : schema_.single ? 4 : 8);
    add_field("status", 'S', word_size);
  }

  /// Its length does not depend on the shape, so that a row count can be filled in at the end.
  std::string header(const std::vector<std::uint64_t>& shape) const {
    std::string text = fmt::format("{{'descr': [{}], 'fortran_order': False, 'shape': {:<46}}}", fields_,
                                   fmt::format("({},)", fmt::join(shape, ", ")));
    const auto characters = std::ranges::count_if(text, [](unsigned char c) { return (c & 0xC0U) != 0x80; });
    if (characters > numpy_header_limit - 64) {
      throw InputError(fmt::format(
          "the names of {} columns are more than np.load accepts, a header of {} characters; write HDF5 or CSV",
          extras_.size() + schema_.columns.size() + 1, numpy_header_limit));
    }
    const bool simple = characters == std::ssize(text);
    const std::size_t length_bytes = simple ? 2 : 4;
    text.append(63 - (8 + length_bytes + text.size()) % 64, ' ').push_back('\n');
    std::string start = std::string("\x93NUMPY") + char(simple ? 1 : 3) + '\0';
    for (std::size_t i = 0; i < length_bytes; ++i) start += char(text.size() >> 8 * i);
    return start + text;
  }

  OutputFile file_;
  Schema schema_;
  std::vector<std::pair<Kind, std::size_t>> extras_;
  std::vector<std::string> stored_;  ///< The chunk's numeric extras.
  std::string fields_, bytes_;
  std::size_t record_size_ = 0;
  std::uint64_t rows_ = 0;
};

}  // namespace

std::unique_ptr<Writer> npy_writer(const std::string& target, Schema schema) {
  return std::make_unique<NpyWriter>(target, std::move(schema));
}

}  // namespace helmflash::io
