// The stages that depend on the input pair, joined to the others at run time.
#pragma once

#include <helmflash/kernels/cpu/stages/dome.hpp>
#include <helmflash/kernels/cpu/stages/flash.hpp>
#include <helmflash/kernels/cpu/stages/guess.hpp>
#include <helmflash/kernels/cpu/stages/float_dome.hpp>

namespace helmflash::detail::inline HELMFLASH_ISA {

/// Null where the pair has no use for one.
struct PairStages {
  Lanes (*find_two_phase)(const Equation&, Rough&, int count) = nullptr;
  void (*guess)(const Query&, Rough&, int count) = nullptr;
  Lanes (*solve)(const Model&, Variables<double>&, const States<double>&, int count) = nullptr;
  Lanes (*solve_in_single)(const Model&, Variables<float>&, const States<float>&, int count) = nullptr;
  Lanes (*solve_mixtures)(DomeBlock&, const States<double>&, Lanes& extrapolated) = nullptr;
  Lanes (*set_mixtures_in_single)(const Model&, Variables<float>&, const States<float>&, int count) = nullptr;
};

template <int Code = 0>
HELMFLASH_INLINE PairStages pair_stages_for(Inputs inputs) {
  constexpr auto pair = Inputs(Code);
  if constexpr (Code + 1 < inputs_count) {
    if (inputs != pair) return pair_stages_for<Code + 1>(inputs);
  }
  PairStages stages;
  if constexpr (!is_given(pair, Property::Q)) stages.solve = solve<double, pair>;
  if constexpr (!is_given(pair, Property::Q) && pair != Inputs::T_p) stages.find_two_phase = find_two_phase<pair>;
  if constexpr (needs_guesses(pair)) stages.guess = guess<pair>;
  if constexpr (suits_single(pair)) stages.solve_in_single = solve<float, pair>;
  if constexpr (pair != Inputs::T_p) stages.solve_mixtures = DomeBlock::solve<pair>;
  if constexpr (has_single_dome(pair)) stages.set_mixtures_in_single = set_single_mixtures<pair>;
  return stages;
}

}  // namespace helmflash::detail::inline HELMFLASH_ISA
