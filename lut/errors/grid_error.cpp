#include <cmath>
#include <helmflash/lut/errors/grid_error.hpp>
#include <helmflash/lut/errors/tasks.hpp>

namespace helmflash::lut {
namespace {

struct CellProbe {
  std::size_t i, j;
  std::array<double, 2> fraction;
  bool random = false;
};

template <Scheme Kind>
class GridError {
 public:
  GridError(const SampledGrid& table, const Source& source, const Reading& reading, const Vector& floors, bool thorough)
      : table_(table),
        nodes_(table.grid.nodes),
        fields_(table.grid.fields),
        source_(source),
        floors_(floors),
        columns_(nodes_[1].size() - 1),
        cells_((nodes_[0].size() - 1) * columns_),
        tabulated_(fields_.info.size() - (reading.derives_psi ? 1 : 0)),
        takes_turns_(!thorough && cells_ > 250000),
        by_cell_(cells_, NAN) {
    blank_.variables = table.grid.variables;
    for (const io::ColumnInfo& column : fields_.info) blank_.fields.push_back({column.name});
    if (reading.derives_psi) blank_.fields.back().order = FieldError::Order::first;
    for (const std::string& name : reading.inverted) {
      blank_.fields.push_back({"T_from_" + name});
      inverted_.push_back(std::size_t(&fields_[name] - fields_.values.data()));
    }
  }

  Errors run(int threads) {
    Errors errors = blank_;
    const std::size_t tasks = (cells_ + cells_per_task - 1) / cells_per_task;
    for (const Errors& part : results_of(tasks, threads, [&](std::size_t task) { return survey(task); }))
      errors.add(part);
    // Then a close look at the worst cells, and at each field's own.
    std::vector<std::size_t> cells = leading_cells(cells_ > 64 ? 24 : 0);
    for (const FieldError& field : errors.fields) {
      if (field.worst > 0) add_once(field.worst_cell, cells);
    }
    std::vector<CellProbe> probes;
    for (const std::size_t cell : cells) add_lattice(cell, cells_ > 64 ? 32 : 6, true, probes);
    check(probes, errors);
    errors.by_cell = std::move(by_cell_);
    return errors;
  }

 private:
  /// Few enough that their exact values stay in the cache.
  static constexpr std::size_t cells_per_task = 512;

  Errors survey(std::size_t task) {
    Errors part = blank_;
    Uniform uniform(cells_ + task);
    // A small table gets more probes in each cell, because its cells are far from quadratic.
    const int parts = std::max(Kind == Scheme::bilinear ? 2 : 3, cells_ < 20000 && cells_ > 64 ? 4 : 0);
    const std::size_t random_every = 1 + cells_ / 100000;
    std::vector<CellProbe> probes;
    probes.reserve(4 * cells_per_task);
    for (std::size_t cell = task * cells_per_task; cell < std::min(cells_, (task + 1) * cells_per_task); ++cell) {
      const std::size_t i = cell / columns_, j = cell % columns_;
      ++part.cells;
      if (straddles(i, j)) {
        ++part.cells_left_out;
        continue;
      }
      if (cell % random_every == task % random_every) probes.push_back({i, j, {uniform(), uniform()}, true});
      const bool is_last = i + 2 == nodes_[0].size() || j + 1 == columns_;
      if (takes_turns_ && i > 0 && j > 0 && !is_last) {
        probes.push_back({i, j, turn_of(i, j)});
      } else {
        add_lattice(cell, parts, is_last, probes);
      }
    }
    check(probes, part);
    return part;
  }

  /// In a fine table, neighbouring cells have much the same errors, so they take turns at the places where those peak.
  static std::array<double, 2> turn_of(std::size_t i, std::size_t j) {
    if (Kind == Scheme::bilinear)
      return std::array<std::array<double, 2>, 3>{{{0.5, 0}, {0, 0.5}, {0.5, 0.5}}}[(i + j) % 3];
    return std::array<std::array<double, 2>, 4>{{{0.25, 0}, {0, 0.25}, {0.25, 0.25}, {0.25, 0.75}}}[(i + 2 * j) % 4];
  }

