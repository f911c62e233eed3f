#include <algorithm>
#include <helmflash/core/error.hpp>
#include <helmflash/core/fluid_file.hpp>
#include <helmflash/core/fluid_sections.hpp>
#include <nlohmann/json.hpp>

namespace helmflash {
namespace {

using Json = nlohmann::ordered_json;

template <class Term, class Value>
Json column(const std::vector<Term>& terms, Value Term::*member) {
  Json list = Json::array();
  for (const Term& term : terms) list.push_back(term.*member);
  return list;
}

/// Adds a column unless all of it is the value that the reader assumes.
template <class Term, class Value>
void add_optional(Json& object, const char* key, const std::vector<Term>& terms, Value Term::*member) {
  const auto differs = [&](const Term& term) { return term.*member != Term{}.*member; };
  if (std::any_of(terms.begin(), terms.end(), differs)) object[key] = column(terms, member);
}

Json ideal_json(const IdealGas& ideal) {
  Json out;
  if (!ideal.power.empty()) {
    out["power"] = {{"c", column(ideal.power, &HeatCapacityPower::c)},
                    {"k", column(ideal.power, &HeatCapacityPower::k)}};
  }
  if (!ideal.einstein.empty()) {
    out["einstein"] = {{"v", column(ideal.einstein, &EinsteinTerm::v)},
                       {"theta", column(ideal.einstein, &EinsteinTerm::theta)}};
    add_optional(out["einstein"], "q", ideal.einstein, &EinsteinTerm::q);
  }
  if (ideal.h_offset != 0) out["h_offset"] = ideal.h_offset;
  if (ideal.s_offset != 0) out["s_offset"] = ideal.s_offset;
  return out;
}

template <class Term, class Fields>
void add_rare_terms(Json& object, const char* name, const std::vector<Term>& terms, const Fields& fields) {
  if (terms.empty()) return;
  for (const auto& [key, member] : fields) object[name][std::string(key)] = column(terms, member);
}

Json residual_json(const FluidDefinition& fluid) {
  Json out;
  const auto& p = fluid.power;
  out["power"] = {{"n", column(p, &PowerTerm::n)},
                  {"d", column(p, &PowerTerm::d)},
                  {"t", column(p, &PowerTerm::t)},
                  {"l", column(p, &PowerTerm::l)}};
  add_optional(out["power"], "g", p, &PowerTerm::g);
  if (const auto& g = fluid.gaussian; !g.empty()) {
    out["gaussian"] = {{"n", column(g, &GaussianTerm::n)},
                       {"d", column(g, &GaussianTerm::d)},
                       {"t", column(g, &GaussianTerm::t)},
                       {"eta", column(g, &GaussianTerm::eta)},
                       {"epsilon", column(g, &GaussianTerm::epsilon)},
                       {"beta", column(g, &GaussianTerm::beta)},
                       {"gamma", column(g, &GaussianTerm::gamma)}};
  }
  add_rare_terms(out, "double_exponential", fluid.double_exponential, double_exponential_fields);
  add_rare_terms(out, "associating", fluid.associating, associating_fields);
  add_rare_terms(out, "non_analytic", fluid.non_analytic, non_analytic_fields);
  return out;
}

template <class Model, class Sections>
Json transport_json(const Model& model, const Sections& sections) {
  Json out;
  if (model.formula) out["formula"] = model.formula->lines();
  for (const auto& [key, member] : sections) {
    const Series& series = model.*member;
    if (series.terms.empty()) continue;
    Json& entry = out[std::string(key)] = {
        {"scale", series.scale}, {"T_ref", series.T_ref}, {"n", column(series.terms, &Monomial::n)}};
    add_optional(entry, "t", series.terms, &Monomial::t);
    add_optional(entry, "d", series.terms, &Monomial::d);
    add_optional(entry, "k", series.terms, &Monomial::k);
  }
  return out;
}

Json line_json(const PressureLine& line) {
  return {{"T_0", line.T_0}, {"p_0", line.p_0}, {"n", line.n}, {"t", line.t}};
}

int version_for(const FluidDefinition& fluid) {
  if (fluid.uncertainty && fluid.saturation_uncertainty) return 3;
  const bool needs_2 = fluid.has_rare_terms() || fluid.has_formula() || fluid.glide || !fluid.melting_pieces.empty() ||
                       fluid.surface_tension_Tc != 0;
  return needs_2 ? 2 : 1;
}

Json uncertainty_json(const UncertaintyField& field) {
  Json out{{"T", field.T}, {"p", field.p}, {"values", Json::array()}, {"gas_floor", field.gas_floor}};
  const auto width = std::ptrdiff_t(field.T.size());
  for (auto row = field.values.begin(); row != field.values.end(); row += width) {
    out["values"].push_back(std::vector(row, row + width));
  }
  if (!field.saturation_T.empty()) {
    out["saturation_T"] = field.saturation_T;
    out["saturated_liquid"] = field.saturated_liquid;
    out["saturated_gas"] = field.saturated_gas;
  }
  return out;
}

}  // namespace

std::string fold_number_lists(const std::string& text) {
  std::string out;
  std::size_t list_end = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text.compare(i, 2, "[\n") == 0) {
      const std::size_t next = text.find_first_of("[]{\"", i + 1);
      if (text[next] == ']') list_end = next;
    }
    if (i >= list_end || (text[i] != '\n' && text[i] != ' ')) {
      out += text[i];
    } else if (out.back() == ',') {
      out += ' ';
    }
  }
  return out;
}

