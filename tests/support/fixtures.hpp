// Fluids and seeded states that tests and sweeps share.
#pragma once

#include <cmath>
#include <helmflash/core/reference/fluid.hpp>
#include <helmflash/core/variables.hpp>
#include <helmflash/kernels/fluid.hpp>
#include <random>

namespace helmflash::test {

using P = Property;
using Exact = reference::Fluid<long double>;

/// The compiled fluids, which are heavy alkanes, and "from-a-file": one more, which takes the general term stages.
std::vector<std::string> test_fluid_names();
/// The other built-in fluids.
std::vector<std::string> library_fluid_names();

/// Built once for each name.
const Fluid& fluid_named(const std::string& name);
const Exact& exact_named(const std::string& name);

std::vector<Inputs> all_inputs();
/// The pairs that must be solved for T or rho.
std::vector<Inputs> flash_inputs();

/// The reference, then the kernels on each instruction set that this CPU runs, or on the one that HELMFLASH_TEST_ISA
/// names.
std::vector<Options> every_backend();
std::vector<Options> every_kernel();
std::string describe(const Options& options);

class Random {
 public:
  explicit Random(std::uint64_t seed) : engine_(seed) {}
  double uniform(double low = 0, double high = 1) { return low + (high - low) * double(engine_() >> 11U) * 0x1p-53; }
  double log_uniform(double low, double high) { return low * std::pow(high / low, uniform()); }
  double sign() { return uniform() < 0.5 ? -1 : 1; }

 private:
  std::mt19937_64 engine_;
};

struct Points {
  std::vector<double> x, y;

  void add(double first, double second) {
    x.push_back(first);
    y.push_back(second);
  }
  std::size_t size() const { return x.size(); }
};

/// The highest pressure in range at T: p_max or the melting pressure.
double highest_pressure(const Fluid& fluid, double T);
double vapour_pressure(const Fluid& fluid, double T);

/// (T, p) over the whole range from 1e-3 Pa up; a tenth in the critical region, a tenth beside the
/// vapour pressure, down to 1e-9 of it.
Points one_phase_points(const Fluid& fluid, std::size_t count, std::uint64_t seed);
/// (T, Q) over the dome; a fifth with Q down to 1e-9 from either end, a tenth near the critical point.
Points two_phase_points(const Fluid& fluid, std::size_t count, std::uint64_t seed);

/// One state's value of one property, and its status.
struct Answer {
  double value;
  Status status;
};
Answer evaluate(const Fluid& fluid, Inputs inputs, double x, double y, Property property, const Options& options = {});

}  // namespace helmflash::test
