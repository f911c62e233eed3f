// HDF5, and what is built on it: netCDF-4, MATLAB v7.3 and pandas' files.
#include <fmt/format.h>

#include <deque>
#include <helmflash/io/file_reader.hpp>
#include <helmflash/io/hdf5/attributes.hpp>
#include <helmflash/io/hdf5/search.hpp>
#include <helmflash/io/hdf5/values.hpp>
#include <helmflash/io/readers.hpp>
#include <set>

namespace helmflash::io {
namespace {

using namespace hdf5;
using Shape = std::vector<std::uint64_t>;

constexpr std::size_t max_cache_bytes = std::size_t{512} << 20U, max_loaded_bytes = std::size_t{32} << 20U;
constexpr double max_spread_values = 16e6;

double size_of(const Shape& shape) {
  double size = 1;
  for (const std::uint64_t extent : shape) size *= double(extent);
  return size;
}

/// The axes that have more than one value, each with its dimension's name.
std::vector<std::pair<std::uint64_t, std::string>> long_axes(const Shape& shape,
                                                             const std::vector<std::string>& scales) {
  std::vector<std::pair<std::uint64_t, std::string>> axes;
  for (std::size_t k = 0; k < shape.size(); ++k) {
    if (shape[k] != 1) axes.emplace_back(shape[k], scales[k]);
  }
  return axes;
}

/// An input that lacks some of the states' dimensions, such as p(z) beside T(time, z), or has them in another order.
struct Spread {
  std::vector<double> values;
  Shape strides;  ///< For each of the states' axes.
};

class Hdf5Reader final : public FileReader {
 public:
  Hdf5Reader(std::string path, const ReadOptions& options) : FileReader(std::move(path)) {
    quieten();
    guarded([&] {
      file_ = Handle(H5Fopen(origin_.c_str(), H5F_ACC_RDONLY, H5P_DEFAULT));
      check_version();
      Found found = find_inputs_in(file_, options, origin_);
      columns_ = std::move(found.columns);
      inputs_ = found.inputs;
      lay_out_states();
      sort_neighbours(found.groups, options.copies_datasets);
    });
  }

  std::optional<std::uint64_t> row_count() const override { return std::uint64_t(size_of(layout_.shape)); }
  Layout layout() const override { return layout_; }
  void seek(std::uint64_t row) override { row_ = row; }

 private:
  template <class Action>
  void guarded(const Action& action) const try {
    action();
  } catch (const Failure& failure) {
    throw InputError(fmt::format("{}: cannot be read as HDF5: {}", origin_, failure.what()));
  } catch (const InputError& error) {
    if (std::string_view(error.what()).starts_with(origin_)) throw;
    throw InputError(fmt::format("{}: {}", origin_, error.what()));
  }

  void check_version() const {
    const Attributes attributes(file_);
    if (!attributes.has("helmflash_version")) return;
    for (const double version : attributes.numbers("format_version")) {
      if (version > table_format_version)
        throw InputError(fmt::format("format version {} is newer than this release reads", version));
    }
  }

  const Column& input(std::size_t k) const { return columns_[inputs_[k].index]; }

  /// Whether it has a value for each state, in their order. MATLAB's rows and columns are alike in that.
  bool lies_with_states(const Column& column) const {
    const auto agree = [](const auto& a, const auto& b) {
      return a.first == b.first && (a.second == b.second || a.second.empty() || b.second.empty());
    };
    return std::ranges::equal(long_axes(column.shape, column.scales), long_axes(layout_.shape, layout_.scales), agree);
  }

