#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <helmflash/lut/errors.hpp>
#include <random>

namespace helmflash::lut {
namespace {

/// The weights of nodes cell - 1 ... cell + 2 at a fraction t of the cell.
std::array<double, 4> weights(const Vector& x, std::size_t cell, double t, Scheme scheme) {
  if (scheme == Scheme::bilinear) return {0, 1 - t, t, 0};
  std::array<double, 4> w{0, (1 + 2 * t) * (1 - t) * (1 - t), t * t * (3 - 2 * t), 0};
  for (const std::size_t end : {0U, 1U}) {
    const std::size_t below = cell + end - (cell + end > 0 ? 1 : 0);
    const std::size_t above = std::min(cell + end + 1, x.size() - 1);
    const double slope = t * (1 - t) * (end == 0 ? 1 - t : -t) * (x[cell + 1] - x[cell]) / (x[above] - x[below]);
    w[above + 1 - cell] += slope;
    w[below + 1 - cell] -= slope;
  }
  return w;
}

struct Probe {
  std::array<std::size_t, 2> cell;
  std::array<double, 2> fraction;
  bool random = false;
};

class Meter {
 public:
  Meter(const SampledGrid& table, const Source& source, Scheme scheme, const Vector& floors)
      : table_(table),
        nodes_(table.grid.nodes),
        source_(source),
        scheme_(scheme),
        floors_(floors),
        worst_cells_(floors.size()) {
    errors_.variables = table.grid.variables;
    for (const io::ColumnInfo& column : table.grid.fields.info) errors_.fields.push_back({column.name});
    errors_.cells = (nodes_[0].size() - 1) * (nodes_[1].size() - 1);
    errors_.by_cell.assign(errors_.cells, NAN);
  }

  Errors run() {
    std::mt19937_64 engine(errors_.cells);
    const auto uniform = [&] { return double(engine() >> 11U) * 0x1p-53; };
    // A small table gets more probes in each cell, because its cells are far from quadratic.
    const int parts =
        std::max(scheme_ == Scheme::bilinear ? 2 : 3, errors_.cells < 20000 && errors_.cells > 64 ? 4 : 0);
    for (std::size_t i = 0; i + 1 < nodes_[0].size(); ++i) {
      for (std::size_t j = 0; j + 1 < nodes_[1].size(); ++j) {
        if (straddles(i, j)) {
          ++errors_.cells_left_out;
          continue;
        }
        probes_.push_back({{i, j}, {uniform(), uniform()}, true});
        add_lattice({i, j}, parts, i + 2 == nodes_[0].size() || j + 2 == nodes_[1].size());
        if (probes_.size() > 30000) flush();
      }
    }
    flush();
    // Then a close look at the worst cells, and at each field's own.
    std::vector<std::array<std::size_t, 2>> cells = leading_cells(errors_.cells > 64 ? 24 : 0);
    for (std::size_t c = 0; c < worst_cells_.size(); ++c) {
      if (errors_.fields[c].worst > 0 && std::ranges::count(cells, worst_cells_[c]) == 0)
        cells.push_back(worst_cells_[c]);
    }
    for (const auto& cell : cells) add_lattice(cell, errors_.cells > 64 ? 32 : 6, true);
    flush();
    return errors_;
  }

 private:
  std::vector<std::array<std::size_t, 2>> leading_cells(std::size_t count) const {
    std::vector<std::pair<double, std::size_t>> ranked;
    for (std::size_t cell = 0; cell < errors_.cells; ++cell) {
      if (errors_.by_cell[cell] > 0) ranked.emplace_back(-errors_.by_cell[cell], cell);
    }
    count = std::min(count, ranked.size());
    std::ranges::partial_sort(ranked, ranked.begin() + std::ptrdiff_t(count));
    const std::size_t columns = nodes_[1].size() - 1;
    std::vector<std::array<std::size_t, 2>> cells(count);
    for (std::size_t k = 0; k < count; ++k) cells[k] = {ranked[k].second / columns, ranked[k].second % columns};
    return cells;
  }

  bool straddles(std::size_t i, std::size_t j) const {
    if (table_.phase.empty()) return false;
    bool seen[4] = {};
    for (const std::size_t node : {i * nodes_[1].size() + j, (i + 1) * nodes_[1].size() + j}) {
      for (const double phase : {table_.phase[node], table_.phase[node + 1]}) {
        if (!std::isnan(phase)) seen[int(phase)] = true;
      }
    }
    return int(seen[int(Phase::liquid)]) + int(seen[int(Phase::gas)]) + int(seen[int(Phase::two_phase)]) > 1;
  }

  /// A cell's upper edges are its neighbours' lower ones, except on the table's boundary.
  void add_lattice(std::array<std::size_t, 2> cell, int parts, bool upper_edges) {
    for (int a = 0; a < parts + int(upper_edges); ++a) {
      for (int b = 0; b < parts + int(upper_edges); ++b) {
        if (a % parts != 0 || b % parts != 0) probes_.push_back({cell, {double(a) / parts, double(b) / parts}});
      }
    }
  }

  void flush() {
    std::array<Vector, 2> at;
    for (const Probe& probe : probes_) {
      for (std::size_t k = 0; k < 2; ++k)
        at[k].push_back(std::lerp(nodes_[k][probe.cell[k]], nodes_[k][probe.cell[k] + 1], probe.fraction[k]));
    }
    const Values exact = source_(at[0], at[1]);
    for (std::size_t n = 0; n < probes_.size(); ++n) {
      if (exact.origin[n] <= Origin::metastable) compare(probes_[n], {at[0][n], at[1][n]}, exact, n);
    }
    probes_.clear();
  }

