// Eq. (5)-(10): one state's properties from the Helmholtz energy.
#pragma once

#include <cmath>
#include <helmflash/core/portability.hpp>
#include <helmflash/core/reference/helmholtz.hpp>
#include <limits>

namespace helmflash::reference {

/// A state in mass-based SI units.
template <class Real>
struct State {
  static constexpr Real nan = std::numeric_limits<Real>::quiet_NaN();

  Real T = nan, rho = nan, p = nan, h = nan, s = nan, u = nan, cv = nan, cp = nan, w = nan, Q = nan;
  Real dp_dT = nan;    ///< At constant rho.
  Real dp_drho = nan;  ///< At constant T.
  Derivatives<Real> alpha0{}, alphar{};
  bool two_phase = false;
  Status status = Status::ok;

  /// One of T, p, rho, h, s, u and Q.
  Real variable(Property which) const {
    switch (which) {
      case Property::T: return T;
      case Property::p: return p;
      case Property::rho: return rho;
      case Property::h: return h;
      case Property::s: return s;
      case Property::u: return u;
      default: return Q;
    }
  }
};

/// For a state whose two energies are set. R is the specific gas constant.
template <class Real>
HELMFLASH_OWN_COPY void set_properties(Real R, Real T, Real rho, State<Real>& state) {
  const auto& a0 = state.alpha0;
  const auto& ar = state.alphar;
  const Real dp_dT_reduced = 1 + ar[0][1] - ar[1][1];
  // Rounding must not push the critical point, where this is zero, over to the unstable side.
  Real dp_drho_reduced = 1 + 2 * ar[0][1] + ar[0][2];
  if (std::abs(dp_drho_reduced) < 1e-13) dp_drho_reduced = std::max(std::abs(dp_drho_reduced), Real(1e-18));

  state.T = T;
  state.rho = rho;
  state.p = rho * R * T * (1 + ar[0][1]);                                                                  // (5)
  state.h = R * T * (1 + a0[1][0] + ar[1][0] + ar[0][1]);                                                  // (6)
  state.s = R * (a0[1][0] + ar[1][0] - a0[0][0] - ar[0][0]);                                               // (7)
  state.cv = -R * (a0[2][0] + ar[2][0]);                                                                   // (8)
  state.cp = state.cv + R * dp_dT_reduced * dp_dT_reduced / dp_drho_reduced;                               // (9)
  state.w = std::sqrt(R * T * (dp_drho_reduced - dp_dT_reduced * dp_dT_reduced / (a0[2][0] + ar[2][0])));  // (10)
  state.u = R * T * (a0[1][0] + ar[1][0]);
  state.dp_dT = rho * R * dp_dT_reduced;
  state.dp_drho = R * T * dp_drho_reduced;
}

/// The equation's homogeneous state at (T, rho), whether or not it is stable.
template <class Real>
HELMFLASH_OWN_COPY State<Real> homogeneous_state(const FluidDefinition& fluid, Real T, Real rho, Real h_shift = 0,
                                                 Real s_shift = 0) {
  const Real delta = rho / fluid.mass_rho_reducing();
  State<Real> state;
  state.alpha0 = ideal(fluid, T, delta, h_shift, s_shift);
  state.alphar = residual(fluid, fluid.T_reducing / T, delta);
  set_properties<Real>(fluid.specific_gas_constant(), T, rho, state);
  return state;
}

}  // namespace helmflash::reference
