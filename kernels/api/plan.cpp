#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <helmflash/kernels/cpu/dispatch.hpp>
#include <helmflash/kernels/plan.hpp>
#include <helmflash/kernels/runtime/no_traps.hpp>

namespace helmflash {

struct Plan::Prepared {
  detail::Query query;
  detail::Wanted wanted;
  detail::TileKernel* kernel;

  template <class Number>
  void run(const std::vector<Property>& properties, const Number* x, const Number* y, Number* const* out,
           Status* status, std::size_t count) const {
    void* columns[max_properties];
    for (std::size_t c = 0; c < properties.size(); ++c) columns[c] = out[c];
    const detail::Batch batch{.query = query,
                              .wanted = wanted,
                              .holds_float = std::is_same_v<Number, float>,
                              .x = x,
                              .y = y,
                              .column_count = int(properties.size()),
                              .properties = properties.data(),
                              .columns = columns,
                              .status = status};
    constexpr std::size_t tile = 16384;
    const detail::NoKernelTraps while_in_kernel;
    for (std::size_t begin = 0; begin < count; begin += tile) kernel(batch, begin, int(std::min(tile, count - begin)));
  }
};

namespace {

/// Whether two arrays of one stride have an element in common.
template <class Number>
bool meet(const Number* a, const Number* b, std::size_t count, std::ptrdiff_t stride) {
  const auto [low, high] = std::minmax({reinterpret_cast<std::uintptr_t>(a), reinterpret_cast<std::uintptr_t>(b)});
  const std::uintptr_t step = std::uintptr_t(std::abs(stride)) * sizeof(Number);
  return high - low < count * step && (high - low) % step == 0;
}

/// Whether no output is an input's own array. Throws if an output would spoil another, or an input not yet read, as far
/// as equal strides or starts show it.
template <class Number>
bool lie_apart(std::size_t count, Strided<const Number> x, Strided<const Number> y, std::span<Number* const> out,
               std::ptrdiff_t stride) {
  bool apart = true;
  for (std::size_t c = 0; c < out.size(); ++c) {
    const Number* const own = out[c];
    const auto spoils_input = [&](const Strided<const Number>& input) {
      return input.stride == stride ? own != input.data && meet(own, input.data, count, stride)
                                    : own == input.data && count > 1;
    };
    apart = apart && own != x.data && own != y.data;
    bool spoils = spoils_input(x) || spoils_input(y);
    for (std::size_t other = 0; other < c; ++other) spoils |= meet<Number>(out[other], own, count, stride);
    if (spoils) throw InputError(fmt::format("output {} overlaps another, or part of an input", c + 1));
  }
  return apart;
}

}  // namespace

Plan::Plan(Fluid fluid, Inputs inputs, std::vector<Property> properties, const Options& options)
    : fluid_(std::move(fluid)), properties_(std::move(properties)) {
  if (options.backend == Backend::reference) throw InputError("a plan runs the kernels, not the reference");
  if (properties_.size() > max_properties)
    throw InputError(fmt::format("a plan takes at most {} properties", max_properties));
  for (const Property property : properties_) require(fluid_.definition(), property);
  prepared_ = std::make_shared<Prepared>(
      Prepared{detail::make_query(fluid_.equation(inputs), {options.phase, options.extrapolate}, properties_.data(),
                                  int(properties_.size())),
               detail::wanted_by(inputs, properties_.data(), int(properties_.size())),
               detail::kernels_for(options.instruction_set).tile});
}

template <class Number>
void Plan::operator()(std::size_t count, Strided<const Number> x, Strided<const Number> y, Strided<Number* const> out,
                      Strided<Status> status) const {
  const std::size_t columns = properties_.size();
  if (count == 0) return;
  if (count > 1 && (out.stride == 0 || status.stride == 0)) throw InputError("only an input may have a stride of 0");
  if (lie_apart<Number>(count, x, y, {out.data, columns}, out.stride) && x.stride == 1 && y.stride == 1 &&
      out.stride == 1 && status.stride == 1) {
    return prepared_->run(properties_, x.data, y.data, out.data, status.data, count);
  }
  // Pieces go through the stack, as whole blocks where the columns are few enough.
  constexpr std::size_t room = 32768 / sizeof(Number), most_rows = 512;
  alignas(64) Number buffer[room];
  Status statuses[most_rows];
  const std::size_t piece = std::bit_floor(std::min(room / (columns + 2), most_rows));
  Number* column[max_properties + 2];
  for (std::size_t c = 0; c < columns + 2; ++c) column[c] = buffer + c * piece;
  for (std::size_t first = 0; first < count; first += piece) {
    const std::size_t rows = std::min(piece, count - first);
    const auto at = [&](auto* data, std::ptrdiff_t stride, std::size_t row) -> auto& {
      return data[std::ptrdiff_t(first + row) * stride];
    };
    for (std::size_t i = 0; i < rows; ++i)
      column[0][i] = at(x.data, x.stride, i), column[1][i] = at(y.data, y.stride, i);
    prepared_->run(properties_, column[0], column[1], column + 2, statuses, rows);
    for (std::size_t c = 0; c < columns; ++c) {
      for (std::size_t i = 0; i < rows; ++i) at(out.data[c], out.stride, i) = column[c + 2][i];
    }
    for (std::size_t i = 0; i < rows; ++i) at(status.data, status.stride, i) = statuses[i];
  }
}

template void Plan::operator()(std::size_t, Strided<const double>, Strided<const double>, Strided<double* const>,
                               Strided<Status>) const;
template void Plan::operator()(std::size_t, Strided<const float>, Strided<const float>, Strided<float* const>,
                               Strided<Status>) const;

Status Plan::operator()(double x, double y, double* out) const {
  double* columns[max_properties];
  for (std::size_t c = 0; c < properties_.size(); ++c) columns[c] = out + c;
  Status status{};
  prepared_->run(properties_, &x, &y, columns, &status, 1);
  return status;
}

}  // namespace helmflash
