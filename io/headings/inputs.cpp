#include <fmt/format.h>

#include <cmath>
#include <helmflash/core/error.hpp>
#include <helmflash/core/names.hpp>
#include <helmflash/core/text.hpp>
#include <helmflash/core/variables.hpp>
#include <helmflash/io/headings/candidates.hpp>
#include <helmflash/io/headings/species_headings.hpp>

namespace helmflash::io {
namespace {

using Shortlist = std::vector<Candidate>;

constexpr std::string_view kinematic_advice =
    "give the solver's density and the absolute pressure at its zero, as in --kinematic 750 --gauge 101325";

std::optional<Wish> find_wish(std::string_view text) {
  const std::size_t equals = text.find('=');
  auto heading = parse_heading(text.substr(0, equals));
  if (!heading) heading = parse_fraction_heading(text.substr(0, equals));
  if (!heading) return std::nullopt;
  return Wish{*heading, equals == std::string::npos ? "" : std::string(trimmed(text.substr(equals + 1)))};
}

std::vector<Wish> parse_two_wishes(std::string_view text) {
  if (text.empty()) return {};
  // A column's name may hold commas of its own.
  for (std::size_t comma = text.find(','); comma != std::string::npos; comma = text.find(',', comma + 1)) {
    const std::string_view left = text.substr(0, comma), right = text.substr(comma + 1);
    const auto first = find_wish(left), second = find_wish(right);
    const auto is_one = [](std::string_view part) {
      return part.substr(0, part.find('=')).find(',') == std::string::npos;
    };
    if (first && second && first->heading.variable != Property::Y && second->heading.variable != Property::Y &&
        is_one(left) && is_one(right) && std::ranges::count(left, '(') == std::ranges::count(left, ')'))
      return {*first, *second};
  }
  const std::vector<std::string> parts = split(text, ',');
  if (parts.size() != 2) throw InputError("--inputs takes two names, as in T,p, and for two streams then Y or X");
  throw InputError(fmt::format("--inputs: '{}' is not one of T, p, rho, h, s, u and Q",
                               parts[parse_heading(parts[0].substr(0, parts[0].find('='))) ? 1 : 0]));
}

bool is_called(const Label& label, std::string_view column) {
  return label.name == column || (!label.path.empty() && label.path == column.substr(column.starts_with('/') ? 1 : 0));
}

/// Without regard to letter case or a unit.
bool is_nearly_called(const Label& label, std::string_view column) {
  const std::string_view name = label.name;
  return lower_case(trimmed(name.substr(0, name.find_first_of("[(,")))) == lower_case(column);
}

/// As p_rgh and Pressure_Coefficient are, which no advice should offer for p.
bool is_derived(std::string_view name) {
  const std::string key = lower_case(name);
  return std::ranges::any_of(
      std::array{"rgh", "coef", "dyn", "ref", "diff", "drop", "grad", "ratio", "norm", "res"},
      [&](const char* part) { return key.find(part, key.find_first_of("_ -.")) != std::string::npos; });
}

class Chooser {
 public:
  Chooser(std::span<const Label> labels, const ReadOptions& options, Author author)
      : labels_(labels), options_(options), found_(find_candidates(labels, author)) {}

  InputChoice choose() {
    if (!(options_.gauge.value_or(0) >= 0 && options_.kinematic.value_or(1) > 0))
      throw InputError("--gauge must not be negative, and --kinematic must be positive");
    choice_.columns.resize(2);
    const bool wishes_Y = !options_.inputs.empty() && options_.inputs.back().heading.variable == Property::Y;
    if (wishes_Y && !options_.has_two_streams())
      throw InputError(
          fmt::format("--inputs names {}, which is for two streams; add --with", options_.inputs.back().heading.name));
    if (!options_.rest.empty() && !options_.has_two_streams())
      throw InputError("--rest is for two streams; add --with");
    if (options_.inputs.size() < 2) {
      const Shortlist pair = unaided();
      for (std::size_t k = 0; k < 2; ++k) take(k, pair[k].index, {pair[k].heading, ""}, false);
    } else {
      for (std::size_t k = 0; k < 2; ++k) take(k, wished(options_.inputs.at(k)), options_.inputs[k], true);
      if (choice_[0].index == choice_[1].index) throw InputError("--inputs names one column twice");
    }
    inputs_for(as_input(choice_[0].variable), as_input(choice_[1].variable));
    if ((options_.gauge || options_.kinematic) && choice_[0].variable != Property::p &&
        choice_[1].variable != Property::p)
      throw InputError("--gauge and --kinematic are for a pressure, and neither input is one");
    if (options_.has_two_streams()) {
      take_fractions(wishes_Y ? options_.inputs.back() : Wish{});
    } else if (!options_.fluid.empty()) {
      note_unused_fractions(labels_, options_.fluid, choice_.notes);
    }
    if (options_.inputs.size() < 2) note_other_temperature();
    if (!is_plain_) choice_.notes.insert(choice_.notes.begin(), fmt::format("{}", fmt::join(taken_, "; ")));
    return choice_;
  }

