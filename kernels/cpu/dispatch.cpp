#include <algorithm>
#include <array>
#include <cstdlib>
#include <helmflash/core/error.hpp>
#include <helmflash/kernels/cpu/dispatch.hpp>
#include <helmflash/kernels/runtime/cpu_features.hpp>
#include <span>

namespace helmflash {
namespace detail {
namespace {

/// Narrowest first.
std::span<const CompiledKernels> compiled_kernels() {
  static constexpr CompiledKernels all[] = {
    {InstructionSet::scalar, tile_scalar, {binary_scalar, mixture_transport_scalar}},
#if defined(HELMFLASH_HAS_BASELINE)
    {InstructionSet::baseline, tile_baseline, {binary_baseline, mixture_transport_baseline}},
#endif
#if defined(HELMFLASH_HAS_AVX2)
    {InstructionSet::avx2, tile_avx2, {binary_avx2, mixture_transport_avx2}},
#endif
#if defined(HELMFLASH_HAS_AVX512)
    {InstructionSet::avx512, tile_avx512, {binary_avx512, mixture_transport_avx512}},
#endif
  };
  return all;
}

bool can_run(InstructionSet set) {
#if defined(HELMFLASH_HAS_AVX512)
  if (set == InstructionSet::avx512 && avx512_is_emulated) return cpu_supports(InstructionSet::avx2);
#endif
  return cpu_supports(set);
}

InstructionSet default_instruction_set() {
  const char* name = std::getenv("HELMFLASH_ISA");
  if (name == nullptr || *name == '\0') return available_instruction_sets().back();
  for (const auto set :
       {InstructionSet::scalar, InstructionSet::baseline, InstructionSet::avx2, InstructionSet::avx512}) {
    if (name_of(set) == name) return set;
  }
  throw InputError(std::string("HELMFLASH_ISA is '") + name + "'; use scalar, baseline, avx2 or avx512");
}

}  // namespace

const CompiledKernels& kernels_for(InstructionSet set) {
  return *std::ranges::find(compiled_kernels(), resolve(set), &CompiledKernels::set);
}

}  // namespace detail

std::string_view name_of(InstructionSet set) {
  constexpr std::array<std::string_view, 5> names{"automatic", "scalar", "baseline", "avx2", "avx512"};
  return names.at(std::size_t(set));
}

std::vector<InstructionSet> available_instruction_sets() {
  std::vector<InstructionSet> sets;
  for (const detail::CompiledKernels& kernels : detail::compiled_kernels()) {
    if (detail::can_run(kernels.set)) sets.push_back(kernels.set);
  }
  return sets;
}

InstructionSet resolve(InstructionSet wanted) {
  // A bit for each set, as a daemon thread may still ask after a static vector has been destroyed.
  static const unsigned available = [] {
    unsigned bits = 0;
    for (const InstructionSet set : available_instruction_sets()) bits |= 1U << unsigned(set);
    return bits;
  }();
  static const InstructionSet fallback = detail::default_instruction_set();
  const InstructionSet set = wanted == InstructionSet::automatic ? fallback : wanted;
  if ((available >> unsigned(set) & 1U) == 0)
    throw InputError("this CPU cannot run " + std::string(name_of(set)) + ", or this build lacks it");
  return set;
}

}  // namespace helmflash
