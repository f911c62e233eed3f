// Batch evaluation on Kokkos Views, in any memory space.
#pragma once

#include <helmflash/kernels/fluid.hpp>
#include <helmflash/kernels/gpu/launch.hpp>
#include <helmflash/kernels/gpu/pointwise_kernel.hpp>
#include <helmflash/kernels/gpu/upload.hpp>
#include <helmflash/kernels/point.hpp>
#include <mutex>

namespace helmflash {

/// A fluid's tables in one memory space. Like a View, it must be gone before Kokkos is finalised.
template <class MemorySpace = Kokkos::DefaultExecutionSpace::memory_space>
class DeviceFluid {
 public:
  explicit DeviceFluid(Fluid fluid) : fluid_(std::move(fluid)) {}

  const Fluid& host() const { return fluid_; }

  /// For `Point` inside a kernel. The first call for a pair copies its tables.
  Equation equation(Inputs inputs) const {
    const Equation on_host = fluid_.equation(inputs);
    if constexpr (std::is_same_v<MemorySpace, Kokkos::HostSpace>) {
      return on_host;
    } else {
      const typename MemorySpace::execution_space space;
      const std::lock_guard lock(copies_->mutex);
      auto& guesses = copies_->guesses[std::size_t(inputs)];
      if (copies_->model.size() == 0) copies_->model = detail::upload<MemorySpace>(space, on_host.model);
      if (guesses.size() == 0) guesses = detail::upload<MemorySpace>(space, on_host.guesses);
      return detail::equation_in(copies_->model.data(), guesses.data(), inputs);
    }
  }

