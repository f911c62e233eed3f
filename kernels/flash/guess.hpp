// First guesses: bicubic interpolation on a dense, a light and a two-phase sheet for each input pair.
#pragma once

#include <helmflash/core/conventions.hpp>
#include <helmflash/kernels/physics/state.hpp>

namespace helmflash::detail {

// A sheet's coordinate is ln(p + offset) or ln(rho + offset): regular in the ideal-gas limit, fine near
// the critical point and coarse in the compressed liquid. The offsets are fractions of pc and rhoc.
inline constexpr double dense_p_offset = 0.5;
inline constexpr double light_p_offset = 0.05;
inline constexpr double light_rho_offset = 0.02;
/// Keeps the logarithm of a pressure or density finite.
inline constexpr double least_positive = 1e-300;

template <class R>
struct Coordinates {
  R a, b;
};

/// Where the inputs lie on the dense or the light sheet. tables/guess_builder.cpp holds the inverse.
template <class R>
HELMFLASH_INLINE Coordinates<R> sheet_coordinates(const Model& model, Inputs inputs, const Mask<R>& light, const R& x,
                                                  const R& y) {
  const InputVariables given = variables_of(inputs);
  if (given.y == Property::s && given.x != Property::p && given.x != Property::rho) return {x, y};
  const R& first = inputs == Inputs::T_p ? y : x;
  R b = inputs == Inputs::T_p ? x : y;
  if (inputs == Inputs::rho_p) b = y / x;
  // Less its ideal-gas logarithm, the entropy of a gas is regular too.
  if (given.y == Property::s) b = select(light, mul_add(log(larger(x, R(least_positive))), R(model.R), y), y);
  if (given.x == Property::rho) return {select(light, log(x + light_rho_offset * model.rhoc), x), b};
  return {log(larger(first, R(0)) + select(light, R(light_p_offset * model.pc), R(dense_p_offset * model.pc))), b};
}

/// Sheets hold rho/p for a gas of given pressure, ln rho where entropy sets it, and rho otherwise.
template <class R>
HELMFLASH_INLINE R decode_density(Inputs inputs, const Mask<R>& light, const R& x, const R& y, const R& stored) {
  if (!is_given(inputs, Property::p)) return exp(stored);
  return select(light, stored * (inputs == Inputs::T_p ? y : x), stored);
}

/// Lagrange's weights on the four nodes around a position, and the first of those nodes.
template <class R>
HELMFLASH_INLINE R stencil(const R& position, R (&weight)[4]) {
  const R inside = clamped(position, 0, Guesses::nodes - 1);
  const R first = (clamped(inside - 1.5, 0, Guesses::nodes - 4) + rounder) - rounder;
  const R t0 = inside - first;
  const R t1 = t0 - 1.0;
  const R t2 = t0 - 2.0;
  const R t3 = t0 - 3.0;
  const R low = t0 * t1 * 0.5;
  const R high = t2 * t3 * 0.5;
  weight[0] = high * t1 * (-1.0 / 3);
  weight[1] = high * t0;
  weight[2] = -low * t3;
  weight[3] = low * t2 * (1.0 / 3);
  return first;
}

template <class R>
struct Patch {
  R along_a[4], along_b[4];
  decltype(low_bits(R())) offset;

  /// Positions are counted in nodes.
  HELMFLASH_INLINE Patch(const R& sheet, const R& a, const R& b) {
    const R row = mul_add(sheet, R(Guesses::nodes), stencil(a, along_a));
    offset = low_bits(mul_add(row, R(Guesses::nodes), stencil(b, along_b) + rounder));
  }

  HELMFLASH_OUTLINE R interpolate(const double* values) const {
    R node[4];
    blend_rows(values, Guesses::nodes, offset, along_a, node);
    return mul_add(node[0], along_b[0], node[1] * along_b[1]) + mul_add(node[2], along_b[2], node[3] * along_b[3]);
  }
};

template <class R>
HELMFLASH_INLINE R position_on(const Guesses::Axis& axis, const R& coordinate) {
  return (coordinate - axis.origin) * axis.scale;
}

template <class R>
HELMFLASH_INLINE R band_coordinate(Inputs inputs, const R& x) {
  const Property first = variables_of(inputs).x;
  return first == Property::p || first == Property::rho ? rough_log2(larger(x, R(least_positive))) : x;
}

template <class R>
struct Band {
  R low, high, split;
};

template <class R>
HELMFLASH_INLINE Band<R> band_at(const Equation& equation, const R& x) {
  const R position = position_on(equation.guesses->band_axis, band_coordinate(equation.inputs, x));
  R c[4];
  gather4(equation.guesses->bands, locate(position, Guesses::band_cells, 4).offset, c);
  return {c[0], c[1], c[2]};
}

/// Liquid or gas at (T, p): by the vapour pressure, which is evaluated exactly only for close calls.
template <class R>
HELMFLASH_INLINE Mask<R> is_gas_at(const Model& model, const R& T, const R& p) {
  const R rough = rough_saturation(model, T).p;
  const Mask<R> close = abs(p - rough) <= rough * model.saturation.p_margin && T < model.Tc;
  if (!any(close)) return p < rough;
  return p < select(close, vapour_pressure(model, T) * (1 - conventions::saturation_band), rough);
}

/// Whether the inputs belong to the light sheet.
template <class R>
HELMFLASH_INLINE Mask<R> is_light(const Equation& equation, Branch branch, const R& x, const R& y) {
  const Model& model = *equation.model;
  if (variables_of(equation.inputs).x == Property::rho) return x < model.rhoc;
  if (equation.inputs != Inputs::T_p) return y > band_at(equation, x).split;
  const Mask<R> gas = is_gas_at(model, x, y);
  if (branch == Branch::equilibrium) return gas;
  return branch == Branch::gas ? gas || x < model.Tc : gas && x >= model.Tc;
}

template <class R>
HELMFLASH_OUTLINE Iterate<R> single_phase_guess(const Equation& equation, Branch branch, const R& x, const R& y) {
  const Guesses& guesses = *equation.guesses;
  const Mask<R> light = is_light(equation, branch, x, y);
  const Coordinates<R> at = sheet_coordinates(*equation.model, equation.inputs, light, x, y);
  const auto position = [&](const Guesses::Axis* axis, const R& coordinate) HELMFLASH_LAMBDA {
    return select(light, position_on(axis[Guesses::light], coordinate), position_on(axis[Guesses::dense], coordinate));
  };
  const Patch<R> patch(select(light, R(Guesses::light), R(Guesses::dense)), position(guesses.a, at.a),
                       position(guesses.b, at.b));
  const Property first = variables_of(equation.inputs).x;
  return {
      first == Property::T ? x : patch.interpolate(guesses.T),
      first == Property::rho ? x : decode_density(equation.inputs, light, x, y, patch.interpolate(guesses.density))};
}

/// The temperature of a mixture of given density and h, s or u.
template <class R>
HELMFLASH_INLINE R dome_guess(const Guesses& guesses, const R& rho, const R& y) {
  const Patch<R> patch(R(Guesses::dome), position_on(guesses.a[Guesses::dome], log(rho)),
                       position_on(guesses.b[Guesses::dome], y));
  return patch.interpolate(guesses.T);
}

}  // namespace helmflash::detail