  void lay_out_states() {
    // Those that are only checked come last.
    const auto count = std::size_t(std::ranges::count_if(inputs_.columns, &InputColumn::is_needed));
    std::size_t larger = 0;
    for (std::size_t k = 1; k < count; ++k) larger = input(k).shape.size() > input(larger).shape.size() ? k : larger;
    layout_ = {input(larger).shape, origin_, {}, input(larger).scales};
    for (std::size_t i = 0; i < count; ++i) {
      const Column& other = input(i);
      if (lies_with_states(other)) continue;
      const auto is_named = [](const Column& column) { return std::ranges::count(column.scales, "") == 0; };
      if (!other.shape.empty() && !(is_named(other) && is_named(input(larger)))) {
        const Column &a = input(std::min(i, larger)), &b = input(std::max(i, larger));
        throw InputError(fmt::format("'{}' has shape ({}) but '{}' has ({})", a.label.path, fmt::join(a.shape, ", "),
                                     b.label.path, fmt::join(b.shape, ", ")));
      }
      for (std::size_t k = 0; k < other.shape.size(); ++k) {
        if (std::ranges::count(layout_.scales, other.scales[k]) > 0) continue;
        layout_.shape.push_back(other.shape[k]);
        layout_.scales.push_back(other.scales[k]);
      }
    }
    if (size_of(layout_.shape) > 9e15) throw InputError("has more than the limit of 9e15 states");
    sources_.resize(inputs_.columns.size());
    spread_.resize(inputs_.columns.size(), {{NAN}, Shape(layout_.shape.size())});
    for (std::size_t k = 0; k < inputs_.columns.size(); ++k) {
      if ((input(k).categories ? input(k).categories->field : input(k).field).is_text())
        throw InputError(fmt::format("'{}' holds text, not numbers", input(k).label.path));
      if (lies_with_states(input(k))) sources_[k] = &source_for(input(k));
      if (sources_[k] == nullptr && (k < count || input(k).shape.empty())) spread_[k] = spread(input(k));
    }
  }

  Spread spread(const Column& column) {
    if (size_of(column.shape) > max_spread_values) {
      throw InputError(
          fmt::format("'{}' has other dimensions than the other input, and more than the limit of {} values for that",
                      column.label.path, max_spread_values));
    }
    Spread spread{{}, Shape(layout_.shape.size())};
    std::size_t cache = max_loaded_bytes;
    DatasetRows rows(file_, column, cache);
    rows.load_categories(file_, column);
    rows.load(0, std::size_t(size_of(column.shape)));
    rows.get(column, spread.values);
    std::uint64_t stride = 1;
    for (std::size_t k = column.shape.size(); k-- > 0; stride *= column.shape[k]) {
      const auto axis = std::size_t(std::ranges::find(layout_.scales, column.scales[k]) - layout_.scales.begin());
      if (layout_.shape.at(axis) != column.shape[k])
        throw InputError(fmt::format("the inputs differ in the length of '{}'", column.scales[k]));
      spread.strides[axis] += stride;
    }
    return spread;
  }

  DatasetRows& source_for(const Column& column) {
    const auto known = std::ranges::find_if(loaded_, [&](const DatasetRows& rows) { return rows.serves(column); });
    const bool is_new = known == loaded_.end();
    DatasetRows& rows = is_new ? loaded_.emplace_back(file_, column, cache_left_) : *known;
    rows.load_categories(file_, column);
    if (is_new && !rows.is_cached())
      inputs_.notes.push_back(
          fmt::format("'{}' is slow to read, as its chunks span more than the cache of 512 MiB", column.dataset));
    return rows;
  }

