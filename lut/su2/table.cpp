// SU2's data-driven fluid: from the request to the table, its report and its warnings.
#include <fmt/format.h>

#include <helmflash/lut/errors/tasks.hpp>
#include <helmflash/lut/su2/file.hpp>
#include <helmflash/lut/su2/mesh_error.hpp>
#include <helmflash/lut/su2/set_up.hpp>
#include <helmflash/lut/su2/start.hpp>

namespace helmflash::lut {
namespace {

using P = Property;
using Axes = std::array<io::Axis, 2>;

Axes mesh_axes(const Request& request) {
  Axes axes = request.axes;
  if (axes[0].variable == P::p || axes[0].variable == P::rho) std::swap(axes[0], axes[1]);
  const bool by_T = axes[0].variable == P::T && axes[1].variable == P::p;
  if (!by_T && (axes[0].variable != P::u || axes[1].variable != P::rho))
    throw InputError("--format su2 needs axes in T and p, or in rho and u");
  if (request.options.phase != Branch::equilibrium)
    throw InputError("an su2 table holds the equilibrium states of the dome; leave out --phase");
  std::ranges::for_each(axes, require_rising);
  return axes;
}

/// What is added to u and s. SU2's ideal gas has e = cv T, and its residuals are relative to h and s.
struct Offsets {
  double e, s;
};

Offsets shift_zeros(const Request& request, const OperatingPoint& point, IsochoreMesh& mesh) {
  const auto at = [&](P which) {
    return value_at(request.fluid, Inputs::T_p, point.T, point.p, which, request.options);
  };
  const double cv_T = at(P::cv) * point.T;
  const Offsets offsets{
      1e3 * std::ceil(std::max(cv_T - at(P::u), cv_T / 2 - std::ranges::min(mesh.nodes, {}, &Su2Node::e).e) / 1e3),
      1e2 * std::ceil(std::max(1e3 - std::ranges::min(mesh.nodes, {}, &Su2Node::s).s, 0.0) / 1e2)};
  for (Su2Node& node : mesh.nodes) node.e += offsets.e, node.s += offsets.s;
  return offsets;
}

std::string advice_for(const Request& request, const Su2Region& region) {
  if (region.two_phase == 0) return "use more points, narrow the axes, or move --operating-point towards them";
  return fmt::format(
      "the table reaches into the dome: keep it to one phase, as above {:.4g} Pa, or narrow the axes around "
      "--operating-point",
      request.fluid.fixed_points().p_critical);
}

}  // namespace

Table make_su2_table(const Request& request) {
  const Axes asked = mesh_axes(request);
  // Each pair's guesses take as long to build as a small table.
  constexpr std::array pairs{Inputs::rho_p, Inputs::rho_u, Inputs::p_s};
  const bool is_blend = request.fluid.mixture() != nullptr;
  if (!is_blend)
    results_of(pairs.size(), request.options.threads, [&](std::size_t k) { return request.fluid.equation(pairs[k]); });
  if (is_blend && asked[0].variable == P::T) refuse_dome_of_blend(request, asked[1], asked[0]);
  Table table;
  Su2Region region;
  table.axes = choose_counts(request, asked, [&](const Axes& axes) {
    region = make_su2_region(request, axes);
    if (is_blend && region.two_phase > 0)
      throw InputError("the axes reach into the blend's dome, and its su2 table holds one phase; narrow them");
    return table.errors = measure_su2(request, region);
  });

  const OperatingPoint point = operating_point_of(request);
  const Offsets offsets = shift_zeros(request, point, region.mesh);
  const Su2Iteration iteration = choose_su2_iteration(request, region, table.axes, point, offsets.e);
  const auto box = iteration.box;
  // Fresh states, since the choice may suit those that made it.
  const std::vector<Su2Trial> trials = make_su2_trials(request, table.axes, point, offsets.e, 10000);
  table.errors.replays = replay_su2(*box, iteration.relaxation, trials, request.options.threads);
  table.errors.remarks =
      iteration.from_operating_point
          ? "SU2's iterations start from the operating point\n"
          : "SU2's iterations start from a thin gas, from which they find more states than from the operating point\n";
  std::string warning = failure_of("SU2", table.errors);
  if (!warning.empty()) {
    table.warnings.push_back(warning + ", and not say so; " + advice_for(request, region));
    warning = "% WARNING: " + table.warnings.back() + "\n";
  }

  const std::string zeros = fmt::format("Energy = u + {} J/kg, s = entropy + {} J/(kg K)", offsets.e, offsets.s);
  table.summary = fmt::format(
      "{} nodes in rho and u, {} two-phase, {} extrapolated; {} triangles; {} padding nodes around them; {}",
      region.mesh.nodes.size(), region.two_phase, region.extrapolated, region.mesh.triangles.size(),
      box->nodes.size() - region.mesh.nodes.size(), zeros);
  table.write = [box, zeros](io::OutputFile& file, const TableContext& context) {
    write_su2(file, *box, {context.title + "; " + zeros, context.run_tasks});
  };
  table.set_up = [=, relaxation = iteration.relaxation,
                  transport = su2_transport_lines(request, point, trials)](const std::string& path) {
    return warning + su2_table_lines(path, zeros, relaxation) + transport;
  };
  return table;
}

}  // namespace helmflash::lut
