// From a block's states to its columns.
#pragma once

#include <helmflash/kernels/cpu/block/states.hpp>
#include <helmflash/kernels/physics/properties.hpp>

namespace helmflash::detail::inline HELMFLASH_ISA {

template <class S>
HELMFLASH_STAGE void write_basic(const Model& __restrict model, Property which, const States<S>& where,
                                 S* __restrict out, int count) {
  using Real = MixedPack<S>;
  const States<S> states = where;
  with_formula<Real>(model, which, [&](const auto& formula) HELMFLASH_LAMBDA {
    for_each_pack<Real>(count, [&](int i) HELMFLASH_LAMBDA { formula(states.template get<Real>(i)).store(out + i); });
  });
}

/// Calls keep(column, first lane, values) for every column that is neither basic nor transport. A pack's columns go
/// together, because they share work.
template <class Keep>
HELMFLASH_STAGE void write_uncommon(const Model& model, const Property* properties, int columns,
                                    const States<double>& states, const Lanes& extrapolated, int count,
                                    const Keep& keep) {
  using Real = MixedPack<double>;
  Isotherm<Real> scratch;
  for_each_pack<Real>(count, [&](int i) HELMFLASH_LAMBDA {
    State<Real> state = states.get<Real>(i);
    state.extrapolated = mask_of<Real>(extrapolated, i);
    Properties<Real> value_of(model, state, scratch);
    for (int c = 0; c < columns; ++c) {
      if (is_basic(properties[c]) || is_transport(properties[c])) continue;
      double values[Real::lanes];
      value_of.uncommon(properties[c]).store(values);
      keep(c, i, values);
    }
  });
}

}  // namespace helmflash::detail::inline HELMFLASH_ISA
