#include <fmt/format.h>

#include <cmath>
#include <helmflash/core/fluid_files/coolprop/formulas.hpp>
#include <helmflash/core/text.hpp>

namespace helmflash::coolprop {
namespace {

void append(Lines& lines, const Lines& more) { lines.insert(lines.end(), more.begin(), more.end()); }

std::string form_of(const JsonField& part) { return part.text_or("hardcoded", part.text_or("type", "untyped")); }

/// The lines, with each {key} replaced by that number or list of `part`.
Lines filled(const JsonField& part, Lines lines) {
  for (std::string& line : lines) {
    for (std::size_t open = 0; (open = line.find('{')) != std::string::npos;) {
      const std::size_t length = line.find('}', open) - open + 1;
      const JsonField field = part[line.substr(open + 1, length - 2)];
      line.replace(open, length,
                   field.is_list()      ? fmt::format("[{}]", fmt::join(field.numbers(), ", "))
                   : field.number() < 0 ? fmt::format("({})", field.number())
                                        : fmt::format("{}", field.number()));
    }
  }
  return lines;
}

/// A file's own names get a mark, so that none can hide one of ours.
std::string with_our_names(std::string_view text) {
  const auto is_word = [](char c) { return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_' || c == '.'; };
  std::string out;
  for (std::size_t at = 0; at < text.size();) {
    std::size_t end = at;
    while (end < text.size() && is_word(text[end])) ++end;
    const std::string word(text.substr(at, std::max<std::size_t>(end - at, 1)));
    at += word.size();
    const bool is_name = std::isalpha(static_cast<unsigned char>(word[0])) != 0 || word[0] == '_';
    out += !is_name || is_one_of(word, "T i sum exp ln sqrt abs sin atan") ? word
           : word == "j"                                                   ? "i"
           : word == "Dmass"                                               ? "rho"
           : word == "Dmolar"                                              ? "rho_molar"
                                                                           : word + "_";
  }
  return out;
}

/// CoolProp's own language differs from ours in its words for assignments and sums.
Lines translated(const JsonField& part, const std::string& result) {
  for (const JsonField& variable : part["state_variables"].items()) {
    if (!is_one_of(variable.text(), "T Dmass Dmolar")) throw Unsupported("an expression in " + variable.text());
  }
  Lines lines;
  for (const char* section : {"constants", "arrays"}) {
    for (const std::string& key : part.has(section) ? part[section].keys() : Lines()) {
      if (key.find_first_of("{}") != std::string::npos) throw Unsupported("the name " + key);
      append(lines, filled(part[section], {with_our_names(key) + " = {" + key + "}"}));
    }
  }
  const std::string text =
      replaced(part["formula"].text(), {{"(i:", "("}, {"(j:", "("}, {"[i]", ""}, {"[j]", ""}, {";", "\n"}});
  for (const std::string& line : split(text, '\n')) {
    if (line.empty()) continue;
    lines.push_back(line.starts_with("let ") ? with_our_names(line.substr(4)) : result + " = " + with_our_names(line));
  }
  return lines;
}

/// Sets `result` from a part that is an expression, or that the file only names.
Lines other_form(const JsonField& part, const std::string& role, const std::string& result) {
  if (part.has("hardcoded")) return published_lines(role + "." + form_of(part));
  if (form_of(part) != "expression") throw Unsupported(form_of(part));
  return translated(part, result);
}

/// Sets Ts and sigma, in nm. A model without them takes Chung et al.'s estimates, as in CoolProp.
Lines collision_scales(const JsonField& model, const FluidDefinition& fluid) {
  if (model.has("sigma_eta") && model.has("epsilon_over_k"))
    return filled(model, {"Ts = T/{epsilon_over_k}", "sigma = 1e9*{sigma_eta}"});
  return {fmt::format("Ts = 1.2593*T/{}", fluid.T_reducing),
          fmt::format("sigma = 0.809/({}/1000)^(1/3)", fluid.rho_reducing)};
}

Lines kinetic_theory(const JsonField& model, const FluidDefinition& fluid) {
  Lines lines = collision_scales(model, fluid);
  append(lines, published_lines("Neufeld"));
  lines.push_back(fmt::format("dilute = 26.692e-9*sqrt(1000*{}*T)/(sigma^2*Omega)", fluid.molar_mass));
  return lines;
}

Lines dilute_viscosity(const JsonField& model, const FluidDefinition& fluid) {
  const JsonField part = model["dilute"];
  const std::string form = form_of(part);
  if (form == "kinetic_theory") return kinetic_theory(model, fluid);
  if (form == "powers_of_T") return filled(part, {"dilute = sum({a}*T^{t})"});
  if (form == "powers_of_Tr") return filled(part, {"dilute = sum({a}*(T/{T_reducing})^{t})"});
  if (form == "collision_integral_powers_of_Tstar")
    return filled(part, {"dilute = {C}*sqrt(T)/sum({a}*(T/{T_reducing})^{t})"});
  if (form != "collision_integral") return other_form(part, "viscosity.dilute", "dilute");
  Lines lines = collision_scales(model, fluid);
  append(lines,
         filled(part, {"Omega = exp(sum({a}*ln(Ts)^{t}))", "dilute = {C}*sqrt(1000*{molar_mass}*T)/(sigma^2*Omega)"}));
  return lines;
}

Lines initial_viscosity(const JsonField& model, const FluidDefinition& fluid) {
  const JsonField part = model["initial_density"];
  if (form_of(part) == "empirical")
    return filled(part, {"initial = sum({n}*(rho_molar/{rhomolar_reducing})^{d}*({T_reducing}/T)^{t})"});
  if (form_of(part) != "Rainwater-Friend") return other_form(part, "viscosity.initial_density", "initial");
  Lines lines = collision_scales(model, fluid);
  append(lines, filled(part, {"B = sum({b}*Ts^{t})", "initial = dilute*6.02214076e-4*sigma^3*B*rho_molar"}));
  return lines;
}

/// Quinones-Cisneros and Deiters, J. Phys. Chem. B 110 (2006) 12820, with pressures in bar.
Lines friction_theory(const JsonField& part) {
  Lines lines = filled(part, {"tau = {T_reduce}/T", "psi = [1, exp(tau) - {c1}, exp(tau^2) - {c2}]",
                              "repulsive = T*dp_dT/1e5", "attractive = p/1e5 - repulsive", "ideal = rho*R*T/1e5",
                              "excess = repulsive - ideal", "dense = sum({Ai}*psi)*tau*ideal"});
  for (const auto& [key, term] : {std::pair("Aa", "{Na}*attractive"),
                                  {"Ar", "{Nr}*excess"},
                                  {"Aaa", "{Naa}*attractive^2"},
                                  {"Arr", "{Nrr}*repulsive^2"},
                                  {"Adrdr", "{Nrr}*excess^2"},
                                  {"Aii", "{Nii}*ideal^2"},
                                  {"Arrr", "{Nrrr}*repulsive^3"},
                                  {"Aaaa", "{Naaa}*attractive^3"}}) {
    if (part.has(key)) append(lines, filled(part, {fmt::format("dense = dense + sum({{{}}}*psi)*tau^{}", key, term)}));
  }
  return lines;
}

Lines dense_viscosity(const JsonField& part) {
  if (form_of(part) == "friction_theory") return friction_theory(part);
  if (form_of(part) != "modified_Batschinski_Hildebrand") return other_form(part, "viscosity.higher_order", "dense");
  Lines lines = filled(part, {"tau = {T_reduce}/T", "delta = rho_molar/{rhomolar_reduce}",
                              "dense = sum({a}*delta^{d1}*tau^{t1}*exp({gamma}*delta^{l}))"});
  if (std::ranges::any_of(part["f"].numbers(), [](double f) { return f != 0; })) {
    append(lines,
           filled(part, {"packed = sum({g}*tau^{h})/sum({p}*tau^{q})",
                         "dense = dense + sum({f}*delta^{d2}*tau^{t2})*delta/(packed*positive(packed - delta))"}));
  }
  return lines;
}

/// Bell and Laesecke's scaling by residual entropy, 16th Int. Refrigeration and Air Conditioning Conf. (2016).
Lines entropy_scaling(const JsonField& model, const FluidDefinition& fluid) {
  Lines lines = kinetic_theory(model, fluid);
  append(lines, filled(model, {"x = rho*s_residual/{rhosr_critical}", "liquid = 1/(1 + exp(-100*(x - 2)))",
                               "f = liquid*sum({c_liq}*x^i) + (1 - liquid)*sum({c_vap}*x^i)",
                               "mu = dilute*(1 + {C}*(exp(f) - 1))"}));
  return lines;
}

Lines dilute_conductivity(const JsonField& part, const std::function<JsonField()>& viscosity,
                          const FluidDefinition& fluid) {
  const std::string form = form_of(part);
  if (form == "ratio_of_polynomials")
    return filled(part, {"Tr = T/{T_reducing}", "dilute = sum({A}*Tr^{n})/sum({B}*Tr^{m})"});
  if (form != "eta0_and_poly" && form != "Ethane") return other_form(part, "conductivity.dilute", "dilute");
  if (!fluid.viscosity || !viscosity().has("dilute")) throw Unsupported("needs the viscosity");
  Lines lines = dilute_viscosity(viscosity(), fluid);
  lines.emplace_back("mu0 = 1e6*dilute");
  if (form == "Ethane") return append(lines, published_lines("conductivity.dilute.Ethane")), lines;
  // The first coefficient is the viscosity's.
  lines.push_back(fmt::format("tau = {}/T", fluid.T_reducing));
  append(lines, filled(part, {"dilute = sum({A}*if_less(i, 1, mu0, tau^{t}))"}));
  return lines;
}

Lines dense_conductivity(const JsonField& part, const FluidDefinition& fluid) {
  if (form_of(part) == "polynomial")
    return filled(part, {"dense = sum({B}*({T_reducing}/T)^{t}*(rho/{rhomass_reducing})^{d})"});
  if (form_of(part) != "polynomial_and_exponential") return other_form(part, "conductivity.residual", "dense");
  return filled(part,
                {fmt::format("tau = {}/T", fluid.T_reducing), fmt::format("delta = rho_molar/{}", fluid.rho_reducing),
                 "dense = sum({A}*tau^{t}*delta^{d}*exp(-{gamma}*delta^{l}))"});
}

/// Friend et al.'s correlation reads the density of the saturated gas.
Lines conductivity_of_methane(const JsonField& entry) {
  if (!entry.has("ANCILLARIES")) throw Unsupported("Methane, without its ancillary equations");
  Lines lines = filled(entry["ANCILLARIES"]["rhoV"],
                       {"below = max(1 - T/{T_r}, 0)", "saturated = exp({T_r}/T*sum({n}*below^{t}))",
                        "saturated = if_less(rho_molar, {reducing_value}, saturated, 1)"});
  append(lines, published_lines("conductivity.Methane"));
  return lines;
}

}  // namespace

Lines viscosity_lines(const JsonField& model, const FluidDefinition& fluid) {
  if (model.has("hardcoded")) return published_lines("viscosity." + form_of(model));
  if (form_of(model) == "rhosr-CS") return entropy_scaling(model, fluid);
  if (form_of(model) == "Chung") {
    Lines lines = filled(model, {"Tc = {T_critical}", "Vc = 1e6/{rhomolar_critical}", "M = 1000*{molar_mass}",
                                 "acentric = {acentric}", "dipole = {dipole_moment_D}", "Ts = 1.2593*T/Tc"});
    append(lines, published_lines("Neufeld"));
    append(lines, published_lines("Chung"));
    return lines;
  }
  if (model.has("type")) throw Unsupported(form_of(model));
  Lines lines = dilute_viscosity(model, fluid);
  if (model.has("initial_density")) append(lines, initial_viscosity(model, fluid));
  append(lines, dense_viscosity(model["higher_order"]));
  lines.emplace_back(model.has("initial_density") ? "mu = dilute + initial + dense" : "mu = dilute + dense");
  return lines;
}

Lines conductivity_lines(const JsonField& model, const std::function<JsonField()>& viscosity, const JsonField& entry,
                         const FluidDefinition& fluid) {
  if (form_of(model) == "Methane") return conductivity_of_methane(entry);
  if (model.has("hardcoded")) return published_lines("conductivity." + form_of(model));
  if (model.has("type")) throw Unsupported(form_of(model));
  Lines lines = dilute_conductivity(model["dilute"], viscosity, fluid);
  append(lines, dense_conductivity(model["residual"], fluid));
  const std::string critical = model.has("critical") ? model["critical"].text_or("hardcoded", "None") : "None";
  if (critical != "None") append(lines, published_lines("conductivity.critical." + critical));
  lines.emplace_back(critical == "None" ? "lambda = dilute + dense" : "lambda = dilute + dense + critical");
  return lines;
}

}  // namespace helmflash::coolprop
