// Joins the stages for one call's fluid, pair and columns, and regroups states so that a block's lanes need the same
// work:
//   sort -> one phase or two in float -> one phase in double -> further attempts -> two phases -> safeguarded flash
#include <helmflash/kernels/cpu/stages/columns.hpp>
#include <helmflash/kernels/cpu/stages/equation.hpp>
#include <helmflash/kernels/cpu/stages/flash.hpp>
#include <helmflash/kernels/cpu/packs/flush_to_zero.hpp>
#include <helmflash/kernels/cpu/stages/input_pair.hpp>
#include <helmflash/kernels/cpu/block/prefetcher.hpp>
#include <helmflash/kernels/cpu/block/queues.hpp>
#include <helmflash/kernels/cpu/tile.hpp>

namespace helmflash::detail {
namespace {

class Tile {
 public:
  Tile(const Batch& batch, std::size_t begin, int count)
      : batch_(batch),
        query_(batch.query),
        model_(*query_.equation.model),
        inputs_(query_.equation.inputs),
        begin_(begin),
        count_(count),
        arrays_(batch, begin),
        columns_(batch, arrays_),
        pair_(pair_stages_for(inputs_)),
        terms_(term_stages_for<double>(query_.equation)),
        single_terms_(batch.single ? term_stages_for<float>(query_.equation) : TermStages<float>()),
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
  template <class S, class Single, class Double>
  static auto& for_precision(Single& in_single, Double& in_double) {
    if constexpr (std::is_same_v<S, float>) return in_single;
    if constexpr (std::is_same_v<S, double>) return in_double;
  }

  template <class S>
  Variables<S>& variables() {
    return for_precision<S>(rough_.at, at_);
  }

  template <class S>
  Block<S>& block() {
    return for_precision<S>(single_block_, block_);
  }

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

  /// Brings in a block's inputs, in its own precision and in float.
  template <class S>
  void load(const Rows& rows) {
    if (std::is_same_v<S, double> && arrays_.takes_in_place<S>(rows)) return arrays_.read_whole(rows, at_, rough_.at);
    arrays_.read(rows, variables<S>());
    narrow_inputs<S>(rows.padded<S>());
  }

  template <class S>
  void narrow_inputs(int count) {
    if (std::is_same_v<S, float>) return;
    convert(at_.x(inputs_).lane, rough_.at.x(inputs_).lane, count);
    convert(at_.y(inputs_).lane, rough_.at.y(inputs_).lane, count);
  }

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

    // Gathering and scattering a state costs a quarter of its flash. So a block stays where it lies, with waiting
    // states in its holes; only when too few wait is it broken up to supply them, if any block follows.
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

  template <class S>
  void start(const Rows& rows, const Lanes& lanes) {
    const int count = rows.padded<S>();
    if constexpr (std::is_same_v<S, float>) {
      [[maybe_unused]] const FlushToZero while_in_float;
      if (needs_guesses(inputs_)) pair_.guess(query_, rough_, count);
      const Lanes open = lanes - attempt_in_single(rows, lanes);
      if (!open.any()) return;
      const Lanes again =
          needs_guesses(inputs_) ? advance_iterates(query_.equation, open, rough_.at, single_block_) : Lanes();
      queues_.retry_in_single.push_iterates(rows, again, rough_.at, nullptr);
      if ((open - again).any()) wait<double>(rows, open - again);
    } else if (is_given(inputs_, Property::Q)) {
      const Lanes placed = lanes & place_saturated(query_.equation, at_, count);
      evaluate<double>(needed(rows));
      Lanes extrapolated;
      const States<double> states = columns_.states_for(rows, Columns::Region::saturated, at_, block_);
      const Lanes solved = placed & solve_saturated(query_, at_, states, count, extrapolated);
      give_up(rows, lanes - columns_.write(rows, states, solved, extrapolated));
    } else {
      if (needs_guesses(inputs_)) pair_.guess(query_, rough_, count);
      if (!is_given(inputs_, Property::T)) convert(rough_.at.T.lane, at_.T.lane, count);
      if (!is_given(inputs_, Property::rho)) convert(rough_.at.rho.lane, at_.rho.lane, count);
      attempt(rows, lanes, nullptr);
    }
  }

