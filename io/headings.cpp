#include <fmt/format.h>

#include <algorithm>
#include <helmflash/core/error.hpp>
#include <helmflash/core/names.hpp>
#include <helmflash/core/text.hpp>
#include <helmflash/io/headings.hpp>

namespace helmflash::io {
namespace {

using P = Property;

// In lower case, without blanks, hyphens and underscores. The single Russian letters look like T and p.
constexpr std::pair<Property, std::string_view> aliases[] = {
    {P::T, "t temp temperature statictemperature temperatur température temperatura т температура"},
    {P::p, "p pres press pressure absolutepressure pressureabsolute staticpressure pabs druck pression р давление"},
    {P::rho, "rho density dens massdensity dmass ρ dichte плотность"},
    {P::h, "h enthalpy specificenthalpy staticenthalpy hmass enthalpie энтальпия"},
    {P::s, "s entropy specificentropy staticentropy smass entropie энтропия"},
    {P::u, "u internalenergy specificinternalenergy umass внутренняяэнергия"},
    {P::Q, "q quality vapourquality vaporquality степеньсухости"},
};
constexpr std::string_view gauge_aliases = "gaugepressure pressuregauge pgauge избыточноедавление";

bool is_among(std::string_view name, std::string_view words) {
  const std::string key = replaced(lower_case(name), {{" ", ""}, {"-", ""}, {"_", ""}, {".", ""}, {"\u00A0", ""}});
  const std::vector<std::string> all = split(words, ' ');
  return std::find(all.begin(), all.end(), key) != all.end();
}

std::optional<Heading> named(std::string_view name, std::string_view unit) {
  name = trimmed(name);
  unit = trimmed(unit);
  if (unit.size() > 1 && ((unit.front() == '[' && unit.back() == ']') || (unit.front() == '(' && unit.back() == ')'))) {
    unit = trimmed(unit.substr(1, unit.size() - 2));
  }
  if (is_among(name, gauge_aliases)) return Heading{P::p, std::string(name), fmt::format("{} gauge", unit)};
  for (const auto& [variable, words] : aliases) {
    if (is_among(name, words)) return Heading{variable, std::string(name), std::string(unit)};
  }
  return std::nullopt;
}

/// What --inputs says of one input.
struct Wish {
  Heading heading;
  std::string column;
};

Wish parse_wish(const std::string& text) {
  const std::size_t equals = text.find('=');
  const auto heading = parse_heading(text.substr(0, equals));
  if (!heading) throw InputError(fmt::format("--inputs: '{}' is not one of T, p, rho, h, s, u and Q", text));
  return {*heading, equals == std::string::npos ? "" : text.substr(equals + 1)};
}

std::string listed(const std::vector<std::string>& names, const std::vector<std::size_t>& indices) {
  std::string text;
  for (std::size_t i = 0; i < std::min<std::size_t>(indices.size(), 12); ++i) {
    text += fmt::format("{}'{}'", i > 0 ? ", " : "", names[indices[i]].substr(0, 40));
  }
  return text;
}

class Chooser {
 public:
  Chooser(const std::vector<std::string>& names, const std::vector<std::string>& units, const ReadOptions& options)
      : names_(names), units_(units), options_(options) {
    for (std::size_t i = 0; i < names.size(); ++i) {
      headings_.push_back(parse_heading(names[i]));
      all_.push_back(i);
      if (headings_.back()) known_.push_back(i);
    }
  }

  InputColumns choose() const {
    if (!options_.inputs.empty()) {
      const InputColumns chosen{wished(parse_wish(options_.inputs.at(0))), wished(parse_wish(options_.inputs.at(1)))};
      if (chosen[0].index == chosen[1].index) throw InputError("--inputs names one column twice");
      return chosen;
    }
    if (known_.size() < 2) {
      throw InputError(fmt::format(
          "needs two columns among T, p, rho, h, s, u and Q but has {}; name them with --inputs T=COLUMN,p=COLUMN",
          listed(names_, all_)));
    }
    if (known_.size() > 2 || headings_[known_[0]]->variable == headings_[known_[1]]->variable) {
      throw InputError(fmt::format("ambiguous columns: {} could each be an input; choose two, as in --inputs T,p",
                                   listed(names_, known_)));
    }
    return {column(known_[0], headings_[known_[0]]->variable, ""),
            column(known_[1], headings_[known_[1]]->variable, "")};
  }

