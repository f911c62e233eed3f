#include <filesystem>
#include <helmflash/core/fluid_file.hpp>
#include <helmflash/core/fluid_sections.hpp>
#include <helmflash/core/json_field.hpp>
#include <helmflash/fit/spec.hpp>

namespace helmflash::fit {
namespace {

void read_search(const JsonField& search, Spec& spec) {
  search.allow_only({"seed", "residual", "ideal", "viscosity", "conductivity"});
  if (search.has("seed")) spec.seed = std::uint64_t(search["seed"].integer(0, INT32_MAX));
  for (const auto& [key, settings] : {std::pair("residual", &spec.residual),
                                      {"ideal", &spec.ideal},
                                      {"viscosity", &spec.viscosity},
                                      {"conductivity", &spec.conductivity}}) {
    if (!search.has(key)) continue;
    search[key].allow_only({"steps", "grid", "descents"});
    settings->steps = search[key]["steps"].integer(0, 1'000'000);
    if (search[key].has("descents"))
      settings->descents = search[key]["descents"].integer(0, settings == &spec.residual ? 100 : 0);
    if (search[key].has("grid")) settings->grid = search[key]["grid"].positive();
  }
}

void read_constraints(const JsonField& field, ConstraintWeights& weights) {
  using W = ConstraintWeights;
  constexpr NamedField<double W::*> fields[] = {{"critical_point", &W::critical_point},
                                                {"maxwell", &W::maxwell},
                                                {"ideal_curves", &W::ideal_curves},
                                                {"heat_capacities", &W::heat_capacities},
                                                {"diameter", &W::diameter},
                                                {"derivative_signs", &W::derivative_signs},
                                                {"small_coefficients", &W::small_coefficients}};
  std::vector<std::string_view> keys;
  for (const auto& [key, member] : fields) {
    keys.push_back(key);
    weights.*member = field.number_or(key, weights.*member);
    if (weights.*member < 0) field[key].refuse("must not be negative");
  }
  field.allow_only(keys);
}

}  // namespace

Spec read_spec(const std::string& path) {
  const JsonField root = JsonField::parse(read_small_file(path), path);
  if (root["format"].text() != "helmflash-fit") root["format"].refuse("must be \"helmflash-fit\"");
  if (root["version"].integer(1, 1000000) > 1) root["version"].refuse("this release reads version 1");
  root.allow_only({"format", "version", "start", "similar_fluid", "data", "search", "constraints", "h_reference"});
  const auto beside = [&](const std::string& name) {
    return (std::filesystem::path(path).parent_path() / name).string();
  };
  const auto fluid = [&](const std::string& name) {
    return load_fluid(std::filesystem::is_regular_file(beside(name)) ? beside(name) : name);
  };

  Spec spec;
  spec.start = fluid(root["start"].text());
  spec.similar = fluid(root.text_or("similar_fluid", "n-dodecane"));
  for (const JsonField& file : root["data"].items()) spec.data_files.push_back(beside(file.text()));
  if (const auto search = root.find("search")) read_search(*search, spec);
  if (const auto constraints = root.find("constraints")) read_constraints(*constraints, spec.constraints);
  if (const auto anchor = root.find("h_reference")) {
    anchor->allow_only({"T", "h"});
    spec.h_reference_T = (*anchor)["T"].positive();
    spec.h_reference = (*anchor)["h"].number();
  }
  return spec;
}

}  // namespace helmflash::fit