  /// For the pairs that give T: the rough curve there, which sorts the states and later vouches for their phase.
  template <class S>
  void start_on_the_curve(int count) {
    if (std::is_same_v<S, double> && inputs_ == Inputs::T_p) {
      const Lanes close = look_up_curve<true>(model_, rough_, count);
      if (close.any()) settle_close_calls(model_, close, at_, rough_);
    } else if (starts_on_the_curve(inputs_)) {
      look_up_curve(model_, rough_, count);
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
    attempt(rows, Lanes::first(rows.count), queues_.retry.attempts + rows.first);
  }

  /// Float gets one. What it leaves goes on in double from where it has come to.
  void retry_in_single(const Rows& rows) {
    [[maybe_unused]] const FlushToZero while_in_float;
    load_iterates(queues_.retry_in_single, rows);
    const Lanes all = Lanes::first(rows.count);
    const Lanes open = all - attempt_in_single(rows, all);
    advance_iterates(query_.equation, open, rough_.at, single_block_);
    queues_.retry.push_iterates(rows, open, rough_.at, nullptr);
  }

  template <class S>
  void evaluate(int count) {
    const TermStages<S>& terms = for_precision<S>(single_terms_, terms_);
    clear_unused_rows<S>();
    if (is_one_register<S>(count)) clear_spare_lanes();
    prefetcher_.take_turn();
    const bool beyond_fit = reduce(model_, variables<S>(), block<S>(), count);
    prefetcher_.take_turn();
    set_ideal(query_, variables<S>(), block<S>(), count, beyond_fit);
    prefetcher_.take_turn();
    terms.powers(model_, variables<S>(), block<S>(), count);
    prefetcher_.take_turn();
    terms.exponentials(model_, query_.entropy, block<S>(), count);
    prefetcher_.take_turn();
    terms.sums(model_, block<S>(), count);
    prefetcher_.take_turn();
  }

  /// How many lanes the equation's stages must fill. A built-in fluid's can leave out a short block's padding.
  int needed(const Rows& rows) const {
    const bool is_short = tuning.fixed_terms && model_.builtin_terms >= 0 && is_one_register<double>(rows.count);
    return is_short ? rows.count : rows.padded<double>();
  }

  /// The stages read some rows that a call has no need to fill. What lay on the stack could be subnormal, and so very
  /// slow.
  template <class S>
  void clear_unused_rows() {
    if (cleared_for_ == sizeof(S)) return;
    cleared_for_ = sizeof(S);
    Block<S>& rows = block<S>();
    const auto clear = [&](Row<S>& row, bool is_used) HELMFLASH_LAMBDA {
      if (is_used) return;
      for_each_pack<SeriesPack<S>>(count_ == 1 ? 2 * granule<S> : block_size<S>,
                                   [&](int i) HELMFLASH_LAMBDA { row.set(i, SeriesPack<S>(0)); });
    };
    clear(rows.ln_tau, count_ == block_size<S>);
    clear(rows.ln_delta, query_.entropy);
    clear(rows.s0, query_.entropy);
    clear(rows.u0, query_.energy);
    clear(rows.cv0_slope, tau_order_for<MixedPack<S>>(inputs_) == 3);
    clear(rows.step_T, needs_guesses(inputs_) && !is_given(inputs_, Property::T));
    clear(rows.step_rho, needs_guesses(inputs_) && !is_given(inputs_, Property::rho));
  }

  /// The same for the lanes that one register leaves out, and later stages read with wider packs.
  void clear_spare_lanes() {
    using Spare = Pack<double, 1>;
    const auto clear = [](Row<double>& row, int registers) HELMFLASH_LAMBDA {
      unrolled<tuning.series>([&](int k) HELMFLASH_LAMBDA {
        if (k > 0 && k < registers) row.set(k * Spare::lanes, Spare(0));
      });
    };
    const auto clear_each = [&](int registers, auto&... row) HELMFLASH_LAMBDA { (clear(row, registers), ...); };
    unrolled<derivative_count>([&](int k) HELMFLASH_LAMBDA { clear(block_.residual[k], tuning.mixed); });
    clear_each(tuning.mixed, block_.ln_delta, block_.u0, block_.s0, block_.cv0, block_.cv0_slope);
    clear_each(tuning.series, block_.solved.thermal, block_.solved.stiffness, block_.solved.cp_over_cv);
    unrolled<member_count>([&](int k) HELMFLASH_LAMBDA { clear(block_.solved.member[k], tuning.series); });
  }

  /// Returns the lanes that are done.
  Lanes attempt_in_single(const Rows& rows, const Lanes& lanes) {
    const int count = rows.padded<float>();
    evaluate<float>(count);
    const States<float> states = columns_.states_for(rows, Columns::Region::one_phase, rough_.at, single_block_);
    const Lanes sound = lanes & pair_.solve_in_single(model_, rough_.at, states, count);
    prefetcher_.take_turn();
    if (batch_.wanted.heat_ratio) set_heat_ratios(model_, states, count);
    prefetcher_.take_turn();
    if (!is_given(inputs_, Property::p)) convert(states[Property::p], rough_.at.p.lane, count);
    if (!starts_on_the_curve(inputs_)) look_up_curve(model_, rough_, count);
    return columns_.write(rows, states, sound & find_clear(query_, rough_, count), {});
  }

  /// `earlier` counts each lane's attempts so far; null for none.
  void attempt(const Rows& rows, const Lanes& lanes, const int* earlier) {
    const int count = rows.padded<double>();
    evaluate<double>(needed(rows));
    const States<double> states = columns_.states_for(rows, Columns::Region::one_phase, at_, block_);
    const Lanes sound = lanes & pair_.solve(model_, at_, states, needed(rows));
    prefetcher_.take_turn();
    if (batch_.wanted.heat_ratio) set_heat_ratios(model_, states, needed(rows));
    prefetcher_.take_turn();
    if (!is_given(inputs_, Property::p)) convert(states[Property::p], rough_.at.p.lane, count);
    if (!starts_on_the_curve(inputs_)) look_up_curve(model_, rough_, count);
    Lanes solved = sound & find_clear(query_, rough_, count);
    Lanes extrapolated;
    if (const Lanes unclear = sound - solved; unclear.any()) {
      const Lanes in_range = prove_range(query_, unclear, states, count, extrapolated);
      const Lanes doubtful = in_range - find_certain(query_, rough_, count);
      solved = solved | (in_range - doubtful) | prove(query_, doubtful, states, count);
    }
    const bool residuals = batch_.wanted.residuals || (batch_.wanted.transport && model_.transport.reads_residuals);
    if (residuals && needs_guesses(inputs_)) carry_residuals(inputs_, at_, block_, count);
    const Lanes written = columns_.write(rows, states, solved, extrapolated);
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
    const int count = rows.padded<float>();
    [[maybe_unused]] const FlushToZero while_in_float;
    follow_pressure_in_single(model_, rough_, single_block_, count);
    const Lanes all = Lanes::first(rows.count);
    const States<float> states = columns_.states_for(rows, Columns::Region::dome, rough_.at, single_block_);
    const Lanes solved = all & pair_.set_mixtures_in_single(model_, rough_.at, states, count);
    queues_.dome.push(rows, all - columns_.write(rows, states, solved, {}));
  }

  void solve_mixtures(const Rows& rows) {
    load<double>(rows);
    solve_loaded_mixtures(rows);
  }

  void solve_loaded_mixtures(const Rows& rows) {
    const int count = rows.padded<double>();
    if (has_dome_sheet(inputs_)) {
      guess_in_dome(query_.equation, rough_, count);
      convert(rough_.at.T.lane, at_.T.lane, count);
    }
    const Lanes all = Lanes::first(rows.count);
    Lanes extrapolated;
    const States<double> states = columns_.states_for(rows, Columns::Region::dome, at_, block_);
    DomeBlock dome(query_, at_, block_, count);
    const Lanes solved = all & pair_.solve_mixtures(dome, states, extrapolated);
    give_up(rows, all - columns_.write(rows, states, solved, extrapolated));
  }

  void give_up(const Rows& rows, const Lanes& lanes) const {
    lanes.for_each([&](int lane) HELMFLASH_LAMBDA { finish_leftover(batch_, begin_ + rows[lane]); });
  }

  const Batch& batch_;
  const Query query_;
  const Model& model_;
  const Inputs inputs_;
  const std::size_t begin_;
  const int count_;
  const Arrays arrays_;
  const Columns columns_;
  const PairStages pair_;
  const TermStages<double> terms_;
  const TermStages<float> single_terms_;
  const bool in_single_;
  Prefetcher prefetcher_;
  std::size_t cleared_for_ = 0;

  Queues queues_;
  Guests guests_;
  Rough rough_;
  Variables<double> at_;
  // One block is in hand at a time.
  union {
    Block<double> block_;
    Block<float> single_block_;
  };
};

}  // namespace

#if defined(HELMFLASH_EMULATE_AVX512)
const bool avx512_is_emulated = true;
#elif defined(__AVX512F__)
const bool avx512_is_emulated = false;
#endif

void HELMFLASH_TILE_KERNEL(const Batch& batch, std::size_t begin, int count) { Tile(batch, begin, count).run(); }

}  // namespace helmflash::detail
