// A mixture's rows, one at a time.
#include <helmflash/kernels/cpu/mixture/tiles.hpp>
#include <helmflash/kernels/mixture/row.hpp>

namespace helmflash::detail {
namespace {

template <class IsWanted>
void write_mixture_row(const MixtureBatch& batch, std::size_t row, Status status, const AnyEquilibrium& state,
                       const Bulk<double>& bulk, const IsWanted& is_wanted) {
  MixtureRow values(*batch.model, state, bulk, batch.Y_of(row));
  for (int c = 0; c < batch.column_count && has_answer(status); ++c) {
    if (!is_wanted(batch.properties[c])) continue;
    batch.columns[c][row] = values(batch.properties[c]);
    if (values.lacks(batch.properties[c])) status = Status::out_of_range;
  }
  batch.set_status(row, status);
}

/// On the bubble or the dew line the state is the one saturated phase, as for a pure fluid. The columns of two phases
/// then tell of the phase that is about to form.
bool is_of_saturated_phase(Property which) {
  using P = Property;
  return is_of_mixture(which) ? which == P::h_partial || which == P::h_partial_with : which > P::p && which != P::Q;
}

}  // namespace

void flash_mixture_row(const MixtureBatch& batch, std::size_t row, Hint hint) {
  if (!are_valid_inputs(batch.inputs, batch.x[row], batch.y[row], batch.Y_of(row)))
    return batch.set_status(row, Status::invalid_input);
  PerComponent z = {};
  set_feed(*batch.model, batch.Y_of(row), z);
  AnyEquilibrium state;
  Bulk<double> bulk;
  const Status status =
      flash_mixture(*batch.model, z, batch.inputs, batch.x[row], batch.y[row], batch.options, hint, state, bulk);
  if (!has_answer(status)) return batch.set_status(row, status);
  batch.note_temperature(z, bulk.T);
  // Two liquids that start to boil are not one saturated phase.
  const bool is_on_line =
      is_given(batch.inputs, Property::Q) && (batch.y[row] == 1 || (batch.y[row] == 0 && state.count == 2));
  write_mixture_row(batch, row, status, state, bulk,
                    [&](Property which) { return !is_on_line || !is_of_saturated_phase(which); });
  if (!is_on_line || !has_answer(batch.status[row])) return;
  if (batch.y[row] == 1) state.liquid() = state.gas();
  finish_mixture_row(batch, row, status, bulk.p, is_of_saturated_phase, state);
}

void finish_mixture_row(const MixtureBatch& batch, std::size_t row, Status status, double p, bool (*is_late)(Property),
                        AnyEquilibrium& state) {
  const MixtureModel& model = *batch.model;
  const double T = state.liquid().T;
  set_phase(model, T, state.liquid());
  set_ideal_gases(model, T, state.ideal);
  state.count = 1;
  state.last_step = {0, 0};
  Bulk<double> bulk{};
  set_bulk(model, state.liquid().x, state, bulk);
  bulk.p = p;
  write_mixture_row(batch, row, status, state, bulk, is_late);
}

}  // namespace helmflash::detail
