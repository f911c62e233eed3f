#include <fmt/format.h>

#include <algorithm>
#include <atomic>
#include <helmflash/core/reference/fluid.hpp>
#include <helmflash/kernels/cpu/host_batch.hpp>
#include <helmflash/kernels/flash/single_phase_flash.hpp>
#include <helmflash/kernels/fluid.hpp>
#include <helmflash/kernels/physics/properties.hpp>
#include <helmflash/kernels/tables/builders.hpp>
#include <helmflash/kernels/tables/prebuilt.hpp>

namespace helmflash {
namespace {

FluidDefinition with_reference_state(FluidDefinition definition, std::optional<ReferenceState> state) {
  definition.reference_state = state.value_or(definition.reference_state);
  return definition;
}

bool overlap(std::span<const double> a, std::span<const double> b) {
  return std::less()(a.data(), b.data() + b.size()) && std::less()(b.data(), a.data() + a.size());
}

void check_arrays(std::span<const double> x, std::span<const double> y, std::span<const Column> columns,
                  std::size_t statuses) {
  const auto check_size = [&](std::string_view name, std::size_t size) {
    if (size != x.size())
      throw InputError(fmt::format("{} has {} values, but the first input has {}", name, size, x.size()));
  };
  check_size("the second input", y.size());
  check_size("status", statuses);
  for (const Column& column : columns) {
    if (column.values.size() != x.size()) check_size("column " + name_of(column.property), column.values.size());
    const auto shares = [&](const Column& other) { return &other != &column && overlap(other.values, column.values); };
    if (overlap(column.values, x) || overlap(column.values, y) || std::any_of(columns.begin(), columns.end(), shares)) {
      throw InputError(
          fmt::format("column {} shares memory with an input or another column", name_of(column.property)));
    }
  }
}

void run_reference(const reference::Fluid<double>& fluid, Inputs inputs, const detail::Batch& batch, std::size_t count,
                   int threads) {
  constexpr std::size_t rows_per_task = 64;
  parallel_tasks((count + rows_per_task - 1) / rows_per_task, threads, [&](std::size_t task) {
    for (std::size_t row = task * rows_per_task; row < std::min(count, (task + 1) * rows_per_task); ++row) {
      auto state = fluid.flash(inputs, batch.x[row], batch.y[row], batch.query.options);
      for (int c = 0; c < batch.column_count && has_answer(state.status); ++c) {
        const bool needed = detail::is_transport(batch.properties[c]) && !state.two_phase;
        if (needed && std::isnan(fluid.property(state, batch.properties[c]))) state.status = Status::out_of_range;
      }
      for (int c = 0; c < batch.column_count; ++c) batch.columns[c][row] = fluid.property(state, batch.properties[c]);
      batch.status[row] = state.status;
    }
  });
}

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
    std::unique_ptr<T> built = build();
    return value_.compare_exchange_strong(known, built.get()) ? built.release() : known;
  }

 private:
  std::atomic<T*> value_ = nullptr;
};

}  // namespace

struct Fluid::Data {
  FluidDefinition definition;
  const detail::Prebuilt* prebuilt = nullptr;
  std::unique_ptr<detail::Model> built;

  std::array<Lazy<detail::Guesses>, inputs_count> guesses;
  Lazy<reference::Fluid<double>> reference;

  const detail::Model& model() const { return prebuilt != nullptr ? prebuilt->model : *built; }
};

const std::vector<double>& Result::operator[](Property property) const {
  const auto found = std::find(properties.begin(), properties.end(), property);
  if (found == properties.end())
    throw InputError(fmt::format("'{}' was not among the properties asked for", name_of(property)));
  return columns[std::size_t(found - properties.begin())];
}

Fluid::Fluid(const std::string& name_or_path, std::optional<ReferenceState> reference_state)
    : Fluid(with_reference_state(load_fluid(name_or_path), reference_state)) {}

Fluid::Fluid(FluidDefinition definition) : data_(std::make_shared<Data>()) {
  data_->definition = std::move(definition);
  validate(data_->definition, data_->definition.name);
  data_->prebuilt = detail::find_prebuilt(data_->definition);
  if (data_->prebuilt == nullptr) data_->built = detail::build_model(data_->definition);
}

const FluidDefinition& Fluid::definition() const { return data_->definition; }

FixedPoints Fluid::fixed_points() const {
  const detail::Model& model = data_->model();
  return {model.Tc, model.pc, model.rhoc, model.T_triple, model.p_triple};
}

Equation Fluid::equation(Inputs inputs) const {
  if (int(inputs) >= inputs_count) throw InputError(fmt::format("{} is not the code of an input pair", int(inputs)));
  const detail::Model& model = data_->model();
  if (!detail::needs_guesses(inputs)) return {&model, nullptr, inputs};
  if (inputs == Inputs::T_p && data_->prebuilt != nullptr) return {&model, &data_->prebuilt->T_p, inputs};
  return {&model, data_->guesses[std::size_t(inputs)].get([&] { return detail::build_guesses(model, inputs); }),
          inputs};
}

void Fluid::eval(Inputs inputs, std::span<const double> x, std::span<const double> y, std::span<const Column> columns,
                 std::span<Status> status, const Options& options) const {
  std::vector<Property> properties;
  std::vector<double*> pointers;
  for (const Column& column : columns) {
    require(definition(), column.property);
    properties.push_back(column.property);
    pointers.push_back(column.values.data());
  }
  check_arrays(x, y, columns, status.size());
  const int count = int(columns.size());
  const detail::Batch batch{
      detail::make_query(equation(inputs), {options.phase, options.extrapolate}, properties.data(), count),
      x.data(),
      y.data(),
      count,
      properties.data(),
      pointers.data(),
      status.data()};
  if (options.backend == Backend::reference) {
    const auto* fluid = data_->reference.get([&] { return std::make_unique<reference::Fluid<double>>(definition()); });
    run_reference(*fluid, inputs, batch, x.size(), options.threads);
  } else if (options.instruction_set != InstructionSet::automatic || !detail::run_on_device(batch, x.size())) {
    detail::run_on_host(batch, x.size(), options.instruction_set, options.threads);
  }
}

Result Fluid::eval(Inputs inputs, std::span<const double> x, std::span<const double> y,
                   const std::vector<Property>& properties, const Options& options) const {
  Result result{properties, std::vector<std::vector<double>>(properties.size()), std::vector<Status>(x.size())};
  std::vector<Column> columns;
  for (std::size_t c = 0; c < properties.size(); ++c) {
    result.columns[c].resize(x.size());
    columns.push_back({properties[c], result.columns[c]});
  }
  eval(inputs, x, y, columns, result.status, options);
  return result;
}

}  // namespace helmflash
