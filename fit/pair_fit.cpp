#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <helmflash/core/error.hpp>
#include <helmflash/core/fluid_file.hpp>
#include <helmflash/core/json_field.hpp>
#include <helmflash/core/text.hpp>
#include <helmflash/fit/pair_fit.hpp>
#include <numeric>

namespace helmflash::fit {
namespace {

constexpr std::string_view pair_spec_format = "helmflash-pair-fit";

std::vector<double*> parameters_of(BinaryPair& pair, const std::vector<std::string>& free) {
  std::vector<double*> found;
  for (const auto& [name, value] :
       {std::pair("betaT", &pair.betaT), {"gammaT", &pair.gammaT}, {"betaV", &pair.betaV}, {"gammaV", &pair.gammaV}}) {
    if (std::ranges::count(free, name) > 0) found.push_back(value);
  }
  if (std::ranges::count(free, "departure") == 0) return found;
  if (pair.departure.empty())
    throw InputError("the starting pair has no departure function to fit; give one in \"start\"");
  for (DepartureTerm& term : pair.departure) found.push_back(&term.n);
  return found;
}

/// In units of a typical misfit: 2 % in a bubble pressure, and 0.1 % in a density. Each kind of datum has the same say,
/// however many there are, and a wild one counts only by its logarithm.
Vector pair_residuals(const std::vector<PairDatum>& data, const Vector& predicted) {
  constexpr double with_no_answer = 10;
  const auto bubble_points = double(std::ranges::count_if(data, &PairDatum::is_bubble_point));
  Vector residuals;
  for (std::size_t i = 0; i < data.size(); ++i) {
    const bool bubble = data[i].is_bubble_point();
    const double misfit = std::log(predicted[i] / (bubble ? data[i].p : data[i].rho)) / (bubble ? 0.02 : 0.001);
    residuals.push_back((std::isnan(misfit) ? with_no_answer : std::asinh(misfit)) /
                        std::sqrt(bubble ? bubble_points : double(data.size()) - bubble_points));
  }
  return residuals;
}

std::string describe_deviations(const std::vector<PairDatum>& data, const Vector& predicted) {
  std::vector<std::string> parts;
  for (const bool bubble : {true, false}) {
    Vector errors;
    std::size_t lost = 0;
    for (std::size_t i = 0; i < data.size(); ++i) {
      if (data[i].is_bubble_point() != bubble) continue;
      const double error = 100 * std::abs(predicted[i] / (bubble ? data[i].p : data[i].rho) - 1);
      std::isnan(error) ? void(++lost) : errors.push_back(error);
    }
    const char* kind = bubble ? "bubble pressures" : "densities";
    if (!errors.empty()) {
      parts.push_back(fmt::format("{} {}: {:.2f} % on average, {:.2f} % at worst", errors.size(), kind,
                                  std::accumulate(errors.begin(), errors.end(), 0.0) / double(errors.size()),
                                  std::ranges::max(errors)));
    }
    if (lost > 0) parts.push_back(fmt::format("{} {} with no answer", lost, kind));
  }
  return fmt::format("{}", fmt::join(parts, "; "));
}

}  // namespace

bool is_pair_spec(const std::string& path) {
  return JsonField::parse(read_small_file(path), path)["format"].text() == pair_spec_format;
}

PairSpec read_pair_spec(const std::string& path) {
  const JsonField root = JsonField::parse(read_small_file(path), path);
  if (root["version"].integer(1, 1000000) > 1) root["version"].refuse("this release reads version 1");
  root.allow_only({"format", "version", "fluids", "data", "start", "free"});
  const auto beside = [&](const std::string& name) {
    return (std::filesystem::path(path).parent_path() / name).string();
  };
  const auto file_or_name = [&](const std::string& name) {
    return std::filesystem::is_regular_file(beside(name)) ? beside(name) : name;
  };
  PairSpec spec;
  for (std::size_t k = 0; k < 2; ++k) spec.fluids[k] = load_fluid(file_or_name(root.column("fluids", 2)[k].text()));
  for (const JsonField& file : root["data"].items()) spec.data_files.push_back(beside(file.text()));
  spec.start = find_pair(spec.fluids[0], spec.fluids[1], load_pairs(file_or_name(root.text_or("start", ""))));
  if (const auto free = root.find("free")) {
    spec.free.emplace();
    for (const JsonField& name : free->items()) {
      if (!is_one_of(spec.free->emplace_back(name.text()), "betaT gammaT betaV gammaV departure"))
        name.refuse("must be betaT, gammaT, betaV, gammaV or departure");
    }
  }
  return spec;
}

BinaryPair fit_pair(const PairSpec& spec, const std::vector<PairDatum>& data, const PairModel& model) {
  const auto bubble_points = std::ranges::count_if(data, &PairDatum::is_bubble_point);
  std::vector<std::string> free;
  if (bubble_points > 0) free = {"betaT", "gammaT"};
  if (bubble_points < std::ssize(data)) free.emplace_back("gammaV");
  free = spec.free.value_or(free);
  BinaryPair pair = spec.start.value_or(BinaryPair{spec.fluids[0].name, spec.fluids[1].name});
  const std::vector<double*> parameters = parameters_of(pair, free);
  if (data.size() <= parameters.size())
    throw InputError(fmt::format("{} data are too few for {} parameters", data.size(), parameters.size()));

  // With a gas, gammaT is far from 1, where there may be no bubble point to lead the way.
  if (!spec.start && bubble_points > 0 && std::ranges::count(free, "gammaT") > 0) {
    std::pair best(HUGE_VAL, 1.0);
    for (pair.gammaT = 0.6; pair.gammaT < 4.5; pair.gammaT *= 1.15) {
      const Vector residuals = pair_residuals(data, model(pair));
      best =
          std::min(best, {std::inner_product(residuals.begin(), residuals.end(), residuals.begin(), 0.0), pair.gammaT});
    }
    pair.gammaT = best.second;
  }
  const auto take = [&](const Vector& x) {
    for (std::size_t k = 0; k < x.size(); ++k) *parameters[k] = x[k];
    for (double* value : {&pair.betaT, &pair.gammaT, &pair.betaV, &pair.gammaV}) *value = std::clamp(*value, 0.1, 10.0);
  };
  Vector x;
  for (const double* value : parameters) x.push_back(*value);
  if (!x.empty()) {
    minimise([&](const Vector& at, Vector& residuals) { take(at), residuals = pair_residuals(data, model(pair)); }, x,
             30, 1e-6);
    take(x);
    pair.kind = PairKind::fitted;
    pair.source = fmt::format("{} fitted by helmflash to {} bubble points and {} densities", fmt::join(free, ", "),
                              bubble_points, std::ssize(data) - bubble_points);
    if (spec.start) pair.source += "; the rest: " + spec.start->source;
  }
  pair.deviation = describe_deviations(data, model(pair));
  return pair;
}

}  // namespace helmflash::fit
