#include <fmt/format.h>

#include <algorithm>
#include <helmflash/cli/report.hpp>
#include <helmflash/cli/settings.hpp>
#include <helmflash/core/text.hpp>

namespace helmflash::cli {

void require_count(const io::Axis& axis) {
  if (axis.count == 0)
    throw InputError(fmt::format("the {} axis has no count; give one, as in FIRST:LAST:100", name_of(axis.variable)));
}

void convert_to_mass_fraction(const MixtureDefinition& mixture, io::Axis& axis) {
  constexpr std::uint64_t max_nodes = 1'000'000;
  if (axis.count == 0 || axis.count > max_nodes) throw InputError("an axis in X needs a count, of at most 1e6");
  axis.listed = axis.nodes();
  for (double& node : axis.listed) node = io::mass_fraction_from(mixture, node);
  axis.first = axis.listed.front();
  axis.last = axis.listed.back();
  axis.is_molar = axis.logarithmic = false;
  report(fmt::format("X is the mole fraction of {}; the output has its mass fraction, Y", mixture.first_name));
}

FluidDefinition Settings::definition() const {
  if (with.empty() && !is_blend(fluid)) return load_fluid(fluid);
  return as_fluid(parse_mixture(fluid, with, basis.empty() ? Basis::mole : parse_basis(basis),
                                {load_pairs(pairs), chosen_reference_state(reference_state)}));
}

Fluid Settings::load() const {
  if (!with.empty() || is_blend(fluid)) {
    Fluid mixture(definition());
    for (const std::string& note : mixture.definition().mixture->notes) report(note);
    loaded_mixture = *mixture.mixture();
    return mixture;
  }
  if (!basis.empty() || !pairs.empty())
    throw InputError("--basis and --pairs are for a mixture, such as --fluid n-heptane:0.4+n-undecane:0.6");
  Fluid loaded(fluid, chosen_reference_state(reference_state));
  const std::string& omitted = loaded.definition().omitted;
  if (!omitted.empty()) fmt::print(stderr, "helmflash: {}: not supported, so not used: {}\n", fluid, omitted);
  return loaded;
}

std::vector<io::Axis> Settings::axes(const Fluid& of, std::size_t first, bool is_one_state) const {
  std::vector<io::Axis> all;
  for (const std::string& text : std::span(arguments).subspan(first))
    all.push_back(io::parse_axis(text, of.definition().molar_mass));
  const auto fractions = std::size_t(std::ranges::count(all, Property::Y, &io::Axis::variable));
  if (fractions > 0 && with.empty())
    throw InputError("Y and X are fractions of one of two streams; name the other, as in --with nitrogen");
  if (fractions == 0 && !with.empty())
    throw InputError(fmt::format(
        "with two streams, also give Y, the mass fraction of {}, as in Y=0.3 or Y=0:1:101, or its mole fraction X",
        fluid));
  if (fractions > 1 || all.size() - fractions != 2)
    throw InputError(fmt::format("give two of T, p, rho, h, s, u and Q{}", with.empty() ? "" : ", and Y once"));
  for (io::Axis& axis : all) {
    if (!axis.is_molar || of.mixture() == nullptr) continue;
    if (axis.variable == Property::Y) convert_to_mass_fraction(of.mixture()->definition(), axis);
    if (axis.variable != Property::Q) continue;
    if (!is_one_state)
      throw InputError("a table's Q is by mass; for Q by mole, list the states in a file, under Q_molar");
    axis.variable = Property::Q_molar;
  }
  return all;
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
    const io::Output output = io::parse_output(name, of.definition().molar_mass, of.mixture() != nullptr);
    require(of.definition(), output.property);
    if (std::ranges::count(chosen, output) == 0) chosen.push_back(output);
  }
  return chosen;
}

io::ReadOptions Settings::read_options(const Fluid& of) const {
  io::ReadOptions read{.molar_mass = of.definition().molar_mass,
                       .inputs = io::parse_wishes(inputs),
                       .encoding = encoding,
                       .fluid = of.definition().name,
                       .mixture = of.definition().mixture,
                       .rest = rest,
                       .sheet = sheet};
  if (!decimal.empty()) read.decimal = decimal == "comma" ? io::DecimalMark::comma : io::DecimalMark::point;
  if (!gauge.empty()) read.gauge = io::parse_quantity(gauge, Property::p, read.molar_mass);
  if (!kinematic.empty()) read.kinematic = io::parse_quantity(kinematic, Property::rho, read.molar_mass);
  return read;
}

}  // namespace helmflash::cli
