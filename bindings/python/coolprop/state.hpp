// One state by CoolProp's conventions. It runs the code of a GPU thread, which for a lone state is quicker than a
// block.
#pragma once

#include <helmflash/core/numerics/jet.hpp>
#include <helmflash/kernels/physics/state.hpp>

#include "substance.hpp"

namespace helmflash::coolprop {

class State {
 public:
  explicit State(const Substance& substance, PhaseIndex imposed = PhaseIndex::not_imposed)
      : of_(&substance), imposed_(imposed) {
    clear();
  }

  const Substance& substance() const { return *of_; }
  void clear() { status_ = Status::invalid_input, fault_ = "it has not been updated"; }
  void impose(PhaseIndex phase) { imposed_ = phase; }
  /// Chooses among saturated states that share their inputs; NaN for none.
  void guess(double T) { T_guess_ = T; }
  FlashOptions options(Inputs inputs) const;

  Status update(const Pair& pair, double first, double second);
  /// The same from a row of a batch, whose status is `ok`. It must have the columns up to w that are not inputs, and
  /// may have mu and lambda.
  Status adopt(Inputs inputs, double x, double y, const Result& batch, std::size_t row);
  /// Why the state has no answer.
  std::string fault() const;

  // These are NaN where they have no meaning, and throw an InputError for what the fluid lacks.
  double value(Key key);
  double column(Property which);
  double partial(Key of, Key by, Key constant);
  double second_partial(Key of, Key by, Key constant, Key then_by, Key then_constant);
  double along_saturation(Key of, Key by);
  /// The derivative of order i in tau and j in delta.
  double alpha(bool residual, int i, int j);

 private:
  bool heeds_imposed_phase(Inputs inputs) const;
  using Jet = numerics::Jet<double>;

  double& at(Property which) { return values_[std::size_t(which)]; }
  void require_answer() const {
    if (!has_answer(status_)) throw InputError(fault());
  }
  Status flash(Inputs inputs, double x, double y);
  /// The whole of the kernels' state, which a row of a batch lacks.
  const detail::State<double>& solved();
  Status search_curve(Property which, double target, double Q);
  void start(Inputs inputs, double x, double y);
  Status settle(double x, double y);
  Status refuse(const char* why) { return fault_ = why, status_ = Status::invalid_input; }
  double edge_of_dome();
  double transport(Property which);
  double by_mass_value(Key key);
  PhaseIndex phase();
  double virial(int order, bool slope);
  /// Times tau^i delta^j.
  double scaled_alpha(bool residual, int i, int j);
  Jet jet_of(Key key);

  const Substance* of_;
  PhaseIndex imposed_;
  double T_guess_ = NAN;
  Status status_ = Status::invalid_input;
  const char* fault_ = nullptr;
  // The flash that gave the state.
  Inputs inputs_{};
  double x_ = 0, y_ = 0;
  FlashOptions options_;
  bool is_solved_ = false;
  detail::State<double> solved_;
  std::array<double, std::size_t(Property::lambda) + 1> values_;  ///< By `Property`. Transport is 0 until it is known.
};

}  // namespace helmflash::coolprop
