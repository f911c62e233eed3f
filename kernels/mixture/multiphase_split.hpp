// Lets one more phase into an equilibrium at T and p, which may drive another out. It is successive substitution, with
// the phases' amounts from Michelsen's convex problem. For one point.
#pragma once

#include <helmflash/kernels/mixture/two_phase_split.hpp>

namespace helmflash::detail {

class MultiphaseSplit : AtTAndP {
 public:
  HELMFLASH_INLINE MultiphaseSplit(const AtTAndP& at, const PerComponent& z) : AtTAndP(at), z_(z) {}

  /// `trial` lies below the state's tangent plane. On success the state is another, of no higher Gibbs energy.
  HELMFLASH_INLINE bool run(const AnyPhase& trial, AnyEquilibrium& state) {
    phase_[state.count] = trial;
    has_trial_ = true;
    return from_any(state);
  }

  /// From phases that need not coexist, nor add up to the feed.
  HELMFLASH_OUTLINE bool from_any(AnyEquilibrium& state) {
    count_ = state.count + (has_trial_ ? 1 : 0);
    for (int k = 0; k < state.count; ++k) phase_[k] = state.phase[k], beta_[k] = state.moles(k);
    for (int iteration = 1; iteration <= 200; ++iteration) {
      set_ratios();
      solve_amounts();
      substitute();
      const bool is_slow = iteration % 10 == 0;
      if (is_slow) split_closest_two();
      if ((is_slow || iteration == 2 || iteration == 5) && finish(state)) return true;
    }
    return false;
  }

 private:
  static constexpr int room = conventions::max_phases + 1;

  /// 1 / phi of each component in each phase, over its greatest in any.
  HELMFLASH_INLINE void set_ratios() {
    for (int i = 0; i < n_; ++i) {
      double most = -infinity;
      for (int k = 0; k < count_; ++k)
        most = larger(ratio_[k][i] = log(phase_[k].x[i]) - potential(phase_[k], i), most);
      for (int k = 0; k < count_; ++k) ratio_[k][i] = exp(larger(ratio_[k][i] - most, -150));
    }
  }

  /// Sets E_i = sum beta_k / phi_ik, and returns sum beta_k - sum z_i ln E_i, which the amounts minimise.
  HELMFLASH_INLINE double objective(const double* beta) {
    double sum = 0;
    for (int k = 0; k < count_; ++k) sum += beta[k];
    for (int i = 0; i < n_; ++i) {
      E_[i] = 0;
      for (int k = 0; k < count_; ++k) E_[i] += beta[k] * ratio_[k][i];
      sum -= z_[i] * log(E_[i]);
    }
    return sum;
  }

  /// Newton's step in the amounts that are free. With more phases than components the matrix is singular, and a small
  /// shift of its diagonal makes the step run until an amount is 0.
  HELMFLASH_INLINE void amount_step(const bool* is_free, const double* gradient, double* step) const {
    double matrix[room][room] = {};
    for (int k = 0; k < count_; ++k) {
      step[k] = is_free[k] ? -gradient[k] : 0;
      for (int m = 0; m < count_; ++m) {
        for (int i = 0; i < n_ && is_free[k] && is_free[m]; ++i)
          matrix[k][m] += z_[i] * (ratio_[k][i] / E_[i]) * (ratio_[m][i] / E_[i]);
      }
      matrix[k][k] = is_free[k] ? matrix[k][k] * (1 + 1e-13) : 1;
    }
    factor_definite(count_, matrix);
    for (int k = 0; k < count_; ++k) {
      for (int m = 0; m < k; ++m) step[k] -= matrix[k][m] * step[m];
    }
    for (int k = count_; k-- > 0;) {
      for (int m = k + 1; m < count_; ++m) step[k] -= matrix[k][m] * step[m];
      step[k] /= matrix[k][k];
    }
  }

  HELMFLASH_OUTLINE void solve_amounts() {
    double value = objective(beta_);
    for (int iteration = 0; iteration < 200; ++iteration) {
      double gradient[room] = {};
      bool is_free[room] = {};
      double miss = 0;
      for (int k = 0; k < count_; ++k) {
        gradient[k] = 1;
        for (int i = 0; i < n_; ++i) gradient[k] -= z_[i] * ratio_[k][i] / E_[i];
        is_free[k] = beta_[k] > 0 || gradient[k] < 0;
        if (is_free[k]) miss = larger(abs(gradient[k]), miss);
      }
      if (miss < 1e-13) return;
      double step[room] = {};
      for (bool is_blocked = true; is_blocked;) {
        amount_step(is_free, gradient, step);
        is_blocked = false;
        for (int k = 0; k < count_ && !is_blocked; ++k) {
          is_blocked = beta_[k] == 0 && step[k] < 0;
          if (is_blocked) is_free[k] = false;
        }
      }
      if (!move_amounts(step, value)) return;
    }
  }

