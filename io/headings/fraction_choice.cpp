// Which of a file's columns give the composition of two streams.
#include <fmt/format.h>

#include <helmflash/core/error.hpp>
#include <helmflash/core/text.hpp>
#include <helmflash/io/headings/composition.hpp>
#include <helmflash/io/headings/headings.hpp>
#include <helmflash/io/headings/species_headings.hpp>

namespace helmflash::io {
namespace {

std::string listed_names(std::span<const Label> labels, const std::vector<std::size_t>& some) {
  std::vector<std::string> names;
  for (std::size_t k = 0; k < std::min<std::size_t>(some.size(), 6); ++k)
    names.push_back(fmt::format("'{}'", labels[some[k]].name));
  return fmt::format("{}{}", fmt::join(names, ", "), some.size() > names.size() ? " and more" : "");
}

class FractionChooser {
 public:
  FractionChooser(std::span<const Label> labels, const MixtureDefinition& mixture, const FractionWish& wish)
      : labels_(labels), mixture_(mixture), wish_(wish), names_{mixture.first_name, mixture.second_name} {
    for (std::size_t i = 0; i < mixture.components.size(); ++i) {
      names_.push_back(mixture.components[i].name);
      streams_[0].push_back(mixture.first[i] > 0);
      streams_[1].push_back(mixture.second[i] > 0);
    }
    for (std::size_t i = 0; i < labels.size(); ++i) {
      if (const auto heading = parse_species_heading(labels[i], names_); heading && !is_coordinate(i, *heading))
        found_.emplace_back(i, *heading);
    }
  }

  void choose(Composition& out, std::vector<std::string>& notes) const {
    const std::optional<int> rest = rest_stream();
    if (wish_.column) return take_named(*wish_.column, out, notes);
    // The first stream's own column goes before the sum of its components, and both go before the second stream's.
    for (int attempt = 0; attempt < 4 && out.columns.empty(); ++attempt) {
      const int stream = attempt / 2;
      out.counts_second = stream == 1;
      for (const Basis basis : {Basis::mass, Basis::mole}) {
        if (out.columns.empty() && !(wish_.is_molar && basis == Basis::mass))
          out.columns = sources(stream, attempt % 2 == 0, basis, rest == stream);
      }
    }
    if (out.columns.empty()) refuse_none();
    for (const auto& [index, heading] : found_) {
      const std::vector<bool> components = components_of(heading);
      const bool is_rest = rest && !lies_within(components, streams_.at(1 - *rest));
      // An unnamed fraction beside the chosen one may be anything.
      if (std::ranges::count(out.columns, index, &FractionColumn::index) == 0 && !is_rest && !heading.species.empty())
        out.columns.push_back(column_of(index, heading, false));
    }
  }

 private:
  using Components = std::vector<bool>;

  std::optional<Basis> basis_of_unit(std::size_t index, const SpeciesHeading& heading) const {
    return find_fraction_unit(heading.unit.empty() ? labels_[index].unit : heading.unit).value_or(FractionUnit{}).basis;
  }

  /// A bare X always is, and so is a bare Y beside X or Z, unless its unit or the user says otherwise.
  bool is_coordinate(std::size_t index, const SpeciesHeading& heading) const {
    if (!heading.species.empty() || heading.stated || basis_of_unit(index, heading)) return false;
    if (heading.implied == Basis::mole) return !wish_.is_molar;
    return !axis_beside().empty();
  }

  std::string axis_beside() const {
    for (const Label& label : labels_) {
      const auto unit = find_fraction_unit(label.unit.empty() ? bracketed_unit(label.name) : label.unit);
      if (is_among(label.name.substr(0, label.name.find_first_of("[(,/")), "x z") && !(unit && unit->basis))
        return label.name;
    }
    return "";
  }

  std::optional<int> rest_stream() const {
    if (wish_.rest.empty()) return std::nullopt;
    for (const int stream : {1, 0}) {
      if (components_named(wish_.rest) == streams_.at(stream)) return stream;
    }
    throw InputError(fmt::format("--rest must name one of the streams, {} or {}", names_[0], names_[1]));
  }

