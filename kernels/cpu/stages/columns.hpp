// A call's columns: where the stages put a block's states, and how the rest is made from them.
#pragma once

#include <helmflash/kernels/cpu/block/batch_arrays.hpp>
#include <helmflash/kernels/cpu/stages/properties.hpp>
#include <helmflash/kernels/cpu/stages/transport.hpp>

namespace helmflash::detail::inline HELMFLASH_ISA {

class Columns {
 public:
  enum class Region { one_phase, saturated, dome };

  HELMFLASH_INLINE Columns(const Batch& batch, const BatchArrays& arrays)
      : batch_(batch), wanted_(batch.wanted), arrays_(arrays), model_(*batch.query.equation.model) {}

  template <class S>
  HELMFLASH_INLINE States<S> states_for(const BlockIndices& rows, Region region, Variables<S>& at,
                                        Block<S>& block) const {
    States<S> states(block, region == Region::one_phase ? nullptr : block.solved.Q.lane, region == Region::dome);
    const bool in_place = arrays_.takes_in_place<S>(rows);
    unrolled<member_count>([&](int k) HELMFLASH_LAMBDA {
      S* const own = block.solved.member[k].lane;
      if (wanted_.column_of[k] == Wanted::none) {
        states.member[k] = Property(k) < Property::cp ? own : nullptr;
      } else {
        states.member[k] = in_place ? arrays_.place<S>(wanted_.column_of[k], rows) : own;
      }
    });
    if (const Inputs inputs = batch_.query.equation.inputs; region == Region::one_phase) {
      states.member[int(variables_of(inputs).x)] = at.x(inputs).lane;
      states.member[int(variables_of(inputs).y)] = at.y(inputs).lane;
      states.T_is_iterate = is_given(inputs, Property::T);
    }
    return states;
  }

  /// Returns those of the `solved` lanes whose rows are now final.
  template <class S>
  HELMFLASH_INLINE Lanes write(const BlockIndices& rows, const States<S>& states, const Lanes& solved,
                               const Lanes& extrapolated) const {
    if (wanted_.only_members && rows.backfill == nullptr && !extrapolated.any()) {
      if (arrays_.takes_in_place<S>(rows)) return solved;
      if (is_one_register<S>(rows.count)) return write_members(rows, states, solved), solved;
    }
    return solved.any() ? write_all(rows, states, solved, extrapolated) : solved;
  }

 private:
  template <class S>
  HELMFLASH_STAGE void write_members(const BlockIndices& rows, const States<S>& states, const Lanes& solved) const {
    solved.for_each([&](int lane) HELMFLASH_LAMBDA {
      const int row = rows[lane];
      for (int c = 0; c < batch_.column_count; ++c) arrays_.write_one(c, row, states[batch_.properties[c]][lane]);
    });
  }

  template <class S>
  HELMFLASH_STAGE Lanes write_all(const BlockIndices& rows, const States<S>& states, Lanes solved,
                                  const Lanes& extrapolated) const {
    const int count = rows.padded<S>();
    const bool in_place = arrays_.takes_in_place<S>(rows);
    if (wanted_.transport && !states.two_phase) set_transport(model_, wanted_.conductivity, states, count);
    for (int c = 0; c < batch_.column_count; ++c) {
      const Property which = batch_.properties[c];
      S* values = in_place ? arrays_.place<S>(c, rows) : states.block.solved.values.lane;
      if (is_member(which)) {
        values = states[which];
      } else if (is_residual_to_second_order(which) && !states.two_phase) {
        values = states.block.residual[int(which) - int(Property::ar_00)].lane;
      } else if (is_basic(which)) {
        write_basic(model_, which, states, values, count);
      } else if (!is_transport(which)) {
        continue;
      } else if (states.two_phase) {
        // A state in two phases has no transport properties, just as it has no cp.
        write_basic(model_, Property::cp, states, values, count);
      } else {
        solved = solved & write_transport(model_, which, states, values, count);
      }
      arrays_.write(c, rows, values);
    }
    if constexpr (std::is_same_v<S, double>) {
      if (wanted_.uncommon) {
        write_uncommon(model_, batch_.properties, batch_.column_count, states, extrapolated, count,
                       [&](int column, int first, const double* values) {
                         for (int k = 0; k < MixedPack<double>::lanes && first + k < rows.count; ++k)
                           arrays_.write_one(column, rows[first + k], values[k]);
                       });
      }
      (solved & extrapolated).for_each([&](int lane) HELMFLASH_LAMBDA {
        arrays_.status(rows[lane]) = Status::extrapolated;
      });
    }
    return solved;
  }

  const Batch& batch_;
  const Wanted& wanted_;
  const BatchArrays& arrays_;
  const Model& model_;
};

}  // namespace helmflash::detail::inline HELMFLASH_ISA
