#include <unistd.h>

#include <cstdlib>
#include <fstream>
#include <helmflash/cli/mpi/launcher.hpp>
#include <sstream>

namespace helmflash::cli {
namespace {

std::string from_environment(const char* name) {
  const char* value = std::getenv(name);
  return value != nullptr ? value : "";
}

/// One of a process's files in /proc; empty if it is not ours to read, as a launcher's daemon may not be.
std::string process_file(int process, const char* name) {
  std::ostringstream text;
  text << std::ifstream("/proc/" + std::to_string(process) + "/" + name).rdbuf();
  return text.str();
}

int parent_of(int process) {
  const std::string status = process_file(process, "status");
  const std::size_t at = status.find("\nPPid:");
  return at == std::string::npos ? 0 : std::atoi(&status[at + 6]);
}

/// An ancestor that has the rank's variable is the rank itself. It is only a wrapper if its arguments end with our
/// whole command; a script may merely pass its own on.
bool is_called_by_a_script(const char* rank_variable) {
  const std::string setting = '\0' + std::string(rank_variable) + "=" + from_environment(rank_variable) + '\0';
  const std::string ours = process_file(getpid(), "cmdline");
  const std::string arguments = ours.substr(std::min(ours.find('\0'), ours.size()));
  for (int process = getppid(); process > 1; process = parent_of(process)) {
    if (('\0' + process_file(process, "environ")).find(setting) == std::string::npos) return false;
    const std::string theirs = process_file(process, "cmdline");
    if (!theirs.ends_with(arguments)) return true;
    const std::string before = theirs.substr(0, theirs.size() - arguments.size());
    const std::string program = before.substr(before.find_last_of(std::string("/\0", 2)) + 1);
    if (program != "helmflash" && program != "helmflash-mpi") return true;
  }
  return false;
}

}  // namespace

std::optional<Launch> own_launch() {
  constexpr const char* variables[][2] = {{"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"},
                                          {"PMI_RANK", "PMI_SIZE"},
                                          {"PMIX_RANK", "SLURM_STEP_NUM_TASKS"}};
  for (const auto& [rank, size] : variables) {
    if (from_environment(rank).empty()) continue;
    Launch launch{std::atoi(from_environment(rank).c_str()), std::atoi(from_environment(size).c_str()),
                  from_environment("PMIX_NAMESPACE")};
    // Hydra's ranks inherit the name of whatever job or step it runs in, and several of its runs may share that.
    if (std::string_view(rank) == "PMI_RANK") launch.run.clear();
    if (!launch.run.empty())
      launch.run += " " + from_environment("SLURM_JOB_ID") + " " + from_environment("SLURM_STEP_ID");
    if (launch.size > 1 && launch.rank >= 0 && launch.rank < launch.size)
      return is_called_by_a_script(rank) ? std::nullopt : std::optional(launch);
  }
  return std::nullopt;
}

}  // namespace helmflash::cli
