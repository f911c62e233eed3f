// Joins the stages for one call's fluid, input pair and columns, and runs them on one block at a time.
#pragma once

#include <helmflash/kernels/cpu/block/prefetcher.hpp>
#include <helmflash/kernels/cpu/block/stale_lanes.hpp>
#include <helmflash/kernels/cpu/stages/acceptance.hpp>
#include <helmflash/kernels/cpu/stages/columns.hpp>
#include <helmflash/kernels/cpu/stages/equation.hpp>
#include <helmflash/kernels/cpu/stages/input_pair.hpp>

namespace helmflash::detail::inline HELMFLASH_ISA {

/// Each `attempt` works on the block that was last loaded. It writes the columns of the states that it finishes, and
/// returns their lanes.
class BlockFlash {
 protected:
  /// For the `count` states from `begin` on.
  HELMFLASH_INLINE BlockFlash(const Batch& batch, std::size_t begin, int count)
      : batch_(batch),
        query_(batch.query),
        model_(*query_.equation.model),
        inputs_(query_.equation.inputs),
        count_(count),
        arrays_(batch, begin),
        columns_(batch, arrays_),
        input_pair_(input_pair_stages_for(inputs_)),
        terms_(term_stages_for<double>(query_.equation)),
        float_terms_(batch.holds_float ? term_stages_for<float>(query_.equation) : TermStages<float>()) {}

  template <class S, class Single, class Double>
  static auto& for_precision(Single& in_float, Double& in_double) {
    if constexpr (std::is_same_v<S, float>) return in_float;
    if constexpr (std::is_same_v<S, double>) return in_double;
  }

  template <class S>
  Variables<S>& variables() {
    return for_precision<S>(float_guess_.at, at_);
  }

  template <class S>
  Block<S>& block() {
    return for_precision<S>(float_block_, block_);
  }

  /// Brings in a block's inputs, in its own precision and in float.
  template <class S>
  void load(const BlockIndices& rows) {
    if (std::is_same_v<S, double> && arrays_.takes_in_place<S>(rows))
      return arrays_.read_whole(rows, at_, float_guess_.at);
    arrays_.read(rows, variables<S>());
    narrow_inputs<S>(rows.padded<S>());
  }

  template <class S>
  void narrow_inputs(int count) {
    if (std::is_same_v<S, float>) return;
    convert(at_.x(inputs_).lane, float_guess_.at.x(inputs_).lane, count);
    convert(at_.y(inputs_).lane, float_guess_.at.y(inputs_).lane, count);
  }

  /// For the pairs that give T: the rough curve there, which sorts the states and later vouches for their phase.
  template <class S>
  void start_on_the_curve(int count) {
    if (std::is_same_v<S, double> && inputs_ == Inputs::T_p) {
      const Lanes close = look_up_curve<true>(model_, float_guess_, count);
      if (close.any()) settle_close_calls(model_, close, at_, float_guess_);
    } else if (starts_on_the_curve(inputs_)) {
      look_up_curve(model_, float_guess_, count);
    }
  }

  template <class S>
  HELMFLASH_INLINE void set_first_guess(const BlockIndices& rows) {
    const int count = rows.padded<S>();
    if (needs_guesses(inputs_)) input_pair_.guess(query_, float_guess_, count);
    if constexpr (std::is_same_v<S, double>) {
      if (!is_given(inputs_, Property::T)) convert(float_guess_.at.T.lane, at_.T.lane, count);
      if (!is_given(inputs_, Property::rho)) convert(float_guess_.at.rho.lane, at_.rho.lane, count);
    }
  }

  Lanes attempt_in_float(const BlockIndices& rows, const Lanes& lanes) {
    const int count = rows.padded<float>();
    evaluate<float>(count);
    const States<float> states = columns_.states_for(rows, Columns::Region::one_phase, float_guess_.at, float_block_);
    const Lanes roots = lanes & input_pair_.solve_in_float(model_, float_guess_.at, states, count);
    Lanes extrapolated;
    return columns_.write(rows, states, finish_roots(roots, states, count, count, extrapolated), {});
  }

  struct Attempt {
    Lanes solved;
    Lanes written;  ///< A solved state is not written if a transport correlation has no answer for it.
  };

