#include <fmt/format.h>
#include <hdf5_hl.h>

#include <bit>
#include <helmflash/core/text.hpp>
#include <helmflash/io/hdf5/attributes.hpp>
#include <helmflash/io/hdf5/catalogue.hpp>
#include <helmflash/io/numpy/python_text.hpp>

namespace helmflash::io::hdf5 {
namespace {

constexpr std::string_view unit_names = "units unit";
constexpr std::string_view not_a_column = "neither numbers, nor text within the limit of 64 KiB";
constexpr std::string_view holds_codes = "holds the codes of categories, and not values";
constexpr std::size_t max_matrix_width = 256, max_tables = 256;

std::string joined(const std::string& group, std::string_view name) {
  return fmt::format("{}{}{}", group, group.empty() ? "" : "/", name);
}

/// A number or text, in a native type.
std::optional<BinaryField> field_of(hid_t type, std::size_t offset) {
  const std::size_t size = H5Tget_size(type);
  const bool is_whole = size <= 8 && std::has_single_bit(size);
  switch (H5Tget_class(type)) {
    case H5T_FLOAT: return size == 4 || size == 8 ? std::optional(BinaryField{'f', size, offset}) : std::nullopt;
    case H5T_STRING:
      if (size > 65536) return std::nullopt;
      return BinaryField{H5Tis_variable_str(type) > 0 ? 'O' : 'S', size, offset};
    // PyTables stores truth values as bits, and h5py as an enumeration.
    case H5T_BITFIELD: return is_whole ? std::optional(BinaryField{size == 1 ? 'b' : 'u', size, offset}) : std::nullopt;
    case H5T_ENUM:
      if (size == 1 && H5Tget_nmembers(type) == 2 && H5Tget_member_index(type, "TRUE") >= 0)
        return BinaryField{'b', 1, offset};
      [[fallthrough]];
    case H5T_INTEGER:
      return is_whole ? std::optional(BinaryField{H5Tget_sign(type) == H5T_SGN_NONE ? 'u' : 'i', size, offset})
                      : std::nullopt;
    default: return std::nullopt;
  }
}

/// One entry for each of `count` columns, from a list or from one text such as "K, MPa"; else none.
std::vector<std::string> one_for_each(const std::vector<std::string>& cells, std::size_t count) {
  if (cells.size() == count) return cells;
  for (const char mark : {';', ',', ' '}) {
    if (cells.size() == 1 && split(cells[0], mark).size() == count) return split(cells[0], mark);
  }
  return {};
}

std::vector<std::string> link_names(hid_t group) {
  H5G_info_t info{};
  check(H5Gget_info(group, &info));
  if (info.nlinks > max_columns)
    throw InputError(fmt::format("a group has more than the limit of {} datasets", max_columns));
  unsigned order = 0;
  check(H5Pget_link_creation_order(Handle(H5Gget_create_plist(group)), &order));
  std::vector<std::string> names;
  const auto keep = [](hid_t /*group*/, const char* name, const H5L_info_t* /*info*/, void* all) -> herr_t {
    static_cast<std::vector<std::string>*>(all)->emplace_back(name);
    return 0;
  };
  check(H5Literate(group, (order & H5P_CRT_ORDER_INDEXED) != 0 ? H5_INDEX_CRT_ORDER : H5_INDEX_NAME, H5_ITER_INC,
                   nullptr, keep, &names));
  return names;
}

class GroupReader {
 public:
  GroupReader(hid_t file, const std::string& path)
      : handle_(H5Gopen2(file, ("/" + path).c_str(), H5P_DEFAULT)), group_{path, {{}}, {}, {}, Author::anyone, {}} {}

