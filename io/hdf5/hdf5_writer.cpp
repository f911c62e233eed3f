// One dataset for each column at the root, with a dimension scale for each axis. docs/files.md has the layout.
#include <fmt/format.h>
#include <hdf5_hl.h>

#include <cmath>
#include <helmflash/core/names.hpp>
#include <helmflash/core/text.hpp>
#include <helmflash/io/binary_field.hpp>
#include <helmflash/io/hdf5/attributes.hpp>
#include <helmflash/io/hdf5/copy.hpp>
#include <helmflash/io/system/output_file.hpp>
#include <helmflash/io/writers.hpp>

namespace helmflash::io {
namespace {

using namespace hdf5;
using Kind = ExtraColumn::Kind;

constexpr std::uint8_t no_phase = 255;
constexpr hsize_t block_rows = 16384;

template <class Enum>
Handle enum_type(int count) {
  Handle type(H5Tenum_create(H5T_NATIVE_UINT8));
  for (int i = 0; i < count; ++i) {
    const auto code = std::uint8_t(i);
    check(H5Tenum_insert(type, std::string(name_of(Enum(code))).c_str(), &code));
  }
  return type;
}

Handle number_type(NumberType type) {
  if (type.kind == 'b') {
    // As h5py stores truth values.
    Handle truth(H5Tenum_create(H5T_NATIVE_INT8));
    for (const std::int8_t value : {std::int8_t{0}, std::int8_t{1}})
      check(H5Tenum_insert(truth, value == 0 ? "FALSE" : "TRUE", &value));
    return truth;
  }
  if (type.kind == 'f') return Handle(H5Tcopy(type.size == 4 ? H5T_NATIVE_FLOAT : H5T_NATIVE_DOUBLE));
  Handle whole(H5Tcopy(type.kind == 'u' ? H5T_NATIVE_UINT64 : H5T_NATIVE_INT64));
  check(H5Tset_size(whole, type.size));
  return whole;
}

std::string without_strokes(const std::string& name) { return replaced(name, {{"/", "_per_"}}); }

class Hdf5Writer final : public Writer {
 public:
  Hdf5Writer(std::string target, Schema schema, Communicator& communicator)
      : target_(std::move(target)), schema_(std::move(schema)), communicator_(communicator) {
    if (communicator.rank() == 0) pending_.emplace(target_);
    std::string path = pending_ ? pending_->path() : "";
    communicator.broadcast(path);
    if (!pending_) pending_.emplace(target_, path);
    guarded([&] { create_file(path); });
  }

  ~Hdf5Writer() override {
    // Closing is collective: after a failure it would wait for ranks that never come.
    if (communicator_.size() == 1) return;
    for (Handle& dataset : datasets_) dataset.release();
    file_.release();
  }

  void write(const OutputChunk& chunk) override {
    guarded([&] {
      if (datasets_.empty()) create_columns(chunk);
      auto dataset = datasets_.begin();
      for (std::size_t k = 0; k < kinds_.size(); ++k)
        write_extra(*dataset++, converted(chunk.extras[k], kinds_[k], chunk.first_row), chunk.first_row);
      for (std::size_t c = 0; c < chunk.columns.size(); ++c) {
        const Numbers& values = chunk.columns[c];
        if (!schema_.columns[c].is_phase) {
          values.visit(
              [&](const auto* first) { put(*dataset++, chunk.first_row, std::span(first, chunk.status.size())); });
          continue;
        }
        std::vector<std::uint8_t> codes(chunk.status.size());
        for (std::size_t row = 0; row < codes.size(); ++row)
          codes[row] = std::isnan(values[row]) ? no_phase : std::uint8_t(values[row]);
        put(*dataset++, chunk.first_row, codes);
      }
      put(*dataset, chunk.first_row, chunk.status);
    });
    if (communicator_.size() == 1) pending_->start_storing();
  }

  void finish() override {
    guarded([&] {
      for (Handle& dataset : datasets_) check(H5Dclose(dataset.release()));
      if (communicator_.size() > 1) check(H5Fflush(file_, H5F_SCOPE_GLOBAL));
      check(H5Fclose(file_.release()));
    });
    // The name changes only once every rank has closed the file without error.
    std::uint64_t closed = 1;
    communicator_.sum({&closed, 1});
    if (communicator_.size() > 1 && communicator_.rank() == 0 && !schema_.input.file.empty())
      guarded([&] { copy_alone(); });
    communicator_.rank() == 0 ? pending_->commit() : pending_->release();
  }

