#include <fmt/format.h>

#include <algorithm>
#include <atomic>
#include <helmflash/kernels/api/arrays.hpp>
#include <helmflash/kernels/api/back_end.hpp>
#include <helmflash/kernels/api/lazy.hpp>
#include <helmflash/kernels/api/reference_batch.hpp>
#include <helmflash/kernels/fluid.hpp>
#include <helmflash/kernels/mixture.hpp>
#include <helmflash/kernels/tables/builders.hpp>
#include <helmflash/kernels/tables/prebuilt/prebuilt.hpp>

namespace helmflash {
namespace {

template <class AnyResult>
const auto& column_of(const AnyResult& result, Property property) {
  const auto found = std::ranges::find(result.properties, property);
  if (found == result.properties.end())
    throw InputError(fmt::format("'{}' was not among the properties asked for", name_of(property)));
  return result.columns[std::size_t(found - result.properties.begin())];
}

std::atomic<std::uint64_t> fluids_made = 0;

}  // namespace

struct Fluid::Data {
  FluidDefinition definition;
  const detail::Prebuilt* prebuilt = nullptr;
  std::unique_ptr<detail::Model> built;
  std::optional<Mixture> mixture;  ///< In place of a model.
  std::uint64_t number = ++fluids_made;

  std::array<detail::Lazy<detail::Guesses>, inputs_count> guesses;
  detail::Lazy<reference::Fluid<double>> reference;

  const detail::Model& model() const { return prebuilt != nullptr ? prebuilt->model : *built; }

  void build() {
    built = detail::build_model(definition);
    detail::match_builtin_terms(*built);
  }

  template <class Number, class AnyColumn>
  void eval(const Equation& equation, std::span<const Number> x, std::span<const Number> y,
            std::span<const AnyColumn> columns, std::span<Status> status, const Options& options) {
    std::vector<Property> properties;
    std::vector<void*> pointers;
    for (const AnyColumn& column : columns) {
      require(definition, column.property);
      properties.push_back(column.property);
      pointers.push_back(column.values.data());
    }
    detail::check_arrays(x, y, columns, status.size());
    const int count = int(columns.size());
    const detail::Batch batch{
        .query = detail::make_query(equation, {options.phase, options.extrapolate}, properties.data(), count),
        .wanted = detail::wanted_by(equation.inputs, properties.data(), count),
        .holds_float = std::is_same_v<Number, float>,
        .x = x.data(),
        .y = y.data(),
        .column_count = count,
        .properties = properties.data(),
        .columns = pointers.data(),
        .status = status.data()};
    if (options.backend == Backend::reference) {
      const auto* fluid = reference.get([&] { return std::make_unique<reference::Fluid<double>>(definition); });
      return detail::run_reference(*fluid, batch, x.size(), options);
    }
    detail::run_kernels(batch, number, x.size(), options);
  }
};

const std::vector<double>& Result::operator[](Property property) const { return column_of(*this, property); }
const std::vector<float>& SingleResult::operator[](Property property) const { return column_of(*this, property); }

Fluid::Fluid(const std::string& name_or_path, std::optional<ReferenceState> reference_state)
    : data_(std::make_shared<Data>()) {
  const detail::NoTraps while_building;
  if (is_blend(name_or_path)) {
    *this = Fluid(Mixture(name_or_path, "", Basis::mole, {{}, reference_state}));
    return;
  }
  // Reading has checked it.
  FluidDefinition& definition = data_->definition = load_fluid(name_or_path);
  if (reference_state.value_or(definition.reference_state) == definition.reference_state)
    data_->prebuilt = detail::prebuilt_named(builtin_name_of(name_or_path));
  definition.reference_state = reference_state.value_or(definition.reference_state);
  if (data_->prebuilt == nullptr) data_->build();
}

Fluid::Fluid(FluidDefinition definition) : data_(std::make_shared<Data>()) {
  const detail::NoTraps while_building;
  const FluidDefinition& given = data_->definition = std::move(definition);
  if (given.mixture) {
    data_->mixture.emplace(*given.mixture);
    return;
  }
  const detail::Prebuilt* namesake = detail::prebuilt_named(given.name);
  if (namesake != nullptr && format_fluid(given) == format_fluid(load_fluid(given.name))) {
    data_->prebuilt = namesake;
  } else {
    validate(given, given.name);
    data_->build();
  }
}

Fluid::Fluid(const Mixture& mixture) : data_(std::make_shared<Data>()) {
  data_->definition = as_fluid(mixture.definition());
  data_->mixture = mixture;
}

const FluidDefinition& Fluid::definition() const { return data_->definition; }

const Mixture* Fluid::mixture() const { return data_->mixture ? &*data_->mixture : nullptr; }

FixedPoints Fluid::fixed_points() const {
  if (data_->mixture) return data_->mixture->fixed_points();
  const detail::Model& model = data_->model();
  return {model.Tc, model.pc, model.rhoc, model.T_triple, model.p_triple};
}

Equation Fluid::equation(Inputs inputs) const {
  if (int(inputs) >= inputs_count) throw InputError(fmt::format("{} is not the code of an input pair", int(inputs)));
  if (data_->mixture)
    throw InputError(definition().name + " is a mixture; a plan, a Point or a View takes a pure fluid");
  const detail::Model& model = data_->model();
  if (!detail::needs_guesses(inputs)) return {&model, nullptr, inputs};
  if (inputs == Inputs::T_p && data_->prebuilt != nullptr) return {&model, &data_->prebuilt->T_p, inputs};
  return {&model, data_->guesses[std::size_t(inputs)].get([&] { return detail::build_guesses(model, inputs); }),
          inputs};
}

void Fluid::eval(Inputs inputs, std::span<const double> x, std::span<const double> y, std::span<const Column> columns,
                 std::span<Status> status, const Options& options) const {
  if (data_->mixture) return data_->mixture->eval(inputs, x, y, {}, columns, status, options);
  data_->eval(equation(inputs), x, y, columns, status, options);
}

void Fluid::eval_single(Inputs inputs, std::span<const float> x, std::span<const float> y,
                        std::span<const SingleColumn> columns, std::span<Status> status, const Options& options) const {
  if (data_->mixture) return data_->mixture->eval_single(inputs, x, y, {}, columns, status, options);
  data_->eval(equation(inputs), x, y, columns, status, options);
}

Result Fluid::eval(Inputs inputs, std::span<const double> x, std::span<const double> y,
                   const std::vector<Property>& properties, const Options& options) const {
  Result result{properties, {}, {}};
  const auto columns = detail::allocate<Column>(result, x.size());
  eval(inputs, x, y, columns, result.status, options);
  return result;
}

SingleResult Fluid::eval_single(Inputs inputs, std::span<const float> x, std::span<const float> y,
                                const std::vector<Property>& properties, const Options& options) const {
  SingleResult result{properties, {}, {}};
  const auto columns = detail::allocate<SingleColumn>(result, x.size());
  eval_single(inputs, x, y, columns, result.status, options);
  return result;
}

}  // namespace helmflash
