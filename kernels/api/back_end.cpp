#include <fmt/format.h>

#include <helmflash/kernels/api/back_end.hpp>
#include <helmflash/kernels/cpu/host_batch.hpp>
#include <helmflash/kernels/gpu/device_batch.hpp>

namespace helmflash {

Backend parse_backend(std::string_view name) {
  if (name == "kokkos") return Backend::kokkos;
  if (name == "cpu") return Backend::cpu;
  if (name == "reference") return Backend::reference;
  throw InputError(fmt::format("unknown backend '{}'; use kokkos, cpu or reference", name));
}

void detail::run_kernels(const Batch& batch, std::uint64_t fluid, std::size_t count, const Options& options) {
  const bool stays_on_host = options.backend == Backend::cpu || options.instruction_set != InstructionSet::automatic;
  if (stays_on_host || !run_on_device(batch, fluid, count)) run_on_host(batch, count, options);
}

}  // namespace helmflash
