// A fluid with the first guesses for one input pair. Like the model, the guesses hold no pointer.
#pragma once

#include <helmflash/kernels/physics/model.hpp>

namespace helmflash::detail {

/// They set the speed of a flash and never its answer.
struct Guesses {
  /// Along each axis of a sheet. 36 or 64 gain nothing. With 24, the further evaluations cost double precision 4 %.
  static constexpr int cells = 48;
  static constexpr int patch_size = 16;  ///< A cell's bicubic fills one cache line.
  static constexpr int sheet_size = cells * cells * patch_size;
  static constexpr int band_cells = 512;
  enum Sheet { dense, light, dome };

  /// Position, counted in cells from the middle of the first, is coordinate * scale + shift.
  struct Axis {
    float scale, shift;
  };
  Axis band_axis, a[3], b[3];
  float offset[2];  ///< What `sheet_coordinates` adds to the first input.
  /// Where T goes far past Tc, the second coordinate is the fourth root of its value plus `second_offset`.
  bool is_stretched;
  float second_offset[2];
  /// By the first input: the second's range that is surely two-phase, what parts dense from light, and their slope.
  alignas(64) float bands[band_cells * 4];
  alignas(64) float T[3 * sheet_size];
  alignas(64) float density[2 * sheet_size];  ///< As `decode_density` reads it.
};

}  // namespace helmflash::detail

namespace helmflash {

/// A fluid prepared for one input pair, in one memory space. Kernels capture it by value.
struct Equation {
  const detail::Model* model;
  const detail::Guesses* guesses;
  Inputs inputs;
};

}  // namespace helmflash
