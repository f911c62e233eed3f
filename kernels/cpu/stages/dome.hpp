// The flash inside the dome, over a block. Each step is a long chain of dependent operations, so each has a loop of its
// own.
#pragma once

#include <helmflash/kernels/cpu/block/states.hpp>
#include <helmflash/kernels/flash/two_phase_flash.hpp>

namespace helmflash::detail::inline HELMFLASH_ISA {

class DomeBlock {
  using Real = MixedPack<double>;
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
        arrays_(block.solved.dome),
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
    return found & set_two_phase_states<Pair>(dome, states, extrapolated);
  }

 private:
  /// Sets T and the curve there, from a given T or p.
  HELMFLASH_STAGE void follow_input() {
    if (is_given(inputs_, Property::p)) {
      follow_pressure();
    } else {
      for_each_pack<Wide>(count_,
                          [&](int i) HELMFLASH_LAMBDA { arrays_.T.set(i, smaller(x_.get<Wide>(i), Wide(model_.Tc))); });
    }
    place(Lanes::first(count_));
    vaporise(Lanes::first(count_));
  }

  template <Inputs Pair>
  HELMFLASH_STAGE static Lanes set_two_phase_states(const DomeBlock& dome, const States<double>& where,
                                                    Lanes& extrapolated) {
    const States<double> states = where;
    const Model& model = dome.model_;
    const DomeArrays& arrays = dome.arrays_;
    const Limits limits = limits_of(dome.query_, Pair);
    return Lanes::where<Real>(dome.count_, [&](int i) HELMFLASH_LAMBDA {
      State<Real> state;
      const Mask<Real> found =
          set_solved_two_phase(model, Pair, dome.x_.get<Real>(i), dome.y_.get<Real>(i), arrays.T.get<Real>(i),
                               curve_at(arrays, i), {arrays.liquid.get<Real>(i), arrays.gas.get<Real>(i)}, state);
      states.set_with_quality(model, i, state);
      const Mask<Real> in_range = check_range(model, limits, state);
      if (dome.query_.options.extrapolate) extrapolated.add(i, state.extrapolated.bits());
      return found && in_range;
    });
  }

  HELMFLASH_INLINE static Vaporisation<Real> curve_at(const DomeArrays& arrays, int i) {
    return {{arrays.p[0].get<Real>(i), arrays.p[1].get<Real>(i), arrays.p[2].get<Real>(i)},
            {arrays.g[0].get<Real>(i), arrays.g[1].get<Real>(i), arrays.g[2].get<Real>(i)}};
  }

  /// A lane whose T has stopped gets the same values again, so whole packs may be done over.
  template <class Pack, class Function>
  HELMFLASH_INLINE void for_each_pack_of(const Lanes& lanes, const Function& f) const {
    for_each_pack<Pack>(count_, [&](int i) HELMFLASH_LAMBDA {
      if (lanes.of_pack<Pack>(i) != 0) f(i);
    });
  }

  HELMFLASH_STAGE void place(const Lanes& lanes) {
    DomeArrays& __restrict arrays = arrays_;
    const Model& __restrict model = model_;
    for_each_pack_of<Wide>(lanes, [&](int i) HELMFLASH_LAMBDA {
      const CurvePlace<Wide> place = curve_place(model, arrays.T.get<Wide>(i));
      place.start.store_whole(arrays.cell.lane + i);
      arrays.in_y.set(i, place.in_y);
      arrays.from_edge.set(i, place.from_edge);
    });
  }

  HELMFLASH_STAGE void vaporise(const Lanes& lanes) {
    DomeArrays& arrays = arrays_;
    const Model& model = model_;
    const bool p_given = is_given(inputs_, Property::p);
    using One = Pack<double, 1>;
    for_each_pack_of<One>(lanes, [&](int i) HELMFLASH_LAMBDA {
      Vaporisation<One> curve;
      vaporisation_in_logs(model, arrays.cell.lane + i, arrays.from_edge.get<One>(i), curve);
      unrolled<3>([&](int k) HELMFLASH_LAMBDA { arrays.ln_p[k].set(i, curve.p[k]), arrays.g[k].set(i, curve.g[k]); });
    });
    for_each_pack_of<Wide>(lanes, [&](int i) HELMFLASH_LAMBDA {
      const Wide p = p_given ? given_p_.get<Wide>(i) : pressure_from_log(model, arrays.ln_p[0].get<Wide>(i));
      Vaporisation<Wide> curve;
      unrolled<3>([&](int k) HELMFLASH_LAMBDA { curve.p[k] = arrays.ln_p[k].get<Wide>(i); });
      set_pressure(p, curve);
      unrolled<3>([&](int k) HELMFLASH_LAMBDA { arrays.p[k].set(i, curve.p[k]); });
    });
  }

