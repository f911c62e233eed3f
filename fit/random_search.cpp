#include <algorithm>
#include <cmath>
#include <helmflash/fit/random_search.hpp>
#include <random>

namespace helmflash::fit {

Exponents random_search(Exponents start, const SearchSettings& settings, std::uint64_t seed,
                        const std::function<Trial(const Exponents&)>& attempt,
                        const std::function<double(const Trial&)>& keep) {
  // The engine's output is fixed by the C++ standard; that of the distributions is not.
  std::mt19937_64 engine(seed);
  const auto uniform = [&] { return double(engine() >> 11U) * 0x1p-53; };
  Exponents best = std::move(start);
  double lowest = keep(attempt(best));
  Exponents direction(best.size());
  double length = 4;  // In grid steps.
  enum { draw, reverse, repeat } next = draw;

  for (int step = 0; step < settings.steps && !best.empty(); ++step) {
    if (next == draw) {
      // Moving a few exponents at once gets along valleys; moving all of them almost always fails.
      std::fill(direction.begin(), direction.end(), 0);
      for (std::uint64_t moves = 1 + engine() % 3; moves > 0; --moves) {
        const double size = std::ceil(length * uniform() * uniform());
        direction[engine() % best.size()] = uniform() < 0.5 ? -size : size;
      }
    }
    Exponents trial = best;
    for (std::size_t i = 0; i < best.size(); ++i) {
      if (next == reverse) direction[i] = -direction[i];
      if (direction[i] != 0) trial[i] = settings.grid * (std::round(best[i] / settings.grid) + direction[i]);
    }
    if (const Trial found = attempt(trial); found.cost < lowest * (1 - 1e-4)) {
      best = trial;
      lowest = keep(found);
      length = std::min(length * 1.3, 24.0);
      next = repeat;
    } else {
      // Once the steps have shrunk to the grid, long ones get another chance to leave a local minimum.
      length = length > 1.5 ? length * 0.97 : 16;
      next = next == draw ? reverse : draw;
    }
  }
  return best;
}

}  // namespace helmflash::fit
