// A fluid as data: what a fluid file holds. docs/fluid-files.md gives every formula.
#pragma once

#include <array>
#include <helmflash/core/formula.hpp>
#include <helmflash/core/types.hpp>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace helmflash {

// Limits of a definition. The kernels size their arrays by them.
inline constexpr int max_terms = 64;
inline constexpr int max_density_exponent = 20;
inline constexpr int max_series_terms = 24;
inline constexpr int max_rare_terms = 12;  ///< Of each kind beyond power and Gaussian terms.
inline constexpr int max_melting_terms = 4;
inline constexpr int max_melting_pieces = 4;
inline constexpr int max_uncertainty_nodes = 16;

/// Where h and s are zero. `native` takes the offsets of the ideal part as they stand.
enum class ReferenceState { gost, nbp, native };

/// n delta^d tau^t exp(-g delta^l), without the exponential where l = 0
struct PowerTerm {
  double n = 0;
  int d = 0;
  double t = 0;
  int l = 0;
  double g = 1;
};

/// n delta^d tau^t exp(-eta (delta - epsilon)^2 - beta (tau - gamma)^2)
struct GaussianTerm {
  double n = 0;
  int d = 0;
  double t = 0, eta = 0, epsilon = 0, beta = 0, gamma = 0;
};

/// n delta^d tau^t exp(-g delta^l - h tau^m)
struct DoubleExponentialTerm {
  double n = 0, d = 0, t = 0, g = 0, l = 0, h = 0, m = 0;
};

/// n delta^d tau^t exp(-eta (delta - epsilon)^2 + 1 / (beta (tau - gamma)^2 + b)), of Gao et al.'s ammonia
struct AssociatingTerm {
  double n = 0, d = 0, t = 0, eta = 0, epsilon = 0, beta = 0, gamma = 0, b = 0;
};

/// n Delta^b delta exp(-C (delta - 1)^2 - D (tau - 1)^2), of Span and Wagner's carbon dioxide and of IAPWS-95, with
///   Delta = theta^2 + B |delta - 1|^(2 a),  theta = 1 - tau + A |delta - 1|^(1 / beta)
struct NonAnalyticTerm {
  double n = 0, a = 0, b = 0, beta = 0, A = 0, B = 0, C = 0, D = 0;
};

/// c T^k, a term of cp0/R
struct HeatCapacityPower {
  double c = 0, k = 0;
};

/// v q x^2 e^x / (e^x - q)^2 with x = theta/T, a term of cp0/R; q = 1 is Planck and Einstein's
struct EinsteinTerm {
  double v = 0, theta = 0, q = 1;
};

struct IdealGas {
  std::vector<HeatCapacityPower> power;
  std::vector<EinsteinTerm> einstein;
  double h_offset = 0;  ///< Added to h/R, in K.
  double s_offset = 0;  ///< Added to s/R.
};

/// n theta^t delta^d (ln theta)^k
struct Monomial {
  double n = 0, t = 0, d = 0;
  int k = 0;
};

/// scale * sum of monomials, with theta = T / T_ref
struct Series {
  double scale = 1;
  double T_ref = 1;
  std::vector<Monomial> terms;
};

/// Eq. (11), in Pa s. An empty series is left out.
///   mu0 = dilute / (dilute_denominator exp(collision))
///   mu  = mu0 (1 + virial) + residual + numerator / denominator
///         + free_volume (1 / (close_packed - delta) - 1 / close_packed)
template <class S, class F = std::optional<Formula>>
struct ViscosityOf {
  S dilute, dilute_denominator, collision, virial, residual, numerator, denominator, free_volume, close_packed;
  F formula = {};  ///< In place of the series.
  bool operator==(const ViscosityOf&) const = default;
};
using Viscosity = ViscosityOf<Series>;

/// The simplified Olchowy-Sengers term, in SI units.
struct CriticalEnhancement {
  double R0 = 0, xi0 = 0, Gamma = 0, qD_inverse = 0, T_ref = 0, p_critical = 0, exponent = 0;
};

/// Eq. (12), in W/(m K): dilute / dilute_denominator + residual + critical
struct Conductivity {
  Series dilute, dilute_denominator, residual;
  std::optional<CriticalEnhancement> critical;
  std::optional<Formula> formula = {};  ///< In place of the series.
};

