// Which of a batch's rows a block holds.
#pragma once

#include <helmflash/kernels/cpu/block/lanes.hpp>

namespace helmflash::detail::inline HELMFLASH_ISA {

/// In a block of consecutive rows, some rows need other work and go to a queue. Waiting rows then fill their lanes.
struct BackfilledLanes {
  int count;
  int lane[block_size<float>], row[block_size<float>];
  Lanes lanes;
  int row_in_lane[block_size<float>];
};

/// Rows are counted from the start of the tile.
struct BlockIndices {
  const int* index;  ///< Null for consecutive rows from `first`.
  int first;
  int count;
  const BackfilledLanes* backfill = nullptr;  ///< Only among consecutive rows.

  HELMFLASH_INLINE int operator[](int lane) const {
    return index != nullptr                                   ? index[lane]
           : backfill != nullptr && backfill->lanes.has(lane) ? backfill->row_in_lane[lane]
                                                              : first + lane;
  }

  template <class S>
  HELMFLASH_INLINE int padded() const {
    return (count + granule<S> - 1) / granule<S> * granule<S>;
  }
};

}  // namespace helmflash::detail::inline HELMFLASH_ISA