  /// With its neighbours, if they took turns.
  void add_once(std::size_t cell, std::vector<std::size_t>& cells) const {
    const std::ptrdiff_t reach = takes_turns_ ? 1 : 0;
    for (std::ptrdiff_t a = -reach; a <= reach; ++a) {
      for (std::ptrdiff_t b = -reach; b <= reach; ++b) {
        const std::size_t i = cell / columns_ + std::size_t(a), j = cell % columns_ + std::size_t(b);
        const bool exists = i < cells_ / columns_ && j < columns_;
        if (exists && !straddles(i, j) && std::ranges::count(cells, i * columns_ + j) == 0)
          cells.push_back(i * columns_ + j);
      }
    }
  }

  std::vector<std::size_t> leading_cells(std::size_t count) const {
    std::vector<std::size_t> cells;
    for (std::size_t cell = 0; cell < cells_; ++cell) {
      if (by_cell_[cell] > 0) cells.push_back(cell);
    }
    count = std::min(count, cells.size());
    std::ranges::partial_sort(cells, cells.begin() + std::ptrdiff_t(count), {},
                              [&](std::size_t cell) { return -by_cell_[cell]; });
    cells.resize(count);
    return cells;
  }

  bool straddles(std::size_t i, std::size_t j) const {
    if (table_.phase.empty()) return false;
    std::array<bool, phase_count> seen{};
    for (const std::size_t node : {i * nodes_[1].size() + j, (i + 1) * nodes_[1].size() + j}) {
      for (const double phase : {table_.phase[node], table_.phase[node + 1]}) {
        if (!std::isnan(phase)) seen[int(phase)] = true;
      }
    }
    seen[int(Phase::supercritical)] = false;
    return std::ranges::count(seen, true) > 1;
  }

  /// A cell's upper edges are its neighbours' lower ones, except on the table's boundary.
  void add_lattice(std::size_t cell, int parts, bool upper_edges, std::vector<CellProbe>& probes) const {
    const std::size_t i = cell / columns_, j = cell % columns_;
    const double step = 1.0 / parts;
    for (int a = 0; a < parts + int(upper_edges); ++a) {
      for (int b = 0; b < parts + int(upper_edges); ++b) {
        if ((a > 0 && a < parts) || (b > 0 && b < parts)) probes.push_back({i, j, {a * step, b * step}});
      }
    }
  }

  /// A field at a time, so that each loop is a short one.
  void check(const std::vector<CellProbe>& probes, Errors& errors) {
    const auto between = [](const Vector& x, std::size_t cell, double t) {
      return t == 1 ? x[cell + 1] : x[cell] + t * (x[cell + 1] - x[cell]);
    };
    const std::size_t count = probes.size(), width = columns_ + 1;
    std::array at{Vector(count), Vector(count)};
    std::vector<Stencil<Kind>> slow, fast;
    slow.reserve(count), fast.reserve(count);
    for (std::size_t n = 0; n < count; ++n) {
      const auto& [i, j, fraction, random] = probes[n];
      at[0][n] = between(nodes_[0], i, fraction[0]);
      at[1][n] = between(nodes_[1], j, fraction[1]);
      slow.push_back(stencil_at<Kind>(nodes_[0], i, fraction[0]));
      fast.push_back(stencil_at<Kind>(nodes_[1], j, fraction[1]));
    }
    const Values exact = source_(at[0], at[1]);
    Vector highest(count, -1);
    const auto record = [&](std::size_t field, const auto& error_at) {
      FieldError& tally = errors.fields[field];
      for (std::size_t n = 0; n < count; ++n) {
        const double error = error_at(n);
        if (exact.origin[n] > Origin::metastable || std::isnan(error)) continue;
        highest[n] = std::max(highest[n], error);
        if (probes[n].random || error > tally.worst)
          tally.record(error, {at[0][n], at[1][n]}, probes[n].random, probes[n].i * columns_ + probes[n].j);
      }
    };

    for (std::size_t c = 0; c < tabulated_; ++c) {
      if (floors_[c] == HUGE_VAL) continue;
      record(c, [&, &values = fields_.values[c], truth = exact.fields.values[c].data(),
                 floor = floors_[c]](std::size_t n) {
        return std::abs(weighted_sum(values, width, slow[n], fast[n]) - truth[n]) / std::max(std::abs(truth[n]), floor);
      });
    }
    for (std::size_t k = 0; k < inverted_.size(); ++k) {
      record(fields_.info.size() + k, [&, &values = fields_.values[inverted_[k]]](std::size_t n) {
        const auto along_T = stencil_at<Kind, true>(nodes_[1], probes[n].j, probes[n].fraction[1]);
        const double miss = weighted_sum(values, width, slow[n], fast[n]) - exact.fields.values[inverted_[k]][n];
        return std::abs(miss / (weighted_sum(values, width, slow[n], along_T) * at[1][n]));
      });
    }
    for (std::size_t n = 0; n < count; ++n) {
      for (std::size_t k = 0; k < 2; ++k) {
        const double across = probes[n].fraction[1 - k];
        if (across == 0 || across == 1) errors.along[k] = std::max(errors.along[k], highest[n]);
      }
      double& of_cell = by_cell_[probes[n].i * columns_ + probes[n].j];
      if (highest[n] >= 0 && !(highest[n] <= of_cell)) of_cell = highest[n];
    }
    // Last, since it would drown the others in the cells' and the axes' worst.
    if (tabulated_ < fields_.info.size()) {
      record(tabulated_, [&](std::size_t n) {
        const auto along_p = stencil_at<Kind, true>(nodes_[0], probes[n].i, probes[n].fraction[0]);
        const double error =
            std::abs(weighted_sum(fields_.values[0], width, along_p, fast[n]) / exact.fields.values.back()[n] - 1);
        if (probes[n].fraction[0] == 0.5 && exact.origin[n] <= Origin::metastable)
          errors.psi_along_T = std::max(errors.psi_along_T, error);
        return error;
      });
    }
  }

