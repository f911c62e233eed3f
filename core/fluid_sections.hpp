// The field names of a fluid file that its reader and its writer share.
#pragma once

#include <array>
#include <helmflash/core/definition.hpp>
#include <string_view>
#include <utility>

namespace helmflash {

inline constexpr std::string_view fluid_file_format = "helmflash-fluid";

template <class Member>
using NamedField = std::pair<std::string_view, Member>;

inline constexpr auto constant_fields = std::to_array<NamedField<double FluidDefinition::*>>({
    {"gas_constant", &FluidDefinition::gas_constant},
    {"molar_mass", &FluidDefinition::molar_mass},
    {"T_reducing", &FluidDefinition::T_reducing},
    {"rho_reducing", &FluidDefinition::rho_reducing},
    {"T_triple", &FluidDefinition::T_triple},
    {"T_max", &FluidDefinition::T_max},
    {"p_max", &FluidDefinition::p_max},
});

inline constexpr auto double_exponential_fields = std::to_array<NamedField<double DoubleExponentialTerm::*>>({
    {"n", &DoubleExponentialTerm::n},
    {"d", &DoubleExponentialTerm::d},
    {"t", &DoubleExponentialTerm::t},
    {"g", &DoubleExponentialTerm::g},
    {"l", &DoubleExponentialTerm::l},
    {"h", &DoubleExponentialTerm::h},
    {"m", &DoubleExponentialTerm::m},
});

inline constexpr auto associating_fields = std::to_array<NamedField<double AssociatingTerm::*>>({
    {"n", &AssociatingTerm::n},
    {"d", &AssociatingTerm::d},
    {"t", &AssociatingTerm::t},
    {"eta", &AssociatingTerm::eta},
    {"epsilon", &AssociatingTerm::epsilon},
    {"beta", &AssociatingTerm::beta},
    {"gamma", &AssociatingTerm::gamma},
    {"b", &AssociatingTerm::b},
});

inline constexpr auto non_analytic_fields = std::to_array<NamedField<double NonAnalyticTerm::*>>({
    {"n", &NonAnalyticTerm::n},
    {"a", &NonAnalyticTerm::a},
    {"b", &NonAnalyticTerm::b},
    {"beta", &NonAnalyticTerm::beta},
    {"A", &NonAnalyticTerm::A},
    {"B", &NonAnalyticTerm::B},
    {"C", &NonAnalyticTerm::C},
    {"D", &NonAnalyticTerm::D},
});

inline constexpr auto viscosity_sections = std::to_array<NamedField<Series Viscosity::*>>({
    {"dilute", &Viscosity::dilute},
    {"dilute_denominator", &Viscosity::dilute_denominator},
    {"collision", &Viscosity::collision},
    {"virial", &Viscosity::virial},
    {"residual", &Viscosity::residual},
    {"numerator", &Viscosity::numerator},
    {"denominator", &Viscosity::denominator},
    {"free_volume", &Viscosity::free_volume},
    {"close_packed", &Viscosity::close_packed},
});

inline constexpr auto conductivity_sections = std::to_array<NamedField<Series Conductivity::*>>({
    {"dilute", &Conductivity::dilute},
    {"dilute_denominator", &Conductivity::dilute_denominator},
    {"residual", &Conductivity::residual},
});

inline constexpr auto enhancement_fields = std::to_array<NamedField<double CriticalEnhancement::*>>({
    {"R0", &CriticalEnhancement::R0},
    {"xi0", &CriticalEnhancement::xi0},
    {"Gamma", &CriticalEnhancement::Gamma},
    {"qD_inverse", &CriticalEnhancement::qD_inverse},
    {"T_ref", &CriticalEnhancement::T_ref},
    {"p_critical", &CriticalEnhancement::p_critical},
    {"exponent", &CriticalEnhancement::exponent},
});

inline constexpr std::array<std::string_view, uncertainty_count> uncertainty_sections{"rho", "cp", "w", "mu", "lambda"};
inline constexpr std::array<std::string_view, saturation_uncertainty_count> saturation_uncertainty_sections{
    "p", "h", "s", "h_vap"};

/// Puts each list of numbers on one line, where it reads like a column of the paper's table.
std::string fold_number_lists(const std::string& text);

}  // namespace helmflash
