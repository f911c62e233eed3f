// A solver's interpolation of a rectangular table.
#pragma once

#include <algorithm>
#include <helmflash/lut/fields.hpp>

namespace helmflash::lut {

/// `bicubic` is MOOSE's: Hermite patches with central differences, one-sided on the edges.
enum class Scheme { bilinear, bicubic };

/// The nodes of one axis that a place depends on.
template <Scheme Kind>
struct Stencil {
  static constexpr std::size_t size = Kind == Scheme::bilinear ? 2 : 4;
  std::array<std::size_t, size> node;
  std::array<double, size> weight;
};

/// At a fraction t of a cell. With `Slope`, the weights give the derivative along the axis.
template <Scheme Kind, bool Slope = false>
[[gnu::always_inline]] inline Stencil<Kind> stencil_at(const std::vector<double>& x, std::size_t cell, double t) {
  const double width = x[cell + 1] - x[cell];
  if constexpr (Kind == Scheme::bilinear) {
    if (Slope) return {{cell, cell + 1}, {-1 / width, 1 / width}};
    // On an edge, the far node may have no value.
    return {{t == 1 ? cell + 1 : cell, t == 0 ? cell : cell + 1}, {1 - t, t}};
  } else {
    const std::size_t before = cell - (cell > 0 ? 1 : 0);
    const std::size_t after = std::min(cell + 2, x.size() - 1);
    const double rise = Slope ? 6 * t * (1 - t) / width : t * t * (3 - 2 * t);
    const double first = (Slope ? (1 - t) * (1 - 3 * t) : t * (1 - t) * (1 - t) * width) / (x[cell + 1] - x[before]);
    const double second = (Slope ? t * (3 * t - 2) : t * t * (t - 1) * width) / (x[after] - x[cell]);
    return {{before, cell, cell + 1, after}, {-first, (Slope ? 0 : 1) - rise - second, rise + first, second}};
  }
}

/// `width` is the length of the second, faster axis.
template <Scheme Kind>
[[gnu::always_inline]] inline double weighted_sum(const std::vector<double>& values, std::size_t width,
                                                  const Stencil<Kind>& slow, const Stencil<Kind>& fast) {
  double sum = 0;
#pragma GCC unroll 4
  for (std::size_t a = 0; a < slow.size; ++a) {
    const double* row = &values[slow.node[a] * width];
    double along = 0;
#pragma GCC unroll 4
    for (std::size_t b = 0; b < fast.size; ++b) along += fast.weight[b] * row[fast.node[b]];
    sum += slow.weight[a] * along;
  }
  return sum;
}

/// Any place on a grid. One beyond an edge is taken to that edge.
template <Scheme Kind>
class Lookup {
 public:
  Lookup(const std::array<std::vector<double>, 2>& nodes, std::array<double, 2> at) : width_(nodes[1].size()) {
    for (std::size_t k = 0; k < 2; ++k) {
      const std::vector<double>& x = nodes[k];
      const auto cell = std::size_t(std::upper_bound(x.begin() + 1, x.end() - 1, at[k]) - x.begin() - 1);
      const double t = std::clamp((at[k] - x[cell]) / (x[cell + 1] - x[cell]), 0.0, 1.0);
      value_[k] = stencil_at<Kind>(x, cell, t);
      slope_[k] = stencil_at<Kind, true>(x, cell, t);
    }
  }

  double value(const std::vector<double>& field) const { return weighted_sum(field, width_, value_[0], value_[1]); }
  double slope(const std::vector<double>& field, std::size_t axis) const {
    return weighted_sum(field, width_, (axis == 0 ? slope_ : value_)[0], (axis == 1 ? slope_ : value_)[1]);
  }

  /// Whether any node that the value depends on is marked.
  bool touches(const std::vector<char>& marks) const {
    return std::ranges::any_of(value_[0].node, [&](std::size_t i) {
      return std::ranges::any_of(value_[1].node, [&](std::size_t j) { return marks[i * width_ + j] != 0; });
    });
  }

 private:
  std::size_t width_;
  std::array<Stencil<Kind>, 2> value_, slope_;
};

}  // namespace helmflash::lut
