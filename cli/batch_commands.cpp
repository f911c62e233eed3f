// eval and sat.
#include <fmt/format.h>

#include <helmflash/cli/stream.hpp>
#include <helmflash/core/text.hpp>
#include <helmflash/io/readers.hpp>

namespace helmflash::cli {

int run_eval(const Settings& settings, io::Team& team) {
  const Fluid fluid = settings.load();
  io::ReadOptions options;
  options.molar_mass = fluid.definition().molar_mass;
  if (!settings.inputs.empty()) options.inputs = split(settings.inputs, ',');
  if (!settings.inputs.empty() && options.inputs.size() != 2) throw InputError("--inputs takes two names, as in T,p");
  if (!settings.decimal.empty())
    options.decimal = settings.decimal == "comma" ? io::DecimalMark::comma : io::DecimalMark::point;
  const auto reader = io::open_reader(settings.arguments.at(0), options);
  Job job = Job::states(settings, fluid, reader->variables());
  return stream(settings, job, *reader, {}, team);
}

int run_sat(const Settings& settings, io::Team& team) {
  const Fluid fluid = settings.load();
  const io::Axis axis = io::parse_axis(settings.arguments.at(0), fluid.definition().molar_mass);
  if (axis.count == 0)
    throw InputError(fmt::format("'{}': the count is missing, as in FIRST:LAST:100", settings.arguments[0]));
  if (axis.variable != Property::T && axis.variable != Property::p) throw InputError("sat takes an axis in T or p");
  Job job = Job::saturation(settings, fluid, axis.variable);
  return stream(settings, job, *io::grid_reader(axis, io::Axis()), {axis}, team);
}

}  // namespace helmflash::cli
