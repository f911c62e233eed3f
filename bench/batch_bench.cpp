// Whole batches through Fluid::eval. Names read FLUID/PAIR[+single][+transport]/ENGINE/ORDER/POINTS.
#include <benchmark/benchmark.h>

#include <algorithm>
#include <helmflash/bench/workloads.hpp>
#include <helmflash/core/text.hpp>

namespace helmflash::bench {
namespace {

struct Case {
  std::string fluid;
  Inputs inputs;
  Options options;
  Order order;
  bool single = false, transport = false;
};

// Not inlined, so that an instruction counter can be pointed at it by name.
__attribute__((noinline)) void timed_loop(benchmark::State& timer, const std::function<void()>& work) {
  while (timer.KeepRunning()) work();
}

/// eval(x, y, ...) is one of the two precisions' calls.
template <class Number, class AnyColumn, class Eval>
void time_calls(benchmark::State& timer, const Case& what, const States& states, const Eval& eval) {
  const std::vector<Number> x(states.x.begin(), states.x.end());
  const std::vector<Number> y(states.y.begin(), states.y.end());
  std::vector<Property> properties = usual_outputs(what.inputs);
  if (what.transport) properties.insert(properties.end(), {Property::mu, Property::lambda});
  // A first pass builds the pair's guesses and touches the output's pages.
  auto result = eval(what.inputs, x, y, properties, what.options);
  std::vector<AnyColumn> columns;
  for (std::size_t c = 0; c < result.columns.size(); ++c) columns.push_back({result.properties[c], result.columns[c]});
  timed_loop(timer, [&] { eval(what.inputs, x, y, columns, result.status, what.options); });
  if (std::ranges::count(result.status, Status::ok) != timer.range(0)) timer.SkipWithError("a state has no answer");
}

void run(benchmark::State& timer, const Case& what) {
  const Fluid fluid(what.fluid);
  const auto count = std::size_t(timer.range(0));
  const States states = make_states(fluid, what.inputs, count, what.order);
  if (what.single) {
    time_calls<float, SingleColumn>(timer, what, states,
                                    [&](auto&... arguments) { return fluid.eval_single(arguments...); });
  } else {
    time_calls<double, Column>(timer, what, states, [&](auto&... arguments) { return fluid.eval(arguments...); });
  }
  timer.counters["per_point"] = {double(count),
                                 benchmark::Counter::kIsIterationInvariantRate | benchmark::Counter::kInvert};
}

void add(const std::string& engine, const Case& what, std::int64_t fewest, std::int64_t most) {
  const std::string name = what.fluid + "/" + replaced(name_of(what.inputs), {{",", "_"}}) +
                           (what.single ? "+single" : "") + (what.transport ? "+transport" : "") + "/" + engine +
                           (what.order == Order::grid ? "/grid" : "/shuffled");
  benchmark::RegisterBenchmark(name.c_str(), run, what)->RangeMultiplier(10)->Range(fewest, most)->UseRealTime();
}

void add_all() {
  constexpr std::int64_t million = 1000000;
  const std::string dodecane = "n-dodecane";
  for (const Order order : {Order::shuffled, Order::grid}) {
    add("reference", {dodecane, Inputs::T_p, {.backend = Backend::reference, .threads = 1}, order}, 1000, 10000);
    add("one_thread", {dodecane, Inputs::T_p, {.threads = 1}, order}, 100, 10 * million);
    add("all_threads", {dodecane, Inputs::T_p, {}, order}, 100, 10 * million);
  }
  const auto on_every_set = [&](Inputs inputs, bool single, bool transport) {
    for (const InstructionSet set : available_instruction_sets()) {
      add(std::string(name_of(set)),
          {dodecane, inputs, {.threads = 1, .instruction_set = set}, Order::shuffled, single, transport}, million / 10,
          million / 10);
    }
  };
  for (const Inputs inputs : {Inputs::T_rho, Inputs::T_p, Inputs::p_h, Inputs::p_s, Inputs::p_u, Inputs::rho_u,
                              Inputs::rho_h, Inputs::rho_s, Inputs::rho_p, Inputs::T_s, Inputs::h_s}) {
    on_every_set(inputs, false, false);
  }
  on_every_set(Inputs::T_p, false, true);
  for (const Inputs inputs : {Inputs::T_p, Inputs::p_h, Inputs::rho_u}) on_every_set(inputs, true, false);
  on_every_set(Inputs::T_p, true, true);
  const std::vector<std::string> names = builtin_fluid_names();
  for (const std::string& fluid : std::span(names).first(std::size_t(compiled_fluid_count()))) {
    if (fluid != dodecane) add("one_thread", {fluid, Inputs::T_p, {.threads = 1}, Order::shuffled}, million, million);
  }
}

}  // namespace
}  // namespace helmflash::bench

int main(int argc, char** argv) {
  helmflash::bench::add_all();
  benchmark::Initialize(&argc, argv);
  if (benchmark::ReportUnrecognizedArguments(argc, argv)) return 2;
  benchmark::RunSpecifiedBenchmarks();
  benchmark::Shutdown();
}
