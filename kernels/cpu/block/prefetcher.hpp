// Spreads the next block's memory traffic between the stages, where it overlaps their arithmetic.
#pragma once

#include <helmflash/kernels/cpu/block/lane_array.hpp>
#include <helmflash/kernels/flash/batch.hpp>

namespace helmflash::detail::inline HELMFLASH_ISA {

class Prefetcher {
 public:
  /// Lists the inputs, and as many columns as a block has turns for.
  HELMFLASH_INLINE void list_arrays(const Batch& batch) {
    arrays_[0] = batch.x;
    arrays_[1] = batch.y;
    for (count_ = 2; count_ < turns && count_ - 2 < batch.column_count; ++count_)
      arrays_[count_] = batch.columns[count_ - 2];
  }

  /// At the block that lies so many bytes into each array.
  HELMFLASH_INLINE void aim(std::size_t bytes) {
    bytes_ = bytes;
    left_ = count_;
  }

  /// Asks the cache for that block of one more array.
  HELMFLASH_INLINE void take_turn() {
    if (left_ == 0) return;
    // As a number, because the block may lie past the array's end.
    const std::uintptr_t address = reinterpret_cast<std::uintptr_t>(arrays_[count_ - left_--]) + bytes_;
    unrolled<tuning.block_bytes / 64>([&](int line) HELMFLASH_LAMBDA {
      // NOLINTNEXTLINE(performance-no-int-to-ptr)
      __builtin_prefetch(reinterpret_cast<const void*>(address + std::uintptr_t{64} * line), 0, 2);
    });
  }

 private:
  static constexpr int turns = 8;
  const void* arrays_[turns];
  int count_ = 0, left_ = 0;
  std::size_t bytes_ = 0;
};

}  // namespace helmflash::detail::inline HELMFLASH_ISA
