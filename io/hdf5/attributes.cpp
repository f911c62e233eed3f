#include <fmt/format.h>

#include <helmflash/core/text.hpp>
#include <helmflash/io/binary_field.hpp>
#include <helmflash/io/hdf5/attributes.hpp>
#include <helmflash/io/units/numbers.hpp>

namespace helmflash::io::hdf5 {
namespace {

/// An attribute's value, in the type in which it is stored.
class StoredValue {
 public:
  StoredValue(hid_t object, const std::string& name)
      : attribute(H5Aopen(object, name.c_str(), H5P_DEFAULT)),
        type(H5Tcopy(Handle(H5Aget_type(attribute)))),
        space(H5Aget_space(attribute)),
        count(std::size_t(check(H5Sget_simple_extent_npoints(space)))) {
    if (double(count) * double(H5Tget_size(type)) > max_bytes)
      throw InputError(fmt::format("the attribute '{}' is larger than the limit of 64 MiB", name));
  }
  StoredValue(const StoredValue&) = delete;
  StoredValue& operator=(const StoredValue&) = delete;
  ~StoredValue() {
    if (!bytes_.empty()) H5Dvlen_reclaim(type, space, H5P_DEFAULT, bytes_.data());
  }

  const char* read() {
    bytes_.resize(count * H5Tget_size(type));
    if (count > 0) check(H5Aread(attribute, type, bytes_.data()));
    return bytes_.data();
  }

  Handle attribute, type, space;
  std::size_t count;

 private:
  static constexpr double max_bytes = 64U << 20U;
  std::string bytes_;
};

}  // namespace

Attributes::Attributes(hid_t object) : object_(object) {
  const auto keep = [](hid_t /*object*/, const char* name, const H5A_info_t* /*info*/, void* names) -> herr_t {
    static_cast<std::vector<std::string>*>(names)->emplace_back(name);
    return 0;
  };
  check(H5Aiterate2(object, H5_INDEX_NAME, H5_ITER_INC, nullptr, keep, &names_));
}

std::string Attributes::key_of(const std::string& name) { return replaced(lower_case(name), {{" ", "_"}}); }

const std::string* Attributes::find(std::string_view names) const {
  for (const std::string& wanted : split(names, ' ')) {
    const auto found = std::ranges::find(names_, wanted, key_of);
    if (found != names_.end()) return &*found;
  }
  return nullptr;
}

std::vector<std::string> Attributes::texts(std::string_view names) const {
  std::vector<std::string> cells;
  if (!has(names)) return cells;
  StoredValue value(object_, *find(names));
  const H5T_class_t kind = H5Tget_class(value.type);
  if (kind == H5T_INTEGER || kind == H5T_FLOAT) {
    for (const double number : numbers(names)) append_number(cells.emplace_back(), number);
    return cells;
  }
  if (kind != H5T_STRING) return {"(not text)"};
  const std::size_t size = H5Tget_size(value.type);
  ExtraColumn column;
  read_extra({H5Tis_variable_str(value.type) > 0 ? 'O' : 'S', size}, {value.read(), size, value.count}, column);
  for (std::size_t i = 0; i < value.count; ++i) cells.emplace_back(trimmed(column.text(i)));
  return cells;
}

std::string Attributes::text(std::string_view names) const {
  const std::vector<std::string> cells = texts(names);
  return cells.empty() ? "" : cells[0];
}

std::vector<double> Attributes::numbers(std::string_view names) const {
  if (!has(names)) return {};
  const StoredValue value(object_, *find(names));
  const H5T_class_t kind = H5Tget_class(value.type);
  std::vector<double> all;
  if (kind == H5T_INTEGER || kind == H5T_FLOAT) {
    all.resize(value.count);
    if (value.count > 0) check(H5Aread(value.attribute, H5T_NATIVE_DOUBLE, all.data()));
    return all;
  }
  for (const std::string& cell : texts(names)) {
    const auto number = parse_number(cell);
    if (!number)
      throw InputError(fmt::format("the attribute '{}' must be a number, not '{}'", *find(names), cell.substr(0, 40)));
    all.push_back(*number);
  }
  return all;
}

bool Attributes::is_real(std::string_view names) const {
  return has(names) && H5Tget_class(StoredValue(object_, *find(names)).type) == H5T_FLOAT;
}

void Attributes::copy_to(hid_t target) const {
  for (const std::string& name : names_) {
    if (is_one_of(name, "DIMENSION_LIST REFERENCE_LIST _Netcdf4Dimid _Netcdf4Coordinates")) continue;
    StoredValue value(object_, name);
    if (H5Tdetect_class(value.type, H5T_REFERENCE) > 0) continue;
    const Handle copy(H5Acreate2(target, name.c_str(), value.type, value.space, H5P_DEFAULT, H5P_DEFAULT));
    if (value.count > 0) check(H5Awrite(copy, value.type, value.read()));
  }
}

void set_attribute(hid_t object, const std::string& name, hid_t type, const void* value) {
  const Handle attribute(
      H5Acreate2(object, name.c_str(), type, Handle(H5Screate(H5S_SCALAR)), H5P_DEFAULT, H5P_DEFAULT));
  check(H5Awrite(attribute, type, value));
}

void set_attribute(hid_t object, const std::string& name, const std::string& text) {
  const char* pointer = text.c_str();
  if (!text.empty()) set_attribute(object, name, text_type(), &pointer);
}

}  // namespace helmflash::io::hdf5
