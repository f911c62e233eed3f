// How far a solver's interpolation of a table is from the exact equation.
#pragma once

#include <helmflash/lut/source.hpp>

namespace helmflash::lut {

struct FieldError {
  std::string name;
  double worst = 0;
  std::array<double, 2> worst_at{};
  double squares = 0;  ///< Over the random points, for the rms.
  std::size_t points = 0;

  /// Returns whether this error is the new worst.
  bool record(double error, std::array<double, 2> at, bool random) {
    squares += random ? error * error : 0;
    points += random ? 1 : 0;
    if (error <= worst) return false;
    worst = error;
    worst_at = at;
    return true;
  }
};

struct Errors {
  std::array<Property, 2> variables{};
  std::vector<FieldError> fields;
  std::array<double, 2> along{};  ///< The worst error on cell edges along each axis.
  std::size_t cells = 0, cells_left_out = 0;
  std::string left_out_reason = "straddle the saturation curve and are not counted";
  bool sampled = false;  ///< Only part of the table was looked at.
  Vector by_cell;        ///< The worst of any field; NaN where nothing was measured.

  const FieldError& worst_field() const;
  std::string report() const;
};

/// `bicubic` is MOOSE's: Hermite patches with central differences, one-sided on the edges.
enum class Scheme { bilinear, bicubic };

/// What an error is relative to: the exact value, or a tenth of the field's span where that is more and
/// the field's zero is arbitrary or crossed.
Vector error_floors(const Fields& fields);

/// Checks each cell where its error peaks, and at a random point.
Errors measure(const SampledGrid& table, const Source& source, Scheme scheme, const Vector& floors);

/// For a grid of any size: a large one is checked in windows spread over it.
Errors estimate(const Source& source, const std::array<io::Axis, 2>& axes);

}  // namespace helmflash::lut
