// One point's columns, transport included.
#pragma once

#include <helmflash/kernels/mixture/phase_list.hpp>
#include <helmflash/kernels/mixture/state.hpp>
#include <helmflash/kernels/mixture/transport.hpp>

namespace helmflash::detail {

/// Transport is worked out on first use.
class MixtureRow {
 public:
  HELMFLASH_INLINE MixtureRow(const MixtureModel& model, const AnyEquilibrium& state, const Bulk<double>& bulk,
                              double Y)
      : model_(model), state_(state), bulk_(bulk), Y_(Y) {}

  HELMFLASH_INLINE double operator()(Property which) {
    using P = Property;
    if (which == P::Y) return Y_;
    if (!is_mixture_transport(which)) return mixture_property(model_, state_, bulk_, which);
    if (!applies(which)) return not_a_number;
    const int k = which == P::mu_gas || which == P::lambda_gas ? 1 : 0;
    if (!known_[k]) transport_[k] = transport_of(state_.phase[k]);
    known_[k] = true;
    return transport_column(which, transport_[k], bulk_.rho,
                            which == P::Pr ? mixture_property(model_, state_, bulk_, P::cp) : 0);
  }

  /// Whether it is a transport property that the state should have, and a correlation gives no answer.
  HELMFLASH_INLINE bool lacks(Property which) {
    return is_mixture_transport(which) && applies(which) && !((*this)(which) > 0);
  }

 private:
  HELMFLASH_INLINE bool applies(Property transport) const { return is_of_mixture(transport) == (state_.count > 1); }

  HELMFLASH_INLINE Transport<double> transport_of(const AnyPhase& phase) const {
    TransportInputs<double> inputs{phase.T, bulk_.p, phase.rho, phase.tau, phase.delta, dp_drho_reduced_of(phase.a),
                                   {}};
    for (int i = 0; i < model_.count; ++i) inputs.x[i] = phase.x[i];
    return mixture_transport(model_, inputs);
  }

  const MixtureModel& model_;
  const AnyEquilibrium& state_;
  const Bulk<double>& bulk_;
  double Y_;
  bool known_[2] = {false, false};
  Transport<double> transport_[2] = {};
};

}  // namespace helmflash::detail
