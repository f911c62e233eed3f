// Newton's method for one phase or two, from any two given quantities. A lane that has converged stands still, so its
// result does not depend on the others.
#pragma once

#include <helmflash/kernels/mixture/quantities.hpp>
#include <helmflash/kernels/physics/state.hpp>

namespace helmflash::detail {

/// In one phase only `liquid` is set, whatever its density.
template <class R, int N>
struct Equilibrium {
  bool two_phase;
  Homogeneous<R, N> liquid, gas;
  R beta;  ///< The gas's share of the moles. Outside 0 to 1 the feed lies beyond the tie line.
  IdealGases<R, N> ideal;
  Gradient<R> last_step;  ///< What one phase still lacks, in ln T and ln rho.

  HELMFLASH_INLINE const Homogeneous<R, N>& lightest() const { return two_phase ? gas : liquid; }
};

/// A step this short is not taken. The derivatives that it would change stay within 1e-9.
inline constexpr double last_mixture_step = 2e-11;

template <class R>
HELMFLASH_INLINE R within_table(const MixtureModel& model, const R& T) {
  return clamped(T, model.T_low * 0.99, model.T_high * 1.01);
}

/// From `state.liquid`'s T and ln c. Returns where it has converged, by way of mechanically stable states only.
template <class R, int N>
HELMFLASH_OUTLINE Mask<R> solve_single(const MixtureModel& model, const Given<R> (&given)[2], int iterations,
                                       Equilibrium<R, N>& state, double last_step = last_mixture_step) {
  const int n = count_in<N>(model);
  Homogeneous<R, N>& phase = state.liquid;
  const bool T_is_given = given[0].which == Property::T;
  R T = T_is_given ? given[0].value : phase.T;
  state.two_phase = false;
  for (int iteration = 1;; ++iteration) {
    set_phase(model, T, phase);
    if (iteration == 1 || !T_is_given) set_ideal_gases(model, T, state.ideal);
    R miss[2] = {R(0), R(0)};
    Gradient<R> slope[2] = {{R(1), R(0)}, {R(1), R(0)}};
    for (int k = T_is_given ? 1 : 0; k < 2; ++k) {
      Linear<R, N> q;
      set_quantity(model, state.ideal, phase, given[k].which, q);
      miss[k] = q.value -
                (given[k].which == Property::p ? given[k].value : per_mole(given[k], molar_mass_of(model, phase.x)));
      slope[k] = {q.by_T, q.by_rho(n)};
    }
    const R per = R(1) / cross(slope[0], slope[1]);
    const Gradient<R> step{(miss[1] * slope[0].rho - miss[0] * slope[1].rho) * per,
                           (miss[0] * slope[1].T - miss[1] * slope[0].T) * per};
    state.last_step = step;
    const R size = abs(step.T) + abs(step.rho);
    const Mask<R> sound = stiffness_of(phase.a) > 0.0 && size < infinity;
    const Mask<R> moving = sound && size > last_step;
    if (!any(moving) || iteration == iterations) return sound && !moving;
    // A liquid must not stride over its spinodal.
    const R length = larger(abs(step.T) * 5.0, abs(step.rho) * mul_add(phase.delta, R(3), R(1)));
    const R part = R(1) / larger(length, R(1));
    if (!T_is_given) T = select(moving, within_table(model, T * mul_add(step.T, part, R(1))), T);
    for (int i = 0; i < n; ++i) phase.ln_c[i] = select(moving, mul_add(step.rho, part, phase.ln_c[i]), phase.ln_c[i]);
  }
}

/// The conditions of two phases, linearised. The unknowns are each phase's ln c, then beta and ln T. Each row is scaled
/// so that its rounding error is a few eps, and ends in its right-hand sides.
template <class R, int N>
class SplitSystem {
 public:
  static constexpr int max_sides = 4;

