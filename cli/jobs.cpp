#include <algorithm>
#include <cmath>
#include <helmflash/cli/jobs.hpp>
#include <helmflash/core/variables.hpp>
#include <helmflash/lut/source.hpp>

namespace helmflash::cli {
namespace {

using P = Property;

bool is_same_in_both_phases(Property property) {
  return property == P::T || property == P::p || property == P::sigma || property == P::h_vap || property == P::B ||
         (property >= P::rho_spinodal_liquid && property <= P::p_spinodal_gas);
}

std::vector<std::pair<std::string, std::string>> provenance(const FluidDefinition& fluid, const Options& options) {
  constexpr std::array<const char*, 3> branches{"equilibrium", "liquid", "gas"};
  return {{"helmflash_version", HELMFLASH_VERSION},
          {"fluid", fluid.name},
          {"source", fluid.source},
          {"reference_state", std::string(name_of(fluid.reference_state))},
          {"branch", branches.at(std::size_t(options.phase))}};
}

}  // namespace

Job::Job(const Settings& settings, Fluid fluid, std::array<Property, 2> given)
    : fluid_(std::move(fluid)), options_(settings.options()), given_(given), order_(inputs_for(given[0], given[1])) {}

void Job::add_column(Property property, const std::string& suffix, std::size_t pass) {
  columns_.push_back(lut::describe_column(fluid_.definition(), property));
  columns_.back().name += suffix;
  if (columns_.size() <= echoed_) return;
  passes_[pass].outputs.emplace_back(property, values_.size());
  values_.emplace_back();
}

Job Job::states(const Settings& settings, const Fluid& fluid, std::array<Property, 2> given) {
  Job job(settings, fluid, given);
  job.echoed_ = 2;
  job.passes_.resize(1);
  for (const Property property : given) job.add_column(property, "", 0);
  for (const Property property : settings.properties(fluid, default_properties(job.order_.inputs))) {
    if (!is_given(job.order_.inputs, property)) job.add_column(property, "", 0);
  }
  return job;
}

Job Job::saturation(const Settings& settings, const Fluid& fluid, Property given) {
  Job job(settings, fluid, {given, P::Q});
  job.echoed_ = 1;
  job.passes_ = {{0.0, {}}, {1.0, {}}};
  job.add_column(given, "", 0);
  job.add_column(given == P::T ? P::p : P::T, "", 0);
  for (const Property property : settings.properties(fluid, {P::rho, P::h, P::s, P::cv, P::cp, P::w, P::h_vap})) {
    if (property == P::T || property == P::p) continue;
    job.add_column(property, is_same_in_both_phases(property) ? "" : "_liquid", 0);
    if (!is_same_in_both_phases(property)) job.add_column(property, "_gas", 1);
  }
  return job;
}

io::Schema Job::schema() const { return {columns_, {}, std::nullopt, provenance(fluid_.definition(), options_)}; }

io::OutputChunk Job::run(const io::InputChunk& chunk) {
  const std::size_t rows = chunk.size();
  status_.resize(rows);
  for (const Pass& pass : passes_) {
    std::vector<Column> columns;
    for (const auto& [property, place] : pass.outputs) {
      values_[place].resize(rows);
      columns.push_back({property, values_[place]});
    }
    if (pass.quality) quality_.assign(rows, *pass.quality);
    const std::vector<double>& second = pass.quality ? quality_ : chunk.second;
    const bool is_first = &pass == passes_.data();
    pass_status_.resize(is_first ? 0 : rows);
    fluid_.eval(order_.inputs, order_.swapped ? second : chunk.first, order_.swapped ? chunk.first : second, columns,
                is_first ? status_ : pass_status_, options_);
    for (std::size_t row = 0; row < pass_status_.size(); ++row) {
      status_[row] = std::max(status_[row], pass_status_[row]);
      for (std::size_t c = 0; c < values_.size() && !has_answer(status_[row]); ++c) values_[c][row] = NAN;
    }
  }
  io::OutputChunk out{0, chunk.extras, {chunk.first, chunk.second}, status_};
  out.columns.resize(echoed_);
  out.columns.insert(out.columns.end(), values_.begin(), values_.end());
  return out;
}

}  // namespace helmflash::cli
