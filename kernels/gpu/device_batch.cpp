#include <helmflash/kernels/cpu/host_batch.hpp>
#include <helmflash/kernels/gpu/staged_batch.hpp>

namespace helmflash::detail {
namespace {

template <class Space>
bool run_if_device([[maybe_unused]] const Batch& batch, [[maybe_unused]] std::size_t count) {
  if constexpr (Kokkos::SpaceAccessibility<Space, Kokkos::HostSpace>::accessible) {
    return false;
  } else {
    // Small batches go there too: a point's bits must not depend on the length of its batch.
    start_kokkos();
    run_staged(Space(), batch, count, std::size_t{1} << 18U);
    return true;
  }
}

}  // namespace

bool run_on_device(const Batch& batch, std::size_t count) {
  return run_if_device<Kokkos::DefaultExecutionSpace>(batch, count);
}

}  // namespace helmflash::detail
