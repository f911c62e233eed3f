// The long checks: helmflash_sweep [single|mixtures] [FRACTION [FLUID...]]. FRACTION scales the number of states.
#include <fmt/format.h>

#include <algorithm>
#include <helmflash/kernels/tables/mixture/builders.hpp>
#include <helmflash/tests/sweeps/float_check.hpp>
#include <helmflash/tests/sweeps/mixture_check.hpp>
#include <numeric>

namespace {

using namespace helmflash;
using namespace helmflash::test;

constexpr std::size_t chunk = 100'000;

bool report(const std::string& fluid, Inputs inputs, const Tally& tally) {
  fmt::print(
      "{:<22} {:<6} {:>9} states {:>4} failed {:>4} wrong phase {:>4} inexact {:>5} on the line {:>5} twins "
      "{:>5} singular   worst error/bound {:.2g}\n",
      fluid, name_of(inputs), tally.states, tally.failed, tally.wrong_phase, tally.inexact, tally.on_the_line,
      tally.twins, tally.singular, tally.worst);
  if (!tally.clean()) fmt::print("  {}\n", tally.first_fault);
  std::fflush(stdout);
  return tally.clean();
}

bool is_in_library(const std::string& name) { return std::ranges::count(library_fluid_names(), name) > 0; }

bool sweep(const std::string& name, double fraction) {
  const Fluid& fluid = fluid_named(name);
  Tally roots;
  for (std::uint64_t seed = 0; double(roots.states) < (is_in_library(name) ? 1e6 : 1e7) * fraction; ++seed)
    check_roots(fluid, one_phase_points(fluid, chunk, seed), {}, roots);
  bool clean = report(name, Inputs::T_p, roots);

  const std::vector<Inputs> pairs = flash_inputs();
  std::vector<Tally> tallies(pairs.size());
  for (std::uint64_t seed = 1000; double(tallies[0].states) < (name == default_fluid ? 1e7 : 1e6) * fraction; ++seed) {
    const Points single = one_phase_points(fluid, chunk * 7 / 10, seed);
    const Points mixed = two_phase_points(fluid, chunk * 3 / 10, seed);
    for (std::size_t i = 0; i < pairs.size(); ++i) {
      round_trip(fluid, Inputs::T_p, single, pairs[i], {}, tallies[i]);
      round_trip(fluid, Inputs::T_Q, mixed, pairs[i], {}, tallies[i]);
    }
  }
  for (std::size_t i = 0; i < pairs.size(); ++i) clean = report(name, pairs[i], tallies[i]) && clean;
  return clean;
}

bool sweep_float(const std::string& name, double fraction) {
  const Fluid& fluid = fluid_named(name);
  std::map<P, double> largest;
  bool clean = true;
  for (const Inputs inputs : all_inputs()) {
    FloatTally tally;
    const bool is_common = inputs == Inputs::T_p || inputs == Inputs::p_h;
    for (std::uint64_t seed = 2000;
         double(tally.states) < (is_common ? 5e6 : 1e6) * fraction * (is_in_library(name) ? 0.1 : 1); ++seed) {
      if (!is_given(inputs, P::Q)) {
        check_float(fluid, Inputs::T_p, one_phase_points(fluid, chunk * 5 / 10, seed), inputs, {}, tally);
        check_float(fluid, Inputs::T_p, critical_region_points(fluid, chunk * 4 / 10, seed), inputs, {}, tally);
      }
      check_float(fluid, Inputs::T_Q, two_phase_points(fluid, chunk / 10, seed), inputs, {}, tally);
    }
    clean = report(name, inputs, tally) && clean;
    for (const auto& [property, error] : tally.largest) largest[property] = std::max(largest[property], error);
  }
  for (const auto& [property, error] : largest) fmt::print("{} {:.1e}  ", name_of(property), error);
  fmt::print("\n");
  return clean;
}

void report(const std::string& name, const MixtureTally& tally) {
  fmt::print(
      "{:<40} {:>8} states {:>7} in two phases {:>5} in three {:>3} not converged {:>3} refused {:>3} false roots "
      "{:>3} "
      "wrong splits {:>3} inexact\n",
      name, tally.states, tally.two_phase, tally.three_phase, tally.not_converged, tally.refused, tally.false_root,
      tally.wrong_split, tally.inexact);
  for (const std::string& fault : tally.faults) fmt::print("  {}\n", fault);
  std::fflush(stdout);
}

/// The mixtures that have a tie map, whose one-phase states no stability test sees.
void check_deeply(const Mixture& mixture, double fraction, MixtureTally& tally) {
  constexpr std::size_t group_size = 100;
  const MixturePoints points = aim_at_spray(mixture, std::size_t(fraction * 2e5) / group_size, group_size, 1);
  check_equilibria(mixture, reference::Mixture(mixture.definition()), points, {}, tally);
  for (const Inputs inputs : {Inputs::p_h, Inputs::rho_u}) round_trip(mixture, Inputs::T_p, points, inputs, {}, tally);
  tally.add(check_mixture(mixture, std::size_t(fraction * 3e4), 1, 2));
}

/// Each name is FIRST or FIRST/SECOND. None may be wrong, and fewer than 1 in 10,000 states may be left unsolved.
bool sweep_mixtures(std::vector<std::string> names, double fraction) {
  if (names.empty()) {
    names = every_binary();
    std::ranges::copy(seeded_mixtures(20), std::back_inserter(names));
    names.insert(names.end(), {"diesel", "gasoline", "n-heptane:0.1+n-octane:0.2+n-decane:0.3+n-dodecane:0.4",
                               "n-decane/nitrogen:0.9+carbon-dioxide:0.06+water:0.04"});
  }
  MixtureTally all;
  for (const std::string& name : names) {
    const Mixture mixture = mixture_named(name);
    const bool is_binary = mixture.definition().components.size() == 2;
    const std::uint64_t seed =
        std::accumulate(name.begin(), name.end(), 0ULL, [](auto sum, char c) { return 31 * sum + c; });
    MixtureTally tally = check_mixture(mixture, std::size_t(fraction * (is_binary ? 3000 : 1000)), 1, seed);
    if (detail::suits_tie_map(mixture.definition())) check_deeply(mixture, fraction, tally);
    report(name, tally);
    all.add(tally);
  }
  all.faults.clear();
  report(fmt::format("all {}", names.size()), all);
  return all.wrong() == 0 && all.not_converged * 10'000 < all.states;
}

}  // namespace

int main(int argc, char** argv) try {
  const bool single = argc > 1 && argv[1] == std::string_view("single");
  const bool mixtures = argc > 1 && argv[1] == std::string_view("mixtures");
  if (single || mixtures) --argc, ++argv;
  const double fraction = argc > 1 ? std::stod(argv[1]) : 1;
  std::vector<std::string> names(argv + std::min(argc, 2), argv + argc);
  if (mixtures) return sweep_mixtures(names, fraction) ? 0 : 1;
  if (names.empty()) {
    names = builtin_fluid_names();
    names.emplace_back("from-a-file");
  }
  bool clean = true;
  for (const std::string& name : names) clean = (single ? sweep_float : sweep)(name, fraction) && clean;
  return clean ? 0 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