  HELMFLASH_INLINE Attempt attempt_in_double(const BlockIndices& rows, const Lanes& lanes) {
    const int count = rows.padded<double>();
    evaluate<double>(needed(rows));
    const States<double> states = columns_.states_for(rows, Columns::Region::one_phase, at_, block_);
    const Lanes roots = lanes & input_pair_.solve(model_, at_, states, needed(rows));
    Lanes extrapolated;
    const Lanes solved = finish_roots(roots, states, needed(rows), count, extrapolated);
    const bool residuals = batch_.wanted.residuals || (batch_.wanted.transport && model_.transport.reads_residuals);
    if (residuals && needs_guesses(inputs_)) taylor_update_residuals(inputs_, at_, block_, count);
    return {solved, columns_.write(rows, states, solved, extrapolated)};
  }

  /// For Q = 0 or 1.
  HELMFLASH_INLINE Lanes attempt_saturated(const BlockIndices& rows, const Lanes& lanes) {
    const int count = rows.padded<double>();
    const Lanes placed = lanes & place_saturated(query_.equation, at_, count);
    evaluate<double>(needed(rows));
    Lanes extrapolated;
    const States<double> states = columns_.states_for(rows, Columns::Region::saturated, at_, block_);
    const Lanes solved = placed & solve_saturated(query_, at_, states, count, extrapolated);
    return columns_.write(rows, states, solved, extrapolated);
  }

  HELMFLASH_INLINE Lanes attempt_two_phase_in_float(const BlockIndices& rows) {
    const int count = rows.padded<float>();
    follow_pressure_in_float(model_, float_guess_, float_block_, count);
    const States<float> states = columns_.states_for(rows, Columns::Region::dome, float_guess_.at, float_block_);
    const Lanes solved =
        Lanes::first(rows.count) & input_pair_.set_two_phase_in_float(model_, float_guess_.at, states, count);
    return columns_.write(rows, states, solved, {});
  }

  HELMFLASH_INLINE Lanes attempt_two_phase(const BlockIndices& rows) {
    const int count = rows.padded<double>();
    if (has_dome_sheet(inputs_)) {
      guess_in_dome(query_.equation, float_guess_, count);
      convert(float_guess_.at.T.lane, at_.T.lane, count);
    }
    Lanes extrapolated;
    const States<double> states = columns_.states_for(rows, Columns::Region::dome, at_, block_);
    DomeBlock dome(query_, at_, block_, count);
    const Lanes solved = Lanes::first(rows.count) & input_pair_.solve_two_phase(dome, states, extrapolated);
    return columns_.write(rows, states, solved, extrapolated);
  }

  const Batch& batch_;
  const Query query_;
  const Model& model_;
  const Inputs inputs_;
  const int count_;
  const BatchArrays arrays_;
  const Columns columns_;
  const InputPairStages input_pair_;
  const TermStages<double> terms_;
  const TermStages<float> float_terms_;
  Prefetcher prefetcher_;
  std::size_t cleared_for_ = 0;  ///< The size of the numbers in the block whose unused arrays are clear.
  FloatGuess float_guess_;
  Variables<double> at_;
  // One block is in hand at a time.
  union {
    Block<double> block_;
    Block<float> float_block_;
  };

 private:
  /// Eq. (1) and (2) at the block's iterates.
  template <class S>
  void evaluate(int count) {
    const TermStages<S>& terms = for_precision<S>(float_terms_, terms_);
    if (cleared_for_ != sizeof(S)) clear_unused_arrays(query_, count_, block<S>());
    cleared_for_ = sizeof(S);
    if (is_one_register<S>(count)) clear_spare_lanes(block_);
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

  /// Sets cp and w of the first `solved_count` lanes if they are wanted, and returns the roots that are answers.
  template <class S>
  HELMFLASH_INLINE Lanes finish_roots(const Lanes& roots, const States<S>& states, int solved_count, int count,
                                      Lanes& extrapolated) {
    prefetcher_.take_turn();
    if (batch_.wanted.heat_ratio) set_heat_ratios(model_, states, solved_count);
    prefetcher_.take_turn();
    if (!is_given(inputs_, Property::p)) convert(states[Property::p], float_guess_.at.p.lane, count);
    if (!starts_on_the_curve(inputs_)) look_up_curve(model_, float_guess_, count);
    return accepted_roots(roots, BlockTests<S>{query_, float_guess_, states, count, extrapolated});
  }

  /// How many lanes the equation's stages must fill. A built-in fluid's can leave out a short block's padding.
  int needed(const BlockIndices& rows) const {
    const bool is_short = tuning.fixed_terms && model_.builtin_terms >= 0 && is_one_register<double>(rows.count);
    return is_short ? rows.count : rows.padded<double>();
  }
};

}  // namespace helmflash::detail::inline HELMFLASH_ISA
