// First guesses, always in single precision: a bicubic from a dense, a light or a two-phase sheet for each input pair.
#pragma once

#include <helmflash/kernels/flash/equation.hpp>
#include <helmflash/kernels/physics/state.hpp>

namespace helmflash::detail {

HELMFLASH_INLINE constexpr bool needs_guesses(Inputs inputs) {
  return inputs != Inputs::T_rho && !is_given(inputs, Property::Q);
}

template <class F>
struct Coordinates {
  F a, b;
};

/// Where the inputs lie on the dense or the light sheet. The fourth root of p or rho, plus an offset, is regular in
/// the ideal-gas limit, fine near the critical point and coarse in the compressed liquid.
/// tables/guess_builder.cpp holds the inverse.
template <class F>
HELMFLASH_INLINE Coordinates<F> sheet_coordinates(const Equation& equation, Inputs inputs, const Mask<F>& light,
                                                  const F& x, const F& y) {
  const InputVariables given = variables_of(inputs);
  if (inputs == Inputs::T_s || inputs == Inputs::h_s) return {x, y};
  const float* offset = equation.guesses->offset;
  const F& first = inputs == Inputs::T_p ? y : x;
  F b = inputs == Inputs::T_p ? x : y;
  if (inputs == Inputs::rho_p) b = y / x;
  // Less its ideal-gas logarithm, the entropy of a gas is regular too.
  if (given.y == Property::s)
    b = select(light, mul_add(log(larger(x, F(least_positive<F>))), F(equation.model->R), y), y);
  if (given.y != Property::s && equation.guesses->is_stretched) {
    const float* shift = equation.guesses->second_offset;
    b = root(root(larger(b + select(light, F(shift[Guesses::light]), F(shift[Guesses::dense])), F(least_positive<F>))));
  }
  if (given.x == Property::rho) return {select(light, root(root(x + offset[Guesses::light])), x), b};
  return {root(root(first + select(light, F(offset[Guesses::light]), F(offset[Guesses::dense])))), b};
}

/// Sheets hold rho/p for a gas of given pressure, ln rho where entropy sets it, and rho otherwise.
template <class F>
HELMFLASH_INLINE F decode_density(Inputs inputs, const Mask<F>& light, const F& x, const F& y, const F& stored) {
  if (!is_given(inputs, Property::p)) return exp(stored);
  return select(light, stored * (inputs == Inputs::T_p ? y : x), stored);
}

/// A place on a sheet.
template <class F>
struct Patch {
  F a, b;    ///< From -1/2 to 1/2 across the cell.
  F offset;  ///< Of the cell's coefficients.
};

/// Positions count from the middle of the first cell. Those beyond the sheet go to its edge.
template <class F>
HELMFLASH_INLINE Patch<F> patch_at(const F& sheet_offset, const F& a, const F& b) {
  constexpr double edge = 0.4999;
  const F along_a = clamped(a, -edge, Guesses::cells - 1 + edge);
  const F along_b = clamped(b, -edge, Guesses::cells - 1 + edge);
  const F row = nearest_whole(along_a);
  const F column = nearest_whole(along_b);
  return {along_a - row, along_b - column,
          mul_add(mul_add(row, F(Guesses::cells), column), F(Guesses::patch_size), sheet_offset)};
}

template <class F, class Offset>
HELMFLASH_INLINE F interpolate(const float* sheets, const Offset& offset, const F& a, const F& b) {
  F c[4];
  gather_cubics(sheets, offset, a, c);
  return cubic(c, b);
}

template <class F>
HELMFLASH_INLINE F position_on(const Guesses::Axis& axis, const F& coordinate) {
  return mul_add(coordinate, F(axis.scale), F(axis.shift));
}

template <class F>
HELMFLASH_INLINE Patch<F> one_phase_patch(const Equation& equation, Inputs inputs, const Mask<F>& light, const F& x,
                                          const F& y) {
  const Coordinates<F> at = sheet_coordinates(equation, inputs, light, x, y);
  const auto position = [&](const Guesses::Axis* axis, const F& coordinate) HELMFLASH_LAMBDA {
    return select(light, position_on(axis[Guesses::light], coordinate), position_on(axis[Guesses::dense], coordinate));
  };
  return patch_at(select(light, F(Guesses::light * Guesses::sheet_size), F(Guesses::dense * Guesses::sheet_size)),
                  position(equation.guesses->a, at.a), position(equation.guesses->b, at.b));
}

/// `offset` is `offset_of(patch.offset)`, which a CPU makes a stage ahead.
template <class F, class Offset>
HELMFLASH_INLINE Iterate<F> one_phase_guess(const Guesses& guesses, Inputs inputs, const Offset& offset,
                                            const Patch<F>& patch, const F& x, const F& y) {
  const Property first = variables_of(inputs).x;
  const Mask<F> light = patch.offset >= F(Guesses::light * Guesses::sheet_size);
  return {first == Property::T ? x : interpolate(guesses.T, offset, patch.a, patch.b),
          first == Property::rho
              ? x
              : decode_density(inputs, light, x, y, interpolate(guesses.density, offset, patch.a, patch.b))};
}

HELMFLASH_INLINE constexpr bool has_dome_sheet(Inputs inputs) {
  return variables_of(inputs).x == Property::rho && inputs != Inputs::rho_p;
}

/// The temperature of a two-phase state of given density and h, s or u.
template <class F>
HELMFLASH_INLINE F dome_guess(const Guesses& guesses, const F& rho, const F& y) {
  const Patch<F> patch =
      patch_at(F(Guesses::dome * Guesses::sheet_size), position_on(guesses.a[Guesses::dome], log(rho)),
               position_on(guesses.b[Guesses::dome], y));
  return interpolate(guesses.T, offset_of(patch.offset), patch.a, patch.b);
}

}  // namespace helmflash::detail
