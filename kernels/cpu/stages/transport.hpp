// Viscosity and conductivity over a block of states in one phase: the steps of `transport_at`, each in a loop of its
// own.
#pragma once

#include <helmflash/kernels/cpu/stages/equation.hpp>
#include <helmflash/kernels/cpu/block/states.hpp>

namespace helmflash::detail::inline HELMFLASH_ISA {

template <class S>
struct PowersInRows {
  using R = SeriesPack<S>;
  using Loop = Rolled;
  TransportRows<S>& rows;
  const Row<S>& ln_tau_row;
  int i;

  HELMFLASH_INLINE R tau(int slot) const { return rows.of_tau()[slot].template get<R>(i); }
  HELMFLASH_INLINE R delta(int slot) const { return rows.of_delta()[slot].template get<R>(i); }
  HELMFLASH_INLINE R ln_tau() const { return ln_tau_row.template get<R>(i); }
  HELMFLASH_INLINE R ln_delta() const { return rows.ln_delta.template get<R>(i); }
};

template <class S>
HELMFLASH_STAGE void set_transport_variables(const Model& __restrict model, const States<S>& states, int count) {
  using R = SeriesPack<S>;
  TransportRows<S>& __restrict rows = states.block.solved.transport;
  for_each_pack<R>(count, [&](int i) HELMFLASH_LAMBDA {
    const R T = R::load(states[Property::T] + i);
    rows.of_tau()[PowerPlan::one].set(i, R(1));
    rows.of_tau()[PowerPlan::itself].set(i, quotient(R(model.T_reducing), T));
    rows.of_tau()[PowerPlan::inverse].set(i, T * (1 / model.T_reducing));
    rows.of_delta()[PowerPlan::one].set(i, R(1));
    rows.of_delta()[PowerPlan::itself].set(i, transport_delta(model, R::load(states[Property::rho] + i)));
  });
  if (!states.T_is_iterate) take_logarithm(rows.of_tau()[PowerPlan::itself], states.block.ln_tau, count);
  if (model.transport.terms.needs_ln_delta) take_logarithm(rows.of_delta()[PowerPlan::itself], rows.ln_delta, count);
}

template <class S>
HELMFLASH_STAGE void set_correlation_length(const Model& __restrict model, const States<S>& where, int count) {
  using R = SeriesPack<S>;
  using M = MixedPack<S>;
  const States<S> states = where;
  TransportRows<S>& __restrict rows = states.block.solved.transport;
  // The series are done with it.
  Row<S>& background = rows.ln_delta;

  for_each_pack<M>(count, [&](int i) HELMFLASH_LAMBDA {
    Isotherm<M> scratch;
    background.set(i, background_stiffness(model, M::load(states[Property::rho] + i), scratch));
  });
  for_each_pack<M>(count, [&](int i) HELMFLASH_LAMBDA {
    rows.excess.set(i, excess_compressibility(model, states.template get<M>(i), background.template get<M>(i)));
  });
  for_each_pack<R>(count, [&](int i) HELMFLASH_LAMBDA {
    rows.length.set(i, correlation_length(model, rows.excess.template get<R>(i)));
  });
}

template <class S>
HELMFLASH_STAGE void add_critical_conductivity(const Model& __restrict model, const States<S>& where, int count) {
  using R = SeriesPack<S>;
  using M = MixedPack<S>;
  const States<S> states = where;
  TransportRows<S>& __restrict rows = states.block.solved.transport;
  Row<S>& atan_y = rows.slots[0];
  Row<S>& omega_0 = rows.slots[1];
  for_each_pack<R>(count, [&](int i) HELMFLASH_LAMBDA { atan_y.set(i, atan(rows.length.template get<R>(i))); });
  for_each_pack<R>(count, [&](int i) HELMFLASH_LAMBDA {
    omega_0.set(i, background_crossover(model, R::load(states[Property::rho] + i), rows.length.template get<R>(i)));
  });
  for_each_pack<M>(count, [&](int i) HELMFLASH_LAMBDA {
    const auto at = [&](const Row<S>& row) HELMFLASH_LAMBDA { return row.template get<M>(i); };
    rows.lambda.set(
        i, at(rows.lambda) + critical_conductivity(model, states.template get<M>(i), at(rows.mu), at(rows.excess),
                                                   at(rows.length), at(atan_y), at(omega_0)));
  });
}

template <class S>
HELMFLASH_STAGE void sum_any_transport(const Model& __restrict model, bool conductivity, const States<S>& states,
                                       int count) {
  TransportRows<S>& rows = states.block.solved.transport;
  set_transport_variables(model, states, count);
  follow_in_rows(model.transport.terms.of_tau, states.block.ln_tau, rows.of_tau(), count);
  follow_in_rows(model.transport.terms.of_delta, rows.ln_delta, rows.of_delta(), count);
  for_each_pack<SeriesPack<S>>(count, [&](int i) HELMFLASH_LAMBDA {
    rows.mu.set(i, viscosity(model, model.transport.terms, PowersInRows<S>{rows, states.block.ln_tau, i}));
  });
  if (!conductivity) return;
  for_each_pack<SeriesPack<S>>(count, [&](int i) HELMFLASH_LAMBDA {
    rows.lambda.set(
        i, background_conductivity(model, model.transport.terms, PowersInRows<S>{rows, states.block.ln_tau, i}));
  });
}

/// A built-in fluid's powers, as straight-line code. Those that no series reads vanish.
template <class Real, class Fluid>
struct FixedPowers {
  using R = Real;
  using Loop = Unrolled;
  R of_tau[PowerPlan::given_slots + Fluid::transport.of_tau.count];
  R of_delta[PowerPlan::given_slots + Fluid::transport.of_delta.count];
  R logs[2];

