// Piecewise polynomials on equal cells.
#pragma once

#include <helmflash/kernels/physics/real.hpp>

namespace helmflash::detail {

template <class Real>
struct Cell {
  Real number;
  Real local;  ///< From -1/2 to 1/2 across the cell; further only beyond the table's ends.
  Real start;  ///< Of its numbers in the table.
};

/// The cell at `position` (counted in cells) of a table with `stride` numbers a cell.
template <class Real>
HELMFLASH_INLINE Cell<Real> locate(const Real& position, int cells, int stride) {
  const Real centred = position - 0.5;
  const Real cell = nearest_whole(clamped(centred, 0, cells - 1));
  return {cell, centred - cell, cell * stride};
}

template <class Real>
HELMFLASH_INLINE Real cubic(const Real (&c)[4], const Real& x) {
  return mul_add(mul_add(mul_add(c[3], x, c[2]), x, c[1]), x, c[0]);
}

template <class Number, class Real, class Offset>
HELMFLASH_INLINE Real cubic(const Number* table, const Offset& offset, const Real& x) {
  Real c[4];
  gather4(table, offset, c);
  return cubic(c, x);
}

/// The Taylor coefficients at x, up to `Order`, of the degree-7 polynomial at table[offset].
template <int Order, class Real, class Offset>
HELMFLASH_INLINE void taylor(const double* table, const Offset& offset, const Real& x, Real (&out)[Order + 1]) {
  Real c[4];
  // Horner's rule, with each derivative one step behind the one before.
  const auto take = [&](int degree, const Real& coefficient) HELMFLASH_LAMBDA {
    unrolled<Order + 1>([&](int back) HELMFLASH_LAMBDA {
      const int order = Order - back;
      const Real& next = order == 0 ? coefficient : out[order - 1];
      if (order + degree <= 7) out[order] = order + degree == 7 ? next : mul_add(out[order], x, next);
    });
  };
  gather4(table + 4, offset, c);
  unrolled<4>([&](int i) HELMFLASH_LAMBDA { take(7 - i, c[3 - i]); });
  gather4(table, offset, c);
  unrolled<4>([&](int i) HELMFLASH_LAMBDA { take(3 - i, c[3 - i]); });
}

}  // namespace helmflash::detail
