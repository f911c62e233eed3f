// Checks that run on several threads, and give the same result on any number.
#pragma once

#include <exception>
#include <helmflash/kernels/runtime.hpp>
#include <random>
#include <vector>

namespace helmflash::lut {

/// task(0) ... task(count - 1), in that order. A task may throw.
template <class Task>
auto results_of(std::size_t count, int threads, const Task& task) {
  std::vector<decltype(task(count))> results(count);
  std::vector<std::exception_ptr> errors(count);
  parallel_tasks(count, threads, [&](std::size_t i) {
    try {
      results[i] = task(i);
    } catch (...) {
      errors[i] = std::current_exception();
    }
  });
  for (const std::exception_ptr& error : errors) {
    if (error) std::rethrow_exception(error);
  }
  return results;
}

/// Numbers in [0, 1) that are the same on every platform.
class Uniform {
 public:
  explicit Uniform(std::uint64_t seed) : engine_(seed) {}
  double operator()() { return double(engine_() >> 11U) * 0x1p-53; }

 private:
  std::mt19937_64 engine_;
};

}  // namespace helmflash::lut
