#include <fmt/format.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <helmflash/core/error.hpp>
#include <helmflash/io/readers.hpp>
#include <helmflash/io/tecplot/reader.hpp>
#include <helmflash/io/text/csv_reader.hpp>
#include <iostream>

namespace helmflash::io {
namespace {

constexpr std::uint64_t max_kept_nodes = 1'000'000;

class GridReader final : public Reader {
 public:
  GridReader(Axis slow, Axis fast) : slow_(std::move(slow)), fast_(std::move(fast)) {
    if (fast_.count <= max_kept_nodes) fast_.listed = fast_.nodes();
  }

  std::array<Property, 2> variables() const override { return {slow_.variable, fast_.variable}; }
  std::optional<std::uint64_t> row_count() const override { return slow_.count * fast_.count; }
  void seek(std::uint64_t row) override { row_ = row; }

  void read(InputChunk& chunk, std::size_t limit) override {
    const std::size_t rows = std::min<std::uint64_t>(limit, slow_.count * fast_.count - row_);
    chunk.first.resize(rows);
    chunk.second.resize(rows);
    for (std::size_t i = 0; i < rows;) {
      const std::uint64_t j = row_ % fast_.count;
      const std::size_t run = std::min<std::uint64_t>(fast_.count - j, rows - i);
      std::fill_n(&chunk.first[i], run, slow_.at(row_ / fast_.count));
      if (fast_.listed.empty()) {
        for (std::size_t k = 0; k < run; ++k) chunk.second[i + k] = fast_.at(j + k);
      } else {
        std::copy_n(&fast_.listed[j], run, &chunk.second[i]);
      }
      i += run;
      row_ += run;
    }
  }

 private:
  Axis slow_, fast_;
  std::uint64_t row_ = 0;
};

/// One axis is Y.
class GridWithY final : public Reader {
 public:
  explicit GridWithY(std::array<Axis, 3> axes) : axes_(std::move(axes)) {
    for (std::size_t k = 0, inputs = 0; k < 3; ++k) {
      if (axes_[k].count <= max_kept_nodes) axes_[k].listed = axes_[k].nodes();
      input_of_[k] = axes_[k].variable == Property::Y ? 2 : inputs++;
      if (input_of_[k] < 2) variables_.at(input_of_[k]) = axes_[k].variable;
    }
  }

  std::array<Property, 2> variables() const override { return variables_; }
  std::optional<std::uint64_t> row_count() const override { return axes_[0].count * axes_[1].count * axes_[2].count; }
  void seek(std::uint64_t row) override { row_ = row; }

  void read(InputChunk& chunk, std::size_t limit) override {
    const std::size_t rows = std::min<std::uint64_t>(limit, row_count().value_or(0) - row_);
    std::uint64_t stride = 1;
    for (std::size_t k = 3; k-- > 0; stride *= axes_[k].count) {
      std::vector<double>& values = chunk.input(input_of_[k]);
      values.resize(rows);
      for (std::size_t i = 0; i < rows; ++i) values[i] = axes_[k].at((row_ + i) / stride % axes_[k].count);
    }
    row_ += rows;
  }

 private:
  std::array<Axis, 3> axes_;
  std::array<std::size_t, 3> input_of_{};
  std::array<Property, 2> variables_{};
  std::uint64_t row_ = 0;
};

/// The signature may follow a user block, whose size is a power of two. MATLAB's files have one.
bool is_hdf5(std::istream& file) {
  std::string magic(8, '\0');
  for (std::streamoff at = 0; file.seekg(at).read(magic.data(), 8); at = std::max<std::streamoff>(512, 2 * at)) {
    if (magic == "\x89HDF\r\n\x1A\n") return true;
  }
  return false;
}

}  // namespace

std::unique_ptr<FileReader> text_reader(std::unique_ptr<std::istream> stream, const std::string& origin,
                                        const ReadOptions& options) {
  auto lines = std::make_unique<LineReader>(std::move(stream), origin, options.encoding);
  const std::vector<std::string> opening = lines->preview();
  return is_tecplot(opening) ? tecplot_reader(*lines, options) : csv_reader(std::move(lines), opening, options);
}

std::unique_ptr<Reader> grid_reader(const Axis& slow, const Axis& fast) {
  return std::make_unique<GridReader>(slow, fast);
}

std::unique_ptr<Reader> grid_reader(const std::array<Axis, 3>& axes) { return std::make_unique<GridWithY>(axes); }

std::unique_ptr<Reader> open_reader(const std::string& path, const ReadOptions& options) {
  if (path == "-") return text_reader(std::make_unique<std::istream>(std::cin.rdbuf()), "standard input", options);
  std::error_code ignored;
  if (std::filesystem::is_directory(path, ignored)) throw InputError(path + ": is a folder, not a file");
  auto file = std::make_unique<std::ifstream>(path, std::ios::binary);
  if (!*file) throw InputError(fmt::format("{}: cannot open: {}", path, std::strerror(errno)));
  if (std::filesystem::is_regular_file(path, ignored)) {
    std::string magic(6, '\0');
    file->read(magic.data(), std::streamsize(magic.size()));
    file->clear();
    if (magic.starts_with("PK\3\4")) return workbook_reader(path, options);
    if (!options.sheet.empty()) throw InputError(path + ": --sheet is for an .xlsx workbook");
    const bool has_signature = magic != "\x93NUMPY" && is_hdf5(*file);
    file->clear();
    file->seekg(0);
    if (magic == "\x93NUMPY" || path.ends_with(".npy")) return npy_reader(std::move(file), path, options);
    if (has_signature || path.ends_with(".h5") || path.ends_with(".hdf5")) return hdf5_reader(path, options);
  }
  return text_reader(std::move(file), path, options);
}

}  // namespace helmflash::io
