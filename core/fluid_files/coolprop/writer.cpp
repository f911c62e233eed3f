#include <fmt/format.h>

#include <helmflash/core/coolprop_file.hpp>
#include <helmflash/core/error.hpp>
#include <helmflash/core/fluid_file.hpp>
#include <helmflash/core/reference/fluid.hpp>
#include <nlohmann/json.hpp>

namespace helmflash {
namespace {

using nlohmann::json;
using Vector = std::vector<double>;
using Equation = reference::Fluid<double>;

json state_json(const Equation& equation, double T, double rho, std::optional<double> p = {}) {
  const double M = equation.definition().molar_mass;
  const auto state = equation.homogeneous(T, rho);
  return {
      {"T", T}, {"p", p.value_or(state.p)}, {"rhomolar", rho / M}, {"hmolar", state.h * M}, {"smolar", state.s * M}};
}

/// CoolProp's solvers start from these: sum n (1 - T/Tc)^t, either as it is or in an exponential with Tc/T.
json ancillary(const Equation& equation, const LeastSquares& solve, const char* type, double scale,
               double reference::SaturationCurve<double>::Point::*member) {
  const auto& critical = equation.saturation().critical();
  const bool exponential = std::string_view(type) != "rhoLnoexp";
  const Vector t = std::string_view(type) == "pL" ? Vector{1, 1.5, 2, 2.5, 3.5, 5, 7, 10}
                                                  : Vector{0.25, 0.5, 0.75, 1, 1.5, 2, 3, 5, 8};
  std::vector<Vector> rows;
  Vector targets;
  for (int i = 1; i <= 100; ++i) {
    const double T = std::lerp(critical.T, equation.definition().T_triple, i * i * 1e-4);
    const double ratio = equation.saturation().at_T(T).*member / critical.*member;
    targets.push_back(exponential ? std::log(ratio) * T / critical.T : ratio - 1);
    rows.emplace_back();
    for (const double power : t) rows.back().push_back(std::pow(1 - T / critical.T, power));
  }
  return {{"type", type},
          {"n", solve(rows, targets)},
          {"t", t},
          {"reducing_value", critical.*member * scale},
          {"using_tau_r", exponential},
          {"T_r", critical.T},
          {"Tmax", critical.T},
          {"Tmin", equation.definition().T_triple}};
}

json ideal_terms(const Equation& equation) {
  const FluidDefinition& fluid = equation.definition();
  const double T = fluid.T_reducing;
  json terms{{{"type", "IdealGasHelmholtzLogTau"}, {"a", -1}}};
  // Integrated from T_reducing, the powers add nothing to alpha0 or its slope there; the lead term makes up the rest.
  const auto ours = equation.homogeneous(T, fluid.mass_rho_reducing()).alpha0;
  double value = ours[0][0];
  double slope = ours[1][0] + 1;
  json powers{{"type", "IdealGasHelmholtzCP0PolyT"}, {"T0", T}, {"Tc", T}};
  for (const auto& [c, k] : fluid.ideal.power) {
    powers["c"].push_back(c);
    powers["t"].push_back(k);
  }
  json logarithms{{"type", "IdealGasHelmholtzPlanckEinsteinGeneralized"}};
  for (const auto& [v, theta, q] : fluid.ideal.einstein) {
    for (const auto& [key, number] : {std::pair("n", v), {"t", -theta / T}, {"c", 1}, {"d", -q}})
      logarithms[key].push_back(number);
    const double e = q * std::exp(-theta / T);
    value -= v * std::log1p(-e);
    slope -= v * theta / T * e / (1 - e);
  }
  if (!fluid.ideal.power.empty()) terms.push_back(powers);
  if (!fluid.ideal.einstein.empty()) terms.push_back(logarithms);
  terms.push_back({{"type", "IdealGasHelmholtzLead"}, {"a1", value - slope}, {"a2", slope}});
  return terms;
}

json residual_terms(const FluidDefinition& fluid) {
  const json ours = json::parse(format_fluid(fluid))["residual"];
  json terms = json::array({ours["power"]});
  terms[0]["type"] = terms[0].contains("g") ? "ResidualHelmholtzExponential" : "ResidualHelmholtzPower";
  for (std::size_t i = 0; terms[0].contains("g") && i < fluid.power.size(); ++i)
    terms[0]["g"][i] = fluid.power[i].l == 0 ? 0 : fluid.power[i].g;
  if (ours.contains("gaussian")) terms.emplace_back(ours["gaussian"])["type"] = "ResidualHelmholtzGaussian";
  return terms;
}

/// In CoolProp's formula language; `empty` stands in for a series that the model leaves out.
std::string formula(const Series& series, const char* empty = "0") {
  std::vector<std::string> terms;
  for (const Monomial& term : series.terms) {
    std::string& text =
        terms.emplace_back(fmt::format("({})*(T/{})^({})", series.scale * term.n, series.T_ref, term.t));
    if (term.d != 0) text += fmt::format("*dr^({})", term.d);
    if (term.k != 0) text += fmt::format("*ln(T/{})^{}", series.T_ref, term.k);
  }
  return terms.empty() ? empty : fmt::format("({})", fmt::join(terms, " + "));
}

json transport_json(const FluidDefinition& fluid) {
  const auto expression = [&](const std::string& text) {
    return json{{"type", "expression"},
                {"state_variables", {"T", "Dmolar"}},
                {"formula", fmt::format("let dr = Dmolar/{}\n{} + 0*T*dr", fluid.rho_reducing, text)}};
  };
  json out = json::object();
  if (const auto& mu = fluid.viscosity) {
    const std::string dilute = fmt::format("{}/({}*exp({}))", formula(mu->dilute), formula(mu->dilute_denominator, "1"),
                                           formula(mu->collision));
    std::string rest = fmt::format("{}*{} + {} + {}/{}", dilute, formula(mu->virial), formula(mu->residual),
                                   formula(mu->numerator), formula(mu->denominator, "1"));
    if (!mu->free_volume.terms.empty())
      rest += fmt::format(" + {0}*(1/({1} - dr) - 1/{1})", formula(mu->free_volume), formula(mu->close_packed));
    out["viscosity"] = {{"BibTeX", ""}, {"dilute", expression(dilute)}, {"higher_order", expression(rest)}};
  }
  if (const auto& lambda = fluid.conductivity) {
    out["conductivity"] = {
        {"BibTeX", ""},
        {"dilute", expression(formula(lambda->dilute) + "/" + formula(lambda->dilute_denominator, "1"))},
        {"residual", expression(formula(lambda->residual))}};
    out["conductivity"]["critical"] = {{"hardcoded", "None"}};
    if (const auto& c = lambda->critical) {
      out["conductivity"]["critical"] = {{"type", "simplified_Olchowy_Sengers"},
                                         {"R0", c->R0},
                                         {"zeta0", c->xi0},
                                         {"GAMMA", c->Gamma},
                                         {"qD", 1 / c->qD_inverse},
                                         {"T_ref", c->T_ref},
                                         {"gamma", 0.63 / c->exponent}};
    }
  }
  return out;
}

}  // namespace

std::string coolprop_version_for(const FluidDefinition& fluid) {
  return fluid.viscosity || fluid.conductivity ? "8.1" : "";
}

std::string format_coolprop(const FluidDefinition& fluid, const LeastSquares& solve) {
  if (fluid.has_rare_terms() || fluid.has_formula() || fluid.glide) {
    throw InputError(fluid.name +
                     ": the CoolProp export writes a pure fluid's power and Gaussian terms, and transport as series; "
                     "this fluid has more");
  }
  using Point = reference::SaturationCurve<double>::Point;
  const Equation equation(fluid);
  const Point& critical = equation.saturation().critical();
  const Point& triple = equation.saturation().triple();
  const json liquid = state_json(equation, triple.T, triple.rho_liquid, triple.p);
  const json gas = state_json(equation, triple.T, triple.rho_gas, triple.p);
  json reducing = state_json(equation, fluid.T_reducing, fluid.mass_rho_reducing());
  reducing["rhomolar"] = fluid.rho_reducing;
  const double p_acentric = equation.saturation().at_T(std::max(0.7 * critical.T, triple.T)).p;

  json file;
  // CoolProp indexes fluids by CAS number too, and a real one could collide with a fluid of its own.
  file["INFO"] = {{"NAME", fluid.name},
                  {"ALIASES", json::array()},
                  {"CAS", fluid.name},
                  {"REFPROP_NAME", "N/A"},
                  {"SOURCE", fluid.source}};
  if (const std::string version = coolprop_version_for(fluid); !version.empty())
    file["INFO"]["NEEDS"] = fmt::format("CoolProp {} or later, for its transport", version);
  file["STATES"] = {{"critical", state_json(equation, critical.T, critical.rho_gas)},
                    {"triple_liquid", liquid},
                    {"triple_vapor", gas}};
  file["EOS"][0] = {{"BibTeX_EOS", ""},
                    {"BibTeX_CP0", ""},
                    {"gas_constant", fluid.gas_constant},
                    {"molar_mass", fluid.molar_mass},
                    {"Ttriple", fluid.T_triple},
                    {"T_max", fluid.T_max},
                    {"p_max", fluid.p_max},
                    {"pseudo_pure", false},
                    {"acentric", -std::log10(p_acentric / critical.p) - 1},
                    {"alpha0", ideal_terms(equation)},
                    {"alphar", residual_terms(fluid)},
                    {"STATES",
                     {{"reducing", reducing},
                      {"sat_min_liquid", liquid},
                      {"sat_min_vapor", gas},
                      {"hs_anchor", state_json(equation, 1.1 * critical.T, 0.9 * critical.rho_gas)}}}};
  file["ANCILLARIES"] = {{"pS", ancillary(equation, solve, "pL", 1, &Point::p)},
                         {"rhoL", ancillary(equation, solve, "rhoLnoexp", 1 / fluid.molar_mass, &Point::rho_liquid)},
                         {"rhoV", ancillary(equation, solve, "rhoV", 1 / fluid.molar_mass, &Point::rho_gas)}};
  for (const auto& [n, t] : fluid.surface_tension) {
    json& sigma = file["ANCILLARIES"]["surface_tension"];
    sigma["a"].push_back(n);
    sigma["n"].push_back(t);
    sigma["Tc"] = fluid.surface_tension_Tc > 0 ? fluid.surface_tension_Tc : critical.T;
    sigma["BibTeX"] = "";
  }
  if (fluid.viscosity || fluid.conductivity) file["TRANSPORT"] = transport_json(fluid);
  return json::array({file}).dump(2) + "\n";
}

}  // namespace helmflash
