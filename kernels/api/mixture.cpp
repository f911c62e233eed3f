#include <helmflash/kernels/api/arrays.hpp>
#include <helmflash/kernels/api/lazy.hpp>
#include <helmflash/kernels/api/reference_batch.hpp>
#include <helmflash/kernels/cpu/dispatch.hpp>
#include <helmflash/kernels/cpu/mixture/tiles.hpp>
#include <helmflash/kernels/mixture.hpp>
#include <helmflash/kernels/tables/mixture/builders.hpp>

namespace helmflash {
namespace {

/// Calls run(begin, count) for each tile, on the threads.
template <class Run>
void for_each_tile(std::size_t rows, std::size_t size, const Options& options, const Run& run) {
  parallel_tasks((rows + size - 1) / size, options.threads, [&](std::size_t tile) {
    if (detail::says_yes(options.is_cancelled)) return;
    const detail::NoTraps while_in_kernel;
    run(tile * size, int(std::min(size, rows - tile * size)));
  });
}

}  // namespace

struct Mixture::Data {
  MixtureDefinition definition;
  std::vector<Fluid> pure;
  std::unique_ptr<detail::BuiltMixture> built;

  bool has_tie_map = false;
  std::atomic<unsigned> too_hot = 0;

  struct OnePhase {
    std::optional<Fluid> fluid;
    std::string failure;
  };
  detail::Lazy<OnePhase> lazy_one_phase;
  detail::Lazy<detail::Envelope> lazy_envelope;
  detail::Lazy<detail::TieMap> lazy_map;
  detail::Lazy<reference::Mixture> lazy_reference;

  const OnePhase& one_phase() {
    return *lazy_one_phase.get([&] {
      try {
        return std::make_unique<OnePhase>(OnePhase{Fluid(detail::one_equation_of(definition, built->model)), ""});
      } catch (const InputError& error) {
        return std::make_unique<OnePhase>(OnePhase{std::nullopt, error.what()});
      }
    });
  }

  const detail::Envelope& envelope() {
    return *lazy_envelope.get([&] { return detail::build_envelope(definition, built->model); });
  }

