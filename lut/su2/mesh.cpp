#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <helmflash/core/numerics/roots.hpp>
#include <helmflash/core/variables.hpp>
#include <helmflash/lut/errors/tasks.hpp>
#include <helmflash/lut/su2/mesh.hpp>

namespace helmflash::lut {
namespace {

using P = Property;

/// How far each row of the curve's double row is from it, relative to T.
constexpr double curve_gap = 1e-7;

/// In the dome p and T are not independent, and Newton's method in them would divide by noise. So (dT/de) is raised by
/// this share there, which leaves p, T, w and the slopes of p as they are.
constexpr double dome_stiffening = 0.1;

class Mesher {
 public:
  Mesher(const Request& request, const std::array<io::Axis, 2>& axes)
      : request_(request), fluid_(request.fluid), fixed_(fluid_.fixed_points()), axes_(axes) {}

  Su2Region run() {
    std::vector<std::size_t>& starts = mesh_.isochores;
    const Vector isochores = axes_[0].variable == P::T ? isochores_of_box() : axes_[1].nodes();
    const Vector curves = results_of(isochores.size(), request_.options.threads,
                                     [&](std::size_t k) { return saturation_T(isochores[k]); });
    for (std::size_t k = 0; k < isochores.size(); ++k) {
      add_isochore(isochores[k], curves[k]);
      if (T_.size() == starts.back()) continue;
      starts.push_back(T_.size());
      curve_T_.push_back(curves[k]);
    }
    if (starts.size() < 3) throw InputError("the axes enclose no state of " + fluid_.definition().name);
    mesh_.triangles.reserve(2 * T_.size());
    for (std::size_t k = 0; k + 1 < mesh_.isochore_count(); ++k) join(k);
    if (mesh_.triangles.empty()) throw InputError("the mesh has no triangle; use more points");
    evaluate();
    return std::move(region_);
  }

 private:
  double at(Inputs inputs, double x, double y, Property which) const {
    return value_at(fluid_, inputs, x, y, which, lenient_);
  }

  /// Logarithmic in the gas and nearly even in the liquid, with one at each corner of the region.
  Vector isochores_of_box() const {
    const auto& [T, p] = axes_;
    Vector isochores;
    for (const auto& [corner_T, corner_p] :
         {std::pair(T.last, p.first), {T.first, p.last}, {T.first, p.first}, {T.last, p.last}}) {
      const Result corner =
          fluid_.eval(Inputs::T_p, std::array{corner_T}, std::array{corner_p}, {P::rho}, request_.options);
      if (!has_answer(corner.status[0]))
        refuse_node(request_, fmt::format("T = {} K, p = {} Pa", corner_T, corner_p), corner.status[0]);
      isochores.push_back(corner.columns[0][0]);
    }
    const double low = isochores[0];
    const double high = isochores[1];
    for (const double Q : {0.0, 1.0}) {
      for (const double rho : {at(Inputs::p_Q, p.first, Q, P::rho), at(Inputs::p_Q, p.last, Q, P::rho),
                               at(Inputs::T_Q, T.first, Q, P::rho), at(Inputs::T_Q, T.last, Q, P::rho)}) {
        if (rho > low && rho < high) isochores.push_back(rho);
      }
    }
    const auto stretch = [&](double rho) { return std::log(rho) + 2 * std::pow(rho / fixed_.rho_critical, 2); };
    for (std::uint64_t i = 1; i + 1 < p.count; ++i) {
      const double target = std::lerp(stretch(low), stretch(high), double(i) / double(p.count - 1));
      isochores.push_back(
          numerics::bracketed_root([&](double rho) { return stretch(rho) - target; }, low, high).value_or(low));
    }
    std::ranges::sort(isochores);
    isochores.erase(
        std::unique(isochores.begin(), isochores.end(), [](double a, double b) { return b < a * (1 + 1e-9); }),
        isochores.end());
    return isochores;
  }

  /// The part of [low, high] in which `which` stays within its bounds along the isochore, where it rises.
  void narrow(double rho, Property which, double least, double most, double& low, double& high) const {
    const auto crossing = [&](double bound, double fallback) {
      const double T = at(which == P::p ? Inputs::rho_p : Inputs::rho_u, rho, bound, P::T);
      return std::isnan(T) ? fallback : T;
    };
    const double at_low = at(Inputs::T_rho, low, rho, which);
    if (at_low < least) low = crossing(least, HUGE_VAL);
    high = at_low <= most * (1 + std::copysign(1e-9, most)) ? std::min(high, crossing(most, high)) : -HUGE_VAL;
  }

  double saturation_T(double rho) const {
    const auto excess = [&](double T) {
      return std::log(at(Inputs::T_Q, T, rho > fixed_.rho_critical ? 0 : 1, P::rho) / rho);
    };
    return numerics::bracketed_root(excess, fixed_.T_triple, fixed_.T_critical).value_or(0);
  }

