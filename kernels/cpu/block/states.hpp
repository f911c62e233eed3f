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

  /// The compiler drops the loads that the caller does not use. The residual derivatives come from the block.
  template <class Real>
  HELMFLASH_INLINE State<Real> get(int i) const {
    State<Real> state;
    unrolled<variable_count>([&](int k) HELMFLASH_LAMBDA { variable(state, Property(k)) = Real::load(member[k] + i); });
    state.cv = Real::load((*this)[Property::cv] + i);
    state.Q = Q != nullptr ? Real::load(Q + i) : Real(not_a_number);
    state.dp_dT_reduced = block.solved.dp_dT_reduced.template get<Real>(i);
    state.dp_drho_reduced = block.solved.dp_drho_reduced.template get<Real>(i);
    state.cp_over_cv = block.solved.cp_over_cv.template get<Real>(i);
    block.get_residual(i, state.residual);
    state.two_phase = two_phase;
    return state;
  }

  /// Leaves out Q, the residual derivatives, what the pair gives, and what `set_heat_ratio` stores.
  template <class Real>
  HELMFLASH_INLINE void set(int i, const State<Real>& state, Inputs given) const {
    unrolled<variable_count>([&](int k) HELMFLASH_LAMBDA {
      if (!is_given(given, Property(k))) variable(state, Property(k)).store(member[k] + i);
    });
    state.cv.store((*this)[Property::cv] + i);
    block.solved.dp_dT_reduced.set(i, state.dp_dT_reduced);
    block.solved.dp_drho_reduced.set(i, state.dp_drho_reduced);
  }

  /// cp/cv, and the members that follow from it.
  template <class Real>
  HELMFLASH_INLINE void set_heat_ratio(const Model& model, int i, const State<Real>& state) const {
    block.solved.cp_over_cv.set(i, state.cp_over_cv);
    if (S* cp = (*this)[Property::cp]) isobaric_heat_capacity(state).store(cp + i);
    if (S* w = (*this)[Property::w]) sound_speed(model, state).store(w + i);
  }

  /// For a state on or inside the saturation curve.
  template <class Real>
  HELMFLASH_INLINE void set_with_quality(const Model& model, int i, const State<Real>& state) const {
    set(i, state, Inputs::T_Q);
    set_heat_ratio(model, i, state);
    state.T.store((*this)[Property::T] + i);
    state.Q.store(Q + i);
  }
};

}  // namespace helmflash::detail::inline HELMFLASH_ISA
