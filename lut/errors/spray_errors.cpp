#include <fmt/format.h>

#include <algorithm>
#include <helmflash/core/variables.hpp>
#include <helmflash/io/readers.hpp>
#include <helmflash/lut/errors/errors.hpp>
#include <helmflash/lut/errors/spray_errors.hpp>
#include <map>
#include <random>

namespace helmflash::lut {
namespace {

/// A point of the table, counted in cells along each axis.
using GridPlace = std::array<double, 3>;

/// Within one region, or across a phase boundary, where slopes jump and with them cp and w.
enum CellKind { in_one_region, across_boundary };

/// Compares trilinear interpolation with the model, at any points.
class TrilinearProbe {
 public:
  struct Finding {
    GridPlace place;
    CellKind kind;
    Vector exact, interpolated;  ///< Of each property.
  };

  TrilinearProbe(const Mixture& mixture, const std::array<io::Axis, 3>& axes, Inputs inputs,
                 std::vector<Property> properties, const Options& options)
      : mixture_(mixture), axes_(axes), inputs_(inputs), properties_(std::move(properties)), options_(options) {
    properties_.push_back(Property::phase);
  }

  double cells_along(std::size_t k) const { return double(axes_[k].count - 1); }

  double coordinate(const GridPlace& place, std::size_t k) const {
    const double first = corner_of(place, 0)[k];
    return std::lerp(axes_[k].at(std::uint64_t(first)), axes_[k].at(std::uint64_t(corner_of(place, 7)[k])),
                     place[k] - first);
  }

  std::vector<Finding> at(const std::vector<GridPlace>& places) {
    std::vector<GridPlace> wanted = places;
    for (const GridPlace& place : places) {
      for (unsigned corner = 0; corner < 8; ++corner) {
        if (nodes_.try_emplace(corner_of(place, corner)).second) wanted.push_back(corner_of(place, corner));
      }
    }
    std::vector<Vector> rows = evaluate(wanted);
    for (std::size_t i = places.size(); i < wanted.size(); ++i) nodes_[wanted[i]] = std::move(rows[i]);
    std::vector<Finding> findings;
    for (std::size_t i = 0; i < places.size(); ++i) findings.push_back(finding_at(places[i], std::move(rows[i])));
    return findings;
  }

 private:
  GridPlace corner_of(GridPlace place, unsigned corner) const {
    for (std::size_t k = 0; k < 3; ++k) {
      const double first = std::min(std::floor(place[k]), std::max(cells_along(k) - 1, 0.0));
      place[k] = std::min(first + (corner >> k & 1U), cells_along(k));
    }
    return place;
  }

  std::vector<Vector> evaluate(const std::vector<GridPlace>& places) const {
    const auto along = [&](Property variable) {
      const auto k = std::size_t(std::ranges::find(axes_, variable, &io::Axis::variable) - axes_.begin());
      Vector values;
      for (const GridPlace& place : places) values.push_back(coordinate(place, k));
      return values;
    };
    const Result result = mixture_.eval(inputs_, along(variables_of(inputs_).x), along(variables_of(inputs_).y),
                                        along(Property::Y), properties_, options_);
    std::vector<Vector> rows(places.size());
    for (std::size_t i = 0; i < rows.size(); ++i) {
      for (const Vector& column : result.columns) rows[i].push_back(column[i]);
    }
    return rows;
  }

