// Points are regrouped between stages, so that every pack is full of lanes that need the same work:
//   sort -> one phase, first attempt -> further attempts -> two phases -> left over
#include <helmflash/kernels/cpu/tile.hpp>
#include <helmflash/kernels/flash/two_phase_flash.hpp>
#include <helmflash/kernels/physics/properties.hpp>
#include <helmflash/kernels/simd/math.hpp>

namespace helmflash::detail {
namespace {

using simd::Pack;
using Lanes = std::uint32_t;  // One bit a lane.

constexpr int width = simd::lanes<Pack>;
constexpr int block_size = 96 / width;  // Packs.
constexpr Lanes all_lanes = Lanes(-1) >> unsigned(32 - width);

Lanes first_lanes(int count) { return count >= width ? all_lanes : (Lanes{1} << unsigned(count)) - 1; }

template <class Function>
HELMFLASH_INLINE void for_each_lane(Lanes lanes, const Function& f) {
  for (; lanes != 0; lanes &= lanes - 1) f(__builtin_ctz(lanes));
}

HELMFLASH_INLINE Pack loaded(const double* from) {
  Pack pack;
  load(from, pack);
  return pack;
}

/// A pack's worth of points: where their inputs are, and which rows of the tile they fill.
struct Work {
  const double* x;
  const double* y;
  const int* index;  ///< Null for consecutive rows from `first`.
  int first;
  Lanes lanes;

  int row(int lane) const { return index != nullptr ? index[lane] : first + lane; }
};

struct Queue {
  alignas(64) double x[tile_size + width];
  alignas(64) double y[tile_size + width];
  int index[tile_size + width];
  int count = 0;

  HELMFLASH_INLINE void push(const Work& from, Lanes lanes) {
    int end = count;
    for_each_lane(lanes, [&](int lane) HELMFLASH_LAMBDA {
      x[end] = from.x[lane];
      y[end] = from.y[lane];
      index[end++] = from.row(lane);
    });
    count = end;
  }

  /// Empties the queue pack by pack; f may push points back, behind those that it has read.
  template <class Function>
  HELMFLASH_INLINE void drain(const Function& f) {
    const int total = count;
    count = 0;
    if (total == 0) return;
    for (int i = total; i % width != 0; ++i) {
      x[i] = x[total - 1];
      y[i] = y[total - 1];
    }
    for (int i = 0; i < total; i += width) f(Work{x + i, y + i, index + i, i, first_lanes(total - i)});
  }
};

class Tile {
 public:
  Tile(const Batch& batch, std::size_t begin, Leftover* leftovers)
      : batch_(batch), query_(batch.query), begin_(begin), leftovers_(leftovers) {}

  int run(int count) {
    __builtin_memset(batch_.status + begin_, int(Status::ok), std::size_t(count));
    for (int first = 0; first < count; first += width) sort(first, count - first);
    single_phase_.drain([&](const Work& work) { add(work); });
    flush();
    for (round_ = 1; round_ < max_attempts && unfinished_.count > 0; ++round_) resume();
    two_phase_.drain([&](const Work& work) {
      State<Pack>& state = attempts_[0].state;
      const Mask<Pack> done = dome_attempt(query_, loaded(work.x), loaded(work.y), state);
      leave(work, work.lanes & ~write(work, lane_bits(done), state));
    });
    return leftover_count_;
  }

 private:
  void sort(int first, int remaining) {
    Work work{batch_.x + begin_ + first, batch_.y + begin_ + first, nullptr, first, first_lanes(remaining)};
    if (remaining < width) {
      for (int lane = 0; lane < width; ++lane) {
        last_x_[lane] = work.x[lane < remaining ? lane : 0];
        last_y_[lane] = work.y[lane < remaining ? lane : 0];
      }
      work.x = last_x_;
      work.y = last_y_;
    }
    const Lanes dome = can_be_two_phase(query_)
                           ? work.lanes & lane_bits(looks_two_phase(query_.equation, loaded(work.x), loaded(work.y)))
                           : 0;
    two_phase_.push(work, dome);
    work.lanes &= ~dome;
    // A nearly full pack is cheaper to run where it lies than to regroup and scatter.
    if (__builtin_popcount(dome) <= width / 8) {
      add(work);
    } else {
      single_phase_.push(work, work.lanes);
    }
  }

  void add(const Work& work) {
    block_[block_count_++] = work;
    if (block_count_ == block_size) flush();
  }

