// What the stability test and the splits share: a phase's potentials at one T and p, and steps that lead downhill.
#pragma once

#include <helmflash/kernels/mixture/density.hpp>

namespace helmflash::detail {

class AtTAndP {
 public:
  HELMFLASH_INLINE AtTAndP(const MixtureModel& model, double T, double p)
      : model_(model), n_(model.count), T_(T), p_(p) {}

  /// What rounding does to a Gibbs energy, in RT.
  HELMFLASH_INLINE static double rounding_of(const AnyPhase& phase) {
    return conventions::least_instability * (1 + dp_drho_reduced_of(phase.a));
  }

 protected:
  using Matrix = double[max_components][max_components];

  /// ln f_i but for a constant, carried over the rounding error of the phase's own pressure.
  HELMFLASH_INLINE double potential(const AnyPhase& phase, int i) const {
    return phase.ln_c[i] + phase.mu_residual[i] + (p_ - phase.pressure()) / (phase.rho * molar_R * T_);
  }

  /// n d(ln phi_i)/dn_j at constant T and p.
  HELMFLASH_INLINE void set_interactions(const AnyPhase& phase, Matrix& out) const {
    PerComponent slope;
    for (int i = 0; i < n_; ++i) slope[i] = pressure_slope(model_, phase, i);
    for (int i = 0; i < n_; ++i) {
      for (int j = 0; j < n_; ++j)
        out[i][j] = phase.dmu_dc[i][j] + 1 - slope[i] * slope[j] / dp_drho_reduced_of(phase.a);
    }
  }

  /// Solves (1 + coupling) step = -gradient. A negative pivot is turned over, so that the step leads downhill, and then
  /// the result is false. Near a critical point one pivot is tiny; `limit` shortens its part of the step and no other.
  HELMFLASH_OUTLINE bool descent_step(Matrix& coupling, const PerComponent& gradient, double limit,
                                      PerComponent& step) const {
    bool is_convex = true;
    for (int i = 0; i < n_; ++i) step[i] = -gradient[i];
    for (int k = 0; k < n_; ++k) {
      is_convex = is_convex && coupling[k][k] > -1;
      const double pivot = larger(abs(1 + coupling[k][k]), 1e-16);
      step[k] /= pivot;
      for (int j = k + 1; j < n_; ++j) coupling[k][j] /= pivot;
      for (int i = k + 1; i < n_; ++i) {
        step[i] -= coupling[i][k] * step[k];
        for (int j = k + 1; j < n_; ++j) coupling[i][j] -= coupling[i][k] * coupling[k][j];
      }
    }
    for (int i = n_; i-- > 0;) {
      step[i] = clamped(step[i], -limit, limit);
      for (int j = i + 1; j < n_; ++j) step[i] -= coupling[i][j] * step[j];
    }
    return is_convex;
  }

  HELMFLASH_INLINE double largest(const PerComponent& values) const {
    double most = 0;
    for (int i = 0; i < n_; ++i) most = larger(abs(values[i]), most);
    return most;
  }

  const MixtureModel& model_;
  int n_;
  double T_, p_;
};

}  // namespace helmflash::detail
