// The conditions of several phases, linearised.
#pragma once

#include <helmflash/kernels/mixture/equilibrium.hpp>

namespace helmflash::detail {

/// The unknowns are each phase's ln c, then each beta and ln T. Each row is scaled so that its rounding error is a few
/// eps, and ends in its right-hand sides.
template <class Real, int N, int M>
class SplitSystem {
 public:
  static constexpr int max_sides = 4;
  using State = Equilibrium<Real, N, M>;

  /// The first right-hand side is for Newton's step.
  HELMFLASH_OUTLINE SplitSystem(const MixtureModel& model, const Real (&z)[N], const Given<Real> (&given)[2],
                                const State& state)
      : model_(model), phases_(state.several()) {
    for (int row = 0; row < size(); ++row) {
      for (int column = 0; column <= size(); ++column) at_[row][column] = 0;
    }
    for (int k = 1; k < phases(); ++k) add_equal_potentials(state, k);
    add_balances(z, state);
    for (int k = 0; k < 2; ++k) add_given(given[k], molar_mass_of(model, z), state, at_[given_row(k)]);
  }

  HELMFLASH_INLINE int n() const { return count_in<N>(model_); }
  HELMFLASH_INLINE int phases() const { return M == 2 ? 2 : phases_; }
  HELMFLASH_INLINE int size() const { return phases() * (n() + 1); }
  HELMFLASH_INLINE int ln_c(int phase, int i) const { return phase * n() + i; }
  /// Of any phase but the first.
  HELMFLASH_INLINE int beta(int phase) const { return phases() * n() + phase - 1; }
  HELMFLASH_INLINE int ln_T() const { return size() - 1; }
  /// For each component but the last: its amount over the feed's, less the last one's.
  HELMFLASH_INLINE int balance_row(int i) const { return (phases() - 1) * (n() + 1) + i; }
  HELMFLASH_INLINE int given_row(int k) const { return size() - 2 + k; }

  /// Before `solve`, a right-hand side; after it, an unknown.
  HELMFLASH_INLINE Real& side(int index, int which = 0) { return at_[index][size() + which]; }

  HELMFLASH_OUTLINE void solve(int sides) { solve_by_elimination(size(), sides, at_); }

  /// How a quantity of one phase changes with the solution for a right-hand side.
  HELMFLASH_INLINE Real change(const Linear<Real, N>& q, int phase, int which) {
    Real sum = q.by_T * side(ln_T(), which);
    for (int i = 0; i < n(); ++i) sum = mul_add(q.by_c[i], side(ln_c(phase, i), which), sum);
    return sum;
  }

 private:
  HELMFLASH_INLINE void add(const Linear<Real, N>& q, int phase, const Real& weight, Real* row) const {
    for (int i = 0; i < n(); ++i) row[ln_c(phase, i)] = q.by_c[i] * weight;
    row[ln_T()] = mul_add(q.by_T, weight, row[ln_T()]);
    row[size()] = row[size()] - q.value * weight;
  }

  /// Phase k has the first one's chemical potentials and pressure.
  HELMFLASH_INLINE void add_equal_potentials(const State& state, int k) {
    const auto& first = state.phase[0];
    const auto& other = state.phase[k];
    const int top = (k - 1) * (n() + 1);
    for (int i = 0; i < n(); ++i) {
      for (int j = 0; j < n(); ++j) {
        at_[top + i][j] = mul_add(first.dmu_dc[i][j], first.x[j], Real(i == j ? 1 : 0));
        at_[top + i][ln_c(k, j)] = -mul_add(other.dmu_dc[i][j], other.x[j], Real(i == j ? 1 : 0));
      }
      at_[top + i][ln_T()] = first.dmu_dlnT[i] - other.dmu_dlnT[i];
      side(top + i) = (other.ln_c[i] - first.ln_c[i]) + (other.mu_residual[i] - first.mu_residual[i]);
    }
    const Real scale = Real(1) / (first.rho * first.T * molar_R);
    for (int end = 0; end < 2; ++end) {
      Linear<Real, N> p;
      set_quantity(model_, state.ideal, state.phase[end * k], Property::p, p);
      add(p, end * k, end != 0 ? -scale : scale, at_[top + n()]);
    }
  }

