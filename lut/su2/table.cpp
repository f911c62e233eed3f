// SU2's data-driven fluid: the entropy and its derivatives in (rho, e), from which it rebuilds the rest.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <helmflash/core/variables.hpp>
#include <helmflash/lut/su2/file.hpp>
#include <helmflash/lut/su2/mesh.hpp>
#include <random>

namespace helmflash::lut {
namespace {

using P = Property;
using Axes = std::array<io::Axis, 2>;

constexpr std::size_t variable_count = 8;
using Node = std::array<double, variable_count>;
constexpr std::array<const char*, variable_count> variable_names{"Density",  "Energy", "s",         "dsde_rho",
                                                                 "dsdrho_e", "d2sde2", "d2sdedrho", "d2sdrho2"};

struct Nodes {
  std::vector<Node> values;
  std::ptrdiff_t two_phase = 0, extrapolated = 0;
  double cv_T = 0;  ///< Its mean.
};

Nodes evaluate_nodes(const Request& request, const IsochoreMesh& mesh) {
  // Nodes on the range's edge were solved for, and may pass it by rounding.
  Options options = request.options;
  options.extrapolate = true;
  const Result states = request.fluid.eval(
      Inputs::T_rho, mesh.T, mesh.rho,
      {P::p, P::s, P::cv, partial(P::p, P::T, P::rho), partial(P::p, P::rho, P::T), P::phase}, options);
  Nodes nodes;
  for (std::size_t i = 0; i < mesh.T.size(); ++i) {
    const auto at = [&](std::size_t column) { return states.columns[column][i]; };
    const double T = mesh.T[i], rho = mesh.rho[i], p = at(0), cv = at(2), p_T = at(3);
    const Status status = states.status[i] == Status::extrapolated && !request.options.extrapolate
                              ? request.fluid.eval(Inputs::T_p, std::array{T}, std::array{p * (1 - 1e-8)}, {}).status[0]
                              : states.status[i];
    if (!has_answer(status)) refuse_node(request.fluid, fmt::format("T = {} K, rho = {} kg/m3", T, rho), status);
    const double heating = (T * p_T - p) / (rho * rho * cv);  // (dT/drho) at constant e
    nodes.values.push_back({rho, mesh.u[i], at(1), 1 / T, -p / (rho * rho * T), -1 / (T * T * cv), -heating / (T * T),
                            (2 * p / rho - at(4) - p_T * heating + p * heating / T) / (rho * rho * T)});
    nodes.two_phase += at(5) == double(Phase::two_phase) ? 1 : 0;
    nodes.extrapolated += status == Status::extrapolated ? 1 : 0;
    nodes.cv_T += cv * T / double(mesh.T.size());
  }
  return nodes;
}

/// s, T, p and w, as SU2 rebuilds them from interpolated values.
std::array<double, 4> rebuild(const Node& at) {
  const auto [rho, e, s, s_e, s_r, s_ee, s_er, s_rr] = at;
  const double p = -rho * rho * s_r / s_e;
  const double p_r = 2 * p / rho - (rho * rho * s_rr + p * s_er) / s_e;
  const double p_e = -(rho * rho * s_er + p * s_ee) / s_e;
  return {s, 1 / s_e, p, std::sqrt(std::max(p_r + p * p_e / (rho * rho), 0.0))};
}

class MeshMeter {
 public:
  MeshMeter(const Request& request, const IsochoreMesh& mesh, const std::vector<Node>& nodes)
      : request_(request), mesh_(mesh), nodes_(nodes) {
    errors_.variables = {P::rho, P::u};
    errors_.fields = {{"s"}, {"T"}, {"p"}, {"w"}};
    errors_.cells = mesh.triangles.size();
    errors_.left_out_reason = "touch the saturation curve, where w jumps, and are not counted for w";
    const auto [low, high] = std::ranges::minmax(nodes, {}, [](const Node& node) { return node[2]; });
    s_floor_ = (high[2] - low[2]) / 10;
  }

  Errors run() {
    std::mt19937_64 engine(errors_.cells);
    const auto uniform = [&] { return double(engine() >> 11U) * 0x1p-53; };
    for (std::size_t t = 0; t < mesh_.triangles.size(); ++t) {
      errors_.cells_left_out += touches_curve(t) ? 1 : 0;
      const double a = std::sqrt(uniform());
      probes_.push_back({t, 1 - a, a * uniform(), true});
      add_lattice(t, mesh_.triangles.size() < 20000 ? 6 : 2);
      if (probes_.size() > 30000) flush();
    }
    flush();
    for (const std::size_t t : worst_triangles_) add_lattice(t, 48);
    flush();
    return errors_;
  }

