// After CDataDrivenFluid, in SU2 8.1.0 and 8.3.0.
#include <fmt/format.h>

#include <helmflash/lut/errors/tasks.hpp>
#include <helmflash/lut/su2/replay.hpp>
#include <span>

namespace helmflash::lut {
namespace {

class MeshLookup {
 public:
  explicit MeshLookup(const IsochoreMesh& box) : box_(box) {
    for (std::size_t k = 0; k < box.isochore_count(); ++k) rho_.push_back(box.nodes[box.isochores[k]].rho);
  }

  const Su2Node& low() const { return box_.nodes.front(); }
  const Su2Node& high() const { return box_.nodes.back(); }

  /// A place beyond the box is taken to its edge. Newton's steps grow short, so the search starts from the last place.
  Su2Node operator()(double rho, double e) {
    rho = std::clamp(rho, low().rho, high().rho);
    e = std::clamp(e, low().e, high().e);
    if (rho < rho_[strip_] || rho > rho_[strip_ + 1])
      strip_ = std::size_t(std::upper_bound(rho_.begin() + 1, rho_.end() - 1, rho) - rho_.begin() - 1);
    const double t = (rho - rho_[strip_]) / (rho_[strip_ + 1] - rho_[strip_]);
    const auto floor_of = [&](const IsochoreMesh::Triangle& triangle) {
      return (1 - t) * box_.nodes[triangle[0]].e + t * box_.nodes[triangle[1]].e;
    };
    const std::span triangles(&box_.triangles[box_.strips[strip_]], box_.strips[strip_ + 1] - box_.strips[strip_]);
    const auto is_below = [&](const IsochoreMesh::Triangle& triangle) { return floor_of(triangle) < e; };
    std::size_t low = std::min(height_, triangles.size() - 1), high = low + 1;
    for (std::size_t step = 1; low > 0 && !is_below(triangles[low]); step *= 4) high = low, low -= std::min(step, low);
    for (std::size_t step = 1; high < triangles.size() && is_below(triangles[high]); step *= 4)
      low = high, high = std::min(high + step, triangles.size());
    height_ = std::size_t(std::partition_point(triangles.data() + low + 1, triangles.data() + high, is_below) -
                          triangles.data()) -
              1;
    const auto& [a, b, c] = triangles[height_];
    const Su2Node &left = box_.nodes[a], &right = box_.nodes[b], &top = box_.nodes[c];
    const bool on_left = top.rho == left.rho;
    const double rise = (e - floor_of(triangles[height_])) / (top.e - (on_left ? left : right).e);
    return mixed(left, right, top, on_left ? 1 - t - rise : 1 - t, on_left ? t : t - rise);
  }

 private:
  const IsochoreMesh& box_;
  Vector rho_;
  std::size_t strip_ = 0, height_ = 0;  ///< The last triangle's strip, and its number there.
};

/// A quantity that an inversion is given, with its slopes.
struct Given {
  double value, by_rho, by_e;
};

Given given(Property which, const Su2State& at) {
  const double square = at.rho * at.rho;
  switch (which) {
    case Property::p: return {at.p, at.p_r, at.p_e};
    case Property::T: return {at.T, at.T_r(), at.T_e};
    case Property::h: return {at.h(), at.p_r / at.rho - at.p / square, 1 + at.p_e / at.rho};
    case Property::s: return {at.s, -at.p / (square * at.T), 1 / at.T};
    default: return {at.rho, 1, 0};
  }
}

constexpr std::array<std::array<Property, 2>, 5> su2_inversions{{{Property::p, Property::T},
                                                                 {Property::p, Property::rho},
                                                                 {Property::T, Property::rho},
                                                                 {Property::h, Property::s},
                                                                 {Property::p, Property::s}}};

class DataDrivenFluid {
 public:
  DataDrivenFluid(MeshLookup& table, bool is_8_1, double relaxation)
      : table_(table),
        is_8_1_(is_8_1),
        relaxation_(relaxation),
        centre_(state((table.low().rho + table.high().rho) / 2, (table.low().e + table.high().e) / 2)),
        R_(centre_.p / (centre_.rho * centre_.T)),
        cv_(is_8_1 ? centre_.e / centre_.T : 1 / centre_.T_e) {}