  /// One attempt for each pack of the block, stage by stage. Together the stages overflow the CPU's cache of
  /// decoded instructions; by itself each fits, and runs a quarter faster.
  __attribute__((noinline)) void flush() {
    const int count = block_count_;
    block_count_ = 0;
    for (int k = 0; k < count; ++k) {
      const Work& work = block_[k];
      if (round_ == 0) {
        start_attempt(query_, loaded(work.x), loaded(work.y), attempts_[k]);
      } else {
        attempts_[k].at = {loaded(T_ + work.first), loaded(rho_ + work.first)};
      }
    }
    for (int k = 0; k < count; ++k) {
      if (round_ == 0) prefetch_rows(begin_ + block_[k].row(0));
      evaluate(query_, isotherm_, attempts_[k]);
    }
    for (int k = 0; k < count; ++k) {
      conclude(query_, loaded(block_[k].x), loaded(block_[k].y), attempts_[k]);
      route(block_[k], attempts_[k]);
    }
  }

  /// This pack's outputs and the next block's inputs arrive while the equation is evaluated.
  HELMFLASH_INLINE void prefetch_rows(std::size_t row) const {
    constexpr int per_line = 8;
    constexpr int ahead = 2 * block_size * width;
    for (int lane = 0; lane < width; lane += per_line) {
      __builtin_prefetch(batch_.x + row + lane + ahead);
      __builtin_prefetch(batch_.y + row + lane + ahead);
      for (int c = 0; c < batch_.column_count; ++c) __builtin_prefetch(batch_.columns[c] + row + lane, 1);
    }
  }

  void resume() {
    for (int i = unfinished_.count; i % width != 0; ++i) {
      T_[i] = T_[i - 1];
      rho_[i] = rho_[i - 1];
    }
    unfinished_.drain([&](const Work& work) { add(work); });
    flush();
  }

  /// Writes the lanes that are done, and queues the rest.
  void route(const Work& work, const Attempt<Pack>& attempt) {
    const Lanes open = work.lanes & ~write(work, lane_bits(attempt.done), attempt.state);
    if (open == 0) return;
    const Lanes retry = round_ + 1 < max_attempts ? open & lane_bits(attempt.retry) : 0;
    if (can_be_two_phase(query_)) {
      two_phase_.push(work, open & ~retry);
    } else {
      leave(work, open & ~retry);
    }
    if (retry == 0) return;
    double T[width];
    double rho[width];
    store(attempt.at.T, T);
    store(attempt.at.rho, rho);
    int end = unfinished_.count;
    for_each_lane(retry, [&](int lane) HELMFLASH_LAMBDA {
      T_[end] = T[lane];
      rho_[end++] = rho[lane];
    });
    unfinished_.push(work, retry);
  }

  void leave(const Work& work, Lanes lanes) {
    for_each_lane(lanes, [&](int lane) HELMFLASH_LAMBDA {
      leftovers_[leftover_count_++] = {work.x[lane], work.y[lane], work.row(lane)};
    });
  }

  /// Returns the lanes whose rows are now final. Other rows of the pack may get values too; a later stage
  /// overwrites them.
  __attribute__((noinline)) Lanes write(const Work& work, Lanes done, const State<Pack>& state) {
    done &= work.lanes;
    if (done == 0) return 0;

    Properties<Pack> value_of(*query_.equation.model, state, isotherm_);
    const bool in_place = work.index == nullptr && work.x == batch_.x + begin_ + work.first;
    for (int c = 0; c < batch_.column_count; ++c) {
      const Pack value = value_of(batch_.properties[c]);
      if (is_transport(batch_.properties[c]) && !state.two_phase) done &= lane_bits(value > 0.0);
      double* column = batch_.columns[c] + begin_;
      if (in_place) {
        store(value, column + work.first);
        continue;
      }
      double values[width];
      store(value, values);
      if (work.lanes == all_lanes) {
        HELMFLASH_UNROLL
        for (int lane = 0; lane < width; ++lane) column[work.index[lane]] = values[lane];
      } else {
        for_each_lane(done, [&](int lane) HELMFLASH_LAMBDA { column[work.row(lane)] = values[lane]; });
      }
    }
    if (query_.options.extrapolate) {
      for_each_lane(done & lane_bits(state.extrapolated),
                    [&](int lane) HELMFLASH_LAMBDA { batch_.status[begin_ + work.row(lane)] = Status::extrapolated; });
    }
    return done;
  }

  const Batch& batch_;
  const Query query_;
  std::size_t begin_;
  Leftover* leftovers_;
  int leftover_count_ = 0;
  Isotherm<Pack> isotherm_;
  int round_ = 0, block_count_ = 0;
  Work block_[block_size];
  Attempt<Pack> attempts_[block_size];
  double last_x_[width], last_y_[width];  // A short last pack, filled up.
  Queue single_phase_, unfinished_, two_phase_;
  alignas(64) double T_[tile_size + width];  // The iterates of `unfinished_`.
  alignas(64) double rho_[tile_size + width];
};

}  // namespace

int HELMFLASH_TILE_KERNEL(const Batch& batch, std::size_t begin, int count, Leftover* leftovers) {
  Tile tile(batch, begin, leftovers);
  return tile.run(count);
}

}  // namespace helmflash::detail
