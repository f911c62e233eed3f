// The limits of one core, and our exp and log beside xsimd's. Compiled once for each wide instruction set.
#include <benchmark/benchmark.h>

#include <helmflash/kernels/simd/math.hpp>
#include <vector>

namespace helmflash::simd {
namespace {

/// Items are vector instructions. Twelve chains hide the latency and still fit the registers.
void fma_peak(benchmark::State& timer) {
  constexpr int chains = 12;
  constexpr int rounds = 4096;
  double seed = 0.5;
  benchmark::DoNotOptimize(seed);
  const Register factor(seed);
  Register sums[chains];
  for (int i = 0; i < chains; ++i) sums[i] = Register(seed + i);
  while (timer.KeepRunning()) {
    for (int round = 0; round < rounds; ++round) {
      HELMFLASH_UNROLL
      for (Register& sum : sums) sum = mul_add(sum, factor, factor);
    }
  }
  Register total(0.0);
  HELMFLASH_UNROLL
  for (const Register& sum : sums) total += sum;
  benchmark::DoNotOptimize(total);
  timer.SetItemsProcessed(timer.iterations() * chains * rounds);
}

template <class R, class Function>
void map(benchmark::State& timer, std::size_t count, const Function& f) {
  std::vector<double> x(count);
  std::vector<double> y(count);
  for (std::size_t i = 0; i < count; ++i) x[i] = 0.01 + double(i % 997) / 100;
  while (timer.KeepRunning()) {
    for (std::size_t i = 0; i < count; i += lanes<R>) {
      R value;
      load(&x[i], value);
      store(f(value), &y[i]);
    }
    benchmark::ClobberMemory();
  }
  timer.SetItemsProcessed(timer.iterations() * std::int64_t(count));
}

constexpr std::size_t in_cache = 1024;
constexpr std::size_t past_caches = std::size_t{1} << 25U;

void our_exp(benchmark::State& timer) {
  map<Pack>(timer, in_cache, [](const Pack& x) { return exp(x); });
}
void our_log(benchmark::State& timer) {
  map<Pack>(timer, in_cache, [](const Pack& x) { return log(x); });
}
void xsimd_exp(benchmark::State& timer) {
  map<Register>(timer, in_cache, [](Register x) { return xsimd::exp(x); });
}
void xsimd_log(benchmark::State& timer) {
  map<Register>(timer, in_cache, [](Register x) { return xsimd::log(x); });
}
/// Each item is 8 bytes read and 8 written.
void memory_stream(benchmark::State& timer) {
  map<Register>(timer, past_caches, [](Register x) { return x + x; });
}

BENCHMARK(fma_peak);
BENCHMARK(memory_stream);
BENCHMARK(our_exp);
BENCHMARK(xsimd_exp);
BENCHMARK(our_log);
BENCHMARK(xsimd_log);

}  // namespace
}  // namespace helmflash::simd

BENCHMARK_MAIN();
