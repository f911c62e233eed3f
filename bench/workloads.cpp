#include <cmath>
#include <helmflash/bench/workloads.hpp>
#include <helmflash/core/variables.hpp>
#include <random>

namespace helmflash::bench {

States make_states(const Fluid& fluid, Inputs inputs, std::size_t count, Order order) {
  std::mt19937_64 engine(count);
  const auto uniform = [&] { return double(engine() >> 11U) * 0x1p-53; };
  const FluidDefinition& definition = fluid.definition();
  const double T_low = definition.T_triple < 270 && definition.melting.empty() ? 270 : 292;
  const double T_high = std::min(700.0, definition.T_max);
  const auto side = std::size_t(std::ceil(std::sqrt(double(count))));
  States T_p;
  for (std::size_t i = 0; i < count; ++i) {
    const std::size_t row = i / side;
    T_p.x.push_back(std::lerp(T_low, T_high, order == Order::grid ? double(row) / double(side) : uniform()));
    T_p.y.push_back(1e3 * std::pow(1e5, order == Order::grid ? double(i % side) / double(side) : uniform()));
  }
  if (inputs == Inputs::T_p) return T_p;

  const std::vector<Property> pair{variables_of(inputs).x, variables_of(inputs).y};
  Result converted = fluid.eval(Inputs::T_p, T_p.x, T_p.y, pair);
  States states{std::move(converted.columns[0]), std::move(converted.columns[1])};
  if (is_given(inputs, Property::T)) return states;

  std::vector<std::size_t> rows;
  States T_Q;
  for (std::size_t i = 0; i < count; ++i) {
    if (order == Order::grid ? i < count - count / 5 : uniform() >= 0.2) continue;
    rows.push_back(i);
    T_Q.x.push_back(std::lerp(T_low, fluid.fixed_points().T_critical, uniform()));
    T_Q.y.push_back(uniform());
  }
  const Result wet = fluid.eval(Inputs::T_Q, T_Q.x, T_Q.y, pair);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    states.x[rows[i]] = wet.columns[0][i];
    states.y[rows[i]] = wet.columns[1][i];
  }
  return states;
}

std::vector<Property> usual_outputs(Inputs inputs) {
  using P = Property;
  return {inputs == Inputs::T_rho ? P::p : is_given(inputs, P::T) ? P::rho : P::T, P::h, P::s, P::cp, P::w};
}

}  // namespace helmflash::bench