  void run(const detail::MixtureBatch& batch, std::size_t rows, const Options& options) {
    const detail::MixtureKernels& kernels = detail::kernels_for(options.instruction_set).mixture;
    if (rows == 0) return;
    if (options.backend == Backend::reference) {
      const auto* slow = lazy_reference.get([&] { return std::make_unique<reference::Mixture>(definition); });
      return detail::run_reference(*slow, batch, rows, options);
    }
    if (!definition.has_two_streams() && !is_given(batch.inputs, Property::Q) && one_phase().fluid) {
      const Fluid& fluid = *one_phase().fluid;
      const detail::Envelope& dome = envelope();
      // Its guesses are built here, and not by each thread.
      fluid.equation(batch.inputs);
      return for_each_tile(rows, std::clamp<std::size_t>(rows / 16, 64, 4096), options,
                           [&](std::size_t begin, int count) {
                             detail::blend_tile(batch, fluid, dome, options, kernels, begin, count);
                           });
    }
    if (has_tie_map && batch.options.phase == Branch::equilibrium && detail::suits_tie_map(batch.inputs)) {
      const auto* map = lazy_map.get([&] { return detail::build_tie_map(built->model); });
      return for_each_tile(rows, 1024, options, [&](std::size_t begin, int count) {
        detail::binary_tile(batch, *map, kernels, begin, count);
      });
    }
    for_each_tile(rows, 16, options, [&](std::size_t begin, int count) {
      for (int i = 0; i < count; ++i) detail::flash_mixture_row(batch, begin + i);
    });
  }
};

Mixture::Mixture(const std::string& first, const std::string& second, Basis basis, const MixtureOptions& options)
    : Mixture([&] {
        const detail::NoTraps while_building;
        return parse_mixture(first, second, basis, options);
      }()) {}

Mixture::Mixture(MixtureDefinition definition) : data_(std::make_shared<Data>()) {
  const detail::NoTraps while_building;
  data_->definition = std::move(definition);
  std::vector<const detail::Model*> models;
  for (const FluidDefinition& fluid : data_->definition.components)
    models.push_back(data_->pure.emplace_back(fluid).equation(Inputs::T_Q).model);
  data_->built = detail::build_mixture(data_->definition, models);
  data_->has_tie_map = detail::suits_tie_map(data_->definition);
}

const MixtureDefinition& Mixture::definition() const { return data_->definition; }

std::vector<std::size_t> Mixture::hot_components() const {
  std::vector<std::size_t> found;
  for (std::size_t i = 0; i < definition().components.size(); ++i) {
    if ((data_->too_hot >> i & 1U) != 0) found.push_back(i);
  }
  return found;
}

const detail::MixtureModel& Mixture::model() const { return data_->built->model; }

const Fluid& Mixture::in_one_phase() const {
  if (definition().has_two_streams()) throw InputError(definition().name + " has no fixed composition");
  const auto& [fluid, failure] = data_->one_phase();
  if (!fluid) throw InputError(fmt::format("{} does not fit into one equation ({})", definition().name, failure));
  return *fluid;
}

FixedPoints Mixture::fixed_points() const {
  const double T = definition().T_min;
  if (definition().has_two_streams()) return {NAN, NAN, NAN, T, NAN};
  const detail::Envelope& envelope = data_->envelope();
  const double dew = 1;
  return {envelope.T_critical, envelope.p_critical, envelope.rho_critical, T,
          eval(Inputs::T_Q, {&T, 1}, {&dew, 1}, {}, {Property::p}).columns[0][0]};
}

void Mixture::eval(Inputs inputs, std::span<const double> x, std::span<const double> y, std::span<const double> Y,
                   std::span<const Column> columns, std::span<Status> status, const Options& options) const {
  if (int(inputs) >= inputs_count) throw InputError(fmt::format("{} is not the code of an input pair", int(inputs)));
  detail::check_arrays(x, y, columns, status.size());
  if (!definition().has_two_streams() && !Y.empty())
    throw InputError(definition().name + " is one blend, and takes no Y");
  if (definition().has_two_streams() && Y.size() != x.size()) {
    throw InputError(fmt::format("{} needs Y, the mass fraction of the first stream, for each state; {} of {} have one",
                                 definition().name, Y.size(), x.size()));
  }
  std::vector<Property> properties;
  std::vector<double*> pointers;
  for (const auto& [property, values] : columns) {
    require(definition(), property);
    if (detail::overlap<double>(values, Y))
      throw InputError(fmt::format("column {} shares memory with Y", name_of(property)));
    properties.push_back(property);
    pointers.push_back(values.data());
  }
  data_->run({&model(),
              inputs,
              {options.phase, options.extrapolate, options.molar_Q},
              x.data(),
              y.data(),
              Y.empty() ? nullptr : Y.data(),
              int(columns.size()),
              properties.data(),
              pointers.data(),
              status.data(),
              &data_->too_hot},
             x.size(), options);
}

Result Mixture::eval(Inputs inputs, std::span<const double> x, std::span<const double> y, std::span<const double> Y,
                     const std::vector<Property>& properties, const Options& options) const {
  Result result{properties, {}, {}};
  const auto columns = detail::allocate<Column>(result, x.size());
  eval(inputs, x, y, Y, columns, result.status, options);
  return result;
}

void Mixture::eval_single(Inputs inputs, std::span<const float> x, std::span<const float> y, std::span<const float> Y,
                          std::span<const SingleColumn> columns, std::span<Status> status,
                          const Options& options) const {
  detail::check_arrays(x, y, columns, status.size());
  const auto widened = [](std::span<const float> values) { return std::vector<double>(values.begin(), values.end()); };
  std::vector<Property> properties;
  for (const SingleColumn& column : columns) properties.push_back(column.property);
  const Result result = eval(inputs, widened(x), widened(y), widened(Y), properties, options);
  for (std::size_t c = 0; c < columns.size(); ++c) std::ranges::copy(result.columns[c], columns[c].values.begin());
  std::ranges::copy(result.status, status.begin());
}

}  // namespace helmflash
