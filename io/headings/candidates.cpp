#include <fmt/format.h>

#include <helmflash/core/error.hpp>
#include <helmflash/core/text.hpp>
#include <helmflash/io/headings/candidates.hpp>
#include <helmflash/io/headings/species_headings.hpp>

namespace helmflash::io {
namespace {

/// A name without its unit, or the field of one of OpenFOAM's functions.
std::string_view stem_of(std::string_view name) {
  if (is_field_function(name)) name.remove_prefix(name.find('(') + 1);
  return trimmed(name.substr(0, name.find_first_of("[(),/")));
}

class Neighbours {
 public:
  explicit Neighbours(std::span<const Label> labels) : labels_(labels) {
    for (const Label& label : labels) keys_.push_back(replaced(squeezed(stem_of(label.name)), {{":", ""}}));
  }

  /// The name of the first column that is one of the words, or "".
  std::string find(std::string_view words) const {
    const auto found = std::ranges::find_if(keys_, [&](const std::string& key) { return is_one_of(key, words); });
    return found != keys_.end() ? labels_[std::size_t(found - keys_.begin())].name : "";
  }
  bool has(std::string_view words) const { return !find(words).empty(); }

  bool has_components() const { return has("ux uy uz vx vy vz") || (has("u0") && has("u1") && has("u2")); }

  bool has_velocity() const {
    return has_components() || std::ranges::any_of(keys_, [](const std::string& key) {
             return key.find("velocity") != std::string::npos || key.find("momentum") != std::string::npos;
           });
  }