 private:
  void take_fractions(const Wish& wish) {
    const FractionWish said{wish.column.empty() ? std::nullopt : std::optional(named_column(wish)), wish.heading.unit,
                            wish.heading.basis == Basis::mole, options_.rest};
    if (said.column && choice_.takes(*said.column)) throw InputError("--inputs names one column twice");
    Composition& composition =
        choice_.composition.emplace(choose_fractions(labels_, options_.mixture, said, choice_.notes));
    std::erase_if(composition.columns,
                  [&](const FractionColumn& one) { return !one.is_source && choice_.takes(one.index); });
    for (const FractionColumn& one : composition.columns) {
      using Use = InputColumn::Use;
      const Use use = !one.is_source ? Use::checked : composition.is_plain() ? Use::taken : Use::source;
      choice_.columns.push_back(
          {one.index, Property::Y, one.to_si, one.to_si != Conversion{} || one.basis != Basis::mass, use});
    }
    taken_.push_back("Y is " + composition.describe());
    is_plain_ = is_plain_ && composition.is_plain() && is_as_we_name_it(choice_[2]);
  }

  bool is_as_we_name_it(const InputColumn& column) const {
    const std::string_view name = labels_[column.index].name;
    return column.to_si == Conversion{} &&
           trimmed(name.substr(0, name.find_first_of("[("))) == name_of(column.variable);
  }

  /// A solver's own density may not be ours, so a temperature is the safer input.
  void note_other_temperature() {
    if (choice_[0].variable == Property::T || choice_[1].variable == Property::T) return;
    for (std::size_t i = 0; i < labels_.size(); ++i) {
      const std::string_view unit = labels_[i].unit.empty() ? bracketed_unit(labels_[i].name) : labels_[i].unit;
      if (unit.empty() || !find_common_unit(unit, Property::T, 1)) continue;
      return choice_.notes.push_back(
          fmt::format("column {} was not used; if it is the fluid's temperature, say {} in --inputs", quoted(i),
                      wish_for(Property::T, i)));
    }
  }

  std::string quoted(std::size_t index) const { return fmt::format("'{}'", labels_[index].full_name().substr(0, 60)); }

  std::string listed(const Shortlist& some) const {
    std::vector<std::string> names;
    for (std::size_t i = 0; i < std::min<std::size_t>(some.size(), 12); ++i) names.push_back(quoted(some[i].index));
    return fmt::format("{}", fmt::join(names, ", "));
  }

  std::string all_listed() const {
    Shortlist all;
    for (std::size_t i = 0; i < std::min<std::size_t>(labels_.size(), 12); ++i) all.push_back({i, {}, ""});
    return all.empty() ? "none" : listed(all) + (labels_.size() > all.size() ? " and more" : "");
  }

  /// "T=Temperature", or "T=3" where the name would not serve.
  std::string wish_for(Property variable, std::size_t index) const {
    const std::string& name = labels_[index].full_name();
    const bool serves =
        name.find_first_of(",'\"") == std::string::npos && std::ranges::count(labels_, name, &Label::full_name) == 1;
    return fmt::format("{}={}", name_of(variable), serves ? name : std::to_string(index + 1));
  }

  static std::string option(const std::string& first, const std::string& second) {
    const std::string both = first + "," + second;
    const bool needs_quotes = both.find_first_of(" \t()[]{}<>|&;*?$#~!`\\") != std::string::npos;
    return fmt::format("--inputs {0}{1}{0}", needs_quotes ? "'" : "", both);
  }