  const SampledGrid& table_;
  const std::array<Vector, 2>& nodes_;
  const Fields& fields_;
  const Source& source_;
  const Vector& floors_;
  std::size_t columns_, cells_, tabulated_;
  bool takes_turns_;
  std::vector<std::size_t> inverted_;
  Errors blank_;
  Vector by_cell_;
};

}  // namespace

Errors measure(const SampledGrid& table, const Source& source, const Reading& reading, const Vector& floors,
               Effort effort) {
  return reading.scheme == Scheme::bilinear
             ? GridError<Scheme::bilinear>(table, source, reading, floors, effort.thorough).run(effort.threads)
             : GridError<Scheme::bicubic>(table, source, reading, floors, effort.thorough).run(effort.threads);
}

Errors estimate(const Source& source, const std::array<io::Axis, 2>& axes, int threads) {
  const auto part = [&](const auto& index_of, std::uint64_t size) {
    std::array<Vector, 2> nodes;
    for (std::size_t k = 0; k < 2; ++k) {
      for (std::uint64_t i = 0; i < std::min(size, axes[k].count); ++i)
        nodes[k].push_back(axes[k].at(index_of(k, i, std::min(size, axes[k].count))));
    }
    return sample(source, {axes[0].variable, axes[1].variable}, nodes);
  };
  const bool small = double(axes[0].count) * double(axes[1].count) <= 20000;
  const SampledGrid overview =
      part([&](std::size_t k, std::uint64_t i, std::uint64_t size) { return i * (axes[k].count - 1) / (size - 1); },
           small ? 20000 : 32);
  const Vector floors = error_floors(overview.grid.fields);
  if (small) return measure(overview, source, {}, floors, {threads});

  constexpr std::uint64_t windows = 16;
  std::optional<Errors> whole;
  for (std::uint64_t window = 0; window < windows * windows; ++window) {
    const std::array place{window / windows, window % windows};
    const SampledGrid grid =
        part([&](std::size_t k, std::uint64_t i,
                 std::uint64_t size) { return i + place[k] * (axes[k].count - size) / (windows - 1); },
             5);
    const Errors errors = measure(grid, source, {}, floors, {threads});
    whole ? whole->add(errors) : void(whole = errors);
  }
  whole->sampled = true;
  return *whole;
}

}  // namespace helmflash::lut
