// A block's solved states.
#pragma once

#include <helmflash/kernels/cpu/block/block.hpp>

namespace helmflash::detail::inline HELMFLASH_ISA {

/// Where a block's solved states are. A member that is also a column may lie in the caller's own array, and then
/// needs no copying.
template <class S>
struct States {
  Block<S>& block;
  S* member[member_count];  ///< cp and w are null unless they are wanted.
  S* Q;                     ///< Null off the saturation curve.
  bool two_phase;
  bool T_is_iterate = false;  ///< So the block's ln tau is the state's.

  /// The caller sets the members: clearing them first would cost as much as a state.
  HELMFLASH_INLINE States(Block<S>& of, S* quality, bool in_dome) : block(of), Q(quality), two_phase(in_dome) {}

  HELMFLASH_INLINE S* operator[](Property which) const { return member[int(which)]; }

  /// Of the loads, only those remain that the caller uses. The residual derivatives are the block's own rows.
  template <class R>
  HELMFLASH_INLINE State<R> get(int i) const {
    State<R> state;
    unrolled<variable_count>([&](int k) HELMFLASH_LAMBDA { variable(state, Property(k)) = R::load(member[k] + i); });
    state.cv = R::load((*this)[Property::cv] + i);
    state.Q = Q != nullptr ? R::load(Q + i) : R(not_a_number);
    state.thermal = block.solved.thermal.template get<R>(i);
    state.stiffness = block.solved.stiffness.template get<R>(i);
    state.cp_over_cv = block.solved.cp_over_cv.template get<R>(i);
    block.get_residual(i, state.residual);
    state.two_phase = two_phase;
    return state;
  }

  /// Leaves out Q, the residual derivatives, what the pair gives, and what `set_heat_ratio` stores.
  template <class R>
  HELMFLASH_INLINE void set(int i, const State<R>& state, Inputs given) const {
    unrolled<variable_count>([&](int k) HELMFLASH_LAMBDA {
      if (!is_given(given, Property(k))) variable(state, Property(k)).store(member[k] + i);
    });
    state.cv.store((*this)[Property::cv] + i);
    block.solved.thermal.set(i, state.thermal);
    block.solved.stiffness.set(i, state.stiffness);
  }

  /// cp/cv, and the members that follow from it.
  template <class R>
  HELMFLASH_INLINE void set_heat_ratio(const Model& model, int i, const State<R>& state) const {
    block.solved.cp_over_cv.set(i, state.cp_over_cv);
    if (S* cp = (*this)[Property::cp]) isobaric_heat_capacity(state).store(cp + i);
    if (S* w = (*this)[Property::w]) sound_speed(model, state).store(w + i);
  }

  /// For a state on or inside the saturation curve.
  template <class R>
  HELMFLASH_INLINE void set_with_quality(const Model& model, int i, const State<R>& state) const {
    set(i, state, Inputs::T_Q);
    set_heat_ratio(model, i, state);
    state.T.store((*this)[Property::T] + i);
    state.Q.store(Q + i);
  }
};

}  // namespace helmflash::detail::inline HELMFLASH_ISA
