// A fluid as CoolProp's calls see it: with its constants, and its zero of h and s.
#pragma once

#include <array>
#include <helmflash/core/phase_lines.hpp>
#include <helmflash/kernels/fluid.hpp>
#include <map>

#include "keys.hpp"

namespace helmflash::coolprop {

/// Two inputs as a script gives them, and how they become a flash's.
struct Pair {
  Inputs inputs;
  bool swapped;
  Property along_curve;  ///< For a quality with rho, h or s: which of those. Then `inputs` is (T, Q).
  std::array<double, 2> factor, shift;

  bool needs_search() const { return along_curve != Property::T; }
  std::array<double, 2> convert(double first, double second) const {
    return {(swapped ? second : first) * factor[0] - shift[0], (swapped ? first : second) * factor[1] - shift[1]};
  }
};

class Substance {
 public:
  /// The shifts are added to h and s. A `lenient` one answers a few calls that CoolProp refuses.
  Substance(Fluid fluid, const std::map<int, double>& constants, double h_shift, double s_shift, bool lenient);

  const Fluid fluid;
  const detail::Model& model;
  const MeltingLine melting;
  const double molar_mass, h_shift, s_shift;
  const bool lenient;

  /// Throws an InputError for one that the fluid lacks.
  double constant(Key key) const;
  double molar_factor(int power) const { return power == 0 ? 1 : power > 0 ? molar_mass : 1 / molar_mass; }
  Pair pair(Key first, Key second) const;

 private:
  std::array<double, std::size_t(Key::count)> constants_;
};

/// T, p, rho, h, s, u or Q, for a key by mass.
std::optional<Property> variable_of(Key key);

}  // namespace helmflash::coolprop
