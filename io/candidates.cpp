#include <fmt/format.h>

#include <helmflash/core/error.hpp>
#include <helmflash/core/pairs.hpp>
#include <helmflash/core/text.hpp>
#include <helmflash/io/candidates.hpp>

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

/// The complaint about a unit, or "".
std::string fault_in_unit(const std::string& unit, Property variable) try {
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

std::size_t find_fraction(std::span<const Label> labels, const std::string& stream) {
  const Neighbours neighbours(labels);
  const std::string axis = neighbours.find("x z");
  std::vector<std::size_t> found;
  std::string doubt;
  for (std::size_t i = 0; i < labels.size(); ++i) {
    const std::string name(stem_of(labels[i].name));
    const std::string key = squeezed(name);
    const std::size_t prefix = key.starts_with("massfractionof") ? 14 : key.starts_with('y') ? 1 : 0;
    const bool names_stream = prefix > 0 && substance_of(key.substr(prefix)) == substance_of(stream);
    if (name == "Y" && !axis.empty()) {
      doubt = fmt::format(" ('Y' beside '{}' is a coordinate)", axis);
    } else if (name == "Y" || names_stream || is_one_of(key, "yfuel massfraction fuelmassfraction mixturefraction")) {
      found.push_back(i);
    }
  }
  if (found.size() == 1) return found[0];
  const std::string cause =
      found.empty() ? "no column is"
                    : fmt::format("'{}' and '{}' could each be", labels[found[0]].name, labels[found[1]].name);
  throw InputError(fmt::format("{} Y, the mass fraction of {}{}; name it, as in --inputs Y=COLUMN", cause, stream,
                               found.empty() ? doubt : ""));
}

std::optional<Heading> heading_of(const Label& label) {
  if (auto heading = parse_heading(label.name)) return heading;
  return label.description.empty() ? std::nullopt : parse_heading(label.description);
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
  // Fluent's pressures are measured from the operating pressure, unless they say absolute.
  const auto is_fluents_gauge = [&, by_title = author == Author::fluent](const Heading& heading) {
    return heading.sense != Sense::absolute && (by_title || (is_fluents_table && heading.name == "pressure"));
  };
  if (is_fluents_table) author = Author::fluent;
  if (author <= Author::solver && has_foam_names) author = Author::openfoam;
  if (author == Author::anyone && (is_field || has_velocity)) author = Author::solver;

  Candidates found{{}, author, has_velocity || neighbours.has("x y z time points0")};
  for (std::size_t i = 0; i < labels.size(); ++i) {
    auto heading = heading_of(labels[i]);
    if (!heading) continue;
    const std::string& unit = heading->unit.empty() ? labels[i].unit : heading->unit;
    const Property variable = heading->variable;
    if (variable == Property::p && heading->sense != Sense::total) {
      if (is_fluents_gauge(*heading)) heading->sense = Sense::gauge;
      if (const Sense sense = sense_in_unit(unit); sense != Sense::unsaid) heading->sense = sense;
    }
    const bool is_bare_letter = stem_of(heading->name).size() == 1 && unit.empty();
    std::string doubt = fault_in_unit(unit, variable);
    if (heading->sense == Sense::total) {
      doubt = "a total value, not the static one";
    } else if (variable == Property::u && is_bare_letter && !component.empty()) {
      doubt =
          fmt::format("beside '{}' it is a velocity; an internal energy needs its unit, as in 'u [J/kg]'", component);
    } else if (variable == Property::u && is_bare_letter && is_field && (!has_velocity || heading->name != "u")) {
      doubt = "in a solver's output it is a velocity; an internal energy needs its unit, as in 'u [J/kg]'";
    } else if (variable == Property::Q && is_bare_letter && is_field) {
      doubt = "in a solver's output it is a vortex criterion or a heat flux; a vapour fraction is named 'quality'";
    } else if (heading->name == "t" && is_bare_letter && author != Author::anyone &&
               std::ranges::count(labels, "T", &Label::name) + int(neighbours.has("temp temperature")) > 0) {
      doubt = "it is the time";
    }
    found.all.push_back({i, *heading, doubt});
  }
  return found;
}

}  // namespace helmflash::io
