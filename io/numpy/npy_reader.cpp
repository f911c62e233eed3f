// NumPy's .npy: a structured array, or n x 2 numbers.
#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cstring>
#include <helmflash/core/error.hpp>
#include <helmflash/io/readers.hpp>
#include <nlohmann/json.hpp>

namespace helmflash::io {
namespace {

constexpr std::size_t max_header_bytes = std::size_t{1} << 20U;
constexpr std::size_t max_chunk_bytes = std::size_t{32} << 20U;

struct Field {
  std::string name;
  char kind = 'f';
  bool swapped = false;
  std::size_t size = 0, offset = 0;

  bool is_text() const { return kind == 'S' || kind == 'U'; }

  std::uint64_t bits(const char* at, std::size_t bytes) const {
    std::uint64_t value = 0;
    for (std::size_t i = 0; i < bytes; ++i)
      value |= std::uint64_t{static_cast<unsigned char>(at[i])} << 8 * (swapped ? bytes - 1 - i : i);
    return value;
  }

  std::int64_t integer(const char* record) const {
    const unsigned spare = 64 - 8 * unsigned(size);
    const std::uint64_t value = bits(record + offset, size);
    return kind == 'i' ? std::int64_t(value << spare) >> spare : std::int64_t(value);
  }

  double real(const char* record) const {
    if (kind != 'f') return double(integer(record));
    return size == 8 ? std::bit_cast<double>(bits(record + offset, 8))
                     : std::bit_cast<float>(std::uint32_t(bits(record + offset, 4)));
  }

  std::string text(const char* record) const {
    const char* at = record + offset;
    if (kind == 'S') return {at, std::find(at, at + size, '\0')};
    std::string utf8;
    for (std::size_t i = 0; i < size && bits(at + i, 4) != 0; i += 4) {
      const std::uint64_t code = bits(at + i, 4) & 0x1FFFFFU;
      const unsigned tail = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
      utf8 += char((tail == 0 ? 0 : 0xFF80U >> tail) | code >> 6 * tail);
      for (unsigned k = tail; k-- > 0;) utf8 += char(0x80U | (code >> 6 * k & 0x3FU));
    }
    return utf8;
  }
};

Field parse_type(const std::string& name, const std::string& type, std::size_t offset) {
  const double count = type.size() >= 3 ? parse_number(type.substr(2)).value_or(0) : 0;
  if (count >= 1 && count <= 65536) {
    Field field{name, type[1], type[0] == '>', std::size_t(count) * (type[1] == 'U' ? 4 : 1), offset};
    const bool whole = (field.kind == 'i' || field.kind == 'u' || field.kind == 'b') && field.size <= 8;
    if (whole || field.is_text() || field.kind == 'V' || (field.kind == 'f' && (field.size == 4 || field.size == 8)))
      return field;
  }
  throw InputError(
      fmt::format("unsupported dtype '{}'; use float64, float32, integers or strings", type.substr(0, 20)));
}

/// The header is a Python literal, which differs from JSON only in its punctuation.
nlohmann::json parse_header(std::string_view header, bool latin1) {
  std::string json;
  char quote = 0;
  int depth = 0;
  for (const char c : header) {
    if (quote != 0) {
      const auto byte = static_cast<unsigned char>(c);
      json += c == quote               ? "\""
              : c == '"'               ? "\\\""
              : latin1 && byte >= 0x80 ? fmt::format("\\u{:04x}", byte)
                                       : std::string(1, c);
      if (c == quote) quote = 0;
    } else if (c == '\'' || c == '"') {
      quote = c;
      json += '"';
    } else if (c == ')' || c == ']' || c == '}') {
      if (json.ends_with(',')) json.pop_back();
      json += c == '}' ? '}' : ']';
      --depth;
    } else if (c != ' ' && c != '\n' && c != 'L') {
      json += c == '(' ? '[' : c == 'T' ? 't' : c == 'F' ? 'f' : c;
      if ((c == '(' || c == '[' || c == '{') && ++depth > 8) throw InputError("the header is nested too deeply");
    }
  }
  return nlohmann::json::parse(json);
}

class NpyReader final : public Reader {
 public:
  NpyReader(std::unique_ptr<std::istream> stream, std::string origin, const ReadOptions& options)
      : stream_(std::move(stream)), origin_(std::move(origin)) {
    try {
      read_header();
    } catch (const nlohmann::json::exception&) {
      throw InputError(origin_ + ": the .npy header is damaged");
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}: {}", origin_, error.what()));
    }
    std::vector<std::string> names;
    for (const Field& field : fields_) names.push_back(field.name);
    inputs_ = structured_ ? choose_inputs(names, {}, options, origin_) : inputs_by_position(options, origin_);
    for (const InputColumn& input : inputs_) {
      if (fields_[input.index].is_text())
        throw InputError(fmt::format("{}: field '{}' holds text, not numbers", origin_, names[input.index]));
    }
  }

  std::array<Property, 2> variables() const override { return {inputs_[0].variable, inputs_[1].variable}; }
  std::optional<std::uint64_t> row_count() const override { return rows_; }
  void seek(std::uint64_t row) override { row_ = row; }

