// Whether an MPI launcher started this process, as far as can be told without starting MPI.
#pragma once

#include <optional>
#include <string>

namespace helmflash::cli {

struct Launch {
  int rank, size;
  std::string run;  ///< Tells this run of the launcher from others, or is empty: MPICH's does not name its runs.
};

/// Set if Open MPI's, MPICH's or Slurm's launcher started this command as one of several ranks, by itself or through a
/// wrapper such as `time`. Not for a command that a rank's script calls: a rank can start MPI only once, and the script
/// may need that for something else.
std::optional<Launch> own_launch();

}  // namespace helmflash::cli
