// A mixture as the kernels read it. Its amounts are molar.
#pragma once

#include <helmflash/core/conventions.hpp>
#include <helmflash/kernels/physics/model.hpp>

namespace helmflash::detail {

inline constexpr double molar_R = conventions::mixture_gas_constant;

/// A component's residual energy, or a pair's departure function times F. It holds for any tau.
struct MixturePart {
  Terms terms;
  RareTerms rare;
};

/// A pair's term of a reducing function: weight x_i x_j (x_i + x_j) / (beta2 x_i + x_j)
struct CrossTerm {
  double weight, beta2;
};

enum Reduced { of_T, of_volume };

struct BinaryInteraction {
  static constexpr int none = -1;
  int i, j;
  CrossTerm cross[2];  ///< By `Reduced`.
  int departure;       ///< Its part.
};

struct Component {
  const Model* pure;  ///< For its ideal gas, its range and its transport.
  int part;           ///< Its residual energy.
  double molar_mass;
  double reducing[2];  ///< By `Reduced`.
  double ln_volume;    ///< Of that reducing volume.
  double wilson;       ///< ln K = ln(pc / p) + wilson (1 - Tc / T), a first guess
  double T_frozen;     ///< See `conventions::frozen_factor`.
  double clapeyron;    ///< d(ln p)/d(ln T) of its vapour pressure at its triple point.
  double moles[2];     ///< In a kilogram of each stream.
};

struct MixtureModel {
  int count, interaction_count;
  Component component[max_components];
  BinaryInteraction interaction[max_components * (max_components - 1) / 2];
  const MixturePart* part;     ///< The components', then the departure functions.
  double T_min, T_max, p_max;  ///< The range of every feed; `range_of` gives one feed's.
  double T_all_molten;         ///< The highest triple point, even a trace's.
  double T_lowest, T_highest;  ///< No flash of any feed goes further.
};

HELMFLASH_INLINE double wilson_ln_K(const MixtureModel& model, int i, double T, double p) {
  const Model& pure = *model.component[i].pure;
  return log(pure.pc / p) + model.component[i].wilson * (1 - pure.Tc / T);
}

/// N is the room in a state's arrays. For two, loops over the components have a constant length.
template <int N>
HELMFLASH_INLINE int count_in(const MixtureModel& model) {
  return N == 2 ? 2 : model.count;
}

/// The mole fractions with a mass fraction Y of the first stream. A blend has Y = 1.
template <class Real, int N>
HELMFLASH_INLINE void set_feed(const MixtureModel& model, const Real& Y, Real (&z)[N]) {
  Real total = 0;
  for (int i = 0; i < count_in<N>(model); ++i) {
    z[i] = Y * model.component[i].moles[0] + (1.0 - Y) * model.component[i].moles[1];
    total = total + z[i];
  }
  for (int i = 0; i < count_in<N>(model); ++i) z[i] = larger(z[i] / total, Real(conventions::least_fraction));
}

template <class Real, int N>
HELMFLASH_INLINE Real molar_mass_of(const MixtureModel& model, const Real (&x)[N]) {
  Real sum = 0;
  for (int i = 0; i < count_in<N>(model); ++i) sum = mul_add(x[i], Real(model.component[i].molar_mass), sum);
  return sum;
}

}  // namespace helmflash::detail
