// Host arrays through a device: chunks alternate between two streams, so that one chunk's copies overlap the other's
// kernels. Tables and buffers stay on the device from call to call.
#pragma once

#include <algorithm>
#include <helmflash/kernels/gpu/launch.hpp>
#include <helmflash/kernels/gpu/upload.hpp>
#include <helmflash/kernels/runtime/kokkos_compat.hpp>
#include <list>

namespace helmflash::detail {

/// One stream, with its buffers on either side of the bus. Each holds x, y, the columns and the statuses, end to end.
class Stream {
 public:
  using Space = Kokkos::DefaultExecutionSpace;

  explicit Stream(const Space& space) : space_(space) {}

  /// Returns whether it had to allocate.
  bool reserve(const Batch& batch, std::size_t rows) {
    const std::size_t bytes = rows * ((2 + std::size_t(batch.column_count)) * batch.element_size() + sizeof(Status));
    if (bytes <= host_.size()) return false;
    host_ = decltype(host_)(Kokkos::view_alloc(Kokkos::WithoutInitializing, "helmflash::staging"), bytes);
    device_ = decltype(device_)(Kokkos::view_alloc(Kokkos::WithoutInitializing, "helmflash::chunk"), bytes);
    return true;
  }

  /// Queues the copy in, the kernels and the copy out, and returns at once.
  void submit(const Batch& batch, DeviceBatch on_device, std::size_t begin, std::size_t rows) {
    begin_ = begin;
    rows_ = rows;
    const std::size_t array = rows * batch.element_size();
    const std::size_t statuses = (2 + std::size_t(batch.column_count)) * array;
    std::copy_n(static_cast<const char*>(batch.x) + begin * batch.element_size(), array, host_.data());
    std::copy_n(static_cast<const char*>(batch.y) + begin * batch.element_size(), array, host_.data() + array);
    copy(device_, host_, {0, 2 * array});
    on_device.x = device_.data();
    on_device.y = device_.data() + array;
    on_device.out = device_.data() + 2 * array;
    on_device.status = reinterpret_cast<Status*>(device_.data() + statuses);
    on_device.column_stride = std::ptrdiff_t(rows);
    launch(space_, *batch.query.equation.model, on_device, rows);
    copy(host_, device_, {2 * array, statuses + rows});
  }

  bool is_busy() const { return rows_ > 0; }

  /// Waits for the chunk submitted and hands it to the caller's arrays.
  void collect(const Batch& batch) {
    if (!is_busy()) return;
    space_.fence();
    const std::size_t array = rows_ * batch.element_size();
    const char* from = host_.data() + 2 * array;
    for (int c = 0; c < batch.column_count; ++c, from += array)
      std::copy_n(from, array, static_cast<char*>(batch.columns[c]) + begin_ * batch.element_size());
    std::copy_n(from, rows_, reinterpret_cast<char*>(batch.status + begin_));
    rows_ = 0;
  }

  /// Forgets a chunk whose call has failed.
  void abandon() { rows_ = 0; }

 private:
  template <class To, class From>
  void copy(const To& to, const From& from, std::pair<std::size_t, std::size_t> bytes) const {
    Kokkos::deep_copy(space_, Kokkos::subview(to, bytes), Kokkos::subview(from, bytes));
  }

  Space space_;
  std::size_t begin_ = 0, rows_ = 0;
  Kokkos::View<char*, PinnedSpace> host_;
  Kokkos::View<char*, Space::memory_space> device_;
};

/// For one thread at a time. Like a View, it must be gone before Kokkos is finalised.
class Stager {
 public:
  using Space = Stream::Space;
  static constexpr std::size_t kept_tables = 32;

  /// What it has done so far.
  struct Counts {
    std::size_t uploads = 0, allocations = 0;
    std::size_t chunks = 0, overlapped_chunks = 0;  ///< The latter were submitted while the other stream was busy.
  };

  Stager() : Stager(two_streams(Space())) {}

  /// `fluid` tells one fluid's tables from another's. Their address cannot, for a later fluid may get the same.
  void run(const Batch& batch, std::uint64_t fluid, std::size_t count) {
    DeviceBatch on_device = device_batch_for(batch.query, batch.holds_float, batch.properties, batch.column_count);
    const Equation& equation = batch.query.equation;
    const char* model = resident(fluid, equation.model);
    on_device.query.equation = equation_in(model, resident(fluid, equation.guesses), equation.inputs);

    // At least four chunks, unless they would be too short to fill a device.
    const std::size_t chunk = std::clamp<std::size_t>((count + 3) / 4, std::size_t{1} << 14U, std::size_t{1} << 18U);
    for (Stream& stream : streams_) {
      stream.abandon();
      counts_.allocations += stream.reserve(batch, chunk) ? 1 : 0;
    }
    for (std::size_t begin = 0, turn = 0; begin < count; begin += chunk, turn = 1 - turn) {
      streams_[turn].collect(batch);
      streams_[turn].submit(batch, on_device, begin, std::min(chunk, count - begin));
      ++counts_.chunks;
      counts_.overlapped_chunks += streams_[1 - turn].is_busy() ? 1 : 0;
    }
    for (Stream& stream : streams_) stream.collect(batch);
  }

  const Counts& counts() const { return counts_; }

 private:
  struct Table {
    std::uint64_t fluid;
    const void* source;
    Kokkos::View<char*, Space::memory_space> copy;
  };

  explicit Stager(const std::array<Space, 2>& spaces) : streams_{Stream(spaces[0]), Stream(spaces[1])} {}

  /// The table that has gone unused the longest makes room.
  template <class Source>
  const char* resident(std::uint64_t fluid, const Source* source) {
    if (source == nullptr) return nullptr;
    const auto found = std::find_if(tables_.begin(), tables_.end(),
                                    [&](const Table& table) { return table.fluid == fluid && table.source == source; });
    if (found != tables_.end()) {
      tables_.splice(tables_.begin(), tables_, found);
    } else {
      if (tables_.size() == kept_tables) tables_.pop_back();
      tables_.push_front({fluid, source, upload<Space::memory_space>(Space(), source)});
      ++counts_.uploads;
    }
    return tables_.front().copy.data();
  }

  std::array<Stream, 2> streams_;
  std::list<Table> tables_;
  Counts counts_;
};

}  // namespace helmflash::detail
