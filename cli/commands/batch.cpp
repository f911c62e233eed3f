// eval and sat.
#include <fmt/format.h>

#include <helmflash/cli/stream.hpp>
#include <helmflash/io/mesh.hpp>
#include <helmflash/io/readers.hpp>

namespace helmflash::cli {

int run_eval(const Settings& settings, io::Communicator& communicator) {
  const Fluid fluid = settings.load();
  if (io::is_mesh(settings.arguments.at(0))) return run_field(settings, fluid);
  if (!settings.data.empty()) throw InputError("--data is for a mesh, such as a .vtu file");
  io::ReadOptions options = settings.read_options(fluid);
  options.copies_datasets = output_format(settings) == "hdf5";
  const auto reader = io::open_reader(settings.arguments.at(0), options);
  Job job = Job::states(settings, fluid, reader->variables());
  return stream(settings, job, *reader, {}, communicator);
}

int run_sat(const Settings& settings, io::Communicator& communicator) {
  if (!settings.with.empty())
    throw InputError("sat is for a pure fluid or a blend; for two streams use table, as in T=300:600:31 Q=0 Y=0.99");
  const Fluid fluid = settings.load();
  const io::Axis axis = io::parse_axis(settings.arguments.at(0), fluid.definition().molar_mass);
  require_count(axis);
  if (axis.variable != Property::T && axis.variable != Property::p) throw InputError("sat takes an axis in T or p");
  Job job = Job::saturation(settings, fluid, axis.variable);
  return stream(settings, job, *io::grid_reader(axis, io::Axis()), {axis}, communicator);
}

}  // namespace helmflash::cli
