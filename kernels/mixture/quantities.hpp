// What a flash may be given, for one phase, with its derivatives.
#pragma once

#include <helmflash/core/variables.hpp>
#include <helmflash/kernels/mixture/phase.hpp>
#include <helmflash/kernels/physics/ideal.hpp>

namespace helmflash::detail {

/// Each component's ideal gas at one temperature, and at 1 mol/m3. All phases share it.
template <class R, int N>
struct IdealGases {
  R u[N], s[N], cv[N];
};

template <class R, int N>
HELMFLASH_OUTLINE void set_ideal_gases(const MixtureModel& model, const R& T, IdealGases<R, N>& out) {
  for (int i = 0; i < count_in<N>(model); ++i) {
    const Component& component = model.component[i];
    const R held = larger(T, R(component.T_frozen));
    Ideal<R> ideal = ideal_from_table(*component.pure, held);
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
template <class R, int N>
struct Linear {
  R value, by_T, by_c[N];

  /// At fixed composition.
  HELMFLASH_INLINE R by_rho(int n) const {
    R sum = 0;
    for (int i = 0; i < n; ++i) sum = sum + by_c[i];
    return sum;
  }
};

/// p, or a mole's u, h or s. For rho it is a mole's volume, and for Q its mass.
template <class R, int N>
HELMFLASH_OUTLINE void set_quantity(const MixtureModel& model, const IdealGases<R, N>& ideal,
                                    const Homogeneous<R, N>& phase, Property which, Linear<R, N>& out) {
  using P = Property;
  const int n = count_in<N>(model);
  const Residual<R, 2>& a = phase.a;
  const R RT = phase.T * molar_R;
  const R pv = RT * (a(0, 1) + 1.0);
  const R thermal = RT * (a(0, 1) + 1.0 - a(1, 1));
  if (which == P::p) {
    out.value = phase.rho * pv;
    out.by_T = phase.rho * thermal;
    for (int i = 0; i < n; ++i) out.by_c[i] = phase.rho * RT * phase.x[i] * pressure_slope(model, phase, i);
    return;
  }
  // First the derivative in each c_i of what a cubic metre holds, which adds up to a mole's value or nearly.
  R cv = a(2, 0) * -molar_R;
  R ideal_part = 0;
  for (int i = 0; i < n; ++i) {
    cv = mul_add(phase.x[i], ideal.cv[i], cv);
    const R own = which == P::rho ? R(0)
                  : which == P::Q ? R(model.component[i].molar_mass)
                  : which == P::s ? ideal.s[i] - phase.ln_c[i] * molar_R
                                  : ideal.u[i];
    ideal_part = mul_add(phase.x[i], own, ideal_part);
    out.by_c[i] = own;
    if (which == P::s) out.by_c[i] = own - (phase.m[i] + phase.m_T[i] + 1.0) * molar_R;
    if (which == P::u) out.by_c[i] = own - phase.m_T[i] * RT;
    if (which == P::h) out.by_c[i] = own + (pressure_slope(model, phase, i) - phase.m_T[i]) * RT;
  }
  switch (which) {
    case P::rho: out.value = R(1) / phase.rho, out.by_T = 0; break;
    case P::Q: out.value = ideal_part, out.by_T = 0; break;
    case P::s: out.value = ideal_part + (a(1, 0) - a(0, 0)) * molar_R, out.by_T = cv; break;
    case P::u: out.value = ideal_part + RT * a(1, 0), out.by_T = cv * phase.T; break;
    default: out.value = ideal_part + RT * a(1, 0) + pv, out.by_T = cv * phase.T + thermal;
  }
  for (int i = 0; i < n; ++i) out.by_c[i] = phase.x[i] * (out.by_c[i] - out.value);
}

/// What a flash is given, in mass-based SI units: T, p, rho, h, s, u, Q or `density_gap`.
template <class R>
struct Given {
  Property which;
  R value;
  bool is_molar = false;  ///< For Q, which is then the gas's share of the moles.
};

/// What a mole of that mass counts for in a given Q.
HELMFLASH_INLINE double weight_in(const Given<double>& Q, double molar_mass) { return Q.is_molar ? 1 : molar_mass; }

/// ln(rho_liquid / rho_gas). It leads a blend's bubble line and dew line to their critical point.
inline constexpr Property density_gap = Property::rho_liquid;

/// The value of `set_quantity` that meets a given rho, h, s or u.
template <class R>
HELMFLASH_INLINE R per_mole(const Given<R>& given, const R& molar_mass) {
  return given.which == Property::rho ? molar_mass / given.value : molar_mass * given.value;
}

}  // namespace helmflash::detail