  /// The pairs that these columns make: T and p first, and words before letters.
  std::string choices_among(Shortlist some) const {
    std::ranges::stable_sort(some, {}, [](const Candidate& c) {
      return std::tuple(c.heading.variable, -std::ssize(c.heading.name), c.heading.name);
    });
    some.resize(std::min<std::size_t>(some.size(), 64));
    std::vector<std::string> options;
    for (std::size_t b = 0; b < some.size(); ++b) {
      for (std::size_t a = 0; a < b && options.size() < 4; ++a) {
        const Property first = some[a].heading.variable, second = some[b].heading.variable;
        if (find_inputs(first, second))
          options.push_back(option(wish_for(first, some[a].index), wish_for(second, some[b].index)));
      }
    }
    return options.empty() ? "--inputs T=COLUMN,p=COLUMN" : fmt::format("{}", fmt::join(options, " or "));
  }

  /// Those that nothing speaks against, and of one variable's only those of the safest sense.
  static Shortlist best_of(Shortlist some) {
    std::erase_if(some, [](const Candidate& c) { return !c.doubt.empty(); });
    std::array<Sense, int(Property::Q) + 1> safest{};
    const auto of = [&](const Candidate& c) -> Sense& { return safest.at(std::size_t(c.heading.variable)); };
    for (const Candidate& c : some) of(c) = std::max(of(c), c.heading.sense);
    std::erase_if(some, [&](const Candidate& c) { return c.heading.sense < of(c); });
    return some;
  }

  [[noreturn]] void refuse_too_few(Shortlist usable) const {
    std::string doubts;
    for (const Candidate& c : found_.all) {
      if (!c.doubt.empty() && doubts.size() < 400) doubts += fmt::format("column {}: {}; ", quoted(c.index), c.doubt);
    }
    // Names such as T_wall may be what the user means.
    const Property settled = usable.empty() ? Property::phase : usable[0].heading.variable;
    for (std::size_t i = 0; i < labels_.size(); ++i) {
      const std::string& name = labels_[i].name;
      const auto start = parse_heading(name.substr(0, name.find_first_of("_ -.123456789")));
      const bool is_new = start && start->variable <= Property::p && !heading_of(labels_[i]) &&
                          start->variable != settled && !is_derived(name);
      if (is_new) usable.push_back({i, *start, ""});
    }
    throw InputError(
        fmt::format("{}needs two columns among T, p, rho, h, s, u and Q but has {}; name or number them, as in {}",
                    doubts, all_listed(), choices_among(usable)));
  }

  Shortlist unaided() {
    Shortlist usable = best_of(found_.all);
    if (usable.size() < 2) refuse_too_few(usable);
    if (usable.size() == 2 && usable[0].heading.variable != usable[1].heading.variable) return usable;
    // A solver writes the whole state, with the density by a fluid model of its own.
    Shortlist pair = usable;
    std::erase_if(pair, [](const Candidate& c) { return c.heading.variable > Property::p; });
    if (found_.author == Author::anyone || pair.size() != 2 || pair[0].heading.variable == pair[1].heading.variable) {
      throw InputError(fmt::format("ambiguous columns: {} could each be an input; choose with {}", listed(usable),
                                   choices_among(usable)));
    }
    choice_.notes.push_back(fmt::format("of {}, the inputs are {}; --inputs chooses others, as two phases would need",
                                        listed(usable), listed(pair)));
    return pair;
  }

  std::size_t named_column(const Wish& wish) const {
    for (const auto is_meant : {is_called, is_nearly_called}) {
      Shortlist matches;
      for (std::size_t i = 0; i < labels_.size(); ++i) {
        if (is_meant(labels_[i], wish.column)) matches.push_back({i, wish.heading, ""});
      }
      if (matches.size() > 1) refuse_rivals(wish, matches);
      if (matches.size() == 1) return matches[0].index;
    }
    if (const auto number = wish.number(); number && *number <= labels_.size()) return *number - 1;
    throw InputError(fmt::format("no column '{}' among the {}: {}", wish.column, labels_.size(), all_listed()));
  }

  [[noreturn]] void refuse_rivals(const Wish& wish, const Shortlist& rivals) const {
    throw InputError(fmt::format("ambiguous columns: {} could each be {}; choose in --inputs, with {} or {}",
                                 listed(rivals), wish.heading.name, wish_for(wish.heading.variable, rivals[0].index),
                                 wish_for(wish.heading.variable, rivals[1].index)));
  }