 private:
  template <class Action>
  void guarded(const Action& action) const try {
    // HDF5 keeps this setting for each thread, and chunks may be written from another.
    quieten();
    action();
  } catch (const Failure& failure) {
    throw IoError(fmt::format("{}: cannot write: {}", target_, failure.what()));
  }

  void create_file(const std::string& path) {
    const Handle creation(H5Pcreate(H5P_FILE_CREATE));
    check(H5Pset_link_creation_order(creation, H5P_CRT_ORDER_TRACKED | H5P_CRT_ORDER_INDEXED));
    const Handle access(H5Pcreate(H5P_FILE_ACCESS));
    check(H5Pset_sieve_buf_size(access, 0));
#if H5_VERSION_GE(1, 10, 7) && (H5_VERS_MINOR != 12 || H5_VERS_RELEASE > 0)
    // Over NFS, HDF5's lock on the whole file would meet that of `PartFile`.
    check(H5Pset_file_locking(access, false, true));
#endif
    communicator_.share_file(access);
    file_ = Handle(H5Fcreate(path.c_str(), H5F_ACC_TRUNC, creation, access));
    set_attribute(file_, "format", "helmflash-table");
    set_attribute(file_, "format_version", H5T_NATIVE_INT, &table_format_version);
    for (const auto& [name, text] : schema_.attributes) set_attribute(file_, name, text);
    // A unit has an attribute, so it stays in the name only to tell two columns apart.
    for (const ColumnInfo& column : schema_.columns) {
      const std::string bare = column.name.substr(0, column.name.find('['));
      const bool is_shared =
          std::ranges::count(schema_.columns, bare, &ColumnInfo::name) + std::ranges::count(column_names_, bare) > 0;
      column_names_.push_back(names_.take(without_strokes(is_shared ? column.name : bare)));
    }
    if (!schema_.axes.empty()) return create_axes();
    if (communicator_.size() == 1) scales_ = copy_datasets(schema_.input, file_, names_);
  }

  /// Several ranks cannot copy together, so one does it when they are done.
  void copy_alone() {
    Handle file(H5Fopen(pending_->path().c_str(), H5F_ACC_RDWR, H5P_DEFAULT));
    const std::vector<std::string> scales = copy_datasets(schema_.input, file, names_);
    for (const std::string& name : created_)
      attach_scales(file, Handle(H5Dopen2(file, name.c_str(), H5P_DEFAULT)), scales);
    check(H5Fclose(file.release()));
  }

  Handle create_axis(hid_t parent, const std::string& name, const Axis& axis) const {
    Handle dataset = create(parent, name, H5T_NATIVE_DOUBLE, {axis.count});
    set_attribute(dataset, "units", unit_of(axis.variable));
    set_attribute(dataset, "spacing", !axis.listed.empty() ? "listed" : axis.logarithmic ? "log" : "linear");
    for (hsize_t first = 0; first < axis.count && communicator_.rank() == 0; first += block_rows) {
      std::vector<double> nodes(std::min(block_rows, axis.count - first));
      for (std::size_t i = 0; i < nodes.size(); ++i) nodes[i] = axis.at(first + i);
      put(dataset, first, nodes);
    }
    return dataset;
  }

  /// Twice, as netCDF sees only the scales that lie beside the columns, where T and p are taken.
  void create_axes() {
    const Handle group(H5Gcreate2(file_, "axes", H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT));
    std::vector<std::string> names;
    for (const Axis& axis : schema_.axes) {
      create_axis(group, names.emplace_back(name_of(axis.variable)), axis);
      const std::string& scale = scales_.emplace_back(names_.take(names.back() + "_axis"));
      check(H5DSset_scale(create_axis(file_, scale, axis), scale.c_str()));
    }
    set_attribute(file_, "axes", fmt::format("{}", fmt::join(names, ",")));
  }