/// sum n (1 - T/Tc)^t in N/m
struct SurfaceTensionTerm {
  double n = 0, t = 0;
};

/// From `T_from` up, in Pa: p_0 + sum a ((T/T_0)^t - 1), or if `in_excess`, p_0 + sum a (T/T_0 - 1)^t.
struct MeltingPiece {
  double T_from = 0, T_0 = 0, p_0 = 0;
  bool in_excess = false;
  std::vector<double> a, t;
};

/// The bubble or the dew line of a pseudo-pure fluid: ln(p/p_0) = (T_0/T) sum n (1 - T/T_0)^t
struct PressureLine {
  double T_0 = 0, p_0 = 0;
  std::vector<double> n, t;
};

/// A mixture that one equation treats as a pure fluid. That holds only outside these lines.
struct Glide {
  PressureLine bubble, dew;
};

/// One property's uncertainty, in percent.
struct UncertaintyField {
  std::vector<double> T, p;
  std::vector<double> values;  ///< One row for each p, one column for each T.
  double gas_floor = 0;
  std::vector<double> saturation_T, saturated_liquid, saturated_gas;  ///< May be empty.
};
/// rho, cp, w, mu and lambda, in the order of the unc_* properties.
inline constexpr int uncertainty_count = 5;

inline constexpr int saturation_uncertainty_count = 4;
/// In percent, at each T: the vapour pressure, the saturated liquid's h and s, and the enthalpy of vaporisation.
struct SaturationUncertainty {
  std::vector<double> T;
  std::array<std::vector<double>, saturation_uncertainty_count> values;
};

struct MixtureDefinition;

struct FluidDefinition {
  std::string name;
  std::string source;
  double gas_constant = 0;  ///< J/(mol K)
  double molar_mass = 0;    ///< kg/mol
  double T_reducing = 0;    ///< K
  double rho_reducing = 0;  ///< mol/m3
  double T_triple = 0, T_max = 0, p_max = 0;
  ReferenceState reference_state = ReferenceState::nbp;
  IdealGas ideal;
  std::vector<PowerTerm> power;
  std::vector<GaussianTerm> gaussian;
  /// p_melt = p_triple + sum melting[i] (T/T_triple - 1)^(i+1), in Pa; empty if unknown.
  std::vector<double> melting;
  std::optional<Viscosity> viscosity;
  std::optional<Conductivity> conductivity;
  std::vector<SurfaceTensionTerm> surface_tension;
  std::optional<std::array<UncertaintyField, uncertainty_count>> uncertainty;
  /// Says whose figures the uncertainty fields are; it goes wherever they go.
  std::string uncertainty_note;
  /// The models of another program's file that were not read, because they cannot be evaluated here.
  std::string omitted;
  std::vector<DoubleExponentialTerm> double_exponential = {};
  std::vector<AssociatingTerm> associating = {};
  std::vector<NonAnalyticTerm> non_analytic = {};
  std::vector<MeltingPiece> melting_pieces = {};  ///< In place of `melting`, by rising `T_from`.
  double surface_tension_Tc = 0;                  ///< 0 for the equation's own.
  std::optional<Glide> glide = {};
  /// Set if this only stands for a mixture. It then has a name, a source, a molar mass and a range, and no terms.
  std::shared_ptr<const MixtureDefinition> mixture = {};
  std::optional<SaturationUncertainty> saturation_uncertainty = {};  ///< Only beside `uncertainty`.

  std::size_t rare_term_count() const { return double_exponential.size() + associating.size() + non_analytic.size(); }
  bool has_rare_terms() const { return rare_term_count() > 0; }
  bool has_formula() const { return (viscosity && viscosity->formula) || (conductivity && conductivity->formula); }

  double specific_gas_constant() const { return gas_constant / molar_mass; }
  double mass_rho_reducing() const { return rho_reducing * molar_mass; }
};

ReferenceState parse_reference_state(std::string_view name);
/// The same, but an empty name chooses none, so that each fluid keeps its own.
std::optional<ReferenceState> chosen_reference_state(std::string_view name);
std::string_view name_of(ReferenceState state);

bool provides(const FluidDefinition& fluid, Property property);
/// Throws an InputError that names the missing model.
void require(const FluidDefinition& fluid, Property property);

}  // namespace helmflash
