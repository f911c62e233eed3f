// The transport models of CoolProp's files: as the series of eq. (11) and (12) where those can express them, or else as
// formulas.
#include <algorithm>
#include <cmath>
#include <helmflash/core/coolprop_file.hpp>
#include <helmflash/core/error.hpp>
#include <helmflash/core/fluid_files/coolprop/formulas.hpp>

namespace helmflash {
namespace {

constexpr double avogadro = 6.02214076e23;

using coolprop::Unsupported;

/// The part `key` of a model, which must be of the given type.
JsonField part(const JsonField& model, std::string_view key, std::string_view type) {
  JsonField field = model[key];
  const std::string found = field.has("hardcoded") ? "hardcoded" : field.text_or("type", "untyped");
  if (found != type) throw Unsupported(found);
  return field;
}

/// A list holds alternatives, of which the first is in use.
JsonField model_in_use(const JsonField& field) {
  return field.is_list() && !field.items().empty() ? field.items()[0] : field;
}

bool has_parts(const JsonField& model) { return !model.has("hardcoded") && !model.has("type"); }

/// sum n (T/T_ref)^(sign t) (ratio delta)^d; an empty key means no such factor.
Series series(const JsonField& field, std::string_view n, std::string_view t, std::string_view d, double T_ref,
              double sign = 1, double ratio = 1) {
  Series out{1, T_ref, {}};
  const auto coefficients = field[n].numbers();
  // Some files have exponents to spare.
  const auto in_T = field.numbers(t, std::max(coefficients.size(), field[t].items().size()));
  const auto in_delta = field.numbers(d, coefficients.size(), 0);
  for (std::size_t i = 0; i < coefficients.size(); ++i)
    out.terms.push_back({coefficients[i] * std::pow(ratio, in_delta[i]), sign * in_T[i], in_delta[i], 0});
  return out;
}

void read_dilute_viscosity(const JsonField& model, Viscosity& out) {
  const std::string type = model["dilute"].text_or("type", "");
  if (type == "powers_of_T" || type == "powers_of_Tr") {
    out.dilute =
        series(model["dilute"], "a", "t", "", type == "powers_of_T" ? 1 : model["dilute"]["T_reducing"].positive());
    return;
  }
  const JsonField dilute = part(model, "dilute", "collision_integral");
  const double nanometres = model["sigma_eta"].positive() * 1e9;
  out.dilute = {dilute["C"].number() * std::sqrt(1000 * dilute["molar_mass"].positive()) / (nanometres * nanometres),
                1,
                {{1, 0.5, 0, 0}}};
  out.collision = series(dilute, "a", "t", "", model["epsilon_over_k"].positive());
  for (Monomial& term : out.collision.terms) {
    if (term.t != std::floor(term.t) || term.t < 0 || term.t > 8) throw Unsupported("collision_integral of this order");
    term = {term.n, 0, 0, int(term.t)};
  }
}

Viscosity viscosity_series(const JsonField& model, const FluidDefinition& fluid) {
  Viscosity out;
  read_dilute_viscosity(model, out);
  if (model.has("initial_density")) {
    out.virial =
        series(part(model, "initial_density", "Rainwater-Friend"), "b", "t", "", model["epsilon_over_k"].positive());
    out.virial.scale = avogadro * std::pow(model["sigma_eta"].positive(), 3) * fluid.rho_reducing;
    for (Monomial& term : out.virial.terms) term.d = 1;
  }
  const JsonField dense = part(model, "higher_order", "modified_Batschinski_Hildebrand");
  const auto is_zero = [](double x) { return x == 0; };
  if (!std::ranges::all_of(dense["gamma"].numbers(), is_zero) || dense["q"].numbers() != std::vector{0.0}) {
    throw Unsupported("modified_Batschinski_Hildebrand with an exponential or a quotient");
  }
  const double T_ref = dense["T_reduce"].positive();
  const double ratio = fluid.rho_reducing / dense["rhomolar_reduce"].positive();
  out.residual = series(dense, "a", "t1", "d1", T_ref, -1, ratio);
  if (std::ranges::all_of(dense["f"].numbers(), is_zero)) return out;
  out.free_volume = series(dense, "f", "t2", "d2", T_ref, -1, ratio);
  out.free_volume.scale = 1 / ratio;
  out.close_packed = series(dense, "g", "h", "", T_ref, -1);
  out.close_packed.scale = 1 / (ratio * dense.numbers("p", 1)[0]);
  return out;
}

Conductivity conductivity_series(const JsonField& model, const FluidDefinition& fluid) {
  Conductivity out;
  const JsonField dilute = part(model, "dilute", "ratio_of_polynomials");
  out.dilute = series(dilute, "A", "n", "", dilute["T_reducing"].positive());
  out.dilute_denominator = series(dilute, "B", "m", "", dilute["T_reducing"].positive());
  const JsonField dense = part(model, "residual", "polynomial");
  out.residual = series(dense, "B", "t", "d", dense["T_reducing"].positive(), -1,
                        fluid.mass_rho_reducing() / dense["rhomass_reducing"].positive());
  if (model.has("critical") && model["critical"].text_or("hardcoded", "None") != "None") throw Unsupported("hardcoded");
  return out;
}

/// What a file leaves out takes CoolProp's defaults.
CriticalEnhancement read_enhancement(const JsonField& c, double p_reducing, const FluidDefinition& fluid) {
  return {c.number_or("R0", 1.03),
          c.number_or("zeta0", 1.94e-10),
          c.number_or("GAMMA", 0.0496),
          1 / c.number_or("qD", 2e9),
          c.number_or("T_ref", 1.5 * fluid.T_reducing),
          p_reducing,
          c.number_or("nu", 0.63) / c.number_or("gamma", 1.239)};
}

/// The series if they will do, since they are faster; or else the formula.
template <class Model, class AsSeries, class AsLines>
Model in_either_form(const JsonField& model, const std::string& result, const AsSeries& as_series,
                     const AsLines& as_lines) {
  try {
    if (has_parts(model)) return as_series();
  } catch (const Unsupported&) {  // NOLINT(bugprone-empty-catch): the formula is next
  }
  const coolprop::Lines lines = as_lines();
  Model out;
  try {
    out.formula.emplace(lines, result);
  } catch (const InputError& error) {
    throw Unsupported(std::string("its formula, ") + error.what());
  }
  return out;
}

}  // namespace

std::vector<std::string> read_coolprop_transport(const JsonField& entry, double p_reducing, FluidDefinition& fluid) {
  const JsonField transport = entry.find("TRANSPORT").value_or(entry);
  const auto viscosity = [&] { return model_in_use(transport["viscosity"]); };
  std::vector<std::string> omitted;
  const auto attempt = [&](const std::string& name, const auto& read) {
    try {
      if (transport.has(name)) read(model_in_use(transport[name]));
    } catch (const Unsupported& reason) {
      omitted.push_back(name + " (" + reason.what() + ")");
    }
  };
  attempt("viscosity", [&](const JsonField& model) {
    fluid.viscosity = in_either_form<Viscosity>(
        model, "mu", [&] { return viscosity_series(model, fluid); },
        [&] { return coolprop::viscosity_lines(model, fluid); });
  });
  attempt("conductivity", [&](const JsonField& model) {
    auto out = in_either_form<Conductivity>(
        model, "lambda", [&] { return conductivity_series(model, fluid); },
        [&] { return coolprop::conductivity_lines(model, viscosity, entry, fluid); });
    if (model.text_or("hardcoded", "") == "Water") out.critical = coolprop::enhancement_of_water();
    if (const auto c = model.find("critical"); c && !c->has("hardcoded"))
      out.critical = read_enhancement(part(model, "critical", "simplified_Olchowy_Sengers"), p_reducing, fluid);
    if (!fluid.viscosity && (out.critical || (out.formula && out.formula->reads(FormulaInput::mu))))
      throw Unsupported("needs the viscosity");
    fluid.conductivity = out;
  });
  return omitted;
}

}  // namespace helmflash
