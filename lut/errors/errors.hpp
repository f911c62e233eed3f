// How far what a solver makes of a table is from the exact equation.
#pragma once

#include <helmflash/lut/source.hpp>

namespace helmflash::lut {

struct FieldError {
  /// How it falls as the table grows: as the square of the spacing, as the spacing in p, or not at all.
  enum class Order { second, first, none };
  std::string name;
  Order order = Order::second;
  double worst = 0;
  std::array<double, 2> worst_at{};
  std::size_t worst_cell = 0;
  double squares = 0;  ///< Over the random points, for the rms.
  std::size_t points = 0;

  void record(double error, std::array<double, 2> at, bool random, std::size_t cell = 0) {
    if (random) squares += error * error, ++points;
    if (error > worst) worst = error, worst_at = at, worst_cell = cell;
  }
};

/// One of a solver's own iterations, run on the table for many states.
struct Replay {
  std::string name;
  std::size_t tried = 0, failed = 0;
  std::array<double, 2> first_failure{};  ///< p and T

  void record(bool came_back, double p, double T) {
    ++tried;
    if (!came_back && failed++ == 0) first_failure = {p, T};
  }
  double share() const { return tried > 0 ? double(failed) / double(tried) : 0; }
  bool many_fail() const { return share() > 1e-3; }
};

struct Errors {
  std::array<Property, 2> variables{};
  std::vector<FieldError> fields;
  std::array<double, 2> along{};  ///< The worst error on cell edges along each axis.
  std::size_t cells = 0, cells_left_out = 0;
  std::string left_out_reason = "straddle the saturation curve and are not counted";
  bool sampled = false;  ///< Only part of the table was looked at.
  Vector by_cell;        ///< The worst of any field; NaN where nothing was measured.

  double psi_along_T = 0;  ///< The part of psi's error that no spacing in p removes.
  std::vector<Replay> replays;
  std::string remarks;  ///< Whole lines.

  /// Of those that fall as the square of the spacing.
  const FieldError& worst_field() const;
  /// Takes in another part of the same table.
  void add(const Errors& part);
  std::string report() const;
};

/// What an error is relative to: the exact value, or a tenth of the field's span where that is more and
/// the field's zero is arbitrary or crossed.
Vector error_floors(const Fields& fields);

}  // namespace helmflash::lut
