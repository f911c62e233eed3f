#include <helmflash/kernels/cpu/mixture/transport_queue.hpp>
#include <helmflash/kernels/mixture/state.hpp>

namespace helmflash::detail {
namespace {

PhaseRole role_of(Property transport) {
  if (!is_of_mixture(transport)) return PhaseRole::whole;
  return transport == Property::mu_gas || transport == Property::lambda_gas ? PhaseRole::gas : PhaseRole::liquid;
}

}  // namespace

void mixture_transport_scalar(const MixtureModel& model, TransportRow* rows, int count) {
  for (int i = 0; i < count; ++i) rows[i].result = mixture_transport(model, rows[i].phase);
}

TransportQueue::TransportQueue(const MixtureBatch& batch, TransportKernel* kernel) : batch_(batch), kernel_(kernel) {
  for (int c = 0; c < batch.column_count; ++c) {
    if (is_mixture_transport(batch.properties[c])) columns_.push_back(c);
  }
}

void TransportQueue::add_whole(std::size_t row, const TransportInputs<double>& phase, double cp) {
  add(row, PhaseRole::whole, phase, cp);
}

void TransportQueue::add_split(std::size_t row, const TransportInputs<double>& liquid,
                               const TransportInputs<double>& gas) {
  add(row, PhaseRole::liquid, liquid, not_a_number);
  add(row, PhaseRole::gas, gas, not_a_number);
}

void TransportQueue::add(std::size_t row, PhaseRole role, const TransportInputs<double>& phase, double cp) {
  bool is_wanted = false;
  for (const int c : columns_) {
    batch_.columns[c][row] = not_a_number;
    is_wanted = is_wanted || role_of(batch_.properties[c]) == role;
  }
  const double weight = phase.liquid_weight();
  if (is_wanted) waiting_[int(weight > 0) + int(weight == 1)].push_back({row, role, phase, cp, {}});
}

void TransportQueue::write(const TransportRow& row) const {
  const double rho = row.phase.rho * molar_mass_of(*batch_.model, row.phase.x);
  for (const int c : columns_) {
    if (role_of(batch_.properties[c]) != row.role || !has_answer(batch_.status[row.index])) continue;
    const double value = transport_column(batch_.properties[c], row.result, rho, row.cp);
    batch_.columns[c][row.index] = value;
    if (!(value > 0)) batch_.set_status(row.index, Status::out_of_range);
  }
}

void TransportQueue::finish() {
  for (std::vector<TransportRow>& rows : waiting_) {
    kernel_(*batch_.model, rows.data(), int(rows.size()));
    for (const TransportRow& row : rows) write(row);
    rows.clear();
  }
}

}  // namespace helmflash::detail
