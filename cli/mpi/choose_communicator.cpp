#include <fmt/format.h>
#include <sys/stat.h>

#include <fstream>
#include <helmflash/cli/mpi/choose_communicator.hpp>
#include <helmflash/cli/mpi/rendezvous.hpp>
#include <helmflash/cli/stream.hpp>
#include <helmflash/io/mesh.hpp>
#include <helmflash/io/system/output_file.hpp>

namespace helmflash::cli {
namespace {

/// Set across the hand-over to helmflash-mpi.
constexpr const char* ranks_have_met = "HELMFLASH_RANKS_HAVE_MET";

/// Its length and some pieces from all over it, since one path may be different files on different nodes.
std::string sample_of_file(const std::string& path) {
  constexpr std::uintmax_t pieces = 64;
  std::error_code error;
  const std::uintmax_t size = std::filesystem::file_size(path, error);
  if (error) return "";
  std::string sample = std::to_string(size);
  std::ifstream file(path, std::ios::binary);
  std::string piece(std::min<std::uintmax_t>(size, 4096), ' ');
  for (std::uintmax_t k = 0; k <= pieces; ++k) {
    file.seekg(std::streamoff((size - piece.size()) * k / pieces)).read(piece.data(), std::ssize(piece));
    sample += piece;
  }
  return sample;
}

std::string text_of(const FluidDefinition& fluid) {
  if (!fluid.mixture) return format_fluid(fluid);
  std::string text = fmt::format("{} {}", fmt::join(fluid.mixture->first, " "), fmt::join(fluid.mixture->second, " "));
  for (const FluidDefinition& component : fluid.mixture->components) text += format_fluid(component);
  for (const MixtureDefinition::Link& link : fluid.mixture->links) text += format_pairs({&link.pair, 1});
  return text;
}

/// Of everything that decides what the output holds.
std::uint64_t fingerprint(const std::string& command, const Settings& s, const std::filesystem::path& output) {
  const std::vector<std::string> parts{command,
                                       text_of(s.definition()),
                                       command == "eval" ? sample_of_file(s.arguments.at(0)) : "",
                                       fmt::format("{}", fmt::join(s.arguments, "\n")),
                                       output.filename().string(),
                                       s.props,
                                       s.backend,
                                       s.precision,
                                       s.reference_state,
                                       s.phase,
                                       s.inputs,
                                       s.decimal,
                                       s.gauge,
                                       s.kinematic,
                                       s.rest,
                                       s.sheet,
                                       fmt::format("{} {} {} {}", s.tolerance, s.max_nodes, s.extrapolate, s.strict)};
  return std::hash<std::string>()(fmt::format("{}", fmt::join(parts, "\n")));
}

/// Whether the launcher would collect what is written there, and so mix it with the other ranks'.
bool is_collected(const std::string& output) {
  struct stat status {};
  return (output.empty() || output == "-" || output == "/dev/stdout") &&
         !(fstat(1, &status) == 0 && S_ISREG(status.st_mode));
}

/// By MPI this time, and so beyond doubt.
bool all_have_the_job(io::Communicator& communicator, const std::string& job) {
  std::string first = job;
  communicator.broadcast(first);
  std::uint64_t others = first == job ? 0 : 1;
  communicator.sum({&others, 1});
  return others == 0;
}

}  // namespace

std::unique_ptr<io::Communicator> choose_communicator(const std::string& command, const Settings& settings,
                                                      const StartMpi& start_mpi) {
  auto alone = std::make_unique<io::Communicator>();
  const bool have_met = std::getenv(ranks_have_met) != nullptr;
  const std::optional<Launch> launch = settings.no_mpi ? std::nullopt : own_launch();
  if (!launch) return alone;
  if (is_collected(settings.output)) {
    throw InputError(
        "several MPI ranks would mix their rows on standard output; add -o FILE (HDF5, for one file from all), or "
        "--no-mpi");
  }
  const bool has_mesh = command == "eval" && io::is_mesh(settings.arguments.at(0));
  if (has_mesh || io::is_stream(settings.output) || output_format(settings) != "hdf5") return alone;

  const std::filesystem::path output = std::filesystem::weakly_canonical(std::filesystem::absolute(settings.output));
  const std::uint64_t job = fingerprint(command, settings, output);
  switch (have_met ? Verdict::same_job : rendezvous(*launch, output, job)) {
    case Verdict::same_output:
      throw InputError(
          fmt::format("{}: several MPI ranks were given different jobs for this one file", settings.output));
    case Verdict::not_all_came:
      fmt::print(stderr,
                 "helmflash: not every rank came with this job, so rank {} does it alone; --no-mpi saves the wait\n",
                 launch->rank);
      return alone;
    case Verdict::other_jobs: return alone;
    // With no rendezvous to be had, only MPI itself can compare the jobs.
    case Verdict::no_locks:
    case Verdict::same_job: break;
  }
  setenv(ranks_have_met, "1", 1);
  std::unique_ptr<io::Communicator> communicator = start_mpi();
  if (!all_have_the_job(*communicator, std::to_string(job)))
    throw InputError("the MPI ranks were given different jobs; with --no-mpi each does its own");
  return communicator;
}

}  // namespace helmflash::cli
