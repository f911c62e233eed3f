// The values of the padding nodes, which lie around the table's own and lead SU2's iterations to them.
#pragma once

#include <helmflash/lut/su2/mesh.hpp>

namespace helmflash::lut {

/// Moves a state on the region's edge outward. Each move keeps p or T beyond the region's, so that no padding node is
/// an answer, and has slopes from which Newton's step lands near the region.
class PaddingNodes {
 public:
  explicit PaddingNodes(const IsochoreMesh& region) {
    double highest_p = 0;
    for (const Su2Node& node : region.nodes) {
      const Su2State state = state_of(node);
      unit_ = std::min(unit_, state.T / state.T_e);
      hottest_ = std::max(hottest_, state.T);
      highest_p = std::max(highest_p, state.p);
    }
    densest_ = region.nodes.back().rho;
    least_dp_drho_ = 0.5 * highest_p / densest_;
  }

  double unit() const { return unit_; }

  /// At the same rho. T and p follow their slopes for a while; beyond that, the slopes shrink as the distance grows.
  Su2State heated(Su2State state, double row, bool from_dome) const {
    const double energy = row * unit_;
    double dp_drho = isothermal_dp_drho(state);
    if (from_dome && row < 0) {
      // T and p hardly change within the dome, but under it they must fall away.
      state.T_e = std::max(state.T_e, state.T / (4 * unit_));
      state.p_e = std::max(state.p_e, 3 * least_dp_drho_ * state.rho / unit_);
      dp_drho = std::max(dp_drho, least_dp_drho_ / 4);
    }
    const double followed = std::clamp(energy, -0.5 * state.T / state.T_e, 2 * state.T / state.T_e);
    const double T = state.T + state.T_e * followed;
    // Below the region s follows its tangent. Any lower, and a supercooled gas could have a liquid's h and s.
    state.s += row < 0 ? energy / state.T : std::log(T / state.T) / state.T_e + (energy - followed) / T;
    state.p += state.p_e * followed;
    state.e += energy;
    state.T = T;
    const double shrink = std::min(1.0, std::max(T, hottest_) / (state.T_e * std::abs(energy)));
    state.T_e *= shrink;
    state.p_e *= shrink;
    state.p_r = dp_drho + state.p_e * state.T_r() / state.T_e;
    return state;
  }

  /// At the same T, as an ideal gas, and under tension too if that would be too soft.
  Su2State thinned(Su2State state, double rho) const {
    const double share = rho / state.rho;
    const double p_over_rho = state.p / state.rho;
    state.p_r = std::max(p_over_rho, least_dp_drho_);
    state.p = rho * (p_over_rho - (state.p_r - p_over_rho) * (1 - share));
    state.s -= p_over_rho / state.T * std::log(share);
    state.p_e = state.p * state.T_e / state.T;
    state.rho = rho;
    return state;
  }

  /// At the same T. Far out, p / rho is modest, since a step in rho errs in e by about as much; and a step covers two
  /// thirds of the way back, since a full one could pass zero.
  Su2State compressed(const Su2State& edge, double rho) const {
    const double nearness = edge.rho / rho;
    const double fade = nearness * nearness;
    const double e_slope = -edge.T_r() / edge.T_e;
    const double p_slope = std::lerp(std::max(6 * least_dp_drho_, 0.5 * unit_), isothermal_dp_drho(edge), fade);
    const double shift = edge.rho * (1 - nearness) * nearness;
    Su2State state = edge;
    state.rho = rho;
    state.e += e_slope * shift;
    state.s += (e_slope - edge.p / (edge.rho * edge.rho)) / edge.T * shift;
    state.p += p_slope * (rho - edge.rho);
    state.p_e *= fade;
    state.p_r = p_slope * std::lerp(1.5, 1, nearness) + state.p_e * state.T_r() / state.T_e;
    return state;
  }

  /// SU2 8.3 takes a negative density to the thinnest isochore, and steps from there. This makes the step a long one.
  Su2State softened(Su2State state) const {
    state.p = state.p_e = 0;
    state.p_r = 3 * unit_ * state.rho / densest_;
    return state;
  }

 private:
  static double isothermal_dp_drho(const Su2State& at) { return at.p_r - at.p_e * at.T_r() / at.T_e; }

  double unit_ = HUGE_VAL;
  double hottest_ = 0, densest_;
  double least_dp_drho_;  ///< With which the highest p is no more than twice the highest density away.
};

}  // namespace helmflash::lut