 private:
  struct Copies {
    std::mutex mutex;
    Kokkos::View<char*, MemorySpace> model, guesses[inputs_count];
  };
  Fluid fluid_;
  std::shared_ptr<Copies> copies_ = std::make_shared<Copies>();
};

namespace detail {

template <class View, class Element>
inline constexpr bool holds = std::is_same_v<typename View::non_const_value_type, Element>;

template <class Number>
std::vector<ColumnOf<Number>> columns_at(Number* first, std::size_t stride, std::size_t rows,
                                         const std::vector<Property>& properties) {
  std::vector<ColumnOf<Number>> columns;
  for (std::size_t c = 0; c < properties.size(); ++c) columns.push_back({properties[c], {first + c * stride, rows}});
  return columns;
}

/// For host Views with strides, which the SIMD kernels cannot take as they lie.
template <class Number, class X, class Y, class Out, class Statuses>
void eval_through_buffers(const Fluid& fluid, Inputs inputs, const X& x, const Y& y,
                          const std::vector<Property>& properties, const Out& out, const Statuses& status,
                          const Options& options) {
  constexpr std::size_t rows_per_task = 2048;
  const auto run = [&](std::size_t first, std::size_t rows) {
    const std::size_t count = properties.size();
    std::vector<Number> buffer((count + 2) * rows);
    std::vector<Status> statuses(rows);
    const auto column = [&](std::size_t c) { return std::span(buffer).subspan(c * rows, rows); };
    for (std::size_t i = 0; i < rows; ++i) column(count)[i] = x(first + i), column(count + 1)[i] = y(first + i);
    eval_in<Number>(fluid, inputs, column(count), column(count + 1), columns_at(buffer.data(), rows, rows, properties),
                    statuses, options);
    for (std::size_t i = 0; i < rows; ++i) {
      for (std::size_t c = 0; c < count; ++c) out(first + i, c) = column(c)[i];
      status(first + i) = statuses[i];
    }
  };
  // A bad call throws here, and not on a worker.
  run(0, 0);
  parallel_tasks((x.extent(0) + rows_per_task - 1) / rows_per_task, options.threads, [&](std::size_t task) {
    run(task * rows_per_task, std::min<std::size_t>(rows_per_task, x.extent(0) - task * rows_per_task));
  });
}

template <class Number, class Space, class MemorySpace, class X, class Y, class Out, class Statuses>
void eval_views(const Space& space, const DeviceFluid<MemorySpace>& fluid, Inputs inputs, const X& x, const Y& y,
                const std::vector<Property>& properties, const Out& out, const Statuses& status,
                const Options& options) {
  static_assert(Kokkos::SpaceAccessibility<Space, MemorySpace>::accessible &&
                    Kokkos::SpaceAccessibility<Space, typename X::memory_space>::accessible &&
                    Kokkos::SpaceAccessibility<Space, typename Y::memory_space>::accessible &&
                    Kokkos::SpaceAccessibility<Space, typename Out::memory_space>::accessible &&
                    Kokkos::SpaceAccessibility<Space, typename Statuses::memory_space>::accessible,
                "the execution space must be able to reach the fluid and every View");
  const std::size_t rows = x.extent(0);
  if (y.extent(0) != rows || out.extent(0) != rows || status.extent(0) != rows || out.extent(1) != properties.size()) {
    throw InputError(
        "x, y and status need one entry, and out one row, for each state; out needs one column for each property");
  }
  if constexpr (Kokkos::SpaceAccessibility<Space, Kokkos::HostSpace>::accessible) {
    Options on_host = options;
    if (options.backend == Backend::kokkos) on_host.backend = Backend::cpu;
    if (options.threads == 0) on_host.threads = space.concurrency();
    if (x.stride(0) == 1 && y.stride(0) == 1 && out.stride(0) == 1 && status.stride(0) == 1) {
      return eval_in<Number>(fluid.host(), inputs, {x.data(), rows}, {y.data(), rows},
                             columns_at<Number>(out.data(), out.stride(1), rows, properties), {status.data(), rows},
                             on_host);
    }
    if (options.instruction_set != InstructionSet::scalar || options.backend == Backend::reference)
      return eval_through_buffers<Number>(fluid.host(), inputs, x, y, properties, out, status, on_host);
  }
  if (options.backend == Backend::reference) throw InputError("the reference back end needs host Views");
  for (const Property property : properties) require(fluid.host().definition(), property);
  const int count = int(properties.size());
  DeviceBatch batch = device_batch_for(
      make_query(fluid.equation(inputs), {options.phase, options.extrapolate}, properties.data(), count),
      std::is_same_v<Number, float>, properties.data(), count);
  if constexpr (std::is_same_v<Space, Kokkos::DefaultExecutionSpace> && holds<X, Number> && holds<Y, Number> &&
                holds<Out, Number> && holds<Statuses, Status>) {
    batch.x = x.data(), batch.x_stride = std::ptrdiff_t(x.stride(0));
    batch.y = y.data(), batch.y_stride = std::ptrdiff_t(y.stride(0));
    batch.out = out.data(), batch.row_stride = std::ptrdiff_t(out.stride(0)),
    batch.column_stride = std::ptrdiff_t(out.stride(1));
    batch.status = status.data(), batch.status_stride = std::ptrdiff_t(status.stride(0));
    launch(space, *fluid.host().equation(inputs).model, batch, rows);
  } else {
    launch_pointwise(space, batch.query, rows, x, y, properties.data(), count, out, status);
  }
}

}  // namespace detail

/// Fills out(i, k) with properties[k] of the state (x(i), y(i)), and status(i), a View of `Status`.
/// On a device the call is asynchronous on `space`. On the host, contiguous columns (LayoutLeft) save a copy, and
/// `InstructionSet::scalar` sends other layouts through the device's launches.
template <class Space, class MemorySpace, class X, class Y, class Out, class Statuses>
void eval(const Space& space, const DeviceFluid<MemorySpace>& fluid, Inputs inputs, const X& x, const Y& y,
          const std::vector<Property>& properties, const Out& out, const Statuses& status,
          const Options& options = {}) {
  detail::eval_views<double>(space, fluid, inputs, x, y, properties, out, status, options);
}

/// The same for Views of float, within the bounds of `Fluid::eval_single`.
template <class Space, class MemorySpace, class X, class Y, class Out, class Statuses>
void eval_single(const Space& space, const DeviceFluid<MemorySpace>& fluid, Inputs inputs, const X& x, const Y& y,
                 const std::vector<Property>& properties, const Out& out, const Statuses& status,
                 const Options& options = {}) {
  detail::eval_views<float>(space, fluid, inputs, x, y, properties, out, status, options);
}

}  // namespace helmflash
