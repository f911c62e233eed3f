#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <helmflash/core/reference/roots.hpp>
#include <helmflash/core/variables.hpp>
#include <helmflash/lut/su2/mesh.hpp>
#include <numeric>

namespace helmflash::lut {
namespace {

using P = Property;

/// How far each row of the curve's double row is from it, relative to T.
constexpr double curve_gap = 1e-7;

class Mesher {
 public:
  Mesher(const Request& request, const std::array<io::Axis, 2>& axes)
      : request_(request), fluid_(request.fluid), fixed_(fluid_.fixed_points()), axes_(axes) {}

  IsochoreMesh run() {
    std::vector<std::size_t> starts{0};
    for (const double rho : axes_[0].variable == P::T ? isochores_of_box() : axes_[1].nodes()) {
      add_isochore(rho);
      if (mesh_.T.size() > starts.back()) starts.push_back(mesh_.T.size());
    }
    if (starts.size() < 3) throw InputError("the axes enclose no state of " + fluid_.definition().name);
    mesh_.u = fluid_.eval(Inputs::T_rho, mesh_.T, mesh_.rho, {P::u}, lenient_).columns[0];
    for (std::size_t k = 0; k + 1 < starts.size(); ++k) {
      if (k + 2 < starts.size()) join(starts[k], starts[k + 1], starts[k + 2]);
      for (std::size_t node = starts[k]; node < starts[k + 1]; ++node) {
        if (k == 0 || k + 2 == starts.size() || node == starts[k] || node + 1 == starts[k + 1])
          mesh_.hull.push_back(node);
      }
    }
    return mesh_;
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
        refuse_node(fluid_, fmt::format("T = {} K, p = {} Pa", corner_T, corner_p), corner.status[0]);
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
          reference::bracketed_root([&](double rho) { return stretch(rho) - target; }, low, high).value_or(low));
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
    return reference::bracketed_root(excess, fixed_.T_triple, fixed_.T_critical).value_or(0);
  }

  void add_isochore(double rho) {
    const FluidDefinition& definition = fluid_.definition();
    const bool by_T = axes_[0].variable == P::T;
    double low = by_T ? axes_[0].first : definition.T_triple;
    double high = by_T ? axes_[0].last : definition.T_max;
    const double span = high - low;
    narrow(rho, P::p, by_T ? axes_[1].first : 0, by_T ? axes_[1].last : definition.p_max, low, high);
    if (!by_T && low <= high) narrow(rho, P::u, axes_[0].first, axes_[0].last, low, high);
    if (high < low * (1 - 1e-8)) return;

    const double curve = saturation_T(rho);
    const auto add = [&](double T) {
      mesh_.T.push_back(T);
      mesh_.rho.push_back(rho);
      mesh_.on_curve.push_back(std::abs(T / curve - 1) < 20 * curve_gap);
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

  /// Triangulates between two isochores, from nodes (left, right) up to (left_end, right_end).
  void zip(std::size_t left, std::size_t left_end, std::size_t right, std::size_t right_end) {
    while (left < left_end || right < right_end) {
      const bool step_left = right == right_end || (left < left_end && mesh_.T[left + 1] <= mesh_.T[right + 1]);
      mesh_.triangles.push_back({left, right, step_left ? left + 1 : right + 1});
      ++(step_left ? left : right);
    }
  }

  /// The nodes of an isochore just below and just above the curve; its nearer end if it does not cross.
  std::array<std::size_t, 2> curve_nodes(std::size_t begin, std::size_t end) const {
    const double curve = saturation_T(mesh_.rho[begin]);
    std::size_t above = begin;
    while (above < end && mesh_.T[above] < curve) ++above;
    return {above == begin ? begin : above - 1, std::min(above, end - 1)};
  }

  void join(std::size_t left, std::size_t right, std::size_t end) {
    const auto [left_below, left_above] = curve_nodes(left, right);
    const auto [right_below, right_above] = curve_nodes(right, end);
    zip(left, left_below, right, right_below);
    zip(left_below, left_above, right_below, right_above);
    zip(left_above, right - 1, right_above, end - 1);
  }

  const Request& request_;
  const Fluid& fluid_;
  const FixedPoints fixed_;
  const std::array<io::Axis, 2>& axes_;
  const Options lenient_{.extrapolate = true};
  IsochoreMesh mesh_;
};

}  // namespace

IsochoreMesh make_isochore_mesh(const Request& request, const std::array<io::Axis, 2>& axes) {
  return Mesher(request, axes).run();
}

}  // namespace helmflash::lut
