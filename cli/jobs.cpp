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
         property == P::unc_p || property == P::unc_h_vap ||
         (property >= P::rho_spinodal_liquid && property <= P::p_spinodal_gas);
}

std::vector<std::pair<std::string, std::string>> provenance(const FluidDefinition& fluid, const Options& options) {
  constexpr std::array<const char*, 3> branches{"equilibrium", "liquid", "gas"};
  std::vector<std::string> names;
  std::vector<std::string_view> zeros;
  for (const FluidDefinition& one : fluid.mixture ? std::span(fluid.mixture->components) : std::span(&fluid, 1)) {
    names.push_back(one.name);
    zeros.push_back(name_of(one.reference_state));
  }
  std::vector<std::pair<std::string, std::string>> attributes{
      {"helmflash_version", HELMFLASH_VERSION},
      {"fluid", fluid.name},
      {"source", fluid.source},
      {"reference_state", fmt::format("{}", fmt::join(zeros, ","))},
      {"branch", branches.at(std::size_t(options.phase))}};
  if (!fluid.mixture) return attributes;
  attributes.emplace_back("components", fmt::format("{}", fmt::join(names, ",")));
  if (!fluid.mixture->notes.empty())
    attributes.emplace_back("notes", fmt::format("{}", fmt::join(fluid.mixture->notes, "; ")));
  return attributes;
}

}  // namespace

Job::Job(const Settings& settings, Fluid fluid, std::array<Property, 2> given)
    : fluid_(std::move(fluid)),
      options_(settings.options()),
      given_(given),
      order_(inputs_for(as_input(given[0]), as_input(given[1]))),
      single_(settings.single()) {
  options_.molar_Q = std::ranges::count(given, P::Q_molar) > 0;
}

void Job::add_column(const io::Output& output, const std::string& suffix, std::size_t pass) {
  io::ColumnInfo& column = columns_.emplace_back(lut::describe_column(fluid_.definition(), output.property));
  column.name = output.heading(suffix);
  if (!output.unit.empty()) column.unit = output.unit;
  if (columns_.size() <= echoed_) return;
  passes_[pass].outputs.emplace_back(output.property, to_si_.size());
  to_si_.push_back(output.to_si);
}

Job Job::states(const Settings& settings, const Fluid& fluid, std::array<Property, 2> given) {
  Job job(settings, fluid, given);
  std::vector<io::Output> inputs{io::Output::of(given[0]), io::Output::of(given[1])};
  if (has_two_streams(fluid.definition())) inputs.push_back(io::Output::of(P::Y));
  job.echoed_ = inputs.size();
  job.passes_.resize(1);
  for (const io::Output& input : inputs) job.add_column(input, "", 0);
  std::vector<Property> usual = default_properties(fluid.definition(), job.order_.inputs);
  if (job.options_.molar_Q) usual.insert(std::ranges::find(usual, P::phase), P::Q);
  for (const io::Output& output : settings.outputs(fluid, usual)) {
    if (std::ranges::count(inputs, output) == 0) job.add_column(output, "", 0);
  }
  return job;
}

Job Job::saturation(const Settings& settings, const Fluid& fluid, Property given) {
  Job job(settings, fluid, {given, P::Q});
  job.echoed_ = 1;
  job.passes_ = {{0.0, {}}, {1.0, {}}};
  job.add_column(io::Output::of(given), "", 0);
  const bool is_blend = fluid.mixture() != nullptr;
  const io::Output other = io::Output::of(given == P::T ? P::p : P::T);
  job.add_column(other, is_blend ? "_bubble" : "", 0);
  if (is_blend) job.add_column(other, "_dew", 1);
  std::vector usual{P::rho, P::h, P::s, P::cv, P::cp, P::w};
  if (!is_blend) usual.push_back(P::h_vap);
  for (const io::Output& output : settings.outputs(fluid, usual)) {
    if (output == io::Output::of(P::T) || output == io::Output::of(P::p)) continue;
    if (is_blend && (output.property <= P::p || is_of_mixture(output.property))) {
      job.add_column(output, "_bubble", 0);
      job.add_column(output, "_dew", 1);
      continue;
    }
    job.add_column(output, is_same_in_both_phases(output.property) ? "" : "_liquid", 0);
    if (!is_same_in_both_phases(output.property)) job.add_column(output, "_gas", 1);
  }
  return job;
}

io::Schema Job::schema() const {
  io::Schema schema{columns_, {}, std::nullopt, provenance(fluid_.definition(), options_), single_};
  if (single_) schema.attributes.emplace_back("precision", "single");
  return schema;
}

template <class Number>
io::OutputChunk Job::run(const std::vector<Number>& first, const std::vector<Number>& second,
                         const std::vector<Number>& Y, Buffers<Number>& buffers) {
  const std::size_t rows = first.size();
  status_.resize(rows);
  buffers.values.resize(columns_.size() - echoed_);
  for (const Pass& pass : passes_) {
    std::vector<detail::ColumnOf<Number>> columns;
    for (const auto& [property, place] : pass.outputs) {
      buffers.values[place].resize(rows);
      columns.push_back({property, buffers.values[place]});
    }
    if (pass.quality) buffers.quality.assign(rows, Number(*pass.quality));
    std::span<const Number> x = first;
    std::span<const Number> y = pass.quality ? buffers.quality : second;
    if (order_.swapped) std::swap(x, y);
    const bool is_first = &pass == passes_.data();
    pass_status_.resize(is_first ? 0 : rows);
    detail::eval_in<Number>(fluid_, order_.inputs, x, y, Y, columns, is_first ? status_ : pass_status_, options_);
    for (std::size_t row = 0; row < pass_status_.size(); ++row) {
      status_[row] = std::max(status_[row], pass_status_[row]);
      for (std::size_t c = 0; c < buffers.values.size() && !has_answer(status_[row]); ++c) buffers.values[c][row] = NAN;
    }
  }
  for (std::size_t c = 0; c < to_si_.size(); ++c) {
    if (to_si_[c] == io::Conversion{}) continue;
    for (Number& value : buffers.values[c]) value = Number(to_si_[c].from_si(value));
  }
  io::OutputChunk out{0, {}, {io::Numbers(first)}, status_};
  if (echoed_ >= 2) out.columns.emplace_back(second);
  if (echoed_ == 3) out.columns.emplace_back(Y);
  for (const std::vector<Number>& values : buffers.values) out.columns.emplace_back(values);
  return out;
}

io::OutputChunk Job::run(const io::InputChunk& chunk) {
  if (single_) {
    // The rounded inputs are the ones that are written, since they are the states that the columns belong to.
    floats_.first.assign(chunk.first.begin(), chunk.first.end());
    floats_.second.assign(chunk.second.begin(), chunk.second.end());
    floats_.Y.assign(chunk.Y.begin(), chunk.Y.end());
  }
  io::OutputChunk out = single_ ? run(floats_.first, floats_.second, floats_.Y, floats_)
                                : run(chunk.first, chunk.second, chunk.Y, doubles_);
  out.extras = chunk.extras;
  return out;
}

}  // namespace helmflash::cli
