// The machine that the kernels run on: instruction sets, threads and Kokkos.
#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace helmflash {

/// `scalar` is the one-point-per-thread code that a GPU runs.
enum class InstructionSet { automatic, scalar, baseline, avx2, avx512 };

std::string_view name_of(InstructionSet set);

/// Those that this build and this CPU can run, narrowest first.
std::vector<InstructionSet> available_instruction_sets();

/// `automatic` becomes the one that HELMFLASH_ISA names, or else the widest. Throws if the CPU lacks it.
InstructionSet resolve(InstructionSet wanted);

struct RuntimeInfo {
  std::string kokkos_version;
  std::string execution_space;
  std::string host_execution_space;
  InstructionSet instruction_set;
  int threads;
};

RuntimeInfo runtime_info();

/// Initialises Kokkos unless the program has done so. `threads` = 0 leaves the number to OMP_NUM_THREADS.
/// The main thread's first large batch calls this, or in a GPU build the first that goes to the device. A program that
/// initialises Kokkos itself must do so before that. Inside an OpenMP region it does nothing.
void start_kokkos(int threads = 0);

/// Keeps every later call of this process on the CPU, as `Backend::cpu` does for one call. A GPU build then never
/// touches the device, and runs on a machine that has none.
void stay_on_host();

/// Runs task(0) ... task(count - 1) on up to `threads` threads of Kokkos' host space (0: all of them).
/// Only the thread that started Kokkos, or else the main one, leads those; any other gets plain threads on its own
/// cores. A caller that finds the threads busy, is in an OpenMP region or is a forked child does the work itself. Tasks
/// must not throw.
void parallel_tasks(std::size_t count, int threads, const std::function<void(std::size_t)>& task);

}  // namespace helmflash
