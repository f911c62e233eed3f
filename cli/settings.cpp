#include <fmt/format.h>

#include <algorithm>
#include <helmflash/cli/settings.hpp>
#include <helmflash/core/text.hpp>

namespace helmflash::cli {

Fluid Settings::load() const {
  Fluid loaded(fluid, reference_state.empty() ? std::nullopt : std::optional(parse_reference_state(reference_state)));
  const std::string& omitted = loaded.definition().omitted;
  if (!omitted.empty()) fmt::print(stderr, "helmflash: {}: not supported, so not used: {}\n", fluid, omitted);
  return loaded;
}

Options Settings::options() const {
  return {.phase = phase.empty() ? Branch::equilibrium : parse_branch(phase),
          .extrapolate = extrapolate,
          .backend = backend.empty() ? Backend::kokkos : parse_backend(backend),
          .threads = threads};
}

io::TaskRunner Settings::task_runner() const {
  return [limit = threads](std::size_t count, const auto& task) { parallel_tasks(count, limit, task); };
}

std::vector<io::Output> Settings::outputs(const Fluid& of, const std::vector<Property>& fallback) const {
  std::vector<io::Output> chosen;
  if (props.empty()) std::ranges::transform(fallback, std::back_inserter(chosen), io::Output::of);
  for (const std::string& name : split(props, ',')) {
    if (name == "status" || props.empty()) continue;
    const io::Output output = io::parse_output(name, of.definition().molar_mass);
    require(of.definition(), output.property);
    if (std::ranges::count(chosen, output) == 0) chosen.push_back(output);
  }
  return chosen;
}

io::ReadOptions Settings::read_options(const Fluid& of) const {
  io::ReadOptions read{
      .molar_mass = of.definition().molar_mass, .inputs = io::parse_wishes(inputs), .encoding = encoding};
  if (!decimal.empty()) read.decimal = decimal == "comma" ? io::DecimalMark::comma : io::DecimalMark::point;
  if (!gauge.empty()) read.gauge = io::parse_quantity(gauge, Property::p, read.molar_mass);
  if (!kinematic.empty()) read.kinematic = io::parse_quantity(kinematic, Property::rho, read.molar_mass);
  return read;
}

}  // namespace helmflash::cli
