// The stages that depend on the input pair, joined to the others at run time.
#pragma once

#include <helmflash/kernels/cpu/stages/dome.hpp>
#include <helmflash/kernels/cpu/stages/flash.hpp>
#include <helmflash/kernels/cpu/stages/float_dome.hpp>
#include <helmflash/kernels/cpu/stages/guess.hpp>

namespace helmflash::detail::inline HELMFLASH_ISA {

/// Null where the pair has no use for one.
struct InputPairStages {
  Lanes (*find_two_phase)(const Equation&, FloatGuess&, int count) = nullptr;
  void (*guess)(const Query&, FloatGuess&, int count) = nullptr;
  Lanes (*solve)(const Model&, Variables<double>&, const States<double>&, int count) = nullptr;
  Lanes (*solve_in_float)(const Model&, Variables<float>&, const States<float>&, int count) = nullptr;
  Lanes (*solve_two_phase)(DomeBlock&, const States<double>&, Lanes& extrapolated) = nullptr;
  Lanes (*set_two_phase_in_float)(const Model&, Variables<float>&, const States<float>&, int count) = nullptr;
};

template <int Code = 0>
HELMFLASH_INLINE InputPairStages input_pair_stages_for(Inputs inputs) {
  constexpr auto pair = Inputs(Code);
  if constexpr (Code + 1 < inputs_count) {
    if (inputs != pair) return input_pair_stages_for<Code + 1>(inputs);
  }
  InputPairStages stages;
  if constexpr (!is_given(pair, Property::Q)) stages.solve = solve<double, pair>;
  if constexpr (!is_given(pair, Property::Q) && pair != Inputs::T_p) stages.find_two_phase = find_two_phase<pair>;
  if constexpr (needs_guesses(pair)) stages.guess = guess<pair>;
  if constexpr (suits_float(pair)) stages.solve_in_float = solve<float, pair>;
  if constexpr (pair != Inputs::T_p) stages.solve_two_phase = DomeBlock::solve<pair>;
  if constexpr (has_float_dome(pair)) stages.set_two_phase_in_float = set_float_two_phase_states<pair>;
  return stages;
}

}  // namespace helmflash::detail::inline HELMFLASH_ISA
