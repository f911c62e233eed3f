// The steps of a flash for one state, as a GPU thread runs them. cpu/stages/ runs the same steps over blocks of states.
#pragma once

#include <helmflash/kernels/flash/acceptance.hpp>
#include <helmflash/kernels/flash/safe_flash.hpp>
#include <helmflash/kernels/flash/single_dome_flash.hpp>
#include <helmflash/kernels/flash/single_phase_flash.hpp>
#include <helmflash/kernels/physics/float.hpp>

namespace helmflash::detail {

/// `Real` is double or `Float`, and `Set` a term set. Where `inputs` is a constant, the code of other pairs folds away.
template <class Real, class Set>
class OneState {
 public:
  HELMFLASH_INLINE OneState(const Query& query, Inputs inputs, Real x, Real y)
      : query_(query), model_(*query.equation.model), inputs_(inputs), x_(x), y_(y), rough_{}, band_{} {
    if (starts_on_the_curve(inputs)) {
      rough_ = rough_saturation(model_, narrow(x));
    } else if (needs_guesses(inputs)) {
      band_ = band_at(*query.equation.guesses, inputs, narrow(x), narrow(y));
    }
  }

  HELMFLASH_INLINE bool looks_two_phase() const {
    if (is_given(inputs_, Property::Q)) return y_ > 0.0 && y_ < 1.0;
    return can_be_two_phase(inputs_, query_.options.phase) &&
           (inputs_ == Inputs::T_rho ? is_within_rough_dome(model_, rough_, narrow(x_), narrow(y_)) : band_.two_phase);
  }

  /// Up to `attempts` evaluations. Without `Careful`, it gives up beside the saturation curve or a limit of the range.
  template <bool Careful>
  HELMFLASH_INLINE bool solve_in_one_phase(int attempts, State<Real>& state) {
    if (is_float<Real> && is_given(inputs_, Property::rho) && !((inputs_ == Inputs::T_rho ? y_ : x_) < model_.rhoc))
      return false;
    if constexpr (Careful) {
      if (is_given(inputs_, Property::Q)) return solve_saturated(state);
      if (inputs_ == Inputs::T_p && is_close_call(model_, rough_, narrow(x_), narrow(y_)) && x_ < model_.Tc)
        rough_.p = settled_rough_pressure(model_, x_, y_);
    }
    Iterate<Real> at = guess();
    for (int attempt = 1;; ++attempt) {
      const Gradient<Real> step = try_at(at, state);
      const OneLane root{is_converged_and_stable(model_, inputs_, step, state)};
      if (accepted_roots(root, RootTests<Careful>{*this, at, step, state}).any()) return true;
      if (attempt == attempts || !is_worth_retrying(model_, at, size_of(inputs_, step))) return false;
      at = advance(inputs_, at, step);
    }
  }

  HELMFLASH_INLINE bool solve_in_the_dome(State<Real>& state) const {
    if (!can_be_two_phase(inputs_, query_.options.phase)) return false;
    if constexpr (is_float<Real>) {
      return has_float_dome(inputs_) && float_dome_attempt(model_, inputs_, x_, y_, state);
    } else {
      const Float T = has_dome_sheet(inputs_) ? dome_guess(*query_.equation.guesses, narrow(x_), narrow(y_)) : 0;
      return dome_attempt(model_, inputs_, limits_of(query_, inputs_), x_, y_, double(T), state);
    }
  }

 private:
  HELMFLASH_INLINE static Float narrow(Real value) { return value; }

  /// What `accepted_roots` asks of the state that `step` leads to from `at`.
  template <bool Careful>
  struct RootTests {
    static constexpr bool in_float = is_float<Real>;
    const OneState& flash;
    const Iterate<Real>& at;
    const Gradient<Real>& step;
    State<Real>& state;

    /// For one state in double, the exact test of the range costs no more than this one would.
    HELMFLASH_INLINE OneLane safely_in_range(OneLane root) const {
      const Model& model = flash.model_;
      state.extrapolated = false;
      return fast_phase(OneLane{in_float && root.any() &&
                                is_safely_in_range(model, has_range_limits(model), state.T, state.rho, state.p)});
    }

    HELMFLASH_INLINE OneLane in_range(OneLane root) const {
      return OneLane{root.any() && is_in_range<Careful>(flash.model_, limits_of(flash.query_, flash.inputs_), state)};
    }

    HELMFLASH_INLINE OneLane fast_phase(OneLane root) const {
      if (!root.any()) return root;
      const RoughSaturation<Float> curve =
          starts_on_the_curve(flash.inputs_) ? flash.rough_ : rough_saturation(flash.model_, narrow(at.T));
      return OneLane{passes_fast_phase_test(flash.model_, flash.query_.options.phase, curve, narrow(at.T),
                                            narrow(at.rho), narrow(state.p))};
    }

