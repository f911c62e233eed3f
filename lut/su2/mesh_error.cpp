#include <helmflash/lut/errors/tasks.hpp>
#include <helmflash/lut/su2/mesh_error.hpp>

namespace helmflash::lut {
namespace {

class MeshError {
 public:
  MeshError(const Request& request, const Su2Region& region) : request_(request), region_(region), mesh_(region.mesh) {
    blank_.variables = {Property::rho, Property::u};
    blank_.fields = {{"s"}, {"T"}, {"p"}, {"w"}};
    blank_.left_out_reason = "touch the saturation curve, where w jumps, and are not counted for w";
    const auto [low, high] = std::ranges::minmax(mesh_.nodes, {}, &Su2Node::s);
    s_floor_ = (high.s - low.s) / 10;
  }

  Errors run() const {
    Errors errors = blank_;
    const std::size_t tasks = (mesh_.triangles.size() + triangles_per_task - 1) / triangles_per_task;
    for (const Errors& part : results_of(tasks, request_.options.threads, [&](std::size_t i) { return survey(i); }))
      errors.add(part);
    std::vector<Probe> probes;
    for (const FieldError& field : errors.fields) {
      const std::size_t first = field.worst_cell - std::min<std::size_t>(field.worst_cell, 2);
      for (std::size_t t = first; t < std::min(field.worst_cell + 3, mesh_.triangles.size()); ++t)
        add_lattice(t, 48, probes);
    }
    check(probes, errors);
    return errors;
  }

 private:
  static constexpr std::size_t triangles_per_task = 512;

  struct Probe {
    std::size_t triangle;
    double a, b;  // The weights of its first two corners.
    bool random = false;
  };

  Errors survey(std::size_t task) const {
    const std::size_t count = mesh_.triangles.size();
    const std::size_t random_every = 1 + count / 100000;
    Errors part = blank_;
    Uniform uniform(count + task);
    std::vector<Probe> probes;
    for (std::size_t t = task * triangles_per_task; t < std::min(count, (task + 1) * triangles_per_task); ++t) {
      ++part.cells;
      part.cells_left_out += touches_curve(t) ? 1 : 0;
      if (t % random_every == task % random_every) {
        const double a = std::sqrt(uniform());
        probes.push_back({t, 1 - a, a * uniform(), true});
      }
      count < 20000 ? add_lattice(t, 6, probes) : add_own_edges(t, probes);
    }
    check(probes, part);
    return part;
  }

  bool touches_curve(std::size_t t) const {
    return region_.two_phase > 0 &&
           std::ranges::any_of(mesh_.triangles[t], [&](std::size_t node) { return bool(region_.on_curve[node]); });
  }

  static void add_lattice(std::size_t t, int parts, std::vector<Probe>& probes) {
    for (int a = 0; a < parts; ++a) {
      for (int b = a == 0 ? 1 : 0; b < parts && a + b <= parts; ++b)
        probes.push_back({t, double(a) / parts, double(b) / parts});
    }
  }

  /// The middles of the edges that no later triangle has as its floor or its left side.
  void add_own_edges(std::size_t t, std::vector<Probe>& probes) const {
    const auto rho = [&](std::size_t triangle, std::size_t corner) {
      return mesh_.nodes[mesh_.triangles[triangle][corner]].rho;
    };
    const bool is_top = t + 1 == mesh_.triangles.size() || rho(t + 1, 0) != rho(t, 0);
    if (is_top || rho(t, 1) == mesh_.nodes.back().rho || touches_curve(t)) return add_lattice(t, 2, probes);
    // As in a fine grid, neighbours take turns.
    if (request_.tolerance == 0 && mesh_.triangles.size() > 500000 && t % 3 != 0) return;
    probes.push_back({t, 0.5, 0.5});
    if (rho(t, 2) == rho(t, 0)) probes.push_back({t, 0.5, 0});
  }

  void check(const std::vector<Probe>& probes, Errors& errors) const {
    std::vector<std::array<double, 4>> found(probes.size());
    Vector rho(probes.size());
    Vector u(probes.size());
    for (std::size_t n = 0; n < probes.size(); ++n) {
      const auto& [a, b, c] = mesh_.triangles[probes[n].triangle];
      const Su2State at = state_of(mixed(mesh_.nodes[a], mesh_.nodes[b], mesh_.nodes[c], probes[n].a, probes[n].b));
      found[n] = {at.s, at.T, at.p, at.w()};
      rho[n] = at.rho;
      u[n] = at.e;
    }
    const Result exact =
        request_.fluid.eval(Inputs::rho_u, rho, u, {Property::s, Property::T, Property::p, Property::w},
                            {.extrapolate = true, .threads = request_.options.threads});
    for (std::size_t n = 0; n < probes.size(); ++n) {
      const std::size_t fields = !has_answer(exact.status[n]) ? 0 : touches_curve(probes[n].triangle) ? 3 : 4;
      for (std::size_t c = 0; c < fields; ++c) {
        const double truth = exact.columns[c][n];
        errors.fields[c].record(std::abs(found[n][c] - truth) / std::max(std::abs(truth), c == 0 ? s_floor_ : 0),
                                {rho[n], u[n]}, probes[n].random, probes[n].triangle);
      }
    }
  }

  const Request& request_;
  const Su2Region& region_;
  const IsochoreMesh& mesh_;
  double s_floor_ = 0;
  Errors blank_;
};

}  // namespace

Errors measure_su2(const Request& request, const Su2Region& region) { return MeshError(request, region).run(); }

}  // namespace helmflash::lut
