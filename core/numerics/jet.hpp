// A function of two variables with its derivatives to third order, carried through arithmetic.
#pragma once

#include <cmath>
#include <helmflash/core/portability.hpp>

namespace helmflash::numerics {

template <class Real>
struct HELMFLASH_OWN_COPY Jet {
  /// Taylor's coefficient of x^i y^j.
  Real c[4][4] = {};

  Jet(Real value = 0, Real by_x = 0, Real by_y = 0) {  // NOLINT(google-explicit-constructor): constants in formulas
    c[0][0] = value;
    c[1][0] = by_x;
    c[0][1] = by_y;
  }

  template <class Function>
  static void for_each(const Function& f) {
    for (int i = 0; i < 4; ++i) {
      for (int j = 0; i + j < 4; ++j) f(i, j);
    }
  }

  static Real factorial(int k) { return k < 2 ? 1 : k == 2 ? 2 : 6; }
  Real derivative(int i, int j) const { return c[i][j] * factorial(i) * factorial(j); }

  /// The derivative in x, or in y. It is good to one order less.
  Jet slope(bool in_y) const {
    Jet out;
    for_each([&](int i, int j) {
      if (i + j < 3) out.c[i][j] = in_y ? c[i][j + 1] * Real(j + 1) : c[i + 1][j] * Real(i + 1);
    });
    return out;
  }

  /// f of this, from f and its first three derivatives.
  Jet mapped(Real f0, Real f1, Real f2, Real f3) const {
    Jet step = *this;
    step.c[0][0] = 0;
    return f0 + step * (f1 + step * (f2 / 2 + step * (f3 / 6)));
  }

  friend Jet operator+(Jet a, const Jet& b) {
    for_each([&](int i, int j) { a.c[i][j] += b.c[i][j]; });
    return a;
  }
  friend Jet operator*(Jet a, Real factor) {
    for_each([&](int i, int j) { a.c[i][j] *= factor; });
    return a;
  }
  friend Jet operator*(const Jet& a, const Jet& b) {
    Jet out;
    for_each([&](int i, int j) {
      for (int k = 0; k <= i; ++k) {
        for (int l = 0; l <= j; ++l) out.c[i][j] += a.c[k][l] * b.c[i - k][j - l];
      }
    });
    return out;
  }
  friend Jet operator*(Real factor, const Jet& a) { return a * factor; }
  friend Jet operator-(const Jet& a, const Jet& b) { return a + b * Real(-1); }
  friend Jet operator/(const Jet& a, const Jet& b) { return a * pow(b, -1); }

  friend Jet exp(const Jet& x) {
    const Real e = std::exp(x.c[0][0]);
    return x.mapped(e, e, e, e);
  }
  /// At zero, only for a variable that is itself scaled to zero.
  friend Jet pow(const Jet& x, Real k) {
    const Real base = x.c[0][0];
    const Real value = std::pow(base, k);
    if (base == 0) return value;
    Jet ratio = x;
    for_each([&](int i, int j) { ratio.c[i][j] /= base; });
    return ratio.mapped(1, k, k * (k - 1), k * (k - 1) * (k - 2)) * value;
  }
};

}  // namespace helmflash::numerics
