// HDF5 with one dataset for each column at its root, or one n x 2 dataset.
#include <fmt/format.h>

#include <helmflash/io/hdf5/hdf5_handle.hpp>
#include <helmflash/io/readers.hpp>

namespace helmflash::io {
namespace {

using namespace hdf5;

/// Text cells of a dataset or an attribute; read(memory type, buffer) fetches them.
template <class Read>
std::vector<std::string> read_text(hid_t stored_type, std::size_t count, const Read& read) {
  std::vector<std::string> cells;
  const Handle type(H5Tcopy(stored_type));
  if (H5Tis_variable_str(type) > 0) {
    std::vector<char*> pointers(count);
    read(type, pointers.data());
    for (char* text : pointers) {
      cells.emplace_back(text != nullptr ? text : "");
      H5free_memory(text);
    }
    return cells;
  }
  const std::size_t size = H5Tget_size(type);
  if (size > 65536) throw InputError("a text cell is longer than 64 KiB");
  std::string bytes(count * size, '\0');
  read(type, bytes.data());
  for (std::size_t i = 0; i < count; ++i) cells.emplace_back(bytes.substr(i * size, size).c_str());
  return cells;
}

std::string unit_of(hid_t dataset) {
  for (const char* name : {"units", "unit", "Units"}) {
    if (H5Aexists(dataset, name) <= 0) continue;
    const Handle attribute(H5Aopen(dataset, name, H5P_DEFAULT));
    const Handle type(H5Aget_type(attribute));
    if (H5Tget_class(type) != H5T_STRING || H5Sget_simple_extent_npoints(Handle(H5Aget_space(attribute))) != 1)
      return "(not text)";
    return read_text(type, 1, [&](hid_t as, void* to) { check(H5Aread(attribute, as, to)); })[0];
  }
  return "";
}

struct Dataset {
  std::string name;
  Handle handle;
  H5T_class_t kind;
  std::vector<hsize_t> shape;
};

class Hdf5Reader final : public Reader {
 public:
  Hdf5Reader(std::string path, const ReadOptions& options) : path_(std::move(path)) {
    quieten();
    guarded([&] { open(); });
    if (datasets_.size() == 1 && datasets_[0].shape.size() == 2 && datasets_[0].shape[1] == 2) {
      interleaved_ = true;
      inputs_ = inputs_by_position(options, path_);
      rows_ = datasets_[0].shape[0];
      return;
    }
    std::vector<std::string> names;
    std::vector<std::string> units;
    for (const Dataset& dataset : datasets_) {
      names.push_back(dataset.name);
      guarded([&] { units.push_back(unit_of(dataset.handle)); });
    }
    inputs_ = choose_inputs(names, units, options, path_);
    const Dataset& first = datasets_[inputs_[0].index];
    const Dataset& second = datasets_[inputs_[1].index];
    if (first.shape != second.shape) {
      throw InputError(fmt::format("{}: '{}' has shape ({}) but '{}' has ({})", path_, first.name,
                                   fmt::join(first.shape, ", "), second.name, fmt::join(second.shape, ", ")));
    }
    for (const hsize_t extent : first.shape) rows_ *= extent;
    for (const Dataset& dataset : datasets_) {
      if (&dataset != &first && &dataset != &second && dataset.shape == first.shape) extras_.push_back(&dataset);
    }
  }

  std::array<Property, 2> variables() const override { return {inputs_[0].variable, inputs_[1].variable}; }
  std::optional<std::uint64_t> row_count() const override { return rows_; }
  void seek(std::uint64_t row) override { row_ = row; }

  void read(InputChunk& chunk, std::size_t limit) override {
    const std::size_t rows = std::min<std::uint64_t>({limit, rows_ - row_, 4'000'000 / (extras_.size() + 1)});
    guarded([&] {
      read_input(inputs_[0], rows, chunk.first);
      read_input(inputs_[1], rows, chunk.second);
      chunk.extras.resize(extras_.size());
      for (std::size_t k = 0; k < extras_.size(); ++k) read_extra(*extras_[k], rows, chunk.extras[k]);
    });
    row_ += rows;
  }

 private:
  template <class Action>
  void guarded(const Action& action) const try {
    action();
  } catch (const Failure& failure) {
    throw InputError(fmt::format("{}: cannot be read as HDF5: {}", path_, failure.what()));
  }