  /// As far along the step as lowers the objective and leaves no amount negative.
  HELMFLASH_INLINE bool move_amounts(const double* step, double& value) {
    double part = 1;
    for (int k = 0; k < count_; ++k) part = step[k] < 0 ? smaller(-beta_[k] / step[k], part) : part;
    for (int attempt = 0; attempt < 30; ++attempt, part /= 2) {
      double next[room] = {};
      for (int k = 0; k < count_; ++k) {
        next[k] = beta_[k] + part * step[k];
        if (!(next[k] > 1e-14 * beta_[k])) next[k] = 0;
      }
      if (const double lower = objective(next); lower < value + 1e-14) {
        value = lower;
        for (int k = 0; k < count_; ++k) beta_[k] = next[k];
        return true;
      }
    }
    objective(beta_);
    return false;
  }

  /// A phase with no moles moves too, as a trial phase does. Two that meet become one.
  HELMFLASH_INLINE void substitute() {
    for (int k = count_; k-- > 0;) {
      PerComponent amount = {};
      for (int i = 0; i < n_; ++i) amount[i] = log(z_[i] * ratio_[k][i] / E_[i]);
      const DensitySolver densities(model_, T_, p_, amount);
      densities.set(densities.root_like(phase_[k]), phase_[k]);
    }
    for (int k = count_; k-- > 1;) {
      for (int other = 0; other < k; ++other) {
        if (distance(model_, phase_[k], phase_[other]) > 1e-4) continue;
        beta_[other] += beta_[k];
        phase_[k] = phase_[--count_];
        beta_[k] = beta_[count_];
        break;
      }
    }
  }

  HELMFLASH_INLINE void merge(int a, int b, PerComponent& pool) {
    for (int i = 0; i < n_; ++i) pool[i] = log(pool[i]);
    const DensitySolver densities(model_, T_, p_, pool);
    if (!densities.set(densities.stable_root(), phase_[a])) return;
    beta_[a] += beta_[b];
    phase_[b] = phase_[--count_];
    beta_[b] = beta_[count_];
  }

  /// Substitution crawls between two phases near their critical point, so those split their pooled moles by descent. If
  /// the pool does not split, they become one.
  HELMFLASH_OUTLINE void split_closest_two() {
    int a = 0;
    int b = 0;
    double least = infinity;
    for (int k = 1; k < count_; ++k) {
      for (int other = 0; other < k; ++other) {
        const double apart = distance(model_, phase_[k], phase_[other]);
        if (apart < least && beta_[k] + beta_[other] > 0) least = apart, a = other, b = k;
      }
    }
    if (a == b) return;
    const double moles = beta_[a] + beta_[b];
    PerComponent pool = {};
    for (int i = 0; i < n_; ++i) pool[i] = (beta_[a] * phase_[a].x[i] + beta_[b] * phase_[b].x[i]) / moles;
    AnyEquilibrium two = {};
    set_ideal_gases(model_, T_, two.ideal);
    two.liquid() = phase_[a];
    two.gas() = phase_[b];
    if (!TwoPhaseSplit(*this).from_any_two(pool, two)) {
      if (count_ > 2 && least < 1) merge(a, b, pool);
      return;
    }
    phase_[a] = two.liquid();
    phase_[b] = two.gas();
    beta_[a] = moles * two.beta[0];
    beta_[b] = moles * two.beta[1];
  }

  /// Converges the phases that have moles, and takes them if they are better than the state's.
  HELMFLASH_OUTLINE bool finish(AnyEquilibrium& state) const {
    AnyEquilibrium found = state;
    found.count = 0;
    for (int k = 0; k < count_; ++k) {
      if (beta_[k] == 0) continue;
      if (found.count == n_ || found.count == conventions::max_phases) return false;
      found.phase[found.count] = phase_[k];
      found.beta[found.count++] = beta_[k];
    }
    order_phases(model_, found);
    while (found.count > 2) {
      if (!solve_split(model_, &z_, {{Property::T, T_}, {Property::p, p_}}, 25, found, 1e-13)) return false;
      if (found.moles(scarcest_phase(found)) >= 0) break;
      remove_phase(model_, scarcest_phase(found), found);
    }
    if (found.count < 2 || (found.count == 2 && !TwoPhaseSplit(*this).from_any_two(z_, found))) return false;
    if (found.count > 2) store_first_share(found), order_phases(model_, found);
    double gain = 0;
    for (int i = 0; i < n_; ++i) gain += z_[i] * (potential(state.lightest(), i) - potential(found.gas(), i));
    bool is_new = found.count > state.count;
    for (int k = 0; k < found.count; ++k) is_new = is_new || distance(model_, found.phase[k], state) > 1e-4;
    if ((has_trial_ && (!is_new || gain < -1e-11)) || !(found.beta[scarcest_phase(found)] > 1e-25)) return false;
    state = found;
    return true;
  }

  const PerComponent& z_;
  bool has_trial_ = false;
  int count_ = 0;
  AnyPhase phase_[room];
  double beta_[room] = {};
  PerComponent ratio_[room] = {}, E_ = {};
};

}  // namespace helmflash::detail