  bool finds(std::array<Property, 2> pair, const Su2Trial& trial) const {
    const Su2State wanted = state(trial.at[0], trial.at[1]);
    auto [rho, e] = start(pair, wanted, trial);
    const double first = given(pair[0], wanted).value, second = given(pair[1], wanted).value;
    for (int step = 0; step < max_steps; ++step) {
      if (!std::isfinite(rho + e)) return false;
      const Su2State at = state(rho, e);
      if (std::abs(at.rho / wanted.rho - 1) < 1e-6 && std::abs(at.e - wanted.e) < 1e-6 * wanted.T / wanted.T_e)
        return true;
      if (pair[1] == Property::rho) e = at.e;
      const Given a = given(pair[0], at), b = given(pair[1], at);
      const double miss_a = a.value - first, miss_b = pair[1] == Property::rho ? 0 : b.value - second;
      if (std::abs(miss_a / a.value) < tolerance && std::abs(miss_b / b.value) < tolerance) break;
      const double scale = relaxation_ / (a.by_rho * b.by_e - a.by_e * b.by_rho);
      rho -= scale * (b.by_e * miss_a - a.by_e * miss_b);
      e -= scale * (a.by_rho * miss_b - b.by_rho * miss_a);
    }
    return false;
  }

 private:
  /// SU2 gives up after these in silence.
  static constexpr int max_steps = 50;
  static constexpr double tolerance = 1e-10;

  /// Beyond the box, 8.1 puts the edge's derivatives together with the rho and e that it was given.
  Su2State state(double rho, double e) const {
    Su2Node node = table_(rho, e);
    if (is_8_1_) node.rho = rho, node.e = e;
    return state_of(node);
  }

  std::array<double, 2> start(std::array<Property, 2> pair, const Su2State& wanted, const Su2Trial& trial) const {
    if (pair[1] == Property::T) return {wanted.p / (R_ * wanted.T), cv_ * wanted.T};
    if (pair[0] == Property::T) return {wanted.rho, cv_ * wanted.T};
    if (pair[1] == Property::rho)
      return {wanted.rho, std::clamp(cv_ * wanted.p / (R_ * wanted.rho), table_.low().e, table_.high().e)};
    if (!is_8_1_) return trial.upstream;
    const double exponent = (cv_ + R_) / R_;
    const bool by_h = pair[0] == Property::h;
    const double T = centre_.T * (by_h ? wanted.h() / centre_.h() : std::pow(wanted.p / centre_.p, 1 / exponent));
    return {(by_h ? centre_.p * std::pow(T / centre_.T, exponent) : wanted.p) / (R_ * T), cv_ * T};
  }

  MeshLookup& table_;
  bool is_8_1_;
  double relaxation_;
  Su2State centre_;
  double R_, cv_;
};

}  // namespace

std::vector<Replay> replay_su2(const IsochoreMesh& box, double relaxation, const std::vector<Su2Trial>& trials,
                               int threads) {
  return results_of(2 * su2_inversions.size(), threads, [&](std::size_t task) {
    const bool is_8_1 = task >= su2_inversions.size();
    const auto pair = su2_inversions[task % su2_inversions.size()];
    MeshLookup table(box);
    const DataDrivenFluid fluid(table, is_8_1, relaxation);
    Replay replay{fmt::format("({}, {}) in SU2 {}", name_of(pair[0]), name_of(pair[1]), is_8_1 ? "8.1" : "8.3")};
    for (const Su2Trial& trial : trials) replay.record(fluid.finds(pair, trial), trial.p, trial.T);
    return replay;
  });
}

}  // namespace helmflash::lut
