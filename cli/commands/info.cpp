// fluids and info.
#include <fmt/format.h>

#include <helmflash/cli/report.hpp>
#include <helmflash/cli/settings.hpp>
#include <helmflash/core/coolprop_file.hpp>
#include <helmflash/core/hot_gas.hpp>
#include <helmflash/fit/least_squares.hpp>
#include <helmflash/io/system/output_file.hpp>

namespace helmflash::cli {
namespace {

std::string entry(std::string_view key, const std::string& text) {
  return text.empty() ? "" : fmt::format("{:<17}{}\n", key, text);
}

std::string describe(const Mixture& mixture) {
  const MixtureDefinition& definition = mixture.definition();
  std::string out = entry("name", definition.name) + entry("range", describe_range(definition, false)) +
                    entry("--extrapolate", describe_range(definition, true));
  if (!definition.has_two_streams())
    out += entry("molar mass", fmt::format("{} kg/mol", definition.molar_mass(definition.first)));
  if (const FixedPoints fixed = mixture.fixed_points(); fixed.T_critical > 0)
    out += entry("critical point", fmt::format("{:.2f} K, {:.4g} Pa, {:.4g} kg/m3", fixed.T_critical, fixed.p_critical,
                                               fixed.rho_critical));
  for (std::size_t i = 0; i < definition.components.size(); ++i) {
    const bool in_second = definition.has_two_streams() && definition.second[i] > 0;
    out += entry(fmt::format("component {}", i + 1),
                 fmt::format("{}, {:.6g} of the {}'s moles", definition.components[i].name,
                             (in_second ? definition.second : definition.first)[i],
                             !definition.has_two_streams() ? "blend"
                             : in_second                   ? "second stream"
                                                           : "first stream"));
  }
  for (const MixtureDefinition::Link& link : definition.links) {
    if (!MixtureDefinition::has_pair(link)) continue;
    const BinaryPair& pair = link.pair;
    out += entry("pair", fmt::format("{} + {} ({}): {}", pair.first, pair.second, name_of(pair.kind), pair.source));
    out += entry("  deviation", pair.deviation.empty() ? "not compared with measurements" : pair.deviation);
  }
  return out;
}

std::string describe(const Fluid& fluid) {
  if (fluid.mixture() != nullptr) return describe(*fluid.mixture());
  const FluidDefinition& definition = fluid.definition();
  const FixedPoints fixed = fluid.fixed_points();
  std::vector<std::string> optional;
  for (const Property property : {Property::mu, Property::lambda, Property::sigma, Property::unc_rho}) {
    if (provides(definition, property)) optional.push_back(property == Property::unc_rho ? "unc_*" : name_of(property));
  }
  if (!definition.melting.empty() || !definition.melting_pieces.empty()) optional.emplace_back("melting line");
  std::string out;
  const auto line = [&](std::string_view key, const std::string& text) { out += entry(key, text); };
  line("name", definition.name);
  line("range", fmt::format("{} to {} K, up to {} MPa", definition.T_triple, definition.T_max, definition.p_max / 1e6));
  line("--extrapolate", describe_range(definition, true));
  line("molar mass", fmt::format("{} kg/mol", definition.molar_mass));
  line("critical point", fmt::format("{} K, {} Pa, {} kg/m3", fixed.T_critical, fixed.p_critical, fixed.rho_critical));
  line("triple point", fmt::format("{} K, {} Pa", fixed.T_triple, fixed.p_triple));
  const std::size_t rare = definition.rare_term_count();
  line("terms", fmt::format("{} power, {} Gaussian{}", definition.power.size(), definition.gaussian.size(),
                            rare > 0 ? fmt::format(", {} others", rare) : ""));
  line("reference state", std::string(name_of(definition.reference_state)));
  line("also provides", fmt::format("{}", fmt::join(optional, ", ")));
  line("not supported", definition.omitted);
  line("source", definition.source);
  line("unc_*", definition.uncertainty_note);
  return out;
}

std::string as_coolprop_file(const FluidDefinition& fluid) {
  return format_coolprop(fluid,
                         [](const auto& rows, const auto& targets) { return fit::solve_linear(rows, targets).x; });
}

std::string list_fluids() {
  std::string out =
      fmt::format("{:<24}{:>10}{:>10}{:>12}  {}\n", "name", "T_min, K", "T_max, K", "p_max, MPa", "transport");
  for (const std::string& name : builtin_fluid_names()) {
    const FluidDefinition fluid = load_fluid(name);
    out += fmt::format("{:<24}{:>10}{:>10}{:>12}  {}{}\n", name, fluid.T_triple, fluid.T_max, fluid.p_max / 1e6,
                       fluid.viscosity ? "yes" : "no", name == default_fluid ? "  (default)" : "");
  }
  return out;
}

}  // namespace

int run_fluids(const Settings& settings, io::Communicator& /*communicator*/) {
  if (settings.arguments.empty() && settings.export_path.empty() && settings.with.empty() &&
      !is_blend(settings.fluid)) {
    io::write_file("", list_fluids());
    return done;
  }
  Settings chosen = settings;
  if (!settings.arguments.empty()) chosen.fluid = settings.arguments[0];
  const Fluid fluid = chosen.load();
  if (fluid.mixture() != nullptr && !settings.export_path.empty()) {
    if (settings.format == "coolprop") throw InputError("--format coolprop is for a pure fluid");
    io::write_file(settings.export_path, pair_file_of(fluid.mixture()->definition()));
    return done;
  }
  const auto as_file = settings.format == "coolprop" ? as_coolprop_file : format_fluid;
  io::write_file(settings.export_path, settings.export_path.empty() ? describe(fluid) : as_file(fluid.definition()));
  if (settings.format != "coolprop" || settings.export_path.empty()) return done;
  if (const std::string version = coolprop_version_for(fluid.definition()); !version.empty())
    report(fmt::format("{} needs CoolProp {} or later, for its transport", settings.export_path, version));
  return done;
}

int run_info(const Settings& /*settings*/, io::Communicator& /*communicator*/) {
  const RuntimeInfo info = runtime_info();
  std::vector<std::string_view> sets;
  for (const InstructionSet set : available_instruction_sets()) sets.push_back(name_of(set));
  io::write_file("",
                 fmt::format("helmflash        {}\nKokkos           {}\nexecution space  {}\nhost space       {}\n"
                             "instruction set  {}\nthis CPU runs    {}\nthreads          {}\n",
                             HELMFLASH_VERSION, info.kokkos_version, info.execution_space, info.host_execution_space,
                             name_of(info.instruction_set), fmt::join(sets, ", "), info.threads));
  return done;
}

}  // namespace helmflash::cli
