// Regroups a tile's states in queues, so that all lanes of a block need the same work. A state goes this way until one
// step finishes it:
//   sort -> one phase or two in float -> one phase in double -> further attempts -> two phases -> safeguarded flash
#include <helmflash/kernels/cpu/block/queues.hpp>
#include <helmflash/kernels/cpu/packs/flush_to_zero.hpp>
#include <helmflash/kernels/cpu/stages/block_flash.hpp>
#include <helmflash/kernels/cpu/tile.hpp>

namespace helmflash::detail {
namespace {

class Tile : BlockFlash {
 public:
  Tile(const Batch& batch, std::size_t begin, int count)
      : BlockFlash(batch, begin, count),
        begin_(begin),
        in_float_(batch.holds_float && computes_in_float(model_, inputs_, batch.properties, batch.column_count)) {}

  void run() {
    __builtin_memset(&arrays_.status(0), int(Status::ok), std::size_t(count_));
    const int size = in_float_ ? block_size<float> : block_size<double>;
    if (count_ >= size) prefetcher_.list_arrays(batch_);
    for (int first = 0; first < count_; first += size) {
      const BlockIndices rows{nullptr, first, count_ - first < size ? count_ - first : size};
      if (rows.count == size) prefetcher_.aim((begin_ + first + size) * batch_.element_size());
      in_float_ ? sort<float>(rows) : sort<double>(rows);
      for (Step step; count_ > size && (step = queues_.with_a_block()) != Step::none;) serve(step);
    }
    for (Step step; (step = queues_.with_a_state()) != Step::none;) serve(step);
  }

 private:
  template <class S>
  Waiting& waiting() {
    return for_precision<S>(queues_.first_in_float, queues_.first);
  }

  HELMFLASH_STAGE void serve(Step step) {
    switch (step) {
      case Step::first_in_float: return start_regrouped<float>(queues_.first_in_float.take(block_size<float>));
      case Step::retry_in_float: return retry_in_float(queues_.retry_in_float.take(block_size<float>));
      case Step::dome_in_float: return solve_two_phase_in_float(queues_.dome_in_float.take(block_size<float>));
      case Step::first: return start_regrouped<double>(queues_.first.take(block_size<double>));
      case Step::retry: return retry(queues_.retry.take(block_size<double>));
      default: return solve_two_phase(queues_.dome.take(block_size<double>));
    }
  }

  /// Loads a block of consecutive rows, solves its states in one phase, and queues those that need other work.
  template <class S>
  void sort(const BlockIndices& rows) {
    const int count = rows.padded<S>();
    load<S>(rows);
    start_on_the_curve<S>(count);
    const Lanes all = Lanes::first(rows.count);
    Lanes two_phase;
    if (is_given(inputs_, Property::Q)) {
      two_phase = all & find_two_phase_by_quality(at_, count);
    } else if (inputs_ != Inputs::T_p) {
      const Lanes in_band = input_pair_.find_two_phase(query_.equation, float_guess_, count);
      if (can_be_two_phase(inputs_, query_.options.phase)) two_phase = all & in_band;
    }
    const Lanes dense = std::is_same_v<S, float> && is_given(inputs_, Property::rho)
                            ? all - two_phase - find_light(model_, float_guess_, count)
                            : Lanes();
    const Lanes holes = two_phase | dense;
    if (!holes.any()) return start<S>(rows, all);
    if (std::is_same_v<S, double> && !(all - holes).any()) return solve_loaded_two_phase(rows);
    const bool dome_in_float = std::is_same_v<S, float> && has_float_dome(inputs_);
    if (dome_in_float && !(all - two_phase).any()) return solve_loaded_two_phase_in_float(rows);

    // Gathering and scattering a state costs a quarter of its flash. So a block is solved in place, with waiting states
    // in the lanes that it leaves free. When too few states wait, its own join the queue for later blocks.
    Queue& queue = waiting<S>();
    const int hole_count = holes.count();
    if (hole_count <= queue.size() && hole_count <= rows.count / 2) {
      start<S>(with_backfill<S>(rows, holes, queue.take(hole_count)), all);
    } else if (hole_count <= rows.count / 16 || (count_ <= block_size<S> && hole_count < granule<S>)) {
      start<S>(rows, all - holes);
    } else {
      wait<S>(rows, all - holes);
    }
    (dome_in_float ? queues_.dome_in_float : queues_.dome).push(rows, two_phase);
    if (dense.any()) wait<double>(rows, dense);
  }

  /// Queues states for their first attempt in a precision.
  template <class S>
  HELMFLASH_STAGE void wait(const BlockIndices& rows, const Lanes& lanes) {
    if (!is_split_by_band(inputs_)) return waiting<S>().push(rows, lanes);
    float* lightness = waiting<S>().lightness;
    waiting<S>().push(rows, lanes, [&](int place, int lane) HELMFLASH_LAMBDA {
      lightness[place] = float_guess_.lightness.lane[lane];
    });
  }

  /// Loads the waiting states `backfill` into the `holes` of a loaded block.
  template <class S>
  BlockIndices with_backfill(BlockIndices rows, const Lanes& holes, const BlockIndices& backfill) {
    backfill_.lanes = holes;
    int k = 0;
    holes.for_each([&](int lane) HELMFLASH_LAMBDA {
      backfill_.lane[k] = lane;
      backfill_.row_in_lane[lane] = backfill_.row[k] = backfill.index[k];
      ++k;
    });
    backfill_.count = k;
    if (is_split_by_band(inputs_)) {
      const float* lightness = waiting<S>().lightness + backfill.first;
      for (int j = 0; j < k; ++j) float_guess_.lightness.lane[backfill_.lane[j]] = lightness[j];
    }
    arrays_.read(backfill_, variables<S>());
    narrow_inputs<S>(rows.padded<S>());
    start_on_the_curve<S>(rows.padded<S>());
    rows.backfill = &backfill_;
    return rows;
  }

