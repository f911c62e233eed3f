// eval of a mesh: its point and cell data in, and the same mesh or a table out.
#include <fmt/format.h>

#include <helmflash/cli/report.hpp>
#include <helmflash/cli/stream.hpp>
#include <helmflash/io/mesh.hpp>

namespace helmflash::cli {

int run_field(const Settings& settings, const Fluid& fluid) {
  const std::string& path = settings.arguments.at(0);
  const bool keeps_mesh = io::is_mesh(settings.output) && (settings.format.empty() || settings.format == "vtk");
  const io::Mesh mesh(path, keeps_mesh ? settings.output : "");
  io::ReadOptions options = settings.read_options(fluid);
  options.passes_through = !keeps_mesh;

  // Either data may hold only such things as cell numbers.
  std::vector<std::pair<std::string, std::unique_ptr<io::Reader>>> readers;
  std::vector<std::string> refusals;
  for (const std::string data : {"point", "cell"}) {
    if (!settings.data.empty() && settings.data != data) continue;
    try {
      if (auto reader = mesh.reader(data, options)) readers.emplace_back(data, std::move(reader));
    } catch (const InputError& error) {
      refusals.emplace_back(error.what());
    }
  }
  if (readers.empty() && refusals.empty())
    throw InputError(fmt::format("{}: has no {} data", path, settings.data.empty() ? "point or cell" : settings.data));
  if (readers.empty()) throw InputError(fmt::format("{}", fmt::join(refusals, ". ")));
  if (readers.size() > 1 && !keeps_mesh)
    throw InputError(
        path + ": has states at its points and in its cells; for a table, choose with --data point or --data cell");
  for (const std::string& refusal : refusals) report("left as it is: " + refusal);

  io::Communicator alone;
  for (const auto& [data, reader] : readers) {
    Settings own = settings;
    if (keeps_mesh) own.output = mesh.results(data), own.format = "npy";
    Job job = Job::states(own, fluid, reader->variables());
    if (const int code = stream(own, job, *reader, {}, alone, settings.output); code != done) return code;
  }
  if (keeps_mesh) mesh.write();
  return done;
}

}  // namespace helmflash::cli
