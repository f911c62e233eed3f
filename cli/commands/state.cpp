#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <helmflash/cli/report.hpp>
#include <helmflash/io/system/output_file.hpp>
#include <helmflash/io/units/numbers.hpp>
#include <helmflash/io/writers.hpp>
#include <nlohmann/json.hpp>

namespace helmflash::cli {
namespace {

/// A float as the double that has its shortest digits: 300.1, not 300.1000061035156.
double shown(const io::Schema& schema, double value) {
  return schema.single && std::isfinite(value) ? *io::parse_number(fmt::format("{}", float(value))) : value;
}

std::string as_json(const std::string& fluid, const io::Schema& schema, const io::OutputChunk& row) {
  nlohmann::ordered_json out{{"fluid", fluid}};
  for (std::size_t c = 0; c < schema.columns.size(); ++c) {
    const double value = shown(schema, row.columns[c][0]);
    out[schema.columns[c].name] = value;
    if (schema.columns[c].is_phase && !std::isnan(value)) out[schema.columns[c].name] = name_of(Phase(value));
    if (!schema.columns[c].note.empty()) out["unc_note"] = schema.columns[c].note;
  }
  for (const auto& [name, text] : schema.attributes) {
    if (name == "notes") out[name] = text;
  }
  out["status"] = name_of(row.status[0]);
  return out.dump(2) + "\n";
}

std::string as_list(const std::string& fluid, const io::Schema& schema, const io::OutputChunk& row) {
  std::size_t width = 6;
  for (const io::ColumnInfo& column : schema.columns) width = std::max(width, column.name.size());
  std::string out = fmt::format("{:<{}}  {}\n", "fluid", width, fluid);
  for (std::size_t c = 0; c < schema.columns.size(); ++c) {
    const io::ColumnInfo& column = schema.columns[c];
    const double value = shown(schema, row.columns[c][0]);
    const std::string text = std::isnan(value) ? "nan"
                             : column.is_phase ? std::string(name_of(Phase(value)))
                                               : fmt::format("{} {}", value, column.unit == "1" ? "" : column.unit);
    out += fmt::format("{:<{}}  {}\n", column.name, width, text);
  }
  return out + fmt::format("{:<{}}  {}\n", "status", width, name_of(row.status[0]));
}

}  // namespace

int run_state(const Settings& settings, io::Communicator& /*communicator*/) {
  const Fluid fluid = settings.load();
  const FluidDefinition& definition = fluid.definition();
  std::vector<io::Axis> axes = settings.axes(fluid, 0, true);
  if (std::ranges::count(axes, 1, &io::Axis::count) != std::ssize(axes))
    throw InputError("state takes single values; use table for a range");
  std::stable_partition(axes.begin(), axes.end(), [](const io::Axis& axis) { return axis.variable != Property::Y; });

  Job job = Job::states(settings, fluid, {axes[0].variable, axes[1].variable});
  io::InputChunk inputs;
  for (std::size_t k = 0; k < axes.size(); ++k) inputs.input(k) = {axes[k].first};
  const io::OutputChunk row = job.run(inputs);
  const io::Schema schema = job.schema();
  if (settings.json || isatty(1) != 0) {
    io::write_file("", (settings.json ? as_json : as_list)(definition.name, schema, row));
  } else {
    io::csv_writer("", schema, [](std::size_t /*count*/, const auto& task) { task(0); })->write(row);
  }
  StatusCounts counts{};
  ++counts[std::size_t(row.status[0])];
  report_notes(schema);
  report_statuses(counts, definition, settings.extrapolate);
  return unanswered(counts) > 0 ? no_answer : done;
}

}  // namespace helmflash::cli