  Finding finding_at(const GridPlace& place, Vector exact) const {
    Finding found{place, in_one_region, std::move(exact), Vector(properties_.size())};
    std::array<bool, phase_count> seen{};
    const auto see = [&](const Vector& row) {
      if (!std::isnan(row.back())) seen[std::size_t(row.back())] = true;
    };
    see(found.exact);
    const GridPlace first = corner_of(place, 0);
    for (unsigned corner = 0; corner < 8; ++corner) {
      double weight = 1;
      for (std::size_t k = 0; k < 3; ++k)
        weight *= (corner >> k & 1U) != 0 ? place[k] - first[k] : 1 - (place[k] - first[k]);
      const Vector& node = nodes_.at(corner_of(place, corner));
      for (std::size_t c = 0; c < node.size(); ++c) found.interpolated[c] += weight * node[c];
      see(node);
    }
    const auto has = [&](Phase phase) { return int(seen[std::size_t(phase)]); };
    // A nearly pure fluid's dome may pass between a liquid corner and a gas corner.
    const int single = std::max(has(Phase::liquid) + has(Phase::gas), has(Phase::supercritical));
    if (single + has(Phase::two_phase) + has(Phase::three_phase) > 1) found.kind = across_boundary;
    return found;
  }

  const Mixture& mixture_;
  std::array<io::Axis, 3> axes_;
  Inputs inputs_;
  std::vector<Property> properties_;
  Options options_;
  std::map<GridPlace, Vector> nodes_;
};

/// The worst errors lie in a few cells, and in a sliver of each, which no sample of a fair size would hit. So the worst
/// points of a sample then climb by random steps.
class ErrorSearch {
 public:
  static constexpr std::size_t most_cells = 4000;

  struct Peak {
    double error;
    GridPlace place;
  };
  struct Tally {
    std::vector<Peak> peaks;  ///< The worst few, the worst first.
    double squares = 0;       ///< Over the random points.
    std::size_t points = 0;
  };

  ErrorSearch(TrilinearProbe& probe, Fields fields) : probe_(probe) {
    for (std::size_t k = 0; k < 3; ++k) all_cells *= std::max(probe.cells_along(k), 1.0);
    sampled_cells = std::size_t(std::min<double>(all_cells, most_cells));
    const std::vector<TrilinearProbe::Finding> sample = probe.at(sample_places());
    for (const TrilinearProbe::Finding& finding : sample) {
      for (std::size_t c = 0; c < fields.values.size(); ++c) fields.values[c].push_back(finding.exact[c]);
    }
    floors_ = error_floors(fields);
    for (std::vector<Tally>& of_kind : tallies) of_kind.resize(floors_.size());
    for (std::size_t i = 0; i < sample.size(); ++i) {
      record(sample[i], i < sampled_cells);
      if (i < sampled_cells && (sample[i].kind == across_boundary || sample[i + sampled_cells].kind == across_boundary))
        ++boundary_cells;
    }
    constexpr int rounds = 30;
    for (int round = 0; round < rounds; ++round) {
      for (const TrilinearProbe::Finding& finding : probe.at(steps_from_peaks())) record(finding, false);
    }
  }

  double all_cells = 1;
  std::size_t sampled_cells = 0, boundary_cells = 0;
  std::array<std::vector<Tally>, 2> tallies;  ///< By `CellKind`, then by property.

 private:
  double uniform() { return double(engine_() >> 11U) * 0x1p-53; }

  GridPlace clamped(GridPlace place) const {
    for (std::size_t k = 0; k < 3; ++k) place[k] = std::clamp(place[k], 0.0, probe_.cells_along(k));
    return place;
  }

  /// A random point of each sampled cell, then each one's centre, then points in the table's outermost cells.
  std::vector<GridPlace> sample_places() {
    std::vector<GridPlace> places(3 * sampled_cells);
    for (std::size_t cell = 0; cell < sampled_cells; ++cell) {
      for (std::size_t k = 0, rest = cell; k < 3; ++k) {
        const auto cells = std::uint64_t(std::max(probe_.cells_along(k), 1.0));
        const auto index = double((all_cells > most_cells ? engine_() : rest) % cells);
        rest /= cells;
        const double outermost = uniform() < 0.5 ? 0 : double(cells - 1);
        places[cell][k] = index + uniform();
        places[cell + sampled_cells][k] = index + 0.5;
        places[cell + 2 * sampled_cells][k] = (uniform() < 0.5 ? outermost : index) + uniform();
      }
    }
    for (GridPlace& place : places) place = clamped(place);
    return places;
  }

