#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <helmflash/core/coolprop_file.hpp>
#include <helmflash/core/encoding.hpp>
#include <helmflash/core/error.hpp>
#include <helmflash/core/fluid_file.hpp>
#include <helmflash/core/fluid_files/refprop/file.hpp>
#include <helmflash/core/fluid_sections.hpp>
#include <helmflash/core/json_field.hpp>
#include <helmflash/core/text.hpp>

namespace helmflash {
namespace {

std::size_t term_count(const JsonField& terms, std::string_view key, int limit) {
  const std::size_t count = terms[key].items().size();
  if (count > std::size_t(limit)) terms[key].refuse(fmt::format("has {} terms; the limit is {}", count, limit));
  return count;
}

double exponent(const JsonField& field) {
  if (std::abs(field.number()) > 100) field.refuse("an exponent must lie between -100 and 100");
  return field.number();
}

IdealGas read_ideal(const JsonField& field) {
  field.allow_only({"power", "einstein", "h_offset", "s_offset"});
  IdealGas ideal{{}, {}, field.number_or("h_offset", 0), field.number_or("s_offset", 0)};
  if (const auto terms = field.find("power")) {
    terms->allow_only({"c", "k"});
    const auto c = terms->numbers("c", term_count(*terms, "c", max_terms));
    const auto k = terms->column("k", c.size());
    for (std::size_t i = 0; i < c.size(); ++i) ideal.power.push_back({c[i], exponent(k[i])});
  }
  if (const auto terms = field.find("einstein")) {
    terms->allow_only({"v", "theta", "q"});
    const auto v = terms->numbers("v", term_count(*terms, "v", max_terms));
    const auto theta = terms->column("theta", v.size());
    const auto q = terms->numbers("q", v.size(), 1);
    for (std::size_t i = 0; i < v.size(); ++i) ideal.einstein.push_back({v[i], theta[i].positive(), q[i]});
  }
  if (ideal.power.empty() && ideal.einstein.empty()) field.refuse("has no term");
  return ideal;
}

template <class Term, std::size_t N>
std::vector<Term> read_rare_terms(const std::optional<JsonField>& field,
                                  const std::array<NamedField<double Term::*>, N>& columns,
                                  std::string_view positive_keys) {
  if (!field) return {};
  std::vector<Term> terms(term_count(*field, "n", max_rare_terms));
  std::vector<std::string_view> keys;
  for (const auto& [key, member] : columns) {
    keys.push_back(key);
    auto term = terms.begin();
    for (const JsonField& entry : field->column(key, terms.size())) {
      (*term++).*member = is_one_of(key, "d l")           ? entry.integer(0, max_density_exponent)
                          : is_one_of(key, "t m")         ? exponent(entry)
                          : is_one_of(key, positive_keys) ? entry.positive()
                                                          : entry.number();
    }
  }
  field->allow_only(keys);
  return terms;
}

void read_residual(const JsonField& field, FluidDefinition& fluid) {
  field.allow_only({"power", "gaussian", "double_exponential", "associating", "non_analytic"});
  fluid.double_exponential = read_rare_terms(field.find("double_exponential"), double_exponential_fields, "");
  fluid.associating = read_rare_terms(field.find("associating"), associating_fields, "beta b");
  fluid.non_analytic = read_rare_terms(field.find("non_analytic"), non_analytic_fields, "a b beta B C D");
  const JsonField power = field["power"];
  power.allow_only({"n", "d", "t", "l", "g"});
  const auto n = power.numbers("n", term_count(power, "n", max_terms));
  const auto d = power.column("d", n.size());
  const auto t = power.column("t", n.size());
  const auto l = power.column("l", n.size());
  if (n.empty()) power.refuse("has no term");
  for (std::size_t i = 0; i < n.size(); ++i) {
    const double g = power.has("g") ? power.column("g", n.size())[i].positive() : 1;
    fluid.power.push_back(
        {n[i], d[i].integer(0, max_density_exponent), exponent(t[i]), l[i].integer(0, max_density_exponent), g});
  }
  if (const auto terms = field.find("gaussian")) {
    terms->allow_only({"n", "d", "t", "eta", "epsilon", "beta", "gamma"});
    const std::size_t count = term_count(*terms, "n", max_terms - int(n.size()));
    for (std::size_t i = 0; i < count; ++i) {
      const auto at = [&](std::string_view key) { return terms->column(key, count)[i]; };
      fluid.gaussian.push_back({at("n").number(), at("d").integer(0, max_density_exponent), exponent(at("t")),
                                at("eta").number(), at("epsilon").number(), at("beta").number(), at("gamma").number()});
    }
  }
}

Series read_series(const JsonField& field, double T_reducing) {
  field.allow_only({"scale", "T_ref", "n", "t", "d", "k"});
  Series series{field.number_or("scale", 1), field.has("T_ref") ? field["T_ref"].positive() : T_reducing, {}};
  const std::size_t count = term_count(field, "n", max_series_terms);
  for (std::size_t i = 0; i < count; ++i) {
    const auto at = [&](std::string_view key) { return field.column(key, count)[i]; };
    const double d = field.has("d") ? exponent(at("d")) : 0;
    if (d < 0) at("d").refuse("must not be negative");
    series.terms.push_back(
        {at("n").number(), field.has("t") ? exponent(at("t")) : 0, d, field.has("k") ? at("k").integer(0, 8) : 0});
  }
  return series;
}

Formula read_formula(const JsonField& field, const std::string& result) {
  std::vector<std::string> lines;
  for (const JsonField& line : field.items()) lines.push_back(line.text());
  try {
    return {lines, result};
  } catch (const InputError& error) {
    field.refuse(error.what());
  }
}

template <class Model, class Sections>
Model read_transport(const JsonField& field, const Sections& sections, double T_reducing, const std::string& result,
                     std::vector<std::string_view> keys) {
  Model model;
  keys.emplace_back("formula");
  if (const auto formula = field.find("formula")) {
    model.formula = read_formula(*formula, result);
  } else {
    for (const auto& [key, member] : sections) {
      keys.push_back(key);
      if (key == "dilute" || field.has(key)) model.*member = read_series(field[key], T_reducing);
    }
  }
  field.allow_only(keys);
  return model;
}

Viscosity read_viscosity(const JsonField& field, double T_reducing) {
  auto model = read_transport<Viscosity>(field, viscosity_sections, T_reducing, "mu", {});
  if (model.numerator.terms.empty() != model.denominator.terms.empty())
    field.refuse("numerator and denominator go together");
  if (model.free_volume.terms.empty() != model.close_packed.terms.empty())
    field.refuse("free_volume and close_packed go together");
  return model;
}

Conductivity read_conductivity(const JsonField& field, const FluidDefinition& fluid) {
  auto model = read_transport<Conductivity>(field, conductivity_sections, fluid.T_reducing, "lambda", {"critical"});
  if (model.formula && model.formula->reads(FormulaInput::mu) && !fluid.viscosity)
    field["formula"].refuse("reads mu, so it needs a viscosity model");
  if (const auto critical = field.find("critical")) {
    if (!fluid.viscosity) critical->refuse("needs a viscosity model");
    std::vector<std::string_view> keys;
    model.critical.emplace();
    for (const auto& [key, member] : enhancement_fields) {
      keys.push_back(key);
      (*model.critical).*member = (*critical)[key].positive();
    }
    critical->allow_only(keys);
  }
  return model;
}

std::vector<double> read_nodes(const JsonField& field) {
  std::vector<double> nodes = field.numbers();
  if (nodes.size() < 2 || nodes.size() > max_uncertainty_nodes ||
      std::adjacent_find(nodes.begin(), nodes.end(), std::greater_equal()) != nodes.end()) {
    field.refuse(fmt::format("must hold 2 to {} rising numbers", max_uncertainty_nodes));
  }
  return nodes;
}

UncertaintyField read_uncertainty(const JsonField& field) {
  field.allow_only({"T", "p", "values", "gas_floor", "saturation_T", "saturated_liquid", "saturated_gas"});
  UncertaintyField out;
  out.T = read_nodes(field["T"]);
  out.p = read_nodes(field["p"]);
  out.gas_floor = field.number_or("gas_floor", 0);
  for (const JsonField& row : field.column("values", out.p.size())) {
    if (row.items().size() != out.T.size()) row.refuse("must have one entry for each T");
    for (const JsonField& cell : row.items()) out.values.push_back(cell.is_null() ? NAN : cell.positive());
    if (std::isnan(out.values.back())) row.refuse("must end in a number");
  }
  if (field.has("saturation_T")) {
    out.saturation_T = read_nodes(field["saturation_T"]);
    out.saturated_liquid = field.numbers("saturated_liquid", out.saturation_T.size());
    out.saturated_gas = field.numbers("saturated_gas", out.saturation_T.size());
  }
  return out;
}

SaturationUncertainty read_saturation_uncertainty(const JsonField& field) {
  std::vector<std::string_view> keys(saturation_uncertainty_sections.begin(), saturation_uncertainty_sections.end());
  keys.emplace_back("T");
  field.allow_only(keys);
  SaturationUncertainty out{read_nodes(field["T"]), {}};
  for (std::size_t i = 0; i < saturation_uncertainty_count; ++i) {
    for (const JsonField& cell : field.column(keys[i], out.T.size())) out.values[i].push_back(cell.positive());
  }
  return out;
}

void read_constants(const JsonField& root, FluidDefinition& fluid) {
  for (const auto& [key, member] : constant_fields) fluid.*member = root[key].positive();
  if (fluid.gas_constant < 8.2 || fluid.gas_constant > 8.4)
    root["gas_constant"].refuse("must be molar, near 8.314 J/(mol K)");
  if (fluid.molar_mass > 1.5) root["molar_mass"].refuse("must be in kg/mol");
  if (fluid.rho_reducing < 100) root["rho_reducing"].refuse("must be in mol/m3");
  if (fluid.T_triple >= fluid.T_reducing) root["T_triple"].refuse("must be below T_reducing");
  if (fluid.T_max <= fluid.T_triple) root["T_max"].refuse("must be above T_triple");
  if (fluid.T_max > 2000 * fluid.T_triple) root["T_max"].refuse("must be at most 2000 times T_triple");
  const std::string state = root["reference_state"].text();
  if (state != "gost" && state != "nbp" && state != "native")
    root["reference_state"].refuse("must be gost, nbp or native");
  fluid.reference_state = parse_reference_state(state);
}

std::vector<MeltingPiece> read_melting_pieces(const JsonField& field) {
  std::vector<MeltingPiece> pieces;
  term_count(field, "pieces", max_melting_pieces);
  for (const JsonField& piece : field["pieces"].items()) {
    piece.allow_only({"T_from", "T_0", "p_0", "in_excess", "a", "t"});
    if (!pieces.empty() && piece["T_from"].number() <= pieces.back().T_from) piece["T_from"].refuse("must rise");
    const auto a = piece.numbers("a", term_count(piece, "a", max_melting_terms));
    pieces.push_back({piece["T_from"].positive(),
                      piece["T_0"].positive(),
                      piece["p_0"].number(),
                      piece.has("in_excess") && piece["in_excess"].boolean(),
                      a,
                      {}});
    for (const JsonField& t : piece.column("t", a.size())) pieces.back().t.push_back(t.positive());
  }
  return pieces;
}

PressureLine read_pressure_line(const JsonField& field) {
  field.allow_only({"T_0", "p_0", "n", "t"});
  PressureLine line{field["T_0"].positive(),
                    field["p_0"].positive(),
                    field.numbers("n", term_count(field, "n", max_series_terms)),
                    {}};
  for (const JsonField& t : field.column("t", line.n.size())) line.t.push_back(t.positive());
  return line;
}

void read_optional_models(const JsonField& root, FluidDefinition& fluid) {
  if (const auto field = root.find("glide")) {
    field->allow_only({"bubble", "dew"});
    fluid.glide = {read_pressure_line((*field)["bubble"]), read_pressure_line((*field)["dew"])};
  }
  if (const auto field = root.find("melting"); field && field->has("pieces")) {
    field->allow_only({"pieces"});
    fluid.melting_pieces = read_melting_pieces(*field);
  } else if (field) {
    field->allow_only({"a"});
    fluid.melting = field->numbers("a", term_count(*field, "a", max_melting_terms));
    if (std::ranges::any_of(fluid.melting, [](double a) { return a < 0; }))
      (*field)["a"].refuse("must not be negative, so that the line rises with T");
  }
  if (const auto field = root.find("viscosity")) fluid.viscosity = read_viscosity(*field, fluid.T_reducing);
  if (const auto field = root.find("conductivity")) fluid.conductivity = read_conductivity(*field, fluid);
  const auto reads_xi = [](const auto& model) {
    return model && model->formula && model->formula->reads(FormulaInput::xi);
  };
  if ((reads_xi(fluid.viscosity) || reads_xi(fluid.conductivity)) &&
      !(fluid.conductivity && fluid.conductivity->critical))
    root.refuse("a formula reads xi, which conductivity.critical defines");
  if (const auto field = root.find("surface_tension")) {
    field->allow_only({"n", "t", "Tc"});
    if (field->has("Tc")) fluid.surface_tension_Tc = (*field)["Tc"].positive();
    const auto n = field->numbers("n", term_count(*field, "n", max_series_terms));
    const auto t = field->column("t", n.size());
    for (std::size_t i = 0; i < n.size(); ++i) fluid.surface_tension.push_back({n[i], t[i].positive()});
  }
  if (const auto field = root.find("uncertainty")) {
    std::vector<std::string_view> keys(uncertainty_sections.begin(), uncertainty_sections.end());
    keys.emplace_back("saturation");
    field->allow_only(keys);
    if (const auto curve = field->find("saturation"))
      fluid.saturation_uncertainty = read_saturation_uncertainty(*curve);
    fluid.uncertainty_note = (*field)["source"].text();
    fluid.uncertainty.emplace();
    for (std::size_t i = 0; i < uncertainty_count; ++i)
      (*fluid.uncertainty)[i] = read_uncertainty((*field)[uncertainty_sections[i]]);
  }
}

}  // namespace

FluidDefinition read_fluid(const JsonField& root) {
  if (root["format"].text() != fluid_file_format)
    root["format"].refuse(fmt::format("must be \"{}\"", fluid_file_format));
  if (root["version"].integer(1, 1000000) > fluid_file_version) {
    root["version"].refuse(fmt::format("this release reads versions up to {}", fluid_file_version));
  }
  std::vector<std::string_view> keys{"format",      "version", "name",      "reference_state", "ideal",
                                     "residual",    "melting", "viscosity", "conductivity",    "surface_tension",
                                     "uncertainty", "glide",   "names"};
  for (const auto& field : constant_fields) keys.push_back(field.first);
  root.allow_only(keys);

  FluidDefinition fluid;
  fluid.name = root["name"].text();
  fluid.source = root.text_or("source", "");
  read_constants(root, fluid);
  fluid.ideal = read_ideal(root["ideal"]);
  read_residual(root["residual"], fluid);
  read_optional_models(root, fluid);
  return fluid;
}

FluidDefinition parse_fluid(std::string_view text, const std::string& origin) {
  const std::string utf8 = Decoder(text, origin).decode(text, true);
  if (const auto file = refprop::File::parse(utf8, origin)) return refprop::read(*file);
  const JsonField root = JsonField::parse_utf8(utf8, origin);
  if (!is_coolprop_file(root)) return read_fluid(root);
  FluidDefinition fluid = read_coolprop(root);
  validate(fluid, origin);
  return fluid;
}

void validate(const FluidDefinition& fluid, const std::string& origin) {
  read_fluid(JsonField::parse_utf8(format_fluid(fluid), origin));
}

}  // namespace helmflash
