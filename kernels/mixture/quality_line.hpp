// Follows the two phases of one feed and one Q, such as a bubble line, toward their critical point. They need not be
// stable on the way.
#pragma once

#include <helmflash/kernels/mixture/phase_list.hpp>

namespace helmflash::detail {

class QualityLine {
 public:
  /// A line may turn back in any of these, so each step is led by whichever changes fastest.
  enum Coordinate { ln_T, ln_p, gap };

  /// `start` lies on the line, which is followed toward a higher `leader` if `direction` is 1, and a lower if it is -1.
  /// A `coarseness` of 1 gives steps of up to 0.8 % in T and 12 % in p.
  HELMFLASH_INLINE QualityLine(const MixtureModel& model, const PerComponent& z, const Given<double>& Q,
                               const AnyEquilibrium& start, double direction, double coarseness, double last_gap,
                               Coordinate leader = ln_T)
      : model_(model), z_(z), Q_(Q), coarseness_(coarseness), last_gap_(last_gap), state_(start) {
    heading_[leader] = direction;
  }

  HELMFLASH_INLINE const AnyEquilibrium& state() const { return state_; }
  HELMFLASH_INLINE double at(Coordinate which) const { return coordinate(state_, which); }
  HELMFLASH_INLINE bool is_critical() const { return at(gap) <= last_gap_ * 1.001; }

  /// The longest step.
  HELMFLASH_INLINE double unit(Coordinate which) const {
    return coarseness_ * (which == ln_T ? 0.008 : which == ln_p ? 0.12 : 0.12 * smaller(at(gap), 1));
  }

  /// Goes on the other way, in shorter steps.
  HELMFLASH_INLINE void turn_back() {
    for (double& part : heading_) part = -part;
    coarseness_ /= 4;
    last_gap_ = smaller(last_gap_, at(gap) / 2);
  }

  /// False at the critical point, or where the line is lost.
  HELMFLASH_OUTLINE bool advance() {
    for (; stride_ > 1e-3 && !is_critical(); stride_ /= 3) {
      int leader = 0;
      for (int k = 1; k < 3; ++k) leader = abs(heading_[k]) > abs(heading_[leader]) ? k : leader;
      const double target =
          at(Coordinate(leader)) + (heading_[leader] < 0 ? -stride_ : stride_) * unit(Coordinate(leader));
      const Given<double> given = leader == gap
                                      ? Given<double>{density_gap, larger(target, last_gap_)}
                                      : Given<double>{leader == ln_T ? Property::T : Property::p, exp(target)};
      AnyEquilibrium next = state_;
      bool is_near = solve_split(model_, &z_, {given, Q_}, 12, next, 1e-7);
      double change[3] = {};
      for (int k = 0; k < 3; ++k) {
        change[k] = (coordinate(next, Coordinate(k)) - at(Coordinate(k))) / unit(Coordinate(k));
        is_near = is_near && abs(change[k]) < 1.5;
      }
      if (!is_near) continue;
      state_ = next;
      for (int k = 0; k < 3; ++k) heading_[k] = change[k];
      stride_ = smaller(2 * stride_, 1);
      return true;
    }
    return false;
  }

 private:
  HELMFLASH_INLINE double coordinate(const AnyEquilibrium& state, Coordinate which) const {
    if (which == gap) return log(mass_density(model_, state.liquid()) / mass_density(model_, state.gas()));
    return log(which == ln_T ? state.gas().T : state.gas().pressure());
  }

  const MixtureModel& model_;
  const PerComponent& z_;
  Given<double> Q_;
  double coarseness_, last_gap_;
  AnyEquilibrium state_;
  double heading_[3] = {};
  double stride_ = 0.1;
};

}  // namespace helmflash::detail
