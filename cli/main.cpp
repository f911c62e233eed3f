#include <unistd.h>

#include <filesystem>
#include <helmflash/cli/settings.hpp>

int main(int argc, char** argv) {
  // MPI lives in a program of its own, so that a plain run neither needs nor loads it.
  return helmflash::cli::run(argc, argv, [argv]() -> std::unique_ptr<helmflash::io::Communicator> {
    std::error_code ignored;
    const std::string parallel = std::filesystem::read_symlink("/proc/self/exe", ignored).string() + "-mpi";
    execv(parallel.c_str(), argv);
    throw helmflash::InputError(
        "started on several MPI ranks, but built without MPI and parallel HDF5; with --no-mpi each does the whole job");
  });
}
