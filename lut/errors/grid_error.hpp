// Measures a rectangular table's errors.
#pragma once

#include <helmflash/lut/errors/errors.hpp>
#include <helmflash/lut/errors/lookup.hpp>

namespace helmflash::lut {

/// What a solver does with a table.
struct Reading {
  Scheme scheme = Scheme::bilinear;
  std::vector<std::string> inverted{};  ///< The fields from which it finds T.
  /// Whether it takes psi as the slope of rho. The last field is then the exact psi, and is not written.
  bool derives_psi = false;
};

struct Effort {
  int threads = 0;
  bool thorough = true;  ///< If not, each cell of a very large table is checked at one place.
};

/// Checks each cell where its error peaks, and random points for the rms.
Errors measure(const SampledGrid& table, const Source& source, const Reading& reading, const Vector& floors,
               Effort effort);

/// For a grid of any size: a large one is checked in windows spread over it.
Errors estimate(const Source& source, const std::array<io::Axis, 2>& axes, int threads);

}  // namespace helmflash::lut
