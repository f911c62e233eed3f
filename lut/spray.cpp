#include <fmt/format.h>

#include <algorithm>
#include <helmflash/core/variables.hpp>
#include <helmflash/io/readers.hpp>
#include <helmflash/lut/errors.hpp>
#include <helmflash/lut/spray.hpp>
#include <random>

namespace helmflash::lut {
namespace {

/// For each cell: its corners, its centre, where the error peaks, and a random point for the rms.
struct CellSample {
  static constexpr std::size_t most_cells = 4000, corners = 8, points = corners + 2;
  double all_cells = 1;
  std::array<Vector, 3> at;
  std::vector<std::array<double, 3>> random_place;

  explicit CellSample(const std::array<io::Axis, 3>& axes) {
    for (const io::Axis& axis : axes) all_cells *= double(std::max<std::uint64_t>(axis.count - 1, 1));
    std::mt19937_64 engine(1);
    for (std::size_t cell = 0; double(cell) < std::min<double>(all_cells, most_cells); ++cell) {
      std::array<double, 3>& place = random_place.emplace_back();
      for (std::size_t k = 0, rest = cell; k < 3; ++k) {
        const std::uint64_t cells = std::max<std::uint64_t>(axes[k].count - 1, 1);
        const std::uint64_t index = (all_cells > most_cells ? engine() : rest) % cells;
        rest /= cells;
        place[k] = double(engine() >> 11U) * 0x1p-53;
        const std::array ends{axes[k].at(index), axes[k].at(std::min(index + 1, axes[k].count - 1))};
        for (std::size_t corner = 0; corner < corners; ++corner) at[k].push_back(ends[corner >> k & 1U]);
        for (const double part : {0.5, place[k]}) at[k].push_back(std::lerp(ends[0], ends[1], part));
      }
    }
  }

  double interpolate(const double* at_corners, std::size_t cell, bool random) const {
    double sum = 0;
    for (std::size_t corner = 0; corner < corners; ++corner) {
      double weight = 1;
      for (std::size_t k = 0; k < 3; ++k) {
        const double part = random ? random_place[cell][k] : 0.5;
        weight *= (corner >> k & 1U) != 0 ? part : 1 - part;
      }
      sum += weight * at_corners[corner];
    }
    return sum;
  }
};

class MixingReader final : public io::Reader {
 public:
  MixingReader(const MixingLine& line, const io::Axis& Y) : line_(line), axis_(io::grid_reader(Y, {})) {}

  std::array<Property, 2> variables() const override { return {Property::p, Property::h}; }
  std::optional<std::uint64_t> row_count() const override { return axis_->row_count(); }
  void seek(std::uint64_t row) override { axis_->seek(row); }

  void read(io::InputChunk& chunk, std::size_t limit) override {
    axis_->read(chunk, limit);
    chunk.Y = chunk.first;
    std::ranges::fill(chunk.first, line_.p());
    std::ranges::transform(chunk.Y, chunk.second.begin(), [&](double Y) { return line_.h(Y); });
  }

 private:
  MixingLine line_;
  std::unique_ptr<io::Reader> axis_;
};

}  // namespace

std::string report_errors(const Mixture& mixture, const std::array<io::Axis, 3>& axes, std::vector<Property> properties,
                          const Options& options) {
  const CellSample sample(axes);
  const auto along = [&](Property variable) -> const Vector& {
    return sample.at[std::size_t(std::ranges::find(axes, variable, &io::Axis::variable) - axes.begin())];
  };
  const std::array given = io::grid_reader(axes)->variables();
  const Inputs inputs = inputs_for(given[0], given[1]).inputs;
  std::erase_if(properties, [&](Property which) {
    return which == Property::phase || which == Property::Y || is_given(inputs, which);
  });
  Fields fields;
  for (const Property which : properties) fields.add(describe_column({}, which), {});
  properties.push_back(Property::phase);
  Result exact = mixture.eval(inputs, along(variables_of(inputs).x), along(variables_of(inputs).y), along(Property::Y),
                              properties, options);
  std::copy_n(exact.columns.begin(), fields.values.size(), fields.values.begin());
  const Vector floors = error_floors(fields);

  // Within one region, and across a phase boundary, where slopes jump and with them cp and w.
  std::array<std::vector<FieldError>, 2> errors;
  std::array<std::size_t, 2> cells{};
  for (std::size_t cell = 0; cell < sample.random_place.size(); ++cell) {
    const std::size_t first = cell * CellSample::points;
    const auto split = std::size_t(std::count(
        &exact.columns.back()[first], &exact.columns.back()[first] + CellSample::points, double(Phase::two_phase)));
    const std::size_t region = split % CellSample::points == 0 ? 0 : 1;
    ++cells[region];
    errors[region].resize(fields.values.size());
    for (std::size_t c = 0; c < fields.values.size(); ++c) {
      for (const bool random : {false, true}) {
        const std::size_t point = first + CellSample::corners + (random ? 1 : 0);
        const double value = fields.values[c][point];
        const double error = std::abs(sample.interpolate(&fields.values[c][first], cell, random) - value) /
                             std::max(std::abs(value), floors[c]);
        if (std::isfinite(error)) errors[region][c].record(error, {}, random, point);
      }
    }
  }
  std::string text;
  for (std::size_t region = 0; region < 2; ++region) {
    if (cells[region] == 0) continue;
    text += fmt::format("{:<24}{:>10}{:>10}  worst at\n",
                        region == 0 ? "interpolation error" : "across a phase boundary", "worst", "rms");
    for (std::size_t c = 0; c < errors[region].size(); ++c) {
      const FieldError& field = errors[region][c];
      if (field.points == 0) continue;
      text += fmt::format("  {:<22}{:>10.2e}{:>10.2e}", fields.info[c].name, field.worst,
                          std::sqrt(field.squares / double(field.points)));
      for (std::size_t k = 0; k < 3; ++k)
        text += fmt::format("{}{} = {:.6g}", k == 0 ? "  " : ", ", name_of(axes[k].variable),
                            sample.at[k][field.worst_cell]);
      text += '\n';
    }
  }
  const std::size_t count = sample.random_place.size();
  return text + fmt::format("  {} of {} {}cells lie across a phase boundary{}\n", cells[1], count,
                            double(count) < sample.all_cells ? "sampled " : "",
                            double(count) < sample.all_cells ? "; the true worst may be larger" : "");
}

MixingLine::MixingLine(const Mixture& mixture, double T, double T_with, double p, const Options& options) : p_(p) {
  const auto enthalpy = [&](const char* name, double at, double Y) {
    const Result end = mixture.eval(Inputs::T_p, {&at, 1}, {&p, 1}, {&Y, 1}, {Property::h}, options);
    if (has_answer(end.status[0])) return end.columns[0][0];
    throw InputError(fmt::format("the stream at {} = {} K and {} Pa is {} ({})", name, at, p, name_of(end.status[0]),
                                 describe_range(mixture.definition(), options.extrapolate)));
  };
  h_ = enthalpy("T", T, 1);
  h_with_ = enthalpy("T_with", T_with, 0);
}

std::unique_ptr<io::Reader> MixingLine::reader(const io::Axis& Y) const {
  return std::make_unique<MixingReader>(*this, Y);
}

}  // namespace helmflash::lut
