#include <fmt/format.h>

#include <filesystem>
#include <helmflash/cli/settings.hpp>
#include <helmflash/core/text.hpp>
#include <helmflash/fit/fit.hpp>
#include <helmflash/fit/pair_fit.hpp>
#include <helmflash/io/system/output_file.hpp>
#include <helmflash/io/text/data_table.hpp>

namespace helmflash::cli {
namespace {

void read_data(const std::string& path, std::vector<fit::Datum>& data) {
  const std::vector<std::string> known{"set", "kind", "property", "t", "p", "rho", "phase", "value", "weight", "note"};
  for (const io::DataRow& row : io::read_data_table(path, {"property", "t", "value"}, known)) {
    fit::Datum datum{row.text("set"),     row.text("kind"),  {}, row.number("t"),
                     row.number("p"),     row.number("rho"), {}, row.number("value"),
                     row.number("weight")};
    if (datum.set.empty()) datum.set = std::filesystem::path(path).stem();
    try {
      if (!row.text("phase").empty()) datum.phase = parse_branch(lower_case(row.text("phase")));
      fit::complete(datum, row.text("property"));
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}: {}", row.place, error.what()));
    }
    data.push_back(datum);
  }
}

}  // namespace

int run_fit(const Settings& settings, io::Communicator& /*communicator*/) {
  if (fit::is_pair_spec(settings.arguments.at(0))) return run_pair_fit(settings);
  const fit::Spec spec = fit::read_spec(settings.arguments.at(0));
  std::vector<fit::Datum> data;
  for (const std::string& path : spec.data_files) read_data(path, data);
  // Opened first, so that a path that cannot be written does not cost a whole fit.
  io::OutputFile fluid_file(settings.output);
  const std::string beside =
      io::is_stream(settings.output) ? "" : std::filesystem::path(settings.output).replace_extension(".deviations.csv");
  const std::string table_path = settings.deviations.empty() ? beside : settings.deviations;
  io::OutputFile table_file(table_path);

  const fit::Outcome outcome = fit::fit_fluid(spec, data);
  const std::string table = fit::deviation_table(data, outcome.deviations);
  if (!io::is_stream(table_path)) io::write_file("", table);
  // A fit that the kernels would refuse is not written.
  fluid_file.write(format_fluid(Fluid(outcome.fluid).definition()));
  table_file.write(table);
  table_file.commit();
  fluid_file.commit();
  return done;
}

}  // namespace helmflash::cli
