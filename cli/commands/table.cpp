// table and plot.
#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <helmflash/cli/commands/spray.hpp>
#include <helmflash/cli/report.hpp>
#include <helmflash/cli/stream.hpp>
#include <helmflash/core/variables.hpp>
#include <helmflash/io/gnuplot.hpp>
#include <helmflash/io/readers.hpp>
#include <helmflash/lut/errors/grid_error.hpp>
#include <helmflash/lut/plots/plots.hpp>

namespace helmflash::cli {
namespace {

lut::Request make_request(const Settings& settings, const std::string& format, bool is_plot = false) {
  const Fluid fluid = settings.load();
  lut::Request request{fluid,
                       settings.options(),
                       format,
                       {},
                       {},
                       settings.energy == "e" ? Property::u : Property::h,
                       settings.tolerance,
                       settings.max_nodes,
                       settings.operating_point};
  std::ranges::copy(settings.axes(fluid, is_plot ? 1 : 0), request.axes.begin());
  const Inputs inputs = inputs_for(request.axes[0].variable, request.axes[1].variable).inputs;
  for (const io::Output& output : settings.outputs(fluid, default_properties(fluid.definition(), inputs))) {
    if (!output.unit.empty() && (is_plot || lut::is_solver_format(format)))
      throw InputError(fmt::format("{}: a plot or a solver's table is in SI; leave out the unit", output.heading()));
    if (std::ranges::count(request.properties, output.property) == 0) request.properties.push_back(output.property);
  }
  std::erase_if(request.properties, [&](Property property) { return is_given(inputs, property); });
  if (lut::has_fixed_columns(format) && !settings.props.empty())
    throw InputError(fmt::format("--format {} has fixed columns; leave out --props", format));
  if (settings.single() && lut::is_solver_format(format))
    throw InputError(
        fmt::format("--precision single is for csv, npy and hdf5; a {} table is always made in double", format));
  if (settings.single() && settings.tolerance > 0 && settings.tolerance < 1e-3)
    throw InputError("--precision single may itself be off by 1e-4; use double, or a --tolerance of 1e-3 or more");
  if (!settings.energy.empty() && format != "openfoam") throw InputError("--energy is for --format openfoam");
  if (!settings.operating_point.empty() && format != "su2" && format != "moose")
    throw InputError("--operating-point is for --format su2 and moose, whose iterations need a start");
  return request;
}

int write_solver_table(const Settings& settings, const lut::Request& request) {
  const double nodes = double(request.axes[0].count) * double(request.axes[1].count);
  io::check_room(settings.output, nodes, 100 * nodes);
  io::OutputFile file(settings.output);
  const lut::Table table = request.format == "su2" ? lut::make_su2_table(request) : lut::make_grid_table(request);
  fmt::print(stderr, "{}\n{}", table.summary, table.errors.report());
  for (const std::string& warning : table.warnings) fmt::print(stderr, "helmflash: warning: {}\n", warning);
  // The other solvers stop where an iteration fails; SU2 goes on with a wrong state.
  const bool misleads = request.format == "su2" && std::ranges::any_of(table.errors.replays, &lut::Replay::many_fail);
  if (settings.strict && misleads) return no_answer;
  if (table.grid) report_notes({table.grid->grid.fields.info, {}, {}, {}});
  if (settings.strict && table.grid && !std::ranges::all_of(table.grid->status, has_answer)) return no_answer;

  const FluidDefinition& fluid = request.fluid.definition();
  const std::string title = title_of(fluid, std::ranges::any_of(request.properties, [&](Property property) {
                                       return !lut::describe_column(fluid, property).note.empty();
                                     }));
  table.write(file, {title, settings.task_runner()});
  // A table whose set-up lines were lost does not appear.
  if (io::is_stream(settings.output)) {
    fmt::print(stderr, "{}", table.set_up("FILE"));
  } else {
    io::write_file("", table.set_up(std::filesystem::absolute(settings.output).string()));
  }
  file.commit();
  return done;
}

}  // namespace

int run_table(const Settings& settings, io::Communicator& communicator) {
  if (!settings.with.empty()) return run_spray_table(settings, communicator);
  lut::Request request = make_request(settings, output_format(settings));
  if (lut::is_solver_format(request.format)) return write_solver_table(settings, request);
  // The reference back end is for checking values; it would take hours over the error's probes.
  if (request.options.backend == Backend::reference) request.options.backend = Backend::cpu;
  std::array<io::Axis, 2> axes = request.axes;
  std::string report;
  if (settings.tolerance > 0 || axes[0].count == 0 || axes[1].count == 0) {
    const lut::Table table = lut::make_grid_table(request);
    axes = table.axes;
    report = table.summary + "\n" + table.errors.report();
  }
  const std::array variables{axes[0].variable, axes[1].variable};
  Job job = Job::states(settings, request.fluid, variables);
  const int code = stream(settings, job, *io::grid_reader(axes[0], axes[1]), {axes.begin(), axes.end()}, communicator);
  if (code != done || communicator.rank() != 0) return code;
  if (report.empty() && axes[0].count > 1 && axes[1].count > 1) {
    report = lut::estimate(lut::exact_source(request.fluid, variables, request.properties, request.options), axes,
                           settings.threads)
                 .report();
  }
  fmt::print(stderr, "{}", report);
  return done;
}

int run_plot(const Settings& settings, io::Communicator& /*communicator*/) {
  if (settings.single()) throw InputError("a plot is always made in double; leave out --precision");
  const std::string& kind = settings.arguments.at(0);
  const std::span axes = std::span(settings.arguments).subspan(1);
  if (kind == "mix") return plot_mixing_line(settings, axes);
  if (!settings.with.empty())
    throw InputError("of two streams, plot draws only 'mix'; for one Y, give a blend with --basis mass");
  if ((kind == "ph" || kind == "ts") && axes.empty()) {
    io::draw(lut::diagram_script(settings.load(), settings.options(), kind == "ph"), settings.output);
    return done;
  }
  if ((kind != "map" && kind != "error") || axes.size() != 2)
    throw InputError("plot takes 'ph', 'ts', 'map AXIS AXIS', 'error AXIS AXIS' or 'mix T=... T_with=... p=...'");
  if (settings.format == "su2")
    throw InputError("an error map needs a rectangular table; su2's is a mesh of triangles");
  lut::Request request = make_request(settings, settings.format, true);
  if (kind == "error") {
    request.maps_errors = true;
    io::draw(lut::error_map_script(request.fluid, lut::make_grid_table(request)), settings.output);
    return done;
  }
  if (settings.props.empty())
    request.properties = {is_given(inputs_for(request.axes[0].variable, request.axes[1].variable).inputs, Property::rho)
                              ? Property::w
                              : Property::rho};
  if (request.properties.size() != 1)
    throw InputError("a map shows one property besides its axes; choose it with --props");
  for (io::Axis& axis : request.axes) {
    if (axis.listed.empty()) axis.count = std::clamp<std::uint64_t>(axis.count == 0 ? 199 : axis.count, 2, 199);
  }
  io::draw(lut::map_script(request.fluid, request.options, request.axes, request.properties[0]), settings.output);
  return done;
}

}  // namespace helmflash::cli
