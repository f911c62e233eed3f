// Piecewise polynomials on equal cells.
#pragma once

#include <helmflash/kernels/physics/real.hpp>

namespace helmflash::detail {

template <class R>
struct Cell {
  R number;
  R local;  ///< From -1/2 to 1/2 across the cell; further only beyond the table's ends.
  decltype(low_bits(R())) offset;
};

/// The cell at `position` (counted in cells) of a table with `stride` numbers a cell.
template <class R>
HELMFLASH_INLINE Cell<R> locate(const R& position, int cells, int stride) {
  const R centred = position - 0.5;
  const R cell = (clamped(centred, 0, cells - 1) + rounder) - rounder;
  return {cell, centred - cell, low_bits(mul_add(cell, R(stride), R(rounder)))};
}

/// The Taylor coefficients at x, up to `Order`, of the degree-7 polynomial at table[offset].
template <int Order, class R, class Offset>
HELMFLASH_INLINE void taylor(const double* table, const Offset& offset, const R& x, R (&out)[Order + 1]) {
  using P = Parts<R, 1>;
  HELMFLASH_UNROLL
  for (unsigned part = 0; part < P::count; ++part) {
    typename P::Part c[8];
    gather4(table + 4, P::of(offset, part), c + 4);
    gather4(table, P::of(offset, part), c);
    HELMFLASH_UNROLL
    for (int order = 0; order <= Order; ++order) {
      HELMFLASH_UNROLL
      for (int i = 6; i >= order; --i) c[i] = mul_add(c[i + 1], P::of(x, part), c[i]);
      P::of(out[order], part) = c[order];
    }
  }
}

}  // namespace helmflash::detail
