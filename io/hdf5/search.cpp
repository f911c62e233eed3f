#include <fmt/format.h>

#include <helmflash/core/names.hpp>
#include <helmflash/io/hdf5/search.hpp>
#include <set>

namespace helmflash::io::hdf5 {
namespace {

constexpr std::size_t max_groups = 4096, max_searched_columns = 200'000;

/// A table, by its place among the groups that were read.
struct Place {
  std::size_t group, table;
  bool operator==(const Place&) const = default;
};

class Search {
 public:
  Search(hid_t file, const ReadOptions& options, const std::string& origin)
      : file_(file), options_(options), of_pair_(options), origin_(origin) {
    std::erase_if(of_pair_.inputs, [](const Wish& wish) { return wish.heading.variable == Property::Y; });
  }

  Found run() try {
    add_group("");
    const auto has_path = [](const Wish& wish) { return wish.column.find('/', 1) != std::string::npos; };
    if (std::ranges::any_of(of_pair_.inputs, has_path)) return choose(by_paths());
    if (names_inputs({0, 0})) return choose({{0, 0}});
    if (is_lone_matrix(groups_[0])) return choose({{0, 1}});
    for (std::size_t g = 0; g < groups_.size(); ++g) {
      for (const std::string& path : std::vector(groups_[g].subgroups)) add_group(path);
    }
    const std::vector<Place> named = places_where([&](const Place& place) { return names_inputs(place); });
    if (named.size() > 1) refuse_several(named);
    if (named.size() == 1) return choose(named);
    const std::vector<Place> with_names = places_where([&](const Place& place) { return !at(place).is_unnamed; });
    const std::vector<Place> matrices = places_where([&](const Place& place) { return at(place).is_unnamed; });
    if (names_two_inputs(labels_of(with_names), of_pair_) || matrices.empty()) return choose(with_names);
    if (matrices.size() > 1 && !options_.inputs.empty()) refuse_several(matrices);
    return choose(matrices.size() == 1 ? matrices : with_names);
  } catch (const InputError& error) {
    std::vector<std::string> unreadable;
    for (const Group& group : groups_) {
      for (const auto& [path, cause] : group.unreadable) unreadable.push_back(fmt::format("'{}' ({})", path, cause));
    }
    unreadable.resize(std::min<std::size_t>(unreadable.size(), 8));
    if (unreadable.empty()) throw;
    throw InputError(fmt::format("{}. Cannot be read: {}", error.what(), fmt::join(unreadable, ", ")));
  }

 private:
  const Table& at(const Place& place) const { return groups_[place.group].tables[place.table]; }
  bool names_inputs(const Place& place) const {
    return !at(place).is_unnamed && names_two_inputs(at(place).labels(), of_pair_, groups_[place.group].author);
  }

  static bool is_lone_matrix(const Group& group) {
    return group.tables.size() == 2 && group.tables[0].columns.size() == 1 && group.tables[1].columns.size() == 2;
  }

  /// Once, though links may lead to it again.
  void add_group(const std::string& path) {
    H5G_stat_t info{};
    if (H5Gget_objinfo(file_, ("/" + path).c_str(), true, &info) < 0 || info.type != H5G_GROUP ||
        !seen_.insert({info.fileno[0], info.objno[0], info.objno[1]}).second)
      return;
    for (const Table& table : groups_.emplace_back(read_group(file_, path)).tables) columns_ += table.columns.size();
    if (groups_.size() > max_groups || columns_ > max_searched_columns) {
      throw InputError(fmt::format(
          "more than the limit of {} groups or {} columns to search; give paths, as in --inputs T=flow/T,p=flow/p",
          max_groups, max_searched_columns));
    }
  }

  template <class Test>
  std::vector<Place> places_where(const Test& holds) const {
    std::vector<Place> places;
    for (std::size_t g = 0; g < groups_.size(); ++g) {
      for (std::size_t t = 0; t < groups_[g].tables.size(); ++t) {
        if (!at({g, t}).columns.empty() && holds(Place{g, t})) places.push_back({g, t});
      }
    }
    return places;
  }

  /// Reads the groups on the way to the wished column, and returns its path.
  std::string follow(const Wish& wish) {
    std::string path = wish.column.substr(wish.column.starts_with('/') ? 1 : 0);
    // The column may be a dataset, a part of one, or a pandas series.
    for (std::size_t end = path.size(), up = 0; up < 3 && end != std::string::npos && end > 0;
         end = path.rfind('/', end - 1), ++up)
      add_group(path.substr(0, end));
    return path;
  }

  std::vector<Place> by_paths() {
    std::vector<std::string> paths;
    paths.reserve(of_pair_.inputs.size());
    for (const Wish& wish : of_pair_.inputs) paths.push_back(follow(wish));
    std::vector<Place> places = places_where([&](const Place& place) {
      return std::ranges::any_of(at(place).columns,
                                 [&](const Column& c) { return std::ranges::count(paths, c.label.path) > 0; });
    });
    // An input that has no path lies beside the other, or else at the root.
    if (names_two_inputs(labels_of(places), of_pair_)) return places;
    return places_where(
        [&](const Place& place) { return !at(place).is_unnamed || std::ranges::count(places, place) > 0; });
  }

  std::vector<Label> labels_of(const std::vector<Place>& places) const {
    std::vector<Label> labels;
    for (const Place& place : places) std::ranges::copy(at(place).labels(), std::back_inserter(labels));
    return labels;
  }

