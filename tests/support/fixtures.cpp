#include <helmflash/kernels/point.hpp>
#include <helmflash/tests/support/fixtures.hpp>
#include <map>

namespace helmflash::test {
namespace {

/// n-Hexadecane, bells and all, with small additions: a negative power of tau, and more different powers in its
/// transport than a plan holds.
FluidDefinition altered_fluid() {
  FluidDefinition fluid = load_fluid("n-hexadecane");
  fluid.name = "from-a-file";
  fluid.power.push_back({.n = 1e-7, .d = 2, .t = -1.37, .l = 1, .g = 0.9});
  if (!fluid.viscosity || !fluid.conductivity) throw InputError("n-hexadecane has no transport");
  double t = 0;
  for (Series* series : {&fluid.viscosity->virial, &fluid.conductivity->residual, &fluid.conductivity->dilute}) {
    while (series->terms.size() < max_series_terms) {
      t += 0.0317;
      series->terms.push_back({.n = 1e-6, .t = t, .d = 1 + t});
    }
  }
  return fluid;
}

}  // namespace

std::vector<std::string> test_fluid_names() {
  std::vector<std::string> names = builtin_fluid_names();
  names.resize(std::size_t(compiled_fluid_count()));
  names.emplace_back("from-a-file");
  return names;
}

std::vector<std::string> library_fluid_names() {
  const std::vector<std::string> names = builtin_fluid_names();
  return {names.begin() + compiled_fluid_count(), names.end()};
}

const Fluid& fluid_named(const std::string& name) {
  static std::map<std::string, Fluid> fluids;
  if (!fluids.contains(name)) fluids.emplace(name, name == "from-a-file" ? Fluid(altered_fluid()) : Fluid(name));
  return fluids.at(name);
}

const Exact& exact_named(const std::string& name) {
  static std::map<std::string, Exact> fluids;
  return fluids.try_emplace(name, fluid_named(name).definition()).first->second;
}

std::vector<Inputs> all_inputs() {
  std::vector<Inputs> all(inputs_count);
  for (std::size_t i = 0; i < all.size(); ++i) all[i] = Inputs(i);
  return all;
}

std::vector<Inputs> flash_inputs() {
  std::vector<Inputs> pairs = all_inputs();
  std::erase_if(pairs, [](Inputs inputs) { return inputs < Inputs::p_h; });
  return pairs;
}

std::vector<Options> every_kernel() {
  std::vector<Options> all;
  const char* only = std::getenv("HELMFLASH_TEST_ISA");
  for (const InstructionSet set : available_instruction_sets()) {
    if (only == nullptr || name_of(set) == only) all.push_back({.instruction_set = set});
  }
  if (all.empty()) throw InputError("HELMFLASH_TEST_ISA names no instruction set that this CPU runs");
  return all;
}

std::vector<Options> every_backend() {
  std::vector<Options> all = every_kernel();
  all.insert(all.begin(), {.backend = Backend::reference});
  return all;
}

std::string describe(const Options& options) {
  return std::string(options.backend == Backend::reference ? "reference" : name_of(options.instruction_set));
}

double vapour_pressure(const Fluid& fluid, double T) { return Point(fluid.equation(Inputs::T_Q), T, 1)[P::p]; }

double highest_pressure(const Fluid& fluid, double T) {
  const FluidDefinition& definition = fluid.definition();
  const MeltingLine line(definition, [&](double at) { return vapour_pressure(fluid, at); });
  return std::min(definition.p_max, line.pressure(T));
}

Points one_phase_points(const Fluid& fluid, std::size_t count, std::uint64_t seed) {
  const FixedPoints fixed = fluid.fixed_points();
  const double T_max = fluid.definition().T_max;
  Random random(seed);
  Points points;
  while (points.size() < count) {
    const double kind = random.uniform();
    double T = random.uniform(fixed.T_triple, T_max);
    double p = kind < 0.6 ? random.log_uniform(1e-3, highest_pressure(fluid, T))
                          : random.uniform(0, highest_pressure(fluid, T));
    if (kind < 0.1) {
      const double distance = random.log_uniform(1e-6, 0.02);
      T = fixed.T_critical * (1 + distance * random.uniform(-1, 1));
      p = fixed.p_critical * (1 + distance * random.uniform(-10, 10));
    } else if (kind < 0.2) {
      T = random.uniform(fixed.T_triple, fixed.T_critical);
      p = vapour_pressure(fluid, T) * (1 + random.sign() * random.log_uniform(1e-9, 1e-2));
    }
    if (T <= T_max && p > 0 && p <= highest_pressure(fluid, T)) points.add(T, p);
  }
  return points;
}

Points two_phase_points(const Fluid& fluid, std::size_t count, std::uint64_t seed) {
  const FixedPoints fixed = fluid.fixed_points();
  Random random(seed);
  Points points;
  while (points.size() < count) {
    const double kind = random.uniform();
    const double T = kind < 0.9 ? random.uniform(fixed.T_triple, fixed.T_critical)
                                : fixed.T_critical * (1 - random.log_uniform(1e-6, 1e-2));
    const double edge = random.log_uniform(1e-9, 1e-2);
    points.add(T, kind < 0.1 ? edge : kind < 0.2 ? 1 - edge : random.uniform(1e-9, 1 - 1e-9));
  }
  return points;
}

Answer evaluate(const Fluid& fluid, Inputs inputs, double x, double y, Property property, const Options& options) {
  const Result result = fluid.eval(inputs, {&x, 1}, {&y, 1}, {property}, options);
  return {result[property][0], result.status[0]};
}

}  // namespace helmflash::test
