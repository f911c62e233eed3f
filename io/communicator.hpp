// The processes that share one job. This class is for one process alone; cli/mpi/main.cpp has MPI's.
#pragma once

#include <cstdint>
#include <span>
#include <string>

namespace helmflash::io {

class Communicator {
 public:
  virtual ~Communicator() = default;

  virtual int rank() const { return 0; }
  virtual int size() const { return 1; }
  /// Everyone gets rank 0's text.
  virtual void broadcast(std::string& /*text*/) {}
  /// Everyone gets the totals. It is also a barrier.
  virtual void sum(std::span<std::uint64_t> /*counts*/) {}
  /// Makes an HDF5 file access list open one file for all.
  virtual void share_file(std::int64_t /*access_list*/) {}
};

}  // namespace helmflash::io