  /// The first right-hand side is for Newton's step.
  HELMFLASH_OUTLINE SplitSystem(const MixtureModel& model, const R (&z)[N], const Given<R> (&given)[2],
                                const Equilibrium<R, N>& state)
      : model_(model) {
    for (int row = 0; row < size(); ++row) {
      for (int column = 0; column <= size(); ++column) at_[row][column] = 0;
    }
    add_equal_potentials(state);
    add_balances(z, state);
    for (int k = 0; k < 2; ++k) add_given(given[k], molar_mass_of(model, z), state, at_[given_row(k)]);
  }

  HELMFLASH_INLINE int n() const { return count_in<N>(model_); }
  HELMFLASH_INLINE int size() const { return 2 * n() + 2; }
  HELMFLASH_INLINE int beta() const { return 2 * n(); }
  HELMFLASH_INLINE int ln_T() const { return 2 * n() + 1; }
  /// For each component but the last: its amount over the feed's, less the last one's.
  HELMFLASH_INLINE int balance_row(int i) const { return n() + 1 + i; }
  HELMFLASH_INLINE int given_row(int k) const { return 2 * n() + k; }

  /// Before `solve`, a right-hand side; after it, an unknown.
  HELMFLASH_INLINE R& side(int index, int which = 0) { return at_[index][size() + which]; }

  /// Gauss's elimination, with each lane choosing its own pivots.
  HELMFLASH_OUTLINE void solve(int sides) {
    const int width = size() + sides;
    for (int k = 0; k < size(); ++k) {
      for (int row = k + 1; row < size(); ++row) {
        const Mask<R> better = abs(at_[row][k]) > abs(at_[k][k]) * 4.0;
        for (int column = k; column < width && any(better); ++column) {
          const R upper = at_[k][column];
          at_[k][column] = select(better, at_[row][column], upper);
          at_[row][column] = select(better, upper, at_[row][column]);
        }
      }
      const R per = R(1) / at_[k][k];
      for (int column = k + 1; column < width; ++column) at_[k][column] = at_[k][column] * per;
      for (int row = k + 1; row < size(); ++row) subtract(k, row, k + 1, width);
    }
    for (int k = size() - 1; k > 0; --k) {
      for (int row = 0; row < k; ++row) subtract(k, row, size(), width);
    }
  }

  /// How a quantity of one phase changes with the solution for a right-hand side.
  HELMFLASH_INLINE R change(const Linear<R, N>& q, bool of_gas, int which) {
    R sum = q.by_T * side(ln_T(), which);
    for (int i = 0; i < n(); ++i) sum = mul_add(q.by_c[i], side(of_gas ? n() + i : i, which), sum);
    return sum;
  }

 private:
  HELMFLASH_INLINE void subtract(int pivot, int row, int first, int end) {
    const R factor = -at_[row][pivot];
    for (int column = first; column < end; ++column)
      at_[row][column] = mul_add(factor, at_[pivot][column], at_[row][column]);
  }

  HELMFLASH_INLINE void add(const Linear<R, N>& q, bool of_gas, const R& weight, R* row) const {
    for (int i = 0; i < n(); ++i) row[of_gas ? n() + i : i] = q.by_c[i] * weight;
    row[ln_T()] = mul_add(q.by_T, weight, row[ln_T()]);
    row[size()] = row[size()] - q.value * weight;
  }

  HELMFLASH_INLINE void add_equal_potentials(const Equilibrium<R, N>& state) {
    const auto& liquid = state.liquid;
    const auto& gas = state.gas;
    for (int i = 0; i < n(); ++i) {
      for (int j = 0; j < n(); ++j) {
        at_[i][j] = mul_add(liquid.m_c[i][j], liquid.x[j], R(i == j ? 1 : 0));
        at_[i][n() + j] = -mul_add(gas.m_c[i][j], gas.x[j], R(i == j ? 1 : 0));
      }
      at_[i][ln_T()] = liquid.m_T[i] - gas.m_T[i];
      side(i) = (gas.ln_c[i] - liquid.ln_c[i]) + (gas.m[i] - liquid.m[i]);
    }
    const R scale = R(1) / (liquid.rho * liquid.T * molar_R);
    for (int of_gas = 0; of_gas < 2; ++of_gas) {
      Linear<R, N> p;
      set_quantity(model_, state.ideal, of_gas != 0 ? gas : liquid, Property::p, p);
      add(p, of_gas != 0, of_gas != 0 ? -scale : scale, at_[n()]);
    }
  }