  HELMFLASH_STAGE void look_up_densities() {
    DomeArrays& arrays = arrays_;
    const Model& model = model_;
    for_each_pack<Real>(count_, [&](int i) HELMFLASH_LAMBDA {
      const Coexistence<Real> rho = densities_in_logs(model, arrays.cell.lane + i, arrays.in_y.get<Real>(i));
      arrays.liquid.set(i, rho.liquid);
      arrays.gas.set(i, rho.gas);
    });
    for_each_pack<Wide>(count_, [&](int i) HELMFLASH_LAMBDA {
      arrays.gas.set(i, gas_density_from_log(model, arrays.gas.get<Wide>(i)));
    });
  }

  /// `saturation_temperature`, in stages.
  HELMFLASH_STAGE void follow_pressure() {
    DomeArrays& __restrict arrays = arrays_;
    const Model& __restrict model = model_;
    const LaneArray<double>& p = given_p_;
    LaneArray<double>& ln_p = arrays.ln_p[0];
    for_each_pack<Wide>(count_, [&](int i) HELMFLASH_LAMBDA {
      ln_p.set(i, log(p.get<Wide>(i) * (1 / model.pc)));
      const Cell<Wide> cell = inverse_cell(model, ln_p.get<Wide>(i));
      cell.start.store_whole(arrays.cell.lane + i);
      arrays.in_y.set(i, cell.local);
    });
    Lanes moving = Lanes::where<Real>(count_, [&](int i) HELMFLASH_LAMBDA {
      arrays.T.set(i, tabulated_temperature(model, arrays.cell.lane + i, arrays.in_y.get<Real>(i)));
      return needs_curve_steps(model, p.get<Real>(i));
    });
    for (int step = 0; step < max_curve_steps && moving.any(); ++step) {
      place(moving);
      Lanes still;
      for_each_pack_of<Real>(moving, [&](int i) HELMFLASH_LAMBDA {
        Real T = arrays.T.get<Real>(i);
        const Mask<Real> goes_on = step_along_curve(model, arrays.cell.lane + i, arrays.from_edge.get<Real>(i),
                                                    ln_p.get<Real>(i), mask_of<Real>(moving, i), T);
        arrays.T.set(i, T);
        still.add(i, goes_on.bits());
      });
      moving = still;
    }
    for_each_pack<Wide>(count_, [&](int i) HELMFLASH_LAMBDA {
      arrays.T.set(i, pinned_to_curve_ends(model, p.get<Wide>(i), arrays.T.get<Wide>(i)));
    });
  }

  /// Sets T and the curve there, and returns the lanes that converged.
  template <Inputs Pair>
  HELMFLASH_STAGE Lanes iterate() {
    DomeArrays& arrays = arrays_;
    for_each_pack<Wide>(count_, [&](int i) HELMFLASH_LAMBDA {
      arrays.T.set(i, first_dome_temperature(model_, Pair, guess_.get<Wide>(i)));
    });
    Lanes converged;
    Lanes moving = Lanes::first(count_);
    for (int steps = 0; steps <= max_dome_steps && moving.any(); ++steps) {
      place(moving);
      vaporise(moving);
      Lanes still;
      for_each_pack_of<Real>(moving, [&](int i) HELMFLASH_LAMBDA {
        Real T = arrays.T.get<Real>(i);
        const DomeStep<Real> step =
            step_in_dome(model_, Pair, curve_at(arrays, i), x_.get<Real>(i), y_.get<Real>(i), T);
        arrays.T.set(i, T);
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
  const LaneArray<double>&x_, &y_, &given_p_, &guess_;
  DomeArrays& arrays_;
  const int count_;
};

}  // namespace helmflash::detail::inline HELMFLASH_ISA