    HELMFLASH_INLINE OneLane exact_phase([[maybe_unused]] OneLane root) const {
      if constexpr (Careful) {
        const bool is_settled = size_of(flash.inputs_, step) < step_tolerance;
        return OneLane{root.any() && passes_exact_phase_test(flash.model_, flash.inputs_, flash.query_.options.phase,
                                                             true, is_settled, state)};
      } else {
        return OneLane{false};
      }
    }
  };

  HELMFLASH_INLINE Iterate<Real> guess() const {
    if (inputs_ == Inputs::T_rho) return {x_, y_};
    const Float x = narrow(x_);
    const Float y = narrow(y_);
    const bool light = is_light(model_, inputs_, query_.options.phase, rough_.p, band_.lightness, x, y);
    const Patch<Float> patch = one_phase_patch(query_.equation, inputs_, light, x, y);
    const Iterate<Float> at = one_phase_guess(*query_.equation.guesses, inputs_, offset_of(patch.offset), patch, x, y);
    return {is_given(inputs_, Property::T) ? x_ : Real(at.T), is_given(inputs_, Property::rho) ? x_ : Real(at.rho)};
  }

  HELMFLASH_INLINE Ideal<Real> ideal(Real T, Real ln_tau) const {
    if constexpr (!is_float<Real>) {
      if (is_beyond_ideal_fit(model_, T)) return ideal_from_table(model_, T);
    }
    const IdealPolynomials& fit = model_.ideal_fit;
    const bool T_moves = tau_order_for<Real>(inputs_) == 3;
    return {query_.energy ? ideal_from_fit(model_, fit.u, ln_tau) : Real(0),
            query_.entropy ? ideal_from_fit(model_, fit.s, ln_tau) : Real(0), ideal_from_fit(model_, fit.cv, ln_tau),
            T_moves ? ideal_from_fit(model_, fit.cv_slope, ln_tau) : Real(0)};
  }

  template <int Order>
  HELMFLASH_INLINE Energies<Real, Order> evaluate(const Iterate<Real>& at) const {
    const Set set(model_.terms);
    const Real tau = model_.T_reducing / at.T;
    const Real ln_tau = log(tau);
    const Real delta = at.rho * model_.v_reducing;
    Real power[Set::slots];
    set_tau_powers(set, tau, at.T / model_.T_reducing, ln_tau, power);
    return {residual_from<Order, Order, Set>(model_, power, delta), ideal(at.T, ln_tau),
            query_.entropy ? log(delta) : Real(0)};
  }

  /// Sets the state that the equation's value at `at` leads to, and returns the step to it.
  template <int Order>
  HELMFLASH_INLINE Gradient<Real> try_at(const Iterate<Real>& at, State<Real>& state) const {
    const Energies<Real, Order> energies = evaluate<Order>(at);
    const Gradient<Real> step =
        needs_guesses(inputs_) ? newton_step(model_, at, energies, inputs_, x_, y_) : Gradient<Real>{Real(0), Real(0)};
    set_solved(model_, inputs_, x_, y_, at, energies, step, state);
    return step;
  }

  HELMFLASH_INLINE Gradient<Real> try_at(const Iterate<Real>& at, State<Real>& state) const {
    if constexpr (!is_float<Real>) {
      if (order_for<Real>(inputs_) == 3) return try_at<3>(at, state);
    }
    return try_at<2>(at, state);
  }

  HELMFLASH_INLINE bool solve_saturated(State<Real>& state) const {
    Iterate<Real> at;
    if (!start_saturated(model_, inputs_, x_, y_, at)) return false;
    Isotherm<Real> isotherm;
    set_temperature(model_, at.T, isotherm);
    set_one_phase(model_, isotherm, at.rho, query_.entropy, state);
    return finish_saturated(model_, inputs_, limits_of(query_, inputs_), x_, y_, state);
  }

  const Query& query_;
  const Model& model_;
  Inputs inputs_;
  Real x_, y_;
  RoughSaturation<Float> rough_;
  BandCall<Float> band_;
};

template <class Real>
HELMFLASH_INLINE Status status_of_answer(const State<Real>& state) {
  return state.extrapolated ? Status::extrapolated : Status::ok;
}

/// Any pair of any fluid, to its answer or the reason why it has none. `scratch` is overwritten.
HELMFLASH_OUTLINE inline Status flash_point(const Query& query, double x, double y, Isotherm<double>& scratch,
                                            State<double>& state) {
  OneState<double, AnyTerms> flash(query, query.equation.inputs, x, y);
  const bool done = (!flash.looks_two_phase() && flash.solve_in_one_phase<true>(max_attempts, state)) ||
                    flash.solve_in_the_dome(state);
  return done ? status_of_answer(state) : SafeFlash(query, scratch, state).run(x, y);
}

}  // namespace helmflash::detail
