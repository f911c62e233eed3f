// Whether this process shares its job with other MPI ranks.
#pragma once

#include <helmflash/cli/settings.hpp>

namespace helmflash::cli {

/// For a command that writes rows: all ranks if all were given this job, or else this process alone.
std::unique_ptr<io::Communicator> choose_communicator(const std::string& command, const Settings& settings,
                                                      const StartMpi& start_mpi);

}  // namespace helmflash::cli
