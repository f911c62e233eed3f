// From a block's T and rho to its energies. The term stages are compiled for each built-in fluid, and once for any
// other.
#pragma once

#include <helmflash/kernels/cpu/block.hpp>
#include <helmflash/kernels/tables/builtin_terms.hpp>

namespace helmflash::detail::inline HELMFLASH_ISA {

template <class S>
HELMFLASH_STAGE void take_logarithm(const Row<S>& x, Row<S>& out, int count) {
  using R = SeriesPack<S>;
  for_each_pack<R>(count, [&](int i) HELMFLASH_LAMBDA { out.set(i, log(x.template get<R>(i))); });
}

template <class S>
HELMFLASH_INLINE void multiply(const Row<S>& left, const Row<S>& right, Row<S>& out, int count) {
  using R = SeriesPack<S>;
  for_each_pack<R>(count,
                   [&](int i) HELMFLASH_LAMBDA { out.set(i, left.template get<R>(i) * right.template get<R>(i)); });
}

/// `follow`, a step at a time, so that reading the plan costs once for the block. The given slots must be filled.
template <class S>
HELMFLASH_STAGE void follow_in_rows(const PowerPlan& __restrict plan, const Row<S>& ln_x, Row<S>* power, int count) {
  using R = SeriesPack<S>;
  for (int k = 0; k < plan.count; ++k) {
    const PowerStep& step = plan.step[k];
    Row<S>& out = power[PowerPlan::given_slots + k];
    if (step.kind == PowerStep::product) {
      multiply(power[step.left], power[step.right], out, count);
      continue;
    }
    for_each_pack<R>(count, [&](int i) HELMFLASH_LAMBDA {
      out.set(i, take_step<Rolled>(step, ln_x.template get<R>(i),
                                   [&](int slot) HELMFLASH_LAMBDA { return power[slot].template get<R>(i); }));
    });
  }
}

/// Sets tau, delta and ln tau. Returns whether the ideal gas's polynomials may fail to cover a lane.
template <class S>
HELMFLASH_STAGE bool reduce(const Model& __restrict model, const Variables<S>& __restrict at,
                            Block<S>& __restrict block, int count) {
  using R = SeriesPack<S>;
  R coldest = infinity;
  R hottest = 0;
  for_each_pack<R>(count, [&](int i) HELMFLASH_LAMBDA {
    const R T = at.T.template get<R>(i);
    coldest = smaller(T, coldest);
    hottest = larger(T, hottest);
    block.terms.power[PowerPlan::itself].set(i, quotient(R(model.T_reducing), T));
    block.delta.set(i, at.rho.template get<R>(i) * model.v_reducing);
  });
  take_logarithm(block.terms.power[PowerPlan::itself], block.ln_tau, count);
  return !is_single<R> && any(coldest < model.ideal_fit.T_low || hottest > model.ideal_fit.T_high);
}

template <class S>
HELMFLASH_STAGE void fit_ideal(const Model& __restrict model, const IdealPolynomials::Fit& fit, const Row<S>& ln_tau,
                               Row<S>& __restrict out, int count) {
  using R = SeriesPack<S>;
  for_each_pack<R>(count,
                   [&](int i) HELMFLASH_LAMBDA { out.set(i, ideal_from_fit(model, fit, ln_tau.template get<R>(i))); });
}

/// For the states that the polynomials do not cover.
HELMFLASH_STAGE inline void look_up_ideal(const Model& __restrict model, const Row<double>& __restrict T,
                                          Block<double>& __restrict block, int count) {
  using R = MixedPack<double>;
  for_each_pack<R>(count, [&](int i) HELMFLASH_LAMBDA {
    const Mask<R> beyond = is_beyond_ideal_fit(model, T.get<R>(i));
    if (!any(beyond)) return;
    const Ideal<R> ideal = ideal_from_table(model, T.get<R>(i));
    const auto mend = [&](Row<double>& row, const R& value)
                          HELMFLASH_LAMBDA { row.set(i, select(beyond, value, row.get<R>(i))); };
    mend(block.u0, ideal.u);
    mend(block.s0, ideal.s);
    mend(block.cv0, ideal.cv);
    mend(block.cv0_slope, ideal.cv_slope);
  });
}

template <class S>
HELMFLASH_INLINE void set_ideal(const Query& query, const Variables<S>& at, Block<S>& block, int count,
                                bool beyond_fit) {
  const Model& model = *query.equation.model;
  if (const IdealPolynomials& fit = model.ideal_fit; fit.T_high > 0) {
    if (query.energy) fit_ideal(model, fit.u, block.ln_tau, block.u0, count);
    if (query.entropy) fit_ideal(model, fit.s, block.ln_tau, block.s0, count);
    fit_ideal(model, fit.cv, block.ln_tau, block.cv0, count);
    if (tau_order_for<MixedPack<S>>(query.equation.inputs) == 3)
      fit_ideal(model, fit.cv_slope, block.ln_tau, block.cv0_slope, count);
  }
  if constexpr (std::is_same_v<S, double>) {
    if (beyond_fit) look_up_ideal(model, at.T, block, count);
  }
}

template <class S, class Set>
HELMFLASH_STAGE void raise_tau(const Model& __restrict model, const Variables<S>& __restrict at,
                               Block<S>& __restrict block, int count) {
  const Set set(model.terms);
  Row<S>* power = block.terms.power;
  if constexpr (Set::fixed) {
    using R = Pack<S, tuning.powers>;
    for_each_pack<R>(count, [&](int i) HELMFLASH_LAMBDA {
      R value[Set::slots];
      set_tau_powers(set, power[PowerPlan::itself].template get<R>(i), at.T.template get<R>(i) * (1 / model.T_reducing),
                     block.ln_tau.template get<R>(i), value, [&](int slot) HELMFLASH_LAMBDA {
                       if (slot != PowerPlan::itself && Set::reads(slot)) power[slot].set(i, value[slot]);
                     });
    });
  } else {
    using R = SeriesPack<S>;
    for_each_pack<R>(count, [&](int i) HELMFLASH_LAMBDA {
      power[PowerPlan::one].set(i, R(1));
      power[PowerPlan::inverse].set(i, at.T.template get<R>(i) * (1 / model.T_reducing));
    });
    follow_in_rows(model.terms.plan, block.ln_tau, power, count);
  }
}

template <class S, class Set>
HELMFLASH_STAGE void exponentiate(const Model& __restrict model, bool entropy, Block<S>& __restrict block, int count) {
  using R = SeriesPack<S>;
  const Set set(model.terms);
  for_each_pack<R>(count, [&](int i) HELMFLASH_LAMBDA {
    const R delta = block.delta.template get<R>(i);
    // Here, its division hides behind the exponentials.
    if (entropy) block.ln_delta.set(i, log(delta));
    each_damping_value(set, delta,
                       [&](int k, const R& value) HELMFLASH_LAMBDA { block.terms.damping[k].set(i, value); });
  });
  AnyTerms(model.terms).each_bell([&](int k, const BellTerm& term) HELMFLASH_LAMBDA {
    for_each_pack<R>(count, [&](int i) HELMFLASH_LAMBDA {
      block.terms.bell[k].set(
          i, bell_value(term, block.terms.power[PowerPlan::itself].template get<R>(i), block.delta.template get<R>(i)));
    });
  });
}

template <class S, class Set, int Order, int TauOrder>
HELMFLASH_STAGE void sum_residual(const Model& __restrict model, Block<S>& __restrict block, int count) {
  using R = Pack<S, tuning.sums>;
  for_each_pack<R>(count, [&](int first) HELMFLASH_LAMBDA {
    // Or the compiler loads every weight ahead of the loop, and spills them all.
    HELMFLASH_FENCE;
    const Residual<R, Order> sum = sum_terms<Order, TauOrder>(
        Set(model.terms), block.delta.template get<R>(first),
        [&](int slot) HELMFLASH_LAMBDA { return block.terms.power[slot].template get<R>(first); },
        [&](int k) HELMFLASH_LAMBDA { return block.terms.damping[k].template get<R>(first); },
        [&](int k, const BellTerm& /*term*/) HELMFLASH_LAMBDA { return block.terms.bell[k].template get<R>(first); });
    for_each_derivative<Order, TauOrder>([&](int i, int j)
                                             HELMFLASH_LAMBDA { block.residual[slot(i, j)].set(first, sum(i, j)); });
  });
}

/// The same for any terms: one term at a time over the whole block, so that its exponents and weights are read once.
template <class S, int Order, int TauOrder>
HELMFLASH_STAGE void sum_any_residual(const Model& __restrict model, Block<S>& __restrict block, int count) {
  using R = Pack<S, 1>;
  using Wide = SeriesPack<S>;
  const AnyTerms set(model.terms);
  Row<S>* delta_power = block.terms.delta_power;
  for_each_pack<Wide>(count, [&](int first) HELMFLASH_LAMBDA {
    delta_power[0].set(first, Wide(1));
    delta_power[1].set(first, block.delta.template get<Wide>(first));
    for_each_derivative<Order, TauOrder>([&](int i, int j)
                                             HELMFLASH_LAMBDA { block.residual[slot(i, j)].set(first, Wide(0)); });
  });
  for (int k = 2; k <= set.max_delta_power(); ++k)
    multiply(delta_power[k >> 1], delta_power[(k + 1) >> 1], delta_power[k], count);

  // add(at, sum), where at(row) reads a row's pack. Orders in delta above `d` stay as they are.
  const auto accumulate = [&](int d, const auto& add) HELMFLASH_LAMBDA {
    for_each_pack<MixedPack<S>>(count, [&](int pair) HELMFLASH_LAMBDA {
      unrolled<tuning.mixed>([&](int k) HELMFLASH_LAMBDA {
        const int first = pair + k * R::lanes;
        Residual<R, Order> sum;
        block.get_residual(first, sum);
        add([&](const Row<S>& row) HELMFLASH_LAMBDA { return row.template get<R>(first); }, sum);
        for_each_derivative<Order, TauOrder>([&](int i, int j) HELMFLASH_LAMBDA {
          if (j <= d) block.residual[slot(i, j)].set(first, sum(i, j));
        });
      });
    });
  };
  const Row<S>* tau_power = block.terms.power;
  const auto add_plain_terms = [&](int d, const auto&... term) HELMFLASH_LAMBDA {
    accumulate(d, [&](const auto& at, auto& sum) HELMFLASH_LAMBDA {
      (add_plain<TauOrder>(term, d, at(tau_power[term.tau_power]) * at(delta_power[term.d]), sum), ...);
    });
  };
  // Sorted by d. Nearly every equation starts with three terms that are linear in delta.
  const PlainTerm* plain = model.terms.plain;
  int done = 0;
  if (model.terms.plain_count >= 3 && plain[2].d <= 1) add_plain_terms(1, plain[0], plain[1], plain[2]), done = 3;
  for (; done < model.terms.plain_count; ++done) add_plain_terms(Order, plain[done]);

  set.each_damped([&](int /*k*/, const DampedTerm& term) HELMFLASH_LAMBDA {
    accumulate(Order, [&](const auto& at, auto& sum) HELMFLASH_LAMBDA {
      R in_tau[TauOrder + 1];
      const R value = at(tau_power[term.tau_power]) * (at(delta_power[term.d]) * at(block.terms.damping[term.damping]));
      add_damped<TauOrder>(term, true, true, value, at(delta_power[term.l]), in_tau, sum);
    });
  });
  set.each_bell([&](int k, const BellTerm& term) HELMFLASH_LAMBDA {
    accumulate(Order, [&](const auto& at, auto& sum) HELMFLASH_LAMBDA {
      const R value = at(block.terms.bell[k]) * at(delta_power[term.d]) * at(tau_power[term.tau_power]);
      add_bell<TauOrder>(term, value, at(tau_power[PowerPlan::itself]), at(block.delta), sum);
    });
  });
}

template <class S, class Set, int Order, int TauOrder>
HELMFLASH_INLINE auto* sums_of() {
  if constexpr (Set::fixed) {
    return sum_residual<S, Set, Order, TauOrder>;
  } else {
    return sum_any_residual<S, Order, TauOrder>;
  }
}

/// The stages that depend on the fluid, joined to the others at run time.
template <class S>
struct TermStages {
  void (*powers)(const Model&, const Variables<S>&, Block<S>&, int count);
  void (*exponentials)(const Model&, bool entropy, Block<S>&, int count);
  void (*sums)(const Model&, Block<S>&, int count);
};

template <class S, class Set>
HELMFLASH_INLINE TermStages<S> term_stages_of(Inputs inputs) {
  TermStages<S> stages{raise_tau<S, Set>, exponentiate<S, Set>, sums_of<S, Set, 2, 2>()};
  if constexpr (std::is_same_v<S, double>) {
    if (order_for<S>(inputs) == 3)
      stages.sums = tau_order_for<S>(inputs) == 3 ? sums_of<S, Set, 3, 3>() : sums_of<S, Set, 3, 2>();
  }
  return stages;
}

template <class S>
TermStages<S> term_stages_for(const Equation& equation) {
  if constexpr (tuning.fixed_terms) {
    return with_term_set(equation.model->builtin_terms,
                         [&](auto set) { return term_stages_of<S, typename decltype(set)::type>(equation.inputs); });
  } else {
    return term_stages_of<S, AnyTerms>(equation.inputs);
  }
}

}  // namespace helmflash::detail::inline HELMFLASH_ISA
