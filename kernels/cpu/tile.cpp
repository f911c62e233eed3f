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
        in_single_(batch.single && computes_in_single(model_, inputs_, batch.properties, batch.column_count)) {}

  void run() {
    __builtin_memset(&arrays_.status(0), int(Status::ok), std::size_t(count_));
    const int size = in_single_ ? block_size<float> : block_size<double>;
    if (count_ >= size) prefetcher_.list_arrays(batch_);
    for (int first = 0; first < count_; first += size) {
      const Rows rows{nullptr, first, count_ - first < size ? count_ - first : size};
      if (rows.count == size) prefetcher_.aim((begin_ + first + size) * batch_.element_size());
      in_single_ ? sort<float>(rows) : sort<double>(rows);
      for (Step step; count_ > size && (step = queues_.with_a_block()) != Step::none;) serve(step);
    }
    for (Step step; (step = queues_.with_a_state()) != Step::none;) serve(step);
  }

 private:
  template <class S>
  Waiting& waiting() {
    return for_precision<S>(queues_.first_in_single, queues_.first);
  }

  HELMFLASH_STAGE void serve(Step step) {
    switch (step) {
      case Step::first_in_single: return start_regrouped<float>(queues_.first_in_single.take(block_size<float>));
      case Step::retry_in_single: return retry_in_single(queues_.retry_in_single.take(block_size<float>));
      case Step::dome_in_single: return solve_mixtures_in_single(queues_.dome_in_single.take(block_size<float>));
      case Step::first: return start_regrouped<double>(queues_.first.take(block_size<double>));
      case Step::retry: return retry(queues_.retry.take(block_size<double>));
      default: return solve_mixtures(queues_.dome.take(block_size<double>));
    }
  }

  /// Loads a block of consecutive rows, solves its states in one phase, and queues those that need other work.
  template <class S>
  void sort(const Rows& rows) {
    const int count = rows.padded<S>();
    load<S>(rows);
    start_on_the_curve<S>(count);
    const Lanes all = Lanes::first(rows.count);
    Lanes mixtures;
    if (is_given(inputs_, Property::Q)) {
      mixtures = all & find_mixtures(at_, count);
    } else if (inputs_ != Inputs::T_p) {
      const Lanes in_band = pair_.find_two_phase(query_.equation, rough_, count);
      if (can_be_two_phase(inputs_, query_.options.phase)) mixtures = all & in_band;
    }
    const Lanes dense = std::is_same_v<S, float> && is_given(inputs_, Property::rho)
                            ? all - mixtures - find_light(model_, rough_, count)
                            : Lanes();
    const Lanes holes = mixtures | dense;
    if (!holes.any()) return start<S>(rows, all);
    if (std::is_same_v<S, double> && !(all - holes).any()) return solve_loaded_mixtures(rows);
    const bool dome_in_single = std::is_same_v<S, float> && has_single_dome(inputs_);
    if (dome_in_single && !(all - mixtures).any()) return solve_loaded_mixtures_in_single(rows);

    // Gathering and scattering a state costs a quarter of its flash. So a block is solved in place, with waiting states
    // in the lanes that it leaves free. When too few states wait, the block's own join the queue to supply later
    // blocks.
    Queue& queue = waiting<S>();
    const int hole_count = holes.count();
    if (hole_count <= queue.size() && hole_count <= rows.count / 2) {
      start<S>(with_guests<S>(rows, holes, queue.take(hole_count)), all);
    } else if (hole_count <= rows.count / 16 || (count_ <= block_size<S> && hole_count < granule<S>)) {
      start<S>(rows, all - holes);
    } else {
      wait<S>(rows, all - holes);
    }
    (dome_in_single ? queues_.dome_in_single : queues_.dome).push(rows, mixtures);
    if (dense.any()) wait<double>(rows, dense);
  }

  /// Queues states for their first attempt in a precision.
  template <class S>
  HELMFLASH_STAGE void wait(const Rows& rows, const Lanes& lanes) {
    if (!is_split_by_band(inputs_)) return waiting<S>().push(rows, lanes);
    float* lightness = waiting<S>().lightness;
    waiting<S>().push(rows, lanes,
                      [&](int place, int lane) HELMFLASH_LAMBDA { lightness[place] = rough_.lightness.lane[lane]; });
  }

  /// Loads the waiting states `guests` into the `holes` of a loaded block.
  template <class S>
  Rows with_guests(Rows rows, const Lanes& holes, const Rows& guests) {
    guests_.lanes = holes;
    int k = 0;
    holes.for_each([&](int lane) HELMFLASH_LAMBDA {
      guests_.lane[k] = lane;
      guests_.row_in_lane[lane] = guests_.row[k] = guests.index[k];
      ++k;
    });
    guests_.count = k;
    if (is_split_by_band(inputs_)) {
      const float* lightness = waiting<S>().lightness + guests.first;
      for (int guest = 0; guest < k; ++guest) rough_.lightness.lane[guests_.lane[guest]] = lightness[guest];
    }
    arrays_.read(guests_, variables<S>());
    narrow_inputs<S>(rows.padded<S>());
    start_on_the_curve<S>(rows.padded<S>());
    rows.guests = &guests_;
    return rows;
  }

  template <class S>
  void start_regrouped(const Rows& rows) {
    load<S>(rows);
    if (is_split_by_band(inputs_))
      read_rows(waiting<S>().lightness, {nullptr, rows.first, rows.count}, rough_.lightness);
    start_on_the_curve<S>(rows.padded<S>());
    start<S>(rows, Lanes::first(rows.count));
  }

  /// The first attempt in one phase, for those lanes of a loaded block.
  template <class S>
  void start(const Rows& rows, const Lanes& lanes) {
    if constexpr (std::is_same_v<S, float>) {
      [[maybe_unused]] const FlushToZero while_in_float;
      set_first_guess<S>(rows);
      const Lanes open = lanes - attempt_in_single(rows, lanes);
      if (!open.any()) return;
      const Lanes again =
          needs_guesses(inputs_) ? advance_iterates(query_.equation, open, rough_.at, single_block_) : Lanes();
      queues_.retry_in_single.push_iterates(rows, again, rough_.at, nullptr);
      if ((open - again).any()) wait<double>(rows, open - again);
    } else if (is_given(inputs_, Property::Q)) {
      give_up(rows, lanes - attempt_saturated(rows, lanes));
    } else {
      set_first_guess<S>(rows);
      attempt_and_requeue(rows, lanes, nullptr);
    }
  }

  template <class S>
  void load_iterates(const Unfinished<S>& queue, const Rows& rows) {
    const int count = rows.padded<S>();
    load<S>(rows);
    const Rows places{nullptr, rows.first, rows.count};
    read_rows(queue.T, places, variables<S>().T);
    read_rows(queue.rho, places, variables<S>().rho);
    if constexpr (std::is_same_v<S, double>) {
      convert(at_.T.lane, rough_.at.T.lane, count);
      convert(at_.rho.lane, rough_.at.rho.lane, count);
    }
    start_on_the_curve<S>(count);
  }

  void retry(const Rows& rows) {
    load_iterates(queues_.retry, rows);
    attempt_and_requeue(rows, Lanes::first(rows.count), queues_.retry.attempts + rows.first);
  }

  /// One more Newton step in float. States that still miss continue in double from their last iterate.
  void retry_in_single(const Rows& rows) {
    [[maybe_unused]] const FlushToZero while_in_float;
    load_iterates(queues_.retry_in_single, rows);
    const Lanes all = Lanes::first(rows.count);
    const Lanes open = all - attempt_in_single(rows, all);
    advance_iterates(query_.equation, open, rough_.at, single_block_);
    queues_.retry.push_iterates(rows, open, rough_.at, nullptr);
  }

  /// `earlier` counts each lane's attempts so far; null for none.
  void attempt_and_requeue(const Rows& rows, const Lanes& lanes, const int* earlier) {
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

  void solve_mixtures_in_single(const Rows& rows) {
    load<float>(rows);
    solve_loaded_mixtures_in_single(rows);
  }

  void solve_loaded_mixtures_in_single(const Rows& rows) {
    [[maybe_unused]] const FlushToZero while_in_float;
    queues_.dome.push(rows, Lanes::first(rows.count) - attempt_two_phase_in_float(rows));
  }

  void solve_mixtures(const Rows& rows) {
    load<double>(rows);
    solve_loaded_mixtures(rows);
  }

  void solve_loaded_mixtures(const Rows& rows) { give_up(rows, Lanes::first(rows.count) - attempt_two_phase(rows)); }

  /// Hands those states to the safeguarded flash, one at a time.
  void give_up(const Rows& rows, const Lanes& lanes) const {
    lanes.for_each([&](int lane) HELMFLASH_LAMBDA { finish_leftover(batch_, begin_ + rows[lane]); });
  }

  const std::size_t begin_;
  const bool in_single_;
  Queues queues_;
  Guests guests_;
};

}  // namespace

#if defined(HELMFLASH_EMULATE_AVX512)
const bool avx512_is_emulated = true;
#elif defined(__AVX512F__)
const bool avx512_is_emulated = false;
#endif

void HELMFLASH_TILE_KERNEL(const Batch& batch, std::size_t begin, int count) { Tile(batch, begin, count).run(); }

}  // namespace helmflash::detail
