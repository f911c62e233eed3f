// Eq. (1): the ideal gas at delta = 1.
#pragma once

#include <helmflash/kernels/physics/cells.hpp>
#include <helmflash/kernels/physics/model.hpp>

namespace helmflash::detail {

/// The Taylor coefficients in T of its Helmholtz energy, in J/kg.
template <int Order, class Real>
HELMFLASH_INLINE void ideal_energy(const Model& model, const Real& T, Real (&out)[Order + 1]) {
  const IdealTable& table = model.ideal;
  constexpr int dropped = 52 - IdealTable::bits_per_octave;
  const Real cell = shift_bits_right(clamped(T, table.T_low, table.T_high), dropped);
  const Real number = or_bits(cell, Real(rounder_of<Real>)) - (rounder_of<Real> + table.first_cell);
  taylor<Order>(table.cells, offset_of(number * cell_size), T - shift_bits_left(cell, dropped), out);
}

/// In mass-based SI units.
template <class Real>
struct Ideal {
  Real u, s, cv;
  Real cv_slope;  ///< T dcv/dT
};

/// At any T that a flash may visit.
template <class Real>
HELMFLASH_INLINE Ideal<Real> ideal_from_table(const Model& model, const Real& T) {
  Real a[4];
  ideal_energy<3>(model, T, a);
  const Real cv = T * a[2] * -2.0;
  return {a[0] - T * a[1], -a[1], cv, mul_add(T * T, a[3] * -6.0, cv)};
}

template <class Real>
HELMFLASH_INLINE Mask<Real> is_beyond_ideal_fit(const Model& model, const Real& T) {
  return T < model.ideal_fit.T_low || T > model.ideal_fit.T_high;
}

/// One of `model.ideal_fit`'s polynomials, by Horner's rule. Two terms a turn halve the cost of the loop.
template <class Real>
HELMFLASH_INLINE Real ideal_from_fit(const Model& model, const IdealPolynomials::Fit& fit, const Real& ln_tau) {
  const Real x = ln_tau - model.ideal_fit.centre;
  const Constant* c = fit.c + degree_in<Real>(fit);
  Real sum = as<Real>(*c);
  if (degree_in<Real>(fit) % 2 == 1) sum = mul_add(sum, x, as<Real>(*--c));
  HELMFLASH_NO_UNROLL
  for (; c != fit.c; c -= 2) sum = mul_add(mul_add(sum, x, as<Real>(c[-1])), x, as<Real>(c[-2]));
  return sum;
}

}  // namespace helmflash::detail