  Group read() {
    const std::string pandas_type = Attributes(handle_).text("pandas_type");
    if (pandas_type == "frame" && H5Lexists(handle_, "axis0", H5P_DEFAULT) > 0) {
      add_frame();
      return std::move(group_);
    }
    const std::vector<std::string> names = link_names(handle_);
    // Cantera lists a solution's datasets, and among them the species that its matrix Y or X holds.
    if (const Attributes own(handle_); own.has("components") && own.has("size api-shape points")) {
      group_.author = Author::cantera;
      species_ = own.texts("components");
      std::erase_if(species_, [&](const std::string& name) { return std::ranges::count(names, name) > 0; });
    }
    for (const std::string& name : names) {
      if (pandas_type == "series" && (name.starts_with("index_level") || name.starts_with("index_label"))) continue;
      const hid_t id = H5Oopen(handle_, name.c_str(), H5P_DEFAULT);
      if (id < 0) {
        skip(name, "a link to nothing");
        continue;
      }
      const Handle object(id);
      // MATLAB keeps the insides of its cells and objects in groups such as #refs#, and PyTables its indexes in _i_.
      const bool is_internal = (name.starts_with('#') && name.ends_with('#')) || name.starts_with("_i_") ||
                               (name == "meta" && !pandas_type.empty());
      if (H5Iget_type(object) == H5I_GROUP && !is_internal) group_.subgroups.push_back(joined(group_.path, name));
      if (H5Iget_type(object) == H5I_DATASET) add_dataset(object, name);
    }
    if (pandas_type == "series") add_index_levels("index", group_.tables[0]);
    // A series is named by its key.
    for (Column& column : group_.tables[0].columns) {
      if (pandas_type != "series" || column.label.name != "values") continue;
      column.label = {group_.path.substr(group_.path.rfind('/') + 1), "", group_.path};
    }
    return std::move(group_);
  }

 private:
  void skip(const std::string& name, std::string_view cause) { group_.unreadable[joined(group_.path, name)] = cause; }

  Column whole(hid_t dataset, const std::string& name) const {
    const std::vector<hsize_t> shape = shape_of(Handle(H5Dget_space(dataset)));
    const std::string path = joined(group_.path, name);
    return {{name, "", path},
            path,
            {},
            Column::Lanes::none,
            0,
            {shape.begin(), shape.end()},
            scales_of(dataset, shape.size())};
  }

  void add_dataset(hid_t dataset, const std::string& name) {
    const Attributes attributes(dataset);
    const Handle stored(H5Dget_type(dataset));
    if (attributes.has("matlab_object_decode"))
      return skip(name, "a MATLAB table or object; save its columns as arrays");
    if (H5Tdetect_class(stored, H5T_REFERENCE) > 0) return skip(name, "references, such as a MATLAB cell array");
    Column column = whole(dataset, name);
    group_.datasets.push_back({column.dataset, column.scales, H5DSis_scale(dataset) > 0});
    const bool has_no_values = attributes.text("name").starts_with("This is a netCDF dimension but not") ||
                               attributes.has("matlab_empty") || attributes.text("matlab_class") == "char" ||
                               H5Sget_simple_extent_type(Handle(H5Dget_space(dataset))) == H5S_NULL;
    if (has_no_values) return;
    const Handle type = native_type(dataset);
    if (H5Tget_class(type) == H5T_COMPOUND) return add_members(column, type, attributes);
    const auto field = field_of(type, 0);
    if (!field) return skip(name, not_a_column);
    column.field = *field;
    if (column.shape.size() == 2 && !field->is_text() && add_species(column, attributes)) return;
    if (column.shape.size() == 2 && !field->is_text()) add_matrix(column, attributes);
    column.label.unit = fmt::format("{}", fmt::join(attributes.texts(unit_names), ", "));
    // CF's standard names start with the medium, as in air_temperature.
    const std::string standard = attributes.text("standard_name");
    const std::string long_name = attributes.text("long_name");
    column.label.description = parse_heading(long_name) ? long_name : standard.substr(standard.find('_') + 1);
    column.label.remarks = fmt::format("{} {} {}", long_name, standard, attributes.text("description"));
    if (attributes.has("flag_meanings") || H5Tget_class(type) == H5T_ENUM) column.label.fault = holds_codes;
    group_.tables[0].columns.push_back(column);
  }

