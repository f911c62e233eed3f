// Viscosity and conductivity over a block of states in one phase: the steps of `transport_at`, each in a loop of its
// own.
#pragma once

#include <helmflash/kernels/cpu/block/states.hpp>
#include <helmflash/kernels/cpu/stages/equation.hpp>

namespace helmflash::detail::inline HELMFLASH_ISA {

template <class S>
struct PowersInBlock {
  using Real = SeriesPack<S>;
  using Loop = Rolled;
  TransportArrays<S>& arrays;
  const LaneArray<S>& ln_tau_array;
  int i;

  HELMFLASH_INLINE Real tau(int slot) const { return arrays.of_tau()[slot].template get<Real>(i); }
  HELMFLASH_INLINE Real delta(int slot) const { return arrays.of_delta()[slot].template get<Real>(i); }
  HELMFLASH_INLINE Real ln_tau() const { return ln_tau_array.template get<Real>(i); }
  HELMFLASH_INLINE Real ln_delta() const { return arrays.ln_delta.template get<Real>(i); }
};

template <class S>
HELMFLASH_STAGE void set_transport_variables(const Model& __restrict model, const States<S>& states, int count) {
  using Real = SeriesPack<S>;
  TransportArrays<S>& __restrict arrays = states.block.solved.transport;
  for_each_pack<Real>(count, [&](int i) HELMFLASH_LAMBDA {
    const Real T = Real::load(states[Property::T] + i);
    arrays.of_tau()[PowerPlan::one].set(i, Real(1));
    arrays.of_tau()[PowerPlan::itself].set(i, quotient(Real(model.T_reducing), T));
    arrays.of_tau()[PowerPlan::inverse].set(i, T * (1 / model.T_reducing));
    arrays.of_delta()[PowerPlan::one].set(i, Real(1));
    arrays.of_delta()[PowerPlan::itself].set(i, transport_delta(model, Real::load(states[Property::rho] + i)));
  });
  if (!states.T_is_iterate) take_logarithm(arrays.of_tau()[PowerPlan::itself], states.block.ln_tau, count);
  if (model.transport.terms.needs_ln_delta)
    take_logarithm(arrays.of_delta()[PowerPlan::itself], arrays.ln_delta, count);
}

template <class S>
HELMFLASH_STAGE void set_correlation_length(const Model& __restrict model, const States<S>& where, int count) {
  using Real = SeriesPack<S>;
  using M = MixedPack<S>;
  const States<S> states = where;
  TransportArrays<S>& __restrict arrays = states.block.solved.transport;
  // The series are done with it.
  LaneArray<S>& background = arrays.ln_delta;

  for_each_pack<M>(count, [&](int i) HELMFLASH_LAMBDA {
    Isotherm<M> scratch;
    background.set(i, background_dp_drho(model, M::load(states[Property::rho] + i), scratch));
  });
  for_each_pack<M>(count, [&](int i) HELMFLASH_LAMBDA {
    arrays.excess.set(i, excess_compressibility(model, states.template get<M>(i), background.template get<M>(i)));
  });
  for_each_pack<Real>(count, [&](int i) HELMFLASH_LAMBDA {
    arrays.length.set(i, correlation_length(model, arrays.excess.template get<Real>(i)));
  });
}

template <class S>
HELMFLASH_STAGE void add_critical_conductivity(const Model& __restrict model, const States<S>& where, int count) {
  using Real = SeriesPack<S>;
  using M = MixedPack<S>;
  const States<S> states = where;
  TransportArrays<S>& __restrict arrays = states.block.solved.transport;
  LaneArray<S>& atan_y = arrays.slots[0];
  LaneArray<S>& omega_0 = arrays.slots[1];
  for_each_pack<Real>(count, [&](int i) HELMFLASH_LAMBDA { atan_y.set(i, atan(arrays.length.template get<Real>(i))); });
  for_each_pack<Real>(count, [&](int i) HELMFLASH_LAMBDA {
    omega_0.set(
        i, background_crossover(model, Real::load(states[Property::rho] + i), arrays.length.template get<Real>(i)));
  });
  for_each_pack<M>(count, [&](int i) HELMFLASH_LAMBDA {
    const auto at = [&](const LaneArray<S>& array) HELMFLASH_LAMBDA { return array.template get<M>(i); };
    arrays.lambda.set(
        i, at(arrays.lambda) + critical_conductivity(model, states.template get<M>(i), at(arrays.mu), at(arrays.excess),
                                                     at(arrays.length), at(atan_y), at(omega_0)));
  });
}

template <class S>
HELMFLASH_STAGE void sum_any_transport(const Model& __restrict model, bool conductivity, const States<S>& states,
                                       int count) {
  TransportArrays<S>& arrays = states.block.solved.transport;
  set_transport_variables(model, states, count);
  follow_plan_in_block(model.transport.terms.of_tau, states.block.ln_tau, arrays.of_tau(), count);
  follow_plan_in_block(model.transport.terms.of_delta, arrays.ln_delta, arrays.of_delta(), count);
  for_each_pack<SeriesPack<S>>(count, [&](int i) HELMFLASH_LAMBDA {
    arrays.mu.set(i, viscosity(model, model.transport.terms, PowersInBlock<S>{arrays, states.block.ln_tau, i}));
  });
  if (!conductivity) return;
  for_each_pack<SeriesPack<S>>(count, [&](int i) HELMFLASH_LAMBDA {
    arrays.lambda.set(
        i, background_conductivity(model, model.transport.terms, PowersInBlock<S>{arrays, states.block.ln_tau, i}));
  });
}

/// A built-in fluid's powers, as straight-line code. Those that no series reads vanish.
template <class Number, class Fluid>
struct FixedPowers {
  using Real = Number;
  using Loop = Unrolled;
  Real of_tau[PowerPlan::given_slots + Fluid::transport.of_tau.count];
  Real of_delta[PowerPlan::given_slots + Fluid::transport.of_delta.count];
  Real logs[2];

