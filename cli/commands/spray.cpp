#include <fmt/format.h>

#include <algorithm>
#include <helmflash/cli/commands/spray.hpp>
#include <helmflash/cli/report.hpp>
#include <helmflash/cli/stream.hpp>
#include <helmflash/core/text.hpp>
#include <helmflash/io/gnuplot.hpp>
#include <helmflash/io/readers.hpp>
#include <helmflash/io/system/output_file.hpp>
#include <helmflash/lut/errors/spray_errors.hpp>
#include <helmflash/lut/plots/plots.hpp>
#include <map>

namespace helmflash::cli {
namespace {

struct Mixing {
  Fluid fluid;
  lut::MixingLine line;
  io::Axis Y;
};

Mixing mixing_of(const Settings& settings, std::span<const std::string> arguments) {
  constexpr const char* usage =
      "a mixing line takes T, T_with, p and --with, as in T=363 T_with=900 p=6MPa --with nitrogen; it may also take "
      "p_injection, and a range of Y";
  std::map<std::string, io::Axis> given;
  for (const std::string& text : arguments) {
    const std::string key = lower_case(text.substr(0, text.find('=')));
    const bool has_suffix = key == "t_with" || key == "p_injection";
    const std::string plain = key == "t_with" ? "T" : "p";
    const io::Axis axis = io::parse_axis(has_suffix ? plain + text.substr(key.size()) : text, NAN);
    if (axis.variable != Property::Y && axis.count != 1)
      throw InputError(fmt::format("'{}': only Y may be a range", text));
    if (!given.emplace(has_suffix ? key : name_of(axis.variable), axis).second) throw InputError(usage);
  }
  given.emplace("Y", io::Axis{Property::Y, 0, 1, 101, false, {}});
  if (given.contains("p")) given.emplace("p_injection", given["p"]);
  if (settings.with.empty() || given.size() != 5 || given.count("T") + given.count("t_with") + given.count("p") != 3 ||
      !given.contains("p_injection"))
    throw InputError(usage);
  require_count(given["Y"]);
  if (given["p_injection"].first < given["p"].first) {
    throw InputError(fmt::format("p_injection is {} Pa, below p = {} Pa, so the first stream would not flow in",
                                 given["p_injection"].first, given["p"].first));
  }
  const Fluid fluid = settings.load();
  if (given["Y"].is_molar) convert_to_mass_fraction(fluid.mixture()->definition(), given["Y"]);
  return {fluid,
          {*fluid.mixture(),
           {given["T"].first, given["p_injection"].first},
           {given["t_with"].first, given["p"].first},
           settings.options()},
          given["Y"]};
}

}  // namespace

int run_spray_table(const Settings& settings, io::Communicator& communicator) {
  const std::string format = output_format(settings);
  if (lut::has_fixed_columns(format)) {
    throw InputError(fmt::format(
        "a {} table has no axis for Y; write hdf5, csv, npy or vtk, or for one Y give a blend with --basis mass",
        format));
  }
  if (settings.tolerance > 0)
    throw InputError("--tolerance is for two axes; with Y, give each count and read the report");
  if (!settings.energy.empty() || !settings.operating_point.empty())
    throw InputError("--energy and --operating-point are for a solver's table");
  const Fluid fluid = settings.load();
  const std::vector<io::Axis> axes = settings.axes(fluid);
  std::ranges::for_each(axes, require_count);
  for (const io::Axis& axis : axes) {
    if (format == "vtk" && axis.count > 1) lut::require_rising(axis);
  }
  const std::array grid{axes[0], axes[1], axes[2]};
  const auto reader = io::grid_reader(grid);
  Job job = Job::states(settings, fluid, reader->variables());
  const int code = stream(settings, job, *reader, axes, communicator);
  if (code != done || communicator.rank() != 0 || reader->row_count() == 1) return code;

  std::vector<Property> properties;
  const Inputs inputs = inputs_for(job.given()[0], job.given()[1]).inputs;
  for (const io::Output& output : settings.outputs(fluid, default_properties(fluid.definition(), inputs)))
    properties.push_back(output.property);
  Options options = settings.options();
  // The reference would take hours over the probes.
  if (options.backend == Backend::reference) options.backend = Backend::cpu;
  fmt::print(stderr, "{}", lut::report_errors(*fluid.mixture(), grid, properties, options));
  return done;
}

int plot_mixing_line(const Settings& settings, std::span<const std::string> arguments) {
  const Mixing mixing = mixing_of(settings, arguments);
  io::draw(lut::mixing_script(*mixing.fluid.mixture(), mixing.line, settings.options()), settings.output);
  std::ranges::for_each(mixing.line.describe(), report);
  return done;
}

int run_mix(const Settings& settings, io::Communicator& communicator) {
  if (is_one_of(io::ending_of(settings.output), ".png .svg")) return plot_mixing_line(settings, settings.arguments);
  const Mixing mixing = mixing_of(settings, settings.arguments);
  const auto reader = mixing.line.reader(mixing.Y);
  Job job = Job::states(settings, mixing.fluid, reader->variables());
  const int code = stream(settings, job, *reader, {mixing.Y}, communicator);
  if (communicator.rank() == 0) std::ranges::for_each(mixing.line.describe(), report);
  return code;
}

}  // namespace helmflash::cli
