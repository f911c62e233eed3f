// fit, for a pair of fluids.
#include <fmt/format.h>

#include <algorithm>
#include <helmflash/cli/report.hpp>
#include <helmflash/fit/pair_fit.hpp>
#include <helmflash/io/readers.hpp>
#include <helmflash/io/system/output_file.hpp>
#include <helmflash/io/text/data_table.hpp>

namespace helmflash::cli {
namespace {

void read_pair_data(const std::string& path, std::vector<fit::PairDatum>& data) {
  for (const io::DataRow& row : io::read_data_table(path, {"x1", "t", "p"}, {"x1", "t", "p", "rho", "note"})) {
    const fit::PairDatum& datum =
        data.emplace_back(fit::PairDatum{row.number("x1"), row.number("t"), row.number("p"), row.number("rho")});
    if (!(datum.x1 >= 0 && datum.x1 <= 1)) throw InputError(row.place + ": x1 must be a mole fraction, from 0 to 1");
    if (!(datum.T > 0 && datum.p > 0) || datum.rho <= 0)
      throw InputError(row.place + ": T, p and rho must be positive, in K, Pa and kg/m3");
  }
}

Mixture mixture_with(const fit::PairSpec& spec, const BinaryPair& pair) {
  return Mixture(make_mixture({{{spec.fluids[0]}}}, Stream{{{spec.fluids[1]}}}, {{pair}}));
}

fit::Vector predict(const Mixture& mixture, const std::vector<fit::PairDatum>& data) {
  const std::vector<FluidDefinition>& fluids = mixture.definition().components;
  fit::Vector predicted(data.size());
  parallel_tasks(data.size(), 0, [&](std::size_t i) {
    const auto& [x1, T, p, rho] = data[i];
    const double Y = 1 / (1 + (1 - x1) * fluids[1].molar_mass / (x1 * fluids[0].molar_mass));
    const bool bubble = data[i].is_bubble_point();
    const double second = bubble ? 0 : p;
    predicted[i] =
        mixture
            .eval(bubble ? Inputs::T_Q : Inputs::T_p, {&T, 1}, {&second, 1}, {&Y, 1},
                  {bubble ? Property::p : Property::rho}, {.phase = Branch::liquid, .extrapolate = true, .threads = 1})
            .columns[0][0];
  });
  return predicted;
}

/// A pair that meets its data may still split where no real mixture does.
void warn_of_hot_splits(const Mixture& mixture) {
  using P = Property;
  const MixtureDefinition& range = mixture.definition();
  const double Tc = std::max(range.components[0].T_reducing, range.components[1].T_reducing);
  io::InputChunk grid;
  io::grid_reader({{{P::T, 1.01 * Tc, 1.5 * Tc, 50, false, {}},
                    {P::p, 1e6, range.p_max, 12, true, {}},
                    {P::Y, 0.05, 0.95, 10, false, {}}}})
      ->read(grid, 6000);
  const Result states = mixture.eval(Inputs::T_p, grid.first, grid.second, grid.Y, {P::Q}, {.extrapolate = true});
  for (std::size_t i = grid.size(); i-- > 0;) {
    if (std::isnan(states.columns[0][i])) continue;
    return report(
        fmt::format("warning: this pair has two phases at {:.0f} K and {:.3g} MPa, above both critical temperatures; "
                    "for a gas and a fuel that is false",
                    grid.first[i], grid.second[i] / 1e6));
  }
}

}  // namespace

int run_pair_fit(const Settings& settings) {
  const fit::PairSpec spec = fit::read_pair_spec(settings.arguments.at(0));
  std::vector<fit::PairDatum> data;
  for (const std::string& path : spec.data_files) read_pair_data(path, data);
  // Opened first, so that a path that cannot be written does not cost a whole fit.
  io::OutputFile pair_file(settings.output);
  std::optional<io::OutputFile> table_file;
  if (!settings.deviations.empty()) table_file.emplace(settings.deviations);

  const BinaryPair pair =
      fit::fit_pair(spec, data, [&](const BinaryPair& trial) { return predict(mixture_with(spec, trial), data); });
  const Mixture fitted = mixture_with(spec, pair);
  const fit::Vector predicted = predict(fitted, data);
  if (std::ranges::all_of(predicted, [](double value) { return std::isnan(value); }))
    throw InputError("no datum has an answer; T must be in K and p in Pa, and " +
                     describe_range(fitted.definition(), true));
  report(pair.deviation);
  warn_of_hot_splits(fitted);
  pair_file.write(format_pairs({&pair, 1}));
  if (table_file) {
    table_file->write("x1,T,p,rho,property,calculated\n");
    for (std::size_t i = 0; i < data.size(); ++i)
      table_file->write(fmt::format("{},{},{},{},{},{}\n", data[i].x1, data[i].T, data[i].p, data[i].rho,
                                    data[i].is_bubble_point() ? "p" : "rho", predicted[i]));
    table_file->commit();
  }
  pair_file.commit();
  return done;
}

}  // namespace helmflash::cli
