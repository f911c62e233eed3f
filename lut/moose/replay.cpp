// After TabulatedFluidProperties, TabulatedBicubicFluidProperties and NewtonInversion.h.
#include <fmt/format.h>

#include <cmath>
#include <helmflash/lut/errors/lookup.hpp>
#include <helmflash/lut/errors/tasks.hpp>
#include <helmflash/lut/moose/replay.hpp>

namespace helmflash::lut {
namespace {

using Bicubic = Lookup<Scheme::bicubic>;

constexpr int moose_steps = 100;
constexpr double moose_tolerance = 1e-8;

/// T_from_p_h and its like. NaN where MOOSE would stop.
double moose_temperature(const Grid& grid, const Vector& field, double p, double target, double T) {
  for (int step = 0; step < moose_steps && !std::isnan(T); ++step) {
    const Bicubic at(grid.nodes, {p, T});
    const double miss = at.value(field) - target;
    T -= miss / at.slope(field, 1);
    if (std::abs(miss / target) < moose_tolerance) return T;
  }
  return NAN;
}

/// What `construct_pT_from_ve` builds. Its nodes beyond our table are held to the edges, and spoil the cells beside
/// them.
class VolumeEnergyTable {
 public:
  VolumeEnergyTable(const Grid& grid, const MooseSetUp& set_up, int threads)
      : grid_(grid), rho_(grid.fields["rho"]), u_(grid.fields["u"]) {
    const auto [thinnest, densest] = std::ranges::minmax(rho_);
    const auto [least, most] = std::ranges::minmax(u_);
    nodes_ = {io::Axis{Property::rho, 1 / densest, 1 / thinnest, MooseSetUp::nodes, set_up.log_volume, {}}.nodes(),
              io::Axis{Property::u, least, most, MooseSetUp::nodes, false, {}}.nodes()};
    const auto rows = results_of(MooseSetUp::nodes, threads, [&](std::size_t i) {
      std::vector<Solution> row;
      for (const double e : nodes_[1])
        row.push_back(solve(nodes_[0][i], e, row.empty() ? std::array{set_up.start.p, set_up.start.T} : row.back().at));
      return row;
    });
    for (const std::vector<Solution>& row : rows) {
      for (const Solution& node : row) {
        p_.push_back(node.at[0]);
        T_.push_back(node.at[1]);
        held_.push_back(char(!node.converged));
      }
    }
  }

  struct Answer {
    double p, T;
    bool spoilt;
  };
  Answer operator()(double v, double e) const {
    const Bicubic at(nodes_, {v, e});
    return {at.value(p_), at.value(T_), at.touches(held_)};
  }

 private:
  struct Solution {
    std::array<double, 2> at;
    bool converged;
  };

  std::array<double, 2> held(std::array<double, 2> at) const {
    for (std::size_t k = 0; k < 2; ++k) at[k] = std::clamp(at[k], grid_.nodes[k].front(), grid_.nodes[k].back());
    return at;
  }

  Solution solve(double v, double e, std::array<double, 2> at) const {
    for (int step = 0; step < moose_steps; ++step) {
      const std::array from = held(at);
      const Bicubic table(grid_.nodes, from);
      const double rho = table.value(rho_);
      const double v_miss = v - 1 / rho, e_miss = e - table.value(u_);
      const double v_p = -table.slope(rho_, 0) / (rho * rho), v_T = -table.slope(rho_, 1) / (rho * rho);
      const double e_p = table.slope(u_, 0), e_T = table.slope(u_, 1);
      const double determinant = v_p * e_T - v_T * e_p;
      const std::array change{(v_miss * e_T - e_miss * v_T) / determinant, (e_miss * v_p - v_miss * e_p) / determinant};
      if (!std::isfinite(change[0] + change[1])) break;
      at = {at[0] + change[0], at[1] + change[1]};
      if (std::abs(v_miss / v) < moose_tolerance && std::abs(e_miss / e) < moose_tolerance) return {held(at), true};
      // Once it only runs further out, the remaining steps change nothing.
      const auto is_settled = [&](std::size_t k) {
        return at[k] != held(at)[k] ? held(at)[k] == from[k] && (at[k] - from[k]) * change[k] > 0
                                    : std::abs(change[k]) < moose_tolerance * from[k];
      };
      if (at != held(at) && is_settled(0) && is_settled(1)) break;
    }
    return {held(at), false};
  }

  const Grid& grid_;
  const Vector &rho_, &u_;
  std::array<Vector, 2> nodes_;
  Vector p_, T_;
  std::vector<char> held_;
};

}  // namespace

MooseSetUp replay_moose(const Request& request, Table& table) {
  const Grid& grid = table.grid->grid;
  const auto [thinnest, densest] = std::ranges::minmax(grid.fields["rho"]);
  const MooseSetUp set_up{operating_point_of(request), densest > 3 * thinnest};
  const VolumeEnergyTable by_v_e(grid, set_up, request.options.threads);

  constexpr std::array inverted{"rho", "h", "s"};
  Errors& errors = table.errors;
  for (const char* name : inverted) errors.replays.push_back({fmt::format("T from (p, {})", name)});
  FieldError p_error{"p_from_v_e", FieldError::Order::none}, T_error{"T_from_v_e", FieldError::Order::none};
  constexpr int states = 10000;
  int spoilt = 0;
  double worst_spoilt = 0;
  Uniform uniform(1);
  for (int n = 0; n < states; ++n) {
    const double along_p = uniform();
    const auto [p, T] = place_on(table.axes, along_p, uniform());
    const Bicubic at(grid.nodes, {p, T});
    for (std::size_t k = 0; k < inverted.size(); ++k) {
      const Vector& field = grid.fields[inverted[k]];
      const double found = moose_temperature(grid, field, p, at.value(field), set_up.start.T);
      errors.replays[k].record(std::abs(found / T - 1) < 1e-5, p, T);
    }
    const auto answer = by_v_e(1 / at.value(grid.fields["rho"]), at.value(grid.fields["u"]));
    if (answer.spoilt) {
      ++spoilt;
      worst_spoilt = std::max(worst_spoilt, std::abs(answer.p / p - 1));
    } else {
      p_error.record(std::abs(answer.p / p - 1), {p, T}, true);
      T_error.record(std::abs(answer.T / T - 1), {p, T}, true);
    }
  }
  errors.fields.insert(errors.fields.end(), {p_error, T_error});
  if (spoilt > 0) {
    errors.remarks += fmt::format(
        "p_from_v_e leaves out {:.2g} % of states. They lie beside the table's edges, or nodes at which MOOSE's own "
        "(v, e) table fails, and p is up to {:.3g} % off there: leave a margin around the flow\n",
        100.0 * spoilt / states, 100 * worst_spoilt);
  }
  if (const std::string failure = failure_of("MOOSE", errors); !failure.empty())
    table.warnings.push_back(failure +
                             "; move --operating-point towards them, or keep the axes clear of the critical point");
  return set_up;
}

}  // namespace helmflash::lut
