#include <cmath>
#include <helmflash/lut/errors/lookup.hpp>
#include <helmflash/lut/errors/tasks.hpp>
#include <helmflash/lut/openfoam/replay.hpp>

namespace helmflash::lut {
namespace {

using Bilinear = Lookup<Scheme::bilinear>;

/// As species::thermo::T does it: the slope comes from the table of Cp or Cv. NaN where the solver would stop.
double openfoam_temperature(const Grid& grid, double p, double energy, double T) {
  constexpr int max_steps = 100;
  const double tolerance = 1e-4 * T;
  const Vector& slope = grid.fields[grid.fields.info[1].name == "h" ? "cp" : "cv"];
  for (int step = 0; step <= max_steps && T >= grid.nodes[1].front() && T < grid.nodes[1].back(); ++step) {
    const Bilinear at(grid.nodes, {p, T});
    const double change = (energy - at.value(grid.fields.values[1])) / at.value(slope);
    T += change;
    if (std::abs(change) <= tolerance) return T;
  }
  return NAN;
}

}  // namespace

void replay_openfoam(Table& table) {
  const Grid& grid = table.grid->grid;
  const auto& [pressures, temperatures] = grid.nodes;
  const bool enthalpy = grid.fields.info[1].name == "h";
  // The last time step's T is the start.
  const double last_step = std::min(1.0, (temperatures.back() - temperatures.front()) / 100);
  Replay inversion{"T from (p, " + grid.fields.info[1].name + ")"};
  Replay compressible{"psi above zero"};
  Uniform uniform(1);
  for (int n = 0; n < 10000; ++n) {
    const double p = std::lerp(pressures.front(), pressures.back(), uniform());
    const double T = std::lerp(temperatures.front() + last_step, temperatures.back() - last_step, uniform());
    const Bilinear at(grid.nodes, {p, T});
    const double found =
        openfoam_temperature(grid, p, at.value(grid.fields.values[1]), T + (2 * uniform() - 1) * last_step);
    inversion.record(std::abs(found / T - 1) < 1e-3, p, T);
    compressible.record(at.slope(grid.fields["rho"], 0) > 0, p, T);
  }
  table.errors.replays = {inversion, compressible};
  const std::string failure = failure_of("OpenFOAM", table.errors);
  if (failure.empty()) return;
  table.warnings.push_back(failure + (!enthalpy && inversion.many_fail()
                                          ? "; its iteration takes cv for the slope of e, so use --energy h, or keep "
                                            "the axes clear of the critical point"
                                          : "; use more points, or keep the axes clear of the critical point"));
}

}  // namespace helmflash::lut
