// One point's columns, transport included.
#pragma once

#include <helmflash/kernels/mixture/state.hpp>
#include <helmflash/kernels/mixture/transport.hpp>

namespace helmflash::detail {

/// Transport is worked out on first use.
template <int N>
class MixtureRow {
 public:
  HELMFLASH_INLINE MixtureRow(const MixtureModel& model, const Equilibrium<double, N>& state, const Bulk<double>& bulk,
                              double Y)
      : model_(model), state_(state), bulk_(bulk), Y_(Y) {}

  HELMFLASH_INLINE double operator()(Property which) {
    using P = Property;
    if (which == P::Y) return Y_;
    if (!is_mixture_transport(which)) return mixture_property(model_, state_, bulk_, which);
    if (!applies(which)) return not_a_number;
    const int k = which == P::mu_gas || which == P::lambda_gas ? 1 : 0;
    if (!known_[k]) transport_[k] = mixture_transport(model_, k == 0 ? state_.liquid : state_.gas, bulk_.p);
    known_[k] = true;
    const auto [mu, lambda] = transport_[k];
    if (which == P::nu) return mu / bulk_.rho;
    if (which == P::Pr) return mixture_property(model_, state_, bulk_, P::cp) * mu / lambda;
    return which == P::mu || which == P::mu_liquid || which == P::mu_gas ? mu : lambda;
  }

  /// Whether it is a transport property that the state should have, and a correlation gives no answer.
  HELMFLASH_INLINE bool lacks(Property which) {
    return is_mixture_transport(which) && applies(which) && !((*this)(which) > 0);
  }

 private:
  HELMFLASH_INLINE bool applies(Property transport) const { return is_of_mixture(transport) == state_.two_phase; }

  const MixtureModel& model_;
  const Equilibrium<double, N>& state_;
  const Bulk<double>& bulk_;
  double Y_;
  bool known_[2] = {false, false};
  Transport<double> transport_[2] = {};
};

}  // namespace helmflash::detail
