// What a flash may be given, for one phase, with its derivatives.
#pragma once

#include <helmflash/core/variables.hpp>
#include <helmflash/kernels/mixture/phase.hpp>
#include <helmflash/kernels/physics/ideal.hpp>

namespace helmflash::detail {

/// Each component's ideal gas at one temperature, and at 1 mol/m3. All phases share it.
template <class Real, int N>
struct IdealGases {
  Real u[N], s[N], cv[N];
};

template <class Real, int N>
HELMFLASH_OUTLINE void set_ideal_gases(const MixtureModel& model, const Real& T, IdealGases<Real, N>& out) {
  for (int i = 0; i < count_in<N>(model); ++i) {
    const Component& component = model.component[i];
    const Real held = larger(T, Real(component.T_frozen));
    Ideal<Real> ideal = ideal_from_table(*component.pure, held);
    if (any(T < held)) {
      ideal.u = mul_add(ideal.cv, T - held, ideal.u);
      ideal.s = select(T < held, mul_add(ideal.cv, log(T / held), ideal.s), ideal.s);
    }
    out.u[i] = ideal.u * component.molar_mass;
    out.s[i] = ideal.s * component.molar_mass - molar_R * component.ln_volume;
    out.cv[i] = ideal.cv * component.molar_mass;
  }
}

/// A quantity, and its derivatives in ln T and each ln c_i.
template <class Real, int N>
struct Linear {
  Real value, by_T, by_c[N];

  /// At fixed composition.
  HELMFLASH_INLINE Real by_rho(int n) const {
    Real sum = 0;
    for (int i = 0; i < n; ++i) sum = sum + by_c[i];
    return sum;
  }
};

/// p, or a mole's u, h or s. For rho it is a mole's volume, and for Q its mass.
template <class Real, int N>
HELMFLASH_OUTLINE void set_quantity(const MixtureModel& model, const IdealGases<Real, N>& ideal,
                                    const Homogeneous<Real, N>& phase, Property which, Linear<Real, N>& out) {
  using P = Property;
  const int n = count_in<N>(model);
  const Residual<Real, 2>& a = phase.a;
  const Real RT = phase.T * molar_R;
  const Real pv = RT * (a(0, 1) + 1.0);
  const Real dp_dT_reduced = RT * (a(0, 1) + 1.0 - a(1, 1));
  if (which == P::p) {
    out.value = phase.rho * pv;
    out.by_T = phase.rho * dp_dT_reduced;
    for (int i = 0; i < n; ++i) out.by_c[i] = phase.rho * RT * phase.x[i] * pressure_slope(model, phase, i);
    return;
  }
  // First the derivative in each c_i of what a cubic metre holds, which adds up to a mole's value or nearly.
  Real cv = a(2, 0) * -molar_R;
  Real ideal_part = 0;
  for (int i = 0; i < n; ++i) {
    cv = mul_add(phase.x[i], ideal.cv[i], cv);
    const Real own = which == P::rho ? Real(0)
                     : which == P::Q ? Real(model.component[i].molar_mass)
                     : which == P::s ? ideal.s[i] - phase.ln_c[i] * molar_R
                                     : ideal.u[i];
    ideal_part = mul_add(phase.x[i], own, ideal_part);
    out.by_c[i] = own;
    if (which == P::s) out.by_c[i] = own - (phase.mu_residual[i] + phase.dmu_dlnT[i] + 1.0) * molar_R;
    if (which == P::u) out.by_c[i] = own - phase.dmu_dlnT[i] * RT;
    if (which == P::h) out.by_c[i] = own + (pressure_slope(model, phase, i) - phase.dmu_dlnT[i]) * RT;
  }
  switch (which) {
    case P::rho: out.value = Real(1) / phase.rho, out.by_T = 0; break;
    case P::Q: out.value = ideal_part, out.by_T = 0; break;
    case P::s: out.value = ideal_part + (a(1, 0) - a(0, 0)) * molar_R, out.by_T = cv; break;
    case P::u: out.value = ideal_part + RT * a(1, 0), out.by_T = cv * phase.T; break;
    default: out.value = ideal_part + RT * a(1, 0) + pv, out.by_T = cv * phase.T + dp_dT_reduced;
  }
  for (int i = 0; i < n; ++i) out.by_c[i] = phase.x[i] * (out.by_c[i] - out.value);
}

/// What a flash is given, in mass-based SI units: T, p, rho, h, s, u, Q or `density_gap`.
template <class Real>
struct Given {
  Property which;
  Real value;
  bool is_molar = false;  ///< For Q, which is then the gas's share of the moles.
};

/// What a mole of that mass counts for in a given Q.
HELMFLASH_INLINE double weight_in(const Given<double>& Q, double molar_mass) { return Q.is_molar ? 1 : molar_mass; }

/// ln(rho_liquid / rho_gas). It leads a blend's bubble line and dew line to their critical point.
inline constexpr Property density_gap = Property::rho_liquid;

/// The value of `set_quantity` that meets a given rho, h, s or u.
template <class Real>
HELMFLASH_INLINE Real per_mole(const Given<Real>& given, const Real& molar_mass) {
  return given.which == Property::rho ? molar_mass / given.value : molar_mass * given.value;
}

}  // namespace helmflash::detail