  HELMFLASH_INLINE void add_balances(const R (&z)[N], const Equilibrium<R, N>& state) {
    const R* x = state.liquid.x;
    const R* y = state.gas.x;
    for (int i = 0; i + 1 < n(); ++i) {
      R* row = at_[balance_row(i)];
      for (int end = 0; end < 2; ++end) {
        const int k = end == 0 ? i : n() - 1;
        const R per = R(end == 0 ? 1 : -1) / z[k];
        const R in_liquid = (1.0 - state.beta) * x[k] * per;
        const R in_gas = state.beta * y[k] * per;
        for (int j = 0; j < n(); ++j) {
          row[j] = mul_add(in_liquid, (j == k ? 1.0 : 0.0) - x[j], row[j]);
          row[n() + j] = mul_add(in_gas, (j == k ? 1.0 : 0.0) - y[j], row[n() + j]);
        }
        row[beta()] = mul_add(y[k] - x[k], per, row[beta()]);
        row[size()] = row[size()] - (in_liquid + in_gas);
      }
      // A trace may be far richer in one phase, and beta's rounding then counts for more.
      balance_scale[i] = R(1) / mul_add(abs(row[beta()]), abs(state.beta), R(1));
      for (int column = 0; column <= size(); ++column) row[column] = row[column] * balance_scale[i];
    }
  }

  HELMFLASH_INLINE void add_given(const Given<R>& given, const R& molar_mass, const Equilibrium<R, N>& state, R* row) {
    using P = Property;
    const R& T = state.liquid.T;
    if (given.which == P::T) {
      row[ln_T()] = 1;
      row[size()] = given.value / T - 1.0;
      return;
    }
    Linear<R, N> of_liquid;
    Linear<R, N> of_gas;
    const P quantity = given.which == density_gap ? P::Q : given.which;
    set_quantity(model_, state.ideal, state.gas, quantity, of_gas);
    if (given.which == P::p || given.which == P::Q) {
      const R scale = R(1) / (given.which == P::p ? state.gas.rho * T * molar_R : molar_mass);
      add(of_gas, true, given.which == P::p ? scale : state.beta * scale, row);
      if (given.which == P::Q) row[beta()] = of_gas.value * scale;
      row[size()] = row[size()] + (given.which == P::p ? given.value * scale : given.value);
      return;
    }
    set_quantity(model_, state.ideal, state.liquid, quantity, of_liquid);
    if (given.which == density_gap) {
      for (int i = 0; i < n(); ++i) {
        row[i] = state.liquid.x[i] + of_liquid.by_c[i] / of_liquid.value;
        row[n() + i] = -(state.gas.x[i] + of_gas.by_c[i] / of_gas.value);
      }
      row[size()] = given.value - log(state.liquid.rho * of_liquid.value / (state.gas.rho * of_gas.value));
      return;
    }
    const R wanted = per_mole(given, molar_mass);
    const R scale =
        R(1) / (given.which == P::rho ? wanted : abs(wanted) * 0.1 + (given.which == P::s ? R(molar_R) : T * molar_R));
    add(of_liquid, false, (1.0 - state.beta) * scale, row);
    add(of_gas, true, state.beta * scale, row);
    row[beta()] = (of_gas.value - of_liquid.value) * scale;
    row[size()] = mul_add(wanted, scale, row[size()]);
  }

