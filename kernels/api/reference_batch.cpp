#include <helmflash/core/variables.hpp>
#include <helmflash/kernels/api/reference_batch.hpp>
#include <helmflash/kernels/mixture/state.hpp>
#include <helmflash/kernels/runtime/no_traps.hpp>

namespace helmflash::detail {
namespace {

void run_reference_row(const reference::Mixture& mixture, const MixtureBatch& batch, std::size_t row) {
  const auto state = mixture.flash(batch.inputs, batch.x[row], batch.y[row], batch.Y_of(row), batch.options);
  Status status = state.status;
  for (int c = 0; c < batch.column_count && has_answer(status); ++c) {
    const Property which = batch.properties[c];
    batch.columns[c][row] = mixture.property(state, which);
    const bool is_needed =
        is_mixture_transport(which) && (is_of_mixture(which) ? state.phases.size() > 1 : !state.whole.two_phase);
    if (is_needed && std::isnan(batch.columns[c][row])) status = Status::out_of_range;
  }
  batch.set_status(row, status);
  if (has_answer(status)) batch.note_temperature(mixture.definition().mole_fractions(state.Y).data(), state.whole.T);
}

}  // namespace

void run_reference(const reference::Fluid<double>& fluid, const Batch& batch, std::size_t count,
                   const Options& options) {
  constexpr std::size_t rows_per_task = 64;
  parallel_tasks((count + rows_per_task - 1) / rows_per_task, options.threads, [&](std::size_t task) {
    if (says_yes(options.is_cancelled)) return;
    const NoTraps while_in_reference;
    for (std::size_t row = task * rows_per_task; row < std::min(count, (task + 1) * rows_per_task); ++row) {
      auto state = fluid.flash(batch.query.equation.inputs, batch.read(batch.x, row), batch.read(batch.y, row),
                               batch.query.options);
      for (int c = 0; c < batch.column_count && has_answer(state.status); ++c) {
        const bool needed = is_transport(batch.properties[c]) && !state.two_phase;
        if (needed && std::isnan(fluid.property(state, batch.properties[c]))) state.status = Status::out_of_range;
      }
      for (int c = 0; c < batch.column_count; ++c) batch.write(c, row, fluid.property(state, batch.properties[c]));
      batch.status[row] = state.status;
    }
  });
}

void run_reference(const reference::Mixture& mixture, const MixtureBatch& batch, std::size_t count,
                   const Options& options) {
  parallel_tasks(count, options.threads, [&](std::size_t row) {
    if (says_yes(options.is_cancelled)) return;
    const NoTraps while_in_reference;
    run_reference_row(mixture, batch, row);
  });
}

}  // namespace helmflash::detail
