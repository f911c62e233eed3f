#include <fmt/format.h>

#include <algorithm>
#include <helmflash/core/variables.hpp>
#include <helmflash/io/readers.hpp>
#include <helmflash/lut/mixing_line.hpp>

namespace helmflash::lut {
namespace {

class MixingReader final : public io::Reader {
 public:
  MixingReader(const MixingLine& line, const io::Axis& Y) : line_(line), axis_(io::grid_reader(Y, {})) {}

  std::array<Property, 2> variables() const override { return {Property::p, Property::h}; }
  std::optional<std::uint64_t> row_count() const override { return axis_->row_count(); }
  void seek(std::uint64_t row) override { axis_->seek(row); }

  void read(io::InputChunk& chunk, std::size_t limit) override {
    axis_->read(chunk, limit);
    chunk.Y = chunk.first;
    std::ranges::fill(chunk.first, line_.p());
    std::ranges::transform(chunk.Y, chunk.second.begin(), [&](double Y) { return line_.h(Y); });
  }

 private:
  MixingLine line_;
  std::unique_ptr<io::Reader> axis_;
};

std::string_view in_words(Phase phase) {
  constexpr std::array<std::string_view, phase_count> words{"as a liquid", "as a gas", "as a supercritical fluid",
                                                            "in two phases", "in three phases"};
  return words.at(std::size_t(phase));
}

bool is_in_dome(double phase) { return phase >= double(Phase::two_phase); }

}  // namespace

MixingLine::MixingLine(Mixture mixture, Inlet first, Inlet second, const Options& options)
    : mixture_(std::move(mixture)), options_(options), inlets_{first, second} {
  for (std::size_t k = 0; k < 2; ++k) {
    const auto [T, p] = inlets_[k];
    const Result end = mixture_.eval(Inputs::T_p, Vector{T}, Vector{p}, Vector{k == 0 ? 1.0 : 0.0},
                                     {Property::h, Property::phase}, options);
    if (!has_answer(end.status[0])) {
      throw InputError(fmt::format("the stream at {} = {} K and {} Pa is {} ({})", k == 0 ? "T" : "T_with", T, p,
                                   name_of(end.status[0]), describe_range(mixture_.definition(), options.extrapolate)));
    }
    h_[k] = end[Property::h][0];
    phases_[k] = Phase(end[Property::phase][0]);
  }
}

std::unique_ptr<io::Reader> MixingLine::reader(const io::Axis& Y) const {
  return std::make_unique<MixingReader>(*this, Y);
}

Result MixingLine::states_at(const Vector& Y) const {
  Vector enthalpies;
  for (const double one : Y) enthalpies.push_back(h(one));
  Options quick = options_;
  // The reference would take minutes over so many states.
  if (quick.backend == Backend::reference) quick.backend = Backend::cpu;
  return mixture_.eval(Inputs::p_h, Vector(Y.size(), p()), enthalpies, Y, {Property::T, Property::phase}, quick);
}

std::string MixingLine::describe_dome() const {
  // A dome may hug either end, so the steps shorten there.
  Vector Y;
  constexpr int steps = 400;
  for (int k = 0; k <= steps; ++k) Y.push_back((1 - std::cos(M_PI * k / steps)) / 2);
  const Vector phase = states_at(Y)[Property::phase];
  std::vector<std::string> events;
  if (is_in_dome(phase.front())) events.emplace_back("starts inside the dome");
  for (std::size_t k = 1; k < Y.size(); ++k) {
    const bool enters = is_in_dome(phase[k]);
    if (enters == is_in_dome(phase[k - 1])) continue;
    double inside = Y[enters ? k : k - 1];
    double outside = Y[enters ? k - 1 : k];
    for (int step = 0; step < 30; ++step) {
      const double middle = (inside + outside) / 2;
      (is_in_dome(states_at({middle})[Property::phase][0]) ? inside : outside) = middle;
    }
    const bool is_cut = !has_answer(states_at({outside}).status[0]);
    events.push_back(fmt::format("{} at Y = {:.6g} and {:.5g} K",
                                 is_cut ? (enters ? "comes into range inside the dome" : "goes out of range")
                                        : (enters ? "enters the dome" : "leaves the dome"),
                                 inside, states_at({inside})[Property::T][0]));
  }
  if (is_in_dome(phase.back())) events.emplace_back("is still inside it at Y = 1");
  if (!events.empty()) return fmt::format("from Y = 0, the line {}", fmt::join(events, ", and "));
  const bool has_gaps = std::ranges::any_of(phase, [](double one) { return std::isnan(one); });
  return has_gaps ? "the line has one phase wherever it has an answer" : "the line does not enter the dome";
}

std::vector<std::string> MixingLine::describe() const {
  const MixtureDefinition& definition = mixture_.definition();
  const std::array names{definition.first_name, definition.second_name};
  std::vector<std::string> lines;
  for (std::size_t k = 0; k < 2; ++k) {
    lines.push_back(fmt::format("{} enters {}, at {:g} K and {:g} MPa", names[k], in_words(phases_[k]), inlets_[k].T,
                                inlets_[k].p / 1e6));
  }
  if (phases_[0] == Phase::gas && inlets_[0].p == p())
    lines[0] += "; for a jet from a higher pressure, give p_injection";
  lines.push_back(describe_dome());
  return lines;
}

}  // namespace helmflash::lut
