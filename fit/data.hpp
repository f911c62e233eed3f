// The unlike data of eq. (3), in mass-based SI units.
#pragma once

#include <cmath>
#include <helmflash/core/types.hpp>
#include <string>
#include <vector>

namespace helmflash::fit {

enum class Quantity {
  rho,
  p,
  cv,
  cp,
  w,
  h,  // At (T, p) or (T, rho).
  B,
  p_sat,
  rho_liquid,
  rho_gas,
  c_sat,
  h_vap,  // At T.
  cp0,
  mu,
  lambda,
  p_melt  // Fitted apart from the residual part.
};

std::string_view name_of(Quantity quantity);

struct Datum {
  std::string set;
  std::string kind;  ///< Such as "measured" or "derived". It is only reported.
  Quantity quantity = Quantity::rho;
  double T = NAN, p = NAN, rho = NAN;
  Branch phase = Branch::equilibrium;
  double value = NAN;
  double weight = NAN;  ///< W of eq. (3); NaN for the standard's typical one.
};

/// Sets the quantity by name, fills in the weight, and throws an InputError if the datum lacks anything.
void complete(Datum& datum, std::string_view quantity);

inline bool shapes_residual_part(const Datum& datum) { return datum.quantity < Quantity::cp0; }

}  // namespace helmflash::fit