  static bool lies_within(const Components& some, const Components& all) {
    for (std::size_t i = 0; i < some.size(); ++i) {
      if (some[i] && !all[i]) return false;
    }
    return !some.empty();
  }

  bool burns(int stream) const {
    for (std::size_t i = 0; i < mixture_.components.size(); ++i) {
      const std::string substance = substance_of(mixture_.components[i].name);
      if (streams_.at(stream)[i] &&
          !is_one_of(substance, "nitrogen oxygen carbon-dioxide water argon helium neon air nitrousoxide"))
        return true;
    }
    return false;
  }

  /// None for a species that the mixture lacks.
  Components components_named(const std::string& name) const {
    const auto found = std::ranges::find(names_, substance_of(name), substance_of);
    const auto place = std::size_t(found - names_.begin());
    if (found == names_.end()) return {};
    if (place < 2) return streams_.at(place);
    Components one(mixture_.components.size());
    one[place - 2] = true;
    return one;
  }

  Components components_of(const SpeciesHeading& heading) const {
    if (is_among(heading.species, "fuel")) return streams_.at(!burns(0) && burns(1) ? 1 : 0);
    return heading.species.empty() ? streams_[0] : components_named(heading.species);
  }

  /// Words and units go before the letters Y and X. The user's X also says that volumes are moles, as in a gas.
  FractionColumn column_of(std::size_t index, const SpeciesHeading& heading, bool is_source) const try {
    FractionColumn column{index, labels_[index].full_name(), {}, heading.stated, components_of(heading), is_source};
    if (is_source && !labels_[index].fault.empty()) throw InputError(labels_[index].fault);
    std::optional<Conversion> to_si;
    for (const std::string& text : {heading.unit, labels_[index].unit, is_source ? wish_.unit : ""}) {
      if (text.empty()) continue;
      const auto unit = find_fraction_unit(text);
      if (!unit)
        throw InputError(fmt::format("unknown unit '{}' for a fraction; known: 1, %, kg/kg, mol/mol and their like",
                                     text.substr(0, 64)));
      if (to_si.value_or(unit->to_si) != unit->to_si ||
          (unit->basis && column.basis.value_or(*unit->basis) != unit->basis))
        throw InputError(fmt::format("is also said to be in '{}'", text));
      to_si = column.to_si = unit->to_si;
      if (unit->basis) column.basis = unit->basis;
    }
    if (is_source && wish_.is_molar && column.basis == Basis::mass)
      throw InputError("is by mass; say Y, not X, in --inputs");
    if (is_source && !wish_.is_molar && column.basis == Basis::volume) {
      throw InputError(
          fmt::format("is a fraction by volume. If that is the mole fraction, as in an ideal gas, say --inputs 'X={}'",
                      column.name));
    }
    if ((is_source && wish_.is_molar) || column.basis == Basis::volume) column.basis = Basis::mole;
    if (!column.basis) column.basis = heading.implied;
    return column;
  } catch (const InputError& error) {
    throw InputError(fmt::format("column '{}': {}", labels_[index].full_name().substr(0, 60), error.what()));
  }

  /// The one column of a whole stream, or else one for each of its components. None if the file lacks them.
  std::vector<FractionColumn> sources(int stream, bool as_whole, Basis basis, bool is_rest) const {
    std::vector<FractionColumn> columns;
    Components counted(mixture_.components.size());
    for (const auto& [index, heading] : found_) {
      const Components own = components_of(heading);
      const Basis said =
          basis_of_unit(index, heading).value_or(heading.stated.value_or(heading.implied.value_or(basis)));
      const bool has_basis = heading.implied || heading.stated || basis_of_unit(index, heading);
      // The rest has species of other columns in it, so only a column that names no species can count it.
      if (!has_basis || (said == Basis::mass) != (basis == Basis::mass) || (is_rest && !heading.species.empty()) ||
          (own == streams_.at(stream)) != as_whole || !lies_within(own, streams_.at(stream)))
        continue;
      if (const auto rival = std::ranges::find(columns, own, &FractionColumn::components); rival != columns.end()) {
        throw InputError(
            fmt::format("'{}' and '{}' could each be Y, the {} fraction of {}; name it, as in --inputs Y=COLUMN",
                        rival->name, labels_[index].name, word_for(basis), names_.at(stream)));
      }
      columns.push_back(column_of(index, heading, true));
      for (std::size_t i = 0; i < own.size(); ++i) counted[i] = counted[i] || own[i];
    }
    return counted == streams_.at(stream) ? columns : std::vector<FractionColumn>();
  }

