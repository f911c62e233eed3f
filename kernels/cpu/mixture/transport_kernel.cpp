// Compiled once for each instruction set, like tile.cpp.
#include <helmflash/kernels/cpu/mixture/transport_rows.hpp>
#include <helmflash/kernels/cpu/packs/elementary.hpp>

namespace helmflash::detail {

void HELMFLASH_TRANSPORT_KERNEL(const MixtureModel& model, TransportRow* rows, int count) {
  using Real = Pack<double, 2>;
  using One = TransportInputs<double>;
  constexpr int lanes = sizeof(Real) / 8;
  for (int first = 0; first < count; first += lanes) {
    double values[lanes];
    // Spare lanes repeat the last row.
    const auto gather = [&](const auto& field) {
      for (int lane = 0; lane < lanes; ++lane)
        values[lane] = field(rows[first + lane < count ? first + lane : count - 1].phase);
      return Real::load(values);
    };
    const auto of = [&](double One::*member) { return gather([&](const One& one) { return one.*member; }); };
    TransportInputs<Real> phases{
        of(&One::T), of(&One::p), of(&One::rho), of(&One::tau), of(&One::delta), of(&One::dp_drho_reduced), {}};
    for (int i = 0; i < model.count; ++i) phases.x[i] = gather([&](const One& one) { return one.x[i]; });
    const Transport<Real> found = mixture_transport(model, phases);
    const auto scatter = [&](const Real& value, double Transport<double>::*member) {
      value.store(values);
      for (int lane = 0; lane < lanes && first + lane < count; ++lane) rows[first + lane].result.*member = values[lane];
    };
    scatter(found.mu, &Transport<double>::mu);
    scatter(found.lambda, &Transport<double>::lambda);
  }
}

}  // namespace helmflash::detail
