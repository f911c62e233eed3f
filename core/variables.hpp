// Which quantities an input pair or a partial derivative stands for.
#pragma once

#include <helmflash/core/portability.hpp>
#include <helmflash/core/types.hpp>

namespace helmflash {

struct InputVariables {
  Property x;
  Property y;
};

HELMFLASH_INLINE constexpr InputVariables variables_of(Inputs inputs) {
  using P = Property;
  switch (inputs) {
    case Inputs::T_rho: return {P::T, P::rho};
    case Inputs::T_p: return {P::T, P::p};
    case Inputs::T_Q: return {P::T, P::Q};
    case Inputs::p_Q: return {P::p, P::Q};
    case Inputs::p_h: return {P::p, P::h};
    case Inputs::p_s: return {P::p, P::s};
    case Inputs::p_u: return {P::p, P::u};
    case Inputs::rho_u: return {P::rho, P::u};
    case Inputs::rho_h: return {P::rho, P::h};
    case Inputs::rho_s: return {P::rho, P::s};
    case Inputs::rho_p: return {P::rho, P::p};
    case Inputs::T_s: return {P::T, P::s};
    default: return {P::h, P::s};
  }
}

HELMFLASH_INLINE constexpr bool is_given(Inputs inputs, Property property) {
  return variables_of(inputs).x == property || variables_of(inputs).y == property;
}

/// A flash takes `Q_molar` as Q, with `FlashOptions::molar_Q`.
HELMFLASH_INLINE constexpr Property as_input(Property property) {
  return property == Property::Q_molar ? Property::Q : property;
}

struct PartialVariables {
  Property of;
  Property by;
  Property constant;
};

HELMFLASH_INLINE constexpr bool is_partial(Property property) { return property >= Property::first_partial; }

HELMFLASH_INLINE constexpr PartialVariables variables_of(Property derivative) {
  const int code = int(derivative) - int(Property::first_partial);
  return {Property(code / variable_count / variable_count), Property(code / variable_count % variable_count),
          Property(code % variable_count)};
}

/// The uncertainties that the standard gives only along the saturation curve.
HELMFLASH_INLINE constexpr bool is_saturation_uncertainty(Property property) {
  return property >= Property::unc_p && property <= Property::unc_h_vap;
}

HELMFLASH_INLINE constexpr bool is_uncertainty(Property property) {
  return (property >= Property::unc_rho && property <= Property::unc_lambda) || is_saturation_uncertainty(property);
}

HELMFLASH_INLINE constexpr bool is_of_mixture(Property property) {
  return property >= Property::Y && !is_partial(property);
}

HELMFLASH_INLINE constexpr bool is_of_component(Property property) {
  return property >= Property::x_liquid_1 && !is_partial(property);
}

/// What `of_component` was given.
HELMFLASH_INLINE constexpr int component_of(Property property) { return int(property) % 100; }
HELMFLASH_INLINE constexpr Property first_of(Property property) {
  return Property(int(property) - component_of(property));
}

HELMFLASH_INLINE constexpr bool is_ln_phi(Property property) {
  return is_of_component(property) && first_of(property) == Property::ln_phi_1;
}

HELMFLASH_INLINE constexpr bool is_of_second_liquid(Property property) {
  return (property >= Property::second_liquid && property <= Property::Y_second_liquid) ||
         (is_of_component(property) && first_of(property) == Property::x_second_liquid_1);
}

// Not forced inline, so that a caller may hand it to an algorithm at any level of optimisation.
HELMFLASH_FUNCTION constexpr bool has_answer(Status status) { return status <= Status::extrapolated; }

}  // namespace helmflash
