#include <helmflash/lut/su2/box.hpp>
#include <helmflash/lut/su2/padding_nodes.hpp>
#include <span>

namespace helmflash::lut {
namespace {

/// How far the padding nodes lie below and above an isochore's own, in units of the least cv T. The box's edges follow.
constexpr std::array padding_rows{0.01, 0.03, 0.08, 0.16, 0.27, 0.4, 0.6, 0.9, 1.4, 2.2, 4.0, 8.0, 16.0, 32.0, 64.0};

/// Steps from a soft state overshoot by far, and from beyond the box SU2 comes back too slowly.
constexpr double centre_over_densest = 1000;
constexpr double edge_over_thinnest = 1e4;

/// From 1 to `last`, in steps that grow from a hundredth to three tenths.
Vector widening_ratios(double last) {
  Vector ratios;
  double ratio = 1;
  for (double step = 0.01; (ratio *= 1 + step) * 1.1 < last; step = std::min(2 * step, 0.3)) ratios.push_back(ratio);
  ratios.push_back(last);
  return ratios;
}

class BoxFiller {
 public:
  BoxFiller(const Su2Region& region, const Su2Start& start)
      : region_(region.mesh),
        in_dome_(region.in_dome),
        padding_(region.mesh),
        start_(start),
        rho_centre_(centre_over_densest * region_.nodes.back().rho),
        T_centre_(start.T * std::pow(rho_centre_ / start.rho, start.R / start.cv)) {}

  IsochoreMesh run() {
    const double thin = region_.nodes.front().rho, dense = region_.nodes.back().rho;
    const Vector ratios = widening_ratios(edge_over_thinnest);
    for (auto ratio = ratios.rbegin(); ratio != ratios.rend(); ++ratio)
      add_padding(0, &PaddingNodes::thinned, thin / *ratio);
    const std::size_t first_own = cores_.size();
    for (std::size_t k = 0; k < region_.isochore_count(); ++k) cores_.push_back(own_nodes(k));
    const std::size_t last = region_.isochore_count() - 1;
    // The centre lies in a narrow strip of its own.
    for (const double ratio : widening_ratios(0.998 * rho_centre_ / dense))
      add_padding(last, &PaddingNodes::compressed, ratio * dense);
    const std::size_t centre = cores_.size();
    for (const double ratio : {0.999, 1.001, 1.002, 1.2, 1.45, 1.7})
      add_padding(last, &PaddingNodes::compressed, ratio * rho_centre_);
    add_padding(last, &PaddingNodes::compressed, 2 * rho_centre_ - cores_[0][0].rho);

    const double e_centre = start_.cv * T_centre_;
    double reach = 0;
    for (const auto& core : cores_) reach = std::max({reach, e_centre - core.front().e, core.back().e - e_centre});
    reach += (padding_rows.back() + 1) * padding_.unit();
    box_.nodes.reserve(region_.nodes.size() + cores_.size() * (2 * padding_rows.size() + 18));
    box_.triangles.reserve(2 * box_.nodes.capacity());
    for (std::size_t k = 0; k < cores_.size(); ++k) {
      const bool from_dome = k - first_own <= last && in_dome_[region_.isochores[k - first_own]];
      add_isochore(cores_[k], from_dome, e_centre - reach, e_centre + reach);
    }
    for (std::size_t i = box_.isochores[centre]; i < box_.isochores[centre + 2]; ++i) make_ideal(box_.nodes[i]);
    for (std::size_t i = 0; i < box_.isochores[1]; ++i)
      box_.nodes[i] = node_of(padding_.softened(state_of(box_.nodes[i])));
    for (std::size_t k = 0; k + 1 < cores_.size(); ++k) join(k, k - first_own);
    return std::move(box_);
  }

 private:
  std::span<const Su2Node> own_nodes(std::size_t k) const {
    return std::span(region_.nodes).subspan(region_.isochores[k], region_.isochores[k + 1] - region_.isochores[k]);
  }

