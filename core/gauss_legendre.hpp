#pragma once

#include <array>
#include <cmath>
#include <numbers>

namespace helmflash {

struct QuadratureNode {
  long double x, weight;
};

/// The 16-point Gauss-Legendre rule on [-1, 1].
inline const std::array<QuadratureNode, 16>& gauss_legendre() {
  static const auto rule = [] {
    constexpr int order = 16;
    std::array<QuadratureNode, order> nodes{};
    for (int i = 0; i < order; ++i) {
      long double x = std::cos(std::numbers::pi * (i + 0.75) / (order + 0.5));
      long double slope = 0;
      for (int newton = 0; newton < 6; ++newton) {
        long double previous = 1;
        long double value = x;
        for (int k = 2; k <= order; ++k) {
          const long double next = ((2 * k - 1) * x * value - (k - 1) * previous) / k;
          previous = value;
          value = next;
        }
        slope = order * (x * value - previous) / (x * x - 1);
        x -= value / slope;
      }
      nodes[i] = {x, 2 / ((1 - x * x) * slope * slope)};
    }
    return nodes;
  }();
  return rule;
}

}  // namespace helmflash