 private:
  std::span<const Label> labels_;
  std::vector<std::string> keys_;
};

/// D is Cantera's name for the density, and everybody else's for a diameter.
bool is_density(const Label& D, std::span<const Label> labels, Author author) {
  const std::string_view unit = D.unit.empty() ? bracketed_unit(D.name) : D.unit;
  if (!unit.empty()) return find_unit(unit, Property::rho, 1).has_value();
  if (author == Author::cantera) return true;
  // Cantera's CSV has T, D and the species, and no other quantity of the state.
  const auto is_of_state = [](const Label& label) { return label.name != "t" && heading_of(label); };
  const auto is_species = [](const Label& label) { return parse_species_heading(label).has_value(); };
  return std::ranges::count(labels, "T", &Label::name) == 1 && std::ranges::count_if(labels, is_of_state) == 1 &&
         (labels.size() == 2 || std::ranges::any_of(labels, is_species));
}

/// Its tables have no title. They mostly end in the coordinates, and name a vector's parts in ways of their own.
bool is_starccms(std::span<const Label> labels) {
  std::string names = ",";
  for (const Label& label : labels)
    names += replaced(label.name, {{"\uFF08", "("}, {"\uFF09", ")"}, {" (", "("}}) + ",";
  const auto has = [&](std::string_view part) { return names.find(part) != std::string::npos; };
  const bool has_coordinates = has(",X(") && has(",Y(") && has(",Z(");
  const bool ends_in_them = has_coordinates && labels.back().name.starts_with('Z');
  return ends_in_them || (has_coordinates && has(",Static Pressure(")) || has(": Magnitude(") || has("[i](") ||
         has("Centroid[X]") || has("Position[X]") || has(" Monitor: ");
}

/// CFD-Post pads its units with blanks, even where its title has been cut off.
bool is_cfd_posts(std::span<const Label> labels) {
  return std::ranges::any_of(labels, [](const Label& label) { return label.name.starts_with("X [ "); });
}

/// Why a column's remarks, such as a long_name, belie its name; or "".
std::string doubt_in_remarks(const Label& label, Property variable) {
  const auto described = parse_heading(label.description);
  const bool is_other = (described && described->variable != variable) || !unknown_qualifier_in(label.remarks).empty();
  return is_other ? fmt::format("its attributes call it '{}'", trimmed(label.remarks).substr(0, 80)) : "";
}

/// The complaint about a unit, or "".
std::string fault_in_unit(const std::string& unit, Property variable) try {
  if (variable == Property::Q && find_fraction_unit(unit).value_or(FractionUnit{}).basis == Basis::mole) return "";
  if (variable != Property::p || sense_in_unit(unit) == Sense::unsaid) parse_unit(unit, variable, 1);
  return "";
} catch (const InputError& error) {
  return error.what();
}

}  // namespace

Sense sense_in_unit(const std::string& unit) {
  if (unit.empty()) return Sense::unsaid;
  if (without_gauge(unit)) return Sense::gauge;
  const bool is_energy = !find_common_unit(unit, Property::p, 1) && find_unit(unit, Property::h, 1);
  return is_energy ? Sense::kinematic : Sense::unsaid;
}

std::optional<Heading> heading_of(const Label& label) {
  auto heading = parse_heading(label.name);
  if (!heading && !label.description.empty()) heading = parse_heading(label.description);
  if (!heading) return std::nullopt;
  const Sense said = sense_in_words(label.remarks, heading->variable);
  heading->sense =
      std::min(said, heading->sense) < Sense::unsaid ? std::min(said, heading->sense) : std::max(said, heading->sense);
  return heading;
}

std::vector<std::optional<Heading>> headings_of(std::span<const Label> labels, Author author) {
  std::vector<std::optional<Heading>> headings;
  for (const Label& label : labels) {
    std::optional<Heading>& heading = headings.emplace_back(heading_of(label));
    if (heading) continue;
    const std::string_view name = label.name;
    const std::string_view stem = stem_of(name);
    if (author == Author::converge && is_among(name.substr(0, name.find('_') + 1), "mean avg")) {
      heading = parse_heading(name.substr(name.find('_') + 1));
    } else if (author == Author::comsol && stem.find('.') != std::string_view::npos) {
      // A variable of a physics interface, such as spf.pA or ht.rho.
      const std::string_view own = stem.substr(stem.rfind('.') + 1);
      if (is_one_of(own, "pA rho T")) heading = parse_heading(own == "pA" ? "absolute p" : own);
      if (heading) heading->unit = bracketed_unit(name);
    } else if (stem == "D" && is_density(label, labels, author)) {
      heading = Heading{Property::rho, "D", std::string(bracketed_unit(name))};
    }
    if (heading) heading->name = stem;
  }
  return headings;
}

Candidates find_candidates(std::span<const Label> labels, Author author) {
  const Neighbours neighbours(labels);
  // In our own output, w is the speed of sound.
  const bool is_ours = neighbours.has("status") && !neighbours.has("v");
  const std::string component = is_ours ? "" : neighbours.find("v w");
  const bool has_velocity = neighbours.has_velocity();
  const bool is_field =
      author != Author::anyone || neighbours.has_components() || (!component.empty() && neighbours.has("u"));
  const bool is_fluents_table = !labels.empty() && is_among(labels[0].name, "cellnumber nodenumber");
  const bool has_foam_names =
      neighbours.has("nut prgh") || std::ranges::any_of(labels, [](const Label& label) {
        return is_one_of(label.name, "U:0 U_0 U_x") || label.name.find("Average(") != std::string::npos;
      });
  if (author <= Author::solver && is_starccms(labels)) author = Author::starccm;
  if (author <= Author::solver && is_cfd_posts(labels)) author = Author::cfd_post;
  const bool all_are_gauge = gauge_author_of(author) != nullptr;
  const auto is_gauge = [&](const Heading& heading) {
    return heading.sense != Sense::absolute && (all_are_gauge || (is_fluents_table && heading.name == "pressure"));
  };
  if (is_fluents_table) author = Author::fluent;
  if (author <= Author::solver && has_foam_names) author = Author::openfoam;
  if (author == Author::anyone && (is_field || has_velocity)) author = Author::solver;

  Candidates found{{}, author, has_velocity || neighbours.has("x y z time points0"), all_are_gauge};
  std::vector<std::optional<Heading>> headings = headings_of(labels, author);
  const auto is_other_temperature = [](const std::optional<Heading>& heading) {
    return heading && heading->variable == Property::T && heading->name != "t";
  };
  for (std::size_t i = 0; i < labels.size(); ++i) {
    std::optional<Heading>& heading = headings[i];
    if (!heading) continue;
    const std::string& unit = heading->unit.empty() ? labels[i].unit : heading->unit;
    const Property variable = heading->variable;
    if (variable == Property::p && heading->sense != Sense::total) {
      if (is_gauge(*heading)) heading->sense = Sense::gauge;
      if (const Sense sense = sense_in_unit(unit); sense != Sense::unsaid) heading->sense = sense;
    }
    const bool is_bare_letter = stem_of(heading->name).size() == 1 && unit.empty();
    std::string doubt = fault_in_unit(unit, variable);
    if (heading->sense == Sense::total) {
      doubt = total_doubt;
    } else if (std::string remarked = doubt_in_remarks(labels[i], variable); !remarked.empty()) {
      doubt = std::move(remarked);
    } else if (variable == Property::u && is_bare_letter && !component.empty()) {
      doubt =
          fmt::format("beside '{}' it is a velocity; an internal energy needs its unit, as in 'u [J/kg]'", component);
    } else if (variable == Property::u && is_bare_letter && is_field && (!has_velocity || heading->name != "u")) {
      doubt = "in a solver's output it is a velocity; an internal energy needs its unit, as in 'u [J/kg]'";
    } else if (variable == Property::Q && is_bare_letter && is_field) {
      doubt = "in a solver's output it is a vortex criterion or a heat flux; a vapour fraction is named 'quality'";
    } else if (heading->name == "t" && is_bare_letter && std::ranges::any_of(headings, is_other_temperature)) {
      doubt = time_doubt;
    }
    found.all.push_back({i, *heading, doubt});
  }
  return found;
}

}  // namespace helmflash::io
