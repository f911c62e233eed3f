// Where a tile's states wait for the step that they need next, and which step goes first.
#pragma once

#include <helmflash/kernels/cpu/block/block.hpp>
#include <helmflash/kernels/cpu/block/indices.hpp>

namespace helmflash::detail::inline HELMFLASH_ISA {

/// Rows that need the same step. The queue is served whenever it holds a whole block, so it stays small.
class Queue {
 public:
  static constexpr int capacity = 2 * block_size<float>;

  HELMFLASH_INLINE int size() const { return size_; }

  /// Calls also(place, lane) for each row added. `rows` may be the ones last taken.
  template <class Also>
  HELMFLASH_INLINE void push(const BlockIndices& rows, const Lanes& lanes, const Also& also) {
    int end = size_;
    const BlockIndices from = rows;
    lanes.for_each([&](int lane) HELMFLASH_LAMBDA {
      also(end, lane);
      index_[end++] = from[lane];
    });
    size_ = end;
  }

  HELMFLASH_STAGE void push(const BlockIndices& rows, const Lanes& lanes) {
    const auto nothing = [](int /*place*/, int /*lane*/) HELMFLASH_LAMBDA {};
    // The common case, with no test in its loop.
    rows.index == nullptr&& rows.backfill == nullptr ? push({nullptr, rows.first, rows.count}, lanes, nothing)
                                                     : push(rows, lanes, nothing);
  }

  /// The last rows pushed. Their places start at `first`.
  HELMFLASH_INLINE BlockIndices take(int most) {
    const int count = size_ < most ? size_ : most;
    size_ -= count;
    return {index_ + size_, size_, count};
  }

 private:
  int size_ = 0;
  int index_[capacity];
};

/// Rows that wait for their first attempt in one phase.
struct Waiting : Queue {
  float lightness[capacity];
};

/// Rows that wait for a further attempt, with the iterates that they have reached.
template <class S>
struct Unfinished : Queue {
  S T[capacity], rho[capacity];
  int attempts[capacity];  ///< Counted only in double, since float gets just one further attempt.

  /// `earlier` counts each lane's attempts before the one that has ended; null for none.
  template <class From>
  HELMFLASH_INLINE void push_iterates(const BlockIndices& rows, const Lanes& lanes, const Variables<From>& at,
                                      const int* earlier) {
    push(rows, lanes, [&](int place, int lane) HELMFLASH_LAMBDA {
      T[place] = at.T.lane[lane];
      rho[place] = at.rho.lane[lane];
      if constexpr (std::is_same_v<S, double>) attempts[place] = earlier != nullptr ? earlier[lane] + 1 : 1;
    });
  }
};

/// A step passes its unfinished states only to later steps, except that `retry` may also pass them to itself.
enum class Step { first_in_float, retry_in_float, dome_in_float, first, retry, dome, none };

struct Queues {
  Waiting first_in_float, first;
  Unfinished<float> retry_in_float;
  Unfinished<double> retry;
  Queue dome_in_float, dome;

  /// The latest step that has a whole block waiting, so that no queue overflows.
  HELMFLASH_INLINE Step with_a_block() const {
    if (dome.size() >= block_size<double>) return Step::dome;
    if (retry.size() >= block_size<double>) return Step::retry;
    if (first.size() >= block_size<double>) return Step::first;
    if (dome_in_float.size() >= block_size<float>) return Step::dome_in_float;
    if (retry_in_float.size() >= block_size<float>) return Step::retry_in_float;
    return first_in_float.size() >= block_size<float> ? Step::first_in_float : Step::none;
  }

  /// The same; or else the earliest that has any state, so that what it leaves can join the later ones.
  HELMFLASH_INLINE Step with_a_state() const {
    if (const Step whole = with_a_block(); whole != Step::none) return whole;
    if (first_in_float.size() > 0) return Step::first_in_float;
    if (retry_in_float.size() > 0) return Step::retry_in_float;
    if (dome_in_float.size() > 0) return Step::dome_in_float;
    if (first.size() > 0) return Step::first;
    if (retry.size() > 0) return Step::retry;
    return dome.size() > 0 ? Step::dome : Step::none;
  }
};

}  // namespace helmflash::detail::inline HELMFLASH_ISA
