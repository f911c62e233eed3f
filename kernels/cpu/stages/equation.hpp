// From a block's T and rho to its energies. The term stages are compiled for each built-in fluid, and once for any
// other.
#pragma once

#include <helmflash/kernels/cpu/block/block.hpp>
#include <helmflash/kernels/tables/prebuilt/builtin_terms.hpp>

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

/// Sets delta, 1/tau and ln tau. Returns whether the ideal gas's polynomials may fail to cover a lane.
template <class S>
HELMFLASH_STAGE bool reduce(const Model& __restrict model, const Variables<S>& __restrict at,
                            Block<S>& __restrict block, int count) {
  bool beyond_fit = false;
  with_pack<SeriesPack<S>>(count, [&]<class R>(std::type_identity<R> /*pack*/) HELMFLASH_LAMBDA {
    for_each_pack<R>(count, [&](int i) HELMFLASH_LAMBDA {
      const R inverse = at.T.template get<R>(i) * (1 / model.T_reducing);
      block.terms.power[PowerPlan::inverse].set(i, inverse);
      block.ln_tau.set(i, -log(inverse));
    });
    R coldest = infinity;
    R hottest = 0;
    for_each_pack<R>(count, [&](int i) HELMFLASH_LAMBDA {
      coldest = smaller(at.T.template get<R>(i), coldest);
      hottest = larger(at.T.template get<R>(i), hottest);
      block.delta.set(i, at.rho.template get<R>(i) * model.v_reducing);
    });
    beyond_fit = !is_single<R> && any(coldest < model.ideal_fit.T_low || hottest > model.ideal_fit.T_high);
  });
  return beyond_fit;
}

