// The limits of one core, and our exp and log beside xsimd's. Compiled once for each wide instruction set.
#include <benchmark/benchmark.h>

#include <helmflash/kernels/cpu/packs/elementary.hpp>
#include <vector>
#include <xsimd/xsimd.hpp>

namespace helmflash::bench {
namespace {

using Register = detail::Pack<double, 1>;
using Theirs = xsimd::batch<double, std::conditional_t<Register::lanes == 8, xsimd::avx512f, xsimd::fma3<xsimd::avx2>>>;
using Pack = detail::Pack<double, detail::tuning.series>;

/// Items are vector instructions. Twelve chains hide the latency and still fit the registers.
void fma_peak(benchmark::State& timer) {
  constexpr int chains = 12;
  constexpr int rounds = 4096;
  const volatile double seed = 0.5;
  const Register factor(+seed);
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
  for (const Register& sum : sums) total = total + sum;
  double lanes[Register::lanes];
  total.store(lanes);
  benchmark::DoNotOptimize(lanes);
  timer.SetItemsProcessed(timer.iterations() * chains * rounds);
}

/// f(from, to) does `Lanes` numbers.
template <int Lanes, class Function>
void map(benchmark::State& timer, std::size_t count, const Function& f) {
  std::vector<double> x(count);
  std::vector<double> y(count);
  for (std::size_t i = 0; i < count; ++i) x[i] = 0.01 + double(i % 997) / 100;
  while (timer.KeepRunning()) {
    for (std::size_t i = 0; i < count; i += Lanes) f(&x[i], &y[i]);
    benchmark::ClobberMemory();
  }
  timer.SetItemsProcessed(timer.iterations() * std::int64_t(count));
}

constexpr std::size_t in_cache = 1024;
constexpr std::size_t past_caches = std::size_t{1} << 25U;

void our_exp(benchmark::State& timer) {
  map<Pack::lanes>(timer, in_cache, [](const double* x, double* y) { exp(Pack::load(x)).store(y); });
}
void our_log(benchmark::State& timer) {
  map<Pack::lanes>(timer, in_cache, [](const double* x, double* y) { log(Pack::load(x)).store(y); });
}
void xsimd_exp(benchmark::State& timer) {
  map<Theirs::size>(timer, in_cache,
                    [](const double* x, double* y) { xsimd::exp(Theirs::load_unaligned(x)).store_unaligned(y); });
}
void xsimd_log(benchmark::State& timer) {
  map<Theirs::size>(timer, in_cache,
                    [](const double* x, double* y) { xsimd::log(Theirs::load_unaligned(x)).store_unaligned(y); });
}
/// Each item is 8 bytes read and 8 written.
void memory_stream(benchmark::State& timer) {
  map<Register::lanes>(timer, past_caches, [](const double* x, double* y) { (Register::load(x) * 2.0).store(y); });
}

BENCHMARK(fma_peak);
BENCHMARK(memory_stream);
BENCHMARK(our_exp);
BENCHMARK(xsimd_exp);
BENCHMARK(our_log);
BENCHMARK(xsimd_log);

}  // namespace
}  // namespace helmflash::bench

BENCHMARK_MAIN();