  void read(InputChunk& chunk, std::size_t limit) override {
    const std::size_t rows = std::min<std::uint64_t>({limit, rows_ - row_, max_chunk_bytes / record_size_ + 1});
    chunk.extras.resize(fields_.size() - 2);
    auto extra = chunk.extras.begin();
    for (std::size_t f = 0; f < fields_.size(); ++f) {
      if (f == 0 || by_columns_) load(f, rows);
      if (f != inputs_[0].index && f != inputs_[1].index) {
        fill(*extra++, fields_[f], rows);
        continue;
      }
      const bool is_first = f == inputs_[0].index;
      std::vector<double>& values = is_first ? chunk.first : chunk.second;
      values.resize(rows);
      for (std::size_t i = 0; i < rows; ++i)
        values[i] = inputs_[is_first ? 0 : 1].to_si(fields_[f].real(&bytes_[i * record_size_]));
    }
    row_ += rows;
  }

 private:
  std::string take(std::size_t count) {
    std::string bytes(count, '\0');
    if (!stream_->read(bytes.data(), std::streamsize(count))) throw InputError("not a whole .npy file");
    return bytes;
  }

  void read_header() {
    const std::string magic = take(8);
    if (!magic.starts_with("\x93NUMPY") || magic[6] < 1 || magic[6] > 3)
      throw InputError("not a .npy file of version 1 to 3");
    const std::string length = take(magic[6] == 1 ? 2 : 4);
    const std::size_t size = Field().bits(length.data(), length.size());
    if (size > max_header_bytes) throw InputError("the header is longer than the limit of 1 MiB");
    const nlohmann::json header = parse_header(take(size), magic[6] < 3);
    data_start_ = magic.size() + length.size() + size;

    auto shape = header.at("shape").get<std::vector<std::uint64_t>>();
    const bool fortran_order = header.at("fortran_order").get<bool>() && shape.size() > 1;
    structured_ = header.at("descr").is_array();
    if (structured_) {
      if (fortran_order) fortran_shape_ = shape;
      read_fields(header.at("descr"));
    } else {
      if (shape.size() != 2 || shape[1] != 2)
        throw InputError(fmt::format("a plain array must be n x 2, not ({})", fmt::join(shape, ", ")));
      shape.pop_back();
      by_columns_ = fortran_order;
      const Field first = parse_type("1", header.at("descr").get<std::string>(), 0);
      if (first.kind == 'V') throw InputError("the array holds no numbers");
      fields_ = {first, first};
      fields_[1].offset = by_columns_ ? 0 : first.size;
      record_size_ = fields_[1].offset + first.size;
    }
    double bytes = double(record_size_) * (by_columns_ ? 2 : 1);
    for (const std::uint64_t extent : shape) {
      rows_ *= extent;
      bytes *= double(extent);
    }
    const auto present = double(stream_->seekg(0, std::ios::end).tellg()) - double(data_start_);
    if (!(bytes <= present))
      throw InputError(fmt::format("is cut short: {} bytes of data where the header promises {}", present, bytes));
  }

  void read_fields(const nlohmann::json& descr) {
    if (descr.size() > max_columns) throw InputError(fmt::format("more than the limit of {} fields", max_columns));
    for (const auto& entry : descr) {
      if (entry.size() != 2 || !entry.at(1).is_string())
        throw InputError("nested and array-valued fields are not supported");
      const Field field = parse_type(entry.at(0).get<std::string>(), entry.at(1).get<std::string>(), record_size_);
      record_size_ += field.size;
      if (field.kind != 'V') fields_.push_back(field);
    }
  }

  /// Where a Fortran-ordered array keeps the record that is `row` in NumPy's own order.
  std::uint64_t stored_row(std::uint64_t row) const {
    std::uint64_t stored = 0;
    for (auto extent = fortran_shape_.rbegin(); extent != fortran_shape_.rend(); row /= *extent++)
      stored = stored * *extent + row % *extent;
    return stored;
  }

  void load(std::size_t column, std::size_t rows) {
    bytes_.resize(rows * record_size_);
    const std::size_t run = fortran_shape_.empty() ? rows : 1;
    for (std::size_t i = 0; i < rows; i += run) {
      const std::uint64_t first = fortran_shape_.empty() ? column * rows_ + row_ : stored_row(row_ + i);
      stream_->seekg(std::streamoff(data_start_ + first * record_size_));
      if (!stream_->read(&bytes_[i * record_size_], std::streamsize(run * record_size_)))
        throw IoError(origin_ + ": read error");
    }
  }

  void fill(ExtraColumn& column, const Field& field, std::size_t rows) const {
    using Kind = ExtraColumn::Kind;
    column.clear();
    column.name = field.name;
    column.kind = field.is_text() ? Kind::text : field.kind == 'f' ? Kind::real : Kind::integer;
    for (std::size_t i = 0; i < rows; ++i) {
      const char* record = &bytes_[i * record_size_];
      if (column.kind == Kind::text) column.add_text(field.text(record));
      if (column.kind == Kind::real) column.reals.push_back(field.real(record));
      if (column.kind != Kind::integer) continue;
      column.integers.push_back(field.integer(record));
      if (field.kind == 'u' && column.integers.back() < 0)
        throw InputError(fmt::format("{}: field '{}' does not fit int64", origin_, field.name));
    }
  }

  std::unique_ptr<std::istream> stream_;
  std::string origin_;
  std::vector<Field> fields_;
  InputColumns inputs_;
  std::vector<std::uint64_t> fortran_shape_;
  bool structured_ = false, by_columns_ = false;
  std::size_t record_size_ = 0, data_start_ = 0;
  std::uint64_t rows_ = 1, row_ = 0;
  std::string bytes_;
};

}  // namespace

std::unique_ptr<Reader> npy_reader(std::unique_ptr<std::istream> stream, const std::string& origin,
                                   const ReadOptions& options) {
  return std::make_unique<NpyReader>(std::move(stream), origin, options);
}

}  // namespace helmflash::io
