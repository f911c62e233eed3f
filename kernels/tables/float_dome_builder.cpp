// Cubics through the exact saturation tables. Each cell is checked against them, and left to double if it misses.
#include <algorithm>
#include <helmflash/kernels/physics/saturation.hpp>
#include <helmflash/kernels/tables/builders.hpp>
#include <helmflash/kernels/tables/polynomial_fit.hpp>

namespace helmflash::detail {
namespace {

using DomeValues = std::array<double, FloatDome::function_count>;

/// `position` counts cells from the critical point.
DomeValues dome_values_at(const Model& model, long double position) {
  const double scale = model.saturation.inverse_scale * FloatDome::cells / SaturationTables::inverse_cells;
  const double p = model.pc * double(std::exp(-std::pow(position / scale, 2)));
  const double T = saturation_temperature(model, p);
  Vaporisation<double> curve;
  vaporisation(model, T, curve);
  const Coexistence<double> rho = saturated_densities(model, T);
  return {T, curve.p[1] / p, curve.p[2] / p, curve.g[0], curve.g[1], curve.g[2], rho.liquid, rho.gas / p};
}

/// What each function's fit may miss by. Only T and the lever's end are set against a nearly equal input.
DomeValues allowed_misses(const DomeValues& exact) {
  using Of = FloatDome;
  DomeValues allowed{};
  std::ranges::transform(exact, allowed.begin(), [](double value) { return 1e-6 * std::abs(value); });
  allowed[Of::T] = 2e-8 * exact[Of::T];
  allowed[Of::g1] = allowed[Of::T] * std::abs(exact[Of::g2]);
  allowed[Of::g0] = allowed[Of::g1] * exact[Of::T];
  return allowed;
}

}  // namespace

void build_float_dome(Model& model) {
  const std::array<long double, 4>& nodes = chebyshev_nodes<4>();
  for (std::ptrdiff_t cell = 0; cell < FloatDome::cells; ++cell) {
    const auto at = [&](long double local) { return dome_values_at(model, cell + 0.5L + local); };
    const std::array<DomeValues, 4> fitted{at(nodes[0]), at(nodes[1]), at(nodes[2]), at(nodes[3])};
    // A cubic's error peaks at the cell's ends and in its middle.
    const std::array<DomeValues, 3> checked{at(-0.5), at(0), at(0.5)};
    const DomeValues allowed = allowed_misses(checked[1]);
    float* cubics = &model.float_dome.cubics[cell * FloatDome::cell_size];
    bool holds = true;
    for (std::size_t f = 0; f < FloatDome::function_count; ++f) {
      const auto c = interpolating_polynomial<4>(nodes, {fitted[0][f], fitted[1][f], fitted[2][f], fitted[3][f]});
      for (std::size_t k = 0; k < c.size(); ++k) cubics[f / 4 * 16 + 4 * k + f % 4] = float(c[k]);
      for (std::size_t k = 0; k < checked.size(); ++k)
        holds = holds && std::abs(value_at(c, k * 0.5L - 0.5L) - checked[k][f]) <= allowed[f];
    }
    if (!holds) std::fill_n(cubics, FloatDome::cell_size, float(not_a_number));
  }
}

}  // namespace helmflash::detail
