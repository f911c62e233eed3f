#include <helmflash/kernels/gpu/device_batch.hpp>
#include <helmflash/kernels/gpu/stager.hpp>
#include <helmflash/kernels/runtime.hpp>
#include <helmflash/kernels/runtime/kokkos_lifetime.hpp>
#include <mutex>

namespace helmflash::detail {
bool run_staged(const Batch& batch, std::uint64_t fluid, std::size_t count) {
  // Before the lock, which a fork may have left held.
  start_kokkos();
  if (!kokkos_is_usable()) return false;
  static std::mutex turn;
  static Stager* stager = nullptr;  // Ends with Kokkos, not with the program.
  const std::lock_guard lock(turn);
  if (stager == nullptr) {
    stager = new Stager;
    Kokkos::push_finalize_hook([] { delete std::exchange(stager, nullptr); });
  }
  if (count > 0) stager->run(batch, fluid, count);
  return true;
}

bool run_on_device(const Batch& batch, std::uint64_t fluid, std::size_t count) {
  // Small batches go there too: a point's bits must not depend on the length of its batch.
  return has_device && device_is_allowed() && run_staged(batch, fluid, count);
}

}  // namespace helmflash::detail
