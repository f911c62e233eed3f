// Newton's method for as many rows as a real type has lanes.
#pragma once

#include <helmflash/kernels/cpu/mixture/binary_rows.hpp>
#include <helmflash/kernels/mixture/density_guess.hpp>
#include <helmflash/kernels/mixture/state.hpp>

namespace helmflash::detail {

template <class Real>
class BinaryLanes {
 public:
  static constexpr int lanes = sizeof(Real) / 8;

  /// Spare lanes repeat the last row.
  BinaryLanes(const MixtureBatch& batch, BinaryRow* const* rows, int count)
      : batch_(batch), model_(*batch.model), rows_(rows), count_(count < lanes ? count : lanes) {}

  void run(Form form) {
    const InputVariables which = variables_of(form == Form::tie_line ? Inputs::T_p : batch_.inputs);
    const Given<Real> given[2] = {
        {which.x, gather([&](const BinaryRow& row) { return form == Form::tie_line ? row.T : batch_.x[row.index]; })},
        {which.y, gather([&](const BinaryRow& row) { return form == Form::tie_line ? row.p : batch_.y[row.index]; })}};
    const int phases = form == Form::one_phase ? 1 : 2;
    Real z[2];
    state_.liquid().T = gather([](const BinaryRow& row) { return row.T; });
    state_.beta[1] = gather([](const BinaryRow& row) { return row.beta; });
    for (int i = 0; i < 2; ++i) {
      z[i] = gather([&](const BinaryRow& row) { return row.z[i]; });
      for (int k = 0; k < phases; ++k) phase(k).ln_c[i] = gather([&](const BinaryRow& row) { return row.ln_c[k][i]; });
    }
    if (form == Form::one_phase && batch_.inputs == Inputs::T_p)
      improve_density(model_, given[0].value, given[1].value, z, state_.liquid().ln_c);
    Mask<Real> solved = form == Form::one_phase
                            ? solve_one_phase(model_, given, most_iterations, state_)
                            : solve_split(model_, form == Form::split ? &z : nullptr, given, most_iterations, state_);
    if (form == Form::tie_line) state_.beta[1] = lever_rule(z);
    report(solved, phases);

    if (phases == 2) solved = solved && state_.beta[1] >= 0.0 && state_.beta[1] <= 1.0;
    if (!any(solved) || (form == Form::tie_line && batch_.inputs != Inputs::T_p)) return;
    Bulk<Real> bulk;
    set_bulk(model_, z, state_, bulk);
    for (const Given<Real>& one : given) variable(bulk, one.which) = one.value;
    scatter(bulk.T, [](BinaryRow& row) -> double& { return row.T; });
    scatter(bulk.p, [](BinaryRow& row) -> double& { return row.p; });
    for (int c = 0; c < batch_.column_count; ++c) {
      const Property property = batch_.properties[c];
      if (property == Property::Pr && phases == 1)
        scatter(mixture_property(model_, state_, bulk, Property::cp), [](BinaryRow& row) -> double& { return row.cp; });
      if (property == Property::Y || is_mixture_transport(property)) continue;
      scatter(mixture_property(model_, state_, bulk, property),
              [&](BinaryRow& row) -> double& { return batch_.columns[c][row.index]; });
    }
  }

 private:
  static constexpr int most_iterations = 12;

  HELMFLASH_INLINE Homogeneous<Real, 2>& phase(int k) { return state_.phase[k]; }

  /// By the scarcer component, whose fractions have the more digits.
  HELMFLASH_INLINE Real lever_rule(const Real (&z)[2]) const {
    const auto by = [&](int i) HELMFLASH_LAMBDA {
      return (z[i] - state_.liquid().x[i]) / (state_.gas().x[i] - state_.liquid().x[i]);
    };
    return select(z[0] < z[1], by(0), by(1));
  }

  HELMFLASH_INLINE void report(const Mask<Real>& solved, int phases) {
    scatter(select(solved, Real(1), Real(0)), [](BinaryRow& row) -> double& { return row.converged; });
    scatter(state_.beta[1], [](BinaryRow& row) -> double& { return row.beta; });
    for (int k = 0; k < phases; ++k) {
      scatter(phase(k).tau, [&](BinaryRow& row) -> double& { return row.phase[k].tau; });
      scatter(phase(k).delta, [&](BinaryRow& row) -> double& { return row.phase[k].delta; });
      scatter(phase(k).rho, [&](BinaryRow& row) -> double& { return row.phase[k].rho; });
      scatter(dp_drho_reduced_of(phase(k).a), [&](BinaryRow& row) -> double& { return row.phase[k].dp_drho_reduced; });
      for (int i = 0; i < 2; ++i) {
        scatter(phase(k).ln_c[i], [&](BinaryRow& row) -> double& { return row.ln_c[k][i]; });
        scatter(phase(k).x[i], [&](BinaryRow& row) -> double& { return row.phase[k].x[i]; });
      }
    }
  }

  template <class Field>
  HELMFLASH_INLINE Real gather(const Field& field) const {
    double values[lanes];
    for (int lane = 0; lane < lanes; ++lane) values[lane] = field(*rows_[lane < count_ ? lane : count_ - 1]);
    if constexpr (lanes == 1) {
      return values[0];
    } else {
      return Real::load(values);
    }
  }

  template <class Field>
  HELMFLASH_INLINE void scatter(const Real& value, const Field& field) const {
    double values[lanes];
    if constexpr (lanes == 1) {
      values[0] = value;
    } else {
      value.store(values);
    }
    for (int lane = 0; lane < count_; ++lane) field(*rows_[lane]) = values[lane];
  }

  const MixtureBatch& batch_;
  const MixtureModel& model_;
  BinaryRow* const* rows_;
  int count_;
  Equilibrium<Real, 2> state_;
};

template <class Real>
HELMFLASH_INLINE void solve_binary_rows(const MixtureBatch& batch, Form form, BinaryRow* const* rows, int count) {
  for (int first = 0; first < count; first += BinaryLanes<Real>::lanes)
    BinaryLanes<Real>(batch, rows + first, count - first).run(form);
}

}  // namespace helmflash::detail
