#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <helmflash/cli/report.hpp>
#include <helmflash/core/hot_gas.hpp>
#include <helmflash/core/text.hpp>
#include <helmflash/core/variables.hpp>
#include <helmflash/io/units/units.hpp>
#include <numeric>

namespace helmflash::cli {

std::uint64_t unanswered(const StatusCounts& counts) {
  return std::accumulate(counts.begin() + int(Status::out_of_range), counts.end(), std::uint64_t{0});
}

void report(std::string message) {
  std::ranges::replace_if(
      message, [](unsigned char c) { return c < ' '; }, ' ');
  std::fprintf(stderr, "helmflash: %s\n", message.c_str());
}

void report_statuses(const StatusCounts& counts, const FluidDefinition& fluid, bool extrapolate) {
  const std::uint64_t total = std::accumulate(counts.begin(), counts.end(), std::uint64_t{0});
  if (const std::uint64_t count = counts[int(Status::extrapolated)])
    fmt::print(stderr, "helmflash: {} of {} states are extrapolated\n", count, total);
  if (unanswered(counts) == 0) return;
  std::vector<std::string> causes;
  for (int status = int(Status::out_of_range); status < status_count; ++status) {
    if (counts[status] > 0) causes.push_back(fmt::format("{} {}", counts[status], name_of(Status(status))));
  }
  std::string range;
  if (counts[int(Status::out_of_range)] > 0) {
    const std::string further = extrapolate ? "" : fmt::format("; --extrapolate goes to {} K", hottest_of(fluid).state);
    range = fmt::format(" ({}{})", describe_range(fluid, extrapolate), further);
  }
  fmt::print(stderr, "helmflash: no answer for {} of {} states: {}{}\n", unanswered(counts), total,
             fmt::join(causes, ", "), range);
}

void hint_at_units(Job& job, const io::InputChunk& sample) {
  using P = Property;
  constexpr std::pair<Property, const char*> suspects[] = {
      {P::T, "C"},        {P::T, "F"},     {P::p, "MPa"},   {P::p, "bar"},     {P::p, "kPa"}, {P::rho, "g/cm3"},
      {P::rho, "mol/m3"}, {P::h, "kJ/kg"}, {P::u, "kJ/kg"}, {P::s, "kJ/kg/K"}, {P::Q, "%"}};
  for (const auto& [variable, unit] : suspects) {
    if (job.given()[0] != variable && job.given()[1] != variable) continue;
    io::InputChunk trial = sample;
    const io::Conversion to_si =
        io::find_unit(unit, variable, job.fluid().definition().molar_mass).value_or(io::Conversion{});
    for (double& value : job.given()[0] == variable ? trial.first : trial.second) value = to_si(value);
    const auto answered = std::ranges::count_if(job.run(trial).status, has_answer);
    if (4 * std::size_t(answered) < 3 * sample.size()) continue;
    fmt::print(stderr,
               "helmflash: is {0} in {1}? It was read in {2}; if so, name the column '{0} [{1}]', or say {0}[{1}] in "
               "--inputs\n",
               name_of(variable), unit, unit_of(variable));
    return;
  }
}

std::string title_of(const FluidDefinition& fluid, bool has_uncertainties) {
  std::string title = fmt::format("{} by helmflash {}; zero of h and s: {}", fluid.name, HELMFLASH_VERSION,
                                  fluid.mixture ? "each component's" : name_of(fluid.reference_state));
  if (has_uncertainties) title += "; unc_*: " + fluid.uncertainty_note;
  if (fluid.mixture && !fluid.mixture->notes.empty())
    title += fmt::format("; {}", fmt::join(fluid.mixture->notes, "; "));
  std::ranges::replace_if(
      title, [](unsigned char c) { return c < ' ' || c == '<'; }, ' ');
  return title;
}

void report_notes(const io::Schema& schema) {
  const auto noted =
      std::ranges::find_if(schema.columns, [](const io::ColumnInfo& column) { return !column.note.empty(); });
  const auto is_bare_modulus = [](const io::ColumnInfo& column) {
    return is_among(column.name.substr(0, column.name.find('[')), "bulkmodulus bulkmodulusliquid");
  };
  if (std::ranges::any_of(schema.columns, is_bare_modulus))
    report("the bulk modulus is the isentropic one, K_s; the isothermal one is K_T");
  if (noted != schema.columns.end()) fmt::print(stderr, "helmflash: unc_* columns: {}\n", noted->note);
}

void report_hot_components(const Mixture& mixture, io::Communicator& communicator) {
  std::array<std::uint64_t, max_components> ranks{};
  for (const std::size_t i : mixture.hot_components()) ranks.at(i) = 1;
  communicator.sum(ranks);
  for (std::size_t i = 0; i < ranks.size() && communicator.rank() == 0; ++i) {
    if (ranks[i] > 0) report(note_on_hot_component(mixture.definition(), i));
  }
}

Progress::Progress(std::optional<std::uint64_t> total, bool wanted)
    : total_(total), enabled_(wanted && isatty(2) != 0) {}

Progress::~Progress() {
  if (shown_) std::fputs("\r\033[K", stderr);
}

void Progress::update(std::uint64_t rows) {
  const auto now = std::chrono::steady_clock::now();
  if (!enabled_ || now - last_ < std::chrono::milliseconds(200)) return;
  last_ = now;
  shown_ = true;
  fmt::print(stderr, "\r{} states{}", rows,
             total_ ? fmt::format(" of {} ({:.0f} %)", *total_, 100.0 * double(rows) / double(*total_)) : "");
}

}  // namespace helmflash::cli