  std::vector<GridPlace> steps_from_peaks() {
    std::vector<GridPlace> places;
    for (const std::vector<Tally>& of_kind : tallies) {
      for (const Tally& tally : of_kind) {
        for (const Peak& peak : tally.peaks) {
          for (const double reach : {5.0, 1.0, 0.2, 0.04}) {
            GridPlace place = peak.place;
            for (double& along : place) along += uniform() < 0.7 ? reach * (2 * uniform() - 1) : 0;
            places.push_back(clamped(place));
          }
        }
      }
    }
    return places;
  }

  void record(const TrilinearProbe::Finding& finding, bool is_random) {
    constexpr std::size_t most_peaks = 5;
    for (std::size_t c = 0; c < floors_.size(); ++c) {
      const double error =
          std::abs(finding.interpolated[c] - finding.exact[c]) / std::max(std::abs(finding.exact[c]), floors_[c]);
      if (!std::isfinite(error)) continue;
      Tally& tally = tallies[finding.kind][c];
      if (is_random) tally.squares += error * error, ++tally.points;
      // Each cell has one peak, so that the search does not crowd into the first that it finds.
      const auto is_same_cell = [&](const Peak& peak) {
        return std::ranges::equal(peak.place, finding.place, [](double a, double b) { return int(a) == int(b); });
      };
      const auto rival = std::ranges::find_if(tally.peaks, is_same_cell);
      if (rival == tally.peaks.end()) {
        tally.peaks.push_back({error, finding.place});
      } else if (error > rival->error) {
        *rival = {error, finding.place};
      }
      std::ranges::sort(tally.peaks, std::greater(), &Peak::error);
      if (tally.peaks.size() > most_peaks) tally.peaks.pop_back();
    }
  }

  TrilinearProbe& probe_;
  Vector floors_;
  std::mt19937_64 engine_{1};
};

}  // namespace

std::string report_errors(const Mixture& mixture, const std::array<io::Axis, 3>& axes, std::vector<Property> properties,
                          const Options& options) {
  const std::array given = io::grid_reader(axes)->variables();
  const Inputs inputs = inputs_for(given[0], given[1]).inputs;
  std::erase_if(properties, [&](Property which) {
    return which == Property::phase || which == Property::Y || is_given(inputs, which);
  });
  Fields fields;
  for (const Property which : properties) fields.add(describe_column({}, which), {});
  TrilinearProbe probe(mixture, axes, inputs, properties, options);
  const ErrorSearch search(probe, fields);

  std::string text;
  for (const CellKind kind : {in_one_region, across_boundary}) {
    std::string lines;
    for (std::size_t c = 0; c < properties.size(); ++c) {
      const ErrorSearch::Tally& tally = search.tallies[kind][c];
      if (tally.peaks.empty()) continue;
      const std::string rms =
          tally.points == 0 ? "-" : fmt::format("{:.2e}", std::sqrt(tally.squares / double(tally.points)));
      lines += fmt::format("  {:<22}{:>10.2e}{:>10}", fields.info[c].name, tally.peaks[0].error, rms);
      for (std::size_t k = 0; k < 3; ++k) {
        lines += fmt::format("{}{} = {:.6g}", k == 0 ? "  " : ", ", name_of(axes[k].variable),
                             probe.coordinate(tally.peaks[0].place, k));
      }
      lines += '\n';
    }
    if (lines.empty()) continue;
    text +=
        fmt::format("{:<24}{:>10}{:>10}  worst at\n{}",
                    kind == in_one_region ? "interpolation error" : "across a phase boundary", "worst", "rms", lines);
  }
  return text +
         fmt::format("  {} of {} {}cells lie across a phase boundary; each worst is the largest that a search found\n",
                     search.boundary_cells, search.sampled_cells,
                     double(search.sampled_cells) < search.all_cells ? "sampled " : "");
}

}  // namespace helmflash::lut
