// Copies a block's inputs from the caller's arrays, and its columns back to them.
#pragma once

#include <helmflash/kernels/cpu/block/block.hpp>
#include <helmflash/kernels/cpu/block/indices.hpp>

namespace helmflash::detail::inline HELMFLASH_ISA {

template <class From, class S>
HELMFLASH_STAGE void read_rows(const From* __restrict from, const BlockIndices& given, LaneArray<S>& __restrict to) {
  const BlockIndices rows = given;
  const int padded = rows.padded<S>();
  if (rows.count < padded) {
    to.set(padded - granule<S>,
           SeriesPack<S>(from[rows.index != nullptr ? rows.index[rows.count - 1] : rows.first + rows.count - 1]));
    if (rows.count == 1) return;
  }
  if (rows.index != nullptr) {
#pragma GCC unroll 4
    for (int lane = 0; lane < rows.count; ++lane) to.lane[lane] = from[rows.index[lane]];
  } else if (rows.count == padded && std::is_same_v<From, S>) {
    using Real = SeriesPack<From>;
    for_each_pack<Real>(padded, [&](int i) HELMFLASH_LAMBDA {
      Real::load(from + rows.first + i).store(reinterpret_cast<From*>(to.lane) + i);
    });
  } else if (rows.count == padded) {
    convert(from + rows.first, to.lane, padded);
  } else {
    for (int lane = 0; lane < rows.count; ++lane) to.lane[lane] = from[rows.first + lane];
  }
}

/// Copies and narrows in one pass.
HELMFLASH_STAGE inline void read_twice(const double* __restrict from, LaneArray<double>& __restrict full,
                                       LaneArray<float>& __restrict narrow, int count) {
  for_each_register(count, [&](int i) HELMFLASH_LAMBDA {
    const auto values = load_vector(from + i);
    store_vector(values, full.lane + i);
    store_converted(values, narrow.lane + i);
  });
}

template <class S, class To>
HELMFLASH_STAGE void write_rows(const S* __restrict from, const BlockIndices& given, To* __restrict to) {
  const BlockIndices rows = given;
  if (rows.index != nullptr) {
#pragma GCC unroll 4
    for (int lane = 0; lane < rows.count; ++lane) to[rows.index[lane]] = To(from[lane]);
  } else if (rows.count == rows.padded<S>()) {
    convert(from, to + rows.first, rows.count);
  } else {
    for (int lane = 0; lane < rows.count; ++lane) to[rows.first + lane] = To(from[lane]);
  }
}

template <class S, class To>
HELMFLASH_STAGE void write_backfilled(const S* from, const BackfilledLanes& backfill, To* to) {
#pragma GCC unroll 4
  for (int k = 0; k < backfill.count; ++k) to[backfill.row[k]] = To(from[backfill.lane[k]]);
}

/// A tile's part of the batch's arrays.
class BatchArrays {
 public:
  HELMFLASH_INLINE BatchArrays(const Batch& batch, std::size_t begin) : batch_(batch), begin_(begin) {}

  template <class S>
  HELMFLASH_INLINE void read(const BlockIndices& rows, Variables<S>& to) const {
    const Inputs inputs = batch_.query.equation.inputs;
    with_elements<S>(batch_.x, [&](const auto* from) HELMFLASH_LAMBDA { read_rows(from, rows, to.x(inputs)); });
    with_elements<S>(batch_.y, [&](const auto* from) HELMFLASH_LAMBDA { read_rows(from, rows, to.y(inputs)); });
  }

  /// The same in both precisions, for a block of doubles that `takes_in_place`.
  HELMFLASH_INLINE void read_whole(const BlockIndices& rows, Variables<double>& full, Variables<float>& narrow) const {
    const Inputs inputs = batch_.query.equation.inputs;
    const std::size_t first = begin_ + rows.first;
    read_twice(static_cast<const double*>(batch_.x) + first, full.x(inputs), narrow.x(inputs), rows.count);
    read_twice(static_cast<const double*>(batch_.y) + first, full.y(inputs), narrow.y(inputs), rows.count);
  }

  /// Whether a stage can write a block's part of a column directly. Either way every row of the block is written: those
  /// that are not done are written again later.
  template <class S>
  HELMFLASH_INLINE bool takes_in_place(const BlockIndices& rows) const {
    return rows.index == nullptr && rows.count == rows.padded<S>() && batch_.holds_float == std::is_same_v<S, float>;
  }

  template <class S>
  HELMFLASH_INLINE S* place(int column, const BlockIndices& rows) const {
    return static_cast<S*>(batch_.columns[column]) + begin_ + rows.first;
  }

  /// Completes a column, whether or not `values` is already in place.
  template <class S>
  HELMFLASH_INLINE void write(int column, const BlockIndices& rows, const S* values) const {
    with_elements<S>(batch_.columns[column], [&](auto* to) HELMFLASH_LAMBDA {
      if (values != static_cast<const void*>(to + rows.first)) write_rows(values, rows, to);
      if (rows.backfill != nullptr) write_backfilled(values, *rows.backfill, to);
    });
  }

  /// Puts the inputs of the backfilled rows in their lanes.
  template <class S>
  HELMFLASH_INLINE void read(const BackfilledLanes& backfill, Variables<S>& to) const {
    LaneArray<S>& x = to.x(batch_.query.equation.inputs);
    LaneArray<S>& y = to.y(batch_.query.equation.inputs);
    with_elements<S>(batch_.x, [&](const auto* all_x) HELMFLASH_LAMBDA {
      const auto* all_y = static_cast<decltype(all_x)>(batch_.y) + begin_;
      for (int k = 0; k < backfill.count; ++k) {
        x.lane[backfill.lane[k]] = S(all_x[backfill.row[k]]);
        y.lane[backfill.lane[k]] = S(all_y[backfill.row[k]]);
      }
    });
  }

  HELMFLASH_INLINE void write_one(int column, int row, double value) const {
    batch_.write(column, begin_ + row, value);
  }

  HELMFLASH_INLINE Status& status(int row) const { return batch_.status[begin_ + row]; }

 private:
  /// Calls use(the tile's first element). Only floats are ever worked on in float.
  template <class S, class Void, class Use>
  HELMFLASH_INLINE void with_elements(Void* array, const Use& use) const {
    constexpr bool is_const = std::is_const_v<Void>;
    if (std::is_same_v<S, float> || batch_.holds_float)
      return use(static_cast<std::conditional_t<is_const, const float, float>*>(array) + begin_);
    if constexpr (std::is_same_v<S, double>)
      use(static_cast<std::conditional_t<is_const, const double, double>*>(array) + begin_);
  }

  const Batch& batch_;
  std::size_t begin_;
};

}  // namespace helmflash::detail::inline HELMFLASH_ISA
