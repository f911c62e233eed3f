// The GPU's kernels as plain functions, compiled once for everything that runs them on the host.
#pragma once

#include <helmflash/kernels/gpu/kernels.hpp>
#include <optional>

namespace helmflash::detail {

using HostKernel = void (*)(const DeviceBatch&, std::ptrdiff_t row);

/// One call's launches, in order. Only the query, the precision and the properties of `batch` matter.
class HostLaunches {
 public:
  struct Launch {
    HostKernel kernel;
    std::optional<Status> mark;  ///< The status of the rows that it takes; none for all rows.
  };

  HostLaunches(const Model& model, const DeviceBatch& batch);

  const Launch* begin() const { return launches_; }
  const Launch* end() const { return launches_ + count_; }

 private:
  struct Recorder;
  Launch launches_[4] = {};
  int count_ = 0;
};

}  // namespace helmflash::detail