  /// A few of an outermost isochore's nodes, moved to another density.
  template <class Move>
  void add_padding(std::size_t isochore, const Move& move, double rho) {
    const auto edge = own_nodes(isochore);
    const std::size_t steps = std::min<std::size_t>(edge.size() - 1, 15);
    std::vector<Su2Node>& nodes = padding_nodes_.emplace_back();
    for (std::size_t i = 0; i <= steps; ++i) {
      const Su2Node node = node_of((padding_.*move)(state_of(edge[i == 0 ? 0 : i * (edge.size() - 1) / steps]), rho));
      if (nodes.empty() || node.e > nodes.back().e) nodes.push_back(node);
    }
    cores_.emplace_back(nodes);
  }

  void add_isochore(std::span<const Su2Node> core, bool from_dome, double e_low, double e_high) {
    const auto row = [&](const Su2Node& from, double place) {
      return node_of(padding_.heated(state_of(from), place, from_dome));
    };
    const auto at_edge = [](Su2Node node, double e) { return node.e = e, node; };
    box_.nodes.push_back(at_edge(row(core.front(), -padding_rows.back()), e_low));
    for (std::size_t k = padding_rows.size(); k-- > 0;) box_.nodes.push_back(row(core.front(), -padding_rows[k]));
    box_.nodes.insert(box_.nodes.end(), core.begin(), core.end());
    for (const double place : padding_rows) box_.nodes.push_back(row(core.back(), place));
    box_.nodes.push_back(at_edge(box_.nodes.back(), e_high));
    box_.isochores.push_back(box_.nodes.size());
  }

  void make_ideal(Su2Node& node) const {
    Su2State state = state_of(node);
    state.T = T_centre_;
    state.p_r = start_.R * T_centre_;
    state.p = state.rho * state.p_r;
    state.T_e = 1 / start_.cv;
    state.p_e = state.rho * start_.R / start_.cv;
    node = node_of(state);
  }

  /// An isochore with the next. `strip` is its number in the region, if it has one.
  void join(std::size_t k, std::size_t strip) {
    const std::size_t left = box_.isochores[k], right = box_.isochores[k + 1], end = box_.isochores[k + 2];
    const auto zip = [&](std::size_t from, std::size_t to, std::size_t right_from, std::size_t right_to) {
      box_.zip(from, to, right_from, right_to, [&](std::size_t a, std::size_t b) {
        return (a - from) * (right_to - right_from) <= (b - right_from) * (to - from);
      });
    };
    constexpr std::size_t below = padding_rows.size() + 1, above = padding_rows.size() + 2;
    zip(left, left + below, right, right + below);
    if (strip < region_.isochore_count() - 1) {
      const std::size_t own_right = region_.isochores[strip + 1];
      const auto moved = [&](std::size_t node) {
        return std::uint32_t(below +
                             (node < own_right ? left + node - region_.isochores[strip] : right + node - own_right));
      };
      for (std::size_t t = region_.strips[strip]; t < region_.strips[strip + 1]; ++t) {
        const auto& [a, b, c] = region_.triangles[t];
        box_.triangles.push_back({moved(a), moved(b), moved(c)});
      }
    } else {
      zip(left + below, right - above, right + below, end - above);
    }
    zip(right - above, right - 1, end - above, end - 1);
    box_.strips.push_back(box_.triangles.size());
  }

  const IsochoreMesh& region_;
  const std::vector<bool>& in_dome_;
  PaddingNodes padding_;
  Su2Start start_;
  double rho_centre_, T_centre_;
  std::vector<std::vector<Su2Node>> padding_nodes_;
  std::vector<std::span<const Su2Node>> cores_;  ///< Each isochore's nodes, before the rows below and above.
  IsochoreMesh box_;
};

}  // namespace

IsochoreMesh fill_box(const Su2Region& region, const Su2Start& start) { return BoxFiller(region, start).run(); }

}  // namespace helmflash::lut