std::string format_fluid(const FluidDefinition& fluid) {
  if (fluid.mixture) throw InputError(fluid.name + " is a mixture, and a fluid file holds one pure fluid");
  Json out{
      {"format", fluid_file_format}, {"version", version_for(fluid)}, {"name", fluid.name}, {"source", fluid.source}};
  for (const auto& [key, member] : constant_fields) out[std::string(key)] = fluid.*member;
  out["reference_state"] = name_of(fluid.reference_state);
  out["ideal"] = ideal_json(fluid.ideal);
  out["residual"] = residual_json(fluid);
  if (!fluid.melting.empty()) out["melting"]["a"] = fluid.melting;
  for (const auto& [T_from, T_0, p_0, in_excess, a, t] : fluid.melting_pieces) {
    out["melting"]["pieces"].push_back(
        {{"T_from", T_from}, {"T_0", T_0}, {"p_0", p_0}, {"in_excess", in_excess}, {"a", a}, {"t", t}});
  }
  if (fluid.glide) out["glide"] = {{"bubble", line_json(fluid.glide->bubble)}, {"dew", line_json(fluid.glide->dew)}};
  if (fluid.viscosity) out["viscosity"] = transport_json(*fluid.viscosity, viscosity_sections);
  if (fluid.conductivity) {
    out["conductivity"] = transport_json(*fluid.conductivity, conductivity_sections);
    if (const auto& critical = fluid.conductivity->critical) {
      for (const auto& [key, member] : enhancement_fields)
        out["conductivity"]["critical"][std::string(key)] = (*critical).*member;
    }
  }
  if (const auto& terms = fluid.surface_tension; !terms.empty()) {
    out["surface_tension"] = {{"n", column(terms, &SurfaceTensionTerm::n)},
                              {"t", column(terms, &SurfaceTensionTerm::t)}};
    if (fluid.surface_tension_Tc != 0) out["surface_tension"]["Tc"] = fluid.surface_tension_Tc;
  }
  if (fluid.uncertainty) {
    out["uncertainty"]["source"] = fluid.uncertainty_note;
    for (std::size_t i = 0; i < uncertainty_count; ++i) {
      out["uncertainty"][std::string(uncertainty_sections[i])] = uncertainty_json((*fluid.uncertainty)[i]);
    }
    if (const auto& curve = fluid.saturation_uncertainty) {
      Json& section = out["uncertainty"]["saturation"] = Json::object({{"T", curve->T}});
      for (std::size_t i = 0; i < saturation_uncertainty_count; ++i)
        section[std::string(saturation_uncertainty_sections[i])] = curve->values[i];
    }
  }
  return fold_number_lists(out.dump(2)) + "\n";
}

}  // namespace helmflash
