#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <helmflash/core/text.hpp>
#include <helmflash/core/variables.hpp>
#include <helmflash/lut/operating_point.hpp>

namespace helmflash::lut {
namespace {

/// T, p, Q and the axes' own variables.
Result state_for(const Request& request, std::array<Property, 2> variables, std::array<double, 2> at) {
  const InputOrder order = inputs_for(variables[0], variables[1]);
  if (order.swapped) std::swap(at[0], at[1]);
  return request.fluid.eval(order.inputs, std::array{at[0]}, std::array{at[1]},
                            {Property::T, Property::p, Property::Q, request.axes[0].variable, request.axes[1].variable},
                            request.options);
}

OperatingPoint given_point(const Request& request) {
  const auto refuse = [&](const std::string& why) {
    throw InputError(fmt::format("--operating-point {}: {}", request.operating_point, why));
  };
  const std::vector<std::string> parts = split(request.operating_point, ',');
  if (parts.size() != 2 || request.operating_point.find(':') != std::string::npos)
    refuse("give one state, as in T=350,p=60MPa");
  const double molar_mass = request.fluid.definition().molar_mass;
  const std::array given{io::parse_axis(parts[0], molar_mass), io::parse_axis(parts[1], molar_mass)};
  const Result state = state_for(request, {given[0].variable, given[1].variable}, {given[0].first, given[1].first});
  if (!has_answer(state.status[0])) refuse(fmt::format("that state is {}", name_of(state.status[0])));
  if (!std::isnan(state[Property::Q][0])) refuse("that state is saturated; give one in a single phase");
  for (const io::Axis& axis : request.axes) {
    const double value = state[axis.variable][0];
    if (value < axis.first || value > axis.last) {
      refuse(fmt::format("{} = {:.6g} is outside the table's {:.6g} to {:.6g}", name_of(axis.variable), value,
                         axis.first, axis.last));
    }
  }
  return {state[Property::T][0], state[Property::p][0]};
}

}  // namespace

std::array<double, 2> place_on(const std::array<io::Axis, 2>& axes, double first, double second) {
  const auto along = [](const io::Axis& axis, double fraction) {
    return axis.logarithmic ? axis.first * std::pow(axis.last / axis.first, fraction)
                            : std::lerp(axis.first, axis.last, fraction);
  };
  return {along(axes[0], first), along(axes[1], second)};
}

OperatingPoint operating_point_of(const Request& request) {
  if (!request.operating_point.empty()) return given_point(request);
  // Outward from the middle, until a state is in one phase; failing that, the first that has an answer.
  std::optional<OperatingPoint> mixture;
  constexpr int steps = 32;
  for (int reach = 0; reach <= steps; ++reach) {
    for (int a = -reach; a <= reach; ++a) {
      for (int b = -reach; b <= reach; b += std::abs(a) == reach ? 1 : 2 * reach) {
        const Result state = state_for(request, {request.axes[0].variable, request.axes[1].variable},
                                       place_on(request.axes, 0.5 + 0.5 * a / steps, 0.5 + 0.5 * b / steps));
        if (!has_answer(state.status[0])) continue;
        const OperatingPoint point{state[Property::T][0], state[Property::p][0]};
        if (std::isnan(state[Property::Q][0])) return point;
        mixture = mixture.value_or(point);
      }
    }
  }
  if (!mixture) throw InputError("no state of the table suits as a start; give --operating-point");
  return *mixture;
}

}  // namespace helmflash::lut