  HELMFLASH_INLINE void add_balances(const Real (&z)[N], const State& state) {
    for (int i = 0; i + 1 < n(); ++i) {
      Real* row = at_[balance_row(i)];
      for (int end = 0; end < 2; ++end) {
        const int c = end == 0 ? i : n() - 1;
        const Real per = Real(end == 0 ? 1 : -1) / z[c];
        Real held = 0;
        for (int k = 0; k < phases(); ++k) {
          const Real* x = state.phase[k].x;
          const Real own = state.moles(k) * x[c] * per;
          for (int j = 0; j < n(); ++j) row[ln_c(k, j)] = mul_add(own, (j == c ? 1.0 : 0.0) - x[j], row[ln_c(k, j)]);
          if (k > 0) row[beta(k)] = mul_add(x[c] - state.phase[0].x[c], per, row[beta(k)]);
          held = held + own;
        }
        row[size()] = row[size()] - held;
      }
      // A trace may be far richer in one phase, and beta's rounding then counts for more.
      Real size_of_terms = 1;
      for (int k = 1; k < phases(); ++k) size_of_terms = mul_add(abs(row[beta(k)]), abs(state.beta[k]), size_of_terms);
      balance_scale[i] = Real(1) / size_of_terms;
      for (int column = 0; column <= size(); ++column) row[column] = row[column] * balance_scale[i];
    }
  }

  HELMFLASH_INLINE void add_given(const Given<Real>& given, const Real& molar_mass, const State& state, Real* row) {
    using P = Property;
    const Real& T = state.liquid().T;
    if (given.which == P::T) {
      row[ln_T()] = 1;
      row[size()] = given.value / T - 1.0;
      return;
    }
    if (given.is_molar) {
      row[beta(1)] = 1;
      row[size()] = given.value - state.beta[1];
      return;
    }
    Linear<Real, N> of_gas;
    const P quantity = given.which == density_gap ? P::Q : given.which;
    set_quantity(model_, state.ideal, state.gas(), quantity, of_gas);
    if (given.which == P::p || given.which == P::Q) {
      const Real scale = Real(1) / (given.which == P::p ? state.gas().rho * T * molar_R : molar_mass);
      add(of_gas, 1, given.which == P::p ? scale : state.beta[1] * scale, row);
      if (given.which == P::Q) row[beta(1)] = of_gas.value * scale;
      row[size()] = row[size()] + (given.which == P::p ? given.value * scale : given.value);
      return;
    }
    Linear<Real, N> of_liquid;
    set_quantity(model_, state.ideal, state.liquid(), quantity, of_liquid);
    if (given.which == density_gap) {
      for (int i = 0; i < n(); ++i) {
        row[i] = state.liquid().x[i] + of_liquid.by_c[i] / of_liquid.value;
        row[n() + i] = -(state.gas().x[i] + of_gas.by_c[i] / of_gas.value);
      }
      row[size()] = given.value - log(state.liquid().rho * of_liquid.value / (state.gas().rho * of_gas.value));
      return;
    }
    const Real wanted = per_mole(given, molar_mass);
    const Real scale =
        Real(1) /
        (given.which == P::rho ? wanted : abs(wanted) * 0.1 + (given.which == P::s ? Real(molar_R) : T * molar_R));
    add(of_liquid, 0, state.moles(0) * scale, row);
    for (int k = 1; k < phases(); ++k) {
      Linear<Real, N>& own = of_gas;
      if (k > 1) set_quantity(model_, state.ideal, state.phase[k], quantity, own);
      add(own, k, state.beta[k] * scale, row);
      row[beta(k)] = (own.value - of_liquid.value) * scale;
    }
    row[size()] = mul_add(wanted, scale, row[size()]);
  }

  const MixtureModel& model_;
  int phases_;
  Real at_[M * (N + 1)][M * (N + 1) + max_sides];

 public:
  Real balance_scale[N];
};

}  // namespace helmflash::detail
