// From a block's T and rho to its energies. The term stages are compiled for each built-in fluid, and once for any
// other.
#pragma once

#include <helmflash/kernels/cpu/block/block.hpp>
#include <helmflash/kernels/tables/prebuilt/builtin_terms.hpp>

namespace helmflash::detail::inline HELMFLASH_ISA {

template <class S>
HELMFLASH_STAGE void take_logarithm(const LaneArray<S>& x, LaneArray<S>& out, int count) {
  using Real = SeriesPack<S>;
  for_each_pack<Real>(count, [&](int i) HELMFLASH_LAMBDA { out.set(i, log(x.template get<Real>(i))); });
}

template <class S>
HELMFLASH_INLINE void multiply(const LaneArray<S>& left, const LaneArray<S>& right, LaneArray<S>& out, int count) {
  using Real = SeriesPack<S>;
  for_each_pack<Real>(
      count, [&](int i) HELMFLASH_LAMBDA { out.set(i, left.template get<Real>(i) * right.template get<Real>(i)); });
}

/// `follow_plan`, a step at a time, so that reading the plan costs once for the block. The given slots must be filled.
template <class S>
HELMFLASH_STAGE void follow_plan_in_block(const PowerPlan& __restrict plan, const LaneArray<S>& ln_x,
                                          LaneArray<S>* power, int count) {
  using Real = SeriesPack<S>;
  for (int k = 0; k < plan.count; ++k) {
    const PowerStep& step = plan.step[k];
    LaneArray<S>& out = power[PowerPlan::given_slots + k];
    if (step.kind == PowerStep::product) {
      multiply(power[step.left], power[step.right], out, count);
      continue;
    }
    for_each_pack<Real>(count, [&](int i) HELMFLASH_LAMBDA {
      out.set(i, take_step<Rolled>(step, ln_x.template get<Real>(i),
                                   [&](int slot) HELMFLASH_LAMBDA { return power[slot].template get<Real>(i); }));
    });
  }
}

/// Sets delta, 1/tau and ln tau. Returns whether the ideal gas's polynomials may fail to cover a lane.
template <class S>
HELMFLASH_STAGE bool reduce(const Model& __restrict model, const Variables<S>& __restrict at,
                            Block<S>& __restrict block, int count) {
  bool beyond_fit = false;
  with_pack<SeriesPack<S>>(count, [&]<class Real>(std::type_identity<Real> /*pack*/) HELMFLASH_LAMBDA {
    for_each_pack<Real>(count, [&](int i) HELMFLASH_LAMBDA {
      const Real inverse = at.T.template get<Real>(i) * (1 / model.T_reducing);
      block.terms.power[PowerPlan::inverse].set(i, inverse);
      block.ln_tau.set(i, -log(inverse));
    });
    Real coldest = infinity;
    Real hottest = 0;
    for_each_pack<Real>(count, [&](int i) HELMFLASH_LAMBDA {
      coldest = smaller(at.T.template get<Real>(i), coldest);
      hottest = larger(at.T.template get<Real>(i), hottest);
      block.delta.set(i, at.rho.template get<Real>(i) * model.v_reducing);
    });
    beyond_fit = !is_float<Real> && any(coldest < model.ideal_fit.T_low || hottest > model.ideal_fit.T_high);
  });
  return beyond_fit;
}

/// Its packs are wider than the granule, so a short block's last one reads lanes left over from earlier blocks.
template <class S>
HELMFLASH_STAGE void fit_ideal(const Model& __restrict model, const IdealPolynomials::Fit& fit,
                               const LaneArray<S>& ln_tau, LaneArray<S>& __restrict out, int count) {
  with_pack<Pack<S, 2 * tuning.series>>(count, [&]<class Real>(std::type_identity<Real> /*pack*/) HELMFLASH_LAMBDA {
    static_assert(block_size<S> % Real::lanes == 0);
    for_each_pack<Real>(
        count, [&](int i) HELMFLASH_LAMBDA { out.set(i, ideal_from_fit(model, fit, ln_tau.template get<Real>(i))); });
  });
}

/// For the states that the polynomials do not cover.
HELMFLASH_STAGE inline void look_up_ideal(const Model& __restrict model, const LaneArray<double>& __restrict T,
                                          Block<double>& __restrict block, int count) {
  using Real = MixedPack<double>;
  for_each_pack<Real>(count, [&](int i) HELMFLASH_LAMBDA {
    const Mask<Real> beyond = is_beyond_ideal_fit(model, T.get<Real>(i));
    if (!any(beyond)) return;
    const Ideal<Real> ideal = ideal_from_table(model, T.get<Real>(i));
    const auto mend = [&](LaneArray<double>& array, const Real& value)
                          HELMFLASH_LAMBDA { array.set(i, select(beyond, value, array.get<Real>(i))); };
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
  LaneArray<S>* power = block.terms.power;
  if constexpr (Set::fixed) {
    with_pack<Pack<S, tuning.powers>>(count, [&]<class Real>(std::type_identity<Real> /*pack*/) HELMFLASH_LAMBDA {
      for_each_pack<Real>(count, [&](int i) HELMFLASH_LAMBDA {
        Real value[Set::slots];
        set_tau_powers(set, quotient(Real(model.T_reducing), at.T.template get<Real>(i)),
                       power[PowerPlan::inverse].template get<Real>(i), block.ln_tau.template get<Real>(i), value,
                       [&](int slot) HELMFLASH_LAMBDA {
                         if (slot != PowerPlan::inverse && Set::reads(slot)) power[slot].set(i, value[slot]);
                       });
      });
    });
  } else {
    using Real = SeriesPack<S>;
    for_each_pack<Real>(count, [&](int i) HELMFLASH_LAMBDA {
      power[PowerPlan::one].set(i, Real(1));
      power[PowerPlan::itself].set(i, quotient(Real(model.T_reducing), at.T.template get<Real>(i)));
    });
    follow_plan_in_block(model.terms.plan, block.ln_tau, power, count);
  }
}

template <class S, class Set>
HELMFLASH_STAGE void exponentiate(const Model& __restrict model, bool entropy, Block<S>& __restrict block, int count) {
  const Set set(model.terms);
  with_pack<SeriesPack<S>>(count, [&]<class Real>(std::type_identity<Real> /*pack*/) HELMFLASH_LAMBDA {
    for_each_pack<Real>(count, [&](int i) HELMFLASH_LAMBDA {
      const Real delta = block.delta.template get<Real>(i);
      // Here, its division hides behind the exponentials.
      if (entropy) block.ln_delta.set(i, log(delta));
      each_factor_value(set, delta, [&](int k, const Real& value) HELMFLASH_LAMBDA {
        block.terms.exponential_factor[k].set(i, value);
      });
    });
    AnyTerms(model.terms).each_gaussian([&](int k, const GaussianTerm& term) HELMFLASH_LAMBDA {
      for_each_pack<Real>(count, [&](int i) HELMFLASH_LAMBDA {
        block.terms.gaussian[k].set(i, gaussian_value(term, block.terms.power[PowerPlan::itself].template get<Real>(i),
                                                      block.delta.template get<Real>(i)));
      });
    });
  });
}

template <class S, class Set, int Order, int TauOrder>
HELMFLASH_STAGE void sum_residual(const Model& __restrict model, Block<S>& __restrict block, int count) {
  using Real = Pack<S, tuning.sums>;
  for_each_pack<Real>(count, [&](int first) HELMFLASH_LAMBDA {
    // Or the compiler loads every weight ahead of the loop, and spills them all.
    HELMFLASH_FENCE;
    const Residual<Real, Order> sum = sum_terms<Order, TauOrder>(
        Set(model.terms), block.delta.template get<Real>(first),
        [&](int slot) HELMFLASH_LAMBDA { return block.terms.power[slot].template get<Real>(first); },
        [&](int k) HELMFLASH_LAMBDA { return block.terms.exponential_factor[k].template get<Real>(first); },
        [&](int k, const GaussianTerm& /*term*/)
            HELMFLASH_LAMBDA { return block.terms.gaussian[k].template get<Real>(first); });
    for_each_derivative<Order, TauOrder>([&](int i, int j)
                                             HELMFLASH_LAMBDA { block.residual[slot(i, j)].set(first, sum(i, j)); });
  });
}

/// `derivatives_set` has a bit for each derivative that the sums have set.
template <class S>
HELMFLASH_STAGE void add_rare_residual(const Model& __restrict model, unsigned derivatives_set,
                                       Block<S>& __restrict block, int count) {
  using Real = MixedPack<S>;
  for_each_pack<Real>(count, [&](int i) HELMFLASH_LAMBDA {
    Residual<Real, 3> sum;
    sum_rare_terms(model.rare, block.terms.power[PowerPlan::itself].template get<Real>(i),
                   block.delta.template get<Real>(i), sum);
    unrolled<derivative_count>([&](int k) HELMFLASH_LAMBDA {
      if ((derivatives_set >> unsigned(k) & 1U) != 0)
        block.residual[k].set(i, block.residual[k].template get<Real>(i) + sum.a[k]);
    });
  });
}

/// `sum_residual` for any terms: a few at a time over the whole block, so that their exponents and weights are read
/// once.
template <class S, int Order, int TauOrder>
HELMFLASH_STAGE void sum_any_residual(const Model& __restrict model, Block<S>& __restrict block, int count) {
  using Real = Pack<S, 1>;
  using Wide = SeriesPack<S>;
  const Terms& terms = model.terms;
  const LaneArray<S>* tau_power = block.terms.power;
  LaneArray<S>* delta_power = block.terms.delta_power;
  for_each_pack<Wide>(count, [&](int first) HELMFLASH_LAMBDA {
    delta_power[0].set(first, Wide(1));
    delta_power[1].set(first, block.delta.template get<Wide>(first));
  });
  for (int k = 2; k <= terms.max_delta_power; ++k)
    multiply(delta_power[k >> 1], delta_power[(k + 1) >> 1], delta_power[k], count);

  // One pass of add(at, sum), where at(array) reads the current pack of an array.
  const auto accumulate = [&](bool from_zero, const auto& add) HELMFLASH_LAMBDA {
    for_each_pack<Real>(count, [&](int first) HELMFLASH_LAMBDA {
      Residual<Real, Order> sum;
      for_each_derivative<Order, TauOrder>([&](int i, int j) HELMFLASH_LAMBDA {
        sum(i, j) = from_zero ? Real(0) : block.residual[slot(i, j)].template get<Real>(first);
      });
      add([&](const LaneArray<S>& array) HELMFLASH_LAMBDA { return array.template get<Real>(first); }, sum);
      for_each_derivative<Order, TauOrder>([&](int i, int j)
                                               HELMFLASH_LAMBDA { block.residual[slot(i, j)].set(first, sum(i, j)); });
    });
  };
  const auto polynomial_pass = [&](bool from_zero, int d, const auto&... term) HELMFLASH_LAMBDA {
    accumulate(from_zero, [&]([[maybe_unused]] const auto& at, [[maybe_unused]] auto& sum) HELMFLASH_LAMBDA {
      (add_polynomial<TauOrder>(term, d, at(tau_power[term.tau_power]) * at(delta_power[term.d]), sum), ...);
    });
  };
  const auto exponential_pass = [&](const auto&... term) HELMFLASH_LAMBDA {
    accumulate(false, [&](const auto& at, auto& sum) HELMFLASH_LAMBDA {
      (add_exponential<TauOrder>(
           term,
           at(tau_power[term.tau_power]) * (at(delta_power[term.d]) * at(block.terms.exponential_factor[term.factor])),
           at(delta_power[term.l]), sum),
       ...);
    });
  };

  // Sorted by d. Nearly every equation starts with three terms that are linear in delta.
  const PolynomialTerm* polynomial = terms.polynomial;
  int k = terms.polynomial_count >= 3 && polynomial[2].d <= 1 ? 3 : 0;
  k == 3 ? polynomial_pass(true, 1, polynomial[0], polynomial[1], polynomial[2]) : polynomial_pass(true, 0);
  for (; k + 3 <= terms.polynomial_count; k += 3)
    polynomial_pass(false, Order, polynomial[k], polynomial[k + 1], polynomial[k + 2]);
  for (; k < terms.polynomial_count; ++k) polynomial_pass(false, Order, polynomial[k]);
  const ExponentialTerm* exponential = terms.exponential;
  for (k = 0; k + 3 <= terms.exponential_count; k += 3)
    exponential_pass(exponential[k], exponential[k + 1], exponential[k + 2]);
  for (; k < terms.exponential_count; ++k) exponential_pass(exponential[k]);
  AnyTerms(terms).each_gaussian([&](int gaussian, const GaussianTerm& term) HELMFLASH_LAMBDA {
    accumulate(false, [&](const auto& at, auto& sum) HELMFLASH_LAMBDA {
      const Real value = at(block.terms.gaussian[gaussian]) * at(delta_power[term.d]) * at(tau_power[term.tau_power]);
      add_gaussian<TauOrder>(term, value, at(tau_power[PowerPlan::itself]), at(block.delta), sum);
    });
  });
  if (model.rare.count == 0) return;
  unsigned derivatives_set = 0;
  for_each_derivative<Order, TauOrder>([&](int i, int j)
                                           HELMFLASH_LAMBDA { derivatives_set |= 1U << unsigned(slot(i, j)); });
  add_rare_residual(model, derivatives_set, block, count);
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