  std::size_t wished(const Wish& wish) const {
    if (!wish.column.empty()) return named_column(wish);
    Shortlist same = found_.all;
    std::erase_if(same, [&](const Candidate& c) { return c.heading.variable != wish.heading.variable; });
    Shortlist matches = same;
    std::erase_if(matches, [&](const Candidate& c) { return c.heading.name != wish.heading.name; });
    if (matches.empty()) matches = best_of(same);
    if (matches.empty() && !same.empty()) {
      throw InputError(fmt::format("column {}: {}; to take it all the same, say {} in --inputs", quoted(same[0].index),
                                   same[0].doubt, wish_for(wish.heading.variable, same[0].index)));
    }
    if (matches.empty()) throw InputError(fmt::format("no column '{}' among {}", wish.heading.name, all_listed()));
    if (matches.size() > 1) refuse_rivals(wish, matches);
    return matches[0].index;
  }

  void note_rivals(std::size_t index, Property variable) {
    Shortlist rivals = found_.all;
    std::erase_if(rivals, [&](const Candidate& c) {
      return c.index == index || c.heading.variable != variable || c.doubt == time_doubt;
    });
    if (rivals.empty()) return;
    choice_.notes.push_back(fmt::format("{} is the column {}, not {}; for that, say {} in --inputs", name_of(variable),
                                        quoted(index), listed(rivals), wish_for(variable, rivals[0].index)));
  }

  /// Makes a gauge or kinematic pressure absolute, or says what that needs. `is_said` if the column itself says gauge.
  void settle_pressure(InputColumn& chosen, Sense sense, bool is_named, bool is_said) {
    if (sense == Sense::kinematic || options_.kinematic) {
      if (!options_.kinematic || !options_.gauge)
        throw InputError(fmt::format("is a kinematic pressure, p over rho; {}", kinematic_advice));
      if (sense != Sense::kinematic && chosen.has_unit)
        throw InputError("has a pressure's unit; leave out --kinematic");
      chosen.to_si.factor *= *options_.kinematic;
    } else if (sense == Sense::gauge && !options_.gauge) {
      const GaugeAuthor* author = gauge_author_of(found_.author);
      const std::string cause = fmt::format(
          "is a gauge pressure{}; give the pressure that it is measured from, as in --gauge 101325",
          author != nullptr ? fmt::format(" in {}'s exports, unlike '{}'", author->name, author->absolute) : "");
      if (author == nullptr || !is_named || is_said) throw InputError(cause);
      choice_.notes.push_back(fmt::format("column {} was taken as absolute, but it {}", quoted(chosen.index), cause));
    } else if (sense == Sense::absolute && options_.gauge) {
      throw InputError("is an absolute pressure; leave out --gauge");
    }
    chosen.to_si.offset = options_.gauge.value_or(0) / chosen.to_si.factor;
    if (found_.author != Author::openfoam || chosen.has_unit || options_.gauge || sense != Sense::unsaid) return;
    choice_.may_be_kinematic = true;
    if (std::ranges::count(found_.all, Property::rho, [](const Candidate& c) { return c.heading.variable; }) > 0)
      return;
    choice_.notes.push_back(
        fmt::format("column {} was read as absolute, in Pa. If an incompressible solver wrote it, it is kinematic: {}",
                    quoted(chosen.index), kinematic_advice));
  }

  /// What a column's heading, its attributes and the user say of it together.
  struct Reading {
    Sense sense = Sense::unsaid;
    std::optional<Basis> basis;
    std::string unit = {};
  };

  void apply_unit(std::string unit, Reading& reading, InputColumn& chosen) const {
    if (unit.empty()) return;
    reading.unit = unit;
    const Sense said = chosen.variable == Property::p ? sense_in_unit(unit) : Sense::unsaid;
    if (said != Sense::unsaid) reading.sense = said;
    if (said == Sense::gauge) unit = without_gauge(unit).value_or(unit);
    Property measured = said == Sense::kinematic ? Property::h : chosen.variable;
    if (const auto fraction = measured == Property::Q ? find_fraction_unit(unit) : std::nullopt) {
      if (!reading.basis) reading.basis = fraction->basis;
      if (reading.basis == Basis::mole) measured = Property::Q_molar;
    }
    const Conversion conversion = parse_unit(unit, measured, options_.molar_mass);
    const bool agrees = std::abs(conversion.factor / chosen.to_si.factor - 1) < 1e-12 &&
                        std::abs(conversion.offset - chosen.to_si.offset) < 1e-9;
    if (chosen.has_unit && !agrees) throw InputError(fmt::format("is also said to be in '{}'", unit));
    chosen.to_si = conversion;
    chosen.has_unit = true;
  }

