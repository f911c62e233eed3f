#include <fmt/format.h>

#include <helmflash/core/text.hpp>
#include <helmflash/io/hdf5/attributes.hpp>
#include <helmflash/io/hdf5/values.hpp>

namespace helmflash::io::hdf5 {
namespace {

double one_number(const Attributes& attributes, std::string_view name, double fallback) {
  const std::vector<double> numbers = attributes.numbers(name);
  if (numbers.empty()) return fallback;
  if (numbers.size() > 1 || !std::isfinite(numbers[0]))
    throw InputError(fmt::format("'{}' must be one finite number", name));
  return numbers[0];
}

Packing read_packing(hid_t file, hid_t dataset, const BinaryField& field) {
  const Attributes attributes(dataset);
  Packing packing{one_number(attributes, "scale_factor", 1), one_number(attributes, "add_offset", 0),
                  attributes.numbers("_fillvalue")};
  std::ranges::copy(attributes.numbers("missing_value"), std::back_inserter(packing.missing));
  const std::vector<double> range = attributes.numbers("valid_range");
  const auto first_or = [&](std::string_view name, double fallback) {
    return attributes.numbers(name).empty() ? fallback : attributes.numbers(name)[0];
  };
  packing.least = range.size() == 2 ? range[0] : first_or("valid_min", -HUGE_VAL);
  packing.most = range.size() == 2 ? range[1] : first_or("valid_max", HUGE_VAL);
  // A range in floats on packed integers is, against the conventions, in the unpacked unit.
  const bool is_unpacked = field.kind != 'f' && attributes.is_real("valid_range valid_min valid_max");
  packing.is_declared = packing.scale != 1 || packing.offset != 0 || !packing.missing.empty();
  // What netCDF leaves where nothing was written.
  if (const Handle creation(H5Dget_create_plist(dataset)); H5Aexists(file, "_NCProperties") > 0 && field.size > 1) {
    H5D_fill_value_t defined{};
    double fill = 0;
    if (H5Pfill_value_defined(creation, &defined) >= 0 && defined == H5D_FILL_VALUE_USER_DEFINED &&
        H5Pget_fill_value(creation, H5T_NATIVE_DOUBLE, &fill) >= 0)
      packing.missing.push_back(fill);
  }
  packing.is_unsigned = field.kind == 'i' && lower_case(attributes.text("_unsigned")) == "true";
  const auto as_stored = [&](double& value) {
    if (packing.is_unsigned && value < 0) value += std::ldexp(1.0, 8 * int(field.size));
    if (field.kind == 'f' && field.size == 4 && std::abs(value) < 3.4e38) value = float(value);
  };
  std::ranges::for_each(packing.missing, as_stored);
  if (is_unpacked && (packing.scale != 1 || packing.offset != 0)) {
    const auto packed = [&](double value) { return std::round((value - packing.offset) / packing.scale); };
    std::tie(packing.least, packing.most) =
        std::pair<double, double>(std::minmax({packed(packing.least), packed(packing.most)}));
  } else if (!is_unpacked) {
    as_stored(packing.least), as_stored(packing.most);
  }
  std::erase_if(packing.missing, [](double value) { return std::isnan(value); });
  return packing;
}

/// The bytes and the number of the chunks that a pass in storage order has open at once; none if they are not filtered.
std::pair<double, double> open_chunks(hid_t dataset) {
  const Handle creation(H5Dget_create_plist(dataset));
  if (H5Pget_layout(creation) != H5D_CHUNKED || H5Pget_nfilters(creation) <= 0) return {0, 0};
  for (int k = 0; k < H5Pget_nfilters(creation); ++k) {
    std::array<char, 64> name{};
    unsigned flags = 0;
    std::size_t values = 0;
    const H5Z_filter_t filter =
        H5Pget_filter2(creation, unsigned(k), &flags, &values, nullptr, name.size(), name.data(), nullptr);
    if (H5Zfilter_avail(filter) > 0) continue;
    throw InputError(fmt::format(
        "is compressed by the filter '{}' ({}), which this HDF5 lacks; save it with gzip, or set HDF5_PLUGIN_PATH",
        name.data(), filter));
  }
  const std::vector<hsize_t> shape = shape_of(Handle(H5Dget_space(dataset)));
  std::vector<hsize_t> chunk(shape.size());
  check(H5Pget_chunk(creation, int(chunk.size()), chunk.data()));
  double count = 1;
  auto bytes = double(H5Tget_size(Handle(H5Dget_type(dataset))));
  bool returns = false;
  for (std::size_t k = 0; k < shape.size(); ++k) {
    if (returns) count *= std::ceil(double(shape[k]) / double(chunk[k]));
    returns = returns || std::min(chunk[k], shape[k]) > 1;
    bytes *= double(chunk[k]);
  }
  return {count * bytes, count};
}

}  // namespace

void Packing::unpack(std::vector<double>& values) const {
  if (!missing.empty() || least > -HUGE_VAL || most < HUGE_VAL) {
    for (double& value : values) {
      if (value < least || value > most || std::ranges::find(missing, value) != missing.end()) value = NAN;
    }
  }
  if (scale == 1 && offset == 0) return;
  for (double& value : values) value = value * scale + offset;
}

DatasetRows::DatasetRows(hid_t file, const Column& column, std::size_t& cache_left) try : column_(column) {
  const std::string path = "/" + column.dataset;
  const auto [bytes, count] = open_chunks(Handle(H5Dopen2(file, path.c_str(), H5P_DEFAULT)));
  const Handle access(H5Pcreate(H5P_DATASET_ACCESS));
  if (count > 0) {
    is_cached_ = bytes <= double(cache_left);
    const auto size = std::size_t(is_cached_ ? bytes : std::min(double(cache_left), 16 * bytes / count));
    cache_left -= size;
    // HDF5 numbers chunks with each axis rounded up to a power of two, and evicts on any collision.
    const auto slots = std::size_t(std::min(64 * count, 4e6)) | 1U;
    check(H5Pset_chunk_cache(access, slots, size, 0));
  }
  dataset_ = Handle(H5Dopen2(file, path.c_str(), access));
  type_ = native_type(dataset_);
  element_size_ = H5Tget_size(type_);
  if (column.lanes == Column::Lanes::last_axis) width_ = shape_of(Handle(H5Dget_space(dataset_))).back();
  if (!column.field.is_text() && H5Tget_class(type_) != H5T_COMPOUND)
    packing_ = read_packing(file, dataset_, column.field);
} catch (const InputError& error) {
  throw InputError(fmt::format("'{}': {}", column.dataset, error.what()));
}

bool DatasetRows::serves(const Column& column) const {
  return column.dataset == column_.dataset && column.lanes == column_.lanes &&
         (column.lanes != Column::Lanes::first_axis || column.lane == column_.lane);
}

void DatasetRows::release() {
  const hsize_t elements = std::exchange(rows_, 0) * width_;
  if (elements == 0 || (column_.field.kind != 'O' && H5Tget_class(type_) != H5T_COMPOUND)) return;
  const hid_t space = H5Screate_simple(1, &elements, nullptr);
  H5Dvlen_reclaim(type_, space, H5P_DEFAULT, bytes_.data());
  H5Sclose(space);
}

void DatasetRows::load_categories(hid_t file, const Column& column) {
  constexpr double max_bytes = 256U << 20U;
  if (!column.categories) return;
  std::size_t no_cache = 0;
  DatasetRows rows(file, *column.categories, no_cache);
  if (double(column.categories->shape[0]) * double(rows.row_bytes()) > max_bytes)
    throw InputError(fmt::format("the categories of '{}' are larger than the limit of 256 MiB", column.label.path));
  rows.load(0, column.categories->shape[0]);
  rows.get(*column.categories, categories_[column.categories.get()]);
}

/// pandas' code for a missing value is -1.
void DatasetRows::decode(const ExtraColumn& categories, const Column& column, ExtraColumn& out) const {
  using Kind = ExtraColumn::Kind;
  ExtraColumn codes;
  read_extra(field_for(column), {bytes_.data(), row_bytes(), rows_}, codes);
  const std::size_t count = column.categories->shape[0];
  // A double holds a gap as NaN. Only where it would lose digits do the categories stay integers, as text.
  const bool fits_real =
      std::ranges::all_of(categories.integers, [](std::int64_t value) { return std::abs(double(value)) < 9e15; });
  out.clear();
  out.kind = categories.kind == Kind::text || !fits_real ? Kind::text : Kind::real;
  out.type = {};
  for (const std::int64_t code : codes.integers) {
    const auto at = std::size_t(code);
    if (out.kind == Kind::real) {
      out.reals.push_back(at >= count                     ? NAN
                          : categories.kind == Kind::real ? categories.reals[at]
                                                          : double(categories.integers[at]));
    } else {
      out.add_text(at >= count                     ? ""
                   : categories.kind == Kind::text ? std::string(categories.text(at))
                                                   : std::to_string(categories.integers[at]));
    }
  }
}

void DatasetRows::load(std::uint64_t first, std::size_t count) {
  release();
  bytes_.resize(count * row_bytes());
  if (column_.lanes == Column::Lanes::first_axis) first += column_.lane * column_.shape[0];
  for_each_box(dataset_, first * width_, count * width_, [&](hid_t memory, hid_t file, hsize_t done) {
    check(H5Dread(dataset_, type_, memory, file, H5P_DEFAULT, &bytes_[done * element_size_]));
  });
  rows_ = count;
}

BinaryField DatasetRows::field_for(const Column& column) const {
  BinaryField field = column.field;
  if (column.lanes == Column::Lanes::last_axis) field.offset += column.lane * element_size_;
  if (packing_.is_unsigned) field.kind = 'u';
  return field;
}

void DatasetRows::get(const Column& column, std::vector<double>& out) const {
  if (column.categories) {
    ExtraColumn decoded;
    get(column, decoded);
    if (decoded.kind == ExtraColumn::Kind::text)
      throw InputError(fmt::format("'{}' holds text, not numbers", column.label.path));
    out = std::move(decoded.reals);
    return;
  }
  read_reals(field_for(column), {bytes_.data(), row_bytes(), rows_}, out);
  packing_.unpack(out);
}

void DatasetRows::get(const Column& column, ExtraColumn& out) const {
  out.name = column.label.name;
  out.unit = column.label.unit;
  if (column.categories) return decode(categories_.at(column.categories.get()), column, out);
  const BinaryField field = field_for(column);
  read_extra(field, {bytes_.data(), row_bytes(), rows_}, out);
  // A double holds any gap of a shorter integer as NaN, but not every long one.
  const bool is_scaled = packing_.scale != 1 || packing_.offset != 0;
  if (!packing_.is_declared || (field.kind != 'f' && field.size == 8 && !is_scaled)) return;
  out.integers.clear();
  out.kind = ExtraColumn::Kind::real;
  if (is_scaled || field.kind != 'f') out.type = {};
  get(column, out.reals);
}

}  // namespace helmflash::io::hdf5
