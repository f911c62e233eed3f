#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <helmflash/cli/settings.hpp>

namespace {

/// Whether Open MPI's, MPICH's or Slurm's launcher started several copies of this command.
bool is_one_of_several_ranks() {
  const auto exceeds_one = [](const char* name) {
    const char* value = std::getenv(name);
    return value != nullptr && std::strtol(value, nullptr, 10) > 1;
  };
  return exceeds_one("OMPI_COMM_WORLD_SIZE") || exceeds_one("PMI_SIZE") ||
         (std::getenv("PMIX_RANK") != nullptr && exceeds_one("SLURM_STEP_NUM_TASKS"));
}

}  // namespace

int main(int argc, char** argv) {
  // MPI lives in a program of its own, so that a plain run neither needs nor loads it.
  if (is_one_of_several_ranks()) {
    std::error_code ignored;
    const std::string parallel = std::filesystem::read_symlink("/proc/self/exe", ignored).string() + "-mpi";
    execv(parallel.c_str(), argv);
    std::fputs("helmflash: started on several MPI ranks, but built without MPI and parallel HDF5\n", stderr);
    return helmflash::cli::bad_usage;
  }
  helmflash::io::Team alone;
  return helmflash::cli::run(argc, argv, alone);
}
