// What to fit, and how hard. docs/fitting.md describes the file.
#pragma once

#include <cstdint>
#include <helmflash/core/conventions.hpp>
#include <helmflash/core/definition.hpp>

namespace helmflash::fit {

struct SearchSettings {
  int steps = 0;
  double grid = 0.125;  ///< Exponents are multiples of this.
  int descents = 0;     ///< For eq. (2): how often the search pauses to move all exponents downhill at once.
};

/// The weight of each of the standard's constraints in eq. (3).
struct ConstraintWeights {
  double critical_point = 1e10;
  double maxwell = 1;
  double ideal_curves = 1e-2;
  double heat_capacities = 1e-2;
  double diameter = 1e-1;
  double derivative_signs = 1e-2;
  double small_coefficients = 1e-8;  ///< Ours: large terms that cancel would cost the kernels digits.
};

struct Spec {
  FluidDefinition start;    ///< Constants, layout and first exponents. What no datum bears on is kept.
  FluidDefinition similar;  ///< Its corresponding states are the first guess.
  std::vector<std::string> data_files;
  std::uint64_t seed = 1;
  SearchSettings residual{1000, 0.125, 2}, ideal{0, 10}, viscosity{0, 0.25}, conductivity{0, 1};
  ConstraintWeights constraints;
  /// Enthalpy data count from the saturated liquid at this temperature, which has this enthalpy.
  double h_reference_T = conventions::gost_T, h_reference = conventions::gost_h;
};

/// Paths in the file are relative to it.
Spec read_spec(const std::string& path);

}  // namespace helmflash::fit
