// Which of a batch's rows a block holds.
#pragma once

#include <helmflash/kernels/cpu/block/lanes.hpp>

namespace helmflash::detail::inline HELMFLASH_ISA {

/// The lanes of a block of consecutive rows that are lent to other rows, because their own need other work.
struct Guests {
  int count;
  int lane[block_size<float>], row[block_size<float>];
  Lanes lanes;
  int row_in_lane[block_size<float>];
};

/// Rows are counted from the start of the tile.
struct Rows {
  const int* index;  ///< Null for consecutive rows from `first`.
  int first;
  int count;
  const Guests* guests = nullptr;  ///< Only among consecutive rows.

  HELMFLASH_INLINE int operator[](int lane) const {
    return index != nullptr                               ? index[lane]
           : guests != nullptr && guests->lanes.has(lane) ? guests->row_in_lane[lane]
                                                          : first + lane;
  }

  template <class S>
  HELMFLASH_INLINE int padded() const {
    return (count + granule<S> - 1) / granule<S> * granule<S>;
  }
};

}  // namespace helmflash::detail::inline HELMFLASH_ISA
