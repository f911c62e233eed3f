// Finds how hot a fluid's equations stay physical, by evaluating them as they are printed.
#include <fmt/format.h>

#include <helmflash/core/hot_gas.hpp>
#include <helmflash/core/mixture.hpp>
#include <helmflash/core/reference/transport.hpp>

namespace helmflash {
namespace {

using HotState = reference::State<double>;

/// Whether the isotherm is stable, with a positive cv and expansivity, for as far as a flash searches it.
bool is_stable_isotherm(const FluidDefinition& fluid, double T) {
  for (int step = 1; step <= 80; ++step) {
    const HotState state = reference::homogeneous_state(fluid, T, step * fluid.mass_rho_reducing() / 8);
    if (!(state.cv > 0 && state.dp_drho > 0 && state.dp_dT > 0)) return false;
    if (state.p > 2 * conventions::extrapolated_p_factor * fluid.p_max) return true;
  }
  return false;
}

/// The gas at nearly no density. A model that the fluid lacks gives NaN.
struct ThinGas {
  double cp, mu, lambda;

  ThinGas(const FluidDefinition& fluid, double T) {
    constexpr double delta = 1e-9;
    const HotState state = reference::homogeneous_state(fluid, T, delta * fluid.mass_rho_reducing());
    cp = state.cp;
    mu = fluid.viscosity ? reference::viscosity(fluid, state) : HotState::nan;
    lambda = fluid.conductivity ? reference::conductivity(fluid, state) : HotState::nan;
  }
};

}  // namespace

Hottest hottest_of(const FluidDefinition& fluid) {
  if (fluid.mixture) return hottest_of(*fluid.mixture);
  const double always = conventions::extrapolated_T_factor * fluid.T_max;
  Hottest hottest{always, always, always};
  // The flashes take everything above `always` for supercritical, and the ideal gas's table spans a limited ratio.
  if (always < 1.1 * fluid.T_reducing) return hottest;
  const double last = std::min(conventions::hot_gas_T, 3000 * fluid.T_triple);
  ThinGas before(fluid, always);
  bool has_viscosity = true;
  bool has_conductivity = true;
  for (int step = int(std::min(always, last) / conventions::hot_gas_step) + 1;; ++step) {
    const double T = step * conventions::hot_gas_step;
    if (T > last) return hottest;
    // By kinetic theory a thin gas's cp, viscosity and conductivity never fall as it warms, and its Prandtl number is
    // near 3/4.
    const ThinGas gas(fluid, T);
    if (!(gas.cp > before.cp * (1 - 1e-6)) || !is_stable_isotherm(fluid, T)) return hottest;
    has_viscosity = has_viscosity && gas.mu > before.mu;
    const bool suits_viscosity =
        !fluid.viscosity || (has_viscosity && std::abs(gas.cp * gas.mu / gas.lambda - 0.75) < 0.25);
    has_conductivity = has_conductivity && gas.lambda > before.lambda && suits_viscosity;
    hottest = {T, has_viscosity ? T : hottest.viscosity, has_conductivity ? T : hottest.conductivity};
    before = gas;
  }
}

std::string describe_range(const FluidDefinition& fluid, bool extrapolated) {
  if (fluid.mixture) return describe_range(*fluid.mixture, extrapolated);
  const char* phases = fluid.glide ? ", in one phase only" : "";
  if (!extrapolated)
    return fmt::format("{} covers {} to {} K, up to {} MPa{}", fluid.name, fluid.T_triple, fluid.T_max,
                       fluid.p_max / 1e6, phases);
  const Hottest hottest = hottest_of(fluid);
  std::string text = fmt::format("extrapolated, {} covers {} to {} K, up to {} MPa", fluid.name, fluid.T_triple,
                                 hottest.state, conventions::extrapolated_p_factor * fluid.p_max / 1e6) +
                     phases;
  if (fluid.viscosity && hottest.viscosity < hottest.state)
    text += fmt::format("; its viscosity ends at {} K", hottest.viscosity);
  if (fluid.conductivity && hottest.conductivity < hottest.state)
    text += fmt::format("; its conductivity ends at {} K", hottest.conductivity);
  return fluid.viscosity ? text + "; transport may end sooner in a dense hot gas" : text;
}

}  // namespace helmflash