 private:
  struct Probe {
    std::size_t triangle;
    double a, b;  // The weights of its first two corners.
    bool random = false;
  };

  bool touches_curve(std::size_t t) const {
    return std::ranges::any_of(mesh_.triangles[t], [&](std::size_t node) { return bool(mesh_.on_curve[node]); });
  }

  void add_lattice(std::size_t t, int parts) {
    for (int a = 0; a < parts; ++a) {
      for (int b = a == 0 ? 1 : 0; b < parts && a + b <= parts; ++b)
        probes_.push_back({t, double(a) / parts, double(b) / parts});
    }
  }

  void flush() {
    std::vector<Node> mixed;
    Vector rho;
    Vector u;
    for (const Probe& probe : probes_) {
      const auto& [a, b, c] = mesh_.triangles[probe.triangle];
      Node& at = mixed.emplace_back();
      for (std::size_t k = 0; k < at.size(); ++k)
        at[k] = probe.a * nodes_[a][k] + probe.b * nodes_[b][k] + (1 - probe.a - probe.b) * nodes_[c][k];
      rho.push_back(at[0]);
      u.push_back(at[1]);
    }
    const Result exact = request_.fluid.eval(Inputs::rho_u, rho, u, {P::s, P::T, P::p, P::w},
                                             {.extrapolate = true, .threads = request_.options.threads});
    for (std::size_t n = 0; n < probes_.size(); ++n) {
      const auto found = rebuild(mixed[n]);
      for (std::size_t c = 0; c < (touches_curve(probes_[n].triangle) ? 3U : 4U) && has_answer(exact.status[n]); ++c) {
        const double error =
            std::abs(found[c] - exact.columns[c][n]) / std::max(std::abs(exact.columns[c][n]), c == 0 ? s_floor_ : 0);
        if (errors_.fields[c].record(error, {rho[n], u[n]}, probes_[n].random))
          worst_triangles_[c] = probes_[n].triangle;
      }
    }
    probes_.clear();
  }

  const Request& request_;
  const IsochoreMesh& mesh_;
  const std::vector<Node>& nodes_;
  double s_floor_ = 0;
  Errors errors_;
  std::array<std::size_t, 4> worst_triangles_{};
  std::vector<Probe> probes_;
};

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

}  // namespace

Table make_su2_table(const Request& request) {
  Table table;
  IsochoreMesh mesh;
  Nodes nodes;
  table.axes = choose_counts(request, mesh_axes(request), [&](const Axes& axes) {
    mesh = make_isochore_mesh(request, axes);
    if (mesh.triangles.empty()) throw InputError("the mesh has no triangle; use more points");
    nodes = evaluate_nodes(request, mesh);
    return table.errors = MeshMeter(request, mesh, nodes.values).run();
  });

  // SU2 starts its iterations from an ideal gas with e = cv T, and its residuals are relative to h and s.
  const auto [least_u, most_u] = std::ranges::minmax(mesh.u);
  const double least_s = std::ranges::min(nodes.values, {}, [](const Node& node) { return node[2]; })[2];
  const double e_offset =
      1e3 * std::ceil(std::max(nodes.cv_T - (least_u + most_u) / 2, 0.1 * nodes.cv_T - least_u) / 1e3);
  const double s_offset = 1e2 * std::ceil(std::max(1e3 - least_s, 0.0) / 1e2);
  auto out = std::make_shared<Su2File>(Su2File{{}, mesh.triangles, mesh.hull});
  for (std::size_t k = 0; k < variable_count; ++k) {
    Vector values;
    for (const Node& node : nodes.values) values.push_back(node[k] + (k == 1 ? e_offset : k == 2 ? s_offset : 0));
    out->fields.add({variable_names[k], "", false, ""}, values);
  }
  const std::string offsets = fmt::format("Energy = u + {} J/kg, s = entropy + {} J/(kg K)", e_offset, s_offset);
  table.summary = fmt::format("{} nodes in rho and u, {} two-phase, {} extrapolated; {} triangles; {}", mesh.T.size(),
                              nodes.two_phase, nodes.extrapolated, mesh.triangles.size(), offsets);
  table.write = [out, offsets](io::OutputFile& file, const TableContext& context) {
    write_su2(file, *out, {context.title + "; " + offsets, context.run_tasks});
  };
  table.set_up = [offsets](const std::string& path) {
    return fmt::format(
        "% In the table, {}\nFLUID_MODEL= DATADRIVEN_FLUID\nINTERPOLATION_METHOD= LUT\nFILENAMES_INTERPOLATOR= ({})\n",
        offsets, path);
  };
  return table;
}

}  // namespace helmflash::lut
