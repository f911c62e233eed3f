#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <helmflash/cli/report.hpp>
#include <helmflash/cli/stream.hpp>
#include <helmflash/cli/write_behind.hpp>
#include <helmflash/core/text.hpp>
#include <helmflash/io/mesh.hpp>
#include <helmflash/io/system/output_file.hpp>
#include <helmflash/io/writers.hpp>
#include <helmflash/lut/vtk/file.hpp>

namespace helmflash::cli {
namespace {

constexpr std::size_t chunk_rows = 65536;

std::unique_ptr<io::Writer> open_writer(const Settings& settings, const FluidDefinition& fluid,
                                        const io::Schema& schema, io::Communicator& communicator) {
  const std::string format = output_format(settings);
  const bool is_vtk = format == "vtk" && schema.axes.size() == 3;
  if (format != "csv" && format != "npy" && format != "hdf5" && !is_vtk)
    throw InputError(fmt::format("the format {} is for the table command; this one writes csv, npy or hdf5", format));
  if (format != "csv" && io::is_stream(settings.output)) throw InputError(format + " output needs a file: add -o FILE");
  if (communicator.size() > 1 && !schema.row_count)
    throw InputError("several MPI ranks can share a grid, or HDF5 or .npy input, but not text; run on one rank");
  // As a product of doubles, because an absurd grid overflows any integer.
  double states = 1;
  for (const std::uint64_t extent : schema.shape()) states *= double(extent);
  io::check_room(settings.output, states,
                 states * double(schema.columns.size()) * (format == "csv" ? 17 : 8) / (schema.single ? 2 : 1));

  if (is_vtk) return lut::vtk_writer(settings.output, schema, title_of(fluid));
  if (format == "hdf5") return io::hdf5_writer(settings.output, schema, communicator);
  if (format == "npy") return io::npy_writer(settings.output, schema);
  return io::csv_writer(settings.output, schema, settings.task_runner());
}

/// Some rows from all over a chunk.
io::InputChunk sample_of(const io::InputChunk& chunk) {
  io::InputChunk sample;
  for (std::size_t row = 0; row < chunk.size(); row += chunk.size() / 200 + 1) {
    sample.first.push_back(chunk.first[row]);
    sample.second.push_back(chunk.second[row]);
    if (!chunk.Y.empty()) sample.Y.push_back(chunk.Y[row]);
  }
  return sample;
}

void add_statuses(std::span<const Status> statuses, StatusCounts& counts) {
  const bool all_ok = std::ranges::count(statuses, Status::ok) == std::ssize(statuses);
  if (all_ok) counts[int(Status::ok)] += statuses.size();
  for (std::size_t row = 0; row < statuses.size() && !all_ok; ++row) ++counts[int(statuses[row])];
}

}  // namespace

std::string output_format(const Settings& settings) {
  if (!settings.format.empty()) return settings.format == "h5" ? "hdf5" : settings.format;
  const std::string ending = io::ending_of(settings.output);
  if (ending == ".h5" || ending == ".hdf5" || ending == ".nc") return "hdf5";
  if (ending == ".npy") return "npy";
  if (ending == ".drg") return "su2";
  if (ending == ".rgp") return "rgp";
  if (ending == ".vtr") return "vtk";
  if (ending == ".csv" || ending == ".txt" || io::is_stream(settings.output)) return "csv";
  if (io::is_mesh(settings.output)) throw InputError(settings.output + ": a mesh is written only by eval, from a mesh");
  throw InputError(
      fmt::format("{}: cannot tell the format; end the name in .csv, .npy or .h5, or pass --format", settings.output));
}

int stream(const Settings& settings, Job& job, io::Reader& reader, const std::vector<io::Axis>& axes,
           io::Communicator& communicator, const std::string& product) {
  io::Schema schema = job.schema();
  schema.axes = axes;
  schema.row_count = reader.row_count();
  schema.input = reader.layout();
  const std::unique_ptr<io::Writer> writer = open_writer(settings, job.fluid().definition(), schema, communicator);

  const std::uint64_t total = schema.row_count.value_or(UINT64_MAX);
  const std::uint64_t share = total / std::uint64_t(communicator.size());
  const std::uint64_t begin = share * std::uint64_t(communicator.rank());
  const std::uint64_t end = communicator.rank() + 1 == communicator.size() ? total : begin + share;
  reader.seek(begin);

  StatusCounts counts{};
  io::InputChunk sample;
  {
    const bool rows_on_terminal = io::is_stream(settings.output) && isatty(1) != 0;
    Progress progress(schema.row_count, communicator.rank() == 0 && !rows_on_terminal);
    // One chunk is written while the next is read and computed, so there are two of each. CSV keeps every thread busy
    // by itself, and MPI wants its calls on one thread.
    std::array<io::InputChunk, 2> chunks;
    std::array<Job, 2> jobs{job, job};
    const bool overlaps = output_format(settings) != "csv" && communicator.size() == 1 && settings.threads != 1;
    WriteBehind output(*writer, overlaps);
    // HDF5 takes one thread at a time.
    const bool reads_alone = !schema.input.file.empty() && output_format(settings) == "hdf5";
    for (std::uint64_t row = begin, turn = 0;; turn = overlaps ? 1 - turn : 0) {
      io::InputChunk& chunk = chunks[turn];
      if (!reads_alone) output.start();
      reader.read(chunk, std::min<std::uint64_t>(chunk_rows, end - row));
      if (chunk.size() == 0 && row != begin) break;
      output.start();
      if (row == begin) sample = sample_of(chunk);
      io::OutputChunk out = jobs[turn].run(chunk);
      out.first_row = row;
      add_statuses(out.status, counts);
      output.submit(std::move(out));
      if (chunk.size() == 0) break;
      row += chunk.size();
      progress.update((row - begin) * std::uint64_t(communicator.size()));
    }
    output.finish();
  }
  communicator.sum(counts);
  const bool refused = settings.strict && unanswered(counts) > 0;
  if (communicator.rank() == 0) {
    for (const std::string& note : reader.notes()) report(note);
    report_notes(schema);
    report_statuses(counts, job.fluid().definition(), settings.extrapolate);
    if (axes.empty() && unanswered(counts) > counts[int(Status::ok)] + counts[int(Status::extrapolated)])
      hint_at_units(job, sample);
    if (refused && !io::is_stream(settings.output))
      fmt::print(stderr, "helmflash: --strict: {} was not written\n", product.empty() ? settings.output : product);
  }
  if (refused) return no_answer;
  writer->finish();
  return done;
}

}  // namespace helmflash::cli
