#include "substance.hpp"

#include <helmflash/kernels/physics/saturation.hpp>

namespace helmflash::coolprop {

std::optional<Property> variable_of(Key key) {
  switch (key) {
    case Key::T: return Property::T;
    case Key::P: return Property::p;
    case Key::Dmass: return Property::rho;
    case Key::Hmass: return Property::h;
    case Key::Smass: return Property::s;
    case Key::Umass: return Property::u;
    case Key::Q:
    case Key::Qmass: return Property::Q;
    default: return std::nullopt;
  }
}

Substance::Substance(Fluid of, const std::map<int, double>& constants, double h, double s, bool is_lenient)
    : fluid(std::move(of)),
      model(*fluid.equation(Inputs::T_rho).model),
      melting(fluid.definition(), [this](double T) { return detail::vapour_pressure(model, T); }),
      molar_mass(fluid.definition().molar_mass),
      h_shift(h),
      s_shift(s),
      lenient(is_lenient) {
  constants_.fill(NAN);
  for (const auto& [key, value] : constants) constants_.at(std::size_t(key)) = value;
}

double Substance::constant(Key key) const {
  const double value = constants_[std::size_t(key)];
  if (std::isnan(value)) throw InputError("helmflash does not have this constant of " + fluid.definition().name);
  return value;
}

Pair Substance::pair(Key first, Key second) const {
  const auto variable = [](Key key) {
    const auto found = variable_of(by_mass(key).key);
    if (!found) throw InputError("the inputs must be two of T, P, D, H, S, U and Q");
    return *found;
  };
  const Property a = variable(first);
  const Property b = variable(second);
  const Property other = a == Property::Q ? b : a;
  const bool searches = (a == Property::Q || b == Property::Q) && other >= Property::rho && other <= Property::s;
  const InputOrder order = searches ? InputOrder{Inputs::T_Q, a == Property::Q} : inputs_for(a, b);
  Pair out{order.inputs, order.swapped, searches ? other : Property::T, {}, {}};
  for (std::size_t k = 0; k < 2; ++k) {
    const Key key = (k == 0) == order.swapped ? second : first;
    out.factor[k] = molar_factor(-by_mass(key).molar_power);
    out.shift[k] = variable(key) == Property::s                                   ? s_shift
                   : variable(key) == Property::h || variable(key) == Property::u ? h_shift
                                                                                  : 0;
  }
  return out;
}

}  // namespace helmflash::coolprop