  void compare(const Probe& probe, std::array<double, 2> at, const Values& exact, std::size_t row) {
    const auto [i, j] = probe.cell;
    const auto slow = weights(nodes_[0], i, probe.fraction[0], scheme_);
    const auto fast = weights(nodes_[1], j, probe.fraction[1], scheme_);
    std::array<std::pair<std::size_t, double>, 16> stencil;
    std::size_t size = 0;
    for (std::size_t a = 0; a < 4; ++a) {
      for (std::size_t b = 0; b < 4 && slow[a] != 0; ++b) {
        if (fast[b] != 0) stencil[size++] = {(i + a - 1) * nodes_[1].size() + j + b - 1, slow[a] * fast[b]};
      }
    }
    double highest = NAN;
    for (std::size_t c = 0; c < floors_.size(); ++c) {
      const Vector& values = table_.grid.fields.values[c];
      double interpolated = 0;
      for (std::size_t k = 0; k < size; ++k) interpolated += stencil[k].second * values[stencil[k].first];
      const double truth = exact.fields.values[c][row];
      const double error = std::abs(interpolated - truth) / std::max(std::abs(truth), floors_[c]);
      if (std::isnan(error) || std::isinf(floors_[c])) continue;
      if (!(error <= highest)) highest = error;
      if (errors_.fields[c].record(error, at, probe.random)) worst_cells_[c] = probe.cell;
    }
    double& of_cell = errors_.by_cell[i * (nodes_[1].size() - 1) + j];
    of_cell = std::fmax(of_cell, highest);
    for (std::size_t k = 0; k < 2; ++k) {
      if (probe.fraction[1 - k] == 0 || probe.fraction[1 - k] == 1)
        errors_.along[k] = std::fmax(errors_.along[k], highest);
    }
  }

  const SampledGrid& table_;
  const std::array<Vector, 2>& nodes_;
  const Source& source_;
  Scheme scheme_;
  const Vector& floors_;
  Errors errors_;
  std::vector<std::array<std::size_t, 2>> worst_cells_;
  std::vector<Probe> probes_;
};

void merge(const Errors& part, Errors& whole) {
  whole.cells += part.cells;
  whole.cells_left_out += part.cells_left_out;
  for (std::size_t c = 0; c < part.fields.size(); ++c) {
    FieldError& field = whole.fields[c];
    field.squares += part.fields[c].squares;
    field.points += part.fields[c].points;
    if (part.fields[c].worst > field.worst) field.worst_at = part.fields[c].worst_at;
    field.worst = std::max(field.worst, part.fields[c].worst);
  }
}

}  // namespace

const FieldError& Errors::worst_field() const { return *std::ranges::max_element(fields, {}, &FieldError::worst); }

std::string Errors::report() const {
  std::string text = fmt::format("{:<24}{:>10}{:>10}  worst at\n", "interpolation error", "worst", "rms");
  for (const FieldError& field : fields) {
    if (field.points == 0) continue;
    text += fmt::format("  {:<22}{:>10.2e}{:>10.2e}  {} = {:.6g}, {} = {:.6g}\n", field.name, field.worst,
                        std::sqrt(field.squares / double(field.points)), name_of(variables[0]), field.worst_at[0],
                        name_of(variables[1]), field.worst_at[1]);
  }
  if (sampled) text += fmt::format("  from a sample of {} cells; the true worst may be larger\n", cells);
  if (cells_left_out > 0) text += fmt::format("  {} of {} cells {}\n", cells_left_out, cells, left_out_reason);
  return text;
}

Vector error_floors(const Fields& fields) {
  Vector floors;
  for (std::size_t c = 0; c < fields.info.size(); ++c) {
    double low = HUGE_VAL;
    double high = -HUGE_VAL;
    for (const double value : fields.values[c]) {
      low = std::min(low, value);
      high = std::max(high, value);
    }
    const io::ColumnInfo& column = fields.info[c];
    const bool arbitrary_zero = column.unit == "J/kg" || column.name == "s" || column.name == "Q";
    // An infinite floor marks a column of codes, which nobody interpolates.
    floors.push_back(column.is_phase                                     ? HUGE_VAL
                     : high > low && (arbitrary_zero || low * high <= 0) ? (high - low) / 10
                                                                         : 0);
  }
  return floors;
}

Errors measure(const SampledGrid& table, const Source& source, Scheme scheme, const Vector& floors) {
  return Meter(table, source, scheme, floors).run();
}

Errors estimate(const Source& source, const std::array<io::Axis, 2>& axes) {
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
  if (small) return measure(overview, source, Scheme::bilinear, floors);

  constexpr std::uint64_t windows = 16;
  std::optional<Errors> whole;
  for (std::uint64_t window = 0; window < windows * windows; ++window) {
    const std::array place{window / windows, window % windows};
    const SampledGrid grid =
        part([&](std::size_t k, std::uint64_t i,
                 std::uint64_t size) { return i + place[k] * (axes[k].count - size) / (windows - 1); },
             5);
    const Errors errors = measure(grid, source, Scheme::bilinear, floors);
    whole ? merge(errors, *whole) : void(whole = errors);
  }
  whole->sampled = true;
  return *whole;
}

}  // namespace helmflash::lut