  /// Each of the inputs' neighbours is copied, passes through with the rows, or is named in a note.
  void sort_neighbours(const std::vector<Group>& groups, bool copies) {
    std::set<std::string> used;
    for (const InputColumn& one : inputs_.columns) {
      if (inputs_.takes(one.index)) used.insert(columns_[one.index].dataset);
    }
    std::vector<std::string> left_out, copied_apart, lost_units;
    for (std::size_t c = 0; c < columns_.size(); ++c) {
      const Column& column = columns_[c];
      if (inputs_.takes(c)) continue;
      const bool is_whole = column.label.path == column.dataset;
      if (copies && is_whole) {
        if (!lies_with_states(column) && std::ranges::count(layout_.scales, column.dataset) == 0)
          copied_apart.push_back(fmt::format("'{}'", column.dataset));
      } else if (lies_with_states(column) && column.shape.empty() == layout_.shape.empty()) {
        extras_.emplace_back(c, &source_for(column));
        used.insert(column.dataset);
        if (!copies && !column.label.unit.empty())
          lost_units.push_back(fmt::format("'{}' is in {}", column.label.name, column.label.unit));
      }
    }
    for (const Group& group : groups) {
      std::map<std::string, std::string> causes = group.unreadable;
      for (const CopiedDataset& dataset : group.datasets) {
        if (used.contains(dataset.path)) continue;
        if (copies) {
          layout_.datasets.push_back(dataset);
          causes.erase(dataset.path);
        } else {
          causes.try_emplace(dataset.path, dataset.is_scale ? "an axis" : "another shape");
        }
      }
      for (const auto& [path, cause] : causes) left_out.push_back(fmt::format("'{}' ({})", path, cause));
      for (const std::string& path : group.subgroups) {
        const auto is_inside = [&](const std::string& dataset) { return dataset.starts_with(path + "/"); };
        if (std::ranges::none_of(used, is_inside) && path != "axes")
          left_out.push_back(fmt::format("'{}' (a group)", path));
      }
    }
    if (!copies) layout_.file.clear();
    note_list("not carried to the output", left_out);
    note_list("only HDF5 output keeps units", lost_units);
    note_list("of another shape than the states, and copied as they are", copied_apart);
  }

  void note_list(std::string_view what, std::vector<std::string> names) {
    const std::size_t count = names.size();
    if (count > 12) names.resize(12), names.push_back(fmt::format("and {} more", count - 12));
    if (count > 0) inputs_.notes.push_back(fmt::format("{}: {}", what, fmt::join(names, ", ")));
  }

  void read_spread(const Spread& spread, std::size_t rows, std::vector<double>& out) const {
    out.resize(rows);
    for (std::size_t i = 0; i < rows; ++i) {
      std::uint64_t rest = row_ + i, at = 0;
      for (std::size_t k = layout_.shape.size(); k-- > 0; rest /= layout_.shape[k])
        at += rest % layout_.shape[k] * spread.strides[k];
      out[i] = spread.values[at];
    }
  }

  void read_rows(InputChunk& chunk, std::size_t limit) override {
    std::size_t row_bytes = 8 * (extras_.size() + 1);
    for (const DatasetRows& source : loaded_) row_bytes += source.row_bytes();
    const std::size_t rows =
        std::min<std::uint64_t>({limit, row_count().value_or(0) - row_, max_loaded_bytes / row_bytes + 1});
    guarded([&] {
      for (DatasetRows& source : loaded_) source.load(row_, rows);
    });
    for (std::size_t k = 0; k < inputs_.columns.size(); ++k) {
      std::vector<double>& values = chunk.input(k);
      sources_[k] != nullptr ? sources_[k]->get(input(k), values) : read_spread(spread_[k], rows, values);
      inputs_[k].to_si.apply(values);
    }
    chunk.extras.resize(extras_.size());
    for (std::size_t k = 0; k < extras_.size(); ++k)
      extras_[k].second->get(columns_[extras_[k].first], chunk.extras[k]);
    row_ += rows;
  }

  Handle file_;
  std::vector<Column> columns_;
  Layout layout_;
  std::deque<DatasetRows> loaded_;
  std::vector<DatasetRows*> sources_;  ///< Null for an input that is spread.
  std::vector<Spread> spread_;
  std::vector<std::pair<std::size_t, DatasetRows*>> extras_;
  std::size_t cache_left_ = max_cache_bytes;
  std::uint64_t row_ = 0;
};

}  // namespace

std::unique_ptr<Reader> hdf5_reader(const std::string& path, const ReadOptions& options) {
  return std::make_unique<Hdf5Reader>(path, options);
}

}  // namespace helmflash::io