  /// A matrix Y or X whose species are named gives the columns Y_N2 and so on, beside the other datasets.
  bool add_species(const Column& matrix, const Attributes& attributes) {
    const std::string& letter = matrix.label.name;
    const auto names =
        one_for_each(species_.empty() ? attributes.texts("species species_names") : species_, matrix.shape[1]);
    if (!is_one_of(letter, "Y X") || names.empty()) return false;
    if (group_.tables[0].columns.size() + names.size() > max_columns)
      throw InputError(fmt::format("more than the limit of {} columns", max_columns));
    for (std::size_t k = 0; k < names.size(); ++k) {
      Column& column = group_.tables[0].columns.emplace_back(
          lane_of(matrix, Column::Lanes::last_axis, k, letter + "_" + names[k], group_.path));
      column.label.unit = attributes.text(unit_names);
      column.label.remarks = letter == "Y" && group_.author == Author::cantera ? "mass fraction" : "";
    }
    return true;
  }

  /// `member` is that of a compound dataset, or "".
  std::shared_ptr<const Column> categories_at(const std::string& name, const std::string& member) const {
    const Handle dataset(H5Dopen2(handle_, name.c_str(), H5P_DEFAULT));
    const Handle type = native_type(dataset);
    const auto place = member.empty() ? 0U : unsigned(check(H5Tget_member_index(type, member.c_str())));
    const auto field = member.empty()
                           ? field_of(type, 0)
                           : field_of(Handle(H5Tget_member_type(type, place)), H5Tget_member_offset(type, place));
    Column column = whole(dataset, name);
    if (!field || column.shape.size() != 1) return nullptr;
    column.field = *field;
    return std::make_shared<const Column>(std::move(column));
  }

  /// pandas' fixed format keeps each level of a MultiIndex as codes and their values.
  void add_index_levels(const std::string& axis, Table& table) {
    for (std::size_t level = 0; level < max_tables; ++level) {
      const std::string codes = fmt::format("{}_label{}", axis, level), values = fmt::format("{}_level{}", axis, level);
      if (H5Lexists(handle_, codes.c_str(), H5P_DEFAULT) <= 0) return;
      const Handle dataset(H5Dopen2(handle_, codes.c_str(), H5P_DEFAULT));
      const std::string name =
          index_name(Handle(H5Dopen2(handle_, values.c_str(), H5P_DEFAULT)), fmt::format("level_{}", level));
      Column column = whole(dataset, codes);
      const auto field = field_of(native_type(dataset), 0);
      column.categories = categories_at(values, "");
      if (!field || field->kind != 'i' || !column.categories) {
        skip(name, "a level of the index that pandas pickled");
        continue;
      }
      column.field = *field;
      column.label = {name, "", joined(group_.path, name)};
      table.columns.insert(table.columns.begin() + std::ptrdiff_t(std::min(level, table.columns.size())),
                           std::move(column));
    }
  }

  static std::string index_name(hid_t dataset, const std::string& fallback) {
    // PyTables pickles a None there as "N.".
    const std::string name = Attributes(dataset).text("name");
    return name.empty() || name == "N." ? fallback : name;
  }

  static Column lane_of(Column matrix, Column::Lanes lanes, std::size_t lane, const std::string& name,
                        const std::string& table) {
    const std::ptrdiff_t axis = lanes == Column::Lanes::first_axis ? 0 : 1;
    matrix.shape.erase(matrix.shape.begin() + axis);
    matrix.scales.erase(matrix.scales.begin() + axis);
    matrix.label = {name, "", joined(table, name)};
    matrix.lanes = lanes;
    matrix.lane = lane;
    return matrix;
  }

  static void set_units(Table& table, const Attributes& attributes) {
    const std::vector<std::string> given = attributes.texts(unit_names);
    const std::vector<std::string> units = one_for_each(given, table.columns.size());
    for (std::size_t k = 0; k < units.size(); ++k) table.columns[k].label.unit = units[k];
    if (units.empty()) table.shared_unit = fmt::format("{}", fmt::join(given, ", "));
  }

