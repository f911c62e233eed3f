// Pair files, in and out.
#include <fmt/format.h>

#include <algorithm>
#include <helmflash/core/fluid_sections.hpp>
#include <helmflash/core/json_field.hpp>
#include <helmflash/core/pairs.hpp>
#include <nlohmann/json.hpp>

namespace helmflash {
namespace {

constexpr auto reducing_fields = std::to_array<NamedField<double BinaryPair::*>>({{"betaT", &BinaryPair::betaT},
                                                                                  {"gammaT", &BinaryPair::gammaT},
                                                                                  {"betaV", &BinaryPair::betaV},
                                                                                  {"gammaV", &BinaryPair::gammaV}});
constexpr auto exponent_fields =
    std::to_array<NamedField<double DepartureTerm::*>>({{"eta", &DepartureTerm::eta},
                                                        {"epsilon", &DepartureTerm::epsilon},
                                                        {"beta", &DepartureTerm::beta},
                                                        {"gamma", &DepartureTerm::gamma}});

double within(const JsonField& field, double low, double high) {
  if (field.number() < low || field.number() > high) field.refuse(fmt::format("must be from {} to {}", low, high));
  return field.number();
}

std::vector<DepartureTerm> read_departure(const JsonField& field) {
  field.allow_only({"n", "d", "t", "l", "eta", "epsilon", "beta", "gamma"});
  const std::size_t count = field["n"].items().size();
  if (count > max_departure_terms)
    field["n"].refuse(fmt::format("has {} terms; the limit is {}", count, max_departure_terms));
  std::vector<DepartureTerm> terms(count);
  for (std::size_t k = 0; k < count; ++k) {
    const auto at = [&](std::string_view key) { return field.column(key, count)[k]; };
    DepartureTerm& term =
        terms[k] = {at("n").number(), at("d").integer(0, max_density_exponent), within(at("t"), -50, 50),
                    field.has("l") ? at("l").integer(0, max_density_exponent) : 0};
    for (const auto& [key, member] : exponent_fields) term.*member = field.has(key) ? within(at(key), 0, 20) : 0;
    if (term.l > 0 && (term.eta != 0 || term.beta != 0)) at("l").refuse("must be 0 in a term that has eta or beta");
    if (term.d == 0 && term.l == 0) at("d").refuse("must be 1 or more in a term that has no l");
  }
  return terms;
}

BinaryPair read_pair(const JsonField& field) {
  field.allow_only({"fluids", "betaT", "gammaT", "betaV", "gammaV", "F", "departure", "kind", "source", "deviation"});
  const std::vector<JsonField> names = field.column("fluids", 2);
  BinaryPair pair{names[0].text(), names[1].text()};
  for (const auto& [key, member] : reducing_fields) pair.*member = field.has(key) ? within(field[key], 0.1, 10) : 1;
  if (const auto departure = field.find("departure")) pair.departure = read_departure(*departure);
  pair.F = field.number_or("F", pair.departure.empty() ? 0 : 1);
  if (pair.F != 0 && pair.departure.empty()) field["F"].refuse("needs a departure function");
  const std::string kind = field.text_or("kind", "fitted");
  pair.kind = kind == "published" ? PairKind::published : kind == "estimate" ? PairKind::estimate : PairKind::fitted;
  if (kind != name_of(pair.kind)) field["kind"].refuse("must be published, fitted or estimate");
  pair.source = field.text_or("source", "given by the user");
  pair.deviation = field.text_or("deviation", "");
  return pair;
}

nlohmann::ordered_json departure_json(const std::vector<DepartureTerm>& terms) {
  nlohmann::ordered_json out;
  const auto add = [&](std::string_view key, auto member, bool always) {
    if (!always && std::ranges::count(terms, 0, member) == std::ssize(terms)) return;
    for (const DepartureTerm& term : terms) out[std::string(key)].push_back(term.*member);
  };
  add("n", &DepartureTerm::n, true);
  add("d", &DepartureTerm::d, true);
  add("t", &DepartureTerm::t, true);
  add("l", &DepartureTerm::l, false);
  for (const auto& [key, member] : exponent_fields) add(key, member, false);
  return out;
}

}  // namespace

std::string_view name_of(PairKind kind) {
  constexpr std::array<std::string_view, 3> names{"published", "fitted", "estimate"};
  return names.at(std::size_t(kind));
}

std::vector<BinaryPair> parse_pairs(std::string_view text, const std::string& origin) {
  const JsonField root = JsonField::parse(text, origin);
  if (root["format"].text() != pair_file_format) root["format"].refuse(fmt::format("must be \"{}\"", pair_file_format));
  if (root["version"].integer(1, 1000000) > pair_file_version)
    root["version"].refuse(fmt::format("this release reads versions up to {}", pair_file_version));
  root.allow_only({"format", "version", "pairs"});
  std::vector<BinaryPair> pairs;
  for (const JsonField& field : root["pairs"].items()) pairs.push_back(read_pair(field));
  return pairs;
}

std::string format_pairs(std::span<const BinaryPair> pairs) {
  using Json = nlohmann::ordered_json;
  Json list = Json::array();
  for (const BinaryPair& pair : pairs) {
    Json out{{"fluids", Json::array({pair.first, pair.second})}, {"kind", name_of(pair.kind)}, {"source", pair.source}};
    if (!pair.deviation.empty()) out["deviation"] = pair.deviation;
    for (const auto& [key, member] : reducing_fields) out[std::string(key)] = pair.*member;
    if (!pair.departure.empty()) out.update({{"F", pair.F}, {"departure", departure_json(pair.departure)}});
    list.push_back(out);
  }
  const Json root{{"format", pair_file_format}, {"version", pair_file_version}, {"pairs", list}};
  return fold_number_lists(root.dump(2)) + "\n";
}

}  // namespace helmflash
