// The long checks: helmflash_sweep [single] [FRACTION [FLUID...]]. FRACTION scales the number of states.
#include <fmt/format.h>

#include <algorithm>
#include <helmflash/tests/support/single_check.hpp>

namespace {

using namespace helmflash;
using namespace helmflash::test;

constexpr std::size_t chunk = 100'000;

bool report(const std::string& fluid, Inputs inputs, const Tally& tally) {
  fmt::print(
      "{:<22} {:<6} {:>9} states {:>4} failed {:>4} wrong phase {:>4} inexact {:>5} on the line {:>5} twins   worst "
      "error/bound "
      "{:.2g}\n",
      fluid, name_of(inputs), tally.states, tally.failed, tally.wrong_phase, tally.inexact, tally.on_the_line,
      tally.twins, tally.worst);
  if (!tally.clean()) fmt::print("  {}\n", tally.first_fault);
  std::fflush(stdout);
  return tally.clean();
}

bool is_in_library(const std::string& name) { return std::ranges::count(library_fluid_names(), name) > 0; }

bool sweep(const std::string& name, double fraction) {
  const Fluid& fluid = fluid_named(name);
  Tally roots;
  for (std::uint64_t seed = 0; double(roots.states) < (is_in_library(name) ? 1e6 : 1e7) * fraction; ++seed)
    check_roots(fluid, single_phase_points(fluid, chunk, seed), {}, roots);
  bool clean = report(name, Inputs::T_p, roots);

  const std::vector<Inputs> pairs = flash_inputs();
  std::vector<Tally> tallies(pairs.size());
  for (std::uint64_t seed = 1000; double(tallies[0].states) < (name == default_fluid ? 1e7 : 1e6) * fraction; ++seed) {
    const Points single = single_phase_points(fluid, chunk * 7 / 10, seed);
    const Points mixed = two_phase_points(fluid, chunk * 3 / 10, seed);
    for (std::size_t i = 0; i < pairs.size(); ++i) {
      round_trip(fluid, Inputs::T_p, single, pairs[i], {}, tallies[i]);
      round_trip(fluid, Inputs::T_Q, mixed, pairs[i], {}, tallies[i]);
    }
  }
  for (std::size_t i = 0; i < pairs.size(); ++i) clean = report(name, pairs[i], tallies[i]) && clean;
  return clean;
}

bool sweep_single(const std::string& name, double fraction) {
  const Fluid& fluid = fluid_named(name);
  std::map<P, double> largest;
  bool clean = true;
  for (const Inputs inputs : all_inputs()) {
    SingleTally tally;
    const bool is_common = inputs == Inputs::T_p || inputs == Inputs::p_h;
    for (std::uint64_t seed = 2000;
         double(tally.states) < (is_common ? 5e6 : 1e6) * fraction * (is_in_library(name) ? 0.1 : 1); ++seed) {
      if (!is_given(inputs, P::Q)) {
        check_single(fluid, Inputs::T_p, single_phase_points(fluid, chunk * 5 / 10, seed), inputs, {}, tally);
        check_single(fluid, Inputs::T_p, critical_region_points(fluid, chunk * 4 / 10, seed), inputs, {}, tally);
      }
      check_single(fluid, Inputs::T_Q, two_phase_points(fluid, chunk / 10, seed), inputs, {}, tally);
    }
    clean = report(name, inputs, tally) && clean;
    for (const auto& [property, error] : tally.largest) largest[property] = std::max(largest[property], error);
  }
  for (const auto& [property, error] : largest) fmt::print("{} {:.1e}  ", name_of(property), error);
  fmt::print("\n");
  return clean;
}

}  // namespace

int main(int argc, char** argv) try {
  const bool single = argc > 1 && argv[1] == std::string_view("single");
  if (single) --argc, ++argv;
  const double fraction = argc > 1 ? std::stod(argv[1]) : 1;
  bool clean = true;
  std::vector<std::string> names = builtin_fluid_names();
  names.emplace_back("from-a-file");
  for (const auto& name : argc > 2 ? std::vector<std::string>(argv + 2, argv + argc) : names) {
    clean = (single ? sweep_single : sweep)(name, fraction) && clean;
  }
  return clean ? 0 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