  [[noreturn]] void refuse_several(const std::vector<Place>& places) const {
    std::vector<std::string> choices;
    for (const Place& place : std::span(places).first(std::min<std::size_t>(places.size(), 4))) {
      const std::vector<Label> labels = at(place).labels();
      std::vector<std::string> wishes;
      try {
        const InputChoice choice = choose_among({place}, labels);
        for (const InputColumn& input : choice.columns) {
          if (choice.takes(input.index))
            wishes.push_back(fmt::format("{}={}", name_of(input.variable), labels[input.index].path));
        }
      } catch (const InputError&) {
        const std::string group = labels[0].path.substr(0, labels[0].path.rfind('/') + 1);
        wishes = {"T=" + group + "NAME", "p=" + group + "NAME"};
      }
      choices.push_back(fmt::format("--inputs '{}'", fmt::join(wishes, ",")));
    }
    throw InputError(
        fmt::format("{} places could each hold the inputs; choose with {}", places.size(), fmt::join(choices, " or ")));
  }

  InputChoice choose_among(const std::vector<Place>& places, const std::vector<Label>& labels) const {
    if (places.size() == 1 && at(places[0]).is_unnamed) return inputs_by_position(labels, options_, origin_);
    return choose_inputs(labels, options_, origin_, places.empty() ? Author::anyone : groups_[places[0].group].author);
  }

  /// Y lies beside the other inputs, unless --inputs gives its path.
  void add_distant_Y(std::vector<Label>& labels, std::vector<Place>& place_of_label) {
    if (options_.inputs.size() == of_pair_.inputs.size()) return;
    const Wish& wish = options_.inputs.back();
    const std::string path = follow(wish);
    if (std::ranges::count(labels, path, &Label::path) + std::ranges::count(labels, wish.column, &Label::name) > 0)
      return;
    for (const Place& place : places_where([](const Place& /*any*/) { return true; })) {
      for (const Column& column : at(place).columns) {
        if (column.label.path == path) labels.push_back(column.label), place_of_label.push_back(place);
      }
    }
  }

  Found choose(const std::vector<Place>& places) {
    std::vector<Label> labels = labels_of(places);
    std::vector<Place> place_of_label;
    for (const Place& place : places) place_of_label.resize(place_of_label.size() + at(place).columns.size(), place);
    add_distant_Y(labels, place_of_label);
    InputChoice inputs = choose_among(places, labels);

    // A table's one unit goes to the inputs that it suits. If it suits neither, it is refused.
    const auto shared_unit = [&](const InputColumn& input) { return at(place_of_label[input.index]).shared_unit; };
    const auto suits = [&](const InputColumn& input) {
      return !shared_unit(input).empty() && find_unit(shared_unit(input), input.variable, 1);
    };
    const bool suits_one = std::ranges::any_of(inputs.columns, suits);
    for (const InputColumn& input : inputs.columns) {
      if (input.is_needed() && !shared_unit(input).empty() && (suits(input) || !suits_one))
        labels[input.index].unit = shared_unit(input);
    }
    const auto has_shared_unit = [&](const InputColumn& input) { return !shared_unit(input).empty(); };
    if (std::ranges::any_of(inputs.columns, has_shared_unit)) inputs = choose_among(places, labels);
    std::vector<Place> own;
    own.reserve(inputs.columns.size());
    for (const InputColumn& input : inputs.columns) own.push_back(place_of_label[input.index]);
    return gather(inputs, own, labels);
  }

  /// The inputs' own tables, and the plain datasets of their groups.
  Found gather(const InputChoice& inputs, const std::vector<Place>& own, const std::vector<Label>& labels) const {
    Found found{{}, inputs, {}};
    const auto is_split = [&](const Column& column) {
      return std::ranges::any_of(
          own, [&](const Place& place) { return place.table > 0 && at(place).columns[0].dataset == column.dataset; });
    };
    const auto passes = [&](const Place& place) {
      return std::ranges::any_of(own, [&](const Place& input) {
        return place == input || place == Place{input.group, 0};
      });
    };
    for (const Place& place : places_where(passes)) {
      for (Column column : at(place).columns) {
        if (place.table == 0 && is_split(column)) continue;
        for (std::size_t k = 0; k < own.size(); ++k) {
          const Label& label = labels[inputs[k].index];
          if (place == own[k] && column.label.path == label.path) found.inputs.columns[k].index = found.columns.size();
        }
        if (at(place).is_unnamed) column.label.name.insert(0, "column");
        found.columns.push_back(std::move(column));
      }
    }
    if (found.columns.size() > 2 * max_columns)
      throw InputError(fmt::format("more than the limit of {} columns", max_columns));
    for (const Place& place : own) {
      const Group& group = groups_[place.group];
      if (std::ranges::count(found.groups, group.path, &Group::path) == 0) found.groups.push_back(group);
    }
    return found;
  }

  hid_t file_;
  const ReadOptions& options_;
  ReadOptions of_pair_;  ///< Without the wish for Y.
  const std::string& origin_;
  std::vector<Group> groups_;
  std::set<std::array<unsigned long, 3>> seen_;
  std::size_t columns_ = 0;
};

}  // namespace

Found find_inputs_in(hid_t file, const ReadOptions& options, const std::string& origin) {
  return Search(file, options, origin).run();
}

}  // namespace helmflash::io::hdf5
