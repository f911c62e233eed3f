// Bracketed root finding, without derivatives.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>

namespace helmflash::numerics {

/// The root of f between a and b, to rounding, by Chandrupatla's method. Nothing if f keeps its sign.
template <class Real, class Function>
std::optional<Real> bracketed_root(const Function& f, Real a, Real b) {
  Real fa = f(a);
  Real fb = f(b);
  if (fa == 0) return a;
  if (fb == 0) return b;
  if (std::isnan(fa) || std::isnan(fb) || (fa < 0) == (fb < 0)) return std::nullopt;
  Real fraction = 0.5;
  for (int step = 0; step < 400; ++step) {
    const Real x = a + fraction * (b - a);
    const Real fx = f(x);
    if (std::isnan(fx)) return std::nullopt;
    Real c = a;
    Real fc = fa;
    if ((fx < 0) != (fa < 0)) {
      c = b;
      fc = fb;
      b = a;
      fb = fa;
    }
    a = x;
    fa = fx;
    const Real best = std::abs(fa) < std::abs(fb) ? a : b;
    const Real limit = std::numeric_limits<Real>::epsilon() * std::max(std::abs(best), Real(0.25)) / std::abs(b - a);
    if (fx == 0 || limit > 0.5) return best;
    const Real xi = (a - b) / (c - b);
    const Real phi = (fa - fb) / (fc - fb);
    const bool smooth = phi * phi < xi && (1 - phi) * (1 - phi) < 1 - xi;
    fraction =
        smooth ? fa / (fb - fa) * fc / (fb - fc) + (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb) : Real(0.5);
    fraction = std::clamp(fraction, limit, 1 - limit);
  }
  return std::nullopt;
}

/// The first root of an f that is NaN outside its domain, sought in `pieces` equal parts of [low, high].
template <class Real, class Function>
std::optional<Real> scanned_root(const Function& f, Real low, Real high, int pieces) {
  Real a = low;
  Real fa = f(a);
  for (int piece = 1; piece <= pieces; ++piece) {
    const Real b = piece == pieces ? high : low + (high - low) * piece / pieces;
    const Real fb = f(b);
    Real inside = std::isnan(fa) ? b : a;
    Real other = std::isnan(fa) ? a : b;
    const Real f_inside = std::isnan(fa) ? fb : fa;
    Real f_other = std::isnan(fa) ? fa : fb;
    // Close in on the edge of the domain until the sign changes.
    for (int step = 0; step < std::numeric_limits<Real>::digits && std::isnan(f_other) && !std::isnan(f_inside);
         ++step) {
      const Real middle = (inside + other) / 2;
      const Real f_middle = f(middle);
      if (f_middle * f_inside > 0) {
        inside = middle;
      } else {
        other = middle;
        f_other = f_middle;
      }
    }
    if (f_inside * f_other <= 0) {
      if (const auto root = bracketed_root(f, inside, other)) return root;
    }
    a = b;
    fa = fb;
  }
  return std::nullopt;
}

}  // namespace helmflash::numerics
