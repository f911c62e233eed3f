// What SU2 tabulates, s(rho, e) and its derivatives, and the state that it rebuilds from them.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

namespace helmflash::lut {

/// A suffix _r is a derivative in rho at constant e, and _e one in e at constant rho.
struct Su2Node {
  double rho, e, s, s_e, s_r, s_ee, s_er, s_rr;

  /// In the order of `su2_names`.
  std::array<double, 9> values() const { return {rho, e, s, s_e, s_r, s_ee, s_er, s_rr, s_e}; }
};

/// SU2 8.5 asks for `dsde`, where 8.3 asks for `dsde_rho`.
inline constexpr std::array su2_names{"Density", "Energy",    "s",        "dsde_rho", "dsdrho_e",
                                      "d2sde2",  "d2sdedrho", "d2sdrho2", "dsde"};

struct Su2State {
  double rho, e, s, T, p, T_e, p_e, p_r;

  /// By Maxwell's relation.
  double T_r() const { return (T * p_e - p * T_e) / (rho * rho); }
  double h() const { return e + p / rho; }
  double w() const { return std::sqrt(std::max(p_r + p * p_e / (rho * rho), 0.0)); }
};

inline Su2State state_of(const Su2Node& at) {
  const double T = 1 / at.s_e;
  const double square = at.rho * at.rho;
  const double p = -square * T * at.s_r;
  return {.rho = at.rho,
          .e = at.e,
          .s = at.s,
          .T = T,
          .p = p,
          .T_e = -T * T * at.s_ee,
          .p_e = -T * (square * at.s_er + p * at.s_ee),
          .p_r = 2 * p / at.rho - T * (square * at.s_rr + p * at.s_er)};
}

inline Su2Node node_of(const Su2State& at) {
  const double scale = 1 / (at.rho * at.rho * at.T);
  return {.rho = at.rho,
          .e = at.e,
          .s = at.s,
          .s_e = 1 / at.T,
          .s_r = -at.p * scale,
          .s_ee = -at.T_e / (at.T * at.T),
          .s_er = -at.T_r() / (at.T * at.T),
          .s_rr = (2 * at.p / at.rho + at.p * at.T_r() / at.T - at.p_r) * scale};
}

/// Within a triangle, where a and b are the weights of its first two corners.
inline Su2Node mixed(const Su2Node& first, const Su2Node& second, const Su2Node& third, double a, double b) {
  const auto mix = [&](double Su2Node::*x) { return a * first.*x + b * second.*x + (1 - a - b) * third.*x; };
  return {mix(&Su2Node::rho), mix(&Su2Node::e),    mix(&Su2Node::s),    mix(&Su2Node::s_e),
          mix(&Su2Node::s_r), mix(&Su2Node::s_ee), mix(&Su2Node::s_er), mix(&Su2Node::s_rr)};
}

}  // namespace helmflash::lut
