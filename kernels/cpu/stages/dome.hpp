// The flash inside the dome, over a block. Each step is a long chain of dependent operations, so each has a loop of its
// own.
#pragma once

#include <helmflash/kernels/cpu/block/states.hpp>
#include <helmflash/kernels/flash/two_phase_flash.hpp>

namespace helmflash::detail::inline HELMFLASH_ISA {

class DomeBlock {
  using R = MixedPack<double>;
  using Wide = SeriesPack<double>;

 public:
  /// `at.T` holds `dome_guess`, if the pair `has_dome_sheet`.
  HELMFLASH_INLINE DomeBlock(const Query& query, Variables<double>& at, Block<double>& block, int count)
      : query_(query),
        model_(*query.equation.model),
        inputs_(query.equation.inputs),
        x_(at.x(inputs_)),
        y_(at.y(inputs_)),
        given_p_(at.p),
        guess_(at.T),
        rows_(block.solved.dome),
        count_(count) {}

  /// Returns the lanes that are answers, and adds to `extrapolated`.
  template <Inputs Pair>
  static Lanes solve(DomeBlock& dome, const States<double>& states, Lanes& extrapolated) {
    Lanes found = Lanes::first(dome.count_);
    if constexpr (iterates_in_dome(Pair)) {
      found = dome.iterate<Pair>();
    } else {
      dome.follow_input();
    }
    dome.look_up_densities();
    return found & set_mixtures<Pair>(dome, states, extrapolated);
  }

 private:
  /// Sets T and the curve there, from a given T or p.
  HELMFLASH_STAGE void follow_input() {
    if (is_given(inputs_, Property::p)) {
      follow_pressure();
    } else {
      for_each_pack<Wide>(count_,
                          [&](int i) HELMFLASH_LAMBDA { rows_.T.set(i, smaller(x_.get<Wide>(i), Wide(model_.Tc))); });
    }
    place(Lanes::first(count_));
    vaporise(Lanes::first(count_));
  }

  template <Inputs Pair>
  HELMFLASH_STAGE static Lanes set_mixtures(const DomeBlock& dome, const States<double>& where, Lanes& extrapolated) {
    const States<double> states = where;
    const Model& model = dome.model_;
    const DomeRows& rows = dome.rows_;
    const Limits limits = limits_of(dome.query_, Pair);
    return Lanes::where<R>(dome.count_, [&](int i) HELMFLASH_LAMBDA {
      State<R> state;
      const Mask<R> found = set_solved_mixture(model, Pair, dome.x_.get<R>(i), dome.y_.get<R>(i), rows.T.get<R>(i),
                                               curve_at(rows, i), {rows.liquid.get<R>(i), rows.gas.get<R>(i)}, state);
      states.set_with_quality(model, i, state);
      const Mask<R> in_range = check_range(model, limits, state);
      if (dome.query_.options.extrapolate) extrapolated.add(i, state.extrapolated.bits());
      return found && in_range;
    });
  }

  HELMFLASH_INLINE static Vaporisation<R> curve_at(const DomeRows& rows, int i) {
    return {{rows.p[0].get<R>(i), rows.p[1].get<R>(i), rows.p[2].get<R>(i)},
            {rows.g[0].get<R>(i), rows.g[1].get<R>(i), rows.g[2].get<R>(i)}};
  }

  /// A lane whose T has stopped gets the same values again, so whole packs may be done over.
  template <class Pack, class Function>
  HELMFLASH_INLINE void for_each_pack_of(const Lanes& lanes, const Function& f) const {
    for_each_pack<Pack>(count_, [&](int i) HELMFLASH_LAMBDA {
      if (lanes.of_pack<Pack>(i) != 0) f(i);
    });
  }

  HELMFLASH_STAGE void place(const Lanes& lanes) {
    DomeRows& __restrict rows = rows_;
    const Model& __restrict model = model_;
    for_each_pack_of<Wide>(lanes, [&](int i) HELMFLASH_LAMBDA {
      const CurvePlace<Wide> place = curve_place(model, rows.T.get<Wide>(i));
      place.start.store_whole(rows.cell.lane + i);
      rows.in_y.set(i, place.in_y);
      rows.from_edge.set(i, place.from_edge);
    });
  }