  void add_matrix(const Column& matrix, const Attributes& attributes) {
    // MATLAB's axes are stored in reverse.
    const bool is_matlab = attributes.has("matlab_class");
    const std::uint64_t width = matrix.shape[is_matlab ? 0 : 1];
    if (group_.tables.size() > max_tables || width < 2 || width > max_matrix_width ||
        (is_matlab && matrix.shape[1] == 1 && width > 16))
      return;
    const auto names = one_for_each(attributes.texts("columns column_names names labels variables"), width);
    Table table{{}, names.empty(), ""};
    for (std::size_t k = 0; k < width; ++k) {
      table.columns.push_back(lane_of(matrix, is_matlab ? Column::Lanes::first_axis : Column::Lanes::last_axis, k,
                                      names.empty() ? std::to_string(k + 1) : names[k], matrix.dataset));
    }
    set_units(table, attributes);
    group_.tables.push_back(std::move(table));
  }

  void add_members(const Column& compound, hid_t type, const Attributes& attributes) {
    if (group_.tables.size() > max_tables) return skip(compound.label.name, "past the limit of 256 tables in a group");
    // pandas' table format keeps the columns of one type in one member, and their names in an attribute.
    const bool is_frame = attributes.has("index_kind");
    Table table;
    for (int m = 0; m < H5Tget_nmembers(type); ++m) {
      const std::unique_ptr<char, herr_t (*)(void*)> stored_name(H5Tget_member_name(type, unsigned(m)), H5free_memory);
      const std::string name = stored_name.get();
      const Handle member(H5Tget_member_type(type, unsigned(m)));
      const bool is_array = H5Tget_class(member) == H5T_ARRAY;
      const auto field = field_of(is_array ? Handle(H5Tget_super(member)) : Handle(H5Tcopy(member)),
                                  H5Tget_member_offset(type, unsigned(m)));
      if (!field) {
        skip(joined(compound.label.name, name), not_a_column);
        continue;
      }
      const std::size_t width = H5Tget_size(member) / field->size;
      if (table.columns.size() + width > max_columns)
        throw InputError(fmt::format("more than the limit of {} columns", max_columns));
      const std::string key = Attributes::key_of(name);
      const auto names =
          is_frame && is_array ? pickled_names(attributes.text(key + "_kind")) : std::vector<std::string>();
      const bool is_categorical = is_frame && attributes.text(key + "_meta") == "category";
      const auto categories = is_categorical && field->kind == 'i'
                                  ? categories_at(fmt::format("meta/{}/meta/table", name), "values")
                                  : nullptr;
      for (std::size_t k = 0; k < width; ++k) {
        Column& column = table.columns.emplace_back(compound);
        const std::string own = names.size() == width ? names[k] : is_array ? fmt::format("{}_{}", name, k) : name;
        const std::string unit =
            attributes.text(fmt::format("{0}_units {0}_unit units_{0} unit_{0} field_{1}_units", key, m));
        column.label = {own, unit, joined(is_frame ? group_.path : compound.dataset, own)};
        column.field = *field;
        column.field.offset += k * field->size;
        column.categories = categories;
        if (H5Tget_class(member) == H5T_ENUM || (is_categorical && !categories)) column.label.fault = holds_codes;
      }
    }
    if (attributes.has(unit_names)) set_units(table, attributes);
    group_.tables.push_back(std::move(table));
  }

