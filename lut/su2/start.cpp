#include <helmflash/core/variables.hpp>
#include <helmflash/lut/errors/tasks.hpp>
#include <helmflash/lut/su2/box.hpp>
#include <helmflash/lut/su2/start.hpp>

namespace helmflash::lut {
namespace {

using P = Property;

/// The operating point first. Then gases that are thinner and hotter than any state of the table, from which the
/// density only has to rise; they differ in where 8.1 starts for a given s.
std::vector<Su2Start> starts_to_try(const IsochoreMesh& mesh, const OperatingPoint& point, double rho, double e) {
  double cv = 0, hottest = 0;
  for (const Su2Node& node : mesh.nodes) {
    cv = std::max(cv, node.e * node.s_e);
    hottest = std::max(hottest, 1 / node.s_e);
  }
  const double R = cv / 3;
  return {{.R = point.p / (rho * point.T), .cv = e / point.T, .rho = rho, .T = point.T},
          {.R = R, .cv = cv, .rho = mesh.nodes.front().rho / 3, .T = hottest},
          {.R = R, .cv = cv, .rho = rho, .T = (e + point.p / rho) / (cv + R)}};
}

}  // namespace

std::vector<Su2Trial> make_su2_trials(const Request& request, const std::array<io::Axis, 2>& axes,
                                      const OperatingPoint& point, double e_offset, std::size_t count) {
  const Fluid& fluid = request.fluid;
  const bool by_T = axes[0].variable == P::T;
  Uniform uniform(count);
  Vector x{by_T ? point.T : value_at(fluid, Inputs::T_p, point.T, point.p, P::rho, request.options)};
  Vector y{by_T ? point.p : value_at(fluid, Inputs::T_p, point.T, point.p, P::u, request.options)};
  while (x.size() < count) {
    const double first = uniform();
    const std::array at = place_on(axes, first, uniform());
    x.push_back(at[by_T ? 0 : 1]);
    y.push_back(at[by_T ? 1 : 0]);
  }
  const Result states =
      fluid.eval(by_T ? Inputs::T_p : Inputs::rho_u, x, y, {P::p, P::T, P::rho, P::u, P::s, P::Q}, request.options);
  Vector total_p = states[P::p];
  for (double& p : total_p) p *= 1 + uniform() / 2;
  const Result total = fluid.eval(Inputs::p_s, total_p, states[P::s], {P::p, P::T, P::rho, P::u}, request.options);
  std::vector<Su2Trial> trials;
  for (std::size_t i = 0; i < count; ++i) {
    if (!has_answer(states.status[i]) || !std::isnan(states[P::Q][i])) continue;
    const bool in_table =
        std::ranges::all_of(axes, [&](const io::Axis& axis) { return total[axis.variable][i] <= axis.last; });
    const auto place = [&](const Result& of) { return std::array{of[P::rho][i], of[P::u][i] + e_offset}; };
    trials.push_back({states[P::p][i], states[P::T][i], place(states), place(in_table ? total : states)});
  }
  // Neighbours in turn, so that the table stays in the cache.
  if (!trials.empty()) std::ranges::sort(trials.begin() + 1, trials.end(), {}, &Su2Trial::at);
  return trials;
}

Su2Iteration choose_su2_iteration(const Request& request, const Su2Region& region, const std::array<io::Axis, 2>& axes,
                                  const OperatingPoint& point, double e_offset) {
  const auto at = [&](P which) {
    return value_at(request.fluid, Inputs::T_p, point.T, point.p, which, request.options);
  };
  const std::vector<Su2Start> starts = starts_to_try(region.mesh, point, at(P::rho), at(P::u) + e_offset);
  const std::vector<Su2Trial> trials = make_su2_trials(request, axes, point, e_offset, 3000);
  Su2Iteration best;
  std::size_t fewest = SIZE_MAX;
  for (std::size_t start = 0; start < starts.size(); ++start) {
    const auto box = std::make_shared<const IsochoreMesh>(fill_box(region, starts[start]));
    for (const double relaxation : {1.0, 0.8, 0.6}) {
      std::size_t failed = 0;
      for (const Replay& replay : replay_su2(*box, relaxation, trials, request.options.threads)) {
        const bool misses_point = replay.failed > 0 && replay.first_failure == std::array{trials[0].p, trials[0].T};
        failed += replay.failed + (misses_point ? trials.size() : 0);
      }
      if (failed < fewest) fewest = failed, best = {box, relaxation, start == 0};
      if (failed == 0) return best;
    }
  }
  return best;
}

}  // namespace helmflash::lut