 private:
  InputColumn wished(const Wish& wish) const {
    std::vector<std::size_t> matches = wish.column.empty() ? known_ : all_;
    std::erase_if(matches, [&](std::size_t i) {
      return wish.column.empty() ? headings_[i]->variable != wish.heading.variable : names_[i] != wish.column;
    });
    const auto differs = [&](std::size_t i) { return headings_[i]->name != wish.heading.name; };
    if (wish.column.empty() && !std::all_of(matches.begin(), matches.end(), differs)) std::erase_if(matches, differs);
    if (matches.empty()) {
      throw InputError(fmt::format("no column '{}' among {}", wish.column.empty() ? wish.heading.name : wish.column,
                                   listed(names_, all_)));
    }
    if (matches.size() > 1) {
      throw InputError(fmt::format("ambiguous columns: {} could each be {}; choose with --inputs {}=COLUMN",
                                   listed(names_, matches), wish.heading.name, wish.heading.name));
    }
    return column(matches[0], wish.heading.variable, wish.heading.unit, !wish.column.empty());
  }

  /// Fluent's exports start with these, and their "pressure" is relative to the operating pressure.
  bool is_fluent_gauge(std::size_t i) const {
    return names_[i] == "pressure" && is_among(names_[0], "cellnumber nodenumber");
  }

  InputColumn column(std::size_t i, Property variable, const std::string& wished_unit, bool by_name = false) const try {
    if (is_fluent_gauge(i) && !by_name)
      throw InputError("Fluent's 'pressure' is a gauge pressure; export 'absolute-pressure'");
    const std::size_t bracket = names_[i].find_first_of("[(");
    const std::string in_name = headings_[i]                   ? headings_[i]->unit
                                : bracket == std::string::npos ? ""
                                                               : names_[i].substr(bracket);
    InputColumn chosen{i, variable, {}, false};
    for (const std::string& unit : {in_name, i < units_.size() ? units_[i] : "", wished_unit}) {
      if (unit.empty()) continue;
      const Conversion conversion = parse_unit(unit, variable, options_.molar_mass);
      if (chosen.has_unit && conversion != chosen.to_si)
        throw InputError(fmt::format("is also said to be in '{}'", unit));
      chosen.to_si = conversion;
      chosen.has_unit = true;
    }
    return chosen;
  } catch (const InputError& error) {
    throw InputError(fmt::format("column '{}': {}", names_[i], error.what()));
  }

  const std::vector<std::string>& names_;
  const std::vector<std::string>& units_;
  const ReadOptions& options_;
  std::vector<std::optional<Heading>> headings_;
  std::vector<std::size_t> all_, known_;
};

}  // namespace

std::optional<Heading> parse_heading(std::string_view text) {
  text = trimmed(text);
  if (text.size() > 80) return std::nullopt;
  if (auto bare = named(text, "")) return bare;
  // What follows a bracket, a comma or a slash is a unit, known or not.
  if (const std::size_t mark = text.find_first_of("[(,/"); mark != std::string::npos) {
    const bool bracket = text[mark] == '[' || text[mark] == '(';
    if (auto heading = named(text.substr(0, mark), text.substr(bracket ? mark : mark + 1))) return heading;
  }
  // After a blank or an underscore only a known unit counts: p_bar is a pressure, p_rgh is something else.
  for (std::size_t mark = text.find_first_of(" _"); mark != std::string::npos;
       mark = text.find_first_of(" _", mark + 1)) {
    const std::string_view unit = text.substr(text.substr(mark + 1).starts_with("in ") ? mark + 4 : mark + 1);
    auto heading = named(text.substr(0, mark), unit);
    if (!heading) continue;
    const bool gauge = heading->variable == P::p && is_among(unit, "barg psig kpag mpag pag");
    if (gauge || (heading->unit != "1" && find_unit(heading->unit, heading->variable, 1))) return heading;
  }
  return std::nullopt;
}

InputColumns choose_inputs(const std::vector<std::string>& names, const std::vector<std::string>& units,
                           const ReadOptions& options, const std::string& origin) try {
  const InputColumns chosen = Chooser(names, units, options).choose();
  inputs_for(chosen[0].variable, chosen[1].variable);
  return chosen;
} catch (const InputError& error) {
  throw InputError(fmt::format("{}: {}", origin, error.what()));
}

InputColumns inputs_by_position(const ReadOptions& options, const std::string& origin) {
  if (options.inputs.empty())
    throw InputError(origin + ": no header names the two inputs; add one such as T,p or pass --inputs T,p");
  InputColumns chosen;
  for (std::size_t i = 0; i < chosen.size(); ++i) {
    const Heading heading = parse_wish(options.inputs.at(i)).heading;
    chosen[i] = {i, heading.variable, parse_unit(heading.unit, heading.variable, options.molar_mass),
                 !heading.unit.empty()};
  }
  return chosen;
}

}  // namespace helmflash::io