  HELMFLASH_INLINE FixedPowers(const R& tau, const R& inverse, const R& delta, const R& ln_tau, const R& ln_delta)
      : logs{ln_tau, ln_delta} {
    follow<Unrolled>(Fluid::transport.of_tau, tau, inverse, ln_tau, of_tau);
    follow<Unrolled>(Fluid::transport.of_delta, delta, R(0), ln_delta, of_delta);
  }

  HELMFLASH_INLINE R tau(int slot) const { return of_tau[slot]; }
  HELMFLASH_INLINE R delta(int slot) const { return of_delta[slot]; }
  HELMFLASH_INLINE R ln_tau() const { return logs[0]; }
  HELMFLASH_INLINE R ln_delta() const { return logs[1]; }
};

template <class S, class Fluid>
HELMFLASH_STAGE void sum_fixed_transport(const Model& __restrict model, bool /*conductivity*/, const States<S>& where,
                                         int count) {
  using R = MixedPack<S>;
  const States<S> states = where;
  TransportRows<S>& __restrict rows = states.block.solved.transport;
  set_transport_variables(model, states, count);
  for_each_pack<R>(count, [&](int i) HELMFLASH_LAMBDA {
    HELMFLASH_FENCE;
    const auto at = [&](const Row<S>& row) HELMFLASH_LAMBDA { return row.template get<R>(i); };
    const FixedPowers<R, Fluid> powers(at(rows.of_tau()[PowerPlan::itself]), at(rows.of_tau()[PowerPlan::inverse]),
                                       at(rows.of_delta()[PowerPlan::itself]), at(states.block.ln_tau),
                                       at(rows.ln_delta));
    rows.mu.set(i, viscosity(model, Fluid::transport, powers));
    rows.lambda.set(i, background_conductivity(model, Fluid::transport, powers));
  });
}

/// `run_program`, a step at a time.
HELMFLASH_STAGE inline void run_in_rows(const Model& __restrict model, const Program& __restrict program,
                                        const States<double>& where, Row<double>& out, int count) {
  using R = SeriesPack<double>;
  using M = Pack<double, 1>;
  const States<double> states = where;
  TransportRows<double>& rows = states.block.solved.transport;
  Row<double>* slot = rows.slots;
  unrolled<formula_input_count>([&](int k) HELMFLASH_LAMBDA {
    if (!program.reads(FormulaInput(k))) return;
    for_each_pack<M>(count, [&](int i) HELMFLASH_LAMBDA {
      slot[k].set(i, formula_input(model, states.get<M>(i), FormulaInput(k), rows.length.get<M>(i), rows.mu.get<M>(i)));
    });
  });
  for (int k = 0; k < program.count; ++k) {
    const ProgramStep step = program.step[k];
    with_step<R>(step, [&](const auto& f) HELMFLASH_LAMBDA {
      for_each_pack<R>(count, [&](int i) HELMFLASH_LAMBDA {
        slot[step.out].set(i, f(slot[step.a].get<R>(i), slot[step.b].get<R>(i), slot[step.c].get<R>(i)));
      });
    });
  }
  for_each_pack<M>(count, [&](int i) HELMFLASH_LAMBDA {
    out.set(i, formula_result(model, M::load(states[Property::T] + i), slot[program.result].get<M>(i),
                              slot[program.dilute].get<M>(i)));
  });
}

/// Sets the rows mu and, if it is wanted, lambda.
template <class S>
HELMFLASH_STAGE void set_transport(const Model& __restrict model, bool conductivity, const States<S>& states,
                                   int count) {
  auto* sums = sum_any_transport<S>;
  if constexpr (tuning.fixed_terms) {
    with_builtin(model.transport.builtin_terms,
                 [&](auto fluid) { sums = sum_fixed_transport<S, typename decltype(fluid)::type>; });
  }
  const TransportModel& of = model.transport;
  if (of.viscosity.count == 0 || (conductivity && of.conductivity.count == 0)) sums(model, conductivity, states, count);
  const bool enhanced = conductivity && of.has_critical;
  if (enhanced || of.viscosity.reads(FormulaInput::xi)) set_correlation_length(model, states, count);
  if constexpr (std::is_same_v<S, double>) {
    TransportRows<S>& rows = states.block.solved.transport;
    if (of.viscosity.count > 0) run_in_rows(model, of.viscosity, states, rows.mu, count);
    if (conductivity && of.conductivity.count > 0) run_in_rows(model, of.conductivity, states, rows.lambda, count);
  }
  if (enhanced) add_critical_conductivity(model, states, count);
}

/// Returns the lanes that have a value, and in float one that can be trusted.
template <class S>
HELMFLASH_STAGE Lanes write_transport(const Model& __restrict model, Property which, const States<S>& where,
                                      S* __restrict out, int count) {
  using R = MixedPack<S>;
  const States<S> states = where;
  const TransportRows<S>& rows = states.block.solved.transport;
  // A loop for each property, so that each loads only what it reads.
  const auto write = [&](Property fixed) HELMFLASH_LAMBDA {
    return Lanes::where<R>(count, [&](int i) HELMFLASH_LAMBDA {
      const R mu = rows.mu.template get<R>(i);
      const R value = transport_property(model, states.template get<R>(i), fixed, mu, rows.lambda.template get<R>(i));
      value.store(out + i);
      return has_transport_value(model, value, mu);
    });
  };
  switch (which) {
    case Property::mu: return write(Property::mu);
    case Property::nu: return write(Property::nu);
    case Property::lambda: return write(Property::lambda);
    default: return write(Property::Pr);
  }
}

}  // namespace helmflash::detail::inline HELMFLASH_ISA