  std::string describe(const InputColumn& chosen, const Reading& reading) const {
    const std::string unit = reading.unit.empty() ? unit_of(chosen.variable) : std::string(unbracketed(reading.unit));
    std::string text = fmt::format("{} is {}", name_of(chosen.variable), quoted(chosen.index));
    if (unit != "1" && !(chosen.variable == Property::p && options_.kinematic)) text += ", in " + unit;
    if (chosen.variable != Property::p) return text;
    if (options_.kinematic) text += fmt::format(", times {} kg/m3", *options_.kinematic);
    return options_.gauge ? fmt::format("{}, plus {} Pa", text, *options_.gauge) : text;
  }

  /// Makes that column the k-th input.
  void take(std::size_t k, std::size_t index, const Wish& wish, bool is_wished) try {
    const Label& label = labels_[index];
    if (!label.fault.empty()) throw InputError(label.fault);
    const Property variable = wish.heading.variable;
    const auto own = std::ranges::find(found_.all, index, &Candidate::index);
    const bool is_known = own != found_.all.end();
    const Sense in_words = sense_in_words(label.name + " " + label.remarks, variable);
    Reading reading{is_known ? own->heading.sense : in_words, wish.heading.basis};
    if (!is_known && variable == Property::p && in_words != Sense::absolute && found_.all_pressures_are_gauge)
      reading.sense = std::min(reading.sense, Sense::gauge);
    if (is_wished && (wish.heading.sense == Sense::gauge || wish.heading.sense == Sense::kinematic))
      reading.sense = wish.heading.sense;
    if (variable == Property::Q && !reading.basis)
      reading.basis =
          is_known && own->heading.basis ? own->heading.basis : basis_in_words(label.name + " " + label.remarks);
    InputColumn& chosen = choice_.columns[k] = {index, variable, {}, false};
    const std::string wished_unit = is_wished ? wish.heading.unit : "";
    const bool may_be_subscript = is_known && own->heading.may_be_subscript;
    const bool is_overruled = may_be_subscript && !(wished_unit.empty() && label.unit.empty());
    if (!is_overruled)
      apply_unit(is_known ? own->heading.unit : std::string(unit_in(label.name, variable)), reading, chosen);
    apply_unit(label.unit, reading, chosen);
    apply_unit(wished_unit, reading, chosen);
    if (variable == Property::Q && reading.basis == Basis::volume)
      throw InputError("is a fraction by volume, and Q is the gas's share of the mass");
    if (variable == Property::Q && reading.basis == Basis::mole && options_.mixture)
      chosen.variable = Property::Q_molar;
    if (variable == Property::p) {
      const bool is_said = in_words == Sense::gauge || sense_in_unit(reading.unit) == Sense::gauge;
      settle_pressure(chosen, reading.sense, !wish.column.empty(), is_said);
    }
    std::string doubt = is_known && own->heading.variable == variable ? own->doubt : "";
    if (!is_known && reading.sense == Sense::total) doubt = total_doubt;
    if (!doubt.empty() && (!chosen.has_unit || reading.sense == Sense::total || !label.remarks.empty())) {
      choice_.notes.push_back(fmt::format("column {} was taken for {}, as --inputs says, but: {}", quoted(index),
                                          name_of(variable), doubt));
    } else if (variable == Property::u && !is_wished && !chosen.has_unit && found_.may_be_flow &&
               wish.heading.name.size() == 1) {
      choice_.notes.push_back(fmt::format("column {} was read as internal energy, not as a velocity", quoted(index)));
    }
    if (may_be_subscript && !is_overruled) {
      reading.unit = reading.unit == "c" ? "Celsius" : reading.unit == "f" ? "Fahrenheit" : "Rankine";
      choice_.notes.push_back(
          fmt::format("column {} was read in {}; if its last letter is a subscript, say T[K] in --inputs",
                      quoted(index), reading.unit));
    }
    if (wish.column.empty()) note_rivals(index, variable);
    taken_.push_back(describe(chosen, reading));
    is_plain_ = is_plain_ && is_as_we_name_it(chosen);
  } catch (const InputError& error) {
    throw InputError(fmt::format("column {}: {}", quoted(index), error.what()));
  }

