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

std::vector<Property> Settings::properties(const Fluid& of, std::vector<Property> fallback) const {
  if (props.empty()) return fallback;
  std::vector<Property> chosen;
  for (const std::string& name : split(props, ',')) {
    if (name == "status") continue;
    const Property property = parse_property(name);
    require(of.definition(), property);
    if (std::find(chosen.begin(), chosen.end(), property) == chosen.end()) chosen.push_back(property);
  }
  return chosen;
}

}  // namespace helmflash::cli