  HELMFLASH_INLINE FixedPowers(const Real& tau, const Real& inverse, const Real& delta, const Real& ln_tau,
                               const Real& ln_delta)
      : logs{ln_tau, ln_delta} {
    follow_plan<Unrolled>(Fluid::transport.of_tau, tau, inverse, ln_tau, of_tau);
    follow_plan<Unrolled>(Fluid::transport.of_delta, delta, Real(0), ln_delta, of_delta);
  }

  HELMFLASH_INLINE Real tau(int slot) const { return of_tau[slot]; }
  HELMFLASH_INLINE Real delta(int slot) const { return of_delta[slot]; }
  HELMFLASH_INLINE Real ln_tau() const { return logs[0]; }
  HELMFLASH_INLINE Real ln_delta() const { return logs[1]; }
};

template <class S, class Fluid>
HELMFLASH_STAGE void sum_fixed_transport(const Model& __restrict model, bool /*conductivity*/, const States<S>& where,
                                         int count) {
  using Real = MixedPack<S>;
  const States<S> states = where;
  TransportArrays<S>& __restrict arrays = states.block.solved.transport;
  set_transport_variables(model, states, count);
  for_each_pack<Real>(count, [&](int i) HELMFLASH_LAMBDA {
    HELMFLASH_FENCE;
    const auto at = [&](const LaneArray<S>& array) HELMFLASH_LAMBDA { return array.template get<Real>(i); };
    const FixedPowers<Real, Fluid> powers(
        at(arrays.of_tau()[PowerPlan::itself]), at(arrays.of_tau()[PowerPlan::inverse]),
        at(arrays.of_delta()[PowerPlan::itself]), at(states.block.ln_tau), at(arrays.ln_delta));
    arrays.mu.set(i, viscosity(model, Fluid::transport, powers));
    arrays.lambda.set(i, background_conductivity(model, Fluid::transport, powers));
  });
}

/// `run_program`, a step at a time.
HELMFLASH_STAGE inline void run_program_in_block(const Model& __restrict model, const Program& __restrict program,
                                                 const States<double>& where, LaneArray<double>& out, int count) {
  using Real = SeriesPack<double>;
  using M = Pack<double, 1>;
  const States<double> states = where;
  TransportArrays<double>& arrays = states.block.solved.transport;
  LaneArray<double>* slot = arrays.slots;
  unrolled<formula_input_count>([&](int k) HELMFLASH_LAMBDA {
    if (!program.reads(FormulaInput(k))) return;
    for_each_pack<M>(count, [&](int i) HELMFLASH_LAMBDA {
      slot[k].set(
          i, formula_input(model, states.get<M>(i), FormulaInput(k), arrays.length.get<M>(i), arrays.mu.get<M>(i)));
    });
  });
  for (int k = 0; k < program.count; ++k) {
    const ProgramStep step = program.step[k];
    with_step<Real>(step, [&](const auto& f) HELMFLASH_LAMBDA {
      for_each_pack<Real>(count, [&](int i) HELMFLASH_LAMBDA {
        slot[step.out].set(i, f(slot[step.a].get<Real>(i), slot[step.b].get<Real>(i), slot[step.c].get<Real>(i)));
      });
    });
  }
  for_each_pack<M>(count, [&](int i) HELMFLASH_LAMBDA {
    out.set(i, formula_result(model, M::load(states[Property::T] + i), slot[program.result].get<M>(i),
                              slot[program.dilute].get<M>(i)));
  });
}

/// Sets the arrays mu and, if it is wanted, lambda.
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
    TransportArrays<S>& arrays = states.block.solved.transport;
    if (of.viscosity.count > 0) run_program_in_block(model, of.viscosity, states, arrays.mu, count);
    if (conductivity && of.conductivity.count > 0)
      run_program_in_block(model, of.conductivity, states, arrays.lambda, count);
  }
  if (enhanced) add_critical_conductivity(model, states, count);
}

/// Returns the lanes that have a value, and in float one that can be trusted.
template <class S>
HELMFLASH_STAGE Lanes write_transport(const Model& __restrict model, Property which, const States<S>& where,
                                      S* __restrict out, int count) {
  using Real = MixedPack<S>;
  const States<S> states = where;
  const TransportArrays<S>& arrays = states.block.solved.transport;
  // A loop for each property, so that each loads only what it reads.
  const auto write = [&](Property fixed) HELMFLASH_LAMBDA {
    return Lanes::where<Real>(count, [&](int i) HELMFLASH_LAMBDA {
      const Real mu = arrays.mu.template get<Real>(i);
      const Real value =
          transport_property(model, states.template get<Real>(i), fixed, mu, arrays.lambda.template get<Real>(i));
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
