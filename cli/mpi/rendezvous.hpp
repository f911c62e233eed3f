// Ranks compare their jobs before they start MPI, because starting it waits for ever for a rank that has other work.
#pragma once

#include <cstdint>
#include <filesystem>
#include <helmflash/cli/mpi/launcher.hpp>

namespace helmflash::cli {

enum class Verdict {
  same_job,     ///< Every rank came with this job, and every rank gets this verdict.
  other_jobs,   ///< Another rank has another job, for another file.
  same_output,  ///< Another rank has another job for this very file.
  not_all_came,
  no_locks  ///< The folder's file system cannot host a rendezvous.
};

/// Meets in a small file beside `output`, which the last to leave removes. Waits some seconds at most.
Verdict rendezvous(const Launch& launch, const std::filesystem::path& output, std::uint64_t job);

}  // namespace helmflash::cli
