#include <fmt/format.h>

#include <cmath>
#include <helmflash/core/text.hpp>
#include <helmflash/io/tecplot/zone.hpp>
#include <helmflash/io/units/numbers.hpp>
#include <map>

namespace helmflash::io::tecplot {
namespace {

constexpr double max_zone_size = 1e12;
constexpr std::size_t max_zone_settings = 10000;

class Settings {
 public:
  explicit Settings(Tokens& tokens) : tokens_(tokens) {
    for (std::size_t count = 0; !tokens.current().is_value() && !tokens.current().starts_record(); ++count) {
      if (count == max_zone_settings)
        tokens.refuse(fmt::format("more than the limit of {} settings", max_zone_settings));
      const bool is_auxiliary = tokens.current().is("auxdata");
      if (is_auxiliary) tokens.advance();
      const std::string key = lower_case(tokens.current().text);
      tokens.advance();
      if (tokens.current().kind != Token::Kind::equals)
        tokens.refuse(fmt::format("'{}' is neither a number nor a zone's setting, NAME=VALUE", key.substr(0, 40)));
      tokens.advance();
      if (!is_auxiliary && key.size() < 40 && values_.size() < 64) values_[key] = lower_case(tokens.current().text);
      tokens.advance();
    }
  }

  /// By any of its names; "" if it is absent.
  std::string text(std::string_view names) const {
    for (const auto& [key, value] : values_) {
      if (is_one_of(key, names)) return value;
    }
    return "";
  }

  std::uint64_t whole(std::string_view text, double most, std::string_view what) const {
    const double value = parse_number(trimmed(text)).value_or(-1);
    if (!(value >= 0 && value <= most) || value != std::floor(value))
      tokens_.refuse(fmt::format("the zone's {} must be a whole number within the limit of {}, not '{}'", what, most,
                                 text.substr(0, 40)));
    return std::uint64_t(value);
  }

  std::optional<std::uint64_t> size(std::string_view names) const {
    return text(names).empty() ? std::nullopt : std::optional(whole(text(names), max_zone_size, "size"));
  }

  /// Calls set(variable, what follows the =) for a list such as ([1-3,5]=CELLCENTERED, [4]) or (1,2).
  template <class Set>
  void for_each_listed(std::string_view names, std::vector<Variable>& variables, const Set& set) const {
    std::string list = replaced(text(names), {{"(", ""}, {")", ""}, {" ", ""}, {"\t", ""}});
    if (list.find('[') == std::string::npos) list = "[" + replaced(list, {{",", "]["}}) + "]";
    std::size_t listed = 0, position = 0;
    for (const std::string& entry : split(list, '[')) {
      const std::size_t close = std::min(entry.find(']'), entry.size());
      std::string ranges = entry.substr(0, close);
      std::string value = replaced(entry.substr(close), {{"]", ""}, {"=", ""}, {",", ""}});
      if (ranges.empty() || ranges == "feconnect") continue;
      // Without brackets: 4=CELLCENTERED, or a location for each variable in turn.
      if (const std::size_t equals = ranges.find('='); equals != std::string::npos)
        value = ranges.substr(equals + 1), ranges.resize(equals);
      if (is_one_of(ranges, "nodal cellcentered")) value = std::exchange(ranges, std::to_string(++position));
      for (const std::string& range : split(ranges, ',')) {
        const std::vector<std::string> ends = split(range, '-');
        const auto most = double(variables.size());
        const std::uint64_t last = whole(ends.back(), most, "variable");
        for (std::uint64_t v = std::max<std::uint64_t>(whole(ends[0], most, "variable"), 1); v <= last; ++v) {
          if (++listed > 2 * variables.size()) tokens_.refuse("the zone lists its variables over and over");
          set(variables[v - 1], value);
        }
      }
    }
  }

 private:
  const Tokens& tokens_;
  std::map<std::string, std::string> values_;
};

void set_size(const Settings& settings, const Tokens& tokens, Zone& zone) {
  const std::string shape = settings.text("zonetype et");
  zone.is_ordered =
      !settings.text("f").starts_with("fe") && (shape.empty() || shape == "ordered") && !settings.size("e elements");
  if (!zone.is_ordered) {
    // The oldest files give these as I and J.
    zone.nodes = settings.size("n nodes") ? settings.size("n nodes") : settings.size("i");
    zone.cells = settings.size("e elements").value_or(settings.size("j").value_or(0));
    if (!zone.nodes) tokens.refuse("a finite-element zone needs NODES, to tell its states from its connectivity");
    constexpr auto corners = std::to_array<std::pair<std::string_view, int>>(
        {{"lineseg", 2}, {"triangle", 3}, {"quadrilateral", 4}, {"tetrahedron", 4}, {"brick", 8}});
    for (const auto& [name, count] : corners) {
      if (shape.ends_with(name) && settings.size("faceneighborconnections").value_or(0) == 0)
        zone.connectivity = count * zone.cells;
    }
    return;
  }
  double nodes = 1, cells = 1;
  for (const std::string_view axis : {"i n nodes", "j", "k"}) {
    const auto extent = double(settings.size(axis).value_or(1));
    nodes *= extent, cells *= std::max(extent - 1, 1.0);
  }
  if (std::max(nodes, cells) > max_zone_size)
    tokens.refuse(fmt::format("the zone is larger than the limit of {} nodes", max_zone_size));
  if (settings.size("i j k n nodes")) zone.nodes = std::uint64_t(nodes);
  zone.cells = std::uint64_t(cells);
  // Numbers follow its values, as they follow a finite-element zone's.
  zone.is_ordered = settings.size("faceneighborconnections").value_or(0) == 0;
}

}  // namespace

Zone read_zone(Tokens& tokens, std::size_t variable_count, std::size_t number) {
  const Settings settings(tokens);
  Zone zone;
  zone.variables.resize(variable_count);
  set_size(settings, tokens, zone);
  settings.for_each_listed("varlocation", zone.variables, [](Variable& variable, const std::string& place) {
    variable.in_cells = place == "cellcentered";
  });
  settings.for_each_listed("passivevarlist", zone.variables,
                           [](Variable& variable, const std::string& /*nothing*/) { variable.passive = true; });
  settings.for_each_listed("varsharelist d", zone.variables, [&](Variable& variable, const std::string& from) {
    variable.shared_from = from.empty() ? number - 1 : settings.whole(from, double(number - 1), "zone to share from");
    if (variable.shared_from == 0) tokens.refuse("the zone shares variables with none before it");
  });

  const std::string packing = settings.text("datapacking f");
  const bool has_cell_values =
      std::ranges::any_of(zone.variables, [](const Variable& v) { return v.in_cells && v.has_values(); });
  const auto own = std::size_t(std::ranges::count_if(zone.variables, &Variable::has_values));
  zone.is_block = packing.ends_with("block") || (packing.empty() && has_cell_values);
  // Tecplot's default has changed over the years, so only the rows can tell.
  const bool is_plain = !packing.empty() || zone.is_block || own <= 1 || !zone.nodes || !tokens.current().is_value() ||
                        tokens.left_on_line() == own;
  if (!is_plain)
    tokens.refuse(
        "the zone does not say how its numbers are ordered; add DATAPACKING=POINT or DATAPACKING=BLOCK to it");
  if (!packing.empty() && !zone.is_block && (!packing.ends_with("point") || has_cell_values))
    tokens.refuse("the zone's DATAPACKING must be BLOCK, or POINT if no variable is cell-centred");
  if (zone.is_block && !zone.nodes) tokens.refuse("a BLOCK zone needs its size, I");
  return zone;
}

}  // namespace helmflash::io::tecplot
