// NumPy's .npy: a structured array, or a matrix with a row for each state.
#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cstring>
#include <helmflash/core/error.hpp>
#include <helmflash/io/binary_field.hpp>
#include <helmflash/io/file_reader.hpp>
#include <helmflash/io/numpy/python_text.hpp>
#include <helmflash/io/readers.hpp>
#include <nlohmann/json.hpp>

namespace helmflash::io {
namespace {

constexpr std::size_t max_header_bytes = std::size_t{1} << 20U;
constexpr std::size_t max_chunk_bytes = std::size_t{32} << 20U;

BinaryField parse_type(const std::string& type, std::size_t offset) {
  const double count = type.size() >= 3 ? parse_number(type.substr(2)).value_or(0) : 0;
  if (count >= 1 && count <= 65536) {
    const bool swapped = (type[0] == '>') != (std::endian::native == std::endian::big);
    const BinaryField field{type[1], std::size_t(count) * (type[1] == 'U' ? 4 : 1), offset, swapped};
    const bool whole = (field.kind == 'i' || field.kind == 'u' || field.kind == 'b') && field.size <= 8 &&
                       std::has_single_bit(field.size);
    const bool real = field.kind == 'f' && (field.size == 4 || field.size == 8);
    if (whole || real || field.kind == 'S' || field.kind == 'U' || field.kind == 'V') return field;
  }
  throw InputError(
      fmt::format("unsupported dtype '{}'; use float64, float32, integers or strings", type.substr(0, 20)));
}

/// The header is a Python literal, which differs from JSON only in its punctuation.
nlohmann::json parse_header(std::string_view header, bool latin1) {
  std::string json;
  int depth = 0;
  for (std::size_t i = 0; i < header.size(); ++i) {
    const char c = header[i];
    if (c == '\'' || c == '"') {
      const std::size_t start = ++i;
      while (i < header.size() && header[i] != c) i += header[i] == '\\' ? 2 : 1;
      json += nlohmann::json(from_python(header.substr(start, i - start), latin1)).dump();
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

class NpyReader final : public FileReader {
 public:
  NpyReader(std::unique_ptr<std::istream> stream, std::string origin, const ReadOptions& options, Author author)
      : FileReader(std::move(origin)), stream_(std::move(stream)) {
    try {
      read_header();
    } catch (const nlohmann::json::exception&) {
      throw InputError(origin_ + ": the .npy header is damaged");
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}: {}", origin_, error.what()));
    }
    inputs_ =
        structured_ ? choose_inputs(labels_, options, origin_, author) : inputs_by_position(labels_, options, origin_);
    for (const InputColumn& input : inputs_.columns) {
      if (fields_[input.index].is_text())
        throw InputError(fmt::format("{}: field '{}' holds text, not numbers", origin_, labels_[input.index].name));
    }
    for (std::size_t f = 0; f < fields_.size() && options.passes_through; ++f) {
      if (!inputs_.takes(f)) extras_.push_back(f);
    }
  }

  std::optional<std::uint64_t> row_count() const override { return rows_; }
  Layout layout() const override { return {.shape = shape_}; }
  void seek(std::uint64_t row) override { row_ = row; }

 private:
  void read_rows(InputChunk& chunk, std::size_t limit) override {
    const std::size_t row_size = record_size_ + 8 * extras_.size();
    const std::size_t rows = std::min<std::uint64_t>({limit, rows_ - row_, max_chunk_bytes / row_size + 1});
    if (!by_columns_) load(0, rows);
    const auto records_of = [&](std::size_t f) {
      if (by_columns_) load(f, rows);
      return RecordSpan{bytes_.data(), record_size_, rows};
    };
    for (std::size_t k = 0; k < inputs_.columns.size(); ++k) {
      std::vector<double>& values = chunk.input(k);
      read_reals(fields_[inputs_[k].index], records_of(inputs_[k].index), values);
      inputs_[k].to_si.apply(values);
    }
    chunk.extras.resize(extras_.size());
    for (std::size_t k = 0; k < extras_.size(); ++k) {
      chunk.extras[k].name = (structured_ ? "" : "column") + labels_[extras_[k]].name;
      read_extra(fields_[extras_[k]], records_of(extras_[k]), chunk.extras[k]);
    }
    row_ += rows;
  }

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
    std::size_t size = 0;
    for (std::size_t i = 0; i < length.size(); ++i) size |= std::size_t{static_cast<unsigned char>(length[i])} << 8 * i;
    if (size > max_header_bytes) throw InputError("the header is longer than the limit of 1 MiB");
    const nlohmann::json header = parse_header(take(size), magic[6] < 3);
    data_start_ = magic.size() + length.size() + size;

    for (const auto& extent : header.at("shape")) {
      if (!extent.is_number_unsigned()) throw InputError("the .npy header is damaged");
    }
    shape_ = header.at("shape").get<std::vector<std::uint64_t>>();
    const bool fortran_order = header.at("fortran_order").get<bool>() && shape_.size() > 1;
    if (shape_.size() > 32) throw InputError("more than the limit of 32 axes");
    structured_ = header.at("descr").is_array();
    if (structured_) {
      if (fortran_order) fortran_shape_ = shape_;
      read_fields(header.at("descr"));
    } else {
      by_columns_ = fortran_order;
      read_matrix(header.at("descr").get<std::string>());
    }
    double bytes = double(record_size_) * double(by_columns_ ? fields_.size() : 1);
    for (const std::uint64_t extent : shape_) {
      rows_ *= extent;
      bytes *= double(extent);
    }
    const auto present = double(stream_->seekg(0, std::ios::end).tellg()) - double(data_start_);
    if (!(bytes <= present))
      throw InputError(fmt::format("is cut short: {} bytes of data where the header promises {}", present, bytes));
  }

  void read_matrix(const std::string& type) {
    if (shape_.size() != 2 || shape_[1] < 2 || shape_[1] > max_columns) {
      throw InputError(fmt::format("a plain array must be n x 2, or wider up to the limit of {} columns, not ({})",
                                   max_columns, fmt::join(shape_, ", ")));
    }
    labels_ = numbered_labels(shape_[1]);
    shape_.pop_back();
    while (fields_.size() < labels_.size()) {
      fields_.push_back(parse_type(type, by_columns_ ? 0 : record_size_));
      record_size_ = fields_.back().offset + fields_.back().size;
    }
    if (fields_[0].kind == 'V') throw InputError("the array holds no numbers");
  }

  /// A vector, such as a velocity, gives a column for each component.
  void read_fields(const nlohmann::json& descr) {
    for (const auto& entry : descr) {
      if (!entry.at(1).is_string() || (entry.size() > 2 && entry.at(2).size() != 1))
        throw InputError("nested and matrix-valued fields are not supported");
      // A title may go before the name.
      const auto name = (entry.at(0).is_array() ? entry.at(0).at(1) : entry.at(0)).get<std::string>();
      const nlohmann::json length = entry.size() > 2 ? entry.at(2).at(0) : nlohmann::json(1);
      if (!length.is_number_unsigned() && length != 1) throw InputError("the .npy header is damaged");
      for (std::size_t k = 0; k < length.get<std::size_t>(); ++k) {
        if (fields_.size() + paddings_ == max_columns)
          throw InputError(fmt::format("more than the limit of {} fields", max_columns));
        const BinaryField field = parse_type(entry.at(1).get<std::string>(), record_size_);
        record_size_ += field.size;
        paddings_ += field.kind == 'V' ? 1 : 0;
        if (field.kind == 'V') continue;
        fields_.push_back(field);
        labels_.push_back({entry.size() > 2 ? fmt::format("{}_{}", name.substr(0, 1024), k) : name});
      }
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

  std::unique_ptr<std::istream> stream_;
  std::vector<BinaryField> fields_;
  std::vector<Label> labels_;
  std::vector<std::size_t> extras_;
  std::size_t paddings_ = 0;
  std::vector<std::uint64_t> shape_;
  std::vector<std::uint64_t> fortran_shape_;
  bool structured_ = false, by_columns_ = false;
  std::size_t record_size_ = 0, data_start_ = 0;
  std::uint64_t rows_ = 1, row_ = 0;
  std::string bytes_;
};

}  // namespace

std::unique_ptr<Reader> npy_reader(std::unique_ptr<std::istream> stream, const std::string& origin,
                                   const ReadOptions& options, Author author) {
  return std::make_unique<NpyReader>(std::move(stream), origin, options, author);
}

}  // namespace helmflash::io
