// A blend. In one phase it is one equation, and goes through a pure fluid's stages. A result that lies in or near its
// dome is solved again by the general flash.
#include <algorithm>
#include <helmflash/kernels/cpu/mixture/tiles.hpp>
#include <helmflash/kernels/cpu/mixture/transport_queue.hpp>

namespace helmflash::detail {
namespace {

/// The one equation's columns for a stretch of rows. Some are the caller's, and the rest are kept here.
class OnePhaseColumns {
 public:
  OnePhaseColumns(const MixtureBatch& batch, std::size_t begin, std::size_t count)
      : batch_(batch), begin_(begin), count_(count) {
    for (int c = 0; c < batch.column_count; ++c) {
      const Property which = batch.properties[c];
      const std::span values(batch.columns[c] + begin, count);
      if (which == Property::phase || is_mixture_transport(which) || is_ln_phi(which)) continue;
      if (is_of_mixture(which)) {
        std::ranges::fill(values, which == Property::second_liquid ? 0 : not_a_number);
      } else {
        columns.push_back({which, values});
      }
    }
  }

  /// Where that property's values will be.
  const double* find(Property which) {
    if (is_given(batch_.inputs, which)) return (variables_of(batch_.inputs).x == which ? batch_.x : batch_.y) + begin_;
    const auto found = std::ranges::find(columns, which, &Column::property);
    if (found != columns.end()) return found->values.data();
    return columns.emplace_back(Column{which, kept_.emplace_back(count_)}).values.data();
  }

  std::vector<Column> columns;

 private:
  const MixtureBatch& batch_;
  std::size_t begin_, count_;
  std::vector<std::vector<double>> kept_;
};

}  // namespace

void blend_tile(const MixtureBatch& batch, const Fluid& one_phase, const Envelope& envelope, const Options& options,
                const MixtureKernels& kernels, std::size_t begin, int count) {
  const MixtureModel& model = *batch.model;
  const std::span properties(batch.properties, std::size_t(batch.column_count));
  const bool has_fugacity = std::ranges::any_of(properties, [](Property which) { return is_ln_phi(which); });
  const auto has = [&](Property which) { return std::ranges::count(properties, which) > 0; };
  const bool has_phase = has(Property::phase);
  TransportQueue transport(batch, kernels.transport);
  OnePhaseColumns solved(batch, begin, count);
  const double* T = solved.find(Property::T);
  const double* p = solved.find(Property::p);
  const double* rho = has_fugacity || has_phase || transport.is_needed() ? solved.find(Property::rho) : nullptr;
  const double* K_T = transport.is_needed() ? solved.find(Property::K_T) : nullptr;
  // The one equation stops at the spinodal, but cv may turn negative before that.
  const double* cv = options.phase != Branch::equilibrium ? solved.find(Property::cv) : nullptr;
  const double* cp = has(Property::Pr) ? solved.find(Property::cp) : nullptr;
  const auto rows = std::size_t(count);
  one_phase.eval(batch.inputs, {batch.x + begin, rows}, {batch.y + begin, rows}, solved.columns,
                 {batch.status + begin, rows},
                 {options.phase, options.extrapolate, Backend::cpu, 1, options.instruction_set});

  const FluidDefinition& equation = one_phase.definition();
  PerComponent z = {};
  set_feed(model, 1.0, z);
  const auto accept = [&](std::size_t i) {
    const std::size_t row = begin + i;
    const Status status = cv != nullptr && !(cv[i] > 0)
                              ? Status::out_of_range
                              : mixture_range_status(model, z, T[i], p[i], options.extrapolate);
    batch.set_status(row, status);
    if (has_answer(status)) batch.note_temperature(z, T[i]);
    if (rho == nullptr || !has_answer(status)) return;
    const double molar_rho = rho[i] / equation.molar_mass;
    const double tau = equation.T_reducing / T[i];
    const double delta = rho[i] / equation.mass_rho_reducing();
    for (int c = 0; c < batch.column_count && has_phase; ++c) {
      if (properties[c] == Property::phase) batch.columns[c][row] = name_phase(model, z, tau, delta, p[i]);
    }
    if (has_fugacity) {
      AnyEquilibrium state;
      state.liquid().T = T[i];
      for (int k = 0; k < model.count; ++k) state.liquid().ln_c[k] = std::log(z[k] * molar_rho);
      finish_mixture_row(
          batch, row, status, p[i], [](Property which) { return is_ln_phi(which); }, state);
    }
    if (K_T == nullptr) return;
    TransportInputs<double> phase{T[i], p[i], molar_rho, tau, delta, K_T[i] / (molar_rho * molar_R * T[i]), {}};
    std::ranges::copy(z, phase.x);
    transport.add_whole(row, phase, cp != nullptr ? cp[i] : not_a_number);
  };
  for (std::size_t i = 0; i < rows; ++i) {
    const std::size_t row = begin + i;
    if (i % 64 == 63 && says_yes(options.is_cancelled)) return;
    // A state that the one equation lacks may still lie in the wider dome.
    if (!has_answer(batch.status[row]) && options.phase == Branch::equilibrium) {
      flash_mixture_row(batch, row);
    } else if (!has_answer(batch.status[row])) {
      batch.set_status(row, batch.status[row]);
    } else if (has_frozen_component(model, T[i]) ||
               (options.phase == Branch::equilibrium && envelope.may_split(T[i], p[i]))) {
      flash_mixture_row(batch, row, {T[i], p[i]});
    } else {
      accept(i);
    }
  }
  transport.finish();
}

}  // namespace helmflash::detail