  Handle create(hid_t parent, const std::string& name, hid_t type, const std::vector<std::uint64_t>& extents) const {
    const std::vector<hsize_t> shape(extents.begin(), extents.end());
    const Handle creation(H5Pcreate(H5P_DATASET_CREATE));
    check(H5Pset_obj_track_times(creation, false));
    const hsize_t unlimited = H5S_UNLIMITED;
    if (!schema_.row_count) check(H5Pset_chunk(creation, 1, &growth_rows_));
    const Handle space(H5Screate_simple(int(shape.size()), shape.data(), schema_.row_count ? nullptr : &unlimited));
    return Handle(H5Dcreate2(parent, name.c_str(), type, space, H5P_DEFAULT, creation, H5P_DEFAULT));
  }

  void create_columns(const OutputChunk& chunk) {
    growth_rows_ = std::clamp<hsize_t>(chunk.status.size(), 64, block_rows);
    const auto add = [&](const std::string& name, hid_t type) {
      datasets_.push_back(
          create(file_, name, type, schema_.input.shape.empty() ? schema_.shape() : schema_.input.shape));
      attach_scales(file_, datasets_.back(), scales_);
      created_.push_back(name);
    };
    const std::vector<std::string> names = extra_names(chunk.extras, names_);
    for (std::size_t k = 0; k < names.size(); ++k) {
      if (communicator_.size() > 1 && chunk.extras[k].kind == Kind::text) {
        throw InputError(fmt::format("column '{}' is text, which parallel HDF5 cannot write; use one rank", names[k]));
      }
      const Kind kind = kinds_.emplace_back(storage_kind(chunk.extras[k]));
      add(without_strokes(names[k]), kind == Kind::text ? text_type() : number_type(chunk.extras[k].type));
      set_attribute(datasets_.back(), "units", chunk.extras[k].unit);
    }
    const Handle phase_type = enum_type<Phase>(phase_count);
    check(H5Tenum_insert(phase_type, "none", &no_phase));
    for (std::size_t c = 0; c < schema_.columns.size(); ++c) {
      const ColumnInfo& column = schema_.columns[c];
      add(column_names_[c], column.is_phase  ? hid_t(phase_type)
                            : schema_.single ? H5T_NATIVE_FLOAT
                                             : H5T_NATIVE_DOUBLE);
      set_attribute(datasets_.back(), "units", column.is_phase ? "" : column.unit);
      set_attribute(datasets_.back(), "note", column.note);
    }
    add("status", enum_type<Status>(status_count));
  }

  /// Datasets are created with the types that memory holds.
  void put(hid_t dataset, hsize_t first, const void* values, std::size_t count, std::size_t size) const {
    const hsize_t end = first + count;
    if (!schema_.row_count) check(H5Dset_extent(dataset, &end));
    const Handle type(H5Dget_type(dataset));
    for_each_box(dataset, first, count, [&](hid_t memory, hid_t file, hsize_t done) {
      check(H5Dwrite(dataset, type, memory, file, H5P_DEFAULT, static_cast<const char*>(values) + done * size));
    });
  }

  template <class Values>
  void put(hid_t dataset, hsize_t first, const Values& values) const {
    put(dataset, first, values.data(), values.size(), sizeof *values.data());
  }

  void write_extra(hid_t dataset, const ExtraColumn& column, hsize_t first) const {
    if (column.kind != Kind::text) {
      const std::string bytes = stored_bytes(column);
      return put(dataset, first, bytes.data(), bytes.size() / column.type.size, column.type.size);
    }
    std::vector<std::string> cells(column.ends.size());
    std::vector<const char*> pointers(cells.size());
    for (std::size_t row = 0; row < cells.size(); ++row) pointers[row] = cells[row].assign(column.text(row)).c_str();
    put(dataset, first, pointers);
  }

  std::string target_;
  Schema schema_;
  Communicator& communicator_;
  std::optional<PendingFile> pending_;
  Handle file_;
  std::vector<Handle> datasets_;
  FreeNames names_;
  std::vector<std::string> column_names_, scales_, created_;
  std::vector<Kind> kinds_;
  hsize_t growth_rows_ = block_rows;
};

}  // namespace

std::unique_ptr<Writer> hdf5_writer(const std::string& target, Schema schema, Communicator& communicator) {
  return std::make_unique<Hdf5Writer>(target, std::move(schema), communicator);
}

}  // namespace helmflash::io
