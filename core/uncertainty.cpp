#include <algorithm>
#include <cmath>
#include <helmflash/core/uncertainty.hpp>

namespace helmflash {

std::vector<double> filled_values(const UncertaintyField& field) {
  std::vector<double> values = field.values;
  const std::size_t width = field.T.size();
  for (std::size_t row = 0; row < field.p.size(); ++row) {
    for (std::size_t i = (row + 1) * width; i-- > row * width;) {
      if (std::isnan(values[i])) values[i] = std::max(values[i + 1], row > 0 ? values[i - width] : 0);
    }
  }
  return values;
}

double interpolate(const std::vector<double>& nodes, const std::vector<double>& values, double x) {
  const auto i = std::size_t(std::upper_bound(nodes.begin() + 1, nodes.end() - 1, x) - nodes.begin());
  return std::lerp(values[i - 1], values[i], std::clamp((x - nodes[i - 1]) / (nodes[i] - nodes[i - 1]), 0.0, 1.0));
}

double field_value(const UncertaintyField& field, double T, double p) {
  const std::vector<double> values = filled_values(field);
  const auto width = std::ptrdiff_t(field.T.size());
  std::vector<double> at_T;
  for (auto row = values.begin(); row != values.end(); row += width)
    at_T.push_back(interpolate(field.T, {row, row + width}, T));
  return interpolate(field.p, at_T, p);
}

}  // namespace helmflash
