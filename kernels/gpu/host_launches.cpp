#include <helmflash/core/error.hpp>
#include <helmflash/kernels/gpu/host_launches.hpp>
#include <helmflash/kernels/gpu/launches.hpp>

namespace helmflash::detail {
namespace {

template <class Kernel>
void run_row(const DeviceBatch& batch, std::ptrdiff_t row) {
  batch.status_of(row) = Kernel::run(batch, row);
}

}  // namespace

struct HostLaunches::Recorder {
  static constexpr bool for_device = false;
  HostLaunches& list;

  template <class Kernel>
  void all() const {
    list.launches_[list.count_++] = {run_row<Kernel>, std::nullopt};
  }

  template <class Kernel>
  void waiting(Status mark) const {
    list.launches_[list.count_++] = {run_row<Kernel>, mark};
  }
};

HostLaunches::HostLaunches(const Model& model, const DeviceBatch& batch) {
  Launches(Recorder{*this}, model, batch).run();
}

DeviceBatch device_batch_for(const Query& query, bool holds_float, const Property* properties, int count) {
  if (count > max_kernel_columns) throw InputError("one call on a device takes at most 64 properties");
  DeviceBatch batch{query, holds_float, nullptr, nullptr, nullptr, nullptr, 1, 1, 1, 0, 1, count, {}};
  std::copy_n(properties, count, batch.properties);
  return batch;
}

}  // namespace helmflash::detail
