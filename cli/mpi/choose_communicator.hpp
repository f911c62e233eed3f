// Whether this process shares its job with other MPI ranks.
#pragma once

#include <helmflash/cli/settings.hpp>

namespace helmflash::cli {

/// For a command that writes rows: the ranks' team if all were given this job, or else a team of one.
std::unique_ptr<io::Team> team_for(const std::string& command, const Settings& settings, const StartMpi& start_mpi);

}  // namespace helmflash::cli