  void open() {
    file_ = Handle(H5Fopen(path_.c_str(), H5F_ACC_RDONLY, H5P_DEFAULT));
    if (H5Aexists(file_, "format_version") > 0 && H5Aexists(file_, "helmflash_version") > 0) {
      int version = 0;
      const Handle attribute(H5Aopen(file_, "format_version", H5P_DEFAULT));
      if (H5Sget_simple_extent_npoints(Handle(H5Aget_space(attribute))) == 1)
        check(H5Aread(attribute, H5T_NATIVE_INT, &version));
      if (version > table_format_version)
        throw InputError(fmt::format("{}: format version {} is newer than this release reads", path_, version));
    }
    const Handle root(H5Gopen2(file_, "/", H5P_DEFAULT));
    H5G_info_t info{};
    check(H5Gget_info(root, &info));
    if (info.nlinks > max_columns)
      throw InputError(fmt::format("{}: more than the limit of {} datasets", path_, max_columns));
    unsigned order = 0;
    check(H5Pget_link_creation_order(Handle(H5Gget_create_plist(root)), &order));
    const H5_index_t index = (order & H5P_CRT_ORDER_TRACKED) != 0 ? H5_INDEX_CRT_ORDER : H5_INDEX_NAME;
    for (hsize_t i = 0; i < info.nlinks; ++i) {
      std::string name(
          std::size_t(check(H5Lget_name_by_idx(root, ".", index, H5_ITER_INC, i, nullptr, 0, H5P_DEFAULT))), '\0');
      check(H5Lget_name_by_idx(root, ".", index, H5_ITER_INC, i, name.data(), name.size() + 1, H5P_DEFAULT));
      Handle object(H5Oopen(root, name.c_str(), H5P_DEFAULT));
      if (H5Iget_type(object) != H5I_DATASET) continue;
      const H5T_class_t kind = H5Tget_class(Handle(H5Dget_type(object)));
      std::vector<hsize_t> shape = shape_of(Handle(H5Dget_space(object)));
      const bool is_column = kind == H5T_FLOAT || kind == H5T_INTEGER || kind == H5T_STRING || kind == H5T_ENUM;
      if (is_column && !shape.empty()) datasets_.push_back({name, std::move(object), kind, std::move(shape)});
    }
  }

  template <class T>
  static void read_values(hid_t dataset, hid_t type, hsize_t first, std::size_t count, std::vector<T>& out) {
    out.resize(count);
    for_each_box(dataset, first, count, [&](hid_t memory, hid_t file, hsize_t done) {
      check(H5Dread(dataset, type, memory, file, H5P_DEFAULT, &out[done]));
    });
  }

  void read_input(const InputColumn& input, std::size_t rows, std::vector<double>& out) const {
    const std::size_t stride = interleaved_ ? 2 : 1;
    read_values(datasets_[interleaved_ ? 0 : input.index].handle, H5T_NATIVE_DOUBLE, stride * row_, stride * rows, out);
    for (std::size_t i = 0; i < rows; ++i) out[i] = input.to_si(out[interleaved_ ? 2 * i + input.index : i]);
    out.resize(rows);
  }

  void read_extra(const Dataset& dataset, std::size_t rows, ExtraColumn& out) const {
    using Kind = ExtraColumn::Kind;
    out.clear();
    out.name = dataset.name;
    out.kind = dataset.kind == H5T_STRING ? Kind::text : dataset.kind == H5T_FLOAT ? Kind::real : Kind::integer;
    if (out.kind == Kind::real) return read_values(dataset.handle, H5T_NATIVE_DOUBLE, row_, rows, out.reals);
    if (out.kind == Kind::integer) return read_values(dataset.handle, H5T_NATIVE_INT64, row_, rows, out.integers);
    for_each_box(dataset.handle, row_, rows, [&](hid_t memory, hid_t file, hsize_t /*done*/) {
      const auto read = [&](hid_t as, void* to) { check(H5Dread(dataset.handle, as, memory, file, H5P_DEFAULT, to)); };
      const auto count = std::size_t(H5Sget_simple_extent_npoints(memory));
      for (const std::string& cell : read_text(Handle(H5Dget_type(dataset.handle)), count, read)) out.add_text(cell);
    });
  }

  std::string path_;
  Handle file_;
  std::vector<Dataset> datasets_;
  std::vector<const Dataset*> extras_;
  InputColumns inputs_;
  bool interleaved_ = false;
  std::uint64_t rows_ = 1, row_ = 0;
};

}  // namespace

std::unique_ptr<Reader> hdf5_reader(const std::string& path, const ReadOptions& options) {
  return std::make_unique<Hdf5Reader>(path, options);
}

}  // namespace helmflash::io
