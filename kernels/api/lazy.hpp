#pragma once

#include <atomic>
#include <helmflash/kernels/runtime/no_traps.hpp>
#include <memory>

namespace helmflash::detail {

/// Built by whichever thread first needs it. Threads may race to build, which costs less than a lock
/// that a fork could leave held.
template <class T>
class Lazy {
 public:
  Lazy() = default;
  Lazy(const Lazy&) = delete;
  Lazy& operator=(const Lazy&) = delete;
  ~Lazy() { delete value_.load(); }

  template <class Build>
  const T* get(const Build& build) {
    T* known = value_;
    if (known != nullptr) return known;
    const NoTraps while_building;
    std::unique_ptr<T> built = build();
    return value_.compare_exchange_strong(known, built.get()) ? built.release() : known;
  }

 private:
  std::atomic<T*> value_ = nullptr;
};

}  // namespace helmflash::detail