/// Its packs are wider than the granule, so a short block's last one reads lanes left over from earlier blocks.
template <class S>
HELMFLASH_STAGE void fit_ideal(const Model& __restrict model, const IdealPolynomials::Fit& fit, const Row<S>& ln_tau,
                               Row<S>& __restrict out, int count) {
  with_pack<Pack<S, 2 * tuning.series>>(count, [&]<class R>(std::type_identity<R> /*pack*/) HELMFLASH_LAMBDA {
    static_assert(block_size<S> % R::lanes == 0);
    for_each_pack<R>(
        count, [&](int i) HELMFLASH_LAMBDA { out.set(i, ideal_from_fit(model, fit, ln_tau.template get<R>(i))); });
  });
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

/// Tau's own division is here, where it hides behind the series.
template <class S, class Set>
HELMFLASH_STAGE void raise_tau(const Model& __restrict model, const Variables<S>& __restrict at,
                               Block<S>& __restrict block, int count) {
  const Set set(model.terms);
  Row<S>* power = block.terms.power;
  if constexpr (Set::fixed) {
    with_pack<Pack<S, tuning.powers>>(count, [&]<class R>(std::type_identity<R> /*pack*/) HELMFLASH_LAMBDA {
      for_each_pack<R>(count, [&](int i) HELMFLASH_LAMBDA {
        R value[Set::slots];
        set_tau_powers(set, quotient(R(model.T_reducing), at.T.template get<R>(i)),
                       power[PowerPlan::inverse].template get<R>(i), block.ln_tau.template get<R>(i), value,
                       [&](int slot) HELMFLASH_LAMBDA {
                         if (slot != PowerPlan::inverse && Set::reads(slot)) power[slot].set(i, value[slot]);
                       });
      });
    });
  } else {
    using R = SeriesPack<S>;
    for_each_pack<R>(count, [&](int i) HELMFLASH_LAMBDA {
      power[PowerPlan::one].set(i, R(1));
      power[PowerPlan::itself].set(i, quotient(R(model.T_reducing), at.T.template get<R>(i)));
    });
    follow_in_rows(model.terms.plan, block.ln_tau, power, count);
  }
}

template <class S, class Set>
HELMFLASH_STAGE void exponentiate(const Model& __restrict model, bool entropy, Block<S>& __restrict block, int count) {
  const Set set(model.terms);
  with_pack<SeriesPack<S>>(count, [&]<class R>(std::type_identity<R> /*pack*/) HELMFLASH_LAMBDA {
    for_each_pack<R>(count, [&](int i) HELMFLASH_LAMBDA {
      const R delta = block.delta.template get<R>(i);
      // Here, its division hides behind the exponentials.
      if (entropy) block.ln_delta.set(i, log(delta));
      each_damping_value(set, delta,
                         [&](int k, const R& value) HELMFLASH_LAMBDA { block.terms.damping[k].set(i, value); });
    });
    AnyTerms(model.terms).each_bell([&](int k, const BellTerm& term) HELMFLASH_LAMBDA {
      for_each_pack<R>(count, [&](int i) HELMFLASH_LAMBDA {
        block.terms.bell[k].set(i, bell_value(term, block.terms.power[PowerPlan::itself].template get<R>(i),
                                              block.delta.template get<R>(i)));
      });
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

/// `rows` has a bit for each derivative that the sums have set.
template <class S>
HELMFLASH_STAGE void add_rare_residual(const Model& __restrict model, unsigned rows, Block<S>& __restrict block,
                                       int count) {
  using R = MixedPack<S>;
  for_each_pack<R>(count, [&](int i) HELMFLASH_LAMBDA {
    Residual<R, 3> sum;
    sum_rare_terms(model.rare, block.terms.power[PowerPlan::itself].template get<R>(i), block.delta.template get<R>(i),
                   sum);
    unrolled<derivative_count>([&](int k) HELMFLASH_LAMBDA {
      if ((rows >> unsigned(k) & 1U) != 0) block.residual[k].set(i, block.residual[k].template get<R>(i) + sum.a[k]);
    });
  });
}

/// `sum_residual` for any terms: a few at a time over the whole block, so that their exponents and weights are read
/// once.
template <class S, int Order, int TauOrder>
HELMFLASH_STAGE void sum_any_residual(const Model& __restrict model, Block<S>& __restrict block, int count) {
  using R = Pack<S, 1>;
  using Wide = SeriesPack<S>;
  const Terms& terms = model.terms;
  const Row<S>* tau_power = block.terms.power;
  Row<S>* delta_power = block.terms.delta_power;
  for_each_pack<Wide>(count, [&](int first) HELMFLASH_LAMBDA {
    delta_power[0].set(first, Wide(1));
    delta_power[1].set(first, block.delta.template get<Wide>(first));
  });
  for (int k = 2; k <= terms.max_delta_power; ++k)
    multiply(delta_power[k >> 1], delta_power[(k + 1) >> 1], delta_power[k], count);

  // One pass of add(at, sum), where at(row) reads a row's pack.
  const auto accumulate = [&](bool from_zero, const auto& add) HELMFLASH_LAMBDA {
    for_each_pack<R>(count, [&](int first) HELMFLASH_LAMBDA {
      Residual<R, Order> sum;
      for_each_derivative<Order, TauOrder>([&](int i, int j) HELMFLASH_LAMBDA {
        sum(i, j) = from_zero ? R(0) : block.residual[slot(i, j)].template get<R>(first);
      });
      add([&](const Row<S>& row) HELMFLASH_LAMBDA { return row.template get<R>(first); }, sum);
      for_each_derivative<Order, TauOrder>([&](int i, int j)
                                               HELMFLASH_LAMBDA { block.residual[slot(i, j)].set(first, sum(i, j)); });
    });
  };
  const auto plain_pass = [&](bool from_zero, int d, const auto&... term) HELMFLASH_LAMBDA {
    accumulate(from_zero, [&]([[maybe_unused]] const auto& at, [[maybe_unused]] auto& sum) HELMFLASH_LAMBDA {
      (add_plain<TauOrder>(term, d, at(tau_power[term.tau_power]) * at(delta_power[term.d]), sum), ...);
    });
  };
  const auto damped_pass = [&](const auto&... term) HELMFLASH_LAMBDA {
    accumulate(false, [&](const auto& at, auto& sum) HELMFLASH_LAMBDA {
      (add_damped<TauOrder>(
           term, at(tau_power[term.tau_power]) * (at(delta_power[term.d]) * at(block.terms.damping[term.damping])),
           at(delta_power[term.l]), sum),
       ...);
    });
  };

  // Sorted by d. Nearly every equation starts with three terms that are linear in delta.
  const PlainTerm* plain = terms.plain;
  int k = terms.plain_count >= 3 && plain[2].d <= 1 ? 3 : 0;
  k == 3 ? plain_pass(true, 1, plain[0], plain[1], plain[2]) : plain_pass(true, 0);
  for (; k + 3 <= terms.plain_count; k += 3) plain_pass(false, Order, plain[k], plain[k + 1], plain[k + 2]);
  for (; k < terms.plain_count; ++k) plain_pass(false, Order, plain[k]);
  const DampedTerm* damped = terms.damped;
  for (k = 0; k + 3 <= terms.damped_count; k += 3) damped_pass(damped[k], damped[k + 1], damped[k + 2]);
  for (; k < terms.damped_count; ++k) damped_pass(damped[k]);
  AnyTerms(terms).each_bell([&](int bell, const BellTerm& term) HELMFLASH_LAMBDA {
    accumulate(false, [&](const auto& at, auto& sum) HELMFLASH_LAMBDA {
      const R value = at(block.terms.bell[bell]) * at(delta_power[term.d]) * at(tau_power[term.tau_power]);
      add_bell<TauOrder>(term, value, at(tau_power[PowerPlan::itself]), at(block.delta), sum);
    });
  });
  if (model.rare.count == 0) return;
  unsigned rows = 0;
  for_each_derivative<Order, TauOrder>([&](int i, int j) HELMFLASH_LAMBDA { rows |= 1U << unsigned(slot(i, j)); });
  add_rare_residual(model, rows, block, count);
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