  /// The user's column is taken whatever the others hold.
  void take_named(std::size_t index, Composition& out, std::vector<std::string>& notes) const {
    const Label& label = labels_[index];
    const SpeciesHeading unknown{
        "", std::string(unit_in(label.name, Property::Y)), basis_in_words(label.name + " " + label.remarks), {}};
    const SpeciesHeading heading = parse_species_heading(label, names_).value_or(unknown);
    FractionColumn& column = out.columns.emplace_back(column_of(index, heading, true));
    if (!column.basis || (heading.species.empty() && !heading.stated && !basis_of_unit(index, heading) &&
                          wish_.unit.empty() && !wish_.is_molar))
      column.basis = Basis::mass;
    // "Y=Y_fuel" says that the first stream is the fuel, but "Y=Y_N2" cannot make nitrogen the first stream.
    out.counts_second = column.components == streams_[1] && !is_among(heading.species, "fuel");
    column.components = streams_.at(out.counts_second ? 1 : 0);
    std::vector<std::size_t> foreign;
    for (const auto& [other, own] : found_) {
      if (other != index && components_of(own).empty()) foreign.push_back(other);
    }
    if (!foreign.empty() && wish_.rest.empty()) {
      notes.push_back(fmt::format("{} has none of the species of {}; all but '{}' counts as {}", mixture_.name,
                                  listed_names(labels_, foreign), label.name, names_.at(out.counts_second ? 0 : 1)));
    }
  }

  [[noreturn]] void refuse_none() const {
    std::string hint;
    if (const std::string axis = axis_beside(); !axis.empty() && std::ranges::any_of(labels_, [](const Label& label) {
          return parse_fraction_heading(label.name).value_or(Heading{}).name == "Y";
        }))
      hint = fmt::format(" ('Y' beside '{}' is a coordinate)", axis);
    std::vector<std::size_t> species;
    for (const auto& [index, heading] : found_) species.push_back(index);
    if (!species.empty()) hint += fmt::format(" (it has {})", listed_names(labels_, species));
    throw InputError(fmt::format(
        "no column is Y, the mass fraction of {}{}; name it, as in --inputs Y=COLUMN, or X=COLUMN for a mole fraction",
        names_[0], hint));
  }

  std::span<const Label> labels_;
  const MixtureDefinition& mixture_;
  const FractionWish& wish_;
  std::vector<std::string> names_;  ///< Of the two streams, then of the components.
  std::array<Components, 2> streams_;
  std::vector<std::pair<std::size_t, SpeciesHeading>> found_;
};

}  // namespace

Composition choose_fractions(std::span<const Label> labels, std::shared_ptr<const MixtureDefinition> mixture,
                             const FractionWish& wish, std::vector<std::string>& notes) {
  Composition composition{std::move(mixture), {}};
  FractionChooser(labels, *composition.mixture, wish).choose(composition, notes);
  return composition;
}

void note_unused_fractions(std::span<const Label> labels, const std::string& fluid, std::vector<std::string>& notes) {
  std::vector<std::size_t> species;
  for (std::size_t i = 0; i < labels.size(); ++i) {
    const auto heading = parse_species_heading(labels[i]);
    if (heading && (!heading->species.empty() || heading->stated)) species.push_back(i);
  }
  if (species.empty()) return;
  notes.push_back(fmt::format("every state is {}, whatever the fractions in {}; --with adds a second stream", fluid,
                              listed_names(labels, species)));
}

}  // namespace helmflash::io
