// Host arrays through a device: chunks alternate between two streams, so that one chunk's copies
// overlap the other's kernel.
#pragma once

#include <algorithm>
#include <helmflash/core/error.hpp>
#include <helmflash/kernels/cpu/kokkos_compat.hpp>
#include <helmflash/kernels/cpu/tile.hpp>
#include <helmflash/kernels/gpu/pointwise_kernel.hpp>

namespace helmflash::detail {

template <class Space>
class Stage {
 public:
  Stage(const Space& space, const Batch& batch, std::size_t capacity)
      : space_(space), batch_(batch), capacity_(capacity) {
    allocate(host_, "helmflash::staging");
    allocate(device_, "helmflash::chunk");
  }

  /// Queues the copy in, the kernel and the copy out, and returns at once.
  void submit(const Query& query, std::size_t begin, std::size_t rows) {
    begin_ = begin;
    rows_ = rows;
    std::copy_n(batch_.x + begin, rows, host_.x.data());
    std::copy_n(batch_.y + begin, rows, host_.y.data());
    Kokkos::deep_copy(space_, device_.x, host_.x);
    Kokkos::deep_copy(space_, device_.y, host_.y);
    launch_pointwise(space_, query, rows, device_.x, device_.y, batch_.properties, batch_.column_count, device_.out,
                     device_.status);
    Kokkos::deep_copy(space_, host_.out, device_.out);
    Kokkos::deep_copy(space_, host_.status, device_.status);
  }

  /// Waits for the last chunk submitted and hands it to the caller's arrays.
  void collect() {
    space_.fence();
    for (int c = 0; c < batch_.column_count; ++c) std::copy_n(&host_.out(0, c), rows_, batch_.columns[c] + begin_);
    std::copy_n(host_.status.data(), rows_, batch_.status + begin_);
    rows_ = 0;
  }

 private:
  template <class Memory>
  struct Arrays {
    Kokkos::View<double*, Kokkos::LayoutLeft, Memory> x, y;
    Kokkos::View<double**, Kokkos::LayoutLeft, Memory> out;
    Kokkos::View<Status*, Kokkos::LayoutLeft, Memory> status;
  };

  template <class Memory>
  void allocate(Arrays<Memory>& arrays, const std::string& label) {
    const auto bare = Kokkos::view_alloc(Kokkos::WithoutInitializing, label);
    arrays = {decltype(arrays.x)(bare, capacity_), decltype(arrays.y)(bare, capacity_),
              decltype(arrays.out)(bare, capacity_, batch_.column_count), decltype(arrays.status)(bare, capacity_)};
  }

  Space space_;
  const Batch& batch_;
  std::size_t capacity_, begin_ = 0, rows_ = 0;
  Arrays<PinnedSpace> host_;
  Arrays<typename Space::memory_space> device_;
};

template <class Space>
void run_staged(const Space& space, const Batch& batch, std::size_t count, std::size_t chunk) {
  if (count == 0) return;
  if (batch.column_count > max_kernel_columns) throw InputError("one call on a device takes at most 64 properties");
  const auto model = upload<typename Space::memory_space>(space, batch.query.equation.model);
  const auto guesses = upload<typename Space::memory_space>(space, batch.query.equation.guesses);
  Query query = batch.query;
  query.equation = equation_in(model.data(), guesses.data(), query.equation.inputs);

  chunk = std::min(chunk, count);
  const auto streams = two_streams(space);
  Stage<Space> stages[2] = {{streams[0], batch, chunk}, {streams[1], batch, chunk}};
  for (std::size_t begin = 0; begin < count; begin += chunk) {
    Stage<Space>& stage = stages[begin / chunk % 2];
    stage.collect();
    stage.submit(query, begin, std::min(chunk, count - begin));
  }
  for (Stage<Space>& stage : stages) stage.collect();
}

}  // namespace helmflash::detail