  std::span<const Label> labels_;
  const ReadOptions& options_;
  Candidates found_;
  InputChoice choice_;
  std::vector<std::string> taken_;  ///< Each input's column and unit, for the user.
  bool is_plain_ = true;            ///< Whether those go without saying.
};

void check_kinematic(std::span<const double> pressures) {
  // A compressible solver's field is rarely this low throughout, and never negative.
  constexpr double least_likely = 2e4;
  double lowest = HUGE_VAL, highest = -HUGE_VAL;
  for (const double p : pressures) {
    if (std::isfinite(p)) lowest = std::min(lowest, p), highest = std::max(highest, p);
  }
  if (lowest > highest || (lowest > 0 && highest >= least_likely)) return;
  throw InputError(fmt::format(
      "p is {} to {}, which looks like OpenFOAM's kinematic pressure; {}. If it is in Pa, say p[Pa] in --inputs",
      lowest, highest, kinematic_advice));
}

}  // namespace

std::optional<std::size_t> Wish::number() const {
  if (column.empty() || column.size() > 9 || column.find_first_not_of("0123456789") != std::string::npos)
    return std::nullopt;
  const std::size_t value = std::stoul(column);
  return value > 0 ? std::optional(value) : std::nullopt;
}

std::vector<Wish> parse_wishes(std::string_view text) {
  if (text.empty()) return {};
  const std::size_t last = text.rfind(',') + 1;
  if (const auto wish = find_wish(text.substr(last)); wish && wish->heading.variable == Property::Y) {
    std::vector<Wish> wishes = parse_two_wishes(text.substr(0, std::max<std::size_t>(last, 1) - 1));
    wishes.push_back(*wish);
    return wishes;
  }
  return parse_two_wishes(text);
}

void InputChoice::finish(std::span<const std::span<double>> values, std::uint64_t first_row,
                         const std::string& origin) const try {
  if (may_be_kinematic && first_row == 0) check_kinematic(values[columns[0].variable == Property::p ? 0 : 1]);
  if (composition) composition->resolve(values.subspan(2), first_row);
} catch (const InputError& error) {
  throw InputError(fmt::format("{}: {}", origin, error.what()));
}

bool names_two_inputs(std::span<const Label> labels, const ReadOptions& options, Author author) {
  const std::vector<std::optional<Heading>> headings = headings_of(labels, author);
  int count = 0;
  for (std::size_t i = 0; i < labels.size(); ++i) {
    const auto is_meant = [&](const Wish& wish) {
      return !wish.column.empty() && (is_called(labels[i], wish.column) || is_nearly_called(labels[i], wish.column));
    };
    count += headings[i] || std::ranges::any_of(options.inputs, is_meant) ? 1 : 0;
  }
  return count >= 2;
}

InputChoice choose_inputs(std::span<const Label> labels, const ReadOptions& options, const std::string& origin,
                          Author author) try {
  return Chooser(labels, options, author).choose();
} catch (const InputError& error) {
  throw InputError(fmt::format("{}: {}", origin, error.what()));
}

std::vector<Label> numbered_labels(std::size_t count) {
  std::vector<Label> labels(count);
  for (std::size_t i = 0; i < count; ++i) labels[i].name = std::to_string(i + 1);
  return labels;
}

InputChoice inputs_by_position(std::span<const Label> labels, const ReadOptions& options, const std::string& origin) {
  const std::size_t count = options.has_two_streams() ? 3 : 2;
  const std::string_view names = count == 2 ? "T,p" : "T,p,Y";
  const bool are_numbered =
      options.inputs.size() >= count && std::ranges::count(options.inputs, "", &Wish::column) == 0;
  if (are_numbered) return choose_inputs(labels, options, origin);
  if (labels.size() != count) {
    throw InputError(fmt::format(
        "{}: {} columns but no header, so it must be n x {}, or the inputs numbered, as in --inputs T=3,p=2{}", origin,
        labels.size(), count, count == 2 ? "" : ",Y=5"));
  }
  if (options.inputs.size() < count) {
    throw InputError(fmt::format("{0}: no header names the {1} inputs; add one such as {2} or pass --inputs {2}",
                                 origin, count == 2 ? "two" : "three", names));
  }
  ReadOptions in_order = options;
  for (std::size_t k = 0; k < count; ++k) {
    if (in_order.inputs[k].column.empty()) in_order.inputs[k].column = labels[k].name;
  }
  return choose_inputs(labels, in_order, origin);
}

}  // namespace helmflash::io