  const MixtureModel& model_;
  R at_[2 * N + 2][2 * N + 2 + max_sides];

 public:
  R balance_scale[N];
};

/// The greatest difference in ln c between the phases. At 0 they are one and the same, which solves the conditions too.
template <class R, int N>
HELMFLASH_INLINE R tie_length(const MixtureModel& model, const Equilibrium<R, N>& state) {
  R length = 0;
  for (int i = 0; i < count_in<N>(model); ++i) length = larger(abs(state.liquid.ln_c[i] - state.gas.ln_c[i]), length);
  return length;
}

/// From `state`'s beta, its liquid's T and each ln c. Without a feed it finds the tie line at the given T and p.
/// Returns where it has converged to two phases that are each stable to small changes.
template <class R, int N>
HELMFLASH_OUTLINE Mask<R> solve_split(const MixtureModel& model, const R (*feed)[N], const Given<R> (&given)[2],
                                      int iterations, Equilibrium<R, N>& state, double last_step = last_mixture_step) {
  const int n = count_in<N>(model);
  const bool T_is_given = given[0].which == Property::T;
  R T = T_is_given ? given[0].value : state.liquid.T;
  R last_miss = infinity;
  Mask<R> done = last_miss < 0.0;
  state.two_phase = true;
  if (feed == nullptr) state.beta = 0.5;
  for (int iteration = 1;; ++iteration) {
    set_phase(model, T, state.liquid);
    set_phase(model, T, state.gas);
    if (iteration == 1 || !T_is_given) set_ideal_gases(model, T, state.ideal);
    R z[N] = {};
    for (int i = 0; i < n; ++i) z[i] = feed != nullptr ? (*feed)[i] : (state.liquid.x[i] + state.gas.x[i]) * 0.5;
    SplitSystem<R, N> system(model, z, given, state);
    R miss = 0;
    for (int row = 0; row < system.size(); ++row) miss = miss + abs(system.side(row));
    system.solve(1);

    const R step_beta = feed != nullptr ? system.side(system.beta()) : R(0);
    R size = abs(step_beta) + abs(system.side(system.ln_T()));
    R in_liquid = 0;
    R in_gas = 0;
    for (int i = 0; i < n; ++i) {
      size = size + larger(abs(system.side(i)), abs(system.side(n + i)));
      in_liquid = mul_add(state.liquid.x[i], abs(system.side(i)), in_liquid);
      in_gas = mul_add(state.gas.x[i], abs(system.side(n + i)), in_gas);
    }
    // Near a critical point the step is rounding error long before it is short.
    done = done || (size < 2 * last_step && miss < 50 * last_step) || (miss < 3e-12 && miss > last_miss * 0.5);
    last_miss = miss;
    const Mask<R> moving = !done && size < infinity && tie_length(model, state) > 1e-4 &&
                           stiffness_of(state.liquid.a) > 0.0 && stiffness_of(state.gas.a) > 0.0;
    if (!any(moving) || iteration == iterations)
      return done && tie_length(model, state) > 1e-4 && is_locally_stable(model, state.liquid) &&
             is_locally_stable(model, state.gas);
    const R length =
        larger(larger(abs(system.side(system.ln_T())) * 10.0, size * 0.25),
               larger(in_liquid * state.liquid.delta * 2.0, in_gas * mul_add(state.gas.delta, R(2), R(0.7))));
    const R part = R(1) / larger(length, R(1));
    const auto move = [&](R& value, const R& step)
                          HELMFLASH_LAMBDA { value = select(moving, mul_add(step, part, value), value); };
    for (int i = 0; i < n; ++i) {
      move(state.liquid.ln_c[i], system.side(i));
      move(state.gas.ln_c[i], system.side(n + i));
    }
    move(state.beta, step_beta);
    if (!T_is_given) move(T, T * system.side(system.ln_T())), T = within_table(model, T);
  }
}

}  // namespace helmflash::detail