  template <class S>
  void start_regrouped(const BlockIndices& rows) {
    load<S>(rows);
    if (is_split_by_band(inputs_))
      read_rows(waiting<S>().lightness, {nullptr, rows.first, rows.count}, float_guess_.lightness);
    start_on_the_curve<S>(rows.padded<S>());
    start<S>(rows, Lanes::first(rows.count));
  }

  /// The first attempt in one phase, for those lanes of a loaded block.
  template <class S>
  void start(const BlockIndices& rows, const Lanes& lanes) {
    if constexpr (std::is_same_v<S, float>) {
      [[maybe_unused]] const FlushToZero while_in_float;
      set_first_guess<S>(rows);
      const Lanes open = lanes - attempt_in_float(rows, lanes);
      if (!open.any()) return;
      const Lanes again =
          needs_guesses(inputs_) ? advance_iterates(query_.equation, open, float_guess_.at, float_block_) : Lanes();
      queues_.retry_in_float.push_iterates(rows, again, float_guess_.at, nullptr);
      if ((open - again).any()) wait<double>(rows, open - again);
    } else if (is_given(inputs_, Property::Q)) {
      give_up(rows, lanes - attempt_saturated(rows, lanes));
    } else {
      set_first_guess<S>(rows);
      attempt_and_requeue(rows, lanes, nullptr);
    }
  }

  template <class S>
  void load_iterates(const Unfinished<S>& queue, const BlockIndices& rows) {
    const int count = rows.padded<S>();
    load<S>(rows);
    const BlockIndices places{nullptr, rows.first, rows.count};
    read_rows(queue.T, places, variables<S>().T);
    read_rows(queue.rho, places, variables<S>().rho);
    if constexpr (std::is_same_v<S, double>) {
      convert(at_.T.lane, float_guess_.at.T.lane, count);
      convert(at_.rho.lane, float_guess_.at.rho.lane, count);
    }
    start_on_the_curve<S>(count);
  }

  void retry(const BlockIndices& rows) {
    load_iterates(queues_.retry, rows);
    attempt_and_requeue(rows, Lanes::first(rows.count), queues_.retry.attempts + rows.first);
  }

  /// One more Newton step in float. States that still miss continue in double from their last iterate.
  void retry_in_float(const BlockIndices& rows) {
    [[maybe_unused]] const FlushToZero while_in_float;
    load_iterates(queues_.retry_in_float, rows);
    const Lanes all = Lanes::first(rows.count);
    const Lanes open = all - attempt_in_float(rows, all);
    advance_iterates(query_.equation, open, float_guess_.at, float_block_);
    queues_.retry.push_iterates(rows, open, float_guess_.at, nullptr);
  }

  /// `earlier` counts each lane's attempts so far; null for none.
  void attempt_and_requeue(const BlockIndices& rows, const Lanes& lanes, const int* earlier) {
    const auto [solved, written] = attempt_in_double(rows, lanes);
    if (!(lanes - written).any()) return;

    Lanes again = advance_iterates(query_.equation, lanes - solved, at_, block_);
    if (earlier != nullptr) {
      Lanes spent;
      again.for_each([&](int lane) HELMFLASH_LAMBDA { spent.add(lane, earlier[lane] + 1 == max_attempts ? 1 : 0); });
      again = again - spent;
    }
    if (const Lanes failed = lanes - written - again; failed.any()) {
      can_be_two_phase(inputs_, query_.options.phase) ? queues_.dome.push(rows, failed) : give_up(rows, failed);
    }
    queues_.retry.push_iterates(rows, again, at_, earlier);
  }

  void solve_two_phase_in_float(const BlockIndices& rows) {
    load<float>(rows);
    solve_loaded_two_phase_in_float(rows);
  }

  void solve_loaded_two_phase_in_float(const BlockIndices& rows) {
    [[maybe_unused]] const FlushToZero while_in_float;
    queues_.dome.push(rows, Lanes::first(rows.count) - attempt_two_phase_in_float(rows));
  }

  void solve_two_phase(const BlockIndices& rows) {
    load<double>(rows);
    solve_loaded_two_phase(rows);
  }

  void solve_loaded_two_phase(const BlockIndices& rows) {
    give_up(rows, Lanes::first(rows.count) - attempt_two_phase(rows));
  }

  /// Hands those states to the safeguarded flash, one at a time.
  void give_up(const BlockIndices& rows, const Lanes& lanes) const {
    lanes.for_each([&](int lane) HELMFLASH_LAMBDA { finish_leftover(batch_, begin_ + rows[lane]); });
  }

  const std::size_t begin_;
  const bool in_float_;
  Queues queues_;
  BackfilledLanes backfill_;
};

}  // namespace

#if defined(HELMFLASH_EMULATE_AVX512)
const bool avx512_is_emulated = true;
#elif defined(__AVX512F__)
const bool avx512_is_emulated = false;
#endif

void HELMFLASH_TILE_KERNEL(const Batch& batch, std::size_t begin, int count) { Tile(batch, begin, count).run(); }

}  // namespace helmflash::detail