  /// pandas' fixed format: a matrix for the columns of each type, each with a list of their names.
  void add_frame() {
    const auto open = [&](const std::string& name) { return Handle(H5Dopen2(handle_, name.c_str(), H5P_DEFAULT)); };
    const auto has = [&](const std::string& name) { return H5Lexists(handle_, name.c_str(), H5P_DEFAULT) > 0; };
    Table table;
    for (int block = 0; has(fmt::format("block{}_items", block)); ++block) {
      const std::vector<std::string> names = read_names(open(fmt::format("block{}_items", block)));
      const Handle values = open(fmt::format("block{}_values", block));
      Column matrix = whole(values, fmt::format("block{}_values", block));
      const auto field = field_of(native_type(values), 0);
      const bool is_single = matrix.shape.size() == 1 && names.size() == 1;
      const bool is_plain = field && (is_single || (matrix.shape.size() == 2 && matrix.shape[1] == names.size()));
      matrix.field = field.value_or(BinaryField());
      for (std::size_t k = 0; k < names.size(); ++k) {
        if (!is_plain) skip(names[k], "pickled by pandas; to_hdf(format='table') stores text that can be read");
        if (is_plain)
          table.columns.push_back(is_single ? matrix
                                            : lane_of(matrix, Column::Lanes::last_axis, k, names[k], group_.path));
        if (is_plain) table.columns.back().label = {names[k], "", joined(group_.path, names[k])};
      }
      if (table.columns.size() > max_columns)
        throw InputError(fmt::format("more than the limit of {} columns", max_columns));
    }
    const std::vector<std::string> order = read_names(open("axis0"));
    std::ranges::stable_sort(table.columns, {},
                             [&](const Column& column) { return std::ranges::find(order, column.label.name); });
    if (has("axis1")) {
      const Handle rows = open("axis1");
      Column index = whole(rows, "axis1");
      index.label.name = index_name(rows, "index");
      index.label.path = joined(group_.path, index.label.name);
      const auto field = field_of(native_type(rows), 0);
      if (field) index.field = *field, table.columns.insert(table.columns.begin(), index);
      if (!field) skip(index.label.name, "an index that pandas pickled");
    }
    add_index_levels("axis1", table);
    group_.tables.push_back(std::move(table));
  }

  static std::vector<std::string> read_names(hid_t dataset) {
    const Handle type = native_type(dataset);
    const auto field = field_of(type, 0);
    const auto count = std::size_t(check(H5Sget_simple_extent_npoints(Handle(H5Dget_space(dataset)))));
    if (!field || field->kind == 'O' || field->kind == 'f' || count > max_columns)
      throw InputError(
          fmt::format("a pandas frame's columns must have plain names, and the limit is {} of them", max_columns));
    std::string bytes(count * field->size, '\0');
    check(H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, bytes.data()));
    ExtraColumn cells;
    read_extra(*field, {bytes.data(), field->size, count}, cells);
    std::vector<std::string> names(count);
    for (std::size_t i = 0; i < count; ++i)
      names[i] = field->is_text() ? std::string(cells.text(i)) : std::to_string(cells.integers[i]);
    return names;
  }

  Handle handle_;
  Group group_;
  std::vector<std::string> species_;  ///< Cantera's.
};

}  // namespace

std::vector<Label> Table::labels() const {
  std::vector<Label> all;
  all.reserve(columns.size());
  for (const Column& column : columns) all.push_back(column.label);
  return all;
}

Handle native_type(hid_t dataset) {
  Handle stored(H5Dget_type(dataset));
  if (H5Tget_class(stored) == H5T_FLOAT && H5Tget_size(stored) > 8) return Handle(H5Tcopy(H5T_NATIVE_DOUBLE));
  const hid_t native = H5Tget_native_type(stored, H5T_DIR_ASCEND);
  return native >= 0 ? Handle(native) : std::move(stored);
}

std::vector<std::string> scales_of(hid_t dataset, std::size_t rank) {
  const auto keep_path = [](hid_t /*dataset*/, unsigned /*axis*/, hid_t scale, void* path) -> herr_t {
    *static_cast<std::string*>(path) = path_of(scale);
    return 1;
  };
  std::vector<std::string> scales(rank);
  if (rank == 1 && H5DSis_scale(dataset) > 0) return {path_of(dataset)};
  for (unsigned axis = 0; axis < rank && H5Aexists(dataset, "DIMENSION_LIST") > 0; ++axis)
    H5DSiterate_scales(dataset, axis, nullptr, keep_path, &scales[axis]);
  return scales;
}

Group read_group(hid_t file, const std::string& path) { return GroupReader(file, path).read(); }

}  // namespace helmflash::io::hdf5