  void add_isochore(double rho, double curve) {
    const FluidDefinition& definition = fluid_.definition();
    const bool by_T = axes_[0].variable == P::T;
    double low = by_T ? axes_[0].first : definition.T_triple;
    double high = by_T ? axes_[0].last : definition.T_max;
    const double span = high - low;
    narrow(rho, P::p, by_T ? axes_[1].first : 0, by_T ? axes_[1].last : definition.p_max, low, high);
    if (!by_T && low <= high) narrow(rho, P::u, axes_[0].first, axes_[0].last, low, high);
    if (high < low * (1 - 1e-8)) return;

    const auto add = [&](double T) {
      T_.push_back(T);
      rho_.push_back(rho);
      region_.on_curve.push_back(std::abs(T / curve - 1) < 20 * curve_gap);
    };
    const auto add_run = [&](double from, double to) {
      const int steps =
          to < from * (1 + 1e-8)
              ? 0
              : int(std::ceil(double(axes_[0].count - 1) * (to - from) / (by_T ? span : high - low) - 1e-9));
      for (int i = 0; i <= steps; ++i) add(i == 0 ? from : std::lerp(from, to, double(i) / steps));
    };
    if (curve * (1 - curve_gap) > low) add_run(low, std::min(curve * (1 - curve_gap), high));
    if (curve * (1 + curve_gap) < high || !(curve * (1 - curve_gap) > low))
      add_run(std::min(std::max(curve * (1 + curve_gap), low), high), high);
  }

  /// The nodes of an isochore just below and just above the curve; its nearer end if it does not cross.
  std::array<std::size_t, 2> curve_nodes(std::size_t isochore) const {
    const std::size_t begin = mesh_.isochores[isochore], end = mesh_.isochores[isochore + 1];
    std::size_t above = begin;
    while (above < end && T_[above] < curve_T_[isochore]) ++above;
    return {above == begin ? begin : above - 1, std::min(above, end - 1)};
  }

  /// An isochore with the next.
  void join(std::size_t k) {
    const auto is_colder = [&](std::size_t a, std::size_t b) { return T_[a] <= T_[b]; };
    const auto [left_below, left_above] = curve_nodes(k);
    const auto [right_below, right_above] = curve_nodes(k + 1);
    const std::vector<std::size_t>& starts = mesh_.isochores;
    mesh_.zip(starts[k], left_below, starts[k + 1], right_below, is_colder);
    mesh_.zip(left_below, left_above, right_below, right_above, is_colder);
    mesh_.zip(left_above, starts[k + 1] - 1, right_above, starts[k + 2] - 1, is_colder);
    mesh_.strips.push_back(mesh_.triangles.size());
  }

  void evaluate() {
    mesh_.nodes.resize(T_.size());
    const std::size_t tasks = (T_.size() + nodes_per_task - 1) / nodes_per_task;
    for (const Part& part : results_of(tasks, request_.options.threads,
                                       [&](std::size_t task) { return evaluate(task * nodes_per_task); })) {
      region_.in_dome.insert(region_.in_dome.end(), part.in_dome.begin(), part.in_dome.end());
      region_.two_phase += std::size_t(std::ranges::count(part.in_dome, true));
      region_.extrapolated += part.extrapolated;
    }
  }

  static constexpr std::size_t nodes_per_task = 2048;
  struct Part {
    std::vector<bool> in_dome;
    std::size_t extrapolated = 0;
  };

  Part evaluate(std::size_t first) {
    const std::size_t count = std::min(nodes_per_task, T_.size() - first);
    // Nodes on the range's edge were solved for, and may pass it by rounding.
    Options options = request_.options;
    options.extrapolate = true;
    const Result states = fluid_.eval(
        Inputs::T_rho, {&T_[first], count}, {&rho_[first], count},
        {P::p, P::u, P::s, P::cv, partial(P::p, P::T, P::rho), partial(P::p, P::rho, P::T), P::phase}, options);
    Part part;
    for (std::size_t i = 0; i < count; ++i) {
      const auto of = [&](std::size_t column) { return states.columns[column][i]; };
      const double T = T_[first + i], rho = rho_[first + i], p = of(0), cv = of(3), p_T = of(4);
      const Status status = states.status[i] == Status::extrapolated && !request_.options.extrapolate
                                ? fluid_.eval(Inputs::T_p, std::array{T}, std::array{p * (1 - 1e-8)}, {}).status[0]
                                : states.status[i];
      if (!has_answer(status)) refuse_node(request_, fmt::format("T = {} K, rho = {} kg/m3", T, rho), status);
      const bool two_phase = of(6) >= double(Phase::two_phase);
      const double heating = (T * p_T - p) / (rho * rho * cv);  // (dT/drho) at constant e
      mesh_.nodes[first + i] = node_of({.rho = rho,
                                        .e = of(1),
                                        .s = of(2),
                                        .T = T,
                                        .p = p,
                                        .T_e = (two_phase ? 1 + dome_stiffening : 1) / cv,
                                        .p_e = p_T / cv,
                                        .p_r = of(5) + p_T * heating});
      part.in_dome.push_back(two_phase);
      part.extrapolated += status == Status::extrapolated ? 1 : 0;
    }
    return part;
  }

  const Request& request_;
  const Fluid& fluid_;
  const FixedPoints fixed_;
  const std::array<io::Axis, 2>& axes_;
  const Options lenient_{.extrapolate = true};
  Su2Region region_;
  IsochoreMesh& mesh_ = region_.mesh;
  Vector T_, rho_;  ///< Of each node.
  Vector curve_T_;  ///< Of each isochore.
};

}  // namespace

Su2Region make_su2_region(const Request& request, const std::array<io::Axis, 2>& axes) {
  return Mesher(request, axes).run();
}

}  // namespace helmflash::lut
