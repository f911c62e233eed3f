// The multi-fluid model: one phase's energy and chemical potentials from T and the concentrations c_i = x_i rho, for
// any real type. In these variables no equilibrium needs an inner search for a density.
#pragma once

#include <helmflash/kernels/mixture/linear_solver.hpp>
#include <helmflash/kernels/mixture/model.hpp>
#include <helmflash/kernels/physics/residual.hpp>

namespace helmflash::detail {

template <class Real, int N>
struct Homogeneous {
  Real ln_c[N];  ///< Given; `set_phase` makes the rest.
  Real T, rho, x[N], tau, delta;
  Residual<Real, 2> a;
  Real mu_residual[N];  ///< The residual chemical potential over RT, so that ln f_i = mu_i + ln(c_i R T).
  Real dmu_dlnT[N];     ///< T dmu_i/dT
  Real dmu_dc[N][N];    ///< rho dmu_i/dc_j

  HELMFLASH_INLINE Real pressure() const { return rho * T * molar_R * (a(0, 1) + 1.0); }
};

template <class Real>
HELMFLASH_OUTLINE void residual_of_part(const MixturePart& part, const Real& tau, const Real& ln_tau, const Real& delta,
                                        Residual<Real, 2>& out) {
  Real power[PowerPlan::max_slots];
  set_tau_powers(AnyTerms(part.terms), tau, Real(1) / tau, ln_tau, power);
  out = residual_from<2, 2, AnyTerms>(part, power, delta);
}

template <class Real>
HELMFLASH_INLINE void add_scaled(const Real& weight, const Residual<Real, 2>& part, Residual<Real, 2>& sum) {
  unrolled<Residual<Real, 2>::size>([&](int at)
                                        HELMFLASH_LAMBDA { sum.a[at] = mul_add(weight, part.a[at], sum.a[at]); });
}

/// A reducing function, and its first two derivatives in the mole fractions over the function itself.
template <class Real, int N>
struct Reducing {
  Real value, slope[N], curve[N][N];
};

template <class Real, int N>
HELMFLASH_OUTLINE void set_reducing(const MixtureModel& model, Reduced which, const Real (&x)[N],
                                    Reducing<Real, N>& out) {
  const int n = count_in<N>(model);
  out.value = 0;
  for (int i = 0; i < n; ++i) {
    out.curve[i][i] = 2 * model.component[i].reducing[which];
    out.slope[i] = x[i] * out.curve[i][i];
    out.value = mul_add(x[i] * 0.5, out.slope[i], out.value);
  }
  for (int k = 0; k < model.interaction_count; ++k) {
    const int i = N == 2 ? 0 : model.interaction[k].i;
    const int j = N == 2 ? 1 : model.interaction[k].j;
    const auto [weight, beta2] = model.interaction[k].cross[which];
    // The term is x_i x_j r.
    const Real per = Real(1) / mul_add(x[i], Real(beta2), x[j]);
    const Real r = (x[i] + x[j]) * per * weight;
    const Real r_i = (weight - r * beta2) * per;
    const Real r_j = (weight - r) * per;
    const Real both = x[i] * x[j];
    out.value = mul_add(both, r, out.value);
    out.slope[i] = out.slope[i] + mul_add(both, r_i, x[j] * r);
    out.slope[j] = out.slope[j] + mul_add(both, r_j, x[i] * r);
    out.curve[i][i] = out.curve[i][i] + r_i * (x[j] - both * per * beta2) * 2.0;
    out.curve[j][j] = out.curve[j][j] + r_j * (x[i] - both * per) * 2.0;
    out.curve[i][j] = r + x[i] * r_i + x[j] * r_j - both * per * mul_add(r_j, Real(beta2), r_i);
    out.curve[j][i] = out.curve[i][j];
  }
  const Real per_value = Real(1) / out.value;
  for (int i = 0; i < n; ++i) {
    out.slope[i] = out.slope[i] * per_value;
    for (int j = 0; j < n; ++j) out.curve[i][j] = out.curve[i][j] * per_value;
  }
}

/// Sets `phase.a`, and by_moles[i] = d(rho alpha)/dc_i at fixed tau and delta. The second such derivative, of alpha
/// itself, goes to `phase.dmu_dc`.
template <class Real, int N>
HELMFLASH_INLINE void sum_parts(const MixtureModel& model, Homogeneous<Real, N>& phase,
                                Residual<Real, 2> (&by_moles)[N]) {
  const int n = count_in<N>(model);
  const Real* x = phase.x;
  const Real ln_tau = log(phase.tau);
  unrolled<Residual<Real, 2>::size>([&](int at) HELMFLASH_LAMBDA { phase.a.a[at] = 0; });
  for (int i = 0; i < n; ++i) {
    residual_of_part(model.part[model.component[i].part], phase.tau, ln_tau, phase.delta, by_moles[i]);
    add_scaled(x[i], by_moles[i], phase.a);
    for (int j = 0; j < n; ++j) phase.dmu_dc[i][j] = 0;
  }
  for (int k = 0; k < model.interaction_count; ++k) {
    const BinaryInteraction& interaction = model.interaction[k];
    if (interaction.departure == BinaryInteraction::none) continue;
    Residual<Real, 2> departure;
    residual_of_part(model.part[interaction.departure], phase.tau, ln_tau, phase.delta, departure);
    // Its weight in rho alpha is c_i c_j / rho.
    const Real both = x[interaction.i] * x[interaction.j];
    add_scaled(both, departure, phase.a);
    Real slope[N];
    for (int i = 0; i < n; ++i) {
      slope[i] = (i == interaction.i ? x[interaction.j] : i == interaction.j ? x[interaction.i] : Real(0)) - both;
      add_scaled(slope[i], departure, by_moles[i]);
    }
    for (int i = 0; i < n; ++i) {
      for (int j = 0; j < n; ++j) {
        const double is_this_pair =
            (i == interaction.i && j == interaction.j) || (i == interaction.j && j == interaction.i) ? 1 : 0;
        phase.dmu_dc[i][j] = mul_add(is_this_pair - slope[i] - slope[j], departure(0, 0), phase.dmu_dc[i][j]);
      }
    }
  }
}

template <class Real, int N>
HELMFLASH_OUTLINE void set_phase(const MixtureModel& model, const Real& T, Homogeneous<Real, N>& phase) {
  const int n = count_in<N>(model);
  phase.T = T;
  phase.rho = 0;
  for (int i = 0; i < n; ++i) {
    phase.x[i] = exp(phase.ln_c[i]);
    phase.rho = phase.rho + phase.x[i];
  }
  for (int i = 0; i < n; ++i) phase.x[i] = phase.x[i] / phase.rho;
  Reducing<Real, N> T_r;
  Reducing<Real, N> v_r;
  set_reducing(model, of_T, phase.x, T_r);
  set_reducing(model, of_volume, phase.x, v_r);
  phase.tau = T_r.value / T;
  phase.delta = v_r.value * phase.rho;
  Residual<Real, 2> b[N];
  sum_parts(model, phase, b);

  // The chain rule, through t_i = rho d(ln tau)/dc_i and d_i = rho d(ln delta)/dc_i.
  const Residual<Real, 2>& a = phase.a;
  Real t[N];
  Real d[N];
  Real by_tau[N];  // d mu_i / d ln tau, but for the change in t_i
  Real by_delta[N];
  for (int i = 0; i < n; ++i) {
    t[i] = T_r.slope[i] - 2.0;
    d[i] = v_r.slope[i] - 1.0;
    phase.mu_residual[i] = mul_add(a(1, 0), t[i], mul_add(a(0, 1), d[i], b[i](0, 0)));
    by_tau[i] = mul_add(a(2, 0) + a(1, 0), t[i], mul_add(a(1, 1), d[i], b[i](1, 0)));
    by_delta[i] = mul_add(a(1, 1), t[i], mul_add(a(0, 2) + a(0, 1), d[i], b[i](0, 1)));
    phase.dmu_dlnT[i] = -by_tau[i];
    for (int j = 0; j <= i; ++j) {
      const Real t_ij = T_r.curve[i][j] - T_r.slope[i] * T_r.slope[j] + 2.0;
      const Real d_ij = v_r.curve[i][j] - v_r.slope[i] * v_r.slope[j] + 1.0;
      phase.dmu_dc[i][j] = phase.dmu_dc[i][j] + by_tau[i] * t[j] + by_delta[i] * d[j] + b[j](1, 0) * t[i] +
                           b[j](0, 1) * d[i] + a(1, 0) * t_ij + a(0, 1) * d_ij;
      phase.dmu_dc[j][i] = phase.dmu_dc[i][j];
    }
  }
}

/// dp/dc_i over RT
template <class Real, int N>
HELMFLASH_INLINE Real pressure_slope(const MixtureModel& model, const Homogeneous<Real, N>& phase, int i) {
  Real sum = 1;
  for (int j = 0; j < count_in<N>(model); ++j) sum = mul_add(phase.x[j], phase.dmu_dc[i][j], sum);
  return sum;
}

/// Whether every small change of its concentrations raises the phase's energy.
template <class Real, int N>
HELMFLASH_INLINE Mask<Real> is_locally_stable(const MixtureModel& model, const Homogeneous<Real, N>& phase) {
  const int n = count_in<N>(model);
  Real matrix[N][N] = {};
  for (int i = 0; i < n; ++i) {
    for (int j = 0; j < n; ++j) matrix[i][j] = mul_add(phase.dmu_dc[i][j], phase.x[j], Real(i == j ? 1 : 0));
  }
  return factor_definite(n, matrix);
}

}  // namespace helmflash::detail
