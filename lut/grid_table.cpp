#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <helmflash/core/phase_lines.hpp>
#include <helmflash/lut/solvers.hpp>

namespace helmflash::lut {
namespace {

using P = Property;
using Axes = std::array<io::Axis, 2>;

Axes pressure_first(const Request& request) {
  Axes axes = request.axes;
  if (axes[0].variable == P::T) std::swap(axes[0], axes[1]);
  if (axes[0].variable != P::p || axes[1].variable != P::T)
    throw InputError(fmt::format("--format {} needs axes in T and p", request.format));
  return axes;
}

void refuse_straddling(const Request& request, const io::Axis& p, const io::Axis& T) {
  if (request.fluid.mixture() != nullptr) return refuse_dome_of_blend(request, p, T);
  const FixedPoints fixed = request.fluid.fixed_points();
  if (request.options.phase != Branch::equilibrium || T.first >= fixed.T_critical) return;
  const auto vapour_pressure = [&](double at, bool bubble) {
    if (const auto& glide = request.fluid.definition().glide)
      return pressure_on(bubble ? glide->bubble : glide->dew, at);
    return value_at(request.fluid, Inputs::T_Q, std::clamp(at, fixed.T_triple, fixed.T_critical), 0, P::p,
                    {.extrapolate = true});
  };
  if (vapour_pressure(T.first, false) > p.last || vapour_pressure(T.last, true) < p.first) return;
  throw InputError(fmt::format(
      "the grid straddles the saturation curve, and its {} table holds one phase; add --phase liquid or --phase gas, "
      "or keep p above {:.6g} Pa or below {:.6g} Pa",
      request.format, vapour_pressure(T.last, true), vapour_pressure(T.first, false)));
}

void refuse_gaps(const Request& request, const SampledGrid& table) {
  const Grid& grid = table.grid;
  for (std::size_t i = 0; i < table.status.size(); ++i) {
    const auto is_finite = [&](const Vector& values) { return std::isfinite(values[i]); };
    if (std::ranges::all_of(grid.fields.values, is_finite)) continue;
    refuse_node(request,
                fmt::format("T = {} K, p = {} Pa", grid.nodes[1][i % grid.nodes[1].size()],
                            grid.nodes[0][i / grid.nodes[1].size()]),
                std::max(table.status[i], Status::out_of_range));
  }
}

std::string summarise(const SampledGrid& table) {
  const Grid& grid = table.grid;
  std::string text = fmt::format("{} x {} nodes in {} and {}", grid.nodes[0].size(), grid.nodes[1].size(),
                                 name_of(grid.variables[0]), name_of(grid.variables[1]));
  const auto add = [&](std::ptrdiff_t count, const char* what) {
    text += count > 0 ? fmt::format(", {} {}", count, what) : "";
  };
  add(std::ranges::count(table.origin, Origin::metastable), "metastable");
  add(std::ranges::count(table.origin, Origin::filled), "filled in");
  add(std::ranges::count(table.status, Status::extrapolated), "extrapolated");
  add(std::ranges::count(table.origin, Origin::none), "with no answer");
  return text;
}

/// psi is a slope of the bilinear density, so its error falls only as the spacing in p. Meets the tolerance for psi
/// too, if the open counts and the limit on nodes allow; else keeps the table, and says so.
void refine_for_psi(const Request& request, const Axes& given, Table& table,
                    const std::function<Errors(const Axes&)>& errors_of) {
  const double target = 0.92 * request.tolerance;
  for (;;) {
    const FieldError psi = *std::ranges::find(table.errors.fields, FieldError::Order::first, &FieldError::order);
    if (psi.worst <= 0.97 * request.tolerance) return;
    const double along_T = table.errors.psi_along_T;
    const double left_along_T = given[1].count == 0 ? std::min(along_T, target / 4) : along_T;
    const std::array factor{std::max(1.03, (psi.worst - along_T) / (target - left_along_T)),
                            std::sqrt(along_T / std::max(left_along_T, 1e-300))};
    std::array<double, 2> count{};
    for (std::size_t k = 0; k < 2; ++k)
      count[k] = 1 + std::ceil(double(table.axes[k].count - 1) * std::max(factor[k], 1.0));
    const bool counts_allow = given[0].count == 0 && left_along_T < target;
    if (!counts_allow || count[0] * count[1] > request.max_nodes) {
      return table.warnings.push_back(fmt::format(
          "psi, which the solver takes from the slope of rho, is off by {:.2g} and misses the tolerance; {}", psi.worst,
          counts_allow ? fmt::format("that would take about {:.2g} nodes: raise --max-nodes or narrow the axes",
                                     count[0] * count[1])
                       : "leave out the counts, or raise that of p"));
    }
    for (std::size_t k = 0; k < 2; ++k) table.axes[k].count = std::uint64_t(count[k]);
    errors_of(table.axes);
  }
}

}  // namespace

Table make_grid_table(const Request& request) {
  const bool single_phase = has_fixed_columns(request.format);
  const Axes axes = single_phase ? pressure_first(request) : request.axes;
  if (is_solver_format(request.format)) std::ranges::for_each(axes, require_rising);
  if (single_phase) refuse_straddling(request, axes[0], axes[1]);
  const Solver solver = single_phase ? solver_for(request) : vtk_viewer(request);

  Table table;
  const auto grid = std::make_shared<SampledGrid>();
  const auto errors_of = [&](const Axes& trial) {
    *grid = {};
    *grid = sample(solver.source, {trial[0].variable, trial[1].variable}, {trial[0].nodes(), trial[1].nodes()});
    if (single_phase) refuse_gaps(request, *grid);
    return table.errors = measure(*grid, solver.source, solver.reading, error_floors(grid->grid.fields),
                                  {request.options.threads, request.tolerance > 0 || request.maps_errors});
  };
  table.axes = choose_counts(request, axes, errors_of);
  if (solver.reading.derives_psi && request.tolerance > 0) refine_for_psi(request, axes, table, errors_of);
  table.summary = summarise(*grid);
  table.grid = grid;
  if (!is_solver_format(request.format)) return table;
  if (solver.replay) solver.replay(table);
  if (!single_phase) {
    Vector codes;
    for (const Status status : grid->status) codes.push_back(double(status));
    grid->grid.fields.add({"status", "1", false, ""}, codes);
  }
  table.write = [grid, write = solver.write](io::OutputFile& file, const TableContext& context) {
    write(file, grid->grid, context);
  };
  table.set_up = solver.set_up;
  return table;
}

}  // namespace helmflash::lut