  HELMFLASH_STAGE void vaporise(const Lanes& lanes) {
    DomeRows& rows = rows_;
    const Model& model = model_;
    const bool p_given = is_given(inputs_, Property::p);
    using One = Pack<double, 1>;
    for_each_pack_of<One>(lanes, [&](int i) HELMFLASH_LAMBDA {
      Vaporisation<One> curve;
      vaporisation_in_logs(model, rows.cell.lane + i, rows.from_edge.get<One>(i), curve);
      unrolled<3>([&](int k) HELMFLASH_LAMBDA { rows.ln_p[k].set(i, curve.p[k]), rows.g[k].set(i, curve.g[k]); });
    });
    for_each_pack_of<Wide>(lanes, [&](int i) HELMFLASH_LAMBDA {
      const Wide p = p_given ? given_p_.get<Wide>(i) : pressure_from_log(model, rows.ln_p[0].get<Wide>(i));
      Vaporisation<Wide> curve;
      unrolled<3>([&](int k) HELMFLASH_LAMBDA { curve.p[k] = rows.ln_p[k].get<Wide>(i); });
      set_pressure(p, curve);
      unrolled<3>([&](int k) HELMFLASH_LAMBDA { rows.p[k].set(i, curve.p[k]); });
    });
  }

  HELMFLASH_STAGE void look_up_densities() {
    DomeRows& rows = rows_;
    const Model& model = model_;
    for_each_pack<R>(count_, [&](int i) HELMFLASH_LAMBDA {
      const Coexistence<R> rho = densities_in_logs(model, rows.cell.lane + i, rows.in_y.get<R>(i));
      rows.liquid.set(i, rho.liquid);
      rows.gas.set(i, rho.gas);
    });
    for_each_pack<Wide>(
        count_, [&](int i) HELMFLASH_LAMBDA { rows.gas.set(i, gas_density_from_log(model, rows.gas.get<Wide>(i))); });
  }

  /// `saturation_temperature`, in stages.
  HELMFLASH_STAGE void follow_pressure() {
    DomeRows& __restrict rows = rows_;
    const Model& __restrict model = model_;
    const Row<double>& p = given_p_;
    Row<double>& ln_p = rows.ln_p[0];
    for_each_pack<Wide>(count_, [&](int i) HELMFLASH_LAMBDA {
      ln_p.set(i, log(p.get<Wide>(i) * (1 / model.pc)));
      const Cell<Wide> cell = inverse_cell(model, ln_p.get<Wide>(i));
      cell.start.store_whole(rows.cell.lane + i);
      rows.in_y.set(i, cell.local);
    });
    Lanes moving = Lanes::where<R>(count_, [&](int i) HELMFLASH_LAMBDA {
      rows.T.set(i, tabulated_temperature(model, rows.cell.lane + i, rows.in_y.get<R>(i)));
      return needs_curve_steps(model, p.get<R>(i));
    });
    for (int step = 0; step < max_curve_steps && moving.any(); ++step) {
      place(moving);
      Lanes still;
      for_each_pack_of<R>(moving, [&](int i) HELMFLASH_LAMBDA {
        R T = rows.T.get<R>(i);
        const Mask<R> goes_on = step_along_curve(model, rows.cell.lane + i, rows.from_edge.get<R>(i), ln_p.get<R>(i),
                                                 mask_of<R>(moving, i), T);
        rows.T.set(i, T);
        still.add(i, goes_on.bits());
      });
      moving = still;
    }
    for_each_pack<Wide>(count_, [&](int i) HELMFLASH_LAMBDA {
      rows.T.set(i, pinned_to_curve_ends(model, p.get<Wide>(i), rows.T.get<Wide>(i)));
    });
  }

  /// Sets T and the curve there, and returns the lanes that converged.
  template <Inputs Pair>
  HELMFLASH_STAGE Lanes iterate() {
    DomeRows& rows = rows_;
    for_each_pack<Wide>(count_, [&](int i) HELMFLASH_LAMBDA {
      rows.T.set(i, first_dome_temperature(model_, Pair, guess_.get<Wide>(i)));
    });
    Lanes converged;
    Lanes moving = Lanes::first(count_);
    for (int steps = 0; steps <= max_dome_steps && moving.any(); ++steps) {
      place(moving);
      vaporise(moving);
      Lanes still;
      for_each_pack_of<R>(moving, [&](int i) HELMFLASH_LAMBDA {
        R T = rows.T.get<R>(i);
        const DomeStep<R> step = step_in_dome(model_, Pair, curve_at(rows, i), x_.get<R>(i), y_.get<R>(i), T);
        rows.T.set(i, T);
        converged.add(i, step.converged.bits());
        still.add(i, step.moving.bits());
      });
      moving = still;
    }
    return converged;
  }

  const Query& query_;
  const Model& model_;
  const Inputs inputs_;
  const Row<double>&x_, &y_, &given_p_, &guess_;
  DomeRows& rows_;
  const int count_;
};

}  // namespace helmflash::detail::inline HELMFLASH_ISA
